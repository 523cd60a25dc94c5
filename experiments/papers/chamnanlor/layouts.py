"""Shops for the paper's problems. It describes neither of its own, but for their 13 and 35 machines."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from hfs_opt.experiments.design.draws import Draws, derive_seed

PRODUCTS: dict[str, tuple[str, ...]] = {"A": ("A1", "A2", "A3"), "B": ("B1", "B2", "B3")}
_A, _B = PRODUCTS.values()
_ANY = _A + _B
# Table I has 120 lots of about 23 each done in 386, so every stage holds about so many at once, or more.
_LEAST_LOTS_AT_ONCE = 7


class StageLayout(NamedTuple):
    name: str
    products: Sequence[tuple[str, ...]]
    """What each machine can make."""
    batch: int
    keep_order: bool = False

    @property
    def machines(self) -> dict[str, tuple[str, ...]]:
        return {f"{self.name}-{number + 1}": products for number, products in enumerate(self.products)}

    def document(self) -> dict[str, Any]:
        stage = {"name": self.name, "machines": [{"name": name, "batch": self.batch} for name in self.machines]}
        return stage | ({"keep_order": True} if self.keep_order else {})


class ThreeStages(NamedTuple):
    """Machines for one recipe each, then common ones, then restricted ones. The counts are those of 13 machines."""

    first_per_recipe: int
    last_per_recipe: int
    last_by_product: bool
    """Whether a last-stage machine makes one product, not a whole recipe. That takes three for each recipe."""
    keep_order: bool
    batches: tuple[int, ...]

    def stages(self, machines: int) -> list[StageLayout]:
        first, last = self.first_per_recipe, self.last_per_recipe
        if machines == 35:
            first, last = 2 * first + 1, 3 * last
        testers = last // 3 * [(product,) for product in _ANY] if self.last_by_product else last * [_A] + last * [_B]
        return [
            StageLayout("assemble", first * [_A] + first * [_B], self.batches[0]),
            StageLayout("cure", (machines - 2 * first - 2 * last) * [_ANY], self.batches[1], self.keep_order),
            StageLayout("test", testers, self.batches[2]),
        ]


CALIBRATED = ThreeStages(2, 3, last_by_product=True, keep_order=True, batches=(3, 5, 3))
"""Picked because its results are close to print, so it confirms nothing."""

LONG = {
    13: [
        StageLayout("assemble", 2 * [_A] + 2 * [_B], batch=2),
        StageLayout("bond", 2 * [_ANY], batch=6, keep_order=True),
        StageLayout("wash", [_ANY], batch=12),
        StageLayout("cure", 2 * [_ANY], batch=6),
        StageLayout("test", [_A, _ANY, _ANY, _B], batch=2),
    ],
    35: [
        StageLayout("assemble", 5 * [_A] + 5 * [_B], batch=2),
        StageLayout("bond", 5 * [_ANY], batch=6, keep_order=True),
        StageLayout("wash", [_ANY], batch=30),
        StageLayout("cure", 4 * [_ANY], batch=8),
        StageLayout("inspect", 5 * [_ANY], batch=6),
        StageLayout("test", 3 * [_A] + 4 * [_ANY] + 3 * [_B], batch=2),
    ],
}
"""With every kind of stage that the paper names, but more stages than Table I's flow times allow."""


def admissible_shop(number: int) -> ThreeStages:
    """A random shop that agrees with the text. MOJO needs several first-stage machines for each recipe."""
    draws = Draws(derive_seed("shop", number))
    while True:
        by_product = draws.chance(0.5)
        shop = ThreeStages(
            first_per_recipe=draws.integer(2, 3),
            last_per_recipe=3 if by_product else draws.integer(1, 3),
            last_by_product=by_product,
            keep_order=draws.chance(0.5),
            batches=tuple(draws.integer(1, 8) for _ in range(3)),
        )
        if all(len(stage.products) * stage.batch >= _LEAST_LOTS_AT_ONCE for stage in shop.stages(13)):
            return shop


def stages_of(layout: str, number: int, machines: int) -> list[StageLayout]:
    if layout == "long":
        return LONG[machines]
    return (CALIBRATED if layout == "calibrated" else admissible_shop(number)).stages(machines)
