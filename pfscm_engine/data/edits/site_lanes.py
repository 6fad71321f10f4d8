"""The lanes of one site with their costs, and overriding or closing them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from pfscm_engine.data.edits.cells import set_cells
from pfscm_engine.data.edits.references import names_in
from pfscm_engine.data.edits.removals import without_rows
from pfscm_engine.data.lanes import LEGS, Lanes
from pfscm_engine.data.network import Network
from pfscm_engine.data.schema import Cell
from pfscm_engine.data.sheets import SHEETS

COST = SHEETS["Lanes"].position("Cost per ton")


@dataclass(frozen=True)
class SiteLane:
    origin: str
    target: str
    rate: str
    """The setting that prices it."""
    by_distance: float | None
    """None where an end has no coordinates."""
    row: int | None
    """Its row in Lanes, if it has one."""


def lanes_of(network: Network, sheet: str, site: str) -> list[SiteLane]:
    """Every lane that may start or end at `site`, which is declared on `sheet`."""
    prices, listed = Lanes(network), _listed_rows(network)
    lanes: list[SiteLane] = []
    for (start, end), rate in LEGS.items():
        if sheet not in (start, end):
            continue
        if end == "Farms":
            served = network["Farms"].cells[:, :2].tolist()
            pairs = [(depot, farm) for farm, depot in served if depot and farm and site in (depot, farm)]
        elif sheet == start:
            pairs = [(site, other) for other in names_in(network, (end, 0))]
        else:
            pairs = [(other, site) for other in names_in(network, (start, 0))]
        costs = prices.by_distance([origin for origin, _ in pairs], [target for _, target in pairs], rate).tolist()
        lanes += (
            SiteLane(origin, target, rate, cost if math.isfinite(cost) else None, listed.get((origin, target)))
            for (origin, target), cost in zip(pairs, costs, strict=True)
        )
    return lanes


def set_lane_costs(network: Network, costs: Mapping[tuple[str, str], Cell]) -> Network:
    """Gives each origin–target pair a cost, or closes it. A blank returns it to its cost by distance."""
    listed, length = _listed_rows(network), len(network["Lanes"])
    values: dict[tuple[int, int], Cell] = {}
    for pair, cost in costs.items():
        if cost is not None:
            row = listed.get(pair, length)
            length = max(length, row + 1)
            values |= {(row, 0): pair[0], (row, 1): pair[1], (row, COST): cost}
    cleared = [listed[pair] for pair, cost in costs.items() if cost is None and pair in listed]
    return without_rows(set_cells(network, "Lanes", values), "Lanes", cleared)


def _listed_rows(network: Network) -> dict[tuple[str, str], int]:
    return {(origin, target): row for row, (origin, target) in enumerate(network["Lanes"].cells[:, :2].tolist())}
