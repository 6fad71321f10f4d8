"""What one more ton of each limit is worth, and what one more ton of each farm's demand costs."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pfscm_engine.data.numeric import Floats
from pfscm_engine.exact.bound import capped
from pfscm_engine.exact.formulation import TON_COST, Formulation
from pfscm_engine.exact.marginal import line_prices, nudged
from pfscm_engine.exact.programme import NOISE, Programme
from pfscm_engine.exact.relaxation import Relaxation, shortage_objective
from pfscm_engine.exact.simplex import Basis, Simplex
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.explanations import Bottleneck, Limit
from pfscm_engine.progress import Monitor
from pfscm_engine.reports.rank import Rank

_MORE_DEMAND = 1e-5
_NEGLIGIBLE_PRICE = 1e-6 * TON_COST
_UNSERVABLE = 0.01
"""The share of one more ton of demand that would go missing, above which it has no price."""


def marginal_values(
    relaxation: Relaxation, rank: Rank, start: Basis, monitor: Monitor
) -> tuple[tuple[Bottleneck, ...], Floats]:
    """The bottlenecks, dearest first, and the cost of uptake [farm, month], among plans that miss as much as `rank`.

    The cost is NaN where one more ton could not be served.
    """
    formulation = relaxation.formulation
    source, farms = formulation.programme, formulation.farms
    if rank.is_complete:
        programme = _with_more_demand(formulation, nudged(formulation, source))
        objective = programme.penalised(relaxation.penalty)
        duals = Simplex(programme, objective, monitor, start).solve().duals
        unservable = duals[farms.demand] > _UNSERVABLE * relaxation.penalty
    else:
        asking = _with_more_demand(formulation, source)
        shortage = Simplex(asking, shortage_objective(asking), monitor, relaxation.solution.basis).solve()
        unservable = shortage.duals[farms.demand] > _UNSERVABLE * TON_COST
        programme, objective = nudged(formulation, capped(formulation, rank)), source.cost
        duals = Simplex(programme, objective, monitor, start).solve().duals
    found = _bottlenecks(formulation, -duals, line_prices(formulation, programme, objective, duals))
    uptake_price = duals[farms.demand] * formulation.money
    uptake_price = np.where(uptake_price < 0, uptake_price * _ceiling_per_ton(formulation.model), uptake_price)
    farm_cost = np.where(unservable, np.nan, uptake_price + 0.0).reshape(formulation.model.farms.demand.shape)
    return tuple(sorted(found, key=lambda bottleneck: -bottleneck.worth)), farm_cost


def _with_more_demand(formulation: Formulation, programme: Programme) -> Programme:
    """So that a farm with no demand, or just enough, shows the price of the next ton."""
    farms, row_lower, upper = formulation.farms, programme.row_lower.copy(), programme.upper.copy()
    row_lower[farms.demand] = np.minimum(row_lower[farms.demand] + _MORE_DEMAND, programme.row_upper[farms.demand])
    upper[farms.unmet] = np.inf
    return replace(programme, row_lower=row_lower, upper=upper)


def _ceiling_per_ton(model: Model) -> Floats:
    """[cell]: how far one more ton of demand lifts the uptake ceiling."""
    if np.isinf(model.uptake_ceiling):
        return np.zeros(model.farms.demand.size)
    step = 100 * NOISE
    asking = replace(model, farms=replace(model.farms, demand=model.farms.demand + step))
    return np.round((asking.most_uptake - model.most_uptake).ravel() / step, 6)


def _bottlenecks(formulation: Formulation, row_prices: Floats, lines: Floats) -> Iterator[Bottleneck]:
    model, money, offers = formulation.model, formulation.money, formulation.model.offers
    supply = row_prices[formulation.supply]
    for offer, month in np.argwhere(supply > _NEGLIGIBLE_PRICE).tolist():
        is_mine = offer < offers.mine_count
        material = None if is_mine else model.materials[offers.material[offer]]
        limit = Limit("Mines" if is_mine else "Suppliers", offers.sellers[offer], material, "Months", (month,))
        capacity, worth = offers.capacity[offer, month], supply[offer, month] * money
        yield Bottleneck("Mine" if is_mine else "Supplier", limit, float(capacity), float(worth))
    for plant, product, month in np.argwhere(lines > _NEGLIGIBLE_PRICE).tolist():
        limit = Limit("Production", model.plants.names[plant], model.products[product], "Months", (month,))
        capacity, worth = model.lines.capacity[plant, product, month], lines[plant, product, month] * money
        yield Bottleneck("Production line", limit, float(capacity), float(worth))
    for table, block in formulation.store_blocks.items():
        room = row_prices[block.room]
        for site, month in np.argwhere(room > _NEGLIGIBLE_PRICE).tolist():
            limit = Limit(table, block.stores.names[site], None, "Warehouse capacity", (month,))
            yield Bottleneck("Warehouse", limit, float(block.stores.room[site]), float(room[site, month] * money))
