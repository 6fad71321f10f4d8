"""The recycling centre's stock, once production and deliveries are known (equations 30–34)."""

from pfscm_engine.kernels.compiler import inline, inner
from pfscm_engine.kernels.layout import NONE, TINY, Floats, Materials, Supply


@inline
def material_need(supply: Supply, materials: Materials, material: int, month: int, plant: int) -> float:
    """Equations 42 and 44."""
    tons = 0.0
    for pool in range(supply.first_pool[material], supply.first_pool[material + 1]):
        tons += materials.reserved[pool, month, plant]
    return tons


@inline
def usable_phosphate(supply: Supply, materials: Materials, month: int) -> float:
    """The phosphate that the plants with a lane from the centre need."""
    tons = 0.0
    for plant in range(len(supply.landed)):
        if supply.reaches[supply.centre_pool, plant]:
            tons += material_need(supply, materials, 0, month, plant)
    return tons


@inline
def most_to_send(supply: Supply, materials: Materials, month: int, stock: float) -> float:
    spare = min(stock, stock + materials.recovered[month] - materials.centre_least[month])
    return max(spare, materials.reserved[supply.centre_pool, month].sum())


@inner
def bound_centre_stock(supply: Supply, materials: Materials) -> None:
    """Works back from the last month to the range in which each month's closing stock keeps every later rule."""
    least, most = supply.centre_closing, supply.centre_room
    for month in range(len(materials.recovered) - 1, -1, -1):
        materials.centre_least[month], materials.centre_most[month] = least, most
        promised = materials.reserved[supply.centre_pool, month].sum()
        least = promised + max(least - materials.recovered[month], 0.0)
        most = min(supply.centre_room, most + usable_phosphate(supply, materials, month) - materials.recovered[month])


@inner
def ration_recovery(supply: Supply, materials: Materials, share: Floats, severity: float) -> bool:
    """Lowers the share of deliveries in each month whose leachate overflows the centre. Returns whether any does."""
    if supply.centre_pool == NONE:
        return False
    bound_centre_stock(supply, materials)
    stock, rationed = supply.centre_opening, False
    for month, recovered in enumerate(materials.recovered):
        stock += recovered - min(
            most_to_send(supply, materials, month, stock), usable_phosphate(supply, materials, month)
        )
        if stock > supply.centre_room + TINY and recovered > 0:
            share[month] *= max(1 - severity * max((stock - supply.centre_room) / recovered, 0.001), 0.0)
            rationed = True
        stock = min(stock, supply.centre_room)
    return rationed
