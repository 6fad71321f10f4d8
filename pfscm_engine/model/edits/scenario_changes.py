"""Keeps the Scenarios sheet true while the base network is edited."""

from collections.abc import Collection, Iterator, Mapping

from pfscm_engine.model.edits.references import Place
from pfscm_engine.model.network import Network
from pfscm_engine.model.parsing.names import fold
from pfscm_engine.model.schema import Cell
from pfscm_engine.model.sheets import SHEETS
from pfscm_engine.model.table import Table

_TABLE, _NAME, _FROM, _TO = map(SHEETS["Scenarios"].position, ("Table", "Name", "From month", "To month"))
_SHEET_BY_KEY = {fold(name): name for name in SHEETS}


def renamed_in_changes(changes: Table, places: Collection[Place], names: Mapping[str, str]) -> Table:
    """Name and Item take the new `names` wherever they select rows by one of `places`."""
    by_key = {fold(old): new for old, new in names.items()}
    cells = changes.cells.copy()
    for row, sheet, selectors in _selections(changes):
        for position, key in selectors.items():
            if (sheet, position) in places and key in by_key:
                cells[row, _NAME + position] = by_key[key]
    return _if_changed(changes, Table(changes.sheet, cells))


def orphaned_changes(before: Network, after: Network, places: Collection[Place], gone: Collection[str]) -> list[int]:
    """The changes that name something `gone` from `places`, or whose named rows were all removed."""
    gone_keys = set(map(fold, gone))
    orphans = []
    for row, sheet, selectors in _selections(before["Scenarios"]):
        names_gone = any((sheet, position) in places and key in gone_keys for position, key in selectors.items())
        # A change to a pair of sites adds its own row to Lanes, so it outlives the base's row.
        can_lose_rows = before[sheet] is not after[sheet] and not (sheet == "Lanes" and len(selectors) == 2)
        if names_gone or (
            can_lose_rows and _matches(before[sheet], selectors) and not _matches(after[sheet], selectors)
        ):
            orphans.append(row)
    return orphans


def changes_only_in(changes: Table, month: int, month_count: int) -> list[int]:
    """The changes whose range is this one month, counted from 0."""
    return [
        row
        for row, (first, last) in enumerate(changes.cells[:, [_FROM, _TO]].tolist())
        if (first, last) != (None, None) and (first or 1) == month + 1 == (last or month_count)
    ]


def renumbered(changes: Table, month: int, step: int) -> Table:
    """Month ranges after a month was inserted (`step` 1) or dropped (`step` -1) at `month`, counted from 0."""
    cells = changes.cells.copy()
    # A range that starts at a dropped month now starts at the next, which takes over its number.
    for position, unmoved in ((_FROM, month + 1 if step < 0 else month), (_TO, month)):
        for row, number in enumerate(cells[:, position]):
            if isinstance(number, float) and number > unmoved:
                cells[row, position] = number + step
    return _if_changed(changes, Table(changes.sheet, cells))


def _selections(changes: Table) -> Iterator[tuple[int, str, dict[int, str]]]:
    """Each change's row, its sheet, and the key that it asks of each of that sheet's key columns."""
    for row, cells in enumerate(changes.cells.tolist()):
        if sheet := _SHEET_BY_KEY.get(_key(cells[_TABLE])):
            named = cells[_NAME : _NAME + SHEETS[sheet].keys]
            yield row, sheet, {position: _key(name) for position, name in enumerate(named) if name is not None}


def _matches(table: Table, selectors: Mapping[int, str]) -> bool:
    return any(all(_key(cells[position]) == key for position, key in selectors.items()) for cells in table.cells)


def _key(cell: Cell) -> str:
    return fold(cell) if isinstance(cell, str) else ""


def _if_changed(old: Table, new: Table) -> Table:
    return old if new == old else new
