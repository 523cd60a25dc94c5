"""What each column holds: a fact about the job, a part of an operation, a stage's times, or nothing of use."""

import math
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise

from hfs_opt.core.errors import InputError
from hfs_opt.io.tables.account import Account
from hfs_opt.io.tables.margins import amount
from hfs_opt.io.tables.options import TableOptions
from hfs_opt.io.tables.table import Column, columns_listed
from hfs_opt.io.tables.vocabulary import is_stage_code, is_stage_label, mentions_setup

JOB_FACTS = ("family", "release", "due", "weight")

_NEVER_STAGES = {
    **dict.fromkeys(["name", "name?", "product", "other", "sequence", "machines", "statistic"], "not a stage"),
    **dict.fromkeys([f"{fact}{mark}" for fact in JOB_FACTS for mark in ("", "?")], "not a stage"),
    "total": "a total",
    "quantity": "times are not multiplied by it",
    "setup": "changeovers come from --setup",
}
_ENDS_IN_ID = re.compile(r".*(?:[ _.-](?:id|no|nr|number|code)\.?|#|nummer|编号|号)|(?:nr|no|id)[ _.].*", re.IGNORECASE)
_SHORTHAND = {"r": "release", "d": "due", "w": "weight"}


@dataclass
class Roles:
    """`by_role` has the columns with a role from `options.ROLES`; `rest` has the others, in the table's order."""

    by_role: dict[str, Column]
    rest: list[Column]

    @property
    def is_long(self) -> bool:
        return "time" in self.by_role

    def take(self, role: str, column: Column | None) -> None:
        if column is not None and role not in self.by_role:
            self.by_role[role] = column
            self.rest.remove(column)

    def headed(self, role: str) -> list[Column]:
        return [column for column in self.rest if column.header.role == role and column.stated]


def assign_roles(columns: Sequence[Column], options: TableOptions, account: Account) -> Roles:
    ignored = columns_listed(columns, "--ignore", options.ignore)
    account.left_out += [f"column {column} (--ignore)" for column in ignored]
    roles = Roles({}, [column for column in columns if column not in ignored])
    for role, header in options.columns.items():
        called = columns_listed(columns, f"--column {role}", [header])
        if len(called) > 1 or called[0] not in roles.rest:
            raise InputError(f"{columns[0].sheet}: --column {role}: {header!r} must be one column with no other use")
        roles.take(role, called[0])
    _find_operations(roles)
    listed = [] if roles.is_long else columns_listed(columns, "--stages", options.stages)
    if clash := next((column for column in listed if column not in roles.rest), None):
        raise InputError(f"{clash.sheet}: --stages: column {clash} is also given to --column or --ignore")
    roles.rest = [column for column in roles.rest if column not in listed]
    for fact in JOB_FACTS:
        if fact not in roles.by_role:
            roles.take(fact, _fact_column(roles, fact))
    if "name" not in roles.by_role:
        roles.take("name", _name_column(roles, columns[0], settled=bool(listed)))
    roles.rest = [column for column in columns if column in roles.rest or column in listed]
    return roles


def _fact_column(roles: Roles, fact: str) -> Column | None:
    found = roles.headed(fact) or [column for column in roles.headed(f"{fact}?") if _suits(column, fact)]
    if not found and not any(column.text in ("a", "b") for column in roles.rest):
        found = [column for column in roles.rest if _SHORTHAND.get(column.text) == fact]
    if not found and fact == "due":
        dated = (column for column in roles.rest if column.stated and column.stated[0].is_date)
        found = [column for column in dated if column.header.title.casefold() in ("delivery", "ship", "required")]
    if len(found) > 1:
        raise InputError(
            f"{found[0].sheet}: both {found[0]} and {found[1]} may hold the {fact}; "
            f"choose with --column {fact}={found[0].letter} or --column {fact}={found[1].letter}"
        )
    return found[0] if found else None


def _suits(column: Column, fact: str) -> bool:
    """A priority of `high` is no weight."""
    return fact == "family" or column.holds_amounts or (fact != "weight" and column.stated[0].is_date)


