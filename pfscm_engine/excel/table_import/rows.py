"""Reads a source's rows through a mapping, into the columns of one of the network's tables."""

from collections import defaultdict
from dataclasses import replace
from decimal import Decimal

from pfscm_engine.data.network import Network
from pfscm_engine.data.parsing.cells import fault_in, why_not_a_number
from pfscm_engine.data.parsing.months import CALENDAR, read_months, same_months
from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.parsing.numbers import decimal_mark_of
from pfscm_engine.data.phrases import tons
from pfscm_engine.data.schema import NOTES, Cell, Column, Number, Sheet, Text
from pfscm_engine.data.sheets import BY_MONTH
from pfscm_engine.excel.grid import as_text
from pfscm_engine.excel.reading.data_rows import data_rows
from pfscm_engine.excel.reading.diagnostics import SheetDiagnostics
from pfscm_engine.excel.reading.headers import Header, Layout, headers_at
from pfscm_engine.excel.reading.month_columns import holds_numbers, is_side_column
from pfscm_engine.excel.reading.settings import SettingRows
from pfscm_engine.excel.reading.side_content import report_surroundings
from pfscm_engine.excel.reading.stated_units import refuse_stated_units
from pfscm_engine.excel.reading.tables import Conventions, number_texts, read_under
from pfscm_engine.excel.table_import.dates import dates_as_months
from pfscm_engine.excel.table_import.mapping import LONG_LISTS, ColumnMapping, months_by_label
from pfscm_engine.excel.table_import.prices import PRICE, OrderPrices
from pfscm_engine.excel.table_import.source import Source

Rows = dict[int, dict[int, Cell]]
"""By the source's row, and then the table's position. A position that is absent was not in the source."""

_MOST_LISTED = 50


def read_rows(
    network: Network,
    sheet: Sheet,
    source: Source,
    mapping: ColumnMapping,
    found: SheetDiagnostics,
    prices: OrderPrices | None = None,
) -> Rows:
    """Reads the rows. Those of a long list of orders add their prices to `prices`."""
    layout = _layout(sheet, source, mapping)
    declaring = [table for table in network.tables.values() if isinstance(table.sheet.columns[0].kind, Text)]
    numbers = data_rows(layout, found, {fold(as_text(name)) for table in declaring for name in table.cells[:, 0]})
    _check_field_counts(source, layout, numbers, found)
    _report_unmapped(layout, mapping, found)
    refuse_stated_units(layout, numbers, network.text("Currency"), found)
    if sheet.name == "Settings":
        settings = SettingRows(layout, numbers, found, network.format_version)
        mark = mapping.decimal_mark or decimal_mark_of(settings.number_texts())
        return settings.listed(Conventions(mark, settings.currency or network.text("Currency")))
    mark = mapping.decimal_mark or decimal_mark_of(number_texts(layout, numbers))
    conventions = Conventions(mark, network.text("Currency"))
    month_positions = [len(sheet.columns) + index for index, column in enumerate(mapping.months) if column]
    rows: Rows = {number: {} for number in numbers}
    unread: list[tuple[int, int, str, Column]] = []
    for position, column, header in layout.declared:
        values = [layout.grid.rows[number].get(header.column) for number in numbers]
        if position >= len(sheet.columns) and not mapping.months_are_rows:
            position = month_positions[position - len(sheet.columns)]
        cells = read_under(header, layout.header_row, column, values, conventions, found)
        for number, cell in zip(numbers, cells, strict=True):
            rows[number][position] = cell
            if isinstance(cell, str) and _is_unread(cell, column):
                unread.append((number, header.column, cell, column))
    for number, at, text, column in unread[:_MOST_LISTED]:
        found.warn(number, at, fault_in(text) or why_not_a_number(text, column, conventions.currency))
    if sheet.months and mapping.months_are_rows:
        return _gather_months(network, layout, mapping, rows, prices or OrderPrices(), found)
    return rows


