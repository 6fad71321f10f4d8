"""Finds an ordering among those of a solution."""

from pfscm_engine.kernels.compiler import inline, view
from pfscm_engine.kernels.layout import FIRST_PLANT_CHOICE, Indices, Sites


@view
def ordering(sites: Sites, orders: Indices, number: int) -> Indices:
    return orders[sites.first_choice[number] : sites.first_choice[number + 1]]


@inline
def plant_choice(sites: Sites, distributor: int, product: int) -> int:
    """The number of a distributor's SLM for a product."""
    return FIRST_PLANT_CHOICE + distributor * sites.making.shape[1] + product


@inline
def source_choice(sites: Sites, plant: int, material: int) -> int:
    """The number of a plant's SLP, for material 0, or of its SLS for another material."""
    plants = len(sites.plants)
    return plant_choice(sites, len(sites.room) - plants, 0) + material * plants + plant
