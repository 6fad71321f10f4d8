"""The problem's data, as the kernels read it. Axes are named in brackets, and every cost is net cost in money.

Farms are sorted by distributor. A block is one distributor's farms in one month. A store is a plant, or a
distributor numbered after the plants. Offers are sorted by material, and the centre is the last one of phosphate.
"""

from typing import NamedTuple

from pfscm_engine.kernels.basics import Flags, Floats, Indices, Signed, Whole


class FarmData(NamedTuple):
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
    cost_order: Indices  # [product], cheapest uptake first
    least_tons: Floats  # [month, distributor, product]
    unavoidable: Floats  # [month, distributor], tons missing even at every maximum


class SiteData(NamedTuple):
    capacity: Whole  # [plant, product, month]
    making: Floats  # [plant, product]
    freight: Floats  # [store, plant]; 0 from a plant to itself
    room: Floats  # [store]
    holding: Floats  # [store]
    opening: Floats  # [store, product]
    closing: Floats  # [store, product]
    first_choice: Indices  # [ordering + 1]: where each ordering starts
    plants: Indices  # [plant]: 0, 1, 2 and so on


class SupplyData(NamedTuple):
    """Recipes and offers. A group is the offers of a material that reach the same plants, or the centre alone."""

    first_ingredient: Indices  # [product + 1]
    ingredient: Indices  # [ingredient], its material
    input_rate: Floats  # [ingredient], tons per ton
    first_offer: Indices  # [material + 1]
    landed: Floats  # [plant, offer]
    capacity: Floats  # [month, offer]
    group: Indices  # [offer]
    first_group: Indices  # [material + 1]
    main_group: Indices  # [plant, ingredient]: the first to reserve from; an empty last group stands for none
    group_capacity: Floats  # [group, month + 1]
    reaches: Flags  # [group, plant]
    centre_group: int
    centre_room: float
    centre_holding: float
    centre_opening: float
    centre_closing: float


class ProblemData(NamedTuple):
    """The problem's data, which no kernel changes."""

    farms: FarmData
    sites: SiteData
    supply: SupplyData