def _is_unread(text: str, column: Column) -> bool:
    return text not in column.kind.words if isinstance(column.kind, Number) else bool(fault_in(text))


def _layout(sheet: Sheet, source: Source, mapping: ColumnMapping) -> Layout:
    # Merged cells and blank names get filled in, and the source may be mapped again in another way.
    grid = replace(source.grid, rows=dict(source.grid.rows))
    bottom, headers = headers_at(grid, mapping.header_row)
    by_column = {header.column: header for header in headers}
    months = ([mapping.value_column] if mapping.months_are_rows else mapping.months) if sheet.months else []
    return Layout(
        sheet,
        grid,
        bottom,
        [by_column.get(column, Header(column, "")) if column else None for column in mapping.columns],
        headers,
        [by_column.get(column, Header(column, "")) for column in months if column],
        mapping.month_column if sheet.months and mapping.months_are_rows else None,
    )


def _check_field_counts(source: Source, layout: Layout, numbers: list[int], found: SheetDiagnostics) -> None:
    """Reports CSV rows of another length, since an unquoted separator moves later values into the wrong column."""
    expected = source.field_counts.get(layout.header_row)
    if expected is None or source.is_transposed:
        return
    longer = [number for number in numbers if max(layout.grid.rows[number]) > expected]
    longer = longer or _unlike_the_rest(source.field_counts, numbers, expected)
    for number in longer[:_MOST_LISTED]:
        message = f"This row has {source.field_counts[number]} fields, but the header has {expected}."
        found.error(number, 1, f"{message} Put quotation marks around any value that holds the separator.")
    for number in [number for number in numbers if source.field_counts[number] < expected][:_MOST_LISTED]:
        message = f"This row has {source.field_counts[number]} fields, but the header has {expected}."
        found.warn(number, 1, f"{message} The rest are taken as blank.")


def _unlike_the_rest(counts: dict[int, int], numbers: list[int], expected: int) -> list[int]:
    """Returns the rows with an extra empty field, unless all have one. It may be a blank that was pushed along."""
    longer = [number for number in numbers if counts[number] > expected]
    return longer if len(longer) < len(numbers) else []


def _report_unmapped(layout: Layout, mapping: ColumnMapping, found: SheetDiagnostics) -> None:
    used = {mapping.month_column, *(header.column for header in layout.read)}
    for header in [header for header in layout.others if header.column not in used][:_MOST_LISTED]:
        if not is_side_column(header) and holds_numbers(layout, header.column):
            found.warn(layout.header_row, header.column, f'The column "{header.label}" is not imported.')
    report_surroundings(layout, found)


