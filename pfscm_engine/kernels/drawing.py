"""How a store draws a product from plants: from stock, from this month's production, or built ahead (equations 16–26).

Production follows what is drawn, so P is trimmed to what is used. No draw overfills a warehouse.
"""

import numpy as np

from pfscm_engine.kernels.compiler import inline, inner
from pfscm_engine.kernels.layout import (
    LOAD_MADE,
    LOAD_NEEDED,
    LOAD_PLANT,
    LOAD_PRODUCT,
    LOAD_REST,
    LOAD_SENT,
    LOAD_STORE,
    NONE,
    TINY,
    Indices,
    Materials,
    Sites,
    Stock,
    Supply,
)
from pfscm_engine.kernels.reserving import makeable, reserve

WITHIN_P, WITHIN_CAPACITY = 0, 1


@inline
def hold(stock: Stock, store: int, first: int, last: int, tons: float) -> None:
    for month in range(first, last):
        stock.held[store, month] += tons


@inline
def spare_room(sites: Sites, stock: Stock, store: int, first: int, last: int) -> float:
    """The least room that a store has over the months from `first` up to `last`."""
    room = np.inf
    for month in range(first, last):
        room = min(room, sites.room[store] - stock.held[store, month])
    return room


@inline
def _book(supply: Supply, stock: Stock, materials: Materials, load: int, direction: float) -> None:
    """Enters a load in the ledger, or with a `direction` of -1 takes it out again."""
    fields, months = stock.loads[load], stock.held.shape[1]
    plant, store, product = fields[LOAD_PLANT], fields[LOAD_STORE], fields[LOAD_PRODUCT]
    made_in, sent_in, needed_in = fields[LOAD_MADE], fields[LOAD_SENT], fields[LOAD_NEEDED]
    used, made = direction * stock.load_tons[load, 0], direction * stock.load_tons[load, 1]
    hold(stock, store, sent_in, needed_in, used)
    if made_in == NONE:
        stock.free[plant, product] -= used
        hold(stock, plant, sent_in, months, -used)
        return
    stock.made[plant, product, made_in] += made
    for tier in range(2):
        stock.left[tier, plant, product, made_in] -= made
        if direction < 0:
            stock.latest[tier, plant, product] = max(stock.latest[tier, plant, product], made_in)
    reserve(supply, materials, plant, product, made_in, made)
    hold(stock, plant, made_in, sent_in, made)
    if fields[LOAD_REST] != NONE:
        stock.free[fields[LOAD_REST], product] += made - used
        hold(stock, fields[LOAD_REST], sent_in, months, made - used)


@inline
def _note(stock: Stock, fields: tuple[int, int, int, int, int, int, int], used: float, made: float) -> int:
    load = stock.load_count[0]
    stock.load_count[0] += 1
    row = stock.loads[load]
    row[0], row[1], row[2], row[3], row[4], row[5], row[6] = fields
    stock.load_tons[load, 0], stock.load_tons[load, 1] = used, made
    return load


@inline
def _storage(sites: Sites, stock: Stock, plant: int, store: int, made_in: int, needed_in: int) -> tuple[int, float]:
    """The month in which to send a load that is built ahead, and the tons that the two warehouses have room for."""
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
def take_stock(
    sites: Sites,
    supply: Supply,
    stock: Stock,
    materials: Materials,
    plant: int,
    store: int,
    product: int,
    needed_in: int,
    tons: float,
) -> float:
    """Sends up to `tons` of a plant's free stock, and returns how much."""
    sent_in = min(needed_in, stock.held.shape[1] - 1)
    tons = min(tons, stock.free[plant, product])
    if store != plant:
        tons = min(tons, spare_room(sites, stock, store, sent_in, needed_in))
    if tons <= TINY or stock.load_count[0] == len(stock.loads):
        return 0.0
    _book(supply, stock, materials, _note(stock, (plant, store, product, NONE, sent_in, needed_in, NONE), tons, 0.0), 1)
    return tons


@inline
def _produce(
    sites: Sites,
    supply: Supply,
    stock: Stock,
    materials: Materials,
    tier: int,
    plant: int,
    store: int,
    product: int,
    needed_in: int,
    tons: float,
) -> float:
    """Makes whole tons as late as possible, and returns the part of `tons` that is still missing."""
    months = stock.held.shape[1]
    made_in = stock.latest[tier, plant, product]
    while made_in >= 0 and tons > TINY and stock.load_count[0] < len(stock.loads):
        made = min(stock.left[tier, plant, product, made_in], np.ceil(tons - TINY))
        if made >= 1:
            made = np.floor(makeable(supply, materials, plant, product, made_in, made))
        if made < 1:
            if made_in == stock.latest[tier, plant, product]:
                stock.latest[tier, plant, product] -= 1
            made_in -= 1
            continue
        sent_in = made_in
        if made_in < needed_in:
            sent_in, room = _storage(sites, stock, plant, store, made_in, needed_in)
            made = min(made, np.floor(room + TINY))
            if made < 1:
                break
        used, rest_at = made, NONE
        if made > tons + TINY and needed_in < months:
            if spare_room(sites, stock, plant, sent_in, months) >= made - tons - TINY:
                used, rest_at = tons, plant
            elif spare_room(sites, stock, store, needed_in, months) >= made - tons - TINY:
                used, rest_at = tons, store
            else:
                used = made = made - 1
                if made < 1:
                    break
        load = _note(stock, (plant, store, product, made_in, sent_in, needed_in, rest_at), used, made)
        _book(supply, stock, materials, load, 1)
        tons -= used
    return tons


@inline
def draw(
    sites: Sites,
    supply: Supply,
    stock: Stock,
    materials: Materials,
    plants: Indices,
    tiers: tuple[int, int],
    use_stock: bool,
    store: int,
    product: int,
    needed_in: int,
    tons: float,
) -> float:
    """Draws on `plants` in turn, once for each tier in a range, and returns the part of `tons` that none could give."""
    for tier in range(*tiers):
        for plant in plants:
            if use_stock and stock.free[plant, product] > TINY:
                tons -= take_stock(sites, supply, stock, materials, plant, store, product, needed_in, tons)
            if stock.latest[tier, plant, product] >= 0:
                tons = _produce(sites, supply, stock, materials, tier, plant, store, product, needed_in, tons)
            if tons <= TINY:
                return 0.0
    return tons


@inner
def undo_loads(supply: Supply, stock: Stock, materials: Materials, count: int) -> None:
    """Takes back every load after the first `count`."""
    while stock.load_count[0] > count:
        stock.load_count[0] -= 1
        _book(supply, stock, materials, stock.load_count[0], -1)
