"""Rejects a trial solution without routing all of it, where it is plain that it would not gain."""

import numpy as np

from pfscm_engine.kernels.basics import Floats, differ
from pfscm_engine.kernels.compiler import inner
from pfscm_engine.kernels.genotype import DISTRIBUTOR_ORDER, plant_choice, source_choice
from pfscm_engine.kernels.layout import FarmData, SiteData
from pfscm_engine.kernels.repair import add_up_product
from pfscm_engine.kernels.state import ProductState
from pfscm_engine.kernels.walk import CURRENT, TRIAL, Walk


@inner
def loses_at_prices(farms: FarmData, walk: Walk, tolerance: float) -> bool:
    """Returns whether new deliveries lose at the screening prices. Only a complete plan with the same routing can."""
    solutions, prices = walk.solutions, walk.screening
    if tolerance == np.inf or walk.scores[CURRENT, 0] > 0 or walk.scores[CURRENT, 1] > 0:
        return False
    if differ(solutions.production[CURRENT], solutions.production[TRIAL]):
        return False
    if differ(solutions.orders[CURRENT], solutions.orders[TRIAL]):
        return False
    loss = 0.0
    for month in range(len(walk.scratch.touched)):
        for distributor in range(len(farms.first) - 1):
            if not walk.scratch.touched[month, distributor]:
                continue
            for product in range(len(farms.batch)):
                tons, cost, recovered = add_up_product(
                    farms, solutions.deliveries[CURRENT], month, distributor, product
                )
                cell = month, distributor, product
                supply = (walk.sums.tons[cell] - tons) * prices.delivered[cell]
                loss += supply - tolerance * abs(supply) - cost + recovered * prices.recovered[month]
            loss += walk.sums.cost[month, distributor]
            loss -= walk.sums.recovered[month, distributor] * prices.recovered[month]
    return loss > 0


@inner
def routes_alike(sites: SiteData, stock: ProductState, walk: Walk) -> bool:
    """Returns whether P and the orderings differ only where the current plan, in `stock`, does not reach."""
    production, orders = walk.solutions.production, walk.solutions.orders
    old, new, made = production[CURRENT].flat, production[TRIAL].flat, stock.made.flat
    binds = False
    for cell in range(stock.made.size):
        binds |= (new[cell] != old[cell]) & ((made[cell] >= old[cell]) | (made[cell] > new[cell]))
    starts, before, after = sites.first_choice, orders[CURRENT], orders[TRIAL]
    for place in range(starts[DISTRIBUTOR_ORDER], starts[plant_choice(sites, 0, 0)]):
        binds |= before[place] != after[place]
    for place in range(starts[source_choice(sites, 0, 0)], len(before)):
        binds |= before[place] != after[place]
    for distributor in range(len(stock.depth)):
        for product in range(stock.depth.shape[1]):
            first = starts[plant_choice(sites, distributor, product)]
            for place in range(first, first + stock.depth[distributor, product]):
                binds |= before[place] != after[place]
    return not binds


@inner
def limit_missing(missing: Floats, broken: float, slack: float, most_missing: Floats) -> None:
    """Sets the tons that a trial may miss by each month: the current plan's, plus the share `slack` of its total.

    A plan that breaks rules sets no limit, since mending them outranks missing tons.
    """
    for month in range(len(missing)):
        most_missing[month] = np.inf if broken > 0 else min(missing[month] + slack * missing[-1], missing[-1])
