"""Allocates stock and production to the stores' orders, load by load (equations 16–20 and 23–26).

Stores, in PLD order, draw on plants in SLM order: on stock, on this month's production, then on earlier months'.
P is trimmed to what is used, and topped up only when every plant's P is spent. No load overfills a warehouse or
outruns the materials.
"""

import math
from typing import TypeAlias

import numpy as np

from pfscm_engine.kernels.basics import NONE, TINY, Indices, Whole, copy, fill, total
from pfscm_engine.kernels.compiler import inline, inner
from pfscm_engine.kernels.genotype import DISTRIBUTOR_ORDER, Genotype, ordering, plant_choice
from pfscm_engine.kernels.layout import ProblemData, SiteData, SupplyData
from pfscm_engine.kernels.materials import producible, reserve
from pfscm_engine.kernels.state import BlockSums, DecoderState, MaterialState, ProductState

Load: TypeAlias = tuple[int, int, int, int, int, int, int]
"""A row of `ProductState.loads`."""
WITHIN_P, WITHIN_CAPACITY = 0, 1


@inline
def hold(stock: ProductState, store: int, first: int, last: int, tons: float) -> None:
    for month in range(first, last):
        stock.held[store, month] += tons


@inline
def spare_room(sites: SiteData, stock: ProductState, store: int, first: int, last: int) -> float:
    """Returns the least free space that a store has over the months from `first` up to `last`."""
    fullest = -np.inf
    for month in range(first, last):
        fullest = max(fullest, stock.held[store, month])
    return sites.room[store] - fullest


@inline
def _move_stock(stock: ProductState, load: Load, tons: float) -> None:
    plant, store, product, _, sent_in, needed_in, _ = load
    stock.free[plant, product] -= tons
    hold(stock, plant, sent_in, stock.held.shape[1], -tons)
    hold(stock, store, sent_in, needed_in, tons)


@inline
def _make(
    supply: SupplyData, stock: ProductState, materials: MaterialState, load: Load, used: float, made: float
) -> None:
    plant, store, product, made_in, sent_in, needed_in, remainder_at = load
    stock.made[plant, product, made_in] += made
    if materials.are_scarce[0]:
        reserve(supply, materials, plant, product, made_in, made)
    if made_in < needed_in:
        hold(stock, plant, made_in, sent_in, made)
        hold(stock, store, sent_in, needed_in, used)
    if remainder_at != NONE:
        stock.free[remainder_at, product] += made - used
        hold(stock, remainder_at, sent_in, stock.held.shape[1], made - used)


@inline
def record_load(stock: ProductState, load: Load, used: float, made: float) -> None:
    number = stock.load_count[0]
    stock.load_count[0] += 1
    row = stock.loads[number]
    row[0], row[1], row[2], row[3], row[4], row[5], row[6] = load
    stock.load_tons[number, 0], stock.load_tons[number, 1] = used, made


@inner
def undo_loads(supply: SupplyData, stock: ProductState, materials: MaterialState, count: int) -> None:
    """Takes back every load after the first `count`."""
    while stock.load_count[0] > count:
        stock.load_count[0] -= 1
        row, (used, made) = stock.loads[stock.load_count[0]], stock.load_tons[stock.load_count[0]]
        load = row[0], row[1], row[2], row[3], row[4], row[5], row[6]
        plant, _, product, made_in = load[:4]
        if made_in == NONE:
            _move_stock(stock, load, -used)
        else:
            _make(supply, stock, materials, load, -used, -made)
            for latest in stock.latest:
                latest[plant, product] = max(latest[plant, product], made_in)


@inline
def _storage(
    sites: SiteData, stock: ProductState, plant: int, store: int, made_in: int, needed_in: int
) -> tuple[int, float]:
    """Returns the month in which to send a load that is built ahead, and the tons that can be stored meanwhile."""
    if sites.holding[store] < sites.holding[plant]:
        room = spare_room(sites, stock, store, made_in, needed_in)
        if room >= 1:
            return made_in, room
    sent_in, room = made_in, np.inf
    while sent_in < min(needed_in, stock.held.shape[1] - 1) and sites.room[plant] - stock.held[plant, sent_in] >= 1:
        room = min(room, sites.room[plant] - stock.held[plant, sent_in])
        sent_in += 1
    return sent_in, min(room, spare_room(sites, stock, store, sent_in, needed_in))


