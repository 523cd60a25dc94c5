"""`hfs-opt convert`"""

from typing import Annotated, Any

import typer

from hfs_opt.cli.inputs import InstanceFile, Objective, load_instance, refuse_overwriting
from hfs_opt.cli.table_options import with_table_options
from hfs_opt.cli.terminal import note

_MODEL_SUFFIXES = (".lp", ".mps")


@with_table_options
def convert(
    file: InstanceFile,
    out: Annotated[str, typer.Argument(metavar="OUT", help="The file to write: .json, .xlsx, .lp or .mps.")],
    objective: Objective = None,
    *,
    table: dict[str, Any],
) -> None:
    """Write a shop as JSON, as a workbook or as a MILP."""
    from hfs_opt.core.shop import Shop
    from hfs_opt.io.files import replacing
    from hfs_opt.io.writing import INSTANCE_SUFFIXES, check_output, write

    refuse_overwriting(file, out)
    suffix = check_output(out, INSTANCE_SUFFIXES + _MODEL_SUFFIXES)
    instance = load_instance(file, objective, table)
    if suffix in _MODEL_SUFFIXES:
        from hfs_opt.models.milp import write_model

        with replacing(out) as draft:
            write_model(Shop.of(instance), draft)
    else:
        write(instance, out)
    note(f"Wrote {out}")
