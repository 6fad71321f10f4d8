"""Plants, in PLM order, buy their materials in SLP and SLS order (equations 41–44)."""

import numpy as np

from pfscm_engine.kernels.compiler import inline, inner
from pfscm_engine.kernels.layout import NONE, PLANT_ORDER, TINY, Chain, Indices, Materials, Supply
from pfscm_engine.kernels.orderings import ordering, source_choice
from pfscm_engine.kernels.recycling import material_need, most_to_send, usable_phosphate


@inline
def _take(supply: Supply, materials: Materials, month: int, plant: int, offer: int, tons: float) -> float:
    materials.unsold[month, offer] -= tons
    if materials.bought.size:
        materials.bought[offer, plant, month] += tons
    return tons * supply.landed[plant, offer]


@inline
def _buy_month(
    chain: Chain,
    materials: Materials,
    orders: Indices,
    material: int,
    month: int,
    centre_stock: float,
    as_reserved: bool,
) -> float:
    """Returns the cost, or infinity if a plant is left short, which cannot happen when all buy `as_reserved`."""
    sites, supply = chain.sites, chain.supply
    first_pool, last_pool = supply.first_pool[material], supply.first_pool[material + 1]
    for offer in range(supply.first_offer[material], supply.first_offer[material + 1]):
        materials.unsold[month, offer] = supply.capacity[month, offer]
        if materials.bought.size:
            materials.bought[offer, :, month] = 0.0
    recycles = material == 0 and supply.centre_pool != NONE
    centre = supply.first_offer[1] - 1
    may_decline = unpromised = cost = 0.0
    if recycles:
        materials.unsold[month, centre] = most_to_send(supply, materials, month, centre_stock)
        must_send = centre_stock + materials.recovered[month] - materials.centre_most[month]
        may_decline = usable_phosphate(supply, materials, month) - must_send
        unpromised = materials.unsold[month, centre] - materials.reserved[supply.centre_pool, month].sum()

    for plant in ordering(sites, orders, PLANT_ORDER):
        need = material_need(supply, materials, material, month, plant)
        if need <= TINY:
            continue
        for pool in range(first_pool, last_pool):
            materials.quota[pool] = materials.reserved[pool, month, plant] if as_reserved else np.inf
        served_by_centre = recycles and supply.reaches[supply.centre_pool, plant]
        if served_by_centre:
            tons = min(max(need - may_decline, 0.0), need, materials.unsold[month, centre])
            if as_reserved:
                tons = min(need, materials.quota[supply.centre_pool] + unpromised)
                unpromised -= tons - materials.quota[supply.centre_pool]
                materials.quota[supply.centre_pool] = 0.0
            cost += _take(supply, materials, month, plant, centre, tons)
            need -= tons
        for offer in ordering(sites, orders, source_choice(chain.sites, plant, material)):
            tons = min(need, materials.unsold[month, offer], materials.quota[supply.pool[offer]])
            if tons > 0:
                cost += _take(supply, materials, month, plant, offer, tons)
                materials.quota[supply.pool[offer]] -= tons
                need -= tons
                if served_by_centre and offer != centre:
                    may_decline -= tons
                if need <= 0:
                    break
        if need > TINY and not as_reserved:
            return np.inf
    return cost


@inner
def buy(chain: Chain, materials: Materials, orders: Indices, material: int) -> None:
    """Fills in a material's cost and, for phosphate, the centre's holding cost and its tons out of range."""
    supply = chain.supply
    recycles = material == 0 and supply.centre_pool != NONE
    stock, cost, broken = supply.centre_opening, 0.0, 0.0
    for month in range(len(materials.recovered)):
        # Where lanes are closed, a plant that buys early can take the only source of one that buys later.
        for attempt in range(2):
            bill = _buy_month(chain, materials, orders, material, month, stock, attempt == 1)
            if bill < np.inf:
                break
        cost += bill
        if recycles:
            sent = most_to_send(supply, materials, month, stock) - materials.unsold[month, supply.first_offer[1] - 1]
            stock += materials.recovered[month] - sent
            cost += supply.centre_holding * stock
            broken += max(stock - supply.centre_room, 0.0)
    materials.cost[material] = cost
    materials.broken[material] = broken + max(supply.centre_closing - stock, 0.0) if recycles else 0.0
