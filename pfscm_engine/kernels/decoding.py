"""Decodes a solution into a plan that keeps the rules, backwards from the farms, and scores it."""

import numpy as np

from pfscm_engine.kernels.allocation import reserve_closing_stock, ship_overflow
from pfscm_engine.kernels.basics import NONE, TINY, Floats, copy, fill, total
from pfscm_engine.kernels.compiler import entry, inline, inner
from pfscm_engine.kernels.genotype import Genotype, member
from pfscm_engine.kernels.layout import FarmData, ProblemData, SiteData, SupplyData
from pfscm_engine.kernels.materials import buy_all, ration_recovery, reserve_all
from pfscm_engine.kernels.references import by_reference
from pfscm_engine.kernels.repair import add_up_block, repair_deliveries
from pfscm_engine.kernels.serving import add_up_month, falls_short, order_up_to, substitute_products
from pfscm_engine.kernels.state import BlockSums, DecoderState, DeliveryState, MaterialState, ProductState, Score

MINIMUMS_FIRST, SCARCE_MATERIALS, CONSERVATIVE = 1, 2, 4
"""The precautions with which routing starts again."""
RATIONING_ROUNDS = 8
TONS_DIGITS = 1e5
"""Tons are rounded before scores are compared, or arithmetic noise would outrank any cost."""


@inner
def _reset(sites: SiteData, supply: SupplyData, state: DecoderState, sums: BlockSums, conservative: bool) -> None:
    stock, materials, service = state.stock, state.materials, state.service
    fill(stock.made, 0.0)
    copy(sites.opening, stock.free)
    copy(sites.closing, stock.owed)
    for store in range(len(sites.room)):
        fill(stock.held[store], total(sites.opening[store]))
    stock.load_count[0] = 0
    copy(supply.group_capacity, materials.unreserved)
    fill(materials.reserved, 0.0)
    fill(service.is_cut, False)
    fill(service.got, 0.0)
    fill(service.totals, 0.0)
    if supply.centre_group != NONE and not conservative:
        # The slot after the last month guards the closing stock, counting on all that R would recover.
        materials.unreserved[supply.centre_group][-1] += total(sums.recovered)


@inner
def _product_totals(sites: SiteData, stock: ProductState) -> tuple[float, float]:
    """Returns the tons that overflow warehouses, and the cost of making, holding and shipping."""
    overflow = cost = 0.0
    for store in range(len(sites.room)):
        for tons in stock.held[store]:
            overflow += max(tons - sites.room[store], 0.0)
        cost += sites.holding[store] * total(stock.held[store])
    for plant in range(len(sites.making)):
        for product in range(sites.making.shape[1]):
            cost += sites.making[plant, product] * total(stock.made[plant, product])
    for load in range(stock.load_count[0]):
        source, target, _, _, _, _, remainder_at = stock.loads[load]
        cost += stock.load_tons[load, 1 if remainder_at == target else 0] * sites.freight[target, source]
    return overflow, cost


@inner
def _withdraw_remainders(stock: ProductState) -> None:
    """Takes rounding remainders out of free stock, so that none serves a month before it is made."""
    for load in range(stock.load_count[0]):
        _, _, product, _, _, _, keeper = stock.loads[load]
        if keeper != NONE:
            used, made = stock.load_tons[load]
            stock.free[keeper, product] = max(stock.free[keeper, product] - (made - used), 0.0)


@inner
def _credit_centre(
    supply: SupplyData, materials: MaterialState, sums: BlockSums, month: int, conservative: bool
) -> None:
    """Adds a month's recovered phosphate to the centre's usable stock from the next month on (equation 31)."""
    months = len(materials.recovered)
    for later in range(month + 1, months + 1):
        materials.unreserved[supply.centre_group, later] += materials.recovered[month]
    if not conservative:
        materials.unreserved[supply.centre_group, months] -= total(sums.recovered[month])


@inner
def _misses_a_minimum(farms: FarmData, service: DeliveryState) -> bool:
    got, least, missed = service.got.flat, farms.least_tons.flat, False
    for cell in range(service.got.size):
        missed |= bool(got[cell] < least[cell] - TINY)
    return missed


@inline
def _misses_closing_stock(supply: SupplyData, stock: ProductState, materials: MaterialState) -> bool:
    at_the_centre = supply.centre_group != NONE and materials.unreserved[supply.centre_group][-1] < -TINY
    return at_the_centre or total(stock.owed) > TINY


