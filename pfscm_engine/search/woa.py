"""The whale optimisation algorithm (the paper's section 4.3)."""

from pfscm_engine.kernels.layout import Floats, Solution, Tactics
from pfscm_engine.search.scoring import pick
from pfscm_engine.search.state import Search
from pfscm_engine.search.team import WALKERS, walk_together
from pfscm_engine.search.walker import Walker

ROUTING_SHARE = 0.4
ROUTING_SHARE_BEFORE_VNS = 0.0
"""Routing that is fitted to deliveries which are still far from the best is a trap that VNS seldom leaves."""


def hunt(search: Search, population: Solution, scores: Floats, until: int) -> None:
    """The pod is split into schools, one for each walker. WOA's `a` falls from 2 to 0."""
    if not (span := search.left(until)):
        return
    search.begin("WOA")
    settings, whales = search.settings, range(len(scores))
    schools = [pick(population, list(whales[first::WALKERS])) for first in whales[:WALKERS]]
    walkers = [Walker(search.chain, search.best, search.random, school) for school in schools]
    routing_share = ROUTING_SHARE if until == settings.budget else ROUTING_SHARE_BEFORE_VNS

    def tactics(left: int) -> Tactics:
        return Tactics(
            settings.guided_share, reach=2 * left / span, spiral=settings.spiral, routing_share=routing_share
        )

    walk_together(search, walkers, until, tactics, len(whales))
