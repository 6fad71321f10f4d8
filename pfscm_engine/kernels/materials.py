"""Reserves materials as production is committed, and then buys them (equations 27–34 and 41–44).

Plants buy in PLM order, from their sources in SLP and SLS order. The recycling centre is one source of phosphate.
"""

import numpy as np

from pfscm_engine.kernels.basics import NONE, TINY, Floats, Indices, total
from pfscm_engine.kernels.compiler import inline, inner
from pfscm_engine.kernels.genotype import PLANT_ORDER, ordering, source_choice
from pfscm_engine.kernels.layout import ProblemData, SupplyData
from pfscm_engine.kernels.state import MaterialState


@inline
def _unreserved(supply: SupplyData, materials: MaterialState, group: int | np.int64, month: int) -> float:
    tons = materials.unreserved[group, month]
    if group == supply.centre_group:
        # What the centre sends now is gone in every later month too.
        for later in range(month + 1, materials.unreserved.shape[1]):
            tons = min(tons, materials.unreserved[group, later])
    return max(tons, 0.0)


@inline
def producible(
    supply: SupplyData, materials: MaterialState, plant: int, product: int, month: int, tons: float
) -> float:
    """Returns how many of these whole `tons` the unreserved materials allow."""
    for ingredient in range(supply.first_ingredient[product], supply.first_ingredient[product + 1]):
        input_rate = supply.input_rate[ingredient]
        if materials.unreserved[supply.main_group[plant, ingredient], month] < tons * input_rate:
            material, found = supply.ingredient[ingredient], TINY / 100
            for group in range(supply.first_group[material], supply.first_group[material + 1]):
                if supply.reaches[group, plant]:
                    found += _unreserved(supply, materials, group, month)
            tons = min(tons, np.floor(found / input_rate))
    return tons


@inline
def _reserve_ingredient(
    supply: SupplyData, materials: MaterialState, plant: int, ingredient: int, month: int, tons: float
) -> float:
    """Reserves one ingredient, or releases it if `tons` is negative. Returns what could not be had.

    The centre comes last, because its stock keeps and a mine's capacity does not.
    """
    main_group = supply.main_group[plant, ingredient]
    if 0 <= tons <= materials.unreserved[main_group, month]:
        materials.unreserved[main_group, month] -= tons
        materials.reserved[main_group, month, plant] += tons
        return 0.0
    material, rest = supply.ingredient[ingredient], tons
    first, last = np.int64(supply.first_group[material]), np.int64(supply.first_group[material + 1])
    for step in range(last - first):
        group = first + step if tons > 0 else last - 1 - step
        if not supply.reaches[group, plant]:
            continue
        if tons > 0:
            part = min(rest, _unreserved(supply, materials, group, month))
        else:
            part = max(rest, -materials.reserved[group, month, plant])
        materials.reserved[group, month, plant] += part
        for affected in range(month, materials.unreserved.shape[1] if group == supply.centre_group else month + 1):
            materials.unreserved[group, affected] -= part
        rest -= part
    return rest


@inline
def reserve(supply: SupplyData, materials: MaterialState, plant: int, product: int, month: int, tons: float) -> None:
    for ingredient in range(supply.first_ingredient[product], supply.first_ingredient[product + 1]):
        _reserve_ingredient(supply, materials, plant, ingredient, month, tons * supply.input_rate[ingredient])


@inner
def reserve_all(supply: SupplyData, materials: MaterialState, made: Floats) -> bool:
    """Reserves for a whole plan's production at once. Returns whether there is enough."""
    for plant in range(len(made)):
        for product in range(made.shape[1]):
            if total(made[plant, product]) == 0:
                continue
            for ingredient in range(supply.first_ingredient[product], supply.first_ingredient[product + 1]):
                for month in range(made.shape[2]):
                    tons = made[plant, product, month] * supply.input_rate[ingredient]
                    if _reserve_ingredient(supply, materials, plant, ingredient, month, tons) > TINY / 100:
                        return False
    return True


@inline
def material_need(supply: SupplyData, materials: MaterialState, material: int, month: int, plant: int) -> float:
    """Returns the tons of a material that a plant needs in a month (equations 42 and 44)."""
    tons = 0.0
    for group in range(supply.first_group[material], supply.first_group[material + 1]):
        tons += materials.reserved[group, month, plant]
    return tons


@inline
def usable_phosphate(supply: SupplyData, materials: MaterialState, month: int) -> float:
    """Returns the phosphate that the plants with a lane from the centre need."""
    tons = 0.0
    for plant in range(len(supply.landed)):
        if supply.reaches[supply.centre_group, plant]:
            tons += material_need(supply, materials, 0, month, plant)
    return tons


@inline
def most_to_send(supply: SupplyData, materials: MaterialState, month: int, stock: float) -> float:
    spare = min(stock, stock + materials.recovered[month] - materials.centre_least[month])
    return max(spare, total(materials.reserved[supply.centre_group, month]))


