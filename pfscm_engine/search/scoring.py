"""Scores solutions on every core, and turns one into a plan's flows."""

from collections.abc import Callable

import numpy as np

from pfscm_engine.kernels import layout
from pfscm_engine.kernels.decoding import evaluate
from pfscm_engine.kernels.layout import Chain, Floats, Ledger, Materials, Needs, Service, Solution, Stock
from pfscm_engine.reports.flows import Flows
from pfscm_engine.search.crew import Crew
from pfscm_engine.search.encoding import CENTRE, Encoding

CELLS_IN_A_SHARE = 1_000_000
"""Enough cells of R to outweigh the cost of a call, and few enough that a stop is soon noticed."""


def new_needs(chain: Chain) -> Needs:
    blocks = chain.farms.unavoidable.shape
    return Needs(np.zeros((*blocks, len(chain.farms.batch))), np.zeros(blocks), np.zeros(blocks))


def new_ledger(chain: Chain, *, record_purchases: bool = False) -> Ledger:
    farms, sites, supply = chain
    plants, products, months = sites.capacity.shape
    stores, pools, materials = len(sites.room), len(supply.reaches), len(supply.first_pool) - 1
    # Each load completes a draw, or uses up a line, a stock, a warehouse or a pool for a month.
    most_loads = 8 * (months + 1) * (stores * products + pools) + plants * stores * products
    return Ledger(
        Stock(
            made=np.zeros(sites.capacity.shape),
            latest=np.zeros((2, plants, products), dtype=np.int64),
            free=np.zeros((stores, products)),
            held=np.zeros((stores, months)),
            wanted=np.zeros((stores, products)),
            owed=np.zeros((stores, products)),
            loads=np.zeros((most_loads, layout.LOAD_REST + 1), dtype=np.int32),
            load_tons=np.zeros((most_loads, 2)),
            load_count=np.zeros(1, dtype=np.uint32),
        ),
        Materials(
            are_scarce=np.zeros(1, dtype=bool),
            unreserved=np.zeros((pools, months + 1)),
            reserved=np.zeros((pools, months, plants)),
            recovered=np.zeros(months),
            centre_least=np.zeros(months),
            centre_most=np.zeros(months),
            unsold=np.zeros(supply.capacity.shape),
            quota=np.zeros(pools),
            cost=np.zeros(materials),
            broken=np.zeros(materials),
            bought=np.zeros((len(supply.pool) if record_purchases else 0, plants, months)),
        ),
        Service(
            is_cut=np.zeros(farms.unavoidable.shape, dtype=bool),
            deliveries=np.zeros_like(farms.least),
            share=np.zeros(months),
            got=np.zeros(farms.least_tons.shape),
            uptake=np.zeros(farms.first[-1]),
            totals=np.zeros(3),
        ),
    )


def new_population(encoding: Encoding, size: int) -> Solution:
    parts = (encoding.chain.sites.capacity, encoding.chain.farms.least, encoding.cheapest_orders)
    return Solution._make(np.zeros((size, *part.shape), dtype=part.dtype) for part in parts)


def pick(population: Solution, members: list[int] | slice) -> Solution:
    """Some members, as a population: copies for a list, and views for a slice."""
    return Solution._make(part[members] for part in population)


def join(populations: list[Solution]) -> Solution:
    return Solution(*(np.concatenate(parts) for parts in zip(*populations, strict=True)))


def put(population: Solution, index: int, single: Solution) -> None:
    """Overwrites a member with a population of one."""
    for part, new in zip(population, single, strict=True):
        part[index] = new[0]


def ranking(scores: Floats) -> layout.Signed:
    """Members from best to worst."""
    return np.lexsort(scores.T[::-1])


class Scorer:
    """Splits a population among threads. A member's score does not depend on which thread takes it."""

    def __init__(self, chain: Chain, crew: Crew, should_stop: Callable[[], bool]) -> None:
        self._chain, self._crew, self._should_stop = chain, crew, should_stop
        self._desks = [(new_ledger(chain), new_needs(chain)) for _ in range(crew.size)]

    def score(self, population: Solution, count: int, prepare: Callable[[int, int], None] | None = None) -> Floats:
        """[member, 3] for the first `count` members. A thread calls `prepare(first, last)` on each share before.

        After a stop, only the first share is sure to be scored. The others' scores are then infinite.
        """
        scores = np.full((count, 3), np.inf)
        size = min(-(-count // self._crew.size), max(CELLS_IN_A_SHARE // self._chain.farms.least.size, 1))

        def work(hand: int, share: int) -> None:
            first, last = share * size, min((share + 1) * size, count)
            if share == 0 or not self._should_stop():
                if prepare:
                    prepare(first, last)
                evaluate(self._chain, *self._desks[hand], population, first, last, scores)

        self._crew.share(-(-count // size), work)
        return scores


def decode(encoding: Encoding, single: Solution) -> Flows:
    """The plan that a population of one stands for."""
    model, chain = encoding.model, encoding.chain
    ledger = new_ledger(chain, record_purchases=True)
    evaluate(chain, ledger, new_needs(chain), single, 0, 1, np.zeros((1, 3)))
    stock, materials, service = ledger
    plants, products, months = stock.made.shape

    is_cut = np.repeat(service.is_cut, np.diff(chain.farms.first), axis=1)[:, None, :]
    deliveries = np.zeros(model.farms.minimum.shape)
    deliveries[encoding.farm_numbers] = (
        np.where(is_cut, service.deliveries, single.deliveries[0]).T * model.batch[:, None]
    )

    plant, store, product, _, sent_in, _, rest_at = stock.loads[: stock.load_count[0]].T
    used, made = stock.load_tons[: stock.load_count[0]].T
    sent = np.zeros((plants, len(chain.sites.room), products, months))
    np.add.at(sent, (plant, store, product, sent_in), np.where(rest_at == store, made, used))

    from_centre = encoding.offer_numbers == CENTRE
    purchases = np.zeros((len(model.offers.sellers), plants, months))
    purchases[encoding.offer_numbers[~from_centre]] = materials.bought[~from_centre]
    return Flows.with_stock(
        model,
        purchases=purchases,
        recycled=materials.bought[from_centre].sum(axis=0),
        production=stock.made,
        shipments=sent[:, plants:],
        deliveries=deliveries,
    )
