"""`hfs-opt check`"""

from typing import Annotated, Any

import typer

from hfs_opt.cli.inputs import AsJson, InstanceFile, Objective, load_instance
from hfs_opt.cli.table_options import with_table_options
from hfs_opt.cli.terminal import say, say_json

BROKEN_RULES = 1


@with_table_options
def check(
    file: InstanceFile,
    schedule: Annotated[str, typer.Argument(metavar="SCHEDULE", help="The plan: JSON, CSV or a workbook.")],
    objective: Objective = None,
    json: AsJson = False,
    *,
    table: dict[str, Any],
) -> None:
    """Check anyone's schedule against every rule.

    Lists the broken rules or, if there is none, the objective, a lower bound and the gap.
    """
    from hfs_opt.core.summary import verdict_summary
    from hfs_opt.io import read_schedule
    from hfs_opt.solving.checking import check

    instance = load_instance(file, objective, table)
    verdict = check(instance, read_schedule(schedule, instance, **table))
    if json:
        say_json(verdict.to_dict())
    else:
        say(verdict_summary(instance, verdict))
    if not verdict:
        raise typer.Exit(BROKEN_RULES)