@inline
def _store_for_remainder(
    sites: SiteData, stock: ProductState, plant: int, store: int, months: tuple[int, int], remainder: float
) -> int:
    """Returns the store that can hold the remainder from rounding production up. `months` are (sent, needed)."""
    if spare_room(sites, stock, plant, months[0], stock.held.shape[1]) >= remainder - TINY:
        return plant
    return store if spare_room(sites, stock, store, months[1], stock.held.shape[1]) >= remainder - TINY else NONE


@inline
def take_stock(
    sites: SiteData, stock: ProductState, plant: int, store: int, product: int, needed_in: int, tons: float
) -> float:
    """Sends up to `tons` of a plant's free stock, and returns how much."""
    sent_in = min(needed_in, stock.held.shape[1] - 1)
    tons = min(tons, stock.free[plant, product])
    if store != plant:
        tons = min(tons, spare_room(sites, stock, store, sent_in, needed_in))
    if tons <= TINY or stock.load_count[0] == len(stock.loads):
        return 0.0
    load = plant, store, product, NONE, sent_in, needed_in, NONE
    record_load(stock, load, tons, 0.0)
    _move_stock(stock, load, tons)
    return tons


@inline
def _produce(
    data: ProblemData,
    state: DecoderState,
    limit: Whole,
    tier: int,
    plant: int,
    store: int,
    product: int,
    needed_in: int,
    tons: float,
) -> float:
    """Makes whole tons as late as possible (equation 20), and returns the part of `tons` that is still lacking."""
    sites, stock = data.sites, state.stock
    made_in = stock.latest[tier, plant, product]
    while made_in >= 0 and tons > TINY and stock.load_count[0] < len(stock.loads):
        made = limit[plant, product, made_in] - stock.made[plant, product, made_in]
        made = min(made, np.ceil(tons - TINY))
        if made >= 1 and state.materials.are_scarce[0]:
            made = producible(data.supply, state.materials, plant, product, made_in, made)
        if made < 1:
            made_in -= 1
            stock.latest[tier, plant, product] = made_in
            continue
        sent_in = made_in
        if made_in < needed_in:
            sent_in, room = _storage(sites, stock, plant, store, made_in, needed_in)
            made = min(made, np.floor(room + TINY))
        used, remainder_at = made, NONE
        if made > tons + TINY and needed_in < stock.held.shape[1]:
            remainder_at = _store_for_remainder(sites, stock, plant, store, (sent_in, needed_in), made - tons)
            used, made = (made - 1, made - 1) if remainder_at == NONE else (tons, made)
        if made < 1:
            break
        load = plant, store, product, made_in, sent_in, needed_in, remainder_at
        record_load(stock, load, used, made)
        _make(data.supply, stock, state.materials, load, used, made)
        tons -= used
    return tons


@inline
def _fill_by_fast_path(
    stock: ProductState, production: Whole, plant: int, store: int, product: int, month: int
) -> bool:
    """Fills an order if it is the usual case: whole tons, made this month within P, with no stock to use."""
    tons, made = stock.wanted[store, product], stock.made[plant, product, month]
    if (
        made + tons > production[plant, product, month]
        or tons != np.floor(tons)
        or stock.free[store, product] > 0
        or stock.free[plant, product] > TINY
        or stock.load_count[0] == len(stock.loads)
    ):
        return False
    record_load(stock, (plant, store, product, month, month, month, NONE), tons, tons)
    stock.made[plant, product, month] = made + tons
    stock.wanted[store, product] = 0.0
    return True


@inline
def _is_gone(sites: SiteData, stock: ProductState, product: int) -> bool:
    """Returns whether no plant has any of a product left, in stock or to make."""
    for plant in range(len(stock.made)):
        if stock.free[plant, product] > TINY:
            return False
        for month in range(stock.latest[WITHIN_CAPACITY, plant, product] + 1):
            if sites.capacity[plant, product, month] > stock.made[plant, product, month]:
                return False
    return True


