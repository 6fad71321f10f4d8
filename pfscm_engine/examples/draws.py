"""Draws made-up figures that are the same on every machine."""

import random
from collections.abc import Sequence
from itertools import accumulate, pairwise

from pfscm_engine.examples.paper import Place, Range


class Draws:
    """Draws random figures from `Random.random` alone, whose stream Python keeps across versions, unlike numpy."""

    def __init__(self, seed: int) -> None:
        self._next = random.Random(seed).random

    def within(self, bounds: Range, digits: int = 2) -> float:
        low, high = bounds
        return round(low + (high - low) * self._next(), digits)

    def index(self, count: int) -> int:
        return int(self._next() * count)

    def chance(self, share: float) -> bool:
        return self._next() < share

    def near(self, place: Place, degrees: float) -> Place:
        latitude, longitude = place
        return self.within((latitude - degrees, latitude + degrees)), self.within(
            (longitude - degrees, longitude + degrees)
        )


def apportion(total: int, weights: Sequence[float]) -> list[int]:
    """Splits a total into whole parts in proportion to the weights, each within 1 of its share."""
    running = list(accumulate(weights, initial=0.0))
    marks = [round(total * mark / running[-1]) for mark in running]
    return [after - before for before, after in pairwise(marks)]
