"""Guided moves on P and on the orderings. Most start from a load of the current plan, so they act where tons flow."""

import numpy as np

from pfscm_engine.kernels.basics import (
    TINY,
    Index3,
    Indices,
    Whole,
    log_uniform,
    random_index,
    random_sign,
    sort_by,
    uniform,
)
from pfscm_engine.kernels.compiler import inner
from pfscm_engine.kernels.genotype import PLANT_ORDER, Genotype, ordering, plant_choice, source_choice
from pfscm_engine.kernels.layout import ProblemData, SiteData
from pfscm_engine.kernels.operators import relocate
from pfscm_engine.kernels.state import ProductState
from pfscm_engine.kernels.walk import Marginals, Scratch


@inner
def _random_load(sites: SiteData, stock: ProductState, scratch: Scratch) -> tuple[int, int, int, int, int, float]:
    """Draws a load, or makes one up, and returns its plant, distributor, product, months made and needed, tons."""
    plants, products, months = sites.capacity.shape
    stream, distributor = scratch.stream, random_index(scratch.stream, len(sites.room) - plants)
    if stock.load_count[0] == 0:
        month = random_index(stream, months)
        return random_index(stream, plants), distributor, random_index(stream, products), month, month, 1.0
    load = random_index(stream, stock.load_count[0])
    plant, store, product, made_in, _, due_in, _ = stock.loads[load]
    needed_in = min(due_in, months - 1)
    distributor = store - plants if store >= plants else distributor
    return plant, distributor, product, made_in if made_in >= 0 else needed_in, needed_in, stock.load_tons[load, 0]


@inner
def _place_of(order: Indices, item: int) -> int:
    for place in range(len(order)):
        if order[place] == item:
            return place
    return 0


@inner
def _set_allowance(sites: SiteData, production: Whole, plant: int, product: int, month: int, tons: float) -> None:
    production[plant, product, month] = np.int32(min(max(tons, 0.0), sites.capacity[plant, product, month]))


@inner
def _set_line_allowance(
    sites: SiteData, stock: ProductState, production: Whole, plant: int, product: int, extra: float
) -> None:
    """Sets a line's P, in every month, to what it makes now plus `extra`."""
    for month in range(production.shape[2]):
        _set_allowance(sites, production, plant, product, month, stock.made[plant, product, month] + extra)


@inner
def _key_by_landed_price(
    sites: SiteData, marginals: Marginals, scratch: Scratch, plants: Indices, cell: Index3, noise: float
) -> None:
    month, distributor, product = cell
    freight = sites.freight[len(sites.plants) + distributor]
    for plant in plants:
        price = marginals.plant_price[plant, product, month]
        price = price if price < np.inf else marginals.line_cost[plant, product, month]
        scratch.key[plant] = price + freight[plant] + noise * uniform(scratch.stream)


@inner
def sort_plants(
    sites: SiteData, stock: ProductState, solution: Genotype, marginals: Marginals, scratch: Scratch, everywhere: bool
) -> None:
    """Sorts a product's plants by marginal cost plus freight, for one distributor or for all."""
    _, chosen, product, _, month, _ = _random_load(sites, stock, scratch)
    noise = log_uniform(scratch.stream, 0.001, 0.05) * marginals.scale[0]
    for distributor in range(marginals.price.shape[1]) if everywhere else range(chosen, chosen + 1):
        plants = ordering(sites, solution.orders, plant_choice(sites, distributor, product))
        _key_by_landed_price(sites, marginals, scratch, plants, (month, distributor, product), noise)
        sort_by(plants, scratch.key)


@inner
def switch_plant(
    sites: SiteData, stock: ProductState, solution: Genotype, marginals: Marginals, scratch: Scratch
) -> None:
    """Puts a promising plant ahead of one that a distributor draws on, and may raise its P for the load."""
    plant, distributor, product, _, month, tons = _random_load(sites, stock, scratch)
    plants = ordering(sites, solution.orders, plant_choice(sites, distributor, product))
    noise = log_uniform(scratch.stream, 0.01, 0.5) * marginals.scale[0]
    _key_by_landed_price(sites, marginals, scratch, plants, (month, distributor, product), noise)
    rival = plant
    for other in plants:
        if other != plant and (rival == plant or scratch.key[other] < scratch.key[rival]):
            rival = other
    if rival == plant:
        return
    place, rival_place = _place_of(plants, plant), _place_of(plants, rival)
    relocate(plants, rival_place, min(place, rival_place))
    way = random_index(scratch.stream, 4)
    if way == 0 or way == 1:
        _set_line_allowance(sites, stock, solution.production, rival, product, np.inf if way else 0.0)
    if way == 0 or way == 2:
        _set_allowance(
            sites, solution.production, rival, product, month, stock.made[rival, product, month] + np.ceil(tons)
        )


