"""Guided moves on R: farms choose their batches again, at trial prices."""

import numpy as np

from pfscm_engine.kernels.basics import TINY, Index3, Span, Whole, copy, log_uniform, random_index, random_sign, uniform
from pfscm_engine.kernels.compiler import entry, inline, inner
from pfscm_engine.kernels.layout import FarmData
from pfscm_engine.kernels.references import by_reference
from pfscm_engine.kernels.repair import add_up_block, repair_deliveries
from pfscm_engine.kernels.state import BlockSums
from pfscm_engine.kernels.walk import Marginals, Scratch

LONGEST_STEP = 4.0
"""The longest step, as a multiple of a farm's usual order. It keeps a farm with no maximum from taking everything."""
CANDIDATES = 12


@inner
def touch(marginals: Marginals, scratch: Scratch, month: int, distributor: int) -> None:
    if not scratch.touched[month, distributor]:
        scratch.touched[month, distributor] = True
        for product in range(len(scratch.room)):
            scratch.prices[month, distributor, product] = marginals.accepted[month, distributor, product]


@inline
def _batch_cost(farms: FarmData, price: float, recovered_worth: float, product: int, farm: int) -> float:
    return farms.cost[product, farm] + price * farms.batch[product] - recovered_worth * farms.recovered[product, farm]


@inner
def _choose_farms(
    farms: FarmData, deliveries: Whole, marginals: Marginals, scratch: Scratch, cell: Index3, run: Span, stride: float
) -> None:
    """Chooses a run of farms' batches again: all that pay, then the cheapest that meet demand.

    `cell` is their month and distributor, and a product to hold, or -1. The loops run along farms, so that they
    vectorise. A farm's products are therefore not sorted: each counts the uptake that better ones can give.
    """
    month, distributor, fixed_product = cell
    members, products, worth = range(*run), range(len(farms.batch)), marginals.recovered_worth[month]
    demand, ceiling, uptake, ahead = farms.demand[month], farms.ceiling[month], scratch.uptake, scratch.ahead
    for farm in members:
        uptake[farm] = 0.0
    for product in products:
        batches, room, merit = deliveries[month, product], scratch.room[product], scratch.merit[product]
        least, most = farms.least[month, product], farms.most[month, product]
        per_batch, per_uptake = farms.uptake[product], farms.per_uptake[product]
        costs, recovered = farms.cost[product], farms.recovered[product]
        price = scratch.prices[month, distributor, product] * farms.batch[product]
        reach = 0.0 if product == fixed_product else stride
        for farm in members:
            cost = costs[farm] + price - worth * recovered[farm]
            merit[farm] = cost * (per_uptake[farm] if per_uptake[farm] > 0 else 1.0)
        for farm in members:
            now = batches[farm]
            step = np.ceil(reach * (now + 1 + demand[farm] * per_uptake[farm]))
            low = max(now - step, least[farm])
            room[farm], batches[farm] = min(now + step, most[farm]) - low, np.int32(low)
            uptake[farm] += low * per_batch[farm]
    for product in products:
        merit = scratch.merit[product]
        for farm in members:
            ahead[farm] = uptake[farm]
        for other in products:
            rival, room, per_batch = scratch.merit[other], scratch.room[other], farms.uptake[other]
            for farm in members:
                is_better = (rival[farm] < merit[farm]) | ((rival[farm] == merit[farm]) & (other < product))
                ahead[farm] += is_better * room[farm] * per_batch[farm]
        batches, room, per_uptake = deliveries[month, product], scratch.room[product], farms.per_uptake[product]
        for farm in members:
            needed = np.ceil((demand[farm] - ahead[farm] - TINY) * per_uptake[farm])
            allowed = np.floor((ceiling[farm] - ahead[farm] + TINY) * per_uptake[farm])
            more = needed if merit[farm] >= 0 else allowed if per_uptake[farm] > 0 else np.inf
            batches[farm] += np.int32(max(min(more, room[farm]), 0.0))
    repair_deliveries(farms, deliveries, month, run[0], run[1], uptake)


@entry
def choose_deliveries(
    farms: FarmData, deliveries: Whole, marginals: Marginals, scratch: Scratch, sums: BlockSums
) -> None:
    """Lets every farm choose its batches at the marginal costs, and adds them up."""
    farms_at, marginals_at, scratch_at = by_reference(farms), by_reference(marginals), by_reference(scratch)
    copy(marginals.price, scratch.prices)
    for month in range(len(deliveries)):
        for distributor in range(len(farms.first) - 1):
            members = farms.first[distributor], farms.first[distributor + 1]
            _choose_farms(
                farms_at, deliveries, marginals_at, scratch_at, (month, distributor, -1), members, LONGEST_STEP
            )
            add_up_block(farms_at, deliveries, by_reference(sums), month, distributor)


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
