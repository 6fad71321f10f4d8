"""Writes new values into cells. A new name follows into every table."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import TypeAlias

import numpy as np

from pfscm_engine.data.edits.renames import follow_details, follow_names, kept_apart
from pfscm_engine.data.network import Network
from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.problems import EditError
from pfscm_engine.data.references import NAMING_SHEETS, names_in, places_of, row_noun, taken_names
from pfscm_engine.data.schema import Cell
from pfscm_engine.data.table import Table

CellValues: TypeAlias = Mapping[tuple[int, int], Cell]
"""New values by row and column."""


def set_cells(network: Network, sheet: str, values: CellValues) -> Network:
    """Writes the values, adding rows past the end. A new name over a site's or product's renames it everywhere."""
    table = network[sheet]
    length = max((row + 1 for row, _ in values), default=0)
    added = np.full((max(length - len(table), 0), table.cells.shape[1]), None, dtype=object)
    cells = np.vstack([table.cells, added])
    for position, value in values.items():
        cells[position] = value
    # A file cannot hold a row of blanks, so none is added.
    blank = [row for row in range(len(table), len(cells)) if all(cell is None for cell in cells[row])]
    edited = Table(table.sheet, np.delete(cells, blank, axis=0))
    if edited == table:
        return network
    if sheet == "Settings" and not np.array_equal(edited.cells[:, 0], table.cells[:, 0]):
        raise EditError("Settings keep their names. Change the Value column only.")
    result = kept_apart(network, network.with_tables(edited))
    if sheet not in NAMING_SHEETS:
        has_new_keys = any(0 < column < table.sheet.keys for _, column in values)
        return follow_details(network, result, sheet) if has_new_keys else result
    overwritten = {row: value for (row, column), value in values.items() if column == 0 and row < len(table)}
    renames = _renames(network, result, sheet, overwritten)
    return follow_names(result, sheet, renames) if renames else result


def _renames(before: Network, after: Network, sheet: str, written: Mapping[int, Cell]) -> dict[str, str]:
    """Returns the overwritten names that are renames. Those that only change rows, as in a sorted paste, are not."""
    old_names = before[sheet].cells[:, 0]
    successors: dict[str, set[Cell]] = defaultdict(set)
    for row, name in written.items():
        if old_names[row] is not None:
            successors[old_names[row]].add(name)
    if all(names == {old} for old, names in successors.items()):
        return {}
    taken = taken_names(before, sheet)
    declared = Counter(after[sheet].cells[:, 0].tolist())
    # A supplier has a row for each material, and a new name on one of them is meant for all.
    one_row_each = before[sheet].sheet.keys == 1
    moved = set(written.values())
    used = set(names_in(before, *places_of(sheet, before.format_version)))
    renames: dict[str, str] = {}
    for old, (new, *others) in successors.items():
        if others or old in moved or (one_row_each and old in declared):
            continue
        holder = taken.get(fold(new)) if isinstance(new, str) and fold(new) != fold(old) else None
        if isinstance(new, str) and holder is None:
            renames[old] = new
        elif old in used and old not in declared and (new not in successors or declared[new] > 1):
            raise EditError(_why_not(sheet, old, new, holder))
    for new, count in Counter(renames.values()).items():
        if count > 1:
            raise EditError(f'That would give {count} {row_noun(sheet)}s the name "{new}". Give each its own.')
    return renames


def _why_not(sheet: str, old: str, new: Cell, holder: str | None) -> str:
    if holder:
        return f'There is already a {row_noun(holder)} called "{new}". Choose another name for "{old}".'
    return f'Other tables use "{old}". Type a new name over it, or choose Remove to take the {row_noun(sheet)} away.'
