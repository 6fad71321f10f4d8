"""Checks for coordinates that are in range but look like a slip, and would put a site far away."""

from collections.abc import Iterator

import numpy as np

from pfscm_engine.data.checks.common import cached_by_table, list_cells
from pfscm_engine.data.lanes import great_circle_km
from pfscm_engine.data.numeric import Floats
from pfscm_engine.data.problems import Problem, Severity
from pfscm_engine.data.table import Table

FAR_KM = 1000
TIMES_NEARER = 5
"""How much nearer a correction must bring a far farm, before it is suggested."""


@cached_by_table
def check_unlocated(sites: Table) -> Iterator[Problem]:
    """Warns of 0, 0, which exports and map services give for an address that they did not find."""
    at = sites.sheet.position("Latitude")
    rows = np.flatnonzero((_places(sites) == 0).all(axis=1)).tolist()
    message = "Latitude 0 and longitude 0 is in the Atlantic. Correct them, or leave both blank and list its lanes."
    yield from list_cells(sites, [(row, at) for row in rows], message, Severity.WARNING)


@cached_by_table
def check_farm_places(farms: Table, distributors: Table) -> Iterator[Problem]:
    known = dict(zip(distributors.names("Distributor"), _places(distributors).tolist(), strict=True))
    served_by = farms.names("Distributor")
    depots = np.array([known.get(name, (np.nan, np.nan)) for name in served_by]).reshape(-1, 2)
    places = _places(farms)
    km = great_circle_km(depots, places)
    corrections = [
        ("latitude and longitude are swapped", places[:, ::-1]),
        *(("a minus sign is lost", places * signs) for signs in ((-1, 1), (1, -1), (-1, -1))),
    ]
    slips: dict[int, str] = {}
    for slip, corrected in corrections:
        for row in np.flatnonzero((km > FAR_KM) & (great_circle_km(depots, corrected) * TIMES_NEARER < km)).tolist():
            slips.setdefault(row, slip)

    def message(row: int, _: int) -> str:
        return f'This farm is {km[row]:,.0f} km from "{served_by[row]}". Check whether {slips[row]}, here or there.'

    at = farms.sheet.position("Latitude")
    yield from list_cells(farms, [(row, at) for row in sorted(slips)], message, Severity.WARNING)


def _places(sites: Table) -> Floats:
    """Returns [site, latitude or longitude], with NaN for those that are blank or have an error of their own."""
    places = np.column_stack([sites.numbers("Latitude"), sites.numbers("Longitude")])
    return np.where(np.abs(places) <= (90, 180), places, np.nan)
