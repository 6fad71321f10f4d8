"""Checks coordinates and listed lanes, and finds sites that nothing can reach."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from pfscm_engine.data.checks.common import IN_FORMAT_2, cached_by_sheets, cached_by_table, list_cells, list_column
from pfscm_engine.data.lanes import LEGS, placed_sites
from pfscm_engine.data.network import Network
from pfscm_engine.data.parsing.names import totalled_group
from pfscm_engine.data.problems import Problem, Severity, place_of
from pfscm_engine.data.schema import Number
from pfscm_engine.data.sheets import BY_MONTH, CLOSED, SITE_COLUMNS
from pfscm_engine.data.table import Table


def _way_out(sites: Table, row: int) -> str:
    """Says how to give a site a lane. A row that may be a subtotal must not be made into a site."""
    tons = sites.monthly if sites.sheet.months else np.zeros((len(sites), 0))
    runs = (tons[:row][::-1], tons[row + 1 :])
    is_sum = tons[row].any() and any(np.isclose(run.cumsum(axis=0)[1:], tons[row]).all(axis=1).any() for run in runs)
    if sites.names("Latitude")[row] is None and (is_sum or totalled_group(str(sites.cells[row, 0])) is not None):
        return "If it is a subtotal, delete the row. If it is a site, add a row to Lanes."
    return "Give both ends coordinates, or add a row to Lanes."


@cached_by_table
def check_coordinates(sites: Table) -> Iterator[Problem]:
    at = sites.sheet.position("Latitude")
    places = list(zip(sites.cells[:, at].tolist(), sites.cells[:, at + 1].tolist(), strict=True))
    halves = [
        (row, at + (east is None)) for row, (north, east) in enumerate(places) if (north is None) != (east is None)
    ]
    yield from list_cells(sites, halves, "One coordinate is blank. Give latitude and longitude, or neither.")
    if sites.sheet.name == "Suppliers":
        first: dict[str, int] = {}
        for row, name in enumerate(sites.names("Supplier")):
            if name and None not in places[row] and places[first.setdefault(name, row)] != places[row]:
                there = place_of(sites, first[name], at)
                message = (
                    f'"{name}" has other coordinates at {there}. Make them agree, or give each place its own name.'
                )
                yield Problem.at(sites, row, at, message)


@cached_by_table
def check_lane_legs(version: int, lanes: Table, *sites: Table) -> Iterator[Problem]:
    sheet_of = {name: table.sheet.name for table in sites for name in table.cells[:, 0].tolist() if name is not None}
    farms = next(table for table in sites if table.sheet.name == "Farms")
    served_by = dict(zip(farms.names("Farm"), farms.names("Distributor"), strict=True))
    faults = {}
    for row, (start, end) in enumerate(zip(lanes.names("From"), lanes.names("To"), strict=True)):
        leg = (sheet_of.get(start, ""), sheet_of.get(end, ""))
        if version > 1 and _is_format_2_leg(start, end, leg):
            continue
        if all(leg) and leg not in LEGS:
            way_out = "Swap From and To." if leg[::-1] in LEGS else "Correct the names, or remove the row."
            way_out += f" {IN_FORMAT_2}" * _is_format_2_leg(start, end, leg)
            faults[row] = f'Nothing is carried from "{start}" in {leg[0]} to "{end}" in {leg[1]}. {way_out}'
        elif leg == ("Distributors", "Farms") and served_by[end] != start and served_by[end] in sheet_of:
            faults[row] = (
                f'"{end}" is served by "{served_by[end]}", not "{start}". Change this row, or the one in Farms. '
                + IN_FORMAT_2
            )
    yield from list_cells(lanes, [(row, 0) for row in faults], lambda row, _: faults[row])


def _is_format_2_leg(start: str, end: str, leg: tuple[str, str]) -> bool:
    return start != end and leg[0] not in ("", "Farms") and leg[1] in ("Manufacturers", "Distributors", "Farms")


@cached_by_sheets("Lanes", BY_MONTH, *dict(SITE_COLUMNS))
def check_lane_terms(network: Network) -> Iterator[Problem]:
    """Checks the columns that format 2 adds to Lanes."""
    lanes, placed = network["Lanes"], placed_sites(network)
    sheet_of = {name: sheet for sheet, key in SITE_COLUMNS for name in network[sheet].names(key) if name}
    pairs = lanes.columns("From", "To")
    starts, ends = (np.array([sheet_of.get(pair[at], "") for pair in pairs], dtype=object) for at in (0, 1))
    is_placed = np.array([start in placed and end in placed for start, end in pairs], dtype=bool)
    no_cost = ~lanes.filled("Cost per ton") & np.isnan(network.by_month("Lanes", "Cost per ton")).any(axis=1)
    message = (
        "Cost per ton is blank, and the lane cannot be priced by distance. Give both ends coordinates, "
        "or type a cost: 0 pays by the load alone."
    )
    yield from list_column(lanes, "Cost per ton", no_cost & ~is_placed & (starts != "") & (ends != ""), message)
    lead, is_leachate = lanes.numbers("Lead time"), (starts == "Farms") & (ends == "Recycling")
    message = "Lanes into farms have no lead time. Clear it, or put it on the lane before."
    yield from list_column(lanes, "Lead time", (lead > 0) & (ends == "Farms"), message)
    message = "This lead time is as long as the plan, so the lane carries nothing. It is counted in months."
    yield from list_column(lanes, "Lead time", lead >= len(network.months), message, Severity.WARNING)
    for column in lanes.sheet.columns if is_leachate.any() else ():
        if column.since > 1:
            is_given = lanes.filled(column.header)
            if isinstance(column.kind, Number):
                is_given = (network.by_month("Lanes", column.header) != column.blank_number).any(axis=1)
            message = (
                f"A leachate lane has only a cost. Clear its {column.header}{', here and in By month' * column.varies}."
            )
            yield from list_column(lanes, column.header, is_leachate & is_given, message)
    too_small = (lanes.numbers("Minimum load")[:, None] > network.by_month("Lanes", "Capacity")).all(axis=1)
    message = "The Minimum load is above the Capacity, so the lane carries nothing. Change one of them."
    yield from list_column(lanes, "Minimum load", too_small, message, Severity.WARNING)

    served, counts = set(network["Farms"].columns("Distributor", "Farm")), Counter(pairs)
    for header, rows in (("Item", lanes.filled("Item")), ("Mode", lanes.filled("Mode") & ~lanes.filled("Item"))):
        replacing = {
            row: f'This is the only row from "{pairs[row][0]}" to "{pairs[row][1]}", so their ordinary lane is gone. '
            "To keep it, add a row for the pair with no Item, under another Mode or none."
            for row in np.flatnonzero(rows & is_placed & ~is_leachate).tolist()
            if counts[pairs[row]] == 1
            and (starts[row], ends[row]) in LEGS
            and (ends[row] != "Farms" or pairs[row] in served)
        }
        yield from list_column(lanes, header, replacing, severity=Severity.WARNING)


class _ExistingLanes:
    """Which lanes exist. Unlike pricing them, this copes with cells that hold mistakes."""

    def __init__(self, version: int, lanes: Table, sites: tuple[Table, ...]) -> None:
        rows = lanes.columns("From", "To", "Cost per ton")
        self.listed = {(start, end) for start, end, _ in rows}
        self.open = {(start, end) for start, end, cost in rows if cost != CLOSED}
        # In format 2, a listed lane may take the place of a site's ordinary legs.
        self.starts, self.ends = ({pair[at] for pair in self.open if version > 1} for at in (0, 1))
        self.names = {table.sheet.name: [name for name in table.cells[:, 0].tolist() if name] for table in sites}
        # Half a pair of coordinates has its own message.
        self.placed = {
            name
            for table in sites
            for name, north, east in zip(
                table.cells[:, 0], table.names("Latitude"), table.names("Longitude"), strict=True
            )
            if north is not None or east is not None
        }

    def joins(self, start: str, end: str) -> bool:
        if (start, end) in self.listed:
            return (start, end) in self.open
        return start in self.placed and end in self.placed


@cached_by_table
def check_reach(version: int, lanes: Table, *sites: Table) -> Iterator[Problem]:
    routes, tables = _ExistingLanes(version, lanes, sites), {table.sheet.name: table for table in sites}
    for sheet in ("Mines", "Suppliers", "Recycling"):
        yield from _cut_off(routes, tables[sheet], "Manufacturers", outward=True)
    yield from _cut_off(routes, tables["Manufacturers"], "Distributors", outward=True)
    yield from _cut_off(routes, tables["Distributors"], "Manufacturers", outward=False)
    yield from _cut_off_farms(routes, tables["Farms"], version)


def _cut_off(routes: _ExistingLanes, table: Table, other_sheet: str, outward: bool) -> Iterator[Problem]:
    others, names = routes.names[other_sheet], table.cells[:, 0].tolist()

    def reached(name: str) -> bool:
        if name in (routes.starts if outward else routes.ends):
            return True
        return any(routes.joins(name, other) if outward else routes.joins(other, name) for other in others)

    def message(row: int, _: int) -> str:
        way = "to" if outward else "from"
        return f'"{names[row]}" has no lane {way} any site in {other_sheet}. {_way_out(table, row)}'

    alone = [(row, 0) for row, name in enumerate(names) if name and others and not reached(name)]
    yield from list_cells(table, alone, message, Severity.WARNING)


def _cut_off_farms(routes: _ExistingLanes, farms: Table, version: int) -> Iterator[Problem]:
    names, distributors = farms.names("Farm"), farms.names("Distributor")
    known = {*routes.names["Distributors"], *[None] * (version > 1)}
    listed_ends = {end for _, end in routes.listed if version > 1}
    forgotten: list[tuple[int, int]] = []
    harmless: list[tuple[int, int]] = []
    for row, lane in enumerate(zip(distributors, names, strict=True)):
        if not routes.joins(*lane) and lane[0] in known and lane[1] and lane[1] not in routes.ends:
            # Closing a lane is a decision, and the plan then lists what the farm misses. Leaving one out is a slip.
            slip = lane not in routes.listed and lane[1] not in listed_ends and (farms.monthly[row] > 0).any()
            (forgotten if slip else harmless).append((row, 0))

    def message(row: int, _: int) -> str:
        if distributors[row] is None:
            return f'"{names[row]}" has no Distributor and no open lane. Give it a Distributor, or a row in Lanes.'
        way_out = "It is closed in Lanes." if (distributors[row], names[row]) in routes.listed else _way_out(farms, row)
        return f'"{names[row]}" has no lane from its distributor "{distributors[row]}". {way_out}'

    yield from list_cells(farms, forgotten, message)
    yield from list_cells(farms, harmless, message, Severity.WARNING)
    if centres := routes.names["Recycling"]:
        lanes = [(row, (name, centres[0])) for row, name in enumerate(names) if name]
        uncollected = [(row, 0) for row, lane in lanes if lane not in routes.listed and not routes.joins(*lane)]
        fault = f'There is no lane to "{centres[0]}", so the leachate of this farm is not collected.'
        yield from list_cells(farms, uncollected, lambda row, _: f"{fault} {_way_out(farms, row)}", Severity.WARNING)
