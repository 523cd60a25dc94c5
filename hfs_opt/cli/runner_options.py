"""The flags that `reproduce` and `compare` share."""

from typing import Annotated

import typer

Out = Annotated[str, typer.Option(metavar="DIR", help="For the reports, and for the store of finished runs.")]
Workers = Annotated[
    int | None, typer.Option(metavar="N", help="Processes. By default, the cores that this process may use.")
]
Cluster = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on the Dask scheduler at this address.")]

INTERRUPTED = "Interrupted. The finished runs are kept: the same command goes on from here."
