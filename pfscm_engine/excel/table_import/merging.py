"""Puts imported rows into a network, in place of a table's rows or over those with the same names."""

from collections import Counter
from dataclasses import dataclass, replace

from pfscm_engine.data.edits.renames import kept_apart
from pfscm_engine.data.edits.rows import with_rows, without_rows
from pfscm_engine.data.edits.scenario_changes import left_with_no_rows
from pfscm_engine.data.limits import MOST_ROWS, too_many_rows
from pfscm_engine.data.network import Network
from pfscm_engine.data.parsing.cells import fault_in
from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.phrases import listed
from pfscm_engine.data.problems import InputError, Problem
from pfscm_engine.data.references import taken_names
from pfscm_engine.data.schema import FORMAT_VERSION, Blank, Cell, Column
from pfscm_engine.data.sheets import BY_MONTH
from pfscm_engine.data.table import Table
from pfscm_engine.excel.reading.diagnostics import Diagnostics, SheetDiagnostics
from pfscm_engine.excel.reading.spelling import respelt
from pfscm_engine.excel.table_import.mapping import LONG_LISTS, ColumnMapping
from pfscm_engine.excel.table_import.prices import PRICE, OrderPrices
from pfscm_engine.excel.table_import.rows import Rows, key_of, read_rows
from pfscm_engine.excel.table_import.source import ENCODINGS, Source

_MOST_NAMED = 10


@dataclass(frozen=True)
class Imported:
    network: Network
    table: Table
    """The imported rows alone, as they now stand in the network."""
    added: int
    updated: int
    removed: int
    problems: tuple[Problem, ...]
    """Warnings, placed in the source. Cells that could not be read are among them, and stay in the table as text."""


def import_table(
    network: Network, sheet: str, source: Source, mapping: ColumnMapping, update: bool = False, declare: bool = False
) -> Imported:
    """Replaces the table's rows, or with `update` changes the mapped columns of rows by name and adds the rest.

    With `declare`, the customers and products of imported orders are added where the network lacks them.
    Settings are always updated. Raises InputError where the mapping or the source leaves the meaning in doubt.
    """
    old = network[sheet]
    update = update or sheet == "Settings"
    if len(mapping.columns) < len(old.sheet.columns):
        headers = old.sheet.headers_of(1 if len(mapping.columns) == len(old.sheet.headers_of(1)) else FORMAT_VERSION)
        given = dict(zip(headers, mapping.columns, strict=True))
        mapping = replace(mapping, columns=tuple(given.get(column.header) for column in old.sheet.columns))
    _check_mapping(old, network, mapping, update)
    # Without a sheet's name, so that no problem is taken for one in the network's own table.
    found = SheetDiagnostics(Diagnostics(), "", source.grid.title, source.is_transposed)
    prices = OrderPrices()
    rows = read_rows(network, old.sheet, source, mapping, found, prices)
    if not rows and not found.diagnostics.errors:
        found.error(mapping.header_row, 1, "There are no rows below this header. Choose another header row.")
    places = _places(old, rows, update, mapping.columns[0] or 1, found)
    if found.diagnostics.errors:
        raise InputError(found.diagnostics.errors)
    if source.encoding_is_guess:
        label = ENCODINGS[source.encoding or ""]
        found.diagnostics.warn("", source.grid.title, f"The encoding is taken to be {label}. Check the names.")

    before = old.cells.tolist()
    cells: list[list[Cell]] = before if update else []
    imported, cleared, row_of = [], 0, {}
    # An export seldom has the optional columns or the planner's notes, and a fresh one must not wipe them.
    kept = [
        position
        for position, (column, at) in enumerate(zip(old.sheet.columns, mapping.columns, strict=True))
        if position < old.sheet.keys or (not at and (column.is_shown_on_request or old.sheet.since > 1))
    ]
    for (number, row), place in zip(rows.items(), places, strict=True):
        row_of[number] = place if update and place is not None else len(cells)
        target: list[Cell] = [None] * old.cells.shape[1]
        if update and place is not None:
            target = cells[place]
        else:
            cells.append(target)
        # A row that is already there keeps its spelling, because other tables refer to it.
        kept_names = {} if place is None else {position: before[place][position] for position in kept}
        for position, cell in (row | kept_names).items():
            cleared += cell is None and target[position] is not None
            target[position] = cell
        imported.append(target)
    if len(cells) > MOST_ROWS.get(sheet, len(cells)):
        raise InputError([too_many_rows(sheet)])
    if cleared:
        found.diagnostics.warn("", source.grid.title, f"Blanks in the file clear {cleared:,} of the table's cells.")
    _report_unlimited(old, rows, places, update, found)

    if declare and sheet == "Orders":
        network = _with_names_of(imported, network, found)
    table, preview = (respelt(network, Table.from_rows(old.sheet, len(network.months), at)) for at in (cells, imported))
    matched = len(set(places) - {None})
    removed = 0 if update else len(old) - matched
    after = network.with_tables(table)
    if sheet == "Orders":
        after = without_rows(after, BY_MONTH, left_with_no_rows(network, after, BY_MONTH))
        if column := mapping.columns[PRICE]:
            after = prices.written(network, after, row_of, dict(zip(rows, places, strict=True)), column, found)
    problems = tuple(found.diagnostics.problems)
    return Imported(kept_apart(network, after), preview, len(places) - matched, matched, removed, problems)


