"""Simulated annealing, on the same moves as VNS."""

from pfscm_engine.kernels.layout import Tactics
from pfscm_engine.search.settings import OPERATOR_COUNT
from pfscm_engine.search.state import Search
from pfscm_engine.search.walker import Walker

TRIES_AT_A_TEMPERATURE = 200
HOTTEST, COLDEST = 3e-2, 1e-4
"""Temperatures, as shares of what one block's products are worth, so that they suit a network of any size."""


def anneal(search: Search, until: int) -> None:
    """One chain, cooled geometrically over the evaluations that are left."""
    if not (span := search.left(until)):
        return
    search.begin("SA")
    walker = Walker(search.chain, search.best, search.random)
    block_worth = max(walker.walk.needs.tons.mean(), 1.0) * walker.walk.guide.scale[0]
    while left := search.left(until):
        temperature = block_worth * COLDEST * (HOTTEST / COLDEST) ** (left / span)
        tactics = Tactics(search.settings.guided_share, temperature)
        tries = walker.step(min(TRIES_AT_A_TEMPERATURE, left), tactics, lambda: search.should_stop)
        search.offer(walker.best, walker.best_score[None])
        search.count(tries, tries / OPERATOR_COUNT)
