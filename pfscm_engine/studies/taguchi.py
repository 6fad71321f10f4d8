"""Taguchi's L9 design over four of the search's settings, all at one budget of evaluations."""

from collections.abc import Sequence
from dataclasses import fields, replace

import numpy as np

from pfscm_engine.data.numeric import Floats
from pfscm_engine.data.problems import InputError
from pfscm_engine.search.settings import OPERATOR_COUNT, SearchSettings

L9 = np.array([(a, b, (a + b) % 3, (2 * a + b) % 3) for a in range(3) for b in range(3)])
"""[row, factor]: a level from 0. Any two factors meet once at each pair of levels."""
FACTORS = ("Whales", "WOA share", "Spiral", "Guided moves")

_LEAST_BUDGET = 100
_NO_LOSS = 1e-9
"""A loss of 0 would have an infinite ratio."""
_RANGES = {each.name: (each.metadata["minimum"], each.metadata["maximum"]) for each in fields(SearchSettings)}


class Design:
    """Each factor has the present setting among its three levels."""

    def __init__(self, present: SearchSettings) -> None:
        self._present = present
        least, most = _RANGES["whales"]
        middle = min(max(present.whales, 2 * least), most // 2)
        usual = ((middle // 2, middle, 2 * middle), (0.2, 0.5, 0.8), (0.5, 1.0, 2.0), (0.6, 0.8, 1.0))
        self._now = (present.whales, present.global_budget / present.budget, present.spiral, present.guided_share)
        self.levels = tuple(map(_including, self._now, usual))
        if present.budget < (needed := max(_LEAST_BUDGET, 5 * int(self.levels[0][-1]))):
            raise InputError(
                f"A budget of {present.budget:,} evaluations is too small to tune. "
                f"Raise the WOA or VNS iterations until it is {needed:,} or more."
            )

    def best_levels(self, effects: Floats) -> list[int]:
        """From [factor, level], where higher is better. A tie goes to the present setting."""
        is_present = np.array(self.levels) == np.array(self._now)[:, None]
        return (effects + 1e-6 * is_present).argmax(axis=1).tolist()

    def settings(self, chosen: Sequence[int]) -> SearchSettings:
        """For one level of each factor. Rounding may leave up to six evaluations unspent."""
        whales, woa_share, spiral, guided = (levels[at] for levels, at in zip(self.levels, chosen, strict=True))
        budget, whales = self._present.budget, int(whales)
        rounds = min(max(round(woa_share * budget / whales), 1), budget // whales, _RANGES["woa_iterations"][1])
        tries = min((budget - whales * rounds) // OPERATOR_COUNT, _RANGES["vns_iterations"][1])
        return replace(
            self._present,
            whales=whales,
            woa_iterations=rounds,
            vns_iterations=tries,
            spiral=spiral,
            guided_share=guided,
        )


def signal_to_noise(losses: Floats) -> Floats:
    """[row] from [row, seed], in decibels, for a loss that should be small. Higher is better."""
    return -10 * np.log10(np.mean(np.maximum(losses, _NO_LOSS) ** 2, axis=1))


def main_effects(by_row: Floats) -> Floats:
    """[factor, level]: the mean of the three rows that have that level."""
    return np.array([[by_row[column == level].mean() for level in range(3)] for column in L9.T])


def _including(present: float, usual: tuple[float, float, float]) -> tuple[float, ...]:
    nearest = min(usual, key=lambda level: abs(level - present))
    return tuple(present if level == nearest else level for level in usual)
