"""The LP relaxation: fewest broken tons, then fewest missing tons, then least cost."""

from dataclasses import dataclass, field, replace

import numpy as np

from pfscm_engine.data.numeric import Floats
from pfscm_engine.exact.aggregation import aggregated
from pfscm_engine.exact.formulation import TON_COST, Formulation, formulate
from pfscm_engine.exact.programme import NOISE, RULE_WEIGHT, Programme, dot
from pfscm_engine.exact.simplex import AT_LOWER, AT_UPPER, BASIC, Basis, Infeasible, LpSolution, Simplex
from pfscm_engine.exact.subproblems import relaxed_batches
from pfscm_engine.exact.warm_start import WarmStart
from pfscm_engine.progress import Monitor

PENALTIES = tuple(TON_COST * factor for factor in (1e3, 3e4, 1e6))
"""Prices for a missing ton, tried in turn until one is high enough to give the fewest."""
_LIKELY, _LIKELY_IF_SHORT = 0.01 * TON_COST, 0.03 * TON_COST
"""The reduced cost of a ton, at the aggregated model's prices, below which a column starts in the full one."""


@dataclass(frozen=True, eq=False)
class Relaxation:
    formulation: Formulation
    penalty: float
    solution: LpSolution
    capped: dict[int, Basis] = field(default_factory=dict)
    """The last basis with caps on the shortage, by its number of rows. The next such solve is few pivots away."""


def relax(formulation: Formulation, monitor: Monitor, start: WarmStart | None = None) -> Relaxation:
    """Solves the relaxation, from an earlier one's basis if that is near."""
    programme = formulation.programme
    basis = (
        start.basis_for(formulation) if start and start.is_near(formulation) else _aggregate_basis(formulation, monitor)
    )
    for penalty in PENALTIES:
        solution = Simplex(programme, programme.penalised(penalty), monitor, basis).solve()
        basis, shortage = solution.basis, shortage_objective(programme)
        reached = dot(shortage, solution.values)
        if reached <= NOISE:
            break
        least = dot(shortage, Simplex(programme, shortage, monitor, basis).solve().values)
        if reached <= least * (1 + 1e-9) + NOISE * TON_COST:
            break
    return Relaxation(formulation, penalty, solution)


def relax_if_complete(formulation: Formulation, monitor: Monitor, start: Basis | None) -> Relaxation | None:
    """Solves the relaxation where all demand can be met. From scratch, None may also mean that it needs dear lanes."""
    source = formulation.programme
    simplex = Simplex(source.with_cap(source.missing + source.broken, 0.0), source.cost, monitor, start)
    try:
        if start is None and not simplex.is_feasible():
            return None
        basis = simplex.solve().basis
    except Infeasible:
        return None
    solution = Simplex(source, source.penalised(PENALTIES[0]), monitor, basis).solve()
    return Relaxation(formulation, PENALTIES[0], solution) if formulation.rank(solution.values).is_complete else None


def shortage_objective(programme: Programme) -> Floats:
    """Returns missing and broken tons alone, at `TON_COST` for a missing ton."""
    return TON_COST * (programme.missing + RULE_WEIGHT * programme.broken)


def _aggregate_basis(formulation: Formulation, monitor: Monitor) -> Basis | None:
    """Returns the aggregated model's basis upstream, with each farm's best answer to its prices."""
    programme, farms = formulation.programme, formulation.farms
    if (model := aggregated(formulation.model)) is None:
        return None
    coarse = formulate(model)
    if (coarse.upstream_rows, coarse.upstream_columns) != (formulation.upstream_rows, formulation.upstream_columns):
        return None
    penalty, rescale = PENALTIES[0], coarse.money / formulation.money
    # With unmet demand there from the start, a shortage needs no proof of infeasibility first.
    initial = coarse.programme.initial.copy()
    initial[coarse.farms.unmet] = True
    source = replace(coarse.programme, initial=initial)
    solution = Simplex(source, source.penalised(penalty / rescale), monitor).solve()
    rows, columns = formulation.upstream_rows, formulation.upstream_columns
    duals = np.pad(solution.duals[:rows] * rescale, (0, len(farms.demand)))
    prices = formulation.batch_prices(programme, programme.cost, duals)
    batches, pivot, uptake_price = relaxed_batches(farms.problems, prices, np.full(len(prices), penalty))

    values = formulation.values(solution.values, batches)
    basis = solution.basis.resized(columns, rows).resized(*programme.matrix.shape[::-1])
    basis.columns[columns:] = np.where(values > programme.lower, AT_UPPER, AT_LOWER)[columns:]
    basis.columns[farms.unmet] = np.where(uptake_price >= penalty, BASIC, AT_LOWER)
    topped_up = np.flatnonzero((uptake_price != 0) & (uptake_price < penalty))
    basis.columns[farms.batches[topped_up, pivot[topped_up]]] = BASIC
    basis.rows[farms.demand] = np.select([uptake_price > 0, uptake_price < 0], [AT_LOWER, AT_UPPER], BASIC)
    basis.active[columns:] = programme.initial[columns:]
    reduced = solution.reduced_costs[:columns] * rescale
    if dot(source.missing, solution.values) > NOISE:
        # A shortage's prices swing too far to spare any column.
        basis.active[:columns] |= reduced < _LIKELY_IF_SHORT
        basis.active[farms.unmet] = True
    else:
        basis.active[:columns] = reduced < _LIKELY
        basis.active[farms.batches] &= (
            prices - uptake_price[:, None] * farms.problems.uptake < _LIKELY * farms.problems.batch
        )
    return basis
