"""The paper's heuristic start (its section 4.2)."""

import numpy as np

from pfscm_engine.kernels.layout import Floats, Solution
from pfscm_engine.search.encoding import Encoding
from pfscm_engine.search.scoring import new_population
from pfscm_engine.search.state import Search


def start(search: Search) -> tuple[Solution, Floats]:
    """The first population and its scores."""
    search.begin("Heuristic")
    size = search.settings.whales
    population = new_population(search.encoding, size)
    streams = search.random.spawn(size)

    def draw(first: int, last: int) -> None:
        for member in range(first, last):
            draw_solution(search.encoding, population, member, streams[member])

    scores = search.scorer.score(population, size, draw)
    search.count_generation(population, scores)
    return population, scores


def draw_solution(encoding: Encoding, population: Solution, member: int, random: np.random.Generator) -> None:
    """Scoring then tops its deliveries up to the demand."""
    farms, sites, _ = encoding.chain
    # A farm with no maximum is offered at most what would meet its demand from one product.
    enough = np.ceil(farms.demand[:, None, :] * farms.per_uptake)
    span = np.clip(enough, farms.least, farms.most) - farms.least + 1
    # Some members ask for little beyond the minimums, since a tight chain cannot supply more.
    generosity = random.random()
    population.deliveries[member] = farms.least + (span * generosity * random.random(span.shape)).astype(np.int32)
    production = np.rint(sites.capacity * random.uniform(0.5, 1, sites.capacity.shape))
    population.production[member] = production
    demand = np.diff(np.concatenate([[0], farms.demand.sum(axis=0).cumsum()])[farms.first])
    orders = population.orders[member]
    orders[:] = encoding.cheapest_orders
    orders[: len(demand)] = np.argsort(-demand, kind="stable")
    orders[len(demand) : len(demand) + len(production)] = np.argsort(-production.sum(axis=(1, 2)), kind="stable")
