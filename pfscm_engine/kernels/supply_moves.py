"""Guided moves on P and on the orderings. Most start from a load of the current plan, so they act where tons flow."""

import numpy as np

from pfscm_engine.kernels.basics import below, log_uniform, sign, sort_by, uniform
from pfscm_engine.kernels.compiler import inner
from pfscm_engine.kernels.layout import (
    LOAD_MADE,
    LOAD_NEEDED,
    LOAD_PLANT,
    LOAD_PRODUCT,
    LOAD_STORE,
    TINY,
    Chain,
    Draft,
    Guide,
    Indices,
    Sites,
    Solution,
    Stock,
    Whole,
)
from pfscm_engine.kernels.operators import relocate
from pfscm_engine.kernels.orderings import ordering, plant_choice, source_choice


@inner
def _random_load(sites: Sites, stock: Stock, draft: Draft) -> tuple[int, int, int, int, int, float]:
    """A load's plant, distributor, product, month made, month needed and tons. Without one, a random guess."""
    plants, products, months = sites.capacity.shape
    stream, distributor = draft.stream, below(draft.stream, len(sites.room) - plants)
    if stock.load_count[0] == 0:
        month = below(stream, months)
        return below(stream, plants), distributor, below(stream, products), month, month, 1.0
    load = below(stream, stock.load_count[0])
    fields = stock.loads[load]
    needed_in = min(fields[LOAD_NEEDED], months - 1)
    return (
        fields[LOAD_PLANT],
        fields[LOAD_STORE] - plants if fields[LOAD_STORE] >= plants else distributor,
        fields[LOAD_PRODUCT],
        fields[LOAD_MADE] if fields[LOAD_MADE] >= 0 else needed_in,
        needed_in,
        stock.load_tons[load, 0],
    )


@inner
def _place_of(order: Indices, item: int) -> int:
    for place in range(len(order)):
        if order[place] == item:
            return place
    return 0


@inner
def _allow(sites: Sites, production: Whole, plant: int, product: int, month: int, tons: float) -> None:
    production[plant, product, month] = np.int32(min(max(tons, 0.0), sites.capacity[plant, product, month]))


@inner
def _allow_line(sites: Sites, stock: Stock, production: Whole, plant: int, product: int, extra: float) -> None:
    """Sets a line's P, in every month, to what it makes now plus `extra`."""
    for month in range(production.shape[2]):
        _allow(sites, production, plant, product, month, stock.made[plant, product, month] + extra)


@inner
def _key_by_landed_price(
    sites: Sites, guide: Guide, draft: Draft, plants: Indices, distributor: int, product: int, month: int, noise: float
) -> None:
    for plant in plants:
        price = guide.plant_price[plant, product, month]
        price = price if price < np.inf else guide.line_cost[plant, product, month]
        draft.key[plant] = price + sites.freight[len(sites.plants) + distributor, plant] + noise * uniform(draft.stream)


@inner
def sort_plants(sites: Sites, stock: Stock, solution: Solution, guide: Guide, draft: Draft, everywhere: bool) -> None:
    """One distributor, or every one, ranks a product's plants by marginal cost plus freight."""
    _, chosen, product, _, month, _ = _random_load(sites, stock, draft)
    noise = log_uniform(draft.stream, 0.001, 0.05) * guide.scale[0]
    for distributor in range(guide.price.shape[1]) if everywhere else range(chosen, chosen + 1):
        plants = ordering(sites, solution.orders, plant_choice(sites, distributor, product))
        _key_by_landed_price(sites, guide, draft, plants, distributor, product, month, noise)
        sort_by(plants, draft.key)


