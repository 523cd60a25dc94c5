"""Lots of two recipes and six products (Sections III and V).

The paper describes neither of its shops. These two are our own: they have its machine counts and every kind of stage
that it names. MHFS matches the first stage to the last, so those two are the narrow ones: each stage between them holds
at least half as many lots again.
"""

from typing import Any, NamedTuple

from hfs_opt.core.errors import InputError
from hfs_opt.core.limits import MAX_JOBS
from hfs_opt.experiments.design.draws import Draws
from hfs_opt.experiments.design.generator import Factor, Generator

_PRODUCTS = {"A": ("A1", "A2", "A3"), "B": ("B1", "B2", "B3")}


class Layout(NamedTuple):
    name: str
    recipes: list[str]
    """What each machine can make."""
    batch: int
    keep_order: bool = False

    @property
    def machines(self) -> dict[str, str]:
        return {f"{self.name}-{number + 1}": recipes for number, recipes in enumerate(self.recipes)}

    def document(self) -> dict[str, Any]:
        stage = {"name": self.name, "machines": [{"name": name, "batch": self.batch} for name in self.machines]}
        return stage | ({"keep_order": True} if self.keep_order else {})


SHOPS = {
    13: (
        Layout("assemble", 2 * ["A"] + 2 * ["B"], batch=2),
        Layout("bond", 2 * ["AB"], batch=6, keep_order=True),
        Layout("wash", ["AB"], batch=12),
        Layout("cure", 2 * ["AB"], batch=6),
        Layout("test", ["A", "AB", "AB", "B"], batch=2),
    ),
    35: (
        Layout("assemble", 5 * ["A"] + 5 * ["B"], batch=2),
        Layout("bond", 5 * ["AB"], batch=6, keep_order=True),
        Layout("wash", ["AB"], batch=30),
        Layout("cure", 4 * ["AB"], batch=8),
        Layout("inspect", 5 * ["AB"], batch=6),
        Layout("test", 3 * ["A"] + 4 * ["AB"] + 3 * ["B"], batch=2),
    ),
}


def make(
    draws: Draws, jobs: int, machines: int, min_time: int, max_time: int, share_a: float, window: float, loss: float
) -> dict[str, Any]:
    if min_time > max_time:
        raise InputError(f"min_time: must not exceed max_time, but {min_time} is more than {max_time}")
    stages = SHOPS[machines]
    times = {
        product: {
            stage.name: {
                name: draws.integer(min_time, max_time) for name, makes in stage.machines.items() if recipe in makes
            }
            for stage in stages
        }
        for recipe, products in _PRODUCTS.items()
        for product in products
    }
    lots_of_a = round(share_a * jobs)
    recipes = draws.shuffled("A" * lots_of_a + "B" * (jobs - lots_of_a))
    limit = round(window * (len(stages) - 1) * (min_time + max_time) / 2)
    return {
        "format": 1,
        "stages": [stage.document() for stage in stages],
        "jobs": [
            {"name": f"L{number + 1}", "family": recipe, "times": times[draws.choice(_PRODUCTS[recipe])]}
            for number, recipe in enumerate(recipes)
        ],
        "windows": [{"from": stages[0].name, "to": stages[-1].name, "limit": limit}],
        "objective": [{"term": "makespan"}, {"term": "lost_jobs", "weight": loss}],
    }


GENERATOR = Generator(
    make,
    [
        Factor("jobs", 50, "the number of lots; the paper has 20 to 500", 1, MAX_JOBS),
        Factor("machines", 13, "which of our two shops", choices=tuple(SHOPS)),
        Factor("min_time", 8, "the least time of a product on a machine", 1),
        Factor("max_time", 20, "the greatest time of a product on a machine", 1),
        Factor("share_a", 0.5, "the share of the lots that have recipe A; the paper has 0.7, 0.5 and 0.3", 0, 1),
        Factor("window", 1.5, "the window, as a multiple of the mean processing time within it", 0, 100),
        Factor("loss", 1.0, "what a lost lot adds to the makespan in the objective"),
    ],
)