@inner
def bound_centre_stock(supply: SupplyData, materials: MaterialState) -> None:
    """Works back from the last month to the range in which each month's closing stock keeps every later rule."""
    least, most = supply.centre_closing, supply.centre_room
    for month in range(len(materials.recovered) - 1, -1, -1):
        materials.centre_least[month], materials.centre_most[month] = least, most
        promised = total(materials.reserved[supply.centre_group, month])
        least = promised + max(least - materials.recovered[month], 0.0)
        most = min(supply.centre_room, most + usable_phosphate(supply, materials, month) - materials.recovered[month])


@inner
def ration_recovery(supply: SupplyData, materials: MaterialState, share: Floats, severity: float) -> bool:
    """Lowers the share of deliveries in each month whose leachate overflows the centre. Returns whether any does."""
    if supply.centre_group == NONE:
        return False
    bound_centre_stock(supply, materials)
    stock, rationed = supply.centre_opening, False
    for month, recovered in enumerate(materials.recovered):
        stock += recovered - min(
            most_to_send(supply, materials, month, stock), usable_phosphate(supply, materials, month)
        )
        if stock > supply.centre_room + TINY and recovered > 0:
            share[month] *= max(1 - severity * max((stock - supply.centre_room) / recovered, 0.001), 0.0)
            rationed = True
        stock = min(stock, supply.centre_room)
    return rationed


@inline
def _take(supply: SupplyData, materials: MaterialState, month: int, plant: int, offer: int, tons: float) -> float:
    materials.unsold[month, offer] -= tons
    if materials.bought.size:
        materials.bought[offer, plant, month] += tons
    return tons * supply.landed[plant, offer]


@inline
def _buy_month(
    data: ProblemData,
    materials: MaterialState,
    orders: Indices,
    material: int,
    month: int,
    centre_stock: float,
    as_reserved: bool,
) -> float:
    """Buys a material for a month and returns the cost, or infinity if a plant is short (never `as_reserved`)."""
    sites, supply = data.sites, data.supply
    first_group, last_group = supply.first_group[material], supply.first_group[material + 1]
    for offer in range(supply.first_offer[material], supply.first_offer[material + 1]):
        materials.unsold[month, offer] = supply.capacity[month, offer]
        if materials.bought.size:
            materials.bought[offer, :, month] = 0.0
    recycles = material == 0 and supply.centre_group != NONE
    centre = supply.first_offer[1] - 1
    may_decline = leftover = unpromised = cost = 0.0
    if recycles:
        materials.unsold[month, centre] = most_to_send(supply, materials, month, centre_stock)
        must_send = centre_stock + materials.recovered[month] - materials.centre_most[month]
        must_send = max(must_send, 0.0)
        may_decline = usable_phosphate(supply, materials, month) - must_send
        # What the centre keeps after the last month is wasted, so then it all goes where it is the cheaper source.
        is_last = month == len(materials.recovered) - 1
        leftover = max(materials.unsold[month, centre] - must_send, 0.0) if is_last else 0.0
        unpromised = materials.unsold[month, centre] - total(materials.reserved[supply.centre_group, month])

    for plant in ordering(sites, orders, PLANT_ORDER):
        need = material_need(supply, materials, material, month, plant)
        if need <= TINY:
            continue
        for group in range(first_group, last_group):
            materials.quota[group] = materials.reserved[group, month, plant] if as_reserved else np.inf
        offers = ordering(sites, orders, source_choice(sites, plant, material))
        served_by_centre = recycles and supply.reaches[supply.centre_group, plant]
        if served_by_centre:
            is_cheaper = supply.landed[plant, centre] < supply.landed[plant, offers[0]]
            tons = min(max(need - may_decline + is_cheaper * leftover, 0.0), need, materials.unsold[month, centre])
            if as_reserved:
                tons = min(need, materials.quota[supply.centre_group] + unpromised)
                unpromised -= tons - materials.quota[supply.centre_group]
                materials.quota[supply.centre_group] = 0.0
            cost += _take(supply, materials, month, plant, centre, tons)
            need -= tons
        for offer in offers:
            tons = min(need, materials.unsold[month, offer], materials.quota[supply.group[offer]])
            if tons > 0:
                cost += _take(supply, materials, month, plant, offer, tons)
                materials.quota[supply.group[offer]] -= tons
                need -= tons
                if served_by_centre and offer != centre:
                    may_decline -= tons
                if need <= 0:
                    break
        if need > TINY and not as_reserved:
            return np.inf
    return cost


@inner
def _buy(data: ProblemData, materials: MaterialState, orders: Indices, material: int) -> None:
    """Buys a material for every month, and records its cost and the centre's holding cost and tons out of range."""
    supply = data.supply
    recycles = material == 0 and supply.centre_group != NONE
    stock, cost, broken = supply.centre_opening, 0.0, 0.0
    for month in range(len(materials.recovered)):
        # Where lanes are closed, a plant that buys early can take the only source of one that buys later.
        for attempt in range(2):
            bill = _buy_month(data, materials, orders, material, month, stock, attempt == 1)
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


@inner
def buy_all(data: ProblemData, materials: MaterialState, orders: Indices) -> None:
    for material in range(len(materials.cost)):
        _buy(data, materials, orders, material)
