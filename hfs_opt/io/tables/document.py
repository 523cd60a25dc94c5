"""The format 1 document that the readers of tables fill in."""

from typing import Any

from hfs_opt.core.limits import MAX_MACHINES

Entry = dict[str, Any]
"""A part of a format 1 document."""


def machine_entries(stage: Entry) -> list[Entry]:
    """The stage's machines as objects. Those that were objects already are the same ones."""
    machines = stage.get("machines", 1)
    if isinstance(machines, int):
        return [{"name": f"{stage['name']}-{at + 1}"} for at in range(min(machines, MAX_MACHINES + 1))]
    return [{"name": machine} if isinstance(machine, str) else machine for machine in machines]
