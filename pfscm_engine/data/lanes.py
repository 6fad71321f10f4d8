"""The freight for a ton between two sites."""

from collections.abc import Sequence

import numpy as np

from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import Floats
from pfscm_engine.data.sheets import SITE_COLUMNS

EARTH_RADIUS_KM = 6371.0

LEGS = {
    ("Mines", "Manufacturers"): "Mine freight",
    ("Suppliers", "Manufacturers"): "Supplier freight",
    ("Recycling", "Manufacturers"): "Recycling freight",
    ("Manufacturers", "Distributors"): "Manufacturer freight",
    ("Distributors", "Farms"): "Distributor freight",
    ("Farms", "Recycling"): "Leachate freight",
}
"""The sheets that a lane may join, with the setting that prices it."""


def great_circle_km(origins: Floats, targets: Floats) -> Floats:
    """Returns the distances between two arrays of [site, latitude or longitude], in degrees."""
    start, end = np.radians(origins), np.radians(targets)
    half = np.sin((end - start) / 2) ** 2
    haversine = half[:, 0] + np.cos(start[:, 0]) * np.cos(end[:, 0]) * half[:, 1]
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))


class LaneCosts:
    """Prices the lanes of one network. A closed or missing lane costs infinity."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self.places: dict[str, tuple[float, float]] = {}
        """Latitude and longitude by site, NaN where they are not given."""
        for sheet, header in SITE_COLUMNS:
            table = network[sheet]
            for name, latitude, longitude in zip(
                table.names(header), table.numbers("Latitude"), table.numbers("Longitude"), strict=True
            ):
                # A supplier has a row for each material, and needs its coordinates on only one of them.
                if name not in self.places or np.isnan(self.places[name]).any():
                    self.places[name] = (latitude, longitude)
        listed = network["Lanes"]
        costs = listed.numbers("Cost per ton")
        rows = zip(listed.names("From"), listed.names("To"), costs, strict=True)
        self._listed = {(start, end): cost for start, end, cost in rows if not np.isnan(cost)}

    def by_distance(self, origins: Sequence[str], targets: Sequence[str], rate: str) -> Floats:
        """Returns the cost of each origin–target pair from its great-circle distance and the `rate` setting."""
        km = great_circle_km(self._degrees(origins), self._degrees(targets))
        number = self._network.number
        return np.nan_to_num(km * number("Road factor") * number(rate) / number("Truck size"), nan=np.inf)

    def pairs(self, origins: Sequence[str], targets: Sequence[str], rate: str) -> Floats:
        """As `by_distance`, except where the Lanes sheet lists the pair."""
        computed = self.by_distance(origins, targets, rate)
        lanes = zip(origins, targets, strict=True)
        return np.array([self._listed.get(lane, cost) for lane, cost in zip(lanes, computed, strict=True)], dtype=float)

    def matrix(self, origins: Sequence[str], targets: Sequence[str], rate: str) -> Floats:
        """Returns the cost from every origin to every target, as [origin, target]."""
        repeated = [origin for origin in origins for _ in targets]
        return self.pairs(repeated, list(targets) * len(origins), rate).reshape(len(origins), len(targets))

    def _degrees(self, sites: Sequence[str]) -> Floats:
        return np.array([self.places.get(site, (np.nan, np.nan)) for site in sites]).reshape(-1, 2)
