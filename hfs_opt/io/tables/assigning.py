"""Gives the columns their roles: first as the options say, then by their headers and contents."""

from collections.abc import Sequence

from hfs_opt.core.errors import InputError
from hfs_opt.io.tables.account import Account
from hfs_opt.io.tables.name_column import name_column
from hfs_opt.io.tables.options import TableOptions
from hfs_opt.io.tables.roles import JOB_FACTS, Roles, by_shorthand, may_be_stage
from hfs_opt.io.tables.table import Column, columns_listed


def assign_roles(columns: Sequence[Column], options: TableOptions, account: Account) -> Roles:
    ignored = columns_listed(columns, "--ignore", options.ignore)
    account.left_out += [f"column {column} (--ignore)" for column in ignored]
    roles = Roles({}, [column for column in columns if column not in ignored])
    for role, header in options.columns.items():
        called = columns_listed(columns, f"--column {role}", [header])
        if len(called) > 1 or called[0] not in roles.rest:
            raise InputError(f"{columns[0].sheet}: --column {role}: {header!r} must be one column with no other use")
        roles.take(role, called[0])
    find_operations(roles)
    listed = [] if roles.is_long else columns_listed(columns, "--stages", options.stages)
    if clash := next((column for column in listed if column not in roles.rest), None):
        raise InputError(f"{clash.sheet}: --stages: column {clash} is also given to --column or --ignore")
    roles.rest = [column for column in roles.rest if column not in listed]
    for fact in JOB_FACTS:
        if fact not in roles.by_role:
            roles.take(fact, _fact_column(roles, fact))
    if "name" not in roles.by_role:
        roles.take("name", name_column(roles, columns[0], settled=bool(listed)))
    roles.rest = [column for column in columns if column in roles.rest or column in listed]
    return roles


def _fact_column(roles: Roles, fact: str) -> Column | None:
    found = roles.headed(fact) or [column for column in roles.headed(f"{fact}?") if _suits(column, fact)]
    found = found or by_shorthand(roles, fact)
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


def find_operations(roles: Roles) -> None:
    """Recognises a row per operation, by its headers or else by its pairs of job and stage."""
    # Of `Op no` and `Operation`, the one with words names the stage.
    steps = sorted(roles.headed("stage?"), key=lambda column: column.holds_amounts)
    stage, machine = next(iter(roles.headed("stage") + steps), None), next(iter(roles.headed("machine")), None)
    name = roles.by_role.get("name") or next(iter(roles.headed("name") + roles.headed("product") + roles.rest), None)
    times = [column for column in roles.headed("time") if column.holds_amounts]
    times = times or [c for c in roles.rest if c not in (name, stage, machine) and may_be_stage(c)]
    is_told = bool(roles.by_role.keys() & {"stage", "machine", "time"})
    if not is_told and not _has_operations(roles, name, stage, machine):
        _find_unheaded_operations(roles)
        return
    for role, column in (("stage", stage), ("machine", machine), ("name", name)):
        roles.take(role, column if column in roles.rest else None)
    sheet = next(iter(roles.by_role.values())).sheet
    if not roles.by_role.keys() & {"stage", "machine"}:
        raise InputError(f"{sheet}: a row per operation needs a stage; give --column stage=HEADER")
    times = [column for column in times if column in roles.rest]
    if "time" not in roles.by_role and len(times) != 1:
        raise InputError(f"{sheet}: has a row per operation; say which column holds the time with --column time=HEADER")
    roles.take("time", next(iter(times), None))


def _has_operations(roles: Roles, name: Column | None, stage: Column | None, machine: Column | None) -> bool:
    """A stage may itself be called `Process`. A column of stages comes with jobs that repeat, or with one of times."""
    if name is None or name in (stage, machine) or not (stage or machine):
        return False
    others = [column for column in roles.rest if column not in (name, stage, machine) and may_be_stage(column)]
    has_time = any(column.header.role == "time" for column in others)
    if name.is_distinct:
        return has_time and len(others) == 1
    return has_time or (_is_unique(name, stage, machine) and (name.header.role is not None or len(others) == 1))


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
