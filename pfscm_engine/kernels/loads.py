"""Enters loads in the ledger, and keeps every warehouse's stock up to date (equations 16–19 and 23–26)."""

from typing import TypeAlias

import numpy as np

from pfscm_engine.kernels.compiler import inline, inner
from pfscm_engine.kernels.layout import NONE, Materials, Sites, Stock, Supply
from pfscm_engine.kernels.reserving import reserve

Load: TypeAlias = tuple[int, int, int, int, int, int, int]
"""In the order of the LOAD constants."""


@inline
def hold(stock: Stock, store: int, first: int, last: int, tons: float) -> None:
    for month in range(np.uint64(first), np.uint64(last)):
        stock.held[store, month] += tons


@inline
def spare_room(sites: Sites, stock: Stock, store: int, first: int, last: int) -> float:
    """The least room that a store has over the months from `first` up to `last`."""
    fullest = -np.inf
    for month in range(np.uint64(first), np.uint64(last)):
        fullest = max(fullest, stock.held[store, month])
    return sites.room[store] - fullest


@inline
def _move_stock(stock: Stock, load: Load, tons: float) -> None:
    plant, store, product, _, sent_in, needed_in, _ = load
    stock.free[plant, product] -= tons
    hold(stock, plant, sent_in, stock.held.shape[1], -tons)
    hold(stock, store, sent_in, needed_in, tons)


@inline
def _make(supply: Supply, stock: Stock, materials: Materials, load: Load, used: float, made: float) -> None:
    plant, store, product, made_in, sent_in, needed_in, rest_at = load
    stock.made[plant, product, made_in] += made
    if materials.are_scarce[0]:
        reserve(supply, materials, plant, product, made_in, made)
    if made_in < needed_in:
        hold(stock, plant, made_in, sent_in, made)
        hold(stock, store, sent_in, needed_in, used)
    if rest_at != NONE:
        stock.free[rest_at, product] += made - used
        hold(stock, rest_at, sent_in, stock.held.shape[1], made - used)


@inline
def note_load(stock: Stock, load: Load, used: float, made: float) -> None:
    number = stock.load_count[0]
    stock.load_count[0] += 1
    row = stock.loads[number]
    row[0], row[1], row[2], row[3], row[4], row[5], row[6] = load
    stock.load_tons[number, 0], stock.load_tons[number, 1] = used, made


@inline
def send_stock(stock: Stock, load: Load, tons: float) -> None:
    note_load(stock, load, tons, 0.0)
    _move_stock(stock, load, tons)


@inline
def make_and_send(supply: Supply, stock: Stock, materials: Materials, load: Load, used: float, made: float) -> None:
    note_load(stock, load, used, made)
    _make(supply, stock, materials, load, used, made)


@inner
def undo_loads(supply: Supply, stock: Stock, materials: Materials, count: int) -> None:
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
