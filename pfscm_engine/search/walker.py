"""Sets up and steps the search that moves one solution."""

from collections.abc import Callable

import numpy as np

from pfscm_engine.kernels import layout
from pfscm_engine.kernels.decoding import evaluate
from pfscm_engine.kernels.layout import BEST, CURRENT, Chain, Draft, Floats, Guide, Solution, Tactics, Walk
from pfscm_engine.kernels.moves import MOVES
from pfscm_engine.kernels.walking import GUIDE_LIFETIME, try_moves
from pfscm_engine.search.scoring import new_ledger, new_needs, pick, put

FIRST_FAVOUR = 0.2
CELLS_BETWEEN_STOPS = 10_000_000


def new_guide(chain: Chain) -> Guide:
    farms, sites, supply = chain
    blocks = (*farms.unavoidable.shape, len(farms.batch))
    scale = max(sites.making.max(), np.abs(farms.cost / farms.batch[:, None]).mean(), 1e-6)
    return Guide(
        line_cost=np.zeros(sites.capacity.shape),
        plant_price=np.zeros(sites.capacity.shape),
        price=np.zeros(blocks),
        accepted=np.full(blocks, -np.inf),
        recovered_worth=np.zeros(blocks[0]),
        material_price=np.zeros(len(supply.first_pool) - 1),
        scale=np.array([scale]),
    )


def new_draft(chain: Chain) -> Draft:
    farms, sites, supply = chain
    products = len(farms.batch)
    return Draft(
        stream=np.zeros(1, dtype=np.uint64),
        touched=np.zeros(farms.unavoidable.shape, dtype=bool),
        prices=np.zeros((*farms.unavoidable.shape, products)),
        key=np.zeros(max(len(sites.room), len(supply.pool))),
        uptake=np.zeros(farms.first[-1]),
        low=np.zeros(products),
        high=np.zeros(products),
        merit=np.zeros(products),
        by_merit=np.zeros(products, dtype=np.uint32),
    )


def new_walk(chain: Chain, start: Solution, school: Solution | None = None) -> Walk:
    return Walk(
        school=school or pick(start, []),
        solutions=pick(start, [0, 0, 0]),
        scores=np.zeros((3, 3)),
        needs=new_needs(chain),
        guide=new_guide(chain),
        draft=new_draft(chain),
        counters=np.zeros(layout.SHAKES_LEFT + 1, dtype=np.int64),
        tries=np.zeros(len(MOVES), dtype=np.int64),
        wins=np.zeros(len(MOVES), dtype=np.int64),
        favour=np.full(len(MOVES), FIRST_FAVOUR),
        usual_gain=np.zeros(1),
    )


class Walker:
    """Starts from a population of one that has already been scored, so setting up costs no evaluation."""

    def __init__(
        self, chain: Chain, start: Solution, random: np.random.Generator, school: Solution | None = None
    ) -> None:
        self._chain = chain
        self._ledgers = (new_ledger(chain), new_ledger(chain))
        self.walk = walk = new_walk(chain, start, school)
        walk.draft.stream[0] = random.integers(2**63)
        walk.counters[layout.TRIES_SINCE_GUIDE] = GUIDE_LIFETIME
        self.restart(start)
        self._shared_prices = walk.guide.accepted.copy()

    def restart(self, start: Solution) -> None:
        walk = self.walk
        put(walk.solutions, CURRENT, start)
        ledger = self._ledgers[walk.counters[layout.LEDGER]]
        evaluate(self._chain, ledger, walk.needs, walk.solutions, CURRENT, CURRENT + 1, walk.scores)
        for part in (*walk.solutions, walk.scores):
            part[CURRENT + 1 :] = part[CURRENT]
        walk.counters[[layout.TRIES_SINCE_GAIN, layout.SHAKES_LEFT]] = 0

    def step(self, count: int, tactics: Tactics, should_stop: Callable[[], bool]) -> int:
        """Tries `count` moves, or fewer after a stop, and returns how many."""
        at_once, done = max(CELLS_BETWEEN_STOPS // self._chain.farms.least.size, 1), 0
        while done < count and not should_stop():
            tries = min(at_once, count - done)
            try_moves(self._chain, self._ledgers, self.walk, tries, Tactics(*map(float, tactics)))
            done += tries
        return done

    def share_prices(self, merged: list["Walker"], everyone: list["Walker"]) -> None:
        """Tells everyone the prices at which blocks were chosen, once others' changes are merged into this one's."""
        prices = self.walk.guide.accepted
        for walker in merged:
            prices = np.where(prices == self._shared_prices, walker.walk.guide.accepted, prices)
        for walker in everyone:
            walker.walk.guide.accepted[:] = walker._shared_prices[:] = prices

    @property
    def best(self) -> Solution:
        return pick(self.walk.solutions, [BEST])

    @property
    def best_score(self) -> Floats:
        return self.walk.scores[BEST].copy()
