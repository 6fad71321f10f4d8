"""The paper's heuristic start (its section 4.2)."""

import numpy as np

from pfscm_engine.kernels.layout import Solution
from pfscm_engine.search.encoding import Encoding


def draw_solutions(encoding: Encoding, population: Solution, count: int, random: np.random.Generator) -> None:
    """Fills the first `count` members. Scoring then tops their deliveries up to the demand."""
    farms, sites, _ = encoding.chain
    # A farm with no maximum is offered at most what would meet its demand from one product.
    enough = np.ceil(farms.demand[:, None, :] * farms.per_uptake)
    span = (np.clip(enough, farms.least, farms.most) - farms.least + 1).astype(np.float32)
    by_distributor = np.diff(np.concatenate([[0], farms.demand.sum(axis=0).cumsum()])[farms.first])
    distributors, plants = len(by_distributor), len(sites.plants)
    for member in range(count):
        # Some members ask for little beyond the minimums, since a tight chain cannot supply more.
        generosity = np.float32(random.random())
        extra = span * generosity * random.random(span.shape, dtype=np.float32)
        population.deliveries[member] = farms.least + extra.astype(np.int32)
        production = np.rint(sites.capacity * random.uniform(0.5, 1, sites.capacity.shape))
        population.production[member] = production
        orders = population.orders[member]
        orders[:] = encoding.cheapest_orders
        orders[:distributors] = np.argsort(-by_distributor, kind="stable")
        orders[distributors : distributors + plants] = np.argsort(-production.sum(axis=(1, 2)), kind="stable")