def _with_names_of(orders: list[list[Cell]], network: Network, found: SheetDiagnostics) -> Network:
    """Adds the orders' new customers and products. A name that another site or a material has is left to the checks."""
    for position, sheet in enumerate(("Farms", "Products")):
        taken = taken_names(network, sheet)
        names = {fold(name): name for row in reversed(orders) if isinstance(name := row[position], str)}
        if new := sorted(name for key, name in names.items() if key not in taken and not fault_in(name)):
            network = with_rows(network, sheet, [[name] for name in new])
            if len(network[sheet]) > MOST_ROWS.get(sheet, len(network[sheet])):
                raise InputError([too_many_rows(sheet)])
            found.diagnostics.warn("", found.title, f"Added to {sheet}: {listed(new, _MOST_NAMED)}.")
    return network


def _check_mapping(old: Table, network: Network, mapping: ColumnMapping, update: bool) -> None:
    sheet, months, faults = old.sheet, network.months, []
    if update and (sheet.repeats or sheet.name == BY_MONTH):
        faults.append(f"Rows of {sheet.name} may repeat, so they cannot be updated by name. Replace all rows.")
    for position, (column, at) in enumerate(zip(sheet.columns, mapping.columns, strict=True)):
        if column.is_shown_on_request and not (position < sheet.keys and old.is_filled(position)):
            continue
        names_the_row = position < max(sheet.keys, 1) or sheet.name == "Settings"
        if not at and names_the_row:
            faults.append(f"Choose the column that holds {column.header}.")
        elif not at and not update and column.of(network.format_version).blank in (Blank.REQUIRED, Blank.NO_LIMIT):
            faults.append(f"Choose the column that holds {column.header}, or update rows by name to keep its values.")
    used = [*mapping.columns]
    if sheet.months and mapping.months_are_rows:
        used += [mapping.month_column, mapping.value_column]
    elif sheet.months and (mapping.month_column or mapping.value_column):
        faults.append("For months in rows, choose both the column of months and the column of values.")
    elif sheet.months:
        used += mapping.months
        missing = [label for label, at in zip(months, mapping.months or [None] * len(months), strict=True) if not at]
        if missing and not update:
            faults.append(f"Choose the columns for {', '.join(missing)}, or update rows by name to keep their values.")
    if any(at and count > 1 for at, count in Counter(used).items()):
        faults.append("One column of the file is chosen twice. Choose each only once.")
    if faults:
        raise InputError(map(Problem, faults))


def _places(old: Table, rows: Rows, update: bool, column: int, found: SheetDiagnostics) -> list[int | None]:
    """Returns, for each imported row, the table's row with the same names."""
    sheet = old.sheet
    if not sheet.keys or sheet.repeats:
        return [None] * len(rows)
    keys = [key_of(dict(enumerate(names)), sheet) for names in old.cells[:, : sheet.keys].tolist()]
    existing, counts = {key: index for index, key in enumerate(keys) if all(key[:2])}, Counter(keys)
    first_rows: dict[tuple[str, ...], int] = {}
    places = []
    for number, row in rows.items():
        key = key_of(row, sheet)
        first = first_rows.setdefault(key, number)
        if all(key[:2]) and first != number:
            way_out = "Remove one of them."
            if sheet.name in LONG_LISTS and len(sheet.columns) > max(row):
                way_out = "If each row has a date, choose its column as the row's month, and the column of its tons."
            found.error(number, column, f"This row is a duplicate of {found.place(first, column)}. {way_out}")
        elif update and key in existing and counts[key] > 1:
            found.error(number, column, f"{sheet.name} has several rows with this name. Remove the duplicates first.")
        places.append(existing.get(key))
    return places


def _report_unlimited(old: Table, rows: Rows, places: list[int | None], update: bool, found: SheetDiagnostics) -> None:
    """Warns of new rows that have no limit because the file does not give one."""
    columns: dict[int, Column] = {
        position: old.column_at(0, position) for position in range(2, old.cells.shape[1]) if old.sheet.keys
    }
    limits = {
        position
        for position, column in columns.items()
        if column.blank is Blank.NO_LIMIT and (column.since == 1 or old.is_filled(position))
    }
    new_rows = [row for row, place in zip(rows.values(), places, strict=True) if place is None or not update]
    if count := sum(not limits <= row.keys() for row in new_rows):
        header = columns[min(limits)].header
        message = f"The file does not give every {header} for {count:,} of the new rows. Those have no limit."
        found.diagnostics.warn("", found.title, message)
