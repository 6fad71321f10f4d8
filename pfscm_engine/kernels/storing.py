"""The rules on stock that outrank demand: closing stock, and opening stock that does not fit its warehouse."""

import math

from pfscm_engine.kernels.basics import copy, fill
from pfscm_engine.kernels.compiler import inner
from pfscm_engine.kernels.drawing import WITHIN_CAPACITY, WITHIN_P, fill_orders, take_stock
from pfscm_engine.kernels.layout import DISTRIBUTOR_ORDER, TINY, Chain, Indices, Ledger, Needs, Sites, Solution, Stock
from pfscm_engine.kernels.loads import hold, spare_room
from pfscm_engine.kernels.orderings import ordering


@inner
def secure_closing_stock(chain: Chain, ledger: Ledger, solution: Solution, needs: Needs, stock_first: bool) -> None:
    """Sets aside what it can of the closing stock that is still owed.

    It is called before the first month, and again after the last. Unless `stock_first`, it makes what P allows
    before it ties up what is on hand.
    """
    stock = ledger.stock
    plant_count, product_count, months = chain.sites.capacity.shape
    for tier in range(WITHIN_P, WITHIN_CAPACITY + 1):
        if stock.owed.sum() <= TINY:
            return
        use_stock = stock_first or tier == WITHIN_CAPACITY
        for store in range(len(stock.owed)):
            for product in range(product_count):
                kept = stock.free[store, product]
                if not use_stock:
                    # Only a distributor knows beforehand that some of its stock will never be asked for.
                    kept = kept - needs.tons[:, store - plant_count, product].sum() if store >= plant_count else 0.0
                kept = max(min(kept, stock.owed[store, product]), 0.0)
                stock.free[store, product] -= kept
                stock.wanted[store, product] = stock.owed[store, product] - kept
        fill(stock.latest, months - 1)
        fill_orders(chain, ledger, solution, months, (tier, tier + 1), use_stock)
        copy(stock.wanted, stock.owed)


@inner
def relieve_plants(sites: Sites, stock: Stock, orders: Indices) -> None:
    """After the first month, sends what a plant still has no room for to distributors that have."""
    plant_count, product_count, months = sites.capacity.shape
    for plant in range(plant_count):
        for distributor in ordering(sites, orders, DISTRIBUTOR_ORDER):
            store = plant_count + distributor
            if stock.held[plant, 0] <= sites.room[plant] + TINY:
                break
            if math.isinf(sites.freight[store, plant]):
                continue
            for product in range(product_count):
                tons = min(stock.held[plant, 0] - sites.room[plant], spare_room(sites, stock, store, 0, months))
                tons = take_stock(sites, stock, plant, store, product, 0, tons)
                stock.free[store, product] += tons
                hold(stock, store, 0, months, tons)
