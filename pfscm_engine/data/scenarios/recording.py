"""Turns an edit of a scenario's network into changes of the scenario, and leaves the base as it is."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TypeAlias

from pfscm_engine.data.network import Network
from pfscm_engine.data.problems import EditError, errors_in
from pfscm_engine.data.scenarios.applying import AppliedChanges, apply_changes
from pfscm_engine.data.scenarios.change import MONTHS, SCENARIOS, SET, Change, changes_of, month_spans
from pfscm_engine.data.scenarios.differences import by_month_changes, row_changes, scaling_to
from pfscm_engine.data.scenarios.managing import with_changes
from pfscm_engine.data.scenarios.targets import GROWING
from pfscm_engine.data.scenarios.wording import column_of
from pfscm_engine.data.schema import NOTES, Blank, Cell
from pfscm_engine.data.sheets import BY_MONTH, NO_LIMIT, WEIGHTS
from pfscm_engine.data.table import Table, is_blank

_Touched: TypeAlias = dict[int, set[int]]
"""The edited columns of each edited row."""

_BASE_ONLY = "A scenario changes values only. To add, remove or rename rows or months, choose Base in the toolbar."
_NEW_SITE = " To try a new site, add it to the base with no capacity, and give it some here."


def record(base: Network, name: str, edited: Network) -> Network:
    """Returns the base with a scenario that gives `edited`. Raises EditError for what no change can express."""
    applied = apply_changes(base, changes_of(base, name))
    if edited.months != base.months:
        raise EditError(_BASE_ONLY)
    shown = applied.network
    for sheet, table in edited.tables.items():
        if sheet not in (SCENARIOS, BY_MONTH) and table != shown[sheet]:
            applied = apply_changes(base, _changes_giving(base, applied, table))
    only_by_month = edited != shown and edited.with_tables(shown[BY_MONTH]) == shown
    if only_by_month and not any(by_month_changes(shown, edited)):
        raise EditError("That changes no month's value. In a scenario, a row of By month must be entered whole.")
    # A `set` on a cell reaches its months too, so they are put right even where By month was not edited.
    if found := [change for change, _ in by_month_changes(applied.network, edited)]:
        under = apply_changes(base, _without_months(applied, found))
        new = [_with_blank_spelt_out(change, edited) for change, _ in by_month_changes(under.network, edited)]
        applied = apply_changes(base, _extended(base, under.changes, new))
    return with_changes(base, name, applied.changes)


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
        _with_blank_spelt_out(change, applied.network.with_tables(wanted))
        for row, (key, cells) in enumerate(after.items())
        if under.get(key) != cells
        for change, _ in row_changes(wanted, row, under.get(key) or [*key, *[None] * (len(cells) - len(key))])
    ]
    return _extended(base, kept, new)


def _without_months(applied: AppliedChanges, wanted: Sequence[Change]) -> Iterator[Change]:
    """Yields the changes, less those that set some months of one of the cells that `wanted` is about."""
    cells = {
        (change.table, row, change.header)
        for change in wanted
        for row in applied.network[str(change.table)].index.matching(*change.selectors)
    }
    for change, target in zip(applied.changes, applied.targets, strict=True):
        is_replaced = (
            target
            and target.months
            and not target.new_row
            and (len(target.rows), change.operation) == (1, SET)
            and (target.sheet.name, target.rows[0], target.sheet.columns[target.columns[0]].header) in cells
        )
        if not is_replaced:
            yield change


def _extended(base: Network, kept: Sequence[Change], new: Sequence[Change]) -> list[Change]:
    if errors := errors_in(apply_changes(base, new).problems):
        raise EditError(errors[0].message)
    return [*kept, *new]


def _keys(table: Table) -> list[tuple[Cell, ...]]:
    return list(map(tuple, table.cells[:, : table.sheet.keys].tolist()))


def _by_key(table: Table) -> dict[tuple[Cell, ...], list[Cell]]:
    return dict(zip(_keys(table), table.cells.tolist(), strict=True))


def _require_same_rows(own: Table, shown: Table, wanted: Table) -> None:
    keys, sheet, name = _keys(wanted), wanted.sheet, wanted.sheet.name
    if name not in GROWING and keys != _keys(shown):
        raise EditError(_BASE_ONLY + _NEW_SITE * (len(wanted) > len(shown) and sheet.months is not None))
    if not set(_keys(own)) <= set(keys):
        lane = "This lane is listed in the base, so a scenario cannot remove it. Type a cost, or closed."
        raise EditError(
            lane if name == "Lanes" else "This row is in the base, so a scenario cannot remove it. Change its values."
        )
    notes = dict(zip(_keys(shown), shown.names(NOTES), strict=True))
    if wanted.names(NOTES) != [notes.get(key) for key in keys]:
        raise EditError("Notes are the same in every scenario. Choose Base in the toolbar to edit them.")
    had = set(_keys(shown))
    added = wanted.cells[[row for row, key in enumerate(keys) if key not in had]]
    if is_blank(added[:, :2]).any() or is_blank(added[:, sheet.keys :]).all(axis=1).any():
        lane = "In a scenario, set a lane's cost under its site, on the Lanes tab of the site's details."
        raise EditError(
            lane if name == "Lanes" else "In a scenario, paste a new row with its names and a value, or use Add change."
        )
    if len(set(keys)) < len(keys) and sheet.repeats:
        raise EditError(
            f"{name} has several rows with the same names, and a change applies to them all. Use Add change."
        )
    if len(set(keys)) < len(keys) or any(None in key[:2] for key in keys):
        raise EditError(f"{name} has rows with blank or repeated names. Choose Base in the toolbar, and mend those.")


def _with_blank_spelt_out(change: Change, network: Network) -> Change:
    """Gives a change that clears a cell the default which that blank means."""
    if change.value is not None:
        return change
    table = network[str(change.table)]
    row = table.index.matching(*change.selectors)[0]
    if change.header == MONTHS and table.sheet.name == "Production" and table.filled("Line")[row]:
        return replace(change, value=NO_LIMIT)
    column = column_of(change, network.months)
    if column.header in WEIGHTS:
        return replace(change, value=network.number(column.header))
    return change if isinstance(column.blank, Blank) else replace(change, value=column.blank)


def _without_cells(applied: AppliedChanges, wanted: Table, touched: _Touched) -> Iterator[Change]:
    """Yields the changes, less the touched cells of those that name one row. Wider ones stay, to be overruled."""
    sheet, fixed = wanted.sheet, len(wanted.sheet.columns)
    for change, target in zip(applied.changes, applied.targets, strict=True):
        is_one_row = None not in (change.name, change.item)[: sheet.keys] and target and len(target.rows) == 1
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
