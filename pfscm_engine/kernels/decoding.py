"""Decodes a solution into a plan that keeps the rules, backwards from the farms, and scores it."""

import numpy as np

from pfscm_engine.kernels.basics import copy, fill
from pfscm_engine.kernels.buying import buy
from pfscm_engine.kernels.compiler import entry, inline, inner, view
from pfscm_engine.kernels.deliveries import add_up_block, repair_deliveries
from pfscm_engine.kernels.layout import (
    LOAD_PLANT,
    LOAD_PRODUCT,
    LOAD_REST,
    LOAD_STORE,
    NONE,
    TINY,
    Chain,
    Farms,
    Floats,
    Ledger,
    Materials,
    Needs,
    Score,
    Service,
    Sites,
    Solution,
    Stock,
    Supply,
)
from pfscm_engine.kernels.recycling import ration_recovery
from pfscm_engine.kernels.reserving import reserve_all
from pfscm_engine.kernels.serving import add_up_month, falls_short, offer_substitutes, order_up_to
from pfscm_engine.kernels.storing import relieve_plants, secure_closing_stock

RATIONING_ROUNDS = 8
TONS_DIGITS = 1e5
"""Tons are rounded before scores are compared, or arithmetic noise would outrank any cost."""


@inner
def _open_ledger(sites: Sites, supply: Supply, ledger: Ledger, needs: Needs, is_wary: bool) -> None:
    stock, materials, service = ledger
    fill(stock.made, 0.0)
    copy(sites.opening, stock.free)
    copy(sites.closing, stock.owed)
    for store in range(len(sites.room)):
        fill(stock.held[store], sites.opening[store].sum())
    stock.load_count[0] = 0
    copy(supply.pool_capacity, materials.unreserved)
    fill(materials.reserved, 0.0)
    fill(service.is_cut, False)
    fill(service.got, 0.0)
    fill(service.totals, 0.0)
    if supply.centre_pool != NONE and not is_wary:
        # The slot after the last month guards the closing stock, counting on all that R would recover.
        materials.unreserved[supply.centre_pool, -1] += needs.recovered.sum()


@inner
def _product_totals(sites: Sites, stock: Stock) -> tuple[float, float]:
    """The tons that overflow warehouses, and the cost of making, holding and shipping."""
    overflow = cost = 0.0
    for store in range(len(sites.room)):
        for tons in stock.held[store]:
            overflow += max(tons - sites.room[store], 0.0)
        cost += sites.holding[store] * stock.held[store].sum()
    for plant in range(len(sites.making)):
        for product in range(sites.making.shape[1]):
            cost += sites.making[plant, product] * stock.made[plant, product].sum()
    for load in range(stock.load_count[0]):
        store = stock.loads[load, LOAD_STORE]
        sent = stock.load_tons[load, 1 if stock.loads[load, LOAD_REST] == store else 0]
        cost += sent * sites.freight[store, stock.loads[load, LOAD_PLANT]]
    return overflow, cost


@inner
def _withdraw_rests(stock: Stock) -> None:
    """The unused parts of whole tons cannot serve a month before the one in which they are made."""
    for load in range(stock.load_count[0]):
        keeper, product = stock.loads[load, LOAD_REST], stock.loads[load, LOAD_PRODUCT]
        if keeper != NONE:
            used, made = stock.load_tons[load]
            stock.free[keeper, product] = max(stock.free[keeper, product] - (made - used), 0.0)


@inner
def _credit_centre(supply: Supply, materials: Materials, needs: Needs, month: int, is_wary: bool) -> None:
    """What is recovered in a month can be used from the next (equation 31)."""
    months = len(materials.recovered)
    for later in range(month + 1, months + 1):
        materials.unreserved[supply.centre_pool, later] += materials.recovered[month]
    if not is_wary:
        materials.unreserved[supply.centre_pool, months] -= needs.recovered[month].sum()


@inner
def _misses_a_minimum(farms: Farms, service: Service) -> bool:
    got, least, missed = service.got.flat, farms.least_tons.flat, False
    for cell in range(service.got.size):
        missed |= bool(got[cell] < least[cell] - TINY)
    return missed


