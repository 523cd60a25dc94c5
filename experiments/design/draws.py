"""Random numbers that are the same on every platform and in every Python version."""

import hashlib
import json
import random
from collections.abc import Iterable, Sequence
from typing import TypeVar

T = TypeVar("T")


def derive_seed(*parts: object) -> int:
    """A seed that depends on nothing but the parts: numbers, text and lists of them."""
    return int.from_bytes(hashlib.sha256(json.dumps(parts).encode()).digest()[:6], "big")


class Draws:
    """Built on `random.random()` alone, the one method whose sequence Python promises to keep."""

    def __init__(self, seed: int) -> None:
        self._fraction = random.Random(seed).random

    def integer(self, low: int, high: int) -> int:
        """From low to high, both included."""
        return low + int(self._fraction() * (high - low + 1))

    def real(self, low: float, high: float, decimals: int = 2) -> float:
        return round(low + self._fraction() * (high - low), decimals)

    def chance(self, probability: float) -> bool:
        return self._fraction() < probability

    def choice(self, choices: Sequence[T]) -> T:
        return choices[self.integer(0, len(choices) - 1)]

    def shuffled(self, items: Iterable[T]) -> list[T]:
        return sorted(items, key=lambda _: self._fraction())
