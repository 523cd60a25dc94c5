"""Finds the columns of times in a table with a row per job."""

import math
from collections.abc import Collection, Sequence

from hfs_opt.io.tables.columns.column import Column, columns_listed
from hfs_opt.io.tables.explanation import Explanation
from hfs_opt.io.tables.layout.margins import amount
from hfs_opt.io.tables.layout.roles import JOB_FACTS, Roles, names_stage, why_no_stage
from hfs_opt.io.tables.options import TableOptions


def stage_columns(
    roles: Roles, options: TableOptions, declared: Collection[str], explanation: Explanation
) -> list[Column]:
    """`declared` are the stages that another sheet lists."""
    if options.stages:
        stages = columns_listed(roles.rest, "--stages", options.stages)
        explanation.left_out += [f"column {column} (not in --stages)" for column in roles.rest if column not in stages]
        return stages
    stages = []
    is_headed = any(column.text for column in roles.rest)
    if not is_headed and _are_pairs(roles.rest):
        explanation.left_out.append("every other column (the stages' numbers)")
        return roles.rest[1::2]
    for column in roles.rest:
        is_declared = column.header.stage_and_machine[0] in declared and column.header.role not in (*JOB_FACTS, "name")
        why = None if is_declared else why_no_stage(column)
        if not why and not is_declared and not names_stage(column, []):
            why = _derived(column, stages, roles)
        if why:
            explanation.left_out.append(f"column {column} ({why})")
        elif is_headed and not column.text:
            raise column.fault(
                next(cell for cell in column.cells if cell.value is not None),
                f"has no header; give it one or --ignore {column.letter}. "
                "A decimal comma needs quotes in a comma-separated file",
            )
        else:
            stages.append(column)
    return stages


def _are_pairs(columns: Sequence[Column]) -> bool:
    """Benchmark files put each stage's number before its time: 0, 54, 1, 79."""
    numbers = [set(column.wholes) for column in columns[::2]]
    is_counted = any(numbers == [{start + at} for at in range(len(numbers))] for start in (0, 1))
    return is_counted and len(columns) % 2 == 0 and len(numbers) > 1 and len(columns[0].cells) > 2


def _derived(column: Column, stages: Sequence[Column], roles: Roles) -> str | None:
    numbers = column.wholes if column.cells[0].whole in (0, 1) else []
    is_index = not column.text and column is roles.rest[0] and any(other.text for other in roles.rest)
    if is_index or (
        len(numbers) >= 6 and numbers[0] <= 1 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
    ):
        return "counts the rows"
    sums = (sum(amount(stage.cells[at]) for stage in stages) for at in range(len(column.cells)))
    if len(stages) > 1 and len(column.stated) > 3 and all(map(math.isclose, sums, map(amount, column.cells))):
        return "the sum of the stages" if any(map(amount, column.cells)) else None
    return None
