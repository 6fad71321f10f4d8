"""Decodes a solution into a plan that keeps the rules, backwards from the farms, and scores it."""

import numpy as np

from pfscm_engine.kernels.basics import copy, fill
from pfscm_engine.kernels.buying import buy
from pfscm_engine.kernels.compiler import entry, inline, inner, view
from pfscm_engine.kernels.deliveries import add_up_block, repair_deliveries
from pfscm_engine.kernels.drawing import WITHIN_CAPACITY, WITHIN_P
from pfscm_engine.kernels.layout import (
    DISTRIBUTOR_ORDER,
    LOAD_PLANT,
    LOAD_REST,
    LOAD_STORE,
    NONE,
    TINY,
    Chain,
    Floats,
    Ledger,
    Needs,
    Score,
    Sites,
    Solution,
    Stock,
)
from pfscm_engine.kernels.recycling import ration_recovery
from pfscm_engine.kernels.serving import cut_block, obtain, ordering
from pfscm_engine.kernels.storing import relieve_plants, secure_closing_stock

RATIONING_ROUNDS = 8
TONS_DIGITS = 1e5
"""Tons are rounded before scores are compared, or arithmetic noise would outrank any cost."""


@inline
def _open_ledger(chain: Chain, ledger: Ledger, solution: Solution, needs: Needs) -> None:
    sites, supply, stock, materials = chain.sites, chain.supply, ledger.stock, ledger.materials
    months = stock.held.shape[1]
    fill(stock.made, 0.0)
    copy(solution.production, stock.left[WITHIN_P])
    copy(sites.capacity, stock.left[WITHIN_CAPACITY])
    fill(stock.latest, months - 1)
    copy(sites.opening, stock.free)
    copy(sites.closing, stock.owed)
    for store in range(len(sites.room)):
        fill(stock.held[store], sites.opening[store].sum())
    stock.load_count[0] = 0
    copy(supply.pool_capacity, materials.unreserved)
    fill(materials.reserved, 0.0)
    fill(ledger.service.is_cut, False)
    if supply.centre_pool != NONE:
        # The slot after the last month guards the closing stock, counting on all that R would recover.
        materials.unreserved[supply.centre_pool, months] += needs.recovered.sum()


@inline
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


@inline
def _route_once(chain: Chain, ledger: Ledger, solution: Solution, needs: Needs) -> None:
    farms, sites, service, orders = chain.farms, chain.sites, ledger.service, solution.orders
    months, centre_pool = len(needs.tons), chain.supply.centre_pool
    _open_ledger(chain, ledger, solution, needs)
    secure_closing_stock(chain, ledger, needs, orders, False)
    missing = cost = 0.0
    for month in range(months):
        fill(ledger.stock.latest, month)
        month_recovered = 0.0
        for distributor in ordering(sites, orders, DISTRIBUTOR_ORDER):
            asked, is_short = needs.tons[month, distributor], False
            for product, batch in enumerate(farms.batch):
                tons = asked[product]
                if service.share[month] < 1:
                    tons = np.floor(tons * service.share[month] / batch) * batch
                service.got[product] = obtain(chain, ledger, orders, month, distributor, product, tons)
                is_short |= service.got[product] < asked[product] - TINY
            block = (
                farms.unavoidable[month, distributor],
                needs.cost[month, distributor],
                needs.recovered[month, distributor],
            )
            if is_short:
                block = cut_block(chain, ledger, solution.deliveries, asked, orders, month, distributor)
            missing += block[0]
            cost += block[1]
            month_recovered += block[2]
        ledger.materials.recovered[month] = month_recovered
        if centre_pool != NONE:
            for later in range(month + 1, months):
                ledger.materials.unreserved[centre_pool, later] += month_recovered
            ledger.materials.unreserved[centre_pool, months] += month_recovered - needs.recovered[month].sum()
        if month == 0:
            relieve_plants(chain, ledger, orders)
    unmet_closing = secure_closing_stock(chain, ledger, needs, orders, True)
    overflow, product_cost = _product_totals(sites, ledger.stock)
    service.totals[0], service.totals[1], service.totals[2] = unmet_closing + overflow, missing, cost + product_cost


@inner
def route(chain: Chain, ledger: Ledger, solution: Solution, needs: Needs) -> None:
    """Decides production, shipments and stock. Its work does not grow with the farms, except in blocks that it cuts."""
    fill(ledger.service.share, 1.0)
    for attempt in range(RATIONING_ROUNDS + 1):
        _route_once(chain, ledger, solution, needs)
        if not ration_recovery(chain.supply, ledger.materials, ledger.service.share, 1.5 * 2.0**attempt):
            break
        if attempt == RATIONING_ROUNDS - 1:
            fill(ledger.service.share, 0.0)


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