@inner
def switch_plant(sites: Sites, stock: Stock, solution: Solution, guide: Guide, draft: Draft) -> None:
    """A distributor puts a promising plant ahead of one that it draws on, and P may make way for the load."""
    plant, distributor, product, _, month, tons = _random_load(sites, stock, draft)
    plants = ordering(sites, solution.orders, plant_choice(sites, distributor, product))
    noise = log_uniform(draft.stream, 0.01, 0.5) * guide.scale[0]
    _key_by_landed_price(sites, guide, draft, plants, distributor, product, month, noise)
    rival = plant
    for other in plants:
        if other != plant and (rival == plant or draft.key[other] < draft.key[rival]):
            rival = other
    if rival == plant:
        return
    place, rival_place = _place_of(plants, plant), _place_of(plants, rival)
    relocate(plants, rival_place, min(place, rival_place))
    way = below(draft.stream, 4)
    if way == 0 or way == 1:
        _allow_line(sites, stock, solution.production, rival, product, np.inf if way else 0.0)
    if way == 0 or way == 2:
        _allow(sites, solution.production, rival, product, month, stock.made[rival, product, month] + np.ceil(tons))


@inner
def use_idle_stock(sites: Sites, stock: Stock, solution: Solution, guide: Guide, draft: Draft) -> None:
    """A nearby distributor goes first to a plant that holds opening stock, and the plant makes no more for it."""
    stream, (plant_count, products, _) = draft.stream, sites.capacity.shape
    plant = product = 0
    for _ in range(plant_count * products):
        plant, product = below(stream, plant_count), below(stream, products)
        if stock.free[plant, product] > 1 - TINY:
            break
    nearest, nearest_freight = 0, np.inf
    for _ in range(1 + below(stream, guide.price.shape[1])):
        distributor = below(stream, guide.price.shape[1])
        if sites.freight[plant_count + distributor, plant] < nearest_freight:
            nearest, nearest_freight = distributor, sites.freight[plant_count + distributor, plant]
    plants = ordering(sites, solution.orders, plant_choice(sites, nearest, product))
    relocate(plants, _place_of(plants, plant), 0)
    _allow_line(sites, stock, solution.production, plant, product, 0.0)


@inner
def resize_production(sites: Sites, stock: Stock, solution: Solution, draft: Draft) -> None:
    """A line makes more or less in one month, perhaps in exchange for another month or plant."""
    stream, production = draft.stream, solution.production
    plant, _, product, month, needed_in, tons = _random_load(sites, stock, draft)
    made = stock.made[plant, product, month]
    if uniform(stream) < 0.6:
        tons = log_uniform(stream, 1.0 if uniform(stream) < 0.3 else made / 30 + 1, 2 * made + 2)
    change = sign(stream) * np.ceil(tons)
    _allow(sites, production, plant, product, month, made + change)
    way = below(stream, 4)
    if way == 0:
        # Otherwise the line would only build the same tons earlier.
        for earlier in range(month):
            _allow(sites, production, plant, product, earlier, stock.made[plant, product, earlier])
    elif way == 1:
        other = below(stream, production.shape[2])
        _allow(sites, production, plant, product, other, stock.made[plant, product, other] - change)
    elif way == 2:
        other = below(stream, len(production))
        _allow(sites, production, other, product, needed_in, stock.made[other, product, needed_in] - change)


@inner
def reset_lines(sites: Sites, stock: Stock, solution: Solution, draft: Draft) -> None:
    """P is opened to capacity, or closed down to what is made, for a line or all of a product's, over some months."""
    stream, (plants, products, months) = draft.stream, sites.capacity.shape
    chosen, product, month = below(stream, plants), below(stream, products), below(stream, months)
    first, last = ((0, months), (month, month + 1), (0, month + 1), (month, months))[below(stream, 4)]
    extra = np.inf if uniform(stream) < 0.7 else 0.0
    for plant in range(plants) if uniform(stream) < 0.15 else range(chosen, chosen + 1):
        for month in range(first, last):
            _allow(sites, solution.production, plant, product, month, stock.made[plant, product, month] + extra)


@inner
def switch_source(chain: Chain, solution: Solution, draft: Draft) -> None:
    """A plant ranks a material's sources by landed price, or moves one of its first few to the front."""
    stream, supply = draft.stream, chain.supply
    plant, material = below(stream, len(supply.landed)), below(stream, len(supply.first_pool) - 1)
    offers = ordering(chain.sites, solution.orders, source_choice(chain.sites, plant, material))
    if uniform(stream) < 0.3:
        sort_by(offers, supply.landed[plant])
    elif len(offers) > 1:
        place = int(log_uniform(stream, 1.0, float(len(offers))))
        relocate(offers, place, below(stream, place))
