"""The arrays that the kernels work on. Axes are named in brackets, and every cost is net cost in money.

Farms are sorted by distributor. A block is one distributor's farms in one month. A store is a plant, or a
distributor numbered after the plants. Offers are sorted by material, and the centre is the last one of phosphate.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Whole: TypeAlias = NDArray[np.int32]
Indices: TypeAlias = NDArray[np.uint32]
"""Unsigned, so that the compiled code need not test for an index from the end."""
Signed: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]

Score: TypeAlias = tuple[float, float, float]
"""Tons by which rules are broken, missing tons, and net cost. Lower is better, in that order."""

TINY = 1e-7
NONE = -1

# The orderings lie end to end: PLD, PLM, then SLM by distributor and product, then SLP and SLS by material and plant.
DISTRIBUTOR_ORDER = 0
PLANT_ORDER = 1
FIRST_PLANT_CHOICE = 2


class Farms(NamedTuple):
    first: Signed  # [distributor + 1]
    batch: Floats  # [product]
    least: Whole  # [month, product, farm], batches
    most: Whole  # [month, product, farm], batches
    minimum: Floats  # [month, product, farm], tons
    demand: Floats  # [month, farm]
    ceiling: Floats  # [month, farm]
    uptake: Floats  # [product, farm], per batch
    per_uptake: Floats  # [product, farm], batches for a ton of uptake; 0 if it gives none
    cost: Floats  # [product, farm], per batch
    recovered: Floats  # [product, farm], per batch
    thrift_order: Indices  # [product], cheapest uptake first
    least_tons: Floats  # [month, distributor, product]
    unavoidable: Floats  # [month, distributor], tons missing even at every maximum


class Sites(NamedTuple):
    capacity: Whole  # [plant, product, month]
    making: Floats  # [plant, product]
    freight: Floats  # [store, plant]; 0 from a plant to itself
    room: Floats  # [store]
    holding: Floats  # [store]
    opening: Floats  # [store, product]
    closing: Floats  # [store, product]
    first_choice: Indices  # [ordering + 1]: where each ordering starts
    plants: Indices  # [plant]: 0, 1, 2 and so on


class Supply(NamedTuple):
    """A pool is the offers of one material that reach the same plants. The centre is a pool of its own."""

    first_ingredient: Indices  # [product + 1]
    ingredient: Indices  # [ingredient], its material
    dose: Floats  # [ingredient], tons per ton
    first_offer: Indices  # [material + 1]
    landed: Floats  # [plant, offer]
    capacity: Floats  # [month, offer]
    pool: Indices  # [offer]
    first_pool: Indices  # [material + 1]
    main_pool: Indices  # [plant, ingredient]: the first to reserve from; an empty last pool stands for none
    pool_capacity: Floats  # [pool, month + 1]
    reaches: Flags  # [pool, plant]
    centre_pool: int
    centre_room: float
    centre_holding: float
    centre_opening: float
    centre_closing: float


class Solution(NamedTuple):
    """The paper's seven parts. In a population, each array has a leading axis for the member."""

    production: Whole  # [plant, product, month]: P, the most to make before any top-up
    deliveries: Whole  # [month, product, farm]: R, in batches
    orders: Indices  # the five sets of orderings


class Needs(NamedTuple):
    """What each block of deliveries adds up to."""

    tons: Floats  # [month, distributor, product]
    cost: Floats  # [month, distributor]
    recovered: Floats  # [month, distributor]


class Stock(NamedTuple):
    """Products, as the decoder commits them."""

    made: Floats  # [plant, product, month]
    latest: Signed  # [tier, plant, product]: no later month has anything left within P, or within capacity
    free: Floats  # [store, product]: on hand and not yet promised
    held: Floats  # [store, month]: stock at the month's end if nothing more is drawn
    wanted: Floats  # [store, product]: the orders to fill next
    owed: Floats  # [store, product]: closing stock not yet set aside
    loads: Whole  # [load, field]: see the LOAD constants
    load_tons: Floats  # [load, 2]: tons used, and tons made for it
    load_count: Indices  # [1]


