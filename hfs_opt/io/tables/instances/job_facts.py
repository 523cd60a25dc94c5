"""What both layouts share: a job's name, family, release, due date and weight."""

from collections.abc import Iterable
from typing import Any

from hfs_opt.io.tables.cells.names import squeeze
from hfs_opt.io.tables.columns.column import Column
from hfs_opt.io.tables.columns.measures import Measures
from hfs_opt.io.tables.explanation import Explanation
from hfs_opt.io.tables.layout.roles import JOB_FACTS, Roles
from hfs_opt.io.tables.options import TableOptions


def measures_for(roles: Roles, times: Iterable[Column], options: TableOptions, explanation: Explanation) -> Measures:
    moments = [roles.by_role[role] for role in ("release", "due") if role in roles.by_role]
    weights = [roles.by_role["weight"]] if "weight" in roles.by_role else []
    return Measures(options, explanation, [*times, *moments], weights)


def job_facts(roles: Roles, measures: Measures, explanation: Explanation) -> dict[str, list[Any]]:
    """For each fact that the table has, its value in every row."""
    facts: dict[str, list[Any]] = {}
    for fact in JOB_FACTS:
        if (column := roles.by_role.get(fact)) is None:
            continue
        explanation.understood.append(f"{fact} from {column}")
        if fact == "family":
            facts[fact] = column.names
            remark_near_twins("families", column.names, explanation)
        elif fact == "weight":
            facts[fact] = [measures.number(column, cell) for cell in column.cells]
            if column.header.role == "weight?":
                explanation.remarks.append(f"a higher number in {column} counts more")
        else:
            facts[fact] = measures.moments(column)
    return facts


def near_twins(names: Iterable[str | None]) -> tuple[str, str] | None:
    """Two names that differ by letter case, accents or punctuation alone."""
    seen: dict[str, str] = {}
    for name in dict.fromkeys(filter(None, names)):
        if (twin := seen.setdefault(squeeze(name) or name, name)) != name:
            return twin, name
    return None


def remark_near_twins(kind: str, names: Iterable[str | None], explanation: Explanation) -> None:
    if twins := near_twins(names):
        explanation.remarks.append(f"{twins[0]!r} and {twins[1]!r} are spelled differently and count as two {kind}")
