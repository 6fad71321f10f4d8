"""Keeps Scenarios and By month, which select rows of other tables by name, true while those tables are edited."""

from collections.abc import Collection, Iterator, Mapping

from pfscm_engine.data.network import Network
from pfscm_engine.data.parsing.names import fold, fold_title
from pfscm_engine.data.references import Place
from pfscm_engine.data.scenarios.change import MONTHS, SCENARIOS
from pfscm_engine.data.scenarios.targets import month_index
from pfscm_engine.data.schema import FORMAT_VERSION, Cell
from pfscm_engine.data.selection import SELECTORS, details_of, text_of
from pfscm_engine.data.sheets import BY_MONTH, SHEETS
from pfscm_engine.data.table import Table

SELECTING_SHEETS = (BY_MONTH, SCENARIOS)

_FIELD, _FROM, _TO, _VALUE = map(SHEETS[SCENARIOS].position, ("Field", "From month", "To month", "Value"))
_SHEET_BY_KEY = {fold_title(name): name for name in SHEETS}


def renamed_in_selectors(table: Table, places: Collection[Place], names: Mapping[str, str]) -> Table:
    """Puts the new `names` into Name, Item and Value, wherever those stand for one of `places`."""
    by_key = {fold(old): new for old, new in names.items()}
    cells = table.cells.copy()
    for row, position, place in _names(table):
        if place in places:
            cells[row, position] = by_key.get(fold(text_of(cells[row, position])), cells[row, position])
    return _if_changed(table, Table(table.sheet, cells))


def rows_naming(table: Table, places: Collection[Place], names: Collection[str]) -> list[int]:
    """Returns the rows that give one of `names` for one of `places`."""
    keys = set(map(fold, names))
    rows = (row for row, at, place in _names(table) if place in places and fold(text_of(table.cells[row, at])) in keys)
    return list(dict.fromkeys(rows))


def left_with_no_rows(before: Network, after: Network, selecting: str) -> list[int]:
    """Returns the rows of Scenarios or By month whose selected rows were all removed."""
    table = before[selecting]
    fields = [fold_title(text_of(field)) for field in table.names("Field")]
    orphans = []
    for row, sheet, (name, item, detail) in _selections(table):
        # A scenario's cost for a pair of sites adds its own row to Lanes, so it outlives the base's row.
        is_lane_cost = sheet == "Lanes" and name and item and not detail and fields[row] in ("", "costperton")
        if before[sheet] is not after[sheet] and not (is_lane_cost and selecting == SCENARIOS):
            had, has = (each[sheet].index.matching(name, item, detail) for each in (before, after))
            orphans += [row] if had and not has else []
    return orphans


def following_details(table: Table, before: Table, after: Table) -> Table:
    """Makes selectors follow the rows whose line, mode or recipe has changed between `before` and `after`."""
    rows: list[list[list[Cell]]] = [[row] for row in table.cells.tolist()]
    at, is_line = table.sheet.position("Name"), before.sheet.name == "Lines"
    for row, sheet, (name, item, detail) in _selections(table):
        if sheet != before.sheet.name or (item if is_line else detail) is None:
            continue
        old, new, fixed = before.index, after.index, 1 if is_line else 2
        still = new.matching(name, item, detail)
        lost = [
            each
            for each in old.matching(name, item, detail)
            if each not in still and old.keys[each][:fixed] == new.keys[each][:fixed]
        ]
        if not lost:
            continue
        whole = (name, new.keys[lost[0]][1], None) if is_line else (name, item, details_of(new.keys[lost[0]])[0])
        selectors = [whole] if new.matching(*whole) == lost else [new.selectors_of(each) for each in lost]
        (cells,) = rows[row]
        rows[row] = [*[cells] * bool(still), *([*cells[:at], *each, *cells[at + 3 :]] for each in selectors)]
    month_count = table.cells.shape[1] - len(table.sheet.columns)
    return _if_changed(table, Table.from_rows(table.sheet, month_count, [row for group in rows for row in group]))


def with_month_numbers(network: Network) -> Network:
    """Replaces the month labels in changes by numbers, which month edits know how to follow."""
    changes, labels = network[SCENARIOS], [fold(label) for label in network.months]
    cells = changes.cells.copy()
    for row, sheet, _ in _selections(changes):
        for position in (_FROM, _TO):
            if (month := month_index(network.months, cells[row, position])) is not None:
                cells[row, position] = month + 1.0
        field, declared = text_of(cells[row, _FIELD]), SHEETS[sheet]
        is_header = fold_title(field) in map(fold_title, declared.headers_of(FORMAT_VERSION))
        unranged = cells[row, _FROM] is None and cells[row, _TO] is None
        if declared.months and fold(field) in labels and unranged and not is_header:
            cells[row, _FIELD], cells[row, [_FROM, _TO]] = MONTHS, labels.index(fold(field)) + 1.0
    return network.with_tables(_if_changed(changes, Table(changes.sheet, cells)))


def rows_only_in(table: Table, month: int, month_count: int) -> list[int]:
    """Returns the changes or contracts whose range is this one month, counted from 0."""
    return [
        row
        for row, (first, last) in enumerate(table.columns("From month", "To month"))
        if (first, last) != (None, None) and (first or 1) == month + 1 == (last or month_count)
    ]


def renumbered(table: Table, month: int, step: int) -> Table:
    """Renumbers month ranges after a month was inserted (`step` 1) or dropped (`step` -1) at `month`, from 0."""
    cells = table.cells.copy()
    # A range that starts at a dropped month now starts at the next, which takes over its number.
    for header, unmoved in (("From month", month + 1 if step < 0 else month), ("To month", month)):
        for row, number in enumerate(table.names(header)):
            if isinstance(number, float) and number > unmoved:
                cells[row, table.sheet.position(header)] = number + step
    return _if_changed(table, Table(table.sheet, cells))


def _selections(table: Table) -> Iterator[tuple[int, str, list[Cell]]]:
    """Yields each row's number, the sheet that it selects from, and its Name, Item and Detail."""
    for row, (typed, *selectors) in enumerate(table.columns("Table", *SELECTORS)):
        if sheet := _SHEET_BY_KEY.get(fold_title(text_of(typed))):
            yield row, sheet, selectors


def _names(table: Table) -> Iterator[tuple[int, int, Place]]:
    """Yields the row and position of each cell that may hold a name, and the column that the name belongs to."""
    first = table.sheet.position("Name")
    for row, sheet, _ in _selections(table):
        declared = SHEETS[sheet]
        yield from ((row, first + key, (sheet, key)) for key in range(min(declared.keys, 2)))
        headers = [fold_title(column.header) for column in declared.columns]
        if table.sheet.name == SCENARIOS and (field := fold_title(text_of(table.cells[row, _FIELD]))) in headers:
            yield row, _VALUE, (sheet, headers.index(field))


def _if_changed(old: Table, new: Table) -> Table:
    return old if new == old else new
