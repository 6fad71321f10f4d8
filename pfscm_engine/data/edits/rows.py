"""Adds, duplicates and removes rows, with the rows that depend on them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from pfscm_engine.data.edits.cells import set_cells
from pfscm_engine.data.edits.scenario_changes import (
    SELECTING_SHEETS,
    left_with_no_rows,
    renamed_in_selectors,
    rows_naming,
)
from pfscm_engine.data.network import Network
from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.problems import EditError
from pfscm_engine.data.references import (
    NAMING_SHEETS,
    Place,
    choices,
    free_name,
    item_places,
    names_in,
    places_of,
    taken_names,
    uses,
)
from pfscm_engine.data.schema import Blank, Cell
from pfscm_engine.data.sheets import BY_MONTH, PHOSPHATE, SHEETS
from pfscm_engine.data.table import Table

_PAIRS = (
    ("Lines", ("Manufacturer", "Line"), "Production", ("Manufacturer", "Line")),
    ("Suppliers", ("Supplier", "Material"), "Contracts", ("Seller", "Material")),
)
"""The sheets whose rows are named by two columns together, and the sheets that name them so."""


def add_row(network: Network, sheet: str, given: Mapping[int, Cell] | None = None) -> Network:
    """Adds a last row with the `given` cells. A site or product gets a free name, and a sole choice is made."""
    _require_room(network, sheet)
    table = network[sheet]
    row: list[Cell] = [None] * table.cells.shape[1]
    for position, column in enumerate(table.sheet.columns):
        offered = choices(network, (sheet, position)) or []
        if len(offered) == 1 and column.of(1).blank is Blank.REQUIRED:
            row[position] = offered[0]
    if sheet in NAMING_SHEETS:
        stem, taken = table.sheet.columns[0].header, taken_names(network, sheet)
        numbered = (f"{stem} {number}" for number in count(len(names_in(network, (sheet, 0))) + 1))
        row[0] = next(name for name in numbered if fold(name) not in taken)
    for position, value in (given or {}).items():
        row[position] = value
    return with_rows(network, sheet, [row])


def duplicate_rows(network: Network, sheet: str, rows: Sequence[int]) -> Network:
    """Adds copies at the end. A copied site or product gets a new name, and its own rows in the other tables."""
    _require_room(network, sheet)
    copies = network[sheet].cells[list(rows)].tolist()
    if sheet not in NAMING_SHEETS:
        return with_rows(network, sheet, copies)
    taken = set(taken_names(network, sheet))
    names: dict[str, str] = {}
    for name in dict.fromkeys(copy[0] for copy in copies if copy[0] is not None):
        names[name] = new = free_name(f"{name} copy", taken)
        taken.add(fold(new))
    network = with_rows(network, sheet, [[names.get(name), *rest] for name, *rest in copies])
    for other, position in uses(sheet, network.format_version):
        # A distributor's copy does not take its farms, and no copy takes stock or a contract, which exist once.
        if position < SHEETS[other].keys and other not in ("Opening stock", "In transit", "Contracts"):
            own = [row for row in network[other].cells.tolist() if row[position] in names]
            renamed = [[*row[:position], names[row[position]], *row[position + 1 :]] for row in own]
            network = with_rows(network, other, renamed)
    by_month, places = network[BY_MONTH], ((sheet, 0), *uses(sheet))
    own_months = Table(by_month.sheet, by_month.cells[rows_naming(by_month, places, names)])
    copied = renamed_in_selectors(own_months, places, names)
    matching = [row for row in copied.cells.tolist() if row[0] in SHEETS and network[row[0]].index.matching(*row[1:4])]
    return with_rows(network, BY_MONTH, matching)


def _require_room(network: Network, sheet: str) -> None:
    if sheet == "Settings":
        raise EditError("The list of settings is fixed.")
    if sheet == "Recycling" and len(network[sheet]):
        raise EditError("A network has one recycling centre at most. Edit the one that is there.")


def with_rows(network: Network, sheet: str, rows: Sequence[Sequence[Cell]]) -> Network:
    if not rows:
        return network
    table = network[sheet]
    added = Table.from_rows(table.sheet, len(network.months), rows)
    return network.with_tables(Table(table.sheet, np.vstack([table.cells, added.cells])))


@dataclass(frozen=True)
class Removal:
    """The network after a removal, and what else was taken, so that the planner can be asked first."""

    network: Network
    also_removed: Mapping[str, int]
    """Rows by sheet."""
    scenarios: tuple[str, ...] = ()
    """Those that lose a change."""
    stranded_farms: int = 0
    """Farms of a removed distributor. They stay, because tsuccessor demand does."""


def remove_rows(network: Network, sheet: str, rows: Collection[int], successor: str | None = None) -> Removal:
    """Removes rows, and those in other tables that name them.

    `successor` is the distributor that takes over the farms of a removed one. Without it they are left with none.
    """
    if sheet == "Settings":
        raise EditError("Settings cannot be removed. Clear a value to return it to its default.")
    after, stranded = without_rows(network, sheet, rows), 0
    gone = _gone_from_each_place(network, after, sheet)
    for (other, position), names in gone.items():
        naming = [row for row, name in enumerate(after[other].cells[:, position].tolist()) if name in names]
        if other == "Farms":
            stranded += len(naming)
            after = set_cells(after, other, {(row, position): successor for row in naming})
        else:
            after = without_rows(after, other, naming)
    for declaring, headers, other, own_headers in _PAIRS:
        pairs = set(network[declaring].columns(*headers)) - set(after[declaring].columns(*headers))
        naming = [row for row, pair in enumerate(after[other].columns(*own_headers)) if pair in pairs and all(pair)]
        after = without_rows(after, other, naming)
    orphans = {}
    for selecting in (name for name in SELECTING_SHEETS if name != sheet):
        naming = [row for place, names in gone.items() for row in rows_naming(network[selecting], [place], names)]
        orphans[selecting] = sorted({*naming, *left_with_no_rows(network, after, selecting)})
        after = without_rows(after, selecting, orphans[selecting])
    lost = {name: len(network[name]) - len(after[name]) for name in SHEETS if name != sheet}
    also_removed = {name: count for name, count in lost.items() if count}
    return Removal(after, also_removed, scenarios_of_rows(network, orphans.get("Scenarios", ())), stranded)


def _gone_from_each_place(before: Network, after: Network, sheet: str) -> dict[Place, set[str]]:
    """Returns the names that each column can no longer hold. A product that a recipe uses stays, as a material."""
    if sheet not in NAMING_SHEETS:
        return {}
    version, gone = before.format_version, set(names_in(before, (sheet, 0))) - set(names_in(after, (sheet, 0)))
    materials = {PHOSPHATE, *names_in(before, ("Recipes", 1))} if sheet == "Products" else set()
    return {place: gone - materials if place in item_places(version) else gone for place in places_of(sheet, version)}


def without_rows(network: Network, sheet: str, rows: Collection[int]) -> Network:
    """Removes just these rows."""
    if not len(rows):
        return network
    table = network[sheet]
    return network.with_tables(Table(table.sheet, np.delete(table.cells, list(rows), axis=0)))


def scenarios_of_rows(network: Network, changes: Collection[int]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(str(network["Scenarios"].cells[row, 0]) for row in changes))
