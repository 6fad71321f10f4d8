"""Serves one month's deliveries, and cuts them back where their products cannot be had."""

import numpy as np

from pfscm_engine.kernels.allocation import WITHIN_CAPACITY, WITHIN_P, fill_orders
from pfscm_engine.kernels.basics import TINY, Floats, Whole, fill, total
from pfscm_engine.kernels.compiler import inline, inner
from pfscm_engine.kernels.genotype import Genotype
from pfscm_engine.kernels.layout import FarmData, ProblemData
from pfscm_engine.kernels.state import BlockSums, DecoderState, DeliveryState

NEGLIGIBLE = 1e-6
SURPLUS, ABOVE_MINIMUM, ANYTHING = range(3)
EVERY_TIER = (WITHIN_P, WITHIN_CAPACITY + 1)


@inline
def _cut(
    farms: FarmData, service: DeliveryState, month: int, distributor: int, product: int, excess: float, depth: int
) -> float:
    """Takes up to `excess` batches off the farms, as deep as `depth` allows, and returns how many are left to take."""
    batches, least = service.deliveries[month, product], farms.least[month, product]
    per_batch, per_uptake = farms.uptake[product], farms.per_uptake[product]
    uptake, demand = service.uptake, farms.demand[month]
    for farm in range(farms.first[distributor], farms.first[distributor + 1]):
        spare = float(batches[farm] if depth == ANYTHING else batches[farm] - least[farm])
        if depth == SURPLUS and per_batch[farm] > 0:
            spare = min(spare, np.floor((uptake[farm] - demand[farm] + TINY) * per_uptake[farm]))
        fewer = min(max(spare, 0.0), excess)
        batches[farm] -= np.int32(fewer)
        uptake[farm] -= fewer * per_batch[farm]
        excess -= fewer
        if excess == 0:
            break
    return excess


@inline
def _substitutes(farms: FarmData, service: DeliveryState, month: int, product: int, farm: int) -> float:
    """Returns the batches of a product that a farm would take for what it is short of."""
    short = max(farms.demand[month, farm] - service.uptake[farm] - TINY, 0.0)
    allowed = farms.most[month, product, farm] - service.deliveries[month, product, farm]
    return min(np.ceil(short * farms.per_uptake[product, farm]), allowed)


@inline
def _give_substitutes(
    farms: FarmData, service: DeliveryState, month: int, distributor: int, product: int, on_hand: float
) -> None:
    for farm in range(farms.first[distributor], farms.first[distributor + 1]):
        if on_hand <= 0:
            break
        given = min(_substitutes(farms, service, month, product, farm), on_hand)
        service.deliveries[month, product, farm] += np.int32(given)
        service.uptake[farm] += given * farms.uptake[product, farm]
        on_hand -= given


@inner
def _cut_block(
    farms: FarmData, service: DeliveryState, requested: Whole, asked: Floats, month: int, distributor: int
) -> None:
    """Shares out the tons that a distributor got, which are fewer than it `asked` for."""
    service.is_cut[month, distributor] = True
    members, uptake, excess = (
        range(farms.first[distributor], farms.first[distributor + 1]),
        service.uptake,
        service.excess,
    )
    for farm in members:
        uptake[farm] = 0.0
    for product in range(len(farms.batch)):
        batches, wanted, per_batch = (
            service.deliveries[month, product],
            requested[month, product],
            farms.uptake[product],
        )
        for farm in members:
            batches[farm] = wanted[farm]
            uptake[farm] += wanted[farm] * per_batch[farm]
        excess[product] = np.rint((asked[product] - service.got[month, distributor, product]) / farms.batch[product])
    for depth in range(ANYTHING + 1):
        for product in range(len(farms.batch)):
            if excess[product] > 0:
                excess[product] = _cut(farms, service, month, distributor, product, excess[product], depth)


