"""Runs a search method: the heuristic start, then WOA or GA, then VNS or annealing."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pfscm_engine.kernels.basics import Floats
from pfscm_engine.kernels.genotype import Genotype
from pfscm_engine.kernels.walk import MoveParams
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.solution import Solution
from pfscm_engine.progress import Monitor
from pfscm_engine.search.encoding import Encoding, encode
from pfscm_engine.search.genetic import run_ga
from pfscm_engine.search.pricing import PriceAdjustment
from pfscm_engine.search.scoring import WorkerPool, decode, new_population, pick, put
from pfscm_engine.search.settings import OPERATOR_COUNT, SearchSettings
from pfscm_engine.search.state import SearchState
from pfscm_engine.search.walker import WALKERS, Walker, run_walkers

PRICE_STEPS, PRICED_WHALES = 240, 12
COOLING_SHARE, WIDEST_MARGIN = 0.55, 0.15
ROUTING_SHARE = 0.25
SHADOW_TOLERANCE, MARGINAL_TOLERANCE = 0.002, 0.01
"""The shares by which a shadow price, and a marginal cost that is read off a plan, may be wrong."""
SHORTAGE_SLACK = 0.001
UNSCREENED_SHARE = 0.1
"""The end of VNS routes every move on R, since prices cannot see whole batches."""
PATIENCE = 300
TRIES_AT_A_TEMPERATURE = 200
HOTTEST, COLDEST = 3e-2, 1e-4
"""Temperatures, as shares of what one block's products are worth, so that they suit a network of any size."""


def run_heuristic(search: SearchState) -> tuple[Genotype, Floats]:
    """Draws and scores the first population (the paper's section 4.2)."""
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


def draw_solution(encoding: Encoding, population: Genotype, member: int, random: np.random.Generator) -> None:
    """Draws one member at random. Scoring then tops its deliveries up to the demand."""
    farms, sites, _ = encoding.data
    # A farm with no maximum is offered at most what would meet its demand from one product.
    enough = np.ceil(farms.demand[:, None, :] * farms.per_uptake)
    span = np.clip(enough, farms.least, farms.most) - farms.least + 1
    # Some members ask for little beyond the minimums, since a tight chain cannot supply more.
    scale = random.random()
    population.deliveries[member] = farms.least + (span * scale * random.random(span.shape)).astype(np.int32)
    production = np.rint(sites.capacity * random.uniform(0.5, 1, sites.capacity.shape))
    population.production[member] = production
    demand = np.diff(np.concatenate([[0], farms.demand.sum(axis=0).cumsum()])[farms.first])
    orders = population.orders[member]
    orders[:] = encoding.cheapest_orders
    orders[: len(demand)] = np.argsort(-demand, kind="stable")
    orders[len(demand) : len(demand) + len(production)] = np.argsort(-production.sum(axis=(1, 2)), kind="stable")


