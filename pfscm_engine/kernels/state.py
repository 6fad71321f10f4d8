"""The arrays that the decoder fills in."""

from typing import NamedTuple, TypeAlias

from pfscm_engine.kernels.basics import Flags, Floats, Indices, Signed, Whole

Score: TypeAlias = tuple[float, float, float]
"""Tons by which rules are broken, missing tons, and net cost. Lower is better, in that order."""


class BlockSums(NamedTuple):
    """The totals of each block of deliveries."""

    tons: Floats  # [month, distributor, product]
    cost: Floats  # [month, distributor]
    recovered: Floats  # [month, distributor]


class ProductState(NamedTuple):
    """The production, loads and stock that the decoder has committed."""

    made: Floats  # [plant, product, month]
    latest: Signed  # [tier, plant, product]: no later month has anything left within P, or within capacity
    free: Floats  # [store, product]: on hand and not yet promised
    held: Floats  # [store, month]: stock at the month's end if nothing more is drawn
    wanted: Floats  # [store, product]: the orders to fill next
    owed: Floats  # [store, product]: closing stock not yet set aside
    is_gone: Flags  # [product]: whether the orders that are being filled have taken all of it
    depth: Signed  # [distributor, product]: how many plants of its SLM it has tried
    loads: Whole  # [load, 7]
    """Plant, store and product; the months in which the load is made (NONE from stock), sent and needed; and the store
    that keeps the remainder of its last whole ton."""
    load_tons: Floats  # [load, 2]: tons used, and tons made for it
    load_count: Indices  # [1]


class MaterialState(NamedTuple):
    """The materials that the decoder has reserved and bought."""

    are_scarce: Flags  # [1]: whether each load reserves its materials as it is made
    unreserved: Floats  # [group, month + 1]; for the centre, its usable stock
    reserved: Floats  # [group, month, plant]
    recovered: Floats  # [month]
    centre_least: Floats  # [month]: stock that later months count on
    centre_most: Floats  # [month]: stock above which the centre overflows, then or later
    unsold: Floats  # [month, offer]
    quota: Floats  # [group]
    cost: Floats  # [material]
    broken: Floats  # [material]: tons by which the centre is out of range
    bought: Floats  # [offer, plant, month]; empty unless purchases are being recorded


class DeliveryState(NamedTuple):
    """The deliveries that the decoder makes, which are cut where supply falls short of R."""

    is_cut: Flags  # [month, distributor]
    deliveries: Whole  # [month, product, farm], valid in cut blocks
    share: Floats  # [month]: the part of R that the centre has room for
    got: Floats  # [month, distributor, product], tons
    uptake: Floats  # [farm]
    excess: Floats  # [product]: batches still to take off a block
    offered: Floats  # [distributor]: batches of a substitute
    missing: Floats  # [month]: tons missing up to its end
    most_missing: Floats  # [month]: routing gives up beyond these
    totals: Floats  # [3]: the score without materials


class DecoderState(NamedTuple):
    """The decoder's working arrays, which hold one decoded solution. Each thread has its own."""

    stock: ProductState
    materials: MaterialState
    service: DeliveryState
    precautions: Signed  # [1]: those that the plan was routed with, as bits
