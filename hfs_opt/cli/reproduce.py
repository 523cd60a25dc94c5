"""`hfs-opt reproduce`"""

from typing import Annotated

import typer

from hfs_opt.cli.runner_options import INTERRUPTED, Cluster, Out, Workers
from hfs_opt.cli.terminal import note, say


def reproduce(
    paper: Annotated[
        str, typer.Argument(metavar="PAPER", help="lin-liao, hsu, jungwattanakit, choi, chamnanlor or all.")
    ],
    quick: Annotated[bool, typer.Option("--quick", help="Every table, from far fewer instances.")] = False,
    out: Out = "results",
    seed: Annotated[int, typer.Option(metavar="N", help="Of the instances and of the methods.")] = 0,
    workers: Workers = None,
    cluster: Cluster = None,
) -> None:
    """Run a paper's experiment, and set its tables beside ours.

    After an interruption, the same command goes on where it stopped.
    """
    from hfs_opt.experiments.reproducing import reproduce

    try:
        say(reproduce(paper, quick=quick, out=out, seed=seed, workers=workers, cluster=cluster).summary())
    except KeyboardInterrupt:
        note(INTERRUPTED)
        raise
