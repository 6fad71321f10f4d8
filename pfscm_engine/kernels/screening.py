"""Scores new deliveries at marginal costs, which turns most of a whale's moves away without routing them."""

from pfscm_engine.kernels.basics import differ
from pfscm_engine.kernels.compiler import inner
from pfscm_engine.kernels.deliveries import add_up_product
from pfscm_engine.kernels.layout import CURRENT, TRIAL, Farms, Walk

DOUBT = 0.01
"""The share by which a marginal cost may be wrong."""


@inner
def plainly_loses(farms: Farms, walk: Walk) -> bool:
    """Never where routing has changed too, or where the current plan falls short and cost does not decide."""
    production, deliveries, orders = walk.solutions
    if walk.scores[CURRENT, 0] > 0 or walk.scores[CURRENT, 1] > 0:
        return False
    if differ(production[CURRENT], production[TRIAL]) or differ(orders[CURRENT], orders[TRIAL]):
        return False
    loss = 0.0
    for month in range(len(walk.draft.touched)):
        for distributor in range(len(farms.first) - 1):
            if not walk.draft.touched[month, distributor]:
                continue
            for product in range(len(farms.batch)):
                tons, cost, recovered = add_up_product(farms, deliveries[CURRENT], month, distributor, product)
                cell = month, distributor, product
                supply = (walk.needs.tons[cell] - tons) * walk.guide.price[cell]
                loss += supply - DOUBT * abs(supply) - cost + recovered * walk.guide.recovered_worth[month]
            loss += walk.needs.cost[month, distributor]
            loss -= walk.needs.recovered[month, distributor] * walk.guide.recovered_worth[month]
    return loss > 0
