"""The sites' places on the map, for a network that is being edited and may hold errors."""

import numpy as np

from pfscm_engine.data.network import Network
from pfscm_engine.data.references import SITE_SHEETS
from pfscm_engine.data.table import Table

Coordinates = tuple[float, float]
"""Longitude and latitude."""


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
