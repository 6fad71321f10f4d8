"""Estimates marginal costs from a decoded plan, to guide the moves. Nothing here scores or changes a solution."""

import numpy as np

from pfscm_engine.kernels.basics import NONE, copy, fill
from pfscm_engine.kernels.compiler import inline, inner
from pfscm_engine.kernels.layout import ProblemData, SupplyData
from pfscm_engine.kernels.materials import material_need, producible
from pfscm_engine.kernels.state import DecoderState, MaterialState
from pfscm_engine.kernels.walk import Marginals

REROUTING_ROUNDS = 3
NEARLY_FULL = 0.995


@inner
def _next_price(supply: SupplyData, materials: MaterialState, plant: int, material: int, month: int) -> float:
    """Returns the landed price of the cheapest seller with tons left or, if all are sold out, of the dearest."""
    cheapest, dearest = np.inf, 0.0
    for offer in range(supply.first_offer[material], supply.first_offer[material + 1]):
        landed = supply.landed[plant, offer]
        if landed < np.inf and supply.group[offer] != supply.centre_group:
            dearest = max(dearest, landed)
            if materials.unsold[month, offer] >= 1:
                cheapest = min(cheapest, landed)
    return cheapest if cheapest < np.inf else dearest


@inline
def _price_recovery(supply: SupplyData, materials: MaterialState, marginals: Marginals) -> None:
    """Values recovered phosphate at what it saves once the centre runs empty, less its holding cost till then."""
    centre, worth = supply.first_offer[1] - 1, 0.0
    for month in range(len(marginals.recovered_worth) - 1, -1, -1):
        worth -= supply.centre_holding
        marginals.recovered_worth[month] = worth
        if materials.unsold[month, centre] < 1:
            saved = tons = 0.0
            for plant in range(len(supply.landed)):
                if supply.reaches[supply.centre_group, plant]:
                    need = material_need(supply, materials, 0, month, plant)
                    saved += need * (_next_price(supply, materials, plant, 0, month) - supply.landed[plant, centre])
                    tons += need
            worth = max(worth, saved / tons) if tons else worth


@inline
def _price_lines(data: ProblemData, state: DecoderState, marginals: Marginals) -> None:
    """Prices each line at its cost if it has capacity and materials to spare, and otherwise at infinity."""
    sites, supply, materials = data.sites, data.supply, state.materials
    plants, products, months = sites.capacity.shape
    for plant in range(plants):
        for month in range(months):
            for material in range(len(marginals.material_price)):
                marginals.material_price[material] = _next_price(supply, materials, plant, material, month)
            if supply.centre_group != NONE and month > 0:
                recycled = marginals.recovered_worth[month - 1] + supply.landed[plant, supply.first_offer[1] - 1]
                marginals.material_price[0] = min(marginals.material_price[0], recycled)
            for product in range(products):
                cost = sites.making[plant, product]
                for ingredient in range(supply.first_ingredient[product], supply.first_ingredient[product + 1]):
                    cost += supply.input_rate[ingredient] * marginals.material_price[supply.ingredient[ingredient]]
                marginals.line_cost[plant, product, month] = cost
                made, most = state.stock.made[plant, product, month], sites.capacity[plant, product, month]
                if made >= NEARLY_FULL * most or producible(supply, materials, plant, product, month, 1.0) < 1:
                    cost = np.inf
                marginals.plant_price[plant, product, month] = cost


@inline
def _price_distributors(data: ProblemData, state: DecoderState, marginals: Marginals) -> None:
    sites = data.sites
    plants, products, months = sites.capacity.shape
    fill(marginals.price, np.inf)
    for plant in range(plants):
        for product in range(products):
            for month in range(months):
                price = marginals.plant_price[plant, product, month]
                if month > 0 and state.stock.held[plant, month - 1] < NEARLY_FULL * sites.room[plant]:
                    price = min(price, marginals.plant_price[plant, product, month - 1] + sites.holding[plant])
                    marginals.plant_price[plant, product, month] = price
                for distributor in range(marginals.price.shape[1]):
                    landed = price + sites.freight[plants + distributor, plant]
                    cell = month, distributor, product
                    marginals.price[cell] = min(marginals.price[cell], landed)


@inline
def _price_rerouting(data: ProblemData, state: DecoderState, marginals: Marginals) -> None:
    """Lowers a plant's price where a ton can be freed by supplying one of its customers from elsewhere."""
    sites, stock = data.sites, state.stock
    plants, _, months = sites.capacity.shape
    for load in range(stock.load_count[0]):
        plant, store, product, made_in, _, needed_in, _ = stock.loads[load]
        if needed_in < months:
            ready_in = max(made_in, 0)
            freed = marginals.price[needed_in, store - plants, product] - sites.freight[store, plant]
            freed -= sites.holding[plant] * (needed_in - ready_in)
            if made_in != NONE:
                freed = max(freed, marginals.line_cost[plant, product, ready_in])
            marginals.plant_price[plant, product, ready_in] = min(
                marginals.plant_price[plant, product, ready_in], freed
            )


@inline
def _price_scarcity(data: ProblemData, marginals: Marginals) -> None:
    """Prices what is sold out at its usual cost, plus the mean premium that the month's blocks accepted."""
    months, distributors, products = marginals.price.shape
    plants = len(data.sites.plants)
    for month in range(months):
        for product in range(products):
            premium = 0.0
            for step in range(2):
                for distributor in range(distributors):
                    if marginals.price[month, distributor, product] < np.inf and step == 1:
                        continue
                    usual = np.inf
                    for plant in range(plants):
                        if data.sites.capacity[plant, product, month] > 0:
                            freight = data.sites.freight[plants + distributor, plant]
                            usual = min(usual, marginals.line_cost[plant, product, month] + freight)
                    usual = usual if usual < np.inf else marginals.scale[0]
                    if step == 0:
                        premium += max(marginals.accepted[month, distributor, product] - usual, 0.0) / distributors
                    else:
                        marginals.price[month, distributor, product] = usual + premium


@inner
def estimate_marginals(data: ProblemData, state: DecoderState, marginals: Marginals) -> None:
    if data.supply.centre_group != NONE:
        _price_recovery(data.supply, state.materials, marginals)
    _price_lines(data, state, marginals)
    for round_number in range(REROUTING_ROUNDS + 1):
        _price_distributors(data, state, marginals)
        if round_number < REROUTING_ROUNDS:
            _price_rerouting(data, state, marginals)
    _price_scarcity(data, marginals)
    if marginals.accepted[0, 0, 0] == -np.inf:
        copy(marginals.price, marginals.accepted)
