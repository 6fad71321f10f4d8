"""Repairs R to the farms' own rules (equations 11–15), and adds it up by block."""

import numpy as np

from pfscm_engine.kernels.basics import TINY, Floats, Whole
from pfscm_engine.kernels.compiler import inline, inner
from pfscm_engine.kernels.layout import FarmData
from pfscm_engine.kernels.state import BlockSums


@inner
def repair_deliveries(farms: FarmData, deliveries: Whole, month: int, first: int, last: int, uptake: Floats) -> None:
    """Clips a run of farms to their limits, tops them up to their demand, and trims them to the ceiling.

    The loops run along farms, so that they vectorise. `uptake` is scratch space.
    """
    run = range(first, last)
    demand, ceiling = farms.demand[month], farms.ceiling[month]
    for farm in run:
        uptake[farm] = 0.0
    for product in farms.cost_order:
        batches, per_batch = deliveries[month, product], farms.uptake[product]
        least, most = farms.least[month, product], farms.most[month, product]
        for farm in run:
            batches[farm] = np.int32(min(max(batches[farm], least[farm]), most[farm]))
            uptake[farm] += batches[farm] * per_batch[farm]
    for product in farms.cost_order:
        batches, per_batch = deliveries[month, product], farms.uptake[product]
        most, per_uptake = farms.most[month, product], farms.per_uptake[product]
        for farm in run:
            wanted = np.ceil((demand[farm] - uptake[farm] - TINY) * per_uptake[farm])
            more = min(max(wanted, 0.0), np.int32(most[farm] - batches[farm]))
            batches[farm] += np.int32(more)
            uptake[farm] += more * per_batch[farm]
    if first == last or np.isinf(ceiling[first]):
        return
    for product in farms.cost_order[::-1]:
        batches, per_batch = deliveries[month, product], farms.uptake[product]
        least, per_uptake = farms.least[month, product], farms.per_uptake[product]
        for farm in run:
            unwanted = np.ceil((uptake[farm] - ceiling[farm] - TINY) * per_uptake[farm])
            fewer = min(max(unwanted, 0.0), np.int32(batches[farm] - least[farm]))
            batches[farm] -= np.int32(fewer)
            uptake[farm] -= fewer * per_batch[farm]


@inline
def add_up_product(
    farms: FarmData, deliveries: Whole, month: int, distributor: int, product: int
) -> tuple[float, float, float]:
    """Returns the tons, cost and recovered phosphate of one product in one block (equations 39 and 40)."""
    count, cost, recovered = 0, 0.0, 0.0
    for farm in range(farms.first[distributor], farms.first[distributor + 1]):
        batches = deliveries[month, product, farm]
        count += batches
        cost += batches * farms.cost[product, farm]
        recovered += batches * farms.recovered[product, farm]
    return count * farms.batch[product], cost, recovered


@inline
def add_up_block(farms: FarmData, deliveries: Whole, sums: BlockSums, month: int, distributor: int) -> None:
    block_cost = block_recovered = 0.0
    for product in range(len(farms.batch)):
        tons, cost, recovered = add_up_product(farms, deliveries, month, distributor, product)
        sums.tons[month, distributor, product] = tons
        block_cost += cost
        block_recovered += recovered
    sums.cost[month, distributor] = block_cost
    sums.recovered[month, distributor] = block_recovered
