"""Finds out what kind of file it is given, and hands it to that kind's reader."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hfs_opt.core.errors import InputError
from hfs_opt.core.instance import Instance
from hfs_opt.core.schedule import Schedule
from hfs_opt.io import examples, tables
from hfs_opt.io.benchmark_text import looks_like_benchmark, parse_benchmark
from hfs_opt.io.files import AnyPath, naming, read_text
from hfs_opt.io.json_text import looks_like_json, parse_json

if TYPE_CHECKING:
    import pandas as pd


def read(source: AnyPath | pd.DataFrame, **table_options: Any) -> Instance:
    """The instance in a JSON file, a benchmark text file, a table or a DataFrame, or a shipped `example:NAME`.

    The options say how a table is to be read: `machines`, `setup`, `columns`, `stages`, `ignore`, `sheet`,
    `transpose`, `header`, `origin`, `unit`, `decimal`, `date_order` and `encoding`.
    """
    options = tables.TableOptions.of(**table_options)
    if not isinstance(source, str | os.PathLike):
        return tables.read_table(_frame(source), options)
    is_example = str(source).startswith(examples.PREFIX)
    path = examples.example_path(str(source)) if is_example else Path(source)
    with naming(path):
        instance = None if _is_table(path) else _text_instance(path, read_text(path, options.encoding))
        if instance is None:
            return tables.read_table(path, options)
        return tables.apply_options(instance, options) if table_options else instance


def read_schedule(source: AnyPath | pd.DataFrame, instance: Instance | None = None, **table_options: Any) -> Schedule:
    """The schedule in a result's JSON file, a CSV file, a workbook or a DataFrame. It is not checked."""
    options = tables.TableOptions.of(**table_options)
    if not isinstance(source, str | os.PathLike):
        return replace(tables.read_plan(_frame(source), options, instance), instance=instance)
    path = Path(source)
    with naming(path):
        # The option `encoding` is the shop's table's. A plan is written in UTF-8 whatever that was.
        if not _is_table(path) and _is_json(path, text := read_text(path)):
            schedule = _json_schedule(parse_json(text))
        else:
            schedule = tables.read_plan(path, options, instance)
    return replace(schedule, instance=instance)


def _frame(source: object) -> pd.DataFrame:
    import pandas as pd

    if not isinstance(source, pd.DataFrame):
        hint = "; see from_dict" if isinstance(source, Mapping) else ""
        raise InputError(f"source: must be a path or a DataFrame, not a {type(source).__name__}{hint}")
    return source


def _is_table(path: Path) -> bool:
    return path.suffix.lower() in tables.SUFFIXES


def _is_json(path: Path, text: str) -> bool:
    return path.suffix.lower() == ".json" or looks_like_json(text)


def _text_instance(path: Path, text: str) -> Instance | None:
    """None if the text is neither JSON nor a benchmark."""
    if _is_json(path, text):
        document = parse_json(text)
        if isinstance(document, dict) and "operations" in document and "jobs" not in document:
            raise InputError("holds a schedule, where an instance is expected")
        return Instance.from_dict(document)
    name = os.fsencode(path.stem).decode(errors="replace")
    return parse_benchmark(text, name) if looks_like_benchmark(text) else None


def _json_schedule(document: Any) -> Schedule:
    if isinstance(document, dict) and "stages" in document and "operations" not in document:
        raise InputError("holds an instance, where a schedule is expected")
    return Schedule.from_dict(document)
