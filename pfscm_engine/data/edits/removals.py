"""Removing rows, with everything that depends on them."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from pfscm_engine.data.edits.cells import set_cells
from pfscm_engine.data.edits.references import NAMING_SHEETS, names_in, uses
from pfscm_engine.data.edits.refusal import EditError
from pfscm_engine.data.edits.scenario_changes import orphaned_changes
from pfscm_engine.data.network import Network
from pfscm_engine.data.sheets import SHEETS
from pfscm_engine.data.table import Table


@dataclass(frozen=True)
class Removal:
    """The network after a removal, and what else was taken, so that the planner can be asked first."""

    network: Network
    also_removed: Mapping[str, int]
    """Rows by sheet."""
    scenarios: tuple[str, ...] = ()
    """Those that lose a change."""
    stranded_farms: int = 0
    """Farms of a removed distributor. They stay, because their demand does."""


def remove_rows(network: Network, sheet: str, rows: Collection[int], heir: str | None = None) -> Removal:
    """`heir` is the distributor that takes over the farms of a removed one. Without it they are left with none."""
    if sheet == "Settings":
        raise EditError("Settings cannot be removed. Clear a value to return it to its default.")
    after = without_rows(network, sheet, rows)
    places = uses(sheet)
    gone: set[str] = set()
    if sheet in NAMING_SHEETS:
        gone = set(names_in(network, (sheet, 0))) - set(names_in(after, (sheet, 0)))
    stranded = 0
    for other, position in places:
        naming = [row for row, name in enumerate(after[other].cells[:, position].tolist()) if name in gone]
        if position < SHEETS[other].keys:
            after = without_rows(after, other, naming)
        else:
            stranded += len(naming)
            after = set_cells(after, other, {(row, position): heir for row in naming})
    orphans = orphaned_changes(network, after, places, gone)
    after = without_rows(after, "Scenarios", orphans)
    lost = {name: len(network[name]) - len(after[name]) for name in SHEETS if name != sheet}
    also_removed = {name: count for name, count in lost.items() if count}
    return Removal(after, also_removed, scenario_names(network, orphans), stranded)


def without_rows(network: Network, sheet: str, rows: Collection[int]) -> Network:
    """Removes just these rows."""
    if not len(rows):
        return network
    table = network[sheet]
    return network.with_tables(Table(table.sheet, np.delete(table.cells, list(rows), axis=0)))


def scenario_names(network: Network, changes: Collection[int]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(str(network["Scenarios"].cells[row, 0]) for row in changes))
