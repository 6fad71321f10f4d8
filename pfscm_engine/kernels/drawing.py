"""Stores, in PLD order, draw on plants in SLM order: on stock, on this month's production, then on earlier months'.

Production follows what is drawn, so P is trimmed to what is used, and topped up only when every plant's P is spent.
No draw overfills a warehouse or outruns the materials.
"""

import numpy as np

from pfscm_engine.kernels.compiler import inline, inner
from pfscm_engine.kernels.layout import DISTRIBUTOR_ORDER, NONE, TINY, Chain, Ledger, Sites, Solution, Stock, Whole
from pfscm_engine.kernels.loads import hold, make_and_send, note_load, send_stock, spare_room, undo_loads
from pfscm_engine.kernels.orderings import ordering, plant_choice
from pfscm_engine.kernels.reserving import makeable

WITHIN_P, WITHIN_CAPACITY = 0, 1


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
def _keeper_of_rest(sites: Sites, stock: Stock, plant: int, store: int, months: tuple[int, int], rest: float) -> int:
    """Who has room, to the end, for the unused part of a whole ton. `months` are when it is sent and needed."""
    if spare_room(sites, stock, plant, months[0], stock.held.shape[1]) >= rest - TINY:
        return plant
    return store if spare_room(sites, stock, store, months[1], stock.held.shape[1]) >= rest - TINY else NONE


@inline
def take_stock(sites: Sites, stock: Stock, plant: int, store: int, product: int, needed_in: int, tons: float) -> float:
    """Sends up to `tons` of a plant's free stock, and returns how much."""
    sent_in = min(needed_in, stock.held.shape[1] - 1)
    tons = min(tons, stock.free[plant, product])
    if store != plant:
        tons = min(tons, spare_room(sites, stock, store, sent_in, needed_in))
    if tons <= TINY or stock.load_count[0] == len(stock.loads):
        return 0.0
    send_stock(stock, (plant, store, product, NONE, sent_in, needed_in, NONE), tons)
    return tons


@inline
def _produce(
    chain: Chain,
    ledger: Ledger,
    limit: Whole,
    tier: int,
    plant: int,
    store: int,
    product: int,
    needed_in: int,
    tons: float,
) -> float:
    """Makes whole tons as late as possible (equation 20), and returns the part of `tons` that is still lacking."""
    sites, stock = chain.sites, ledger.stock
    made_in = stock.latest[tier, plant, product]
    while made_in >= 0 and tons > TINY and stock.load_count[0] < len(stock.loads):
        made = limit[plant, product, made_in] - stock.made[plant, product, made_in]
        made = min(made, np.ceil(tons - TINY))
        if made >= 1 and ledger.materials.are_scarce[0]:
            made = makeable(chain.supply, ledger.materials, plant, product, made_in, made)
        if made < 1:
            made_in -= 1
            stock.latest[tier, plant, product] = made_in
            continue
        sent_in = made_in
        if made_in < needed_in:
            sent_in, room = _storage(sites, stock, plant, store, made_in, needed_in)
            made = min(made, np.floor(room + TINY))
        used, rest_at = made, NONE
        if made > tons + TINY and needed_in < stock.held.shape[1]:
            rest_at = _keeper_of_rest(sites, stock, plant, store, (sent_in, needed_in), made - tons)
            used, made = (made - 1, made - 1) if rest_at == NONE else (tons, made)
        if made < 1:
            break
        load = plant, store, product, made_in, sent_in, needed_in, rest_at
        make_and_send(chain.supply, stock, ledger.materials, load, used, made)
        tons -= used
    return tons


@inline
def _make_at_once(stock: Stock, production: Whole, plant: int, store: int, product: int, month: int) -> bool:
    """The usual case, in few steps: whole tons that the plant can make this month within P, with no stock to use."""
    tons, made = stock.wanted[store, product], stock.made[plant, product, month]
    if (
        made + tons > production[plant, product, month]
        or tons != np.floor(tons)
        or stock.free[store, product] > 0
        or stock.free[plant, product] > TINY
        or stock.load_count[0] == len(stock.loads)
    ):
        return False
    note_load(stock, (plant, store, product, month, month, month, NONE), tons, tons)
    stock.made[plant, product, month] = made + tons
    stock.wanted[store, product] = 0.0
    return True


@inner
def fill_orders(
    chain: Chain, ledger: Ledger, solution: Solution, month: int, tiers: tuple[int, int], use_stock: bool
) -> None:
    """Lowers each store's `wanted` tons by what it gets: whole batches or, after the last month, closing stock."""
    sites, supply, stock, materials = chain.sites, chain.supply, ledger.stock, ledger.materials
    plant_count, product_count, months = sites.capacity.shape
    is_closing, distributors = month == months, ordering(sites, solution.orders, DISTRIBUTOR_ORDER)
    may_hurry = not (is_closing or materials.are_scarce[0])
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
                may_hurry
                and len(plants)
                and _make_at_once(stock, solution.production, plants[0], store, product, month)
            ):
                continue
            while tons > TINY:
                own = 0.0 if is_closing else min(tons, stock.free[store, product])
                lacking = tons - own
                for tier in range(*tiers):
                    limit = solution.production if tier == WITHIN_P else sites.capacity
                    for plant in plants:
                        if lacking <= TINY:
                            break
                        if use_stock and stock.free[plant, product] > TINY:
                            lacking -= take_stock(sites, stock, plant, store, product, month, lacking)
                        if stock.latest[tier, plant, product] >= 0:
                            lacking = _produce(chain, ledger, limit, tier, plant, store, product, month, lacking)
                got = tons
                if lacking > TINY:
                    got, batch = tons - lacking, chain.farms.batch[product]
                    whole = got if is_closing else np.floor((got + TINY) / batch) * batch
                    if whole < got - TINY:
                        # Part of a batch can be neither delivered nor surely stored, so start again with less.
                        undo_loads(supply, stock, materials, loads_before)
                        tons = whole
                        continue
                if own > 0:
                    stock.free[store, product] -= own
                    hold(stock, store, month, months, -own)
                stock.wanted[store, product] -= got
                break