def _find_operations(roles: Roles) -> None:
    """Recognises a row per operation, by its headers or else by its pairs of job and stage."""
    stage = next(iter(roles.headed("stage") or _best_step(roles.headed("stage?"))), None)
    machine = next(iter(roles.headed("machine")), None)
    times = [column for column in roles.headed("time") if column.holds_amounts]
    told = roles.by_role.keys() & {"stage", "machine", "time"}
    names = [roles.by_role["name"]] if "name" in roles.by_role else roles.headed("name") or roles.rest[:1]
    repeats = bool(names) and not any(name.is_distinct for name in names)
    if not told and not ((stage or machine) and repeats and (times or _is_unique(names[0], stage or machine, machine))):
        if (
            not (stage or machine)
            or len(times) != 1
            or any(map(_may_be_stage, set(roles.rest) - {stage, machine, *times}))
        ):
            _find_unheaded_operations(roles)
            return
    roles.take("stage", stage)
    roles.take("machine", machine)
    if "stage" not in roles.by_role and "machine" not in roles.by_role:
        raise InputError(
            f"{roles.by_role['time'].sheet}: a row per operation needs a stage; give --column stage=HEADER"
        )
    roles.take("name", next((name for name in names if name in roles.rest), None))
    times = times or [column for column in roles.rest if _may_be_stage(column)]
    if "time" not in roles.by_role and len(times) != 1:
        sheet = next(iter(roles.by_role.values())).sheet
        raise InputError(f"{sheet}: has a row per operation; say which column holds the time with --column time=HEADER")
    roles.take("time", next(iter(times), None))


def _best_step(columns: list[Column]) -> list[Column]:
    """Of `Op no` and `Operation`, the one with words."""
    return sorted(columns, key=lambda column: column.holds_amounts)


def _is_unique(*columns: Column | None) -> bool:
    keys = list(zip(*(column.names for column in columns if column), strict=True))
    return len(set(keys)) == len(keys)


def _find_unheaded_operations(roles: Roles) -> None:
    if roles.by_role.keys() - {"name"} or len(roles.rest) + len(roles.by_role) != 3:
        return
    job, stage, time = [*roles.by_role.values(), *roles.rest]
    jobs, stages, rows = len(set(job.names)), len(set(stage.names)), len(time.cells)
    is_full = jobs * stages == rows >= 6 or (not stage.holds_amounts and not job.holds_amounts and jobs < rows)
    if (
        is_full
        and min(jobs, stages) > 1
        and _is_unique(job, stage)
        and time.holds_amounts
        and stage.header.role is None
    ):
        for role, column in (("name", job), ("stage", stage), ("time", time)):
            roles.take(role, column)


def _name_column(roles: Roles, first: Column, settled: bool) -> Column | None:
    named = roles.headed("name")
    others = roles.headed("name?") + roles.headed("product")
    others += [column for column in roles.rest if _ENDS_IN_ID.fullmatch(column.text) and not column.header.role]
    texts = [column for column in roles.rest if not column.header.role and not column.holds_amounts and column.stated]
    texts = [column for column in texts if not column.stated[0].is_date and _leads(column, roles.rest)]
    if (
        first in roles.rest
        and first not in named
        and first.header.role is None
        and _numbers_jobs(first, roles, settled)
    ):
        # A bare count yields to any column of real names.
        others.insert(len(others) if not first.text else 0, first)
    distinct = [column for column in named + texts[:1] * (first in texts) + others + texts if column.is_distinct]
    if named and not any(column in named or column in others for column in distinct):
        return named[0]
    if not distinct and first in texts and (not first.text or 5 * len(set(first.names)) >= 4 * len(first.names)):
        return first
    return next(iter(distinct), None)


def _leads(column: Column, columns: Sequence[Column]) -> bool:
    """Whether it comes before the times."""
    return not any(_may_be_stage(other) for other in columns[1 : columns.index(column)]) and (
        column is columns[0] or not _may_be_stage(columns[0]) or _counts(columns[0].wholes)
    )


def _counts(numbers: Sequence[int]) -> bool:
    if len(numbers) < 2:
        return False
    ordered = sorted(numbers) if len(numbers) >= 6 else list(numbers)
    runs = ordered == list(range(ordered[0], ordered[0] + len(ordered)))
    return runs and (ordered[0] in (0, 1) or ordered[0] >= 100 or len(ordered) >= 6)


