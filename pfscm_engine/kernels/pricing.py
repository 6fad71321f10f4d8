"""Estimates marginal costs from a decoded plan, to guide the moves. Nothing here scores or changes a solution."""

import numpy as np

from pfscm_engine.kernels.basics import copy, fill
from pfscm_engine.kernels.compiler import inline, inner
from pfscm_engine.kernels.layout import (
    LOAD_MADE,
    LOAD_NEEDED,
    LOAD_PLANT,
    LOAD_PRODUCT,
    LOAD_STORE,
    NONE,
    Chain,
    Guide,
    Ledger,
    Materials,
    Supply,
)
from pfscm_engine.kernels.recycling import material_need
from pfscm_engine.kernels.reserving import makeable

REROUTING_ROUNDS = 3
NEARLY_FULL = 0.995


@inner
def _next_price(supply: Supply, materials: Materials, plant: int, material: int, month: int) -> float:
    """The cheapest mine or supplier with tons left or, where all are sold out, the dearest."""
    cheapest, dearest = np.inf, 0.0
    for offer in range(supply.first_offer[material], supply.first_offer[material + 1]):
        landed = supply.landed[plant, offer]
        if landed < np.inf and supply.pool[offer] != supply.centre_pool:
            dearest = max(dearest, landed)
            if materials.unsold[month, offer] >= 1:
                cheapest = min(cheapest, landed)
    return cheapest if cheapest < np.inf else dearest


@inline
def _price_recovery(supply: Supply, materials: Materials, guide: Guide) -> None:
    """Recovered phosphate is worth what it saves once the centre runs empty, less its holding cost until then."""
    centre, worth = supply.first_offer[1] - 1, 0.0
    for month in range(len(guide.recovered_worth) - 1, -1, -1):
        worth -= supply.centre_holding
        guide.recovered_worth[month] = worth
        if materials.unsold[month, centre] < 1:
            saved = tons = 0.0
            for plant in range(len(supply.landed)):
                if supply.reaches[supply.centre_pool, plant]:
                    need = material_need(supply, materials, 0, month, plant)
                    saved += need * (_next_price(supply, materials, plant, 0, month) - supply.landed[plant, centre])
                    tons += need
            worth = max(worth, saved / tons) if tons else worth


@inline
def _price_lines(chain: Chain, ledger: Ledger, guide: Guide) -> None:
    """A line with capacity and materials to spare sells at its cost. Any other starts out priceless."""
    sites, supply, materials = chain.sites, chain.supply, ledger.materials
    plants, products, months = sites.capacity.shape
    for plant in range(plants):
        for month in range(months):
            for material in range(len(guide.material_price)):
                guide.material_price[material] = _next_price(supply, materials, plant, material, month)
            if supply.centre_pool != NONE and month > 0:
                recycled = guide.recovered_worth[month - 1] + supply.landed[plant, supply.first_offer[1] - 1]
                guide.material_price[0] = min(guide.material_price[0], recycled)
            for product in range(products):
                cost = sites.making[plant, product]
                for ingredient in range(supply.first_ingredient[product], supply.first_ingredient[product + 1]):
                    cost += supply.dose[ingredient] * guide.material_price[supply.ingredient[ingredient]]
                guide.line_cost[plant, product, month] = cost
                has_spare = (
                    ledger.stock.made[plant, product, month] < NEARLY_FULL * sites.capacity[plant, product, month]
                )
                if not has_spare or makeable(supply, materials, plant, product, month, 1.0) < 1:
                    cost = np.inf
                guide.plant_price[plant, product, month] = cost


@inline
def _price_distributors(chain: Chain, ledger: Ledger, guide: Guide) -> None:
    sites = chain.sites
    plants, products, months = sites.capacity.shape
    fill(guide.price, np.inf)
    for plant in range(plants):
        for product in range(products):
            for month in range(months):
                price = guide.plant_price[plant, product, month]
                if month > 0 and ledger.stock.held[plant, month - 1] < NEARLY_FULL * sites.room[plant]:
                    price = min(price, guide.plant_price[plant, product, month - 1] + sites.holding[plant])
                    guide.plant_price[plant, product, month] = price
                for distributor in range(guide.price.shape[1]):
                    landed = price + sites.freight[plants + distributor, plant]
                    guide.price[month, distributor, product] = min(guide.price[month, distributor, product], landed)


@inline
def _price_rerouting(chain: Chain, ledger: Ledger, guide: Guide) -> None:
    """A ton can also be had by sending one of the plant's customers elsewhere."""
    sites, stock = chain.sites, ledger.stock
    plants, _, months = sites.capacity.shape
    for load in range(stock.load_count[0]):
        fields = stock.loads[load]
        plant, store, product, needed_in = (
            fields[LOAD_PLANT],
            fields[LOAD_STORE],
            fields[LOAD_PRODUCT],
            fields[LOAD_NEEDED],
        )
        if needed_in < months:
            ready_in = max(fields[LOAD_MADE], 0)
            freed = guide.price[needed_in, store - plants, product] - sites.freight[store, plant]
            freed -= sites.holding[plant] * (needed_in - ready_in)
            if fields[LOAD_MADE] != NONE:
                freed = max(freed, guide.line_cost[plant, product, ready_in])
            guide.plant_price[plant, product, ready_in] = min(guide.plant_price[plant, product, ready_in], freed)


@inline
def _price_scarcity(chain: Chain, guide: Guide) -> None:
    """Where no more can be had, only the farms set the price: take the month's mean of those that they accepted."""
    months, distributors, products = guide.price.shape
    plants = len(chain.sites.plants)
    for month in range(months):
        for product in range(products):
            premium = 0.0
            for step in range(2):
                for distributor in range(distributors):
                    if guide.price[month, distributor, product] < np.inf and step == 1:
                        continue
                    usual = np.inf
                    for plant in range(plants):
                        if chain.sites.capacity[plant, product, month] > 0:
                            landed = (
                                guide.line_cost[plant, product, month]
                                + chain.sites.freight[plants + distributor, plant]
                            )
                            usual = min(usual, landed)
                    usual = usual if usual < np.inf else guide.scale[0]
                    if step == 0:
                        premium += max(guide.accepted[month, distributor, product] - usual, 0.0) / distributors
                    else:
                        guide.price[month, distributor, product] = usual + premium


@inner
def refresh_guide(chain: Chain, ledger: Ledger, guide: Guide) -> None:
    if chain.supply.centre_pool != NONE:
        _price_recovery(chain.supply, ledger.materials, guide)
    _price_lines(chain, ledger, guide)
    for round_number in range(REROUTING_ROUNDS + 1):
        _price_distributors(chain, ledger, guide)
        if round_number < REROUTING_ROUNDS:
            _price_rerouting(chain, ledger, guide)
    _price_scarcity(chain, guide)
    if guide.accepted[0, 0, 0] == -np.inf:
        copy(guide.price, guide.accepted)
