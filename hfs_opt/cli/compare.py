"""`hfs-opt compare`"""

from pathlib import Path
from typing import Annotated, Any

import typer

from hfs_opt.cli.inputs import AsJson, Objective
from hfs_opt.cli.runner_options import Cluster, Out, Workers, resumable
from hfs_opt.cli.table_options import with_table_options
from hfs_opt.cli.terminal import note, say, say_json


@with_table_options
def compare(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="Instances, folders of them, or example:NAME.")],
    methods: Annotated[
        str, typer.Option(metavar="A,B,C", help="From 'hfs-opt methods', or your own as FILE.py:FUNCTION.")
    ],
    best_known: Annotated[
        str | None, typer.Option(metavar="CSV", help="With the columns instance, lower_bound and upper_bound.")
    ] = None,
    seeds: Annotated[int, typer.Option(metavar="N", help="Runs per instance and method.")] = 1,
    seed: Annotated[int, typer.Option(metavar="N", help="The first of the seeds.")] = 0,
    time_limit: Annotated[float, typer.Option(metavar="SECONDS", help="Per run, on one core; 'inf' for none.")] = 10,
    iterations: Annotated[
        int | None, typer.Option(metavar="N", help="Limits the search's steps, so that runs repeat exactly.")
    ] = None,
    proof_time: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS",
            help="Spent on the optimum of each instance that has only a bound. Default: the time limit, at most 10.",
        ),
    ] = None,
    objective: Objective = None,
    out: Out = "results",
    workers: Workers = None,
    cluster: Cluster = None,
    json: AsJson = False,
    *,
    table: dict[str, Any],
) -> None:
    """Measure methods against optima, best known values or bounds.

    After an interruption, the same command goes on where it stopped.
    """
    from hfs_opt.experiments.comparison.compare import compare

    with resumable():
        comparison = compare(
            files,
            methods,
            best_known=best_known,
            seeds=seeds,
            seed=seed,
            time_limit=time_limit,
            iterations=iterations,
            proof_time=proof_time,
            objective=objective,
            out=out,
            workers=workers,
            cluster=cluster,
            **table,
        )
    if json:
        say_json(comparison.to_dict())
    else:
        say(comparison.summary())
    note(f"Wrote {Path(out, 'compare', 'report.html')}, with the tables and the performance profile beside it")
    if comparison.runs["objective"].isna().all():
        raise typer.Exit(1)
