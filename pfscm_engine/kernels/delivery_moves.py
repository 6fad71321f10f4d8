"""Guided moves on R: farms choose their batches again, at trial prices."""

import numpy as np

from pfscm_engine.kernels.basics import TINY, Index3, Span, Whole, log_uniform, random_index, random_sign, uniform
from pfscm_engine.kernels.compiler import inline, inner
from pfscm_engine.kernels.layout import FarmData
from pfscm_engine.kernels.repair import repair_deliveries
from pfscm_engine.kernels.walk import Marginals, Scratch

LONGEST_STEP = 4.0
"""The longest step, as a multiple of a farm's usual order. It keeps a farm with no maximum from taking everything."""
CANDIDATES = 12


@inner
def touch(marginals: Marginals, scratch: Scratch, month: int, distributor: int) -> None:
    if not scratch.touched[month, distributor]:
        scratch.touched[month, distributor] = True
        for product in range(len(scratch.low)):
            scratch.prices[month, distributor, product] = marginals.accepted[month, distributor, product]


@inline
def _batch_cost(farms: FarmData, price: float, recovered_worth: float, product: int, farm: int) -> float:
    return farms.cost[product, farm] + price * farms.batch[product] - recovered_worth * farms.recovered[product, farm]


@inline
def _choose(
    farms: FarmData, deliveries: Whole, scratch: Scratch, worth: float, month: int, distributor: int, farm: int
) -> None:
    """Sets a farm's batches within `scratch.low` and `high`: all that pay, then the cheapest that meet demand."""
    uptake = 0.0
    for product in range(len(farms.batch)):
        cost = _batch_cost(farms, scratch.prices[month, distributor, product], worth, product, farm)
        merit = cost * farms.per_uptake[product, farm] if farms.uptake[product, farm] > 0 else cost
        scratch.merit[product], place = merit, product
        while place > 0 and scratch.merit[scratch.by_merit[place - 1]] > merit:
            scratch.by_merit[place] = scratch.by_merit[place - 1]
            place -= 1
        scratch.by_merit[place] = product
        uptake += scratch.low[product] * farms.uptake[product, farm]
    for product in scratch.by_merit:
        per_uptake, more = farms.per_uptake[product, farm], scratch.high[product] - scratch.low[product]
        if scratch.merit[product] >= 0:
            more = min(more, np.ceil((farms.demand[month, farm] - uptake - TINY) * per_uptake))
        elif per_uptake > 0:
            more = min(more, np.floor((farms.ceiling[month, farm] - uptake + TINY) * per_uptake))
        more = max(more, 0.0)
        deliveries[month, product, farm] = np.int32(scratch.low[product] + more)
        uptake += more * farms.uptake[product, farm]


@inner
def _choose_farms(
    farms: FarmData, deliveries: Whole, marginals: Marginals, scratch: Scratch, cell: Index3, run: Span, stride: float
) -> None:
    """Chooses a run of farms' batches again. `cell` is their month and distributor, and a product to hold, or -1."""
    month, distributor, fixed_product = cell
    for farm in range(*run):
        for product in range(len(farms.batch)):
            now = deliveries[month, product, farm]
            usual = now + 1 + farms.demand[month, farm] * farms.per_uptake[product, farm]
            step = 0.0 if product == fixed_product else np.ceil(stride * usual)
            scratch.low[product] = max(now - step, farms.least[month, product, farm])
            scratch.high[product] = min(now + step, farms.most[month, product, farm])
        _choose(farms, deliveries, scratch, marginals.recovered_worth[month], month, distributor, farm)
    repair_deliveries(farms, deliveries, month, run[0], run[1], scratch.uptake)


