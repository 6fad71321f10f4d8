"""Keeps the Scenarios sheet true while the base network is edited."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from pfscm_engine.data.network import Network
from pfscm_engine.data.parsing.names import fold, fold_title
from pfscm_engine.data.references import Place
from pfscm_engine.data.scenarios.change import MONTHS
from pfscm_engine.data.scenarios.targets import month_index
from pfscm_engine.data.schema import Cell
from pfscm_engine.data.selection import text_of
from pfscm_engine.data.sheets import SHEETS
from pfscm_engine.data.table import Table

_TABLE, _NAME, _FIELD, _FROM, _TO, _VALUE = map(
    SHEETS["Scenarios"].position, ("Table", "Name", "Field", "From month", "To month", "Value")
)
_SHEET_BY_KEY = {fold_title(name): name for name in SHEETS}
_SERVED_BY: Place = ("Farms", SHEETS["Farms"].position("Distributor"))


def renamed_in_changes(changes: Table, places: Collection[Place], names: Mapping[str, str]) -> Table:
    """Puts the new `names` into Name, Item and Value, wherever those stand for one of `places`."""
    by_key = {fold(old): new for old, new in names.items()}
    cells = changes.cells.copy()
    for row, sheet, selectors in _selections(changes):
        for position, key in selectors.items():
            if (sheet, position) in places and key in by_key:
                cells[row, _NAME + position] = by_key[key]
        if _SERVED_BY in places and (key := _new_distributor(cells[row].tolist(), sheet)) in by_key:
            cells[row, _VALUE] = by_key[key]
    return _if_changed(changes, Table(changes.sheet, cells))


def orphaned_changes(before: Network, after: Network, places: Collection[Place], gone: Collection[str]) -> list[int]:
    """Returns the changes that name something `gone` from `places`, or whose named rows were all removed."""
    gone_keys = set(map(fold, gone))
    orphans = []
    for row, sheet, selectors in _selections(before["Scenarios"]):
        names_gone = any((sheet, position) in places and key in gone_keys for position, key in selectors.items())
        if _SERVED_BY in places:
            names_gone |= _new_distributor(before["Scenarios"].cells[row].tolist(), sheet) in gone_keys
        # A change to a pair of sites adds its own row to Lanes, so it outlives the base's row.
        can_lose_rows = before[sheet] is not after[sheet] and not (sheet == "Lanes" and len(selectors) == 2)
        if names_gone or (
            can_lose_rows and _matches(before[sheet], selectors) and not _matches(after[sheet], selectors)
        ):
            orphans.append(row)
    return orphans


def with_month_numbers(network: Network) -> Network:
    """Replaces the month labels in changes by numbers, which month edits know how to follow."""
    changes, labels = network["Scenarios"], [fold(label) for label in network.months]
    cells = changes.cells.copy()
    for row, sheet, _ in _selections(changes):
        for position in (_FROM, _TO):
            if (month := month_index(network.months, cells[row, position])) is not None:
                cells[row, position] = month + 1.0
        field, declared = text_of(cells[row, _FIELD]), SHEETS[sheet]
        is_header = fold_title(field) in {fold_title(column.header) for column in declared.columns}
        unranged = cells[row, _FROM] is None and cells[row, _TO] is None
        if declared.months and fold(field) in labels and unranged and not is_header:
            cells[row, _FIELD], cells[row, [_FROM, _TO]] = MONTHS, labels.index(fold(field)) + 1.0
    return network.with_tables(_if_changed(changes, Table(changes.sheet, cells)))


def changes_only_in(changes: Table, month: int, month_count: int) -> list[int]:
    """Returns the changes whose range is this one month, counted from 0."""
    return [
        row
        for row, (first, last) in enumerate(changes.cells[:, [_FROM, _TO]].tolist())
        if (first, last) != (None, None) and (first or 1) == month + 1 == (last or month_count)
    ]


def renumbered(changes: Table, month: int, step: int) -> Table:
    """Renumbers month ranges after a month was inserted (`step` 1) or dropped (`step` -1) at `month`, from 0."""
    cells = changes.cells.copy()
    # A range that starts at a dropped month now starts at the next, which takes over its number.
    for position, unmoved in ((_FROM, month + 1 if step < 0 else month), (_TO, month)):
        for row, number in enumerate(cells[:, position]):
            if isinstance(number, float) and number > unmoved:
                cells[row, position] = number + step
    return _if_changed(changes, Table(changes.sheet, cells))


def _selections(changes: Table) -> Iterator[tuple[int, str, dict[int, str]]]:
    """Yields each change's row, its sheet, and the folded name that it asks of each of that sheet's key columns."""
    for row, cells in enumerate(changes.cells.tolist()):
        if sheet := _SHEET_BY_KEY.get(fold_title(text_of(cells[_TABLE]))):
            named = cells[_NAME : _NAME + SHEETS[sheet].keys]
            yield row, sheet, {position: _key(name) for position, name in enumerate(named) if name is not None}


def _new_distributor(change: Sequence[Cell], sheet: str) -> str:
    """Returns the folded name of the distributor that a change gives farms to, if it does."""
    moves_farms = sheet == "Farms" and fold_title(text_of(change[_FIELD])) == fold_title("Distributor")
    return _key(change[_VALUE]) if moves_farms else ""


def _matches(table: Table, selectors: Mapping[int, str]) -> bool:
    return any(all(_key(cells[position]) == key for position, key in selectors.items()) for cells in table.cells)


def _key(cell: Cell) -> str:
    return fold(text_of(cell))


def _if_changed(old: Table, new: Table) -> Table:
    return old if new == old else new
