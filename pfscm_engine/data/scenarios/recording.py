"""Turns an edit of a scenario's network into changes of the scenario, and leaves the base as it is."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from pfscm_engine.data.network import Network
from pfscm_engine.data.problems import EditError, errors_in
from pfscm_engine.data.scenarios.applying import AppliedChanges, apply_changes
from pfscm_engine.data.scenarios.change import MONTHS, SCENARIOS, SET, Change, changes_of, month_spans
from pfscm_engine.data.scenarios.differences import row_changes, scaling_to
from pfscm_engine.data.scenarios.managing import with_changes
from pfscm_engine.data.schema import Cell
from pfscm_engine.data.table import Table

_Touched: TypeAlias = dict[int, set[int]]
"""The edited columns of each edited row."""

_BASE_ONLY = "A scenario changes values only. To add, remove or rename rows or months, choose Base in the toolbar."
_NEW_SITE = " To try a new site, add it to the base with no capacity, and give it some here."


def record(base: Network, name: str, edited: Network) -> Network:
    """Returns the base with a scenario that gives `edited`. Raises EditError for what no change can express."""
    applied = apply_changes(base, changes_of(base, name))
    if edited.months != base.months:
        raise EditError(_BASE_ONLY)
    for sheet, table in edited.tables.items():
        if sheet != SCENARIOS and table != applied.network[sheet]:
            applied = apply_changes(base, _changes_giving(base, applied, table))
    return with_changes(base, name, applied.changes)


def reverted(base: Network, shown: Network, sheet: str, cells: Iterable[tuple[int, int]]) -> Network:
    """Returns `shown` with the base's values in these cells, by row and column. A lane that the base lacks goes."""
    own, values, added = base[sheet], shown[sheet].cells.copy(), set()
    for row, column in cells:
        if row < len(own):
            values[row, column] = own.cells[row, column]
        else:
            added.add(row)
    return shown.with_tables(Table(own.sheet, np.delete(values, sorted(added), axis=0)))


def _changes_giving(base: Network, applied: AppliedChanges, wanted: Table) -> list[Change]:
    sheet, shown = wanted.sheet, applied.network[wanted.sheet.name]
    before, after = (_by_key(table) for table in (shown, wanted))
    _require_same_rows(base[sheet.name], shown, wanted)
    # As a factor, later edits to the base still flow into these cells.
    if scaling := scaling_to(applied.network, wanted):
        return [*applied.changes, *scaling]
    touched: _Touched = {}
    for row, key in enumerate(_keys(shown)):
        cells = after.get(key)
        if cells != before[key]:
            touched[row] = {at for at, old in enumerate(before[key]) if cells is None or cells[at] != old}
    kept = list(_without_cells(applied, wanted, touched))
    under = _by_key(apply_changes(base, kept).network[sheet.name])
    if under.keys() - after.keys():
        raise EditError(_BASE_ONLY)
    new = [
        _with_blank_spelt_out(change, wanted, row)
        for row, (key, cells) in enumerate(after.items())
        if under.get(key) != cells
        for change, _ in row_changes(sheet, under.get(key) or [*key, None], cells)
    ]
    if errors := errors_in(apply_changes(base, new).problems):
        raise EditError(errors[0].message)
    return [*kept, *new]


def _keys(table: Table) -> list[tuple[Cell, ...]]:
    return list(map(tuple, table.cells[:, : table.sheet.keys].tolist()))


def _by_key(table: Table) -> dict[tuple[Cell, ...], list[Cell]]:
    return dict(zip(_keys(table), table.cells.tolist(), strict=True))


def _require_same_rows(own: Table, shown: Table, wanted: Table) -> None:
    keys, name = _keys(wanted), wanted.sheet.name
    if name != "Lanes" and keys != _keys(shown):
        raise EditError(_BASE_ONLY + _NEW_SITE * (len(wanted) > len(shown) and wanted.sheet.months is not None))
    if name == "Lanes" and not set(_keys(own)) <= set(keys):
        raise EditError("This lane is listed in the base, so a scenario cannot remove it. Type a cost, or closed.")
    if name == "Lanes" and any(None in row for row in wanted.cells[len(own) :].tolist()):
        raise EditError("In a scenario, set a lane's cost under its site, on the Lanes tab of the site's details.")
    if len(set(keys)) < len(keys) or any(None in key for key in keys):
        raise EditError(f"{name} has rows with blank or repeated names. Choose Base in the toolbar, and mend those.")


def _with_blank_spelt_out(change: Change, table: Table, row: int) -> Change:
    """Gives a change that clears a cell the default which that blank means."""
    if change.value is not None:
        return change
    sheet = table.sheet
    position = len(sheet.columns) if change.header == MONTHS else sheet.position(str(change.header))
    blank = table.column_at(row, position).blank
    return replace(change, value=blank) if isinstance(blank, float | int) else change


def _without_cells(applied: AppliedChanges, wanted: Table, touched: _Touched) -> Iterator[Change]:
    """Yields the changes, less the touched cells of those that name one row. Wider ones stay, to be overruled."""
    sheet, fixed = wanted.sheet, len(wanted.sheet.columns)
    for change, target in zip(applied.changes, applied.targets, strict=True):
        is_one_row = None not in (change.name, change.item)[: sheet.keys]
        if not (target and target.sheet is sheet and is_one_row and target.rows[0] in touched):
            yield change
            continue
        row, columns = target.rows[0], target.columns
        left = [column - fixed for column in columns if column not in touched[row]]
        if 0 < len(left) < len(columns):
            spans = month_spans(left, len(applied.network.months))
            yield from (replace(change, first_month=first, last_month=last) for first, last in spans)
        elif left and not _is_extended(change, columns, wanted, row, touched[row]):
            yield change


def _is_extended(change: Change, columns: range, wanted: Table, row: int, touched: set[int]) -> bool:
    """Whether the month beside a `set` was just given the same value, so that one change can do for both."""
    fixed = len(wanted.sheet.columns)
    beside = [column for column in (columns.start - 1, columns.stop) if column >= fixed and column in touched]
    is_monthly_set = change.operation == SET and columns.start >= fixed
    return is_monthly_set and any(wanted.cells[row, column] == change.value for column in beside)
