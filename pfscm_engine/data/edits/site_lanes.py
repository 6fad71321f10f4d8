"""Lists, edits and adds the lanes of one site, in a network that may hold errors."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pfscm_engine.data.checks.cells import check_cells
from pfscm_engine.data.checks.names import check_references
from pfscm_engine.data.checks.routes import check_lane_terms
from pfscm_engine.data.edits.cells import set_cells
from pfscm_engine.data.edits.renames import kept_apart
from pfscm_engine.data.edits.rows import remove_rows, with_rows
from pfscm_engine.data.lanes import LEGS, distance_costs
from pfscm_engine.data.network import Network
from pfscm_engine.data.problems import EditError, errors_in
from pfscm_engine.data.references import SITE_SHEETS, names_in
from pfscm_engine.data.schema import FORMAT_VERSION, NOTES, Cell
from pfscm_engine.data.selection import BLANK_KEY
from pfscm_engine.data.sheets import SHEETS, VARYING

_LANES = SHEETS["Lanes"]
COST, _MODE = _LANES.position("Cost per ton"), _LANES.position("Mode")
_RATES = {start: rate for (start, _), rate in LEGS.items()}


@dataclass(frozen=True)
class SiteLane:
    origin: str
    target: str
    rate: str | None
    """The setting that prices it by distance."""
    by_distance: float | None
    """None where an end has no coordinates."""
    row: int | None
    """Its row in Lanes, if it has one."""
    is_ordinary: bool
    """Whether the pair is on one of the six legs, and so needs no row."""

    @property
    def exists(self) -> bool:
        return self.row is not None or self.by_distance is not None


def lanes_of(network: Network, sheet: str, site: str) -> list[SiteLane]:
    """Returns the lanes that start or end at `site`, which `sheet` declares: the six legs', then other listed ones."""
    listed: dict[tuple[str, str], list[int | None]] = defaultdict(list)
    for row, pair in enumerate(network["Lanes"].columns("From", "To")):
        if site in pair:
            listed[pair].append(row)
    ordinary = dict.fromkeys(_ordinary_pairs(network, sheet, site))
    pairs, sheet_of = list(dict.fromkeys([*ordinary, *listed])), _sheet_of_each_site(network)
    return [
        SiteLane(
            *pair, _RATES.get(sheet_of.get(pair[0], "")), cost if math.isfinite(cost) else None, row, pair in ordinary
        )
        for pair, cost in zip(pairs, distance_costs(network, pairs).tolist(), strict=True)
        for row in listed.get(pair, [None])
    ]


def with_lanes_listed(network: Network, lanes: Sequence[SiteLane], *, priced: bool) -> tuple[Network, list[int]]:
    """Gives a row to each lane that has none, and returns every lane's row.

    `priced` writes out the cost by distance, which a scenario needs, since it cannot add a row with no value.
    """
    rows: list[int] = []
    added: list[list[Cell]] = []
    for lane in lanes:
        rows.append(len(network["Lanes"]) + len(added) if lane.row is None else lane.row)
        if lane.row is None:
            added.append([lane.origin, lane.target, lane.by_distance if priced else None])
    return with_rows(network, "Lanes", added), rows


def set_lane_cells(network: Network, values: Mapping[tuple[SiteLane, int], Cell]) -> Network:
    """Writes into lanes' columns. An ordinary lane has a row only while that says something."""
    values = {cell: value for cell, value in values.items() if value is not None or cell[0].row is not None}
    lanes = list(dict.fromkeys(lane for lane, _ in values))
    listed, rows = with_lanes_listed(network, lanes, priced=False)
    row_of = dict(zip(lanes, rows, strict=True))
    after = set_cells(listed, "Lanes", {(row_of[lane], position): value for (lane, position), value in values.items()})
    table = after["Lanes"]
    if after.format_version == 1 and any(table.cells[row, COST] is None and table.names(NOTES)[row] for row in rows):
        raise EditError("Here a lane can have a note only beside a cost. Type its cost, or clear the note too.")
    counts = Counter(table.columns("From", "To"))
    varied = {row for sheet, header in VARYING if sheet == "Lanes" for row in after.month_overrides(sheet, header)}
    idle = [
        row
        for lane, row in row_of.items()
        if lane.is_ordinary and counts[lane.origin, lane.target] == 1 and row not in varied
        if all(cell is None for cell in table.cells[row, _MODE:])
    ]
    return remove_rows(after, "Lanes", idle).network


def allowed_starts(network: Network) -> list[str]:
    """Returns the sites that a listed lane may start from. A farm's only lane out is its ordinary one."""
    return names_in(network, *((sheet, 0) for sheet in SITE_SHEETS if sheet != "Farms"))


def allowed_ends(network: Network) -> list[str]:
    return names_in(network, ("Manufacturers", 0), ("Distributors", 0), ("Farms", 0))


def add_lane(network: Network, cells: Mapping[str, Cell], *, priced: bool = False) -> Network:
    """Adds a lane from its cells by header. The pair's ordinary lane stays beside one with a Mode.

    `priced` is as in `with_lanes_listed`.
    """
    start, end, mode = cells["From"], cells["To"], cells.get("Mode")
    if start not in allowed_starts(network):
        raise EditError("Choose the mine, supplier, plant or distributor that the lane starts from.")
    if end not in allowed_ends(network) or end == start:
        raise EditError("Choose another plant, distributor or farm for the lane to end at.")
    own = [lane for lane in lanes_of(network, _sheet_of_each_site(network)[start], start) if lane.target == end]
    unlisted = [lane for lane in own if lane.row is None and lane.by_distance is not None]
    if network["Lanes"].index.matching(start, end, mode or BLANK_KEY) or (unlisted and not mode):
        way_out = "Edit that one, or give this one another Mode, such as Rail."
        raise EditError(f'There is already a lane from "{start}" to "{end}"{f" by {mode}" if mode else ""}. {way_out}')
    after = with_lanes_listed(network, unlisted, priced=priced)[0]
    row = [cells.get(column.header) for column in _LANES.columns]
    if priced and row[COST] is None and math.isfinite(cost := float(distance_costs(network, [(start, end)])[0])):
        row[COST] = cost
    after = with_rows(after, "Lanes", [row])
    found = [*check_cells(after["Lanes"], network.text("Currency"), FORMAT_VERSION, None), *check_lane_terms(after)]
    for problem in errors_in([*found, *check_references(after["Lanes"], after)]):
        if problem.row == len(after["Lanes"]) - 1:
            raise EditError(problem.message)
    if row[COST] is None or not any(lane.is_ordinary for lane in own):
        # No filled cell need show that this lane is format 2's.
        after = after.with_settings({"Format version": FORMAT_VERSION})
    return kept_apart(network, after)


def _sheet_of_each_site(network: Network) -> dict[str, str]:
    return {name: sheet for sheet in SITE_SHEETS for name in names_in(network, (sheet, 0))}


def _ordinary_pairs(network: Network, sheet: str, site: str) -> list[tuple[str, str]]:
    pairs: list[tuple[str, str]] = []
    for start, end in (leg for leg in LEGS if sheet in leg):
        if end == "Farms":
            served = network["Farms"].cells[:, :2].tolist()
            pairs += [(depot, farm) for farm, depot in served if depot and farm and site in (depot, farm)]
        elif sheet == start:
            pairs += [(site, other) for other in names_in(network, (end, 0))]
        else:
            pairs += [(other, site) for other in names_in(network, (start, 0))]
    return pairs