@inner
def reprice(farms: FarmData, deliveries: Whole, marginals: Marginals, scratch: Scratch, kind: int) -> None:
    """Chooses blocks' batches again: `afresh` at the marginal costs, or at their last prices with one shifted."""
    all_months, all_distributors, afresh = kind % 2 == 1, kind % 4 >= 2, kind >= 4  # In the order of MOVES.
    stream, (months, distributors, products) = scratch.stream, marginals.price.shape
    first_month = random_index(stream, months)
    last_month = first_month + 1
    if all_months:
        first_month, last_month = (
            (0, months) if uniform(stream) < 0.5 else (random_index(stream, last_month), last_month)
        )
    chosen = random_index(stream, distributors)
    shifted = random_index(stream, products + 1)
    shift = random_sign(stream) * log_uniform(stream, 0.002, 0.5) * marginals.scale[0]
    if afresh:
        shift *= 0.2 * random_index(stream, 2)
    stride = LONGEST_STEP if uniform(stream) < 0.6 else log_uniform(stream, 0.003, 1.0)
    for month in range(first_month, last_month):
        for distributor in range(distributors) if all_distributors else range(chosen, chosen + 1):
            touch(marginals, scratch, month, distributor)
            prices = scratch.prices[month, distributor]
            for product in range(products):
                if afresh:
                    prices[product] = marginals.price[month, distributor, product]
                if shifted in (product, products):
                    prices[product] += shift
            members = farms.first[distributor], farms.first[distributor + 1]
            _choose_farms(farms, deliveries, marginals, scratch, (month, distributor, -1), members, stride)


@inner
def distributor_of(farms: FarmData, farm: int) -> int:
    distributor = 0
    while farms.first[distributor + 1] <= farm:
        distributor += 1
    return distributor


@inner
def _best_sampled_cell(
    farms: FarmData, deliveries: Whole, marginals: Marginals, scratch: Scratch, product: int, direction: int
) -> Index3:
    """Returns the sampled month and farm that gain most from more (or less) of a product, and their slack."""
    best, best_gain = (0, 0, 0), -np.inf
    for _ in range(1 + random_index(scratch.stream, CANDIDATES)):
        month, farm = random_index(scratch.stream, len(deliveries)), random_index(scratch.stream, farms.first[-1])
        limit = farms.most if direction > 0 else farms.least
        room = abs(int(limit[month, product, farm]) - int(deliveries[month, product, farm]))
        price = marginals.price[month, distributor_of(farms, farm), product]
        gain = -direction * _batch_cost(farms, price, marginals.recovered_worth[month], product, farm)
        if room > 0 and gain > best_gain:
            best, best_gain = (month, farm, room), gain
    return best


@inner
def _adjust(
    farms: FarmData, deliveries: Whole, marginals: Marginals, scratch: Scratch, cell: Index3, batches: int
) -> None:
    """Changes one cell, and lets the farm's other products make up for it."""
    month, product, farm = cell
    distributor = distributor_of(farms, farm)
    touch(marginals, scratch, month, distributor)
    deliveries[month, product, farm] += batches
    stride = LONGEST_STEP if uniform(scratch.stream) < 0.5 else 0.0
    _choose_farms(farms, deliveries, marginals, scratch, (month, distributor, product), (farm, farm + 1), stride)


@inner
def _random_amount(scratch: Scratch, room: int) -> int:
    return room if uniform(scratch.stream) < 0.3 else min(int(log_uniform(scratch.stream, 1.0, room + 1.0)), room)


@inner
def nudge_farm(farms: FarmData, deliveries: Whole, marginals: Marginals, scratch: Scratch) -> None:
    """Gives one farm more or less of one product."""
    product, direction = random_index(scratch.stream, len(farms.batch)), random_sign(scratch.stream)
    month, farm, room = _best_sampled_cell(farms, deliveries, marginals, scratch, product, direction)
    if room:
        _adjust(
            farms, deliveries, marginals, scratch, (month, product, farm), direction * _random_amount(scratch, room)
        )


@inner
def transfer(farms: FarmData, deliveries: Whole, marginals: Marginals, scratch: Scratch) -> None:
    """Moves batches to a farm that values them more, which works even when no more can be made."""
    product = random_index(scratch.stream, len(farms.batch))
    giving_month, giver, spare = _best_sampled_cell(farms, deliveries, marginals, scratch, product, -1)
    taking_month, taker, room = _best_sampled_cell(farms, deliveries, marginals, scratch, product, 1)
    if spare and room and (giving_month, giver) != (taking_month, taker):
        batches = _random_amount(scratch, min(spare, room))
        _adjust(farms, deliveries, marginals, scratch, (taking_month, product, taker), batches)
        _adjust(farms, deliveries, marginals, scratch, (giving_month, product, giver), -batches)
