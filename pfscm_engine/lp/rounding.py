"""Two dives that make a relaxed solution whole."""

from dataclasses import replace

import numpy as np

from pfscm_engine.lp.programme import NOISE, Indices, Programme, dot, is_fractional
from pfscm_engine.lp.relaxation import Relaxation
from pfscm_engine.lp.simplex import Basis, Infeasible, Simplex, Solution
from pfscm_engine.model.arrays import Floats
from pfscm_engine.progress import Monitor

_SINGLE_STEPS = 8
"""With this few fractions left, each is tried both ways."""
_SHARE_AT_ONCE = 0.3
_MOST_RETREATS = 12
_MOST_ROUNDS = 40


def whole_production(
    programme: Programme, penalty: float, start: Basis, monitor: Monitor, preferred: Floats | None = None
) -> Solution:
    """Rounds production a few cells at a time, and lets the others and the lanes make up for it.

    Cells that are within a ton of `preferred` are first rounded to it, all together, if that breaks no rule.
    """
    objective = programme.penalised(penalty)
    simplex = Simplex(programme, objective, monitor, start)
    solution = simplex.solve()
    lines = np.flatnonzero(programme.whole & (programme.lower < programme.upper))
    if not is_fractional(solution.values[lines]).any():
        return solution
    lower, upper = np.floor(solution.values[lines] + NOISE), np.ceil(solution.values[lines] - NOISE)
    simplex.rebound(lines, lower, upper)

    def fixed(cells: Indices, tons: Floats) -> Solution | None:
        """None where there are no materials for so many tons. Rounding down always has an answer."""
        simplex.rebound(lines[cells], tons, tons)
        try:
            return simplex.solve()
        except Infeasible:
            return None

    def cost(tried: Solution | None) -> float:
        return np.inf if tried is None else dot(objective, tried.values)

    def breaks_more(tried: Solution | None) -> bool:
        return tried is None or dot(programme.broken, tried.values - solution.values) > NOISE

    if preferred is not None:
        cells = np.flatnonzero((lower < upper) & (lower <= preferred[lines]) & (preferred[lines] <= upper))
        if (tried := fixed(cells, preferred[lines[cells]])) is None or breaks_more(tried):
            simplex.rebound(lines[cells], lower[cells], upper[cells])
        else:
            solution = tried

    share, retreats = _SHARE_AT_ONCE, 0
    while len(fractional := np.flatnonzero(is_fractional(tons := solution.values[lines]))):
        nearest = np.round(tons)
        fractional = fractional[np.abs(tons - nearest)[fractional].argsort(kind="stable")]
        few_left = len(fractional) <= _SINGLE_STEPS
        cells = fractional[: 1 if few_left else max(int(share * len(fractional)), 1)]
        tried = fixed(cells, nearest[cells])
        overdraws = breaks_more(tried)
        if overdraws and len(cells) > 1 and retreats < _MOST_RETREATS:
            simplex.rebound(lines[cells], lower[cells], upper[cells])
            share, retreats = share / 2, retreats + 1
            continue
        if tried is None or (len(cells) == 1 and (overdraws or few_left)):
            other = fixed(cells, lower[cells] if tried is None else lower[cells] + upper[cells] - nearest[cells])
            if cost(other) < cost(tried):
                tried = other
            else:
                simplex.rebound(lines[cells], nearest[cells], nearest[cells])
        if tried is None:
            raise Infeasible
        solution, share = tried, min(share * 1.5, _SHARE_AT_ONCE)
    return solution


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
    simplex = Simplex(programme, programme.penalised(relaxation.penalty), monitor, start)
    free = np.flatnonzero(source.whole & (lower < upper))
    values, rounds = simplex.solve().values, 0
    while (fractional := is_fractional(values[free])).any():
        rounds += 1
        # Fractions can wander from cell to cell for long. In the end everything is rounded at once.
        cells = free[fractional] if rounds < _MOST_ROUNDS else free
        rounded = np.where(is_short[cells], np.ceil(values[cells] - NOISE), np.floor(values[cells] + NOISE))
        lower[cells] = np.where(is_short[cells], rounded, lower[cells])
        upper[cells] = np.where(is_short[cells], upper[cells], rounded)
        simplex.rebound(cells, lower[cells], upper[cells])
        values = simplex.solve().values
    return formulation.values(values, np.round(farms.delivered(values)))
