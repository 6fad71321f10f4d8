"""The last resort where whole deliveries do not fit: deliver less."""

from dataclasses import replace

import numpy as np

from pfscm_engine.data.numeric import Floats
from pfscm_engine.exact.farm_problems import FarmProblems
from pfscm_engine.exact.programme import NOISE, is_fractional
from pfscm_engine.exact.relaxation import Relaxation
from pfscm_engine.exact.simplex import Simplex
from pfscm_engine.progress import Monitor

_MOST_ROUNDS = 40
_LEAST_HARM = 0.01


def _harm_of_a_cut(problems: FarmProblems, batches: Floats) -> Floats:
    """[cell, product]: the tons that go missing with one batch less, and a little more."""
    steps = np.eye(batches.shape[1])
    after = np.column_stack([problems.unmet(batches - step) for step in steps])
    return after - problems.unmet(batches)[:, None] + _LEAST_HARM * problems.batch


def cut_to_fit(relaxation: Relaxation, values: Floats, monitor: Monitor) -> Floats:
    """A whole plan that delivers no more than `values` does. It only ever rounds down, so it always ends."""
    formulation = relaxation.formulation
    source, farms = formulation.programme, formulation.farms
    lower, upper = source.lower.copy(), source.upper.copy()
    is_short = source.whole & (source.missing > 0)
    lower[is_short], upper[farms.batches] = values[is_short], values[farms.batches]
    upper[formulation.production] = np.round(values[formulation.production])
    programme = replace(source, lower=lower, upper=upper)
    start = relaxation.solution.basis
    start = replace(start, active=start.active | (source.missing > 0))
    objective = programme.penalised(relaxation.penalty)
    # Without this, the relaxation would shave every farm to its demand, and rounding down would leave each one short.
    objective[farms.batches] -= relaxation.penalty * _harm_of_a_cut(farms.problems, farms.delivered(values))
    objective[is_short] += _LEAST_HARM * relaxation.penalty * source.missing[is_short]
    simplex = Simplex(programme, objective, monitor, start)
    free = np.flatnonzero(source.whole & (lower < upper))
    values, rounds = simplex.best_values(), 0
    while (fractional := is_fractional(values[free])).any():
        rounds += 1
        # Fractions can wander from cell to cell for long. In the end everything is rounded at once.
        cells = free[fractional] if rounds < _MOST_ROUNDS else free
        rounded = np.where(is_short[cells], np.ceil(values[cells] - NOISE), np.floor(values[cells] + NOISE))
        lower[cells] = np.where(is_short[cells], rounded, lower[cells])
        upper[cells] = np.where(is_short[cells], upper[cells], rounded)
        simplex.rebound(cells, lower[cells], upper[cells])
        values = simplex.best_values()
    return formulation.values(values, np.round(farms.delivered(values)))
