"""Runs the local search: one walker, or several in parallel whose improvements are merged."""

from collections.abc import Callable
from itertools import accumulate

import numpy as np

from pfscm_engine.kernels.basics import Floats
from pfscm_engine.kernels.decoding import evaluate
from pfscm_engine.kernels.genotype import Genotype
from pfscm_engine.kernels.layout import ProblemData, SiteData
from pfscm_engine.kernels.local_search import ESTIMATE_INTERVAL, try_moves
from pfscm_engine.kernels.moves import MOVES
from pfscm_engine.kernels.walk import (
    BEST,
    CURRENT,
    ESTIMATE_AGE,
    SHAKES_LEFT,
    STATE,
    TRIES_SINCE_GAIN,
    Marginals,
    MoveParams,
    Prices,
    Scratch,
    Walk,
)
from pfscm_engine.search.scoring import join, new_block_sums, new_decoder_state, pick, put, ranking
from pfscm_engine.search.state import SearchState

FIRST_WEIGHT, LEAST_WEIGHT = 0.2, 0.015
LEAST_WEIGHT_FACTORS = {
    "Switch source": 3.0,
    "Move plant": 2.0,
    "Shift month": 0.5,
    "Price month": 0.5,
    "Shift all": 0.1,
    "Price all": 0.1,
    "Sort all plants": 0.2,
}
"""For a solution that came from shadow prices. Moves on purchases are cheap, and wide ones have little left to gain."""
CELLS_BETWEEN_STOPS = 10_000_000
WALKERS = 4
"""Fixed, so that the plan does not depend on the number of cores."""
TRIES_IN_A_ROUND = 150


def new_marginals(data: ProblemData) -> Marginals:
    farms, sites, supply = data
    blocks = (*farms.unavoidable.shape, len(farms.batch))
    scale = max(sites.making.max(), np.abs(farms.cost / farms.batch[:, None]).mean(), 1e-6)
    return Marginals(
        line_cost=np.zeros(sites.capacity.shape),
        plant_price=np.zeros(sites.capacity.shape),
        price=np.zeros(blocks),
        accepted=np.full(blocks, -np.inf),
        recovered_worth=np.zeros(blocks[0]),
        material_price=np.zeros(len(supply.first_group) - 1),
        premium=np.zeros(len(supply.group)),
        scale=np.array([scale]),
    )


def new_scratch(data: ProblemData) -> Scratch:
    farms, sites, supply = data
    products = len(farms.batch)
    return Scratch(
        stream=np.zeros(1, dtype=np.uint64),
        touched=np.zeros(farms.unavoidable.shape, dtype=bool),
        prices=np.zeros((*farms.unavoidable.shape, products)),
        key=np.zeros(max(len(sites.room), len(supply.group))),
        uptake=np.zeros(farms.first[-1]),
        ahead=np.zeros(farms.first[-1]),
        room=np.zeros(farms.cost.shape),
        merit=np.zeros(farms.cost.shape),
    )


def new_walk(data: ProblemData, start: Genotype, subpopulation: Genotype | None = None) -> Walk:
    marginals = new_marginals(data)
    return Walk(
        subpopulation=subpopulation or pick(start, []),
        solutions=pick(start, [0, 0, 0]),
        scores=np.zeros((3, 3)),
        sums=new_block_sums(data),
        marginals=marginals,
        screening=Prices(marginals.price, marginals.recovered_worth, marginals.premium),
        scratch=new_scratch(data),
        counters=np.zeros(SHAKES_LEFT + 1, dtype=np.int64),
        tries=np.zeros(len(MOVES), dtype=np.int64),
        move_weights=np.full(len(MOVES), FIRST_WEIGHT),
        least_weights=np.full(len(MOVES), LEAST_WEIGHT),
        mean_gain=np.zeros(1),
    )


