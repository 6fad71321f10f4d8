"""Serves one month's deliveries, and cuts them back where their products cannot be had."""

import numpy as np

from pfscm_engine.kernels.allocation import WITHIN_CAPACITY, WITHIN_P, fill_orders
from pfscm_engine.kernels.basics import TINY, Floats, Whole, fill
from pfscm_engine.kernels.compiler import inline, inner
from pfscm_engine.kernels.genotype import Genotype
from pfscm_engine.kernels.layout import FarmData, ProblemData
from pfscm_engine.kernels.repair import add_up_product
from pfscm_engine.kernels.state import BlockSums, DecoderState, DeliveryState

NEGLIGIBLE = 1e-6
SURPLUS, ABOVE_MINIMUM, ANYTHING = range(3)
EVERY_TIER = (WITHIN_P, WITHIN_CAPACITY + 1)


@inline
def _cut(
    farms: FarmData, service: DeliveryState, month: int, distributor: int, product: int, excess: float, depth: int
) -> None:
    """Takes up to `excess` batches off the farms, as deep as `depth` allows."""
    for farm in range(farms.first[distributor], farms.first[distributor + 1]):
        batches = service.deliveries[month, product, farm]
        spare = float(batches if depth == ANYTHING else batches - farms.least[month, product, farm])
        if depth == SURPLUS and farms.uptake[product, farm] > 0:
            surplus = service.uptake[farm] - farms.demand[month, farm] + TINY
            spare = min(spare, np.floor(surplus * farms.per_uptake[product, farm]))
        fewer = max(min(spare, excess), 0.0)
        service.deliveries[month, product, farm] -= np.int32(fewer)
        service.uptake[farm] -= fewer * farms.uptake[product, farm]
        excess -= fewer
        if excess == 0:
            break


@inline
def _substitute(
    farms: FarmData, service: DeliveryState, month: int, distributor: int, product: int, on_hand: float
) -> float:
    """Gives farms that are short up to `on_hand` more batches, and returns how many they would take in all."""
    wanted = 0.0
    for farm in range(farms.first[distributor], farms.first[distributor + 1]):
        short = farms.demand[month, farm] - service.uptake[farm] - TINY
        if short > 0:
            allowed = farms.most[month, product, farm] - service.deliveries[month, product, farm]
            more = min(np.ceil(short * farms.per_uptake[product, farm]), allowed)
            given = max(min(more, on_hand - wanted), 0.0)
            service.deliveries[month, product, farm] += np.int32(given)
            service.uptake[farm] += given * farms.uptake[product, farm]
            wanted += more
    return wanted


@inner
def _cut_block(
    farms: FarmData, service: DeliveryState, requested: Whole, asked: Floats, month: int, distributor: int
) -> None:
    """Shares out the tons that a distributor got, which are fewer than it `asked` for."""
    service.is_cut[month, distributor] = True
    for farm in range(farms.first[distributor], farms.first[distributor + 1]):
        service.uptake[farm] = 0.0
        for product in range(len(farms.batch)):
            service.deliveries[month, product, farm] = requested[month, product, farm]
            service.uptake[farm] += requested[month, product, farm] * farms.uptake[product, farm]
    for depth in range(ANYTHING + 1):
        for product, batch in enumerate(farms.batch):
            kept = (
                add_up_product(farms, service.deliveries, month, distributor, product)[0] if depth else asked[product]
            )
            excess = np.rint((kept - service.got[month, distributor, product]) / batch)
            if excess > 0:
                _cut(farms, service, month, distributor, product, excess, depth)


@inner
def _add_up_cut_block(
    farms: FarmData, service: DeliveryState, month: int, distributor: int
) -> tuple[float, float, float]:
    """Returns a cut block's missing tons, cost and recovered phosphate."""
    members = range(farms.first[distributor], farms.first[distributor + 1])
    missing = block_cost = block_recovered = 0.0
    for farm in members:
        short = farms.demand[month, farm] - service.uptake[farm]
        missing += short if short > NEGLIGIBLE else 0.0
    for product, batch in enumerate(farms.batch):
        _, cost, recovered = add_up_product(farms, service.deliveries, month, distributor, product)
        block_cost += cost
        block_recovered += recovered
        for farm in members:
            short = farms.minimum[month, product, farm] - service.deliveries[month, product, farm] * batch
            missing += short if short > NEGLIGIBLE else 0.0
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
        for is_delivery in (False, True):
            for distributor in range(len(got)):
                if (
                    service.is_cut[month, distributor]
                    and got[distributor, product] > asked[distributor, product] - TINY
                ):
                    batches = _substitute(farms, service, month, distributor, product, 0.0)
                    if is_delivery:
                        on_hand = batches - np.rint(wanted[distributor, product] / farms.batch[product])
                        _substitute(farms, service, month, distributor, product, on_hand)
                    else:
                        wanted[distributor, product] = batches * farms.batch[product]
            if not is_delivery:
                fill_orders(data, state, solution, month, EVERY_TIER, True)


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
