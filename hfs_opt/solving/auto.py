"""The `auto` method: search, and CP-SAT where a proof or an improvement is in reach."""

from hfs_opt.core.run import Method, Run
from hfs_opt.heuristics.search import search


def auto(run: Run) -> None:
    from hfs_opt.models.cpsat import solve_cpsat

    if run.shop.shortest.size > 300:
        return search(run)
    search(run.part(iterations=run.iterations or 1000))
    if not run.should_stop():
        solve_cpsat(run)


METHODS = [
    Method(
        name="auto",
        source="search, with CP-SAT where a proof or an improvement is in reach",
        supports="every shop and objective, of any size",
        apply=auto,
        takes_start=True,
    )
]
