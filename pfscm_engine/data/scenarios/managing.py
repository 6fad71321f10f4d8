"""Creating, renaming and deleting scenarios, and applying one to the base. Each gives a new network."""

from collections.abc import Sequence

import numpy as np

from pfscm_engine.data.limits import LONGEST_NAME
from pfscm_engine.data.network import Network
from pfscm_engine.data.parsing.names import clean_name, fold
from pfscm_engine.data.problems import EditError, errors_in
from pfscm_engine.data.references import free_name
from pfscm_engine.data.scenarios.applying import apply_changes
from pfscm_engine.data.scenarios.change import (
    BASE,
    SCENARIOS,
    Change,
    change_at,
    changes_of,
    is_base,
    rows_of,
    scenario_names,
)
from pfscm_engine.data.scenarios.checking import check_scenario, stray_rows
from pfscm_engine.data.schema import NOTES, Cell
from pfscm_engine.data.selection import text_of
from pfscm_engine.data.table import Table


def unused_name(network: Network, wanted: str) -> str:
    return free_name(clean_name(wanted)[: LONGEST_NAME - 8], (BASE, *scenario_names(network)), "{} ({})")


def with_changes(network: Network, name: str, changes: Sequence[Change], notes: str | None = None) -> Network:
    """Replaces the scenario's rows where they stood, and its notes if any are given. A new scenario goes last."""
    return _with_rows(network, rows_of(network, name), name, changes, notes)


def add_scenario(network: Network, name: str, changes: Sequence[Change] = ()) -> Network:
    _require_free(network, name)
    return with_changes(network, name, changes)


def rename_scenario(network: Network, old: str, new: str) -> Network:
    if fold(new) != fold(old):
        _require_free(network, new)
    return _with_rows(network, rows_of(network, old), new, changes_of(network, old))


def remove_scenario(network: Network, name: str) -> Network:
    table = network[SCENARIOS]
    return network.with_tables(Table(table.sheet, np.delete(table.cells, rows_of(network, name), axis=0)))


def duplicate_scenario(network: Network, old: str, new: str) -> Network:
    """Adds a copy of a scenario, notes and all."""
    _require_free(network, new)
    table = network[SCENARIOS]
    copies = table.cells[rows_of(network, old)]
    copies[:, 0] = new
    return network.with_tables(Table(table.sheet, np.vstack([table.cells, copies])))


def scenario_notes(network: Network, name: str) -> str:
    """Returns the notes on the whole scenario. They stand on its rows that change nothing."""
    rows = network[SCENARIOS].cells[rows_of(network, name)].tolist()
    return "\n".join(text_of(row[-1]) for row in rows if row[-1] and change_at(row).is_blank)


def apply_to_base(network: Network, name: str) -> Network:
    """Makes the scenario's changes in the base, and removes it, since they would otherwise be made twice."""
    if errors := errors_in(check_scenario(network, name)):
        raise EditError(f'"{name}" cannot be applied until its changes are mended. {errors[0]}')
    return remove_scenario(apply_changes(network, changes_of(network, name)).network, name)


def name_stray_rows(network: Network) -> Network:
    """Gives each change with no scenario to the one above it. Those with none above, or called Base, make a new one."""
    table, spare = network[SCENARIOS], unused_name(network, "Unnamed")
    cells = table.cells.copy()
    for owner, problem in stray_rows(network):
        cells[problem.row, 0] = spare if is_base(owner) else owner
    return network.with_tables(Table(table.sheet, cells))


def _require_free(network: Network, name: str) -> None:
    if not fold(name):
        raise EditError("Type a name for the scenario.")
    if len(name) > LONGEST_NAME:
        raise EditError(f"That name is longer than the limit of {LONGEST_NAME} characters. Shorten it.")
    if is_base(name):
        raise EditError(f'"{BASE}" is the network without changes. Choose another name.')
    if rows_of(network, name):
        raise EditError(f'There is already a scenario called "{name}". Choose another name.')


def _with_rows(
    network: Network, replaced: list[int], name: str, changes: Sequence[Change], about: str | None = None
) -> Network:
    """Writes a scenario in place of some rows. `about` replaces its notes."""
    table, gone = network[SCENARIOS], set(replaced)
    rows = [cells for row, cells in enumerate(table.cells.tolist()) if row not in gone]
    at = replaced[0] if replaced else len(rows)
    notes: dict[int | None, Cell] = {row: note for row, note in enumerate(table.names(NOTES)) if row in gone}
    added = [change.as_row(name, notes.pop(change.row, None)) for change in changes if not change.is_blank]
    if about is None:
        about = scenario_notes(network, text_of(table.cells[at, 0])) if replaced else ""
    if about or not added:
        added.insert(0, Change().as_row(name, about or None))
    rows[at:at] = added
    edited = Table.from_rows(table.sheet, 0, rows)
    return network if edited == table else network.with_tables(edited)
