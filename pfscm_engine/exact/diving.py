"""Dives in the master: fixes the cells that are split between patterns a few at a time, and lets the others adjust."""

import math

import numpy as np

from pfscm_engine.exact.column_generation import FREE, Master
from pfscm_engine.exact.programme import NOISE
from pfscm_engine.exact.simplex import LpSolution

_ROUNDS = 3
"""Of new patterns, after each step."""
_SHARE_AT_ONCE = 0.25


def dive(master: Master, solution: LpSolution, tolerance: float, steps: int) -> LpSolution:
    """Returns the master's solution once no cell is split, or after `steps`.

    A step that costs more than `tolerance` is tried again with each cell's other patterns, if it was a single cell.
    """
    with master.diving():
        return _dived(master, solution, tolerance, steps)


def _dived(master: Master, solution: LpSolution, tolerance: float, steps: int) -> LpSolution:
    is_careful = False
    for left in range(steps, 0, -1):
        split = master.rounded(solution)[1]
        cells = np.flatnonzero(split > NOISE)
        if not len(cells):
            break
        count = 1 if is_careful else math.ceil(max(len(cells) / left, _SHARE_AT_ONCE * len(cells)))
        cells = cells[split[cells].argsort(kind="stable")[:count]]
        choices, before = [master.weighed(solution, cell) for cell in cells.tolist()], master.cost
        master.fixed[cells] = [own[0] for own in choices]
        tried = master.optimise(before, tolerance, _ROUNDS)
        if len(cells) > 1 and master.excess(tried.values) > master.excess(solution.values) + NOISE and not is_careful:
            master.fixed[cells], master.cost, is_careful = FREE, before, True
            continue
        solution, is_careful = tried, False
        if len(cells) == 1:
            cost, choice = master.cost, choices[0][0]
            for other in choices[0][1:]:
                if cost <= before + tolerance:
                    break
                master.fixed[cells] = other
                tried = master.optimise(before, tolerance, _ROUNDS)
                if master.cost < cost:
                    solution, cost, choice = tried, master.cost, other
            master.fixed[cells], master.cost = choice, cost
    return solution