@inline
def _misses_closing_stock(supply: Supply, stock: Stock, materials: Materials) -> bool:
    at_the_centre = supply.centre_pool != NONE and materials.unreserved[supply.centre_pool, -1] < -TINY
    return at_the_centre or stock.owed.sum() > TINY


@inner
def route(chain: Chain, ledger: Ledger, solution: Solution, needs: Needs) -> None:
    """Decides production, shipments and stock. Its work does not grow with the farms, except in blocks that it cuts.

    It starts again: counting materials load by load if they run out, with every month's minimums first if one is
    missed, tying up opening stock and counting on no recovery if a closing stock is missed, and with fewer deliveries
    if their leachate overflows the recycling centre.
    """
    farms, sites, supply = chain
    stock, materials, service = ledger
    fill(service.share, 1.0)
    minimums_first = is_wary = materials.are_scarce[0] = False
    rationings = 0
    while True:
        _open_ledger(sites, supply, ledger, needs, is_wary)
        secure_closing_stock(chain, ledger, solution, needs, is_wary)
        if minimums_first:
            for month in range(len(needs.tons)):
                order_up_to(chain, ledger, solution, month, farms.least_tons[month])
            _withdraw_rests(stock)
        for month in range(len(needs.tons)):
            order_up_to(chain, ledger, solution, month, needs.tons[month])
            if falls_short(service, needs, month):
                offer_substitutes(chain, ledger, solution, needs, month)
            materials.recovered[month] = add_up_month(farms, service, needs, month)
            if supply.centre_pool != NONE:
                _credit_centre(supply, materials, needs, month, is_wary)
            if month == 0:
                relieve_plants(sites, stock, solution.orders)
        if not (minimums_first or rationings) and _misses_a_minimum(farms, service):
            minimums_first = True
            continue
        secure_closing_stock(chain, ledger, solution, needs, True)
        if not materials.are_scarce[0] and not reserve_all(supply, materials, stock.made):
            materials.are_scarce[0] = True
            continue
        if not is_wary and _misses_closing_stock(supply, stock, materials):
            is_wary = True
            continue
        if rationings > RATIONING_ROUNDS or not ration_recovery(
            supply, materials, service.share, 1.5 * 2.0**rationings
        ):
            break
        rationings += 1
        if rationings > RATIONING_ROUNDS:
            fill(service.share, 0.0)
    overflow, cost = _product_totals(sites, stock)
    service.totals[0] = overflow + stock.owed.sum()
    service.totals[2] += cost


@inline
def score_of(ledger: Ledger) -> Score:
    totals, materials = ledger.service.totals, ledger.materials
    broken = np.rint((totals[0] + materials.broken.sum()) * TONS_DIGITS) / TONS_DIGITS
    return broken, np.rint(totals[1] * TONS_DIGITS) / TONS_DIGITS, totals[2] + materials.cost.sum()


@view
def member(population: Solution, index: int) -> Solution:
    return Solution(population.production[index], population.deliveries[index], population.orders[index])


@entry
def evaluate(
    chain: Chain, ledger: Ledger, needs: Needs, population: Solution, first: int, last: int, scores: Floats
) -> None:
    """Repairs some members in place and scores them in full. The ledger is left holding the last one's plan."""
    farms = chain.farms
    for index in range(first, last):
        solution = member(population, index)
        production, capacity = solution.production.flat, chain.sites.capacity.flat
        for cell in range(solution.production.size):
            production[cell] = min(max(production[cell], 0), capacity[cell])
        for month in range(len(needs.tons)):
            repair_deliveries(farms, solution.deliveries, month, 0, farms.first[-1], ledger.service.uptake)
            for distributor in range(len(farms.first) - 1):
                add_up_block(farms, solution.deliveries, needs, month, distributor)
        route(chain, ledger, solution, needs)
        for material in range(len(ledger.materials.cost)):
            buy(chain, ledger.materials, solution.orders, material)
        scores[index, 0], scores[index, 1], scores[index, 2] = score_of(ledger)
