"""The text layouts of the public benchmarks. The count of numbers on the first line tells them apart.

| first line                       | then                                          | used by                           |
|----------------------------------|-----------------------------------------------|-----------------------------------|
| `jobs`                           | `stages`, machines per stage, a row per job   | Naderi                            |
| `jobs stages`                    | machines per stage, a row per stage           | Carlier–Néron, Fernandez-Viagas   |
| `jobs machines seed upper lower` | a row per machine, in a permutation flow shop | Taillard                          |
"""

import math
import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from hfs_opt.core.errors import InputError, notify
from hfs_opt.core.instance import Instance
from hfs_opt.core.limits import MAX_JOBS, MAX_MACHINES, MAX_NUMBER, MAX_OPERATIONS, MAX_STAGES

_NADERI, _CARLIER, _TAILLARD = 1, 2, 5
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
# Taillard's own files carry these two.
_CAPTION = re.compile(r"\s*(#|number of jobs|processing times)", re.IGNORECASE)


class _Line(NamedTuple):
    number: int
    words: list[str]

    def fault(self, cause: str) -> InputError:
        return InputError(f"line {self.number}: {cause}")


def looks_like_benchmark(text: str) -> bool:
    head = list(islice(_lines(text), 5))
    if head and _has_words(head[0]):
        # Under a table's header, all rows are equally long.
        head = head[1:] if len({len(line.words) for line in head[1:]}) > 1 else []
    return bool(head) and len(head[0].words) in (_NADERI, _CARLIER, _TAILLARD) and not _has_words(head[0])


def parse_benchmark(text: str, name: str = "") -> Instance:
    lines = _lines(text)
    first = next(line for line in lines if not _has_words(line))
    layout = len(first.words)
    jobs = _count(first, first.words[0], "jobs", MAX_JOBS)
    line = _next(lines, 1, "the number of stages") if layout == _NADERI else first
    stages = _count(line, line.words[0 if layout == _NADERI else 1], "stages", MAX_STAGES)
    if jobs * stages > MAX_OPERATIONS:
        raise line.fault(f"{jobs * stages:,} jobs × stages are too many: the limit is {MAX_OPERATIONS:,}")
    machines = [1] * stages
    if layout != _TAILLARD:
        line = _next(lines, stages, "the machines of each stage")
        machines = [_count(line, word, "machines", MAX_MACHINES) for word in line.words]
    times = _times_by_job(lines, jobs, stages, row_per_job=layout == _NADERI)
    return Instance.from_matrix(times, machines, keep_order=layout == _TAILLARD, name=name)


def _lines(text: str) -> Iterator[_Line]:
    for number, line in enumerate(text.split("\n"), start=1):
        if line.strip() and not _CAPTION.match(line):
            yield _Line(number, line.split(maxsplit=MAX_JOBS))


def _has_words(line: _Line) -> bool:
    return not all(map(_is_number, line.words))


def _is_number(word: str) -> bool:
    return _NUMBER.fullmatch(word) is not None


def _next(lines: Iterator[_Line], width: int, content: str) -> _Line:
    line = next(lines, None)
    if line is None:
        raise InputError(f"too few numbers: the file ends before {content}")
    _check_width(line, width, content)
    return line


def _check_width(line: _Line, width: int, content: str) -> None:
    if len(line.words) != width:
        amount = "few" if len(line.words) < width else "many"
        raise line.fault(f"too {amount} numbers: {len(line.words)} instead of {width} for {content}")


def _count(line: _Line, word: str, things: str, limit: int) -> int:
    count = float(word) if _is_number(word) else math.nan
    if count > limit:
        raise line.fault(f"{word[:20]} {things} are too many: the limit is {limit:,}")
    if not (count >= 1 and count.is_integer()):
        raise line.fault(f"the number of {things} must be a whole number from 1 up, not {word[:20]!r}")
    return int(count)


def _times_by_job(lines: Iterator[_Line], jobs: int, stages: int, row_per_job: bool) -> list[list[float]]:
    rows = list(islice(lines, max(jobs, stages) + 1))
    height, width = (jobs, stages) if row_per_job else (stages, jobs)
    if height != width == len(rows) and all(len(row.words) == height for row in rows):
        row_per_job, height, width = not row_per_job, width, height
        notify(f"read with a row per {'job' if row_per_job else 'stage'}, which alone fits the shape of the times")
    subject = "job" if row_per_job else "stage"
    for at, row in enumerate(rows[:height], start=1):
        _check_width(row, width, f"the times of {subject} {at}")
    if len(rows) < height:
        raise InputError(f"too few numbers: the file ends after {len(rows)} of {height} rows of times")
    if len(rows) > height:
        raise rows[height].fault(f"too many numbers: the {height} rows of times have ended; a file holds one instance")
    times = [[_time(row, column, word) for column, word in enumerate(row.words, start=1)] for row in rows]
    return times if row_per_job else [list(column) for column in zip(*times, strict=True)]


def _time(line: _Line, column: int, word: str) -> float:
    if not _is_number(word):
        raise line.fault(f"time {column} must be a number, not {word[:20]!r}")
    time = float(word)
    if time < 0:
        raise line.fault(f"time {column} must not be negative, but is {word[:20]}")
    if time > MAX_NUMBER:
        raise line.fault(f"time {column} is too large: the limit is {MAX_NUMBER:.0e}")
    return time