class Walker:
    """Steps one walk. It starts from a solution that has been scored, so setting up counts as no evaluation."""

    def __init__(
        self, data: ProblemData, start: Genotype, random: np.random.Generator, subpopulation: Genotype | None = None
    ) -> None:
        self._data = data
        self._states = (new_decoder_state(data), new_decoder_state(data))
        self.walk = walk = new_walk(data, start, subpopulation)
        walk.scratch.stream[0] = random.integers(2**63)
        walk.counters[ESTIMATE_AGE] = ESTIMATE_INTERVAL
        self.restart(start)
        self._shared_prices = walk.marginals.accepted.copy()

    def restart(self, start: Genotype) -> None:
        walk = self.walk
        put(walk.solutions, CURRENT, start)
        state = self._states[walk.counters[STATE]]
        evaluate(self._data, state, walk.sums, walk.solutions, CURRENT, CURRENT + 1, walk.scores)
        for part in (*walk.solutions, walk.scores):
            part[CURRENT + 1 :] = part[CURRENT]
        walk.counters[[TRIES_SINCE_GAIN, SHAKES_LEFT]] = 0

    def step(self, count: int, params: MoveParams, should_stop: Callable[[], bool]) -> int:
        """Tries `count` moves, or fewer after a stop, and returns how many."""
        at_once, done = max(CELLS_BETWEEN_STOPS // self._data.farms.least.size, 1), 0
        while done < count and not should_stop():
            tries = min(at_once, count - done)
            try_moves(self._data, self._states, self.walk, tries, MoveParams(*map(float, params)))
            done += tries
        return done

    def share_prices(self, merged: list["Walker"], everyone: list["Walker"]) -> None:
        """Gives every walker the prices at which the blocks of the merged solution were chosen."""
        prices = self.walk.marginals.accepted
        for walker in merged:
            prices = np.where(prices == self._shared_prices, walker.walk.marginals.accepted, prices)
        for walker in everyone:
            walker._accept(prices)

    def follow(self, prices: Prices) -> None:
        """Screens and guides its moves by the shadow prices that its solution came from."""
        self.walk = self.walk._replace(screening=prices)
        self.walk.marginals.premium[:] = prices.premium
        self.walk.least_weights[:] = [LEAST_WEIGHT * LEAST_WEIGHT_FACTORS.get(move, 1.0) for move in MOVES]
        self._accept(prices.delivered)

    def _accept(self, prices: Floats) -> None:
        self.walk.marginals.accepted[:] = self._shared_prices[:] = prices

    @property
    def best(self) -> Genotype:
        return pick(self.walk.solutions, [BEST])

    @property
    def best_score(self) -> Floats:
        return self.walk.scores[BEST].copy()


def run_walkers(
    search: SearchState,
    walkers: list[Walker],
    until: int,
    params: Callable[[int], MoveParams],
    tries_in_an_iteration: int,
) -> None:
    """Runs the walkers in rounds. After a round that improves, all go on from the best merged solution.

    `params` is given the evaluations that are left.
    """
    start = search.best
    if search.prices is not None:
        for walker in walkers:
            walker.follow(search.prices)

    def walk(_worker: int, number: int) -> None:
        walker = walkers[number]
        if has_moved:
            walker.restart(start)
        tries = min(TRIES_IN_A_ROUND, (left + number) // len(walkers))
        spent[number] = walker.step(tries, params(left), lambda: search.should_stop)

    while left := search.left(until):
        has_moved, start, spent = search.best is not start, search.best, [0] * len(walkers)
        search.workers.run_all(len(walkers), walk)
        evaluations = sum(spent) + _merge_improvements(search, start, walkers, left - sum(spent))
        search.count(evaluations, evaluations / tries_in_an_iteration)


def _merge_improvements(search: SearchState, start: Genotype, walkers: list[Walker], evaluations_left: int) -> int:
    """Scores the best walker's solution with the changes of one, two and more others added. Returns how many."""
    improved = [walker for walker in walkers if tuple(walker.best_score) < tuple(search.best_score)]
    improved = sorted(improved, key=lambda walker: tuple(walker.best_score))[: evaluations_left + 1]
    if not improved:
        return 0
    sites = search.data.sites
    solutions = [walker.best for walker in improved]
    candidates = join(list(accumulate(solutions, lambda target, changed: add_changes(sites, start, changed, target))))
    scores = np.array([improved[0].best_score])
    if len(improved) > 1:
        merged = pick(candidates, slice(1, None))
        scores = np.vstack([scores, search.scorer.score(merged, len(improved) - 1)])
    search.update_best(candidates, scores)
    improved[0].share_prices(improved[1 : ranking(scores)[0] + 1], walkers)
    return len(improved) - 1


def add_changes(sites: SiteData, start: Genotype, changed: Genotype, target: Genotype) -> Genotype:
    """Returns `target`, plus each line-month, farm-month and ordering that only `changed` has altered.

    Each is a population of one.
    """
    production = np.where(target.production == start.production, changed.production, target.production)
    is_kept = (target.deliveries != start.deliveries).any(axis=2, keepdims=True)
    deliveries = np.where(is_kept, target.deliveries, changed.deliveries)
    altered_before = np.concatenate([[0], np.cumsum(target.orders != start.orders)])[sites.first_choice]
    is_kept = np.repeat(np.diff(altered_before) > 0, np.diff(sites.first_choice))
    return Genotype(production, deliveries, np.where(is_kept, target.orders, changed.orders))
