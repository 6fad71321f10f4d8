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

    @property
    def warm_start(self) -> WarmStart:
        formulation, solution = self.formulation, self.solution
        is_complete = formulation.rank(solution.values).is_complete
        return WarmStart.of(formulation, solution.basis, solution.duals if is_complete else None)


def relax(formulation: Formulation, monitor: Monitor, start: WarmStart | None = None) -> Relaxation:
    """Solves the relaxation, from an earlier one's basis if that is near."""
    programme = formulation.programme
    basis = (
        start.basis_for(formulation)
        if start and start.is_near(formulation)
        else _aggregate_basis(formulation, start, monitor)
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


def _aggregate_basis(formulation: Formulation, start: WarmStart | None, monitor: Monitor) -> Basis | None:
    """Returns the aggregated model's basis upstream, with each farm's best answer to its prices.

    Where only the farms differ from `start`, as with other weights, the aggregated model starts from its prices.
    """
    farms, rows, columns = formulation.farms, formulation.upstream_rows, formulation.upstream_columns
    if (model := aggregated(formulation.model)) is None:
        return None
    coarse = formulate(model)
    if (coarse.upstream_rows, coarse.upstream_columns) != (rows, columns):
        return None
    rescale, first = coarse.money / formulation.money, None
    if start and (duals := start.upstream_duals(formulation)) is not None:
        first = _best_response(coarse, start.basis_for(formulation), duals / rescale, PENALTIES[0] / rescale)[0]
    # With unmet demand there from the start, a shortage needs no proof of infeasibility first.
    initial = coarse.programme.initial.copy()
    initial[coarse.farms.unmet] = True
    source = replace(coarse.programme, initial=initial)
    solution = Simplex(source, source.penalised(PENALTIES[0] / rescale), monitor, first).solve_steadily()

    basis, per_ton = _best_response(formulation, solution.basis, solution.duals[:rows] * rescale, PENALTIES[0])
    reduced = solution.reduced_costs[:columns] * rescale
    if dot(source.missing, solution.values) > NOISE:
        # A shortage's prices swing too far to spare any column.
        basis.active[:columns] |= reduced < _LIKELY_IF_SHORT
        basis.active[farms.unmet] = True
    else:
        basis.active[:columns] = reduced < _LIKELY
        basis.active[farms.batches] &= per_ton < _LIKELY
    return basis


def _best_response(formulation: Formulation, upstream: Basis, duals: Floats, penalty: float) -> tuple[Basis, Floats]:
    """Returns a basis with each farm's best answer to upstream duals, and a ton's reduced cost [cell, product]."""
    programme, farms = formulation.programme, formulation.farms
    rows, columns = formulation.upstream_rows, formulation.upstream_columns
    prices = formulation.batch_prices(programme, programme.cost, np.pad(duals, (0, len(farms.demand))))
    batches, pivot, uptake_price = relaxed_batches(farms.problems, prices, np.full(len(prices), penalty))

    values = formulation.values(programme.lower, batches)
    basis = upstream.resized(columns, rows).resized(*programme.matrix.shape[::-1])
    basis.columns[columns:] = np.where(values > programme.lower, AT_UPPER, AT_LOWER)[columns:]
    basis.columns[farms.unmet] = np.where(uptake_price >= penalty, BASIC, AT_LOWER)
    topped_up = np.flatnonzero((uptake_price != 0) & (uptake_price < penalty))
    basis.columns[farms.batches[topped_up, pivot[topped_up]]] = BASIC
    basis.rows[farms.demand] = np.select([uptake_price > 0, uptake_price < 0], [AT_LOWER, AT_UPPER], BASIC)
    basis.active[columns:] = programme.initial[columns:]
    return basis, (prices - uptake_price[:, None] * farms.problems.uptake) / farms.problems.batch
