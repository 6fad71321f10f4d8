"""Guided moves on R: farms choose their batches again, at trial prices."""

import numpy as np

from pfscm_engine.kernels.basics import below, log_uniform, sign, uniform
from pfscm_engine.kernels.compiler import inline, inner
from pfscm_engine.kernels.deliveries import repair_deliveries
from pfscm_engine.kernels.layout import TINY, Draft, Farms, Guide, Whole

FAR = 4.0
"""The longest step, as a multiple of a farm's usual order. It keeps a farm with no maximum from taking everything."""
CANDIDATES = 12


@inner
def touch(guide: Guide, draft: Draft, month: int, distributor: int) -> None:
    if not draft.touched[month, distributor]:
        draft.touched[month, distributor] = True
        for product in range(len(draft.low)):
            draft.prices[month, distributor, product] = guide.accepted[month, distributor, product]


@inline
def _batch_cost(farms: Farms, price: float, recovered_worth: float, product: int, farm: int) -> float:
    return farms.cost[product, farm] + price * farms.batch[product] - recovered_worth * farms.recovered[product, farm]


@inline
def _choose(
    farms: Farms, deliveries: Whole, draft: Draft, worth: float, month: int, distributor: int, farm: int
) -> None:
    """From `draft.low` to `draft.high`, takes every batch that pays, then the cheapest uptake that meets demand."""
    uptake = 0.0
    for product in range(len(farms.batch)):
        cost = _batch_cost(farms, draft.prices[month, distributor, product], worth, product, farm)
        merit = cost * farms.per_uptake[product, farm] if farms.uptake[product, farm] > 0 else cost
        draft.merit[product], place = merit, product
        while place > 0 and draft.merit[draft.by_merit[place - 1]] > merit:
            draft.by_merit[place] = draft.by_merit[place - 1]
            place -= 1
        draft.by_merit[place] = product
        uptake += draft.low[product] * farms.uptake[product, farm]
    for product in draft.by_merit:
        per_uptake, more = farms.per_uptake[product, farm], draft.high[product] - draft.low[product]
        if draft.merit[product] >= 0:
            more = min(more, np.ceil((farms.demand[month, farm] - uptake - TINY) * per_uptake))
        elif per_uptake > 0:
            more = min(more, np.floor((farms.ceiling[month, farm] - uptake + TINY) * per_uptake))
        more = max(more, 0.0)
        deliveries[month, product, farm] = np.int32(draft.low[product] + more)
        uptake += more * farms.uptake[product, farm]


@inner
def _choose_farms(
    farms: Farms,
    deliveries: Whole,
    draft: Draft,
    worth: float,
    block: tuple[int, int],
    members: tuple[int, int],
    reach: float,
    fixed_product: int,
) -> None:
    month, distributor = block
    for farm in range(*members):
        for product in range(len(farms.batch)):
            now = deliveries[month, product, farm]
            usual = now + 1 + farms.demand[month, farm] * farms.per_uptake[product, farm]
            step = 0.0 if product == fixed_product else np.ceil(reach * usual)
            draft.low[product] = max(now - step, farms.least[month, product, farm])
            draft.high[product] = min(now + step, farms.most[month, product, farm])
        _choose(farms, deliveries, draft, worth, month, distributor, farm)
    repair_deliveries(farms, deliveries, month, members[0], members[1], draft.uptake)