@inner
def _add_up_cut_block(
    farms: FarmData, service: DeliveryState, month: int, distributor: int
) -> tuple[float, float, float]:
    """Returns a cut block's missing tons, cost and recovered phosphate."""
    missing = block_cost = block_recovered = 0.0
    for farm in range(farms.first[distributor], farms.first[distributor + 1]):
        short = farms.demand[month, farm] - service.uptake[farm]
        short, cost, recovered = short if short > NEGLIGIBLE else 0.0, 0.0, 0.0
        for product in range(len(farms.batch)):
            batches = service.deliveries[month, product, farm]
            below = farms.minimum[month, product, farm] - batches * farms.batch[product]
            short += below if below > NEGLIGIBLE else 0.0
            cost += batches * farms.cost[product, farm]
            recovered += batches * farms.recovered[product, farm]
        missing, block_cost, block_recovered = missing + short, block_cost + cost, block_recovered + recovered
    return missing, block_cost, block_recovered


@inline
def order_up_to(data: ProblemData, state: DecoderState, solution: Genotype, month: int, tons: Floats) -> None:
    """Brings what each distributor has got for the month as near as it can to `tons` [distributor, product]."""
    wanted = state.stock.wanted[len(data.sites.plants) :]
    got, share = state.service.got[month], state.service.share[month]
    fill(state.stock.latest, month)
    for distributor in range(len(got)):
        for product, batch in enumerate(data.farms.batch):
            target = tons[distributor, product]
            target = target if share == 1 else np.floor(target * share / batch) * batch
            wanted[distributor, product] = target - got[distributor, product]
            got[distributor, product] = target
    fill_orders(data, state, solution, month, EVERY_TIER, True)
    for distributor in range(len(got)):
        for product in range(got.shape[1]):
            got[distributor, product] -= wanted[distributor, product]


@inline
def falls_short(service: DeliveryState, sums: BlockSums, month: int) -> bool:
    got, asked, is_short = service.got[month].flat, sums.tons[month].flat, False
    for cell in range(sums.tons[month].size):
        is_short |= got[cell] < asked[cell] - TINY
    return is_short


@inner
def substitute_products(
    data: ProblemData, state: DecoderState, solution: Genotype, sums: BlockSums, month: int
) -> None:
    """Cuts the blocks that got too little, and offers their farms the products that have not run out."""
    farms, service = data.farms, state.service
    wanted, got, asked = state.stock.wanted[len(data.sites.plants) :], service.got[month], sums.tons[month]
    for distributor in range(len(got)):
        for product in range(got.shape[1]):
            if got[distributor, product] < asked[distributor, product] - TINY:
                _cut_block(farms, service, solution.deliveries, asked[distributor], month, distributor)
                break
    if service.share[month] < 1:
        return
    for product in farms.cost_order:
        fill(wanted, 0.0)
        for distributor in range(len(got)):
            batches = 0.0
            if service.is_cut[month, distributor] and got[distributor, product] > asked[distributor, product] - TINY:
                for farm in range(farms.first[distributor], farms.first[distributor + 1]):
                    batches += _substitutes(farms, service, month, product, farm)
            service.offered[distributor], wanted[distributor, product] = batches, batches * farms.batch[product]
        if total(service.offered) > 0:
            fill_orders(data, state, solution, month, EVERY_TIER, True)
            for distributor in range(len(got)):
                on_hand = service.offered[distributor] - np.rint(wanted[distributor, product] / farms.batch[product])
                _give_substitutes(farms, service, month, distributor, product, on_hand)


@inner
def add_up_month(farms: FarmData, service: DeliveryState, sums: BlockSums, month: int) -> float:
    """Adds the month's missing tons and delivery cost to the totals, and returns its recovered phosphate."""
    recovered = 0.0
    for distributor in range(len(farms.first) - 1):
        at = month, distributor
        block = farms.unavoidable[at], sums.cost[at], sums.recovered[at]
        if service.is_cut[at]:
            block = _add_up_cut_block(farms, service, month, distributor)
        service.totals[1] += block[0]
        service.totals[2] += block[1]
        recovered += block[2]
    return recovered