LOAD_PLANT, LOAD_STORE, LOAD_PRODUCT, LOAD_MADE, LOAD_SENT, LOAD_NEEDED, LOAD_REST = range(7)
"""A load's fields: the months in which it is made (NONE from stock), sent and needed, and the store that keeps the
rest of its last whole ton."""


class Materials(NamedTuple):
    """Materials, as the decoder reserves and then buys them."""

    are_scarce: Flags  # [1]: whether each load reserves its materials as it is made
    unreserved: Floats  # [pool, month + 1]; for the centre, its usable stock
    reserved: Floats  # [pool, month, plant]
    recovered: Floats  # [month]
    centre_least: Floats  # [month]: stock that later months count on
    centre_most: Floats  # [month]: stock above which the centre overflows, then or later
    unsold: Floats  # [month, offer]
    quota: Floats  # [pool]
    cost: Floats  # [material]
    broken: Floats  # [material]: tons by which the centre is out of range
    bought: Floats  # [offer, plant, month]; empty unless purchases are being recorded


class Service(NamedTuple):
    """Deliveries, where supply falls short of R."""

    is_cut: Flags  # [month, distributor]
    deliveries: Whole  # [month, product, farm], valid in cut blocks
    share: Floats  # [month]: the part of R that the centre has room for
    got: Floats  # [month, distributor, product], tons
    uptake: Floats  # [farm]
    totals: Floats  # [3]: the score without materials


class Ledger(NamedTuple):
    """One decoded solution. Each thread has its own."""

    stock: Stock
    materials: Materials
    service: Service


class Chain(NamedTuple):
    """The model, which no kernel changes."""

    farms: Farms
    sites: Sites
    supply: Supply


class Guide(NamedTuple):
    """Marginal costs, read off the current plan."""

    line_cost: Floats  # [plant, product, month]: making one more ton, materials included
    plant_price: Floats  # [plant, product, month]: having one more ton at the plant
    price: Floats  # [month, distributor, product]: having one more ton at the distributor
    accepted: Floats  # [month, distributor, product]: the prices at which the block was last chosen; -inf at first
    recovered_worth: Floats  # [month]
    material_price: Floats  # [material]
    scale: Floats  # [1]: a typical price


class Draft(NamedTuple):
    """A move's random numbers, its scratch space, and the blocks that it touched."""

    stream: NDArray[np.uint64]
    touched: Flags  # [month, distributor]
    prices: Floats  # [month, distributor, product]: the prices at which it chose each touched block
    key: Floats  # [any item of an ordering]
    uptake: Floats  # [farm]
    low: Floats  # [product]
    high: Floats  # [product]
    merit: Floats  # [product]
    by_merit: Indices  # [product]


CURRENT, TRIAL, BEST = range(3)
TURN, LEDGER, TRIES_SINCE_GAIN, TRIES_SINCE_GUIDE, SHAKES_LEFT = range(5)


class Tactics(NamedTuple):
    """How a walk chooses and accepts its next moves."""

    guided_share: float
    temperature: float = 0.0
    patience: float = np.inf  # tries without a gain before a shake
    reach: float = 0.0  # WOA's a
    spiral: float = 0.0  # WOA's b
    routing_share: float = 0.0  # of the parts that whales move, those of P or an ordering


class Walk(NamedTuple):
    """A search that moves one solution."""

    school: Solution  # [whale]: the whales that propose its moves, in WOA; otherwise empty
    solutions: Solution  # [CURRENT, TRIAL or BEST]
    scores: Floats  # [CURRENT, TRIAL or BEST, 3]
    needs: Needs
    guide: Guide
    draft: Draft
    counters: Signed  # [TURN, LEDGER, ...]
    tries: Signed  # [move]
    wins: Signed  # [move]
    favour: Floats  # [move]: how often to try it
    usual_gain: Floats  # [1]: a running mean of what a win saves