@inner
def reprice(
    farms: Farms, deliveries: Whole, guide: Guide, draft: Draft, all_months: bool, all_distributors: bool, afresh: bool
) -> None:
    """Blocks choose again: `afresh` at the marginal costs, or else at their last prices with one of them shifted."""
    stream, (months, distributors, products) = draft.stream, guide.price.shape
    first_month = below(stream, months)
    last_month = first_month + 1
    if all_months:
        first_month, last_month = (0, months) if uniform(stream) < 0.5 else (below(stream, last_month), last_month)
    chosen = below(stream, distributors)
    shifted = below(stream, products + 1)
    shift = sign(stream) * log_uniform(stream, 0.002, 0.5) * guide.scale[0]
    if afresh:
        shift *= 0.2 * below(stream, 2)
    reach = FAR if uniform(stream) < 0.6 else log_uniform(stream, 0.003, 1.0)
    for month in range(first_month, last_month):
        for distributor in range(distributors) if all_distributors else range(chosen, chosen + 1):
            touch(guide, draft, month, distributor)
            prices = draft.prices[month, distributor]
            for product in range(products):
                if afresh:
                    prices[product] = guide.price[month, distributor, product]
                if shifted in (product, products):
                    prices[product] += shift
            members = farms.first[distributor], farms.first[distributor + 1]
            _choose_farms(
                farms, deliveries, draft, guide.recovered_worth[month], (month, distributor), members, reach, -1
            )


@inner
def distributor_of(farms: Farms, farm: int) -> int:
    distributor = 0
    while farms.first[distributor + 1] <= farm:
        distributor += 1
    return distributor


@inner
def _likely_cell(
    farms: Farms, deliveries: Whole, guide: Guide, draft: Draft, product: int, direction: int
) -> tuple[int, int, int]:
    """Of a few random farm-months, the one that gains most from more (or less) of a product, with its room to move."""
    best, best_gain = (0, 0, 0), -np.inf
    for _ in range(1 + below(draft.stream, CANDIDATES)):
        month, farm = below(draft.stream, len(deliveries)), below(draft.stream, farms.first[-1])
        limit = farms.most if direction > 0 else farms.least
        room = abs(int(limit[month, product, farm]) - int(deliveries[month, product, farm]))
        price = guide.price[month, distributor_of(farms, farm), product]
        gain = -direction * _batch_cost(farms, price, guide.recovered_worth[month], product, farm)
        if room > 0 and gain > best_gain:
            best, best_gain = (month, farm, room), gain
    return best


@inner
def _adjust(
    farms: Farms, deliveries: Whole, guide: Guide, draft: Draft, month: int, farm: int, product: int, batches: int
) -> None:
    """Changes one cell, and lets the farm's other products make up for it."""
    distributor = distributor_of(farms, farm)
    touch(guide, draft, month, distributor)
    deliveries[month, product, farm] += batches
    reach = FAR if uniform(draft.stream) < 0.5 else 0.0
    worth = guide.recovered_worth[month]
    _choose_farms(farms, deliveries, draft, worth, (month, distributor), (farm, farm + 1), reach, product)


@inner
def _some_of(draft: Draft, room: int) -> int:
    return room if uniform(draft.stream) < 0.3 else min(int(log_uniform(draft.stream, 1.0, room + 1.0)), room)


@inner
def nudge_farm(farms: Farms, deliveries: Whole, guide: Guide, draft: Draft) -> None:
    """One farm takes more or less of one product."""
    product, direction = below(draft.stream, len(farms.batch)), sign(draft.stream)
    month, farm, room = _likely_cell(farms, deliveries, guide, draft, product, direction)
    if room:
        _adjust(farms, deliveries, guide, draft, month, farm, product, direction * _some_of(draft, room))


@inner
def transfer(farms: Farms, deliveries: Whole, guide: Guide, draft: Draft) -> None:
    """Batches of a product go to a farm that values them more, which works even when no more can be made."""
    product = below(draft.stream, len(farms.batch))
    giving_month, giver, spare = _likely_cell(farms, deliveries, guide, draft, product, -1)
    taking_month, taker, room = _likely_cell(farms, deliveries, guide, draft, product, 1)
    if spare and room and (giving_month, giver) != (taking_month, taker):
        batches = _some_of(draft, min(spare, room))
        _adjust(farms, deliveries, guide, draft, taking_month, taker, product, batches)
        _adjust(farms, deliveries, guide, draft, giving_month, giver, product, -batches)