def _numbers_jobs(first: Column, roles: Roles, settled: bool) -> bool:
    """Whether a first column of numbers, under a header that we do not know, holds order numbers and not times."""
    others = [column for column in roles.rest[1:] if _may_be_stage(column)]
    title, numbers = first.header.title, first.wholes
    if not first.is_distinct or not first.holds_amounts or not (others or settled):
        return False
    if not title and any(column.text for column in others):
        return True
    if not numbers or first.header.unit or _names_stage(first, others):
        return False
    largest = max((amount(cell) for column in others for cell in column.stated), default=0)
    padded = any(re.fullmatch(r"0\d+", cell.text) for cell in first.cells)
    if (
        settled
        or padded
        or (_counts(numbers) and (title or len(numbers) > 2))
        or min(numbers) >= max(1000, 10 * largest)
    ):
        return True
    rising = all(before < after for before, after in pairwise(numbers))
    alike = len({len(str(number)) for number in numbers}) == 1 and min(numbers) >= max(100, 3 * largest)
    if not roles.headed("name") and rising and (len(numbers) >= 8 or (alike and len(numbers) >= 3)):
        cause = f"may hold order numbers (--column name={first.letter}) or times (list it in --stages)"
        raise first.fault(first.cells[0], f"the column {cause}")
    return False


def _names_stage(column: Column, others: Sequence[Column]) -> bool:
    """By its own words, or as the first of a series such as P1, P2."""
    stage, machine = column.header.stage_and_machine
    stem = re.sub(r"\d+", "", stage) if len(stage) > 1 else "letter"
    stems = {re.sub(r"\d+", "", other.header.title) if len(other.header.title) > 1 else "letter" for other in others}
    return bool(stage) and (is_stage_label(stage) or is_stage_code(stage) or machine is not None or stem in stems)


def _may_be_stage(column: Column) -> bool:
    return _why_no_stage(column) is None


def _why_no_stage(column: Column) -> str | None:
    if column.header.role in _NEVER_STAGES:
        return _NEVER_STAGES[column.header.role]
    if not column.text.endswith('"'):
        if _ENDS_IN_ID.fullmatch(column.text) and not is_stage_label(column.header.title):
            return "not a stage"
        if mentions_setup(column.text):
            return _NEVER_STAGES["setup"]
    if not column.holds_amounts:
        return "empty" if not column.stated else "dates" if column.stated[0].is_date else "text"
    return None


def stage_columns(roles: Roles, options: TableOptions, declared: Collection[str], account: Account) -> list[Column]:
    """The columns of times in a table with a row per job. `declared` are the stages that another sheet lists."""
    if options.stages:
        stages = columns_listed(roles.rest, "--stages", options.stages)
        account.left_out += [f"column {column} (not in --stages)" for column in roles.rest if column not in stages]
        return stages
    stages = []
    is_headed = any(column.text for column in roles.rest)
    for column in roles.rest:
        is_declared = column.header.stage_and_machine[0] in declared and column.header.role not in (*JOB_FACTS, "name")
        why = None if is_declared else _why_no_stage(column)
        if not why and not is_declared and not _names_stage(column, []):
            why = _derived(column, stages, roles)
        if why:
            account.left_out.append(f"column {column} ({why})")
        elif is_headed and not column.text:
            raise column.fault(
                next(cell for cell in column.cells if cell.value is not None),
                f"has no header; give it one or --ignore {column.letter}. A decimal comma needs quotes in a comma-separated file",
            )
        else:
            stages.append(column)
    return stages


def _derived(column: Column, stages: Sequence[Column], roles: Roles) -> str | None:
    numbers = column.wholes
    is_index = not column.text and column is roles.rest[0] and any(other.text for other in roles.rest)
    if is_index or (
        len(numbers) >= 6 and numbers[0] <= 1 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
    ):
        return "counts the rows"
    sums = (sum(amount(stage.cells[at]) for stage in stages) for at in range(len(column.cells)))
    if len(stages) > 1 and len(column.stated) > 3 and all(map(math.isclose, sums, map(amount, column.cells))):
        return "the sum of the stages" if any(map(amount, column.cells)) else None
    return None
