"""The state of a search, as its kernels take it."""

from typing import NamedTuple

import numpy as np

from hfs_opt.core.shop import NONE, Ints, Shop
from hfs_opt.heuristics.random_numbers import Rng, new_rng
from hfs_opt.heuristics.records import Records, records


class Settings(NamedTuple):
    """The defaults are the paper's (Section 4)."""

    anneals: bool
    surrogate: int
    list_size: int = 50
    """The paper's l: the length of the tabu list and of the candidate list, and the insertions per iteration."""
    patience: int = 500
    """L_TS and L_SA: the iterations in a row without fewer tardy jobs that end the search."""
    temperature: float = 1.0
    epoch: int = 20
    cooling: float = 0.99
    all_interchanges: bool = False
    """Whether insertions follow each of the l interchanges, or only the best."""
    tabu_insertions: bool = False
    """Whether a tabu insertion is carried out on the way to the next, though its solution is no candidate."""
    count_first: bool = False
    """Whether annealing's Δ is the change in tardy jobs, and that in the surrogate only where they tie."""


class WalkState:
    tardy: int
    surrogate: float
    """Both of the current solution."""
    best_tardy: int
    iterations: int
    idle_iterations: int
    temperature: float


class Walk(NamedTuple):
    """Solutions are arrays [stage, position]."""

    current: Ints
    trial: Ints
    """The neighbour in hand."""
    chosen: Ints
    """The best admissible neighbour of this iteration."""
    best: Ints
    chosen_moves: Ints
    """The interchange and the insertion that led to `chosen`."""
    tabu: Ints
    """The latest moves, newest first. Annealing keeps none."""
    state: Records[WalkState]
    """One row."""
    rng: Rng


def new_walk(shop: Shop, settings: Settings, seed: int) -> Walk:
    """Section 3.1: every stage starts in the order of the due dates; of equals, the job listed first leads."""
    orders = np.tile(np.argsort(shop.due, kind="stable").astype(np.int64), (shop.stage_count, 1))
    return Walk(
        current=orders,
        trial=orders.copy(),
        chosen=orders.copy(),
        best=orders.copy(),
        chosen_moves=np.full(2, NONE, np.int64),
        tabu=np.full(0 if settings.anneals else settings.list_size, NONE, np.int64),
        state=records(
            WalkState,
            1,
            tardy=0,
            surrogate=0.0,
            best_tardy=shop.job_count,
            iterations=0,
            idle_iterations=0,
            temperature=settings.temperature,
        ),
        rng=new_rng(seed),
    )
