"""A site's lanes and its place on the map, for a network that is being edited and may hold errors."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from pfscm_engine.data.edits.cells import set_cells
from pfscm_engine.data.edits.rows import remove_rows
from pfscm_engine.data.lanes import LEGS, LaneCosts
from pfscm_engine.data.network import Network
from pfscm_engine.data.references import SITE_SHEETS, names_in
from pfscm_engine.data.schema import Cell
from pfscm_engine.data.sheets import SHEETS
from pfscm_engine.data.table import Table, is_blank

COST = SHEETS["Lanes"].position("Cost per ton")
Coordinates = tuple[float, float]
"""Longitude and latitude."""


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
    """Returns every lane that may start or end at `site`, which is declared on `sheet`."""
    prices, listed = LaneCosts(network), _listed_rows(network)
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
    # A row that says more than its cost stays, so that clearing the cost loses nothing else.
    more = np.count_nonzero(~is_blank(np.delete(network["Lanes"].cells, [0, 1, COST], axis=1)), axis=1)
    values |= {(row, COST): None for row in cleared if more[row]}
    return remove_rows(set_cells(network, "Lanes", values), "Lanes", [row for row in cleared if not more[row]]).network


def _listed_rows(network: Network) -> dict[tuple[str, str], int]:
    """Returns each pair's row with no Mode, or else its first."""
    rows = sorted(enumerate(network["Lanes"].columns("From", "To", "Mode")), key=lambda row: (not row[1][2], -row[0]))
    return {(origin, target): row for row, (origin, target, _) in rows}


class SitePlaces:
    """The places of the sites, for a map. One with blank or impossible coordinates has none."""

    def __init__(self, network: Network, sheet: str) -> None:
        self._tables = [network[each] for each in SITE_SHEETS]
        self._places: dict[str, Coordinates] = {}
        self.rows = self._add(network[sheet])
        """The row of each placed site of `sheet`."""
        for table in self._tables:
            if table.sheet.name != sheet:
                self._add(table)
        self.degrees = np.array(list(self._places.values())).reshape(-1, 2)
        """Every place, with those in `rows` first."""
        self._served = network["Farms"].cells[:, :2]

    def of(self, site: str) -> Coordinates | None:
        return self._places.get(site)

    def tied_to(self, site: str) -> list[Coordinates]:
        """Returns the places of a distributor's farms, or of a farm's distributor."""
        farms, distributors = self._served.T
        others = [*farms[distributors == site], *distributors[farms == site]]
        return [self._places[other] for other in others if other in self._places]

    def still_fits(self, network: Network) -> bool:
        """Whether no site has changed. Most edits change only monthly figures."""
        pairs = ((table, network[table.sheet.name], np.s_[:, : len(table.sheet.columns)]) for table in self._tables)
        return all(old is new or np.array_equal(old.cells[fixed], new.cells[fixed]) for old, new, fixed in pairs)

    def _add(self, table: Table) -> dict[str, int]:
        east, north = table.numbers("Longitude"), table.numbers("Latitude")
        names, places = table.cells[:, 0].tolist(), list(zip(east.tolist(), north.tolist(), strict=True))
        rows = {}
        for row in np.flatnonzero((np.abs(east) <= 180) & (np.abs(north) <= 90)).tolist():
            if names[row] is not None and names[row] not in self._places:
                self._places[names[row]], rows[names[row]] = places[row], row
        return rows
