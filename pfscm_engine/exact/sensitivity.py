"""Sensitivity analysis: what one more ton of each limit is worth, and what one more ton of demand costs."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pfscm_engine.data.numeric import Floats, finite
from pfscm_engine.exact.bound import capped
from pfscm_engine.exact.formulation import TON_COST, Formulation
from pfscm_engine.exact.programme import NOISE, Programme
from pfscm_engine.exact.relaxation import Relaxation, shortage_objective
from pfscm_engine.exact.simplex import Basis, Simplex
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.explanations import Bottleneck
from pfscm_engine.progress import Monitor
from pfscm_engine.rules import LIMITS
from pfscm_engine.rules.decisions import CLOSED_PLANT, CLOSED_SITE, SETUP
from pfscm_engine.rules.declaration import Limit
from pfscm_engine.verify.check import Rank

_PERTURBATION = 0.01
_MORE_DEMAND = 1e-5
_NEGLIGIBLE_PRICE = 1e-6 * TON_COST
_UNSERVABLE = 0.01
"""The share of one more ton of demand that would go missing, above which it has no price."""


def marginal_values(
    relaxation: Relaxation, rank: Rank, start: Basis, monitor: Monitor
) -> tuple[tuple[Bottleneck, ...], Floats]:
    """Returns the bottlenecks, dearest first, and the cost of uptake [farm, month].

    They hold among plans that miss as much as `rank`. The cost is NaN where one more ton could not be served.
    """
    formulation = relaxation.formulation
    source, farms = formulation.programme, formulation.farms
    if rank.is_complete:
        programme = _with_more_demand(formulation, perturbed(formulation, source))
        objective = programme.penalised(relaxation.penalty)
        duals = Simplex(programme, objective, monitor, start).solve().duals
        unservable = duals[farms.demand] > _UNSERVABLE * relaxation.penalty
    else:
        asking = _with_more_demand(formulation, source)
        shortage = Simplex(asking, shortage_objective(asking), monitor, relaxation.solution.basis).solve()
        unservable = shortage.duals[farms.demand] > _UNSERVABLE * TON_COST
        programme, objective = perturbed(formulation, capped(formulation, rank)), source.cost
        duals = Simplex(programme, objective, monitor, start).solve().duals
    found = _bottlenecks(formulation, shadow_prices(formulation, duals, programme.reduced_costs(objective, duals)))
    uptake_price = duals[farms.demand] * formulation.money
    uptake_price = np.where(uptake_price < 0, uptake_price * _ceiling_per_ton(formulation.model), uptake_price)
    farm_cost = np.where(unservable, np.nan, uptake_price + 0.0).reshape(formulation.model.farms.demand.shape)
    farm_cost[formulation.model.farms.has_orders] = np.nan
    return tuple(sorted(found, key=lambda bottleneck: -bottleneck.worth)), farm_cost


def perturbed(formulation: Formulation, programme: Programme) -> Programme:
    """Loosens every limit a little, so that its dual is the price of one more ton, and not of one less.

    An idle plant, too, has no prices of its own until it may make something.
    """
    row_upper, upper = programme.row_upper.copy(), programme.upper.copy()
    # A big-M is a copy of a limit, and must not take its price.
    for rule in (SETUP, CLOSED_PLANT, CLOSED_SITE):
        if block := formulation.rows.get(rule.name):
            rows = block.index[block.index >= 0]
            is_on = (programme.matrix[rows] @ (programme.lower * programme.decision)) < 0
            row_upper[rows[is_on]] += 1.0
    for limit in LIMITS.values():
        if limit.is_bound:
            upper[formulation.columns[limit.name].index] += _PERTURBATION
        else:
            rows = formulation.rows[limit.name].index
            row_upper[rows[rows >= 0]] += 2 * _PERTURBATION
    return replace(programme, row_upper=row_upper, upper=upper)


def shadow_prices(formulation: Formulation, duals: Floats, reduced_costs: Floats) -> dict[Limit, Floats]:
    """Returns [row, month] for each limit: what one more unit of its capacity takes off the objective."""
    of_rows = np.append(-duals[: len(formulation.row_unit)] / formulation.row_unit, 0.0)
    of_columns = -reduced_costs[: len(formulation.column_unit)] / formulation.column_unit
    return {
        limit: (
            of_columns[formulation.columns[name].index] if limit.is_bound else of_rows[formulation.rows[name].index]
        )
        for name, limit in LIMITS.items()
    }


def _with_more_demand(formulation: Formulation, programme: Programme) -> Programme:
    """Raises each demand a little, so that a farm with none, or just enough, shows the price of the next ton."""
    farms, row_lower, upper = formulation.farms, programme.row_lower.copy(), programme.upper.copy()
    asks = ~formulation.model.farms.has_orders.repeat(len(formulation.model.months))
    row_lower[farms.demand] = np.minimum(
        row_lower[farms.demand] + _MORE_DEMAND * asks, programme.row_upper[farms.demand]
    )
    upper[farms.unmet] = np.inf
    return replace(programme, row_lower=row_lower, upper=upper)


def _ceiling_per_ton(model: Model) -> Floats:
    """Returns [cell]: how far one more ton of demand lifts the uptake ceiling."""
    step = 100 * NOISE
    asking = replace(model, farms=replace(model.farms, demand=model.farms.demand + step))
    return np.round((finite(asking.most_uptake) - finite(model.most_uptake)).ravel() / step, 6)


def _bottlenecks(formulation: Formulation, prices: dict[Limit, Floats]) -> Iterator[Bottleneck]:
    for limit, price in prices.items():
        usage = limit.usage(formulation.model)
        keys, worth = usage.keys(), price * formulation.money
        for row, month in np.argwhere(price > _NEGLIGIBLE_PRICE).tolist():
            months = (month,) if usage.window is None else tuple(np.flatnonzero(usage.window[row]).tolist())
            cells = limit.cells(keys[row], months)
            yield Bottleneck(limit.name, cells, float(usage.capacity[row, month]), float(worth[row, month]))