@inner
def route(data: ProblemData, state: DecoderState, solution: Genotype, sums: BlockSums, precautions: int) -> bool:
    """Decides production, shipments and stock. Its work does not grow with the farms, except in blocks that it cuts.

    It starts again: counting materials load by load if they run out, with every month's minimums first if one is
    missed, tying up opening stock and counting on no recovery if a closing stock is missed, and with fewer deliveries
    if their leachate overflows the recycling centre. A solution's own plan is the one that starts with no
    `precautions`. It gives up, and returns False, as soon as more is missing than `state` allows.
    """
    farms, sites, supply = data.farms, data.sites, data.supply
    stock, materials, service = state.stock, state.materials, state.service
    fill(service.share, 1.0)
    fill(stock.depth, 0)
    rationings = 0
    while True:
        minimums_first, conservative = precautions & MINIMUMS_FIRST > 0, precautions & CONSERVATIVE > 0
        materials.are_scarce[0] = precautions & SCARCE_MATERIALS > 0
        _reset(sites, supply, state, sums, conservative)
        reserve_closing_stock(data, state, solution, sums, conservative)
        if minimums_first:
            for month in range(len(sums.tons)):
                order_up_to(data, state, solution, month, farms.least_tons[month])
            _withdraw_remainders(stock)
        for month in range(len(sums.tons)):
            order_up_to(data, state, solution, month, sums.tons[month])
            if falls_short(service, sums, month):
                substitute_products(data, state, solution, sums, month)
            materials.recovered[month] = add_up_month(farms, service, sums, month)
            service.missing[month] = service.totals[1]
            if service.totals[1] > service.most_missing[month] + 1 / TONS_DIGITS:
                return False
            if supply.centre_group != NONE:
                _credit_centre(supply, materials, sums, month, conservative)
            if month == 0:
                ship_overflow(sites, stock, solution.orders)
        if not (minimums_first or rationings) and _misses_a_minimum(farms, service):
            precautions |= MINIMUMS_FIRST
            continue
        reserve_closing_stock(data, state, solution, sums, True)
        if not materials.are_scarce[0] and not reserve_all(supply, materials, stock.made):
            precautions |= SCARCE_MATERIALS
            continue
        if not conservative and _misses_closing_stock(supply, stock, materials):
            precautions |= CONSERVATIVE
            continue
        if rationings > RATIONING_ROUNDS or not ration_recovery(
            supply, materials, service.share, 1.5 * 2.0**rationings
        ):
            break
        rationings += 1
        if rationings > RATIONING_ROUNDS:
            fill(service.share, 0.0)
    overflow, cost = _product_totals(sites, stock)
    service.totals[0] = overflow + total(stock.owed)
    service.totals[2] += cost
    state.precautions[0] = precautions
    return True


@inline
def score_of(state: DecoderState) -> Score:
    totals, materials = state.service.totals, state.materials
    broken = np.rint((totals[0] + total(materials.broken)) * TONS_DIGITS) / TONS_DIGITS
    return broken, np.rint(totals[1] * TONS_DIGITS) / TONS_DIGITS, totals[2] + total(materials.cost)


@entry
def evaluate(
    data: ProblemData, state: DecoderState, sums: BlockSums, population: Genotype, first: int, last: int, scores: Floats
) -> None:
    """Repairs some members in place and scores them in full. `state` is left holding the last one's plan."""
    _evaluate(by_reference(data), by_reference(state), by_reference(sums), population, first, last, scores)


@inner
def _evaluate(
    data: ProblemData, state: DecoderState, sums: BlockSums, population: Genotype, first: int, last: int, scores: Floats
) -> None:
    farms = data.farms
    fill(state.service.most_missing, np.inf)
    for index in range(first, last):
        solution = by_reference(member(population, index))
        production, capacity = solution.production.flat, data.sites.capacity.flat
        for cell in range(solution.production.size):
            production[cell] = min(max(production[cell], 0), capacity[cell])
        for month in range(len(sums.tons)):
            repair_deliveries(farms, solution.deliveries, month, 0, farms.first[-1], state.service.uptake)
            for distributor in range(len(farms.first) - 1):
                add_up_block(farms, solution.deliveries, sums, month, distributor)
        route(data, state, solution, sums, 0)
        buy_all(data, state.materials, solution.orders)
        scores[index, 0], scores[index, 1], scores[index, 2] = score_of(state)