def _gather_months(
    network: Network, layout: Layout, mapping: ColumnMapping, rows: Rows, prices: OrderPrices, found: SheetDiagnostics
) -> Rows:
    """Joins the rows of each name, which give one month each. The prices of orders are collected in `prices`."""
    sheet, at = layout.sheet, mapping.month_column or 0
    labels = {number: Header.of(at, layout.grid.rows[number].get(at, "")).label for number in rows}
    if sheet.name in LONG_LISTS:
        labels = dates_as_months(labels, network.months, at, found)
        if found.diagnostics.errors:
            return {}
    distinct = list({fold(label): label for label in labels.values()}.values())
    indices = months_by_label(network.months, distinct[: 10 * len(network.months) + 1])
    fixed = len(sheet.columns)
    positions = {fold(distinct[index]): fixed + month for month, index in enumerate(indices) if index is not None}
    fitting: dict[str, list[int]] = defaultdict(list)
    adds_up, added = sheet.name in LONG_LISTS, []
    for month, found_labels in enumerate(same_months(network.months, distinct) if adds_up else ()):
        # Several dates may fall in one month. A label that fits two months, such as Jan in two years, stays unknown.
        for index in found_labels:
            fitting[fold(distinct[index])].append(fixed + month)
    positions = {label: months[0] for label, months in fitting.items() if len(months) == 1} | positions
    # Jan fits two months of a long plan, and is then not outside it.
    outside = {
        fold(label)
        for label, month in zip(distinct, read_months(distinct), strict=True)
        if adds_up and positions and month and month.style == CALENDAR and fold(label) not in (*positions, *fitting)
    }
    if mapping.skips_other_months and (skipped := [number for number in rows if fold(labels[number]) in outside]):
        amount = tons(sum(each for number in skipped if isinstance(each := rows[number][fixed], float)))
        count = (
            f"This row, of {amount}, is" if len(skipped) == 1 else f"{len(skipped):,} rows from here, of {amount}, are"
        )
        found.warn(skipped[0], at, f"{count} outside the network's months, and left out.")
        rows = {number: row for number, row in rows.items() if fold(labels[number]) not in outside}
    gathered: Rows = {}
    first_rows: dict[tuple[str, ...], int] = {}
    unknown: set[str] = set()
    for number, row in rows.items():
        value, label = row.pop(fixed), labels[number]
        first = first_rows.setdefault(key_of(row, sheet), number)
        joined = gathered.setdefault(first, row)
        is_priced = sheet.name == "Orders" and isinstance(row.get(PRICE), float) and fold(label) in positions
        if is_priced:
            prices.add(first, positions[fold(label)] - fixed, row[PRICE], value, number)
        if fold(label) not in positions:
            if label not in unknown and len(unknown) < _MOST_LISTED:
                fault = f'"{label}" is not one of the months of the network' if label else "The month is blank"
                way_out = ', or tick "Leave out other months"' * (fold(label) in outside)
                found.error(number, at, f"{fault}. Correct or remove its rows{way_out}.")
            unknown.add(label)
        elif adds_up and not any(isinstance(each, str) for each in (value, joined.get(positions[fold(label)]))):
            if (before := joined.get(positions[fold(label)])) is not None:
                value = float(Decimal(repr(before)) + Decimal(repr(value or 0.0)))
                added.append(number)
            joined[positions[fold(label)]] = value
        elif positions[fold(label)] in joined:
            found.error(
                number, at, f'There is an earlier row for the same name and "{label}". Keep one, or add them up.'
            )
        else:
            joined[positions[fold(label)]] = value
        for position in range(sheet.keys, fixed):
            if joined.get(position) is None and position in row:
                joined[position] = row[position]
            elif is_priced and position == PRICE and isinstance(joined[position], float):
                continue
            elif sheet.columns[position].header == NOTES:
                notes = dict.fromkeys(
                    filter(None, [*as_text(joined.get(position)).split("; "), as_text(row.get(position))])
                )
                joined |= {position: "; ".join(notes)} if notes else {}
            elif row.get(position) is not None and _plain(row[position]) != _plain(joined[position]):
                column = mapping.columns[position] or at
                there = found.place(first, column)
                here, earlier = as_text(row[position]), as_text(joined[position])
                message = f'{sheet.columns[position].header} is "{here}" here, but "{earlier}" at {there}.'
                way_out = ", or leave the column out and use By month" * (
                    sheet.columns[position].varies and not adds_up
                )
                found.error(number, column, f"{message} Make them agree{way_out}.")
    if added:
        count = "This row has" if len(added) == 1 else f"{len(added):,} rows, starting with this one, have"
        found.warn(added[0], at, f"{count} the names and month of an earlier one. Their tons are added up.")
    return gathered


def key_of(row: dict[int, Cell], sheet: Sheet) -> tuple[str, ...]:
    count = sheet.position(NOTES) if sheet.name == BY_MONTH else sheet.keys
    return tuple(fold(as_text(row.get(position))) for position in range(count))


def _plain(cell: Cell) -> Cell:
    return fold(cell) if isinstance(cell, str) else cell
