"""The model with whole tons and batches relaxed: fewest broken tons, then fewest missing tons, then least cost."""

from dataclasses import dataclass

import numpy as np

from pfscm_engine.data.numeric import Floats
from pfscm_engine.exact.farm_problems import relaxed_batches
from pfscm_engine.exact.formulation import TON_COST, Formulation, formulate
from pfscm_engine.exact.pooling import pooled
from pfscm_engine.exact.programme import NOISE, RULE_WEIGHT, Programme, dot
from pfscm_engine.exact.simplex import AT_LOWER, AT_UPPER, BASIC, Basis, Simplex, Solution
from pfscm_engine.model.arrays import Model
from pfscm_engine.progress import Monitor

_PENALTIES = tuple(TON_COST * factor for factor in (1e3, 3e4, 1e6))
"""Prices for a missing ton, tried in turn until one is high enough to give the fewest."""
_POOLED_FROM_CELLS = 600


@dataclass(frozen=True, eq=False)
class Relaxation:
    formulation: Formulation
    penalty: float
    solution: Solution


def relax(model: Model, monitor: Monitor, start: Basis | None = None) -> Relaxation:
    """`start` is the basis of a model with the same shape."""
    formulation = formulate(model)
    programme = formulation.programme
    basis = start or _basis_from_pooled_farms(formulation, monitor)
    for penalty in _PENALTIES:
        solution = Simplex(programme, programme.penalised(penalty), monitor, basis).solve()
        basis, shortage = solution.basis, shortage_objective(programme)
        reached = dot(shortage, solution.values)
        if reached <= NOISE:
            break
        least = dot(shortage, Simplex(programme, shortage, monitor, basis).solve().values)
        if reached <= least * (1 + 1e-9) + NOISE * TON_COST:
            break
    return Relaxation(formulation, penalty, solution)


def shortage_objective(programme: Programme) -> Floats:
    """Missing and broken tons alone, at `TON_COST` for a missing ton."""
    return TON_COST * (programme.missing + RULE_WEIGHT * programme.broken)


def _basis_from_pooled_farms(formulation: Formulation, monitor: Monitor) -> Basis | None:
    """The pooled model's basis upstream, and each farm's own best answer to its prices. Few pivots are left."""
    model, programme, farms = formulation.model, formulation.programme, formulation.farms
    if len(farms.demand) < _POOLED_FROM_CELLS or len(model.farms.names) < 3 * len(model.distributors.names):
        return None
    coarse = formulate(pooled(model))
    penalty, rescale = _PENALTIES[0], coarse.money / formulation.money
    solution = Simplex(coarse.programme, coarse.programme.penalised(penalty / rescale), monitor).solve()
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
    basis.active[columns:] = programme.likely[columns:]
    return basis
