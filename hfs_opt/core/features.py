"""The features that a shop can have, and how code declares those under which it is valid.

A declaration lists what it takes, never what it refuses. A new feature therefore stops every method, decoder, reduction
and bound until each has been taught it. For the same reason, never add a feature to one of the groups below.
"""

from collections.abc import Iterable, Set
from dataclasses import dataclass
from enum import StrEnum, auto


class Feature(StrEnum):
    """A way in which a shop differs from one machine per stage, which every job visits from time 0."""

    PARALLEL_MACHINES = auto()
    UNRELATED_MACHINES = auto()
    """A job's time, or whether it may run there at all, differs between the machines of a stage."""
    SETUPS = auto()
    BATCHES = auto()
    KEEP_ORDER = auto()
    SKIPPED_STAGES = auto()
    RELEASES = auto()
    SOFT_WINDOWS = auto()
    HARD_WINDOWS = auto()

    BREAKS = auto()
    TRANSPORT = auto()
    BUFFERS = auto()
    NOW = auto()
    FROZEN = auto()

    MAKESPAN = auto()
    MAX_TARDINESS = auto()
    TARDY_JOBS = auto()
    TOTAL_TARDINESS = auto()
    TOTAL_FLOW_TIME = auto()
    LOST_JOBS = auto()
    NARROWED_TERMS = auto()
    """A term is measured at a stage, or is a makespan of only some jobs."""
    SEVERAL_TERMS = auto()


Features = frozenset[Feature]

SHOP_RULES: Features = frozenset(
    {
        Feature.PARALLEL_MACHINES,
        Feature.UNRELATED_MACHINES,
        Feature.SETUPS,
        Feature.BATCHES,
        Feature.KEEP_ORDER,
        Feature.SKIPPED_STAGES,
        Feature.RELEASES,
        Feature.SOFT_WINDOWS,
        Feature.HARD_WINDOWS,
    }
)
PLANT_RULES: Features = frozenset({Feature.BREAKS, Feature.TRANSPORT, Feature.BUFFERS, Feature.NOW, Feature.FROZEN})
OBJECTIVES: Features = frozenset(
    {
        Feature.MAKESPAN,
        Feature.MAX_TARDINESS,
        Feature.TARDY_JOBS,
        Feature.TOTAL_TARDINESS,
        Feature.TOTAL_FLOW_TIME,
        Feature.LOST_JOBS,
        Feature.NARROWED_TERMS,
        Feature.SEVERAL_TERMS,
    }
)


@dataclass(frozen=True)
class Declaration:
    """The features under which a decoder, a reduction, a symmetry rule or a bound is valid."""

    name: str
    features: Features

    def covers(self, features: Set[Feature]) -> bool:
        """Takes `shop.features` or, for a rule about one stage, `shop.features_at(stage)`."""
        return features <= self.features


DECLARATIONS: dict[str, Declaration] = {}
"""Of the modules imported so far. A test holds each against enumeration."""


def declare(name: str, features: Iterable[Feature]) -> Declaration:
    DECLARATIONS[name] = Declaration(name, frozenset(features))
    return DECLARATIONS[name]


def in_words(features: Set[Feature]) -> list[str]:
    """The features as people call them, in the order of their definition."""
    rank = {feature: at for at, feature in enumerate(Feature)}
    ordered = sorted(features, key=lambda feature: (rank.get(feature, len(rank)), feature))
    special = {Feature.KEEP_ORDER: "keep_order", Feature.NOW: "a time for now", Feature.FROZEN: "frozen operations"}
    return [special.get(feature, feature.replace("_", " ")) for feature in ordered]
