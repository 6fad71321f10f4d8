"""Sets up and steps the search that moves one solution."""

import numpy as np

from pfscm_engine.kernels import layout
from pfscm_engine.kernels.decoding import evaluate
from pfscm_engine.kernels.layout import BEST, CURRENT, Chain, Draft, Floats, Guide, Solution, Walk
from pfscm_engine.kernels.moves import MOVES
from pfscm_engine.kernels.walking import GUIDE_LIFETIME, try_moves
from pfscm_engine.search.scoring import new_ledger, new_needs, pick

FIRST_FAVOUR = 0.2
NEVER = 2**62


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


def new_draft(chain: Chain, random: np.random.Generator) -> Draft:
    farms, sites, supply = chain
    products = len(farms.batch)
    return Draft(
        stream=random.integers(2**63, size=1, dtype=np.uint64),
        touched=np.zeros(farms.unavoidable.shape, dtype=bool),
        prices=np.zeros((*farms.unavoidable.shape, products)),
        key=np.zeros(max(len(sites.room), len(supply.pool))),
        uptake=np.zeros(farms.first[-1]),
        low=np.zeros(products),
        high=np.zeros(products),
        merit=np.zeros(products),
        by_merit=np.zeros(products, dtype=np.int64),
    )


class Walker:
    """Starts from a population of one that has already been scored, so setting up costs no evaluation."""

    def __init__(self, chain: Chain, start: Solution, random: np.random.Generator) -> None:
        self._chain = chain
        self._ledgers = (new_ledger(chain), new_ledger(chain))
        self.walk = walk = Walk(
            solutions=pick(start, [0, 0, 0]),
            scores=np.zeros((3, 3)),
            needs=new_needs(chain),
            guide=new_guide(chain),
            draft=new_draft(chain, random),
            counters=np.zeros(layout.SHAKES_LEFT + 1, dtype=np.int64),
            tries=np.zeros(len(MOVES), dtype=np.int64),
            wins=np.zeros(len(MOVES), dtype=np.int64),
            favour=np.full(len(MOVES), FIRST_FAVOUR),
        )
        evaluate(chain, self._ledgers[0], walk.needs, walk.solutions, CURRENT, CURRENT + 1, walk.scores)
        for part in (*walk.solutions, walk.scores):
            part[:] = part[CURRENT]
        walk.counters[layout.TRIES_SINCE_GUIDE] = GUIDE_LIFETIME

    def step(self, count: int, guided_share: float, temperature: float = 0.0, patience: int = NEVER) -> None:
        try_moves(self._chain, self._ledgers, self.walk, count, float(guided_share), float(temperature), patience)

    @property
    def best(self) -> Solution:
        return pick(self.walk.solutions, [BEST])

    @property
    def best_score(self) -> Floats:
        return self.walk.scores[BEST].copy()