@inner
def fill_orders(
    data: ProblemData, state: DecoderState, solution: Genotype, month: int, tiers: tuple[int, int], use_stock: bool
) -> None:
    """Fills each store's `wanted` tons as far as it can: whole batches or, after the last month, closing stock."""
    sites, supply, stock, materials = data.sites, data.supply, state.stock, state.materials
    plant_count, product_count, months = sites.capacity.shape
    is_closing, distributors = month == months, ordering(sites, solution.orders, DISTRIBUTOR_ORDER)
    has_fast_path = not (is_closing or materials.are_scarce[0])
    fill(stock.is_gone, False)
    for turn in range(0 if is_closing else plant_count, len(sites.room)):
        store = turn if turn < plant_count else plant_count + distributors[turn - plant_count]
        for product in range(product_count):
            tons, loads_before = stock.wanted[store, product], stock.load_count[0]
            if tons <= TINY:
                continue
            plants = sites.plants[store : store + 1]
            if store >= plant_count:
                plants = ordering(sites, solution.orders, plant_choice(sites, store - plant_count, product))
            if (
                has_fast_path
                and len(plants)
                and _fill_by_fast_path(stock, solution.production, plants[0], store, product, month)
            ):
                stock.depth[store - plant_count, product] = max(stock.depth[store - plant_count, product], 1)
                continue
            depth = len(plants) if stock.is_gone[product] else 0
            while tons > TINY:
                own = 0.0 if is_closing else min(tons, stock.free[store, product])
                lacking = tons - own
                for tier in range(tiers[0], tiers[0] if stock.is_gone[product] else tiers[1]):
                    limit = solution.production if tier == WITHIN_P else sites.capacity
                    for place in range(len(plants)):
                        if lacking <= TINY:
                            break
                        plant, depth = plants[place], max(depth, place + 1)
                        if use_stock and stock.free[plant, product] > TINY:
                            lacking -= take_stock(sites, stock, plant, store, product, month, lacking)
                        if stock.latest[tier, plant, product] >= 0:
                            lacking = _produce(data, state, limit, tier, plant, store, product, month, lacking)
                got = tons
                if lacking > TINY:
                    got, batch = tons - lacking, data.farms.batch[product]
                    whole = got if is_closing else np.floor((got + TINY) / batch) * batch
                    if whole < got - TINY:
                        # Part of a batch can be neither delivered nor surely stored, so start again with less.
                        undo_loads(supply, stock, materials, loads_before)
                        tons = whole
                        continue
                    stock.is_gone[product] = stock.is_gone[product] or _is_gone(sites, stock, product)
                if own > 0:
                    stock.free[store, product] -= own
                    hold(stock, store, month, months, -own)
                stock.wanted[store, product] -= got
                if store >= plant_count:
                    stock.depth[store - plant_count, product] = max(stock.depth[store - plant_count, product], depth)
                break


@inner
def reserve_closing_stock(
    data: ProblemData, state: DecoderState, solution: Genotype, sums: BlockSums, stock_first: bool
) -> None:
    """Sets aside what it can of the closing stock that is still owed.

    It is called before the first month, and again after the last. Unless `stock_first`, it makes what P allows
    before it ties up what is on hand.
    """
    stock = state.stock
    plant_count, product_count, months = data.sites.capacity.shape
    for tier in range(WITHIN_P, WITHIN_CAPACITY + 1):
        if total(stock.owed) <= TINY:
            return
        use_stock = stock_first or tier == WITHIN_CAPACITY
        for store in range(len(stock.owed)):
            for product in range(product_count):
                kept = stock.free[store, product]
                if not use_stock:
                    # Only a distributor knows beforehand that some of its stock will never be asked for.
                    for month in range(months if store >= plant_count else 0):
                        kept -= sums.tons[month, store - plant_count, product]
                    kept = kept if store >= plant_count else 0.0
                kept = max(min(kept, stock.owed[store, product]), 0.0)
                stock.free[store, product] -= kept
                stock.wanted[store, product] = stock.owed[store, product] - kept
        fill(stock.latest, months - 1)
        fill_orders(data, state, solution, months, (tier, tier + 1), use_stock)
        copy(stock.wanted, stock.owed)


@inner
def ship_overflow(sites: SiteData, stock: ProductState, orders: Indices) -> None:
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
