"""What to run: cases, the methods to run on each, and what to record."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from hfs_opt.core.instance import Instance
from hfs_opt.core.result import Result
from hfs_opt.core.schedule import Schedule

Label = str | int | float
Places = Mapping[tuple[str, int], str]
"""By a function's name and a line's number: its file and its text, for the message of a crash."""
OrderDecoder = Callable[[Instance, Sequence[str]], Schedule]
"""A module-level function from the names of the jobs, in order, to their schedule."""


@dataclass(frozen=True)
class PackedFunction:
    """A user's function, ready to travel to a worker."""

    pickled: bytes
    fingerprint: str
    """Changes when the function does."""
    places: Places


@dataclass(frozen=True)
class Case:
    """One instance. It is kept as text, which is cheap to hash and to send, and is parsed only by a worker."""

    document: str
    seed: int
    """Of the methods. Generated cases that share it were drawn alike, and count as one observation."""
    labels: Mapping[str, Label]
    """Become columns of the runs."""

    @staticmethod
    def of(document: Mapping[str, Any], seed: int, /, **labels: Label) -> Case:
        """The case of a format 1 document. Its name is no part of its content."""
        content = {key: value for key, value in document.items() if key != "name"}
        return Case(json.dumps(content, separators=(",", ":")), seed, labels)


@dataclass(frozen=True)
class Entry:
    """A method with its settings. It runs with one worker."""

    label: str
    """What the runs' `method` column says."""
    method: str | PackedFunction
    options: Mapping[str, object] = field(default_factory=dict)
    iterations: int | None = None
    time_limit: float | None = None
    processor_seconds: float | None = None
    """A limit that other work on the machine does not shorten."""
    decode_order: OrderDecoder | None = None
    """For a function that returns a job order. By default, `evaluate`."""


def search_entry(iterations: int) -> Entry:
    return Entry("search", "search", iterations=iterations)


def proof_entry(processor_seconds: float) -> Entry:
    return Entry("proof", "cpsat", processor_seconds=processor_seconds)


@dataclass(frozen=True, kw_only=True)
class Study:
    """Every entry on every case."""

    name: str
    cases: Sequence[Case]
    entries: Sequence[Entry]
    search: Entry | None = None
    """Our own search, for the tables' last row or column. A user's methods run wherever it does."""
    proof: Entry | None = None
    """Looks for the optimum. It runs last, from the best schedule so far, unless that already meets a bound."""
    facts: Mapping[str, Callable[[Instance], float]] = field(default_factory=dict)
    """Further columns that depend on the instance alone, such as a paper's own bound. Module-level functions."""
    measures: Mapping[str, Callable[[Instance, Result], float]] = field(default_factory=dict)
    """Further columns for each run that has a schedule, such as the mean flow time. Module-level functions."""
