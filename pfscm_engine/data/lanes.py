"""The freight for a ton between two sites."""

from collections.abc import Sequence
from itertools import product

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


def placed_sites(network: Network) -> set[str]:
    """Returns the sites that have coordinates. Half a pair counts, since it has an error of its own."""
    tables = [network[sheet] for sheet, _ in SITE_COLUMNS]
    return {name for table in tables for name in table.cells[table.filled("Latitude") | table.filled("Longitude"), 0]}


def ordinary_lanes(network: Network) -> list[tuple[str, str]]:
    """Returns the ends of the lanes that exist without a row in Lanes: those of the six legs, between placed sites."""
    placed, listed = placed_sites(network) - {None}, set(network["Lanes"].columns("From", "To"))
    names = {
        sheet: [name for name in dict.fromkeys(network[sheet].names(key)) if name in placed]
        for sheet, key in SITE_COLUMNS
    }
    pairs = [pair for start, end in LEGS if end != "Farms" for pair in product(names[start], names[end])]
    pairs += [
        (start, end)
        for start, end in network["Farms"].columns("Distributor", "Farm")
        if start in placed and end in placed
    ]
    return [pair for pair in pairs if pair not in listed]


def distance_costs(network: Network, pairs: Sequence[tuple[str, ...]]) -> Floats:
    """Returns each pair's cost by distance, at the freight setting of the site where it starts, or infinity."""
    prices, costs = LaneCosts(network), np.full(len(pairs), np.inf)
    for (sheet, _), rate in LEGS.items():
        starts = set(network[sheet].cells[:, 0].tolist())
        rows = [row for row, pair in enumerate(pairs) if pair[0] in starts]
        costs[rows] = prices.by_distance([pairs[row][0] for row in rows], [pairs[row][1] for row in rows], rate)
    return costs
