"""Several walkers that go on from the same solution and pool their gains."""

from collections.abc import Callable
from itertools import accumulate

import numpy as np

from pfscm_engine.kernels.layout import Solution, Tactics
from pfscm_engine.search.merging import add_changes
from pfscm_engine.search.scoring import join, pick, ranking
from pfscm_engine.search.state import Search
from pfscm_engine.search.walker import Walker

WALKERS = 4
"""Fixed, so that the plan does not depend on the number of cores."""
TRIES_IN_A_ROUND = 150


def walk_together(
    search: Search, walkers: list[Walker], until: int, tactics: Callable[[int], Tactics], tries_in_an_iteration: int
) -> None:
    """Each round, every walker tries moves on its own. If that gains anything, all go on from the best result.

    `tactics` is given the evaluations that are left.
    """
    start = search.best

    def walk(_hand: int, number: int) -> None:
        walker = walkers[number]
        if has_moved:
            walker.restart(start)
        tries = min(TRIES_IN_A_ROUND, (left + number) // len(walkers))
        spent[number] = walker.step(tries, tactics(left), lambda: search.should_stop)

    while left := search.left(until):
        has_moved, start, spent = search.best is not start, search.best, [0] * len(walkers)
        search.crew.share(len(walkers), walk)
        evaluations = sum(spent) + _pool_gains(search, start, walkers, left - sum(spent))
        search.count(evaluations, evaluations / tries_in_an_iteration)


def _pool_gains(search: Search, start: Solution, walkers: list[Walker], evaluations_left: int) -> int:
    """Scores the best walker's solution with the changes of one, two and more others added. Returns how many."""
    gainers = [walker for walker in walkers if tuple(walker.best_score) < tuple(search.best_score)]
    gainers = sorted(gainers, key=lambda walker: tuple(walker.best_score))[: evaluations_left + 1]
    if not gainers:
        return 0
    sites = search.chain.sites
    solutions = [walker.best for walker in gainers]
    candidates = join(list(accumulate(solutions, lambda target, changed: add_changes(sites, start, changed, target))))
    scores = np.array([gainers[0].best_score])
    if len(gainers) > 1:
        merged = pick(candidates, slice(1, None))
        scores = np.vstack([scores, search.scorer.score(merged, len(gainers) - 1)])
    search.offer(candidates, scores)
    gainers[0].share_prices(gainers[1 : ranking(scores)[0] + 1], walkers)
    return len(gainers) - 1
