"""Scores solutions in parallel, and decodes one into a plan's flows."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from pfscm_engine.cores import core_count
from pfscm_engine.kernels.basics import Floats, Signed
from pfscm_engine.kernels.decoding import evaluate
from pfscm_engine.kernels.genotype import Genotype
from pfscm_engine.kernels.layout import ProblemData
from pfscm_engine.kernels.state import BlockSums, DecoderState, DeliveryState, MaterialState, ProductState
from pfscm_engine.model.solution import Solution
from pfscm_engine.search.encoding import CENTRE, Encoding

CELLS_IN_A_CHUNK = 1_000_000
"""Enough cells of R to outweigh the cost of a call, and few enough that a stop is soon noticed."""


class WorkerPool(ThreadPoolExecutor):
    """Runs tasks on the calling thread and on helpers, by default one for each core. Kernels release the GIL."""

    def __init__(self, threads: int | None, busy: Callable[[], int] = int) -> None:
        """`busy` says how many of the threads to leave to other work for now."""
        self.size, self._busy = threads or core_count(), busy
        super().__init__(self.size, "pfscm-search")

    def run_all(self, task_count: int, work: Callable[[int, int], object]) -> None:
        """Calls `work(worker, task)` for each task. Any free worker takes the next, so none may depend on which."""
        tasks = iter(range(task_count))

        def take_tasks(worker: int) -> None:
            for task in tasks:
                work(worker, task)

        helpers = [self.submit(take_tasks, worker) for worker in range(1, min(self.size - self._busy(), task_count))]
        take_tasks(0)
        for helper in helpers:
            helper.result()


def new_block_sums(data: ProblemData) -> BlockSums:
    blocks = data.farms.unavoidable.shape
    return BlockSums(np.zeros((*blocks, len(data.farms.batch))), np.zeros(blocks), np.zeros(blocks))


def new_decoder_state(data: ProblemData, *, record_purchases: bool = False) -> DecoderState:
    farms, sites, supply = data
    plants, products, months = sites.capacity.shape
    stores, groups, materials = len(sites.room), len(supply.reaches), len(supply.first_group) - 1
    # Each load completes a draw, or uses up a line, a stock, a warehouse or a group for a month.
    most_loads = 8 * (months + 1) * (stores * products + groups) + plants * stores * products
    return DecoderState(
        ProductState(
            made=np.zeros(sites.capacity.shape),
            latest=np.zeros((2, plants, products), dtype=np.int64),
            free=np.zeros((stores, products)),
            held=np.zeros((stores, months)),
            wanted=np.zeros((stores, products)),
            owed=np.zeros((stores, products)),
            is_gone=np.zeros(products, dtype=bool),
            depth=np.zeros((stores - plants, products), dtype=np.int64),
            loads=np.zeros((most_loads, 7), dtype=np.int32),
            load_tons=np.zeros((most_loads, 2)),
            load_count=np.zeros(1, dtype=np.uint32),
        ),
        MaterialState(
            are_scarce=np.zeros(1, dtype=bool),
            unreserved=np.zeros((groups, months + 1)),
            reserved=np.zeros((groups, months, plants)),
            recovered=np.zeros(months),
            centre_least=np.zeros(months),
            centre_most=np.zeros(months),
            unsold=np.zeros(supply.capacity.shape),
            quota=np.zeros(groups),
            cost=np.zeros(materials),
            broken=np.zeros(materials),
            bought=np.zeros((len(supply.group) if record_purchases else 0, plants, months)),
        ),
        DeliveryState(
            is_cut=np.zeros(farms.unavoidable.shape, dtype=bool),
            deliveries=np.zeros_like(farms.least),
            share=np.zeros(months),
            got=np.zeros(farms.least_tons.shape),
            uptake=np.zeros(farms.first[-1]),
            excess=np.zeros(products),
            offered=np.zeros(stores - plants),
            missing=np.zeros(months),
            most_missing=np.zeros(months),
            totals=np.zeros(3),
        ),
        precautions=np.zeros(1, dtype=np.int64),
    )


def new_population(encoding: Encoding, size: int) -> Genotype:
    parts = (encoding.data.sites.capacity, encoding.data.farms.least, encoding.cheapest_orders)
    return Genotype._make(np.zeros((size, *part.shape), dtype=part.dtype) for part in parts)


def pick(population: Genotype, members: list[int] | slice) -> Genotype:
    """Returns some members as a population: copies for a list, and views for a slice."""
    return Genotype._make(part[members] for part in population)


def join(populations: list[Genotype]) -> Genotype:
    return Genotype(*(np.concatenate(parts) for parts in zip(*populations, strict=True)))


def put(population: Genotype, index: int, single: Genotype) -> None:
    """Overwrites a member with a population of one."""
    for part, new in zip(population, single, strict=True):
        part[index] = new[0]


def ranking(scores: Floats) -> Signed:
    """Returns the members' indices from best to worst."""
    return np.lexsort(scores.T[::-1])


class Scorer:
    """Scores a population on several threads. A member's score does not depend on which thread takes it."""

    def __init__(self, data: ProblemData, workers: WorkerPool, should_stop: Callable[[], bool]) -> None:
        self._data, self._workers, self._should_stop = data, workers, should_stop
        self._buffers = [(new_decoder_state(data), new_block_sums(data)) for _ in range(workers.size)]

    def score(self, population: Genotype, count: int, prepare: Callable[[int, int], None] | None = None) -> Floats:
        """Returns the first `count` members' scores [member, 3], calling `prepare(first, last)` before each chunk.

        After a stop, only the first chunk is sure to be scored. The others' scores are then infinite.
        """
        scores = np.full((count, 3), np.inf)
        size = min(-(-count // self._workers.size), max(CELLS_IN_A_CHUNK // self._data.farms.least.size, 1))

        def work(worker: int, chunk: int) -> None:
            first, last = chunk * size, min((chunk + 1) * size, count)
            if chunk == 0 or not self._should_stop():
                if prepare:
                    prepare(first, last)
                evaluate(self._data, *self._buffers[worker], population, first, last, scores)

        self._workers.run_all(-(-count // size), work)
        return scores


def decode(encoding: Encoding, single: Genotype) -> Solution:
    """Decodes a population of one into its plan."""
    model, data = encoding.model, encoding.data
    state = new_decoder_state(data, record_purchases=True)
    evaluate(data, state, new_block_sums(data), single, 0, 1, np.zeros((1, 3)))
    stock, materials, service, _ = state
    plants, products, months = stock.made.shape

    is_cut = np.repeat(service.is_cut, np.diff(data.farms.first), axis=1)[:, None, :]
    deliveries = np.zeros(model.farms.minimum.shape)
    deliveries[encoding.farm_numbers] = (
        np.where(is_cut, service.deliveries, single.deliveries[0]).T * model.batch[:, None]
    )

    plant, store, product, _, sent_in, _, remainder_at = stock.loads[: stock.load_count[0]].T
    used, made = stock.load_tons[: stock.load_count[0]].T
    sent = np.zeros((plants, len(data.sites.room), products, months))
    np.add.at(sent, (plant, store, product, sent_in), np.where(remainder_at == store, made, used))

    from_centre = encoding.offer_numbers == CENTRE
    purchases = np.zeros((len(model.offers.sellers), plants, months))
    purchases[encoding.offer_numbers[~from_centre]] = materials.bought[~from_centre]
    return encoding.view.solution(
        purchases=purchases,
        recycled=materials.bought[from_centre].sum(axis=0),
        production=stock.made,
        shipments=sent[:, plants:],
        deliveries=deliveries,
    )
