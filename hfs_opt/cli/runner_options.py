"""What `reproduce` and `compare` share: their flags, and how they stop."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

import typer

from hfs_opt.cli.terminal import note

Out = Annotated[str, typer.Option(metavar="DIR", help="For the reports, and for the store of finished runs.")]
Workers = Annotated[
    int | None, typer.Option(metavar="N", help="Processes. By default, the cores that this process may use.")
]
Cluster = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on the Dask scheduler at this address.")]


@contextmanager
def resumable() -> Iterator[None]:
    """Tells the user what Ctrl-C or SIGTERM has left."""
    try:
        yield
    except KeyboardInterrupt:
        note("Interrupted. The finished runs are kept: the same command goes on from here.")
        raise
