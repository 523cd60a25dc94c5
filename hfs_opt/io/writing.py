"""Hands an instance, a result or a schedule to the writer that the file's extension names."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from hfs_opt.core.errors import InputError
from hfs_opt.core.instance import Instance
from hfs_opt.core.result import Result
from hfs_opt.core.schedule import Schedule
from hfs_opt.io import tables
from hfs_opt.io.files import AnyPath, check_writable, write_text
from hfs_opt.io.json_text import format_json

INSTANCE_SUFFIXES = (".json", ".xlsx")
PLAN_SUFFIXES = (".json", ".csv", ".tsv", ".xlsx")


def write(content: Instance | Result | Schedule, path: AnyPath, **table_options: Any) -> None:
    """Writes an instance to .json or .xlsx, or a result or schedule to those, .csv or .tsv: whole or not at all.

    With `origin` and `unit`, a table shows dates too.
    """
    if not isinstance(content, Instance | Result | Schedule):
        raise InputError(f"content: must be an Instance, a Result or a Schedule, not a {type(content).__name__}")
    options = tables.TableOptions.of(**table_options)
    suffix = check_output(path, INSTANCE_SUFFIXES if isinstance(content, Instance) else PLAN_SUFFIXES)
    if suffix == ".json":
        write_text(path, format_json(content.to_dict()))
    elif isinstance(content, Instance):
        tables.write_workbook(content, Path(path))
    else:
        tables.write_plan(content, Path(path), options)


def check_output(path: AnyPath, suffixes: Sequence[str]) -> str:
    """The file's extension, if it is one of these and the file can be written."""
    check_writable(path)
    suffix = Path(path).suffix.lower()
    if suffix not in suffixes:
        raise InputError(f"{path}: the extension chooses the format, and must be one of {', '.join(suffixes)}")
    return suffix