@inner
def use_idle_stock(
    sites: SiteData, stock: ProductState, solution: Genotype, marginals: Marginals, scratch: Scratch
) -> None:
    """Puts a plant with idle stock first for a nearby distributor, and holds its P at what it makes now."""
    stream, (plant_count, products, _) = scratch.stream, sites.capacity.shape
    plant = product = 0
    for _ in range(plant_count * products):
        plant, product = random_index(stream, plant_count), random_index(stream, products)
        if stock.free[plant, product] > 1 - TINY:
            break
    nearest, nearest_freight = 0, np.inf
    for _ in range(1 + random_index(stream, marginals.price.shape[1])):
        distributor = random_index(stream, marginals.price.shape[1])
        if sites.freight[plant_count + distributor, plant] < nearest_freight:
            nearest, nearest_freight = distributor, sites.freight[plant_count + distributor, plant]
    plants = ordering(sites, solution.orders, plant_choice(sites, nearest, product))
    relocate(plants, _place_of(plants, plant), 0)
    _set_line_allowance(sites, stock, solution.production, plant, product, 0.0)


@inner
def resize_production(sites: SiteData, stock: ProductState, solution: Genotype, scratch: Scratch) -> None:
    """Raises or lowers a line's P in one month, perhaps in exchange for another month or plant."""
    stream, production = scratch.stream, solution.production
    plant, _, product, month, needed_in, tons = _random_load(sites, stock, scratch)
    made = stock.made[plant, product, month]
    if uniform(stream) < 0.6:
        tons = log_uniform(stream, 1.0 if uniform(stream) < 0.3 else made / 30 + 1, 2 * made + 2)
    change = random_sign(stream) * np.ceil(tons)
    _set_allowance(sites, production, plant, product, month, made + change)
    way = random_index(stream, 4)
    if way == 0:
        # Otherwise the line would only build the same tons earlier.
        for earlier in range(month):
            _set_allowance(sites, production, plant, product, earlier, stock.made[plant, product, earlier])
    elif way == 1:
        other = random_index(stream, production.shape[2])
        _set_allowance(sites, production, plant, product, other, stock.made[plant, product, other] - change)
    elif way == 2:
        other = random_index(stream, len(production))
        _set_allowance(sites, production, other, product, needed_in, stock.made[other, product, needed_in] - change)


@inner
def reset_lines(sites: SiteData, stock: ProductState, solution: Genotype, scratch: Scratch) -> None:
    """Sets P to capacity, or to what is made, for one line or all of a product's, over some months."""
    stream, (plants, products, months) = scratch.stream, sites.capacity.shape
    chosen, product, month = random_index(stream, plants), random_index(stream, products), random_index(stream, months)
    first, last = ((0, months), (month, month + 1), (0, month + 1), (month, months))[random_index(stream, 4)]
    extra = np.inf if uniform(stream) < 0.7 else 0.0
    for plant in range(plants) if uniform(stream) < 0.15 else range(chosen, chosen + 1):
        for month in range(first, last):
            _set_allowance(sites, solution.production, plant, product, month, stock.made[plant, product, month] + extra)


@inner
def switch_source(data: ProblemData, solution: Genotype, marginals: Marginals, scratch: Scratch) -> None:
    """Changes the order of one or two plants' sources of a material, and may move such a plant in PLM.

    The sources are sorted by landed price, plus any premium and some noise, or one of the first few moves forward.
    """
    stream, sites, supply = scratch.stream, data.sites, data.supply
    material = random_index(stream, len(supply.first_group) - 1) if uniform(stream) < 0.5 else 0
    for _ in range(1 + random_index(stream, 2)):
        plant = random_index(stream, len(supply.landed))
        offers = ordering(sites, solution.orders, source_choice(sites, plant, material))
        if uniform(stream) < 0.6:
            noise = log_uniform(stream, 0.0005, 0.02) * marginals.scale[0]
            for offer in offers:
                scratch.key[offer] = supply.landed[plant, offer] + marginals.premium[offer] + noise * uniform(stream)
            sort_by(offers, scratch.key)
        elif len(offers) > 1:
            place = int(log_uniform(stream, 1.0, float(len(offers))))
            relocate(offers, place, random_index(stream, place))
        if uniform(stream) < 0.4:
            plants = ordering(sites, solution.orders, PLANT_ORDER)
            relocate(plants, _place_of(plants, plant), random_index(stream, len(plants)))