def run_woa(search: SearchState, population: Genotype, scores: Floats, until: int) -> None:
    """Runs whale optimisation (section 4.3), with a subpopulation for each walker. Its `a` falls from 2 to 0."""
    if not (span := search.left(until)):
        return
    search.begin("WOA")
    settings, whales = search.settings, range(len(scores))
    price_whales(search, population, min(round(settings.guided_share * PRICE_STEPS), span // 2))
    subpopulations = [pick(population, list(whales[first::WALKERS])) for first in whales[:WALKERS]]
    walkers = [Walker(search.data, search.best, search.random, subpopulation) for subpopulation in subpopulations]
    # Routing that is fitted to deliveries which are still far from the best is a trap that VNS seldom leaves.
    routing_share = ROUTING_SHARE if search.prices or until == settings.budget else 0.0
    tolerance = MARGINAL_TOLERANCE if settings.guided_share else np.inf
    usual = MoveParams(settings.guided_share, spiral=settings.spiral, routing_share=routing_share, tolerance=tolerance)
    usual = _screened(usual) if search.prices else usual
    run_walkers(search, walkers, until, lambda left: usual._replace(amplitude=2 * left / span), len(whales))


def _screened(params: MoveParams) -> MoveParams:
    """Returns the parameters for a solution that came from shadow prices, near which few moves are worth routing."""
    return params._replace(tolerance=SHADOW_TOLERANCE, shortage_slack=SHORTAGE_SLACK)


def price_whales(search: SearchState, population: Genotype, steps: int) -> None:
    """Adjusts shadow prices in up to `steps` evaluations, and moves whales to the solutions that follow from them.

    The decoder wastes a little of what is scarce. So while those solutions lose, the prices keep a growing margin.
    """
    adjustment, whales, moved = PriceAdjustment(search.encoding), len(population.orders), 0
    cooling = round(COOLING_SHARE * steps)
    for step in range(1, steps + 1):
        if search.should_stop or (step > cooling and search.prices and not search.best_score[:2].any()):
            return
        adjustment.step(min(step / cooling, 1.0), WIDEST_MARGIN * max(step - cooling, 0) / (steps - cooling + 1))
        if step > cooling - PRICED_WHALES:
            solution, before = adjustment.solution(search.best), search.best
            search.update_best(solution, search.scorer.score(solution, 1))
            put(population, moved % whales, solution)
            moved += 1
            if search.best is not before:
                search.prices = adjustment.prices
        search.count(1, 1 / whales)


def run_vns(search: SearchState, until: int) -> None:
    """Runs variable neighbourhood search (section 4.4)."""
    if not (span := search.left(until)):
        return
    search.begin("VNS")
    walkers = [Walker(search.data, search.best, search.random) for _ in range(WALKERS)]

    def params(left: int) -> MoveParams:
        usual = MoveParams(search.settings.guided_share, patience=PATIENCE)
        return _screened(usual) if search.prices and left > UNSCREENED_SHARE * span else usual

    run_walkers(search, walkers, until, params, OPERATOR_COUNT)


def run_annealing(search: SearchState, until: int) -> None:
    """Runs simulated annealing: one chain, cooled geometrically over the evaluations that are left."""
    if not (span := search.left(until)):
        return
    search.begin("SA")
    walker = Walker(search.data, search.best, search.random)
    block_worth = max(walker.walk.sums.tons.mean(), 1.0) * walker.walk.marginals.scale[0]
    while left := search.left(until):
        temperature = block_worth * COLDEST * (HOTTEST / COLDEST) ** (left / span)
        params = MoveParams(search.settings.guided_share, temperature)
        tries = walker.step(min(TRIES_AT_A_TEMPERATURE, left), params, lambda: search.should_stop)
        search.update_best(walker.best, walker.best_score[None])
        search.count(tries, tries / OPERATOR_COUNT)


class SearchResult(NamedTuple):
    solution: Solution
    evaluations: int


PHASES = {
    "h-woa-vns": (run_woa, run_vns),
    "heuristic": (None, None),
    "woa": (run_woa, None),
    "vns": (None, run_vns),
    "ga": (run_ga, None),
    "sa": (None, run_annealing),
    "glgasa": (run_ga, run_annealing),
}
"""What follows the heuristic start: a search by a population, then one from the best solution."""


def run_search(
    model: Model,
    method: str,
    settings: SearchSettings,
    seed: int,
    monitor: Monitor,
    threads: int | None = None,
    busy: Callable[[], int] = int,
    on_round: Callable[[Callable[[], Solution]], object] | None = None,
) -> SearchResult:
    """Searches and returns the best plan, after a stop too. A phase that runs alone has the whole budget.

    `busy` says how many threads to leave to other work. `on_round` is given a way to get the best plan so far.
    """
    global_phase, local_phase = PHASES[method]
    with WorkerPool(threads, busy) as workers:
        search = SearchState(encode(model), settings, int(seed), monitor, workers, on_round)
        population, scores = run_heuristic(search)
        if global_phase:
            global_phase(search, population, scores, settings.global_budget if local_phase else settings.budget)
        del population
        if local_phase:
            local_phase(search, settings.budget)
    return SearchResult(decode(search.encoding, search.best), search.evaluations)
