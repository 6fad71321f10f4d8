"""Serves one block of deliveries, and cuts it back where its products cannot be had."""

import numpy as np

from pfscm_engine.kernels.compiler import inline, inner, view
from pfscm_engine.kernels.deliveries import add_up_product
from pfscm_engine.kernels.drawing import WITHIN_CAPACITY, WITHIN_P, draw, hold, undo_loads
from pfscm_engine.kernels.layout import (
    FIRST_PLANT_CHOICE,
    TINY,
    Chain,
    Farms,
    Floats,
    Indices,
    Ledger,
    Service,
    Sites,
    Whole,
)

NEGLIGIBLE = 1e-6
SURPLUS, ABOVE_MINIMUM, ANYTHING = range(3)


@view
def ordering(sites: Sites, orders: Indices, number: int) -> Indices:
    return orders[sites.first_choice[number] : sites.first_choice[number + 1]]


@inline
def plant_choice(sites: Sites, distributor: int, product: int) -> int:
    """The number of a distributor's SLM for a product."""
    return FIRST_PLANT_CHOICE + distributor * sites.making.shape[1] + product


@inline
def source_choice(chain: Chain, plant: int, material: int) -> int:
    """The number of a plant's SLP, for material 0, or of its SLS for another material."""
    after_plant_choices = plant_choice(chain.sites, len(chain.farms.first) - 1, 0)
    return after_plant_choices + plant * (len(chain.supply.first_pool) - 1) + material


@inline
def obtain(
    chain: Chain, ledger: Ledger, orders: Indices, month: int, distributor: int, product: int, tons: float
) -> float:
    """Gets whole batches to a distributor, from its own stock first, and returns their tons."""
    sites, stock, batch = chain.sites, ledger.stock, chain.farms.batch[product]
    store = len(sites.making) + distributor
    plants = ordering(sites, orders, plant_choice(sites, distributor, product))
    loads_before = stock.load_count[0]
    while tons > TINY:
        own, lacking = min(tons, stock.free[store, product]), 0.0
        if tons > own + TINY:
            tiers = (WITHIN_P, WITHIN_CAPACITY + 1)
            lacking = draw(
                sites, chain.supply, stock, ledger.materials, plants, tiers, True, store, product, month, tons - own
            )
        whole = np.floor((tons - lacking + TINY) / batch) * batch if lacking else tons
        if whole >= tons - lacking - TINY:
            if own > 0:
                stock.free[store, product] -= own
                hold(stock, store, month, stock.held.shape[1], -own)
            return whole
        # Part of a batch can be neither delivered nor surely stored, so start again with less.
        undo_loads(chain.supply, stock, ledger.materials, loads_before)
        tons = whole
    return 0.0


@inline
def _cut(
    farms: Farms, service: Service, month: int, distributor: int, product: int, excess: float, depth: int
) -> float:
    """Takes up to `excess` batches off the farms, as deep as `depth` allows, and returns how many remain to cut."""
    for farm in range(farms.first[distributor], farms.first[distributor + 1]):
        batches = service.deliveries[month, product, farm]
        spare = float(batches if depth == ANYTHING else batches - farms.least[month, product, farm])
        if depth == SURPLUS and farms.uptake[product, farm] > 0:
            surplus = service.uptake[farm] - farms.demand[month, farm] + TINY
            spare = min(spare, np.floor(surplus * farms.per_uptake[product, farm]))
        fewer = max(min(spare, excess), 0.0)
        service.deliveries[month, product, farm] -= np.int32(fewer)
        service.uptake[farm] -= fewer * farms.uptake[product, farm]
        excess -= fewer
        if excess == 0:
            break
    return excess


@inline
def _substitute(farms: Farms, service: Service, month: int, distributor: int, product: int, on_hand: float) -> float:
    """Gives farms that are short up to `on_hand` more batches, and returns how many they would take in all."""
    wanted = 0.0
    for farm in range(farms.first[distributor], farms.first[distributor + 1]):
        short = farms.demand[month, farm] - service.uptake[farm] - TINY
        if short > 0:
            allowed = farms.most[month, product, farm] - service.deliveries[month, product, farm]
            more = min(np.ceil(short * farms.per_uptake[product, farm]), allowed)
            given = max(min(more, on_hand - wanted), 0.0)
            service.deliveries[month, product, farm] += np.int32(given)
            service.uptake[farm] += given * farms.uptake[product, farm]
            wanted += more
    return wanted


@inner
def cut_block(
    chain: Chain, ledger: Ledger, requested: Whole, asked: Floats, orders: Indices, month: int, distributor: int
) -> tuple[float, float, float]:
    """Shares out `service.got` where it is less than the tons `asked`, and offers other products in its place.

    Returns the block's missing tons, cost and recovered phosphate.
    """
    farms, service = chain.farms, ledger.service
    members = range(farms.first[distributor], farms.first[distributor + 1])
    products = range(len(farms.batch))
    service.is_cut[month, distributor] = True
    for farm in members:
        service.uptake[farm] = 0.0
        for product in products:
            service.deliveries[month, product, farm] = requested[month, product, farm]
            service.uptake[farm] += requested[month, product, farm] * farms.uptake[product, farm]
    for product in products:
        excess = np.rint((asked[product] - service.got[product]) / farms.batch[product])
        for depth in range(ANYTHING + 1):
            if excess > 0:
                excess = _cut(farms, service, month, distributor, product, excess, depth)
    for product in farms.thrift_order:
        if service.got[product] > asked[product] - TINY and service.share[month] == 1:
            wanted = _substitute(farms, service, month, distributor, product, 0.0) * farms.batch[product]
            if wanted > 0:
                extra = obtain(chain, ledger, orders, month, distributor, product, wanted)
                _substitute(farms, service, month, distributor, product, np.rint(extra / farms.batch[product]))

    missing = block_cost = block_recovered = 0.0
    for farm in members:
        short = farms.demand[month, farm] - service.uptake[farm]
        missing += short if short > NEGLIGIBLE else 0.0
    for product in products:
        _, cost, recovered = add_up_product(farms, service.deliveries, month, distributor, product)
        block_cost += cost
        block_recovered += recovered
        for farm in members:
            short = (
                farms.minimum[month, product, farm] - service.deliveries[month, product, farm] * farms.batch[product]
            )
            missing += short if short > NEGLIGIBLE else 0.0
    return missing, block_cost, block_recovered
