"""The rules on stock that outrank demand: closing stock, and opening stock that does not fit its warehouse."""

import math

from pfscm_engine.kernels.compiler import inner
from pfscm_engine.kernels.drawing import WITHIN_CAPACITY, WITHIN_P, draw, hold, spare_room, take_stock
from pfscm_engine.kernels.layout import DISTRIBUTOR_ORDER, TINY, Chain, Indices, Ledger, Needs
from pfscm_engine.kernels.serving import ordering, plant_choice


@inner
def secure_closing_stock(chain: Chain, ledger: Ledger, needs: Needs, orders: Indices, is_last_call: bool) -> float:
    """Sets closing stock aside, and returns the tons that it could not.

    It is called before the first month, when it makes what P allows before it ties up opening stock, and again after
    the last, when it uses up what is on hand.
    """
    sites, stock = chain.sites, ledger.stock
    plant_count, product_count, months = sites.capacity.shape
    unmet = 0.0
    for store in range(len(sites.room)):
        for product in range(product_count):
            owed = stock.owed[store, product]
            if owed <= TINY:
                continue
            unwanted = stock.free[store, product] if is_last_call else 0.0
            if store < plant_count:
                plants = sites.plants[store : store + 1]
            else:
                plants = ordering(sites, orders, plant_choice(sites, store - plant_count, product))
                if not is_last_call:
                    unwanted = max(stock.free[store, product] - needs.tons[:, store - plant_count, product].sum(), 0.0)
            for tier in range(WITHIN_P, WITHIN_CAPACITY + 1):
                kept = min(owed, unwanted if tier == WITHIN_P else stock.free[store, product])
                stock.free[store, product] -= kept
                use_stock = is_last_call or tier == WITHIN_CAPACITY
                owed -= kept
                if owed > TINY:
                    tiers = (tier, tier + 1)
                    owed = draw(
                        sites,
                        chain.supply,
                        stock,
                        ledger.materials,
                        plants,
                        tiers,
                        use_stock,
                        store,
                        product,
                        months,
                        owed,
                    )
            stock.owed[store, product] = owed
            unmet += owed
    return unmet


@inner
def relieve_plants(chain: Chain, ledger: Ledger, orders: Indices) -> None:
    """After the first month, sends what a plant still has no room for to distributors that have."""
    sites, stock = chain.sites, ledger.stock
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
                tons = take_stock(sites, chain.supply, stock, ledger.materials, plant, store, product, 0, tons)
                stock.free[store, product] += tons
                hold(stock, store, 0, months, tons)
