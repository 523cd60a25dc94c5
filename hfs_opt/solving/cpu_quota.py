"""The share of the machine's processors that a container or a service may use, from Linux's control groups."""

import math
from collections.abc import Iterator
from pathlib import Path


def cpu_quota(root: Path = Path("/")) -> float:
    """In cores; infinite if there is none. A group's quota also binds the groups below it."""
    return min(map(_quota_of, _own_groups(root)), default=math.inf)


def _own_groups(root: Path) -> Iterator[Path]:
    try:
        memberships = (root / "proc/self/cgroup").read_text(errors="replace").splitlines()
    except OSError:
        return
    for membership in memberships:
        _, controllers, path = membership.split(":", 2)
        # Version 2 has one tree and names no controller. Version 1 has a tree for each.
        if not controllers or "cpu" in controllers.split(","):
            tree, group = root / "sys/fs/cgroup" / ("cpu" if controllers else ""), Path(path.lstrip("/"))
            yield from (tree / each for each in (group, *group.parents))


def _quota_of(group: Path) -> float:
    for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        try:
            quota, period = map(int, " ".join((group / name).read_text() for name in names).split())
        except (OSError, ValueError):  # Version 2 writes "max" for no quota, and version 1 writes -1.
            continue
        if quota > 0:
            return quota / period
    return math.inf
