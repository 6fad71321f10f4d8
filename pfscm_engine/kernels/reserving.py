"""Reserves materials as production is committed, so that whatever is made can be bought (equations 27–31)."""

import numpy as np

from pfscm_engine.kernels.compiler import inline, inner
from pfscm_engine.kernels.layout import TINY, Floats, Materials, Supply


@inline
def _unreserved(supply: Supply, materials: Materials, pool: int | np.int64, month: int) -> float:
    tons = materials.unreserved[pool, month]
    if pool == supply.centre_pool:
        # What the centre sends now is gone in every later month too.
        for later in range(month + 1, materials.unreserved.shape[1]):
            tons = min(tons, materials.unreserved[pool, later])
    return max(tons, 0.0)


@inline
def makeable(supply: Supply, materials: Materials, plant: int, product: int, month: int, tons: float) -> float:
    """How many of these whole `tons` the unreserved materials allow."""
    for ingredient in range(supply.first_ingredient[product], supply.first_ingredient[product + 1]):
        dose = supply.dose[ingredient]
        if materials.unreserved[supply.main_pool[plant, ingredient], month] < tons * dose:
            material, found = supply.ingredient[ingredient], TINY / 100
            for pool in range(supply.first_pool[material], supply.first_pool[material + 1]):
                if supply.reaches[pool, plant]:
                    found += _unreserved(supply, materials, pool, month)
            tons = min(tons, np.floor(found / dose))
    return tons


@inline
def _reserve_ingredient(
    supply: Supply, materials: Materials, plant: int, ingredient: int, month: int, tons: float
) -> float:
    """Negative `tons` release. Returns what could not be had.

    The centre comes last, because its stock keeps and a mine's capacity does not.
    """
    main_pool = supply.main_pool[plant, ingredient]
    if 0 <= tons <= materials.unreserved[main_pool, month]:
        materials.unreserved[main_pool, month] -= tons
        materials.reserved[main_pool, month, plant] += tons
        return 0.0
    material, rest = supply.ingredient[ingredient], tons
    first, last = np.int64(supply.first_pool[material]), np.int64(supply.first_pool[material + 1])
    for step in range(last - first):
        pool = first + step if tons > 0 else last - 1 - step
        if not supply.reaches[pool, plant]:
            continue
        if tons > 0:
            part = min(rest, _unreserved(supply, materials, pool, month))
        else:
            part = max(rest, -materials.reserved[pool, month, plant])
        materials.reserved[pool, month, plant] += part
        for affected in range(month, materials.unreserved.shape[1] if pool == supply.centre_pool else month + 1):
            materials.unreserved[pool, affected] -= part
        rest -= part
    return rest


@inline
def reserve(supply: Supply, materials: Materials, plant: int, product: int, month: int, tons: float) -> None:
    for ingredient in range(supply.first_ingredient[product], supply.first_ingredient[product + 1]):
        _reserve_ingredient(supply, materials, plant, ingredient, month, tons * supply.dose[ingredient])


@inner
def reserve_all(supply: Supply, materials: Materials, made: Floats) -> bool:
    """Reserves for a whole plan's production at once. Returns whether there is enough."""
    for plant in range(len(made)):
        for product in range(made.shape[1]):
            for ingredient in range(supply.first_ingredient[product], supply.first_ingredient[product + 1]):
                for month in range(made.shape[2]):
                    tons = made[plant, product, month] * supply.dose[ingredient]
                    if _reserve_ingredient(supply, materials, plant, ingredient, month, tons) > TINY / 100:
                        return False
    return True
