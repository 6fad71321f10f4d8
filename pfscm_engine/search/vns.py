"""Variable neighbourhood search (the paper's section 4.4)."""

from pfscm_engine.kernels.layout import Tactics
from pfscm_engine.search.settings import OPERATOR_COUNT
from pfscm_engine.search.state import Search
from pfscm_engine.search.team import WALKERS, walk_together
from pfscm_engine.search.walker import Walker

PATIENCE = 300


def descend(search: Search, until: int) -> None:
    if search.left(until):
        search.begin("VNS")
        walkers = [Walker(search.chain, search.best, search.random) for _ in range(WALKERS)]
        tactics = Tactics(search.settings.guided_share, patience=PATIENCE)
        walk_together(search, walkers, until, lambda _: tactics, OPERATOR_COUNT)
