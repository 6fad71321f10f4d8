"""Repairs a plan whose whole deliveries do not fit, by delivering other products or else by delivering less."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from pfscm_engine.data.numeric import Floats, Indices
from pfscm_engine.exact.programme import NOISE, is_fractional
from pfscm_engine.exact.relaxation import Relaxation
from pfscm_engine.exact.simplex import Infeasible, Simplex
from pfscm_engine.exact.subproblems import Subproblems
from pfscm_engine.progress import Monitor

_MOST_ROUNDS = 40
_STEPS_FOR_A_PRODUCT = 3
_LEAST_HARM = 0.01


def meet_demand(relaxation: Relaxation, monitor: Monitor) -> Floats | None:
    """Returns whole batches [cell, product] that meet all demand and can be supplied, or None if it finds none.

    Products are fixed one at a time, scarcest first, and those that are left make up for what rounding takes away.
    """
    formulation, relaxed = relaxation.formulation, relaxation.solution
    source, farms = formulation.programme, formulation.farms
    # What grows when every farm asks for a batch more is what there is to spare.
    row_lower = source.row_lower.copy()
    row_lower[farms.demand] += farms.problems.uptake.max(axis=1) * (farms.problems.demand > 0)
    asking = replace(source, row_lower=row_lower, row_upper=np.maximum(source.row_upper, row_lower))
    asking = replace(asking, upper=np.where(np.isin(np.arange(len(source.upper)), farms.unmet), np.inf, source.upper))
    more = Simplex(asking, asking.penalised(relaxation.penalty), monitor, relaxed.basis).best_values()
    to_spare = (farms.delivered(more - relaxed.values) * farms.problems.batch).sum(axis=0)

    programme = source.with_cap(source.missing + source.broken, 0.0)
    simplex, values = Simplex(programme, programme.cost, monitor, relaxed.basis), relaxed.values

    def fixed(columns: Indices, *roundings: Floats) -> Floats | None:
        for batches in roundings:
            simplex.rebound(columns, batches, batches)
            with suppress(Infeasible):
                return simplex.best_values()
        return None

    for product in to_spare.argsort(kind="stable"):
        own = farms.batches[:, product]
        own = own[programme.lower[own] < programme.upper[own]]
        for left in reversed(range(_STEPS_FOR_A_PRODUCT)):
            # Until the last step, the cells that are whole already stay free to adjust.
            columns = own[is_fractional(values[own])] if left else own
            near = values[columns]
            found = fixed(columns, np.round(near), np.floor(near + NOISE), np.ceil(near - NOISE))
            if found is None:
                return None
            values = found
    return np.round(values[farms.batches])


def _harm_of_a_cut(problems: Subproblems, batches: Floats) -> Floats:
    """Returns [cell, product]: the tons that go missing with one batch less, and a little more."""
    steps = np.eye(batches.shape[1])
    after = np.column_stack([problems.unmet(batches - step) for step in steps])
    return problems.weight[:, None] * (after - problems.unmet(batches)[:, None]) + _LEAST_HARM * problems.batch


def deliver_less(relaxation: Relaxation, values: Floats, monitor: Monitor) -> Floats:
    """Returns a whole plan that delivers no more than `values` does. It only rounds down, so it always ends."""
    formulation = relaxation.formulation
    source, farms = formulation.programme, formulation.farms
    lower, upper = source.lower.copy(), source.upper.copy()
    is_short = source.integer & (source.missing > 0)
    lower[is_short], upper[farms.batches] = values[is_short], values[farms.batches]
    upper[formulation.runs] = np.where(source.integer, np.round(values), upper)[formulation.runs]
    programme = replace(source, lower=lower, upper=upper)
    start = relaxation.solution.basis
    start = replace(start, active=start.active | (source.missing > 0))
    objective = programme.penalised(relaxation.penalty)
    # Without this, the relaxation would shave every farm to its demand, and rounding down would leave each one short.
    objective[farms.batches] -= relaxation.penalty * _harm_of_a_cut(farms.problems, farms.delivered(values))
    objective[is_short] += _LEAST_HARM * relaxation.penalty * source.missing[is_short]
    simplex = Simplex(programme, objective, monitor, start)
    free = np.flatnonzero(source.integer & ~source.decision & (lower < upper))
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
