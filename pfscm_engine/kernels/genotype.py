"""Defines the encoded solution, and finds its members and orderings."""

from typing import NamedTuple

from pfscm_engine.kernels.basics import Indices, Whole
from pfscm_engine.kernels.compiler import inline, view
from pfscm_engine.kernels.layout import SiteData

# The orderings lie end to end: PLD, PLM, then SLM by distributor and product, then SLP and SLS by material and plant.
DISTRIBUTOR_ORDER = 0
PLANT_ORDER = 1
FIRST_PLANT_CHOICE = 2


class Genotype(NamedTuple):
    """An encoded solution, in the paper's seven parts. In a population, each array has a leading axis."""

    production: Whole  # [plant, product, month]: P, the most to make before any top-up
    deliveries: Whole  # [month, product, farm]: R, in batches
    orders: Indices  # the five sets of orderings


@view
def ordering(sites: SiteData, orders: Indices, number: int) -> Indices:
    return orders[sites.first_choice[number] : sites.first_choice[number + 1]]


@inline
def plant_choice(sites: SiteData, distributor: int, product: int) -> int:
    """Returns the number of a distributor's SLM for a product."""
    return FIRST_PLANT_CHOICE + distributor * sites.making.shape[1] + product


@inline
def source_choice(sites: SiteData, plant: int, material: int) -> int:
    """Returns the number of a plant's SLP, for material 0, or of its SLS for another material."""
    plants = len(sites.plants)
    return plant_choice(sites, len(sites.room) - plants, 0) + material * plants + plant


@view
def member(population: Genotype, index: int) -> Genotype:
    return Genotype(population.production[index], population.deliveries[index], population.orders[index])
