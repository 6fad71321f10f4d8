"""Writes one table as a sheet that reads back cell for cell."""

import math

from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from pfscm_engine.data.network import Network
from pfscm_engine.data.parsing.cells import parse_cell
from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.scenarios.operations import PERCENTAGE
from pfscm_engine.data.schema import NOTES, Cell, Column, Number
from pfscm_engine.data.selection import text_of
from pfscm_engine.data.sheets import BY_MONTH, settings_of
from pfscm_engine.data.table import Table
from pfscm_engine.excel.books.book import LAST_ROW
from pfscm_engine.excel.cell_writing import write_number, write_text
from pfscm_engine.excel.reading.data_rows import looks_like_no_data
from pfscm_engine.excel.reading.headers import Header
from pfscm_engine.excel.reading.month_columns import is_side_column, reads_back_plainly
from pfscm_engine.excel.reading.spelling import column_respellings
from pfscm_engine.excel.writing.styles import NetworkStyles
from pfscm_engine.excel.writing.validation import DropDowns, help_rule, value_rule

_WIDTHS = range(12, 41)


def write_table(sheet: Worksheet, network: Network, whole: Table, styles: NetworkStyles, drop_downs: DropDowns) -> None:
    """Writes the columns of the network's format, then the months, and last the notes."""
    table, notes = whole.in_format(network.format_version), whole.names(NOTES)
    declared = table.sheet
    fixed = len(declared.columns)
    columns = [*declared.columns, *([declared.months] * len(network.months) if declared.months else [])]
    titles = [*(column.title for column in declared.columns), *network.months][: len(columns)]
    plain_months = not declared.months or reads_back_plainly(network.months)
    sheet.set_row(0, 32)
    sheet.freeze_panes(1, max(declared.keys, 1))
    for position, (title, column) in enumerate(zip(titles, columns, strict=True)):
        numeric = isinstance(column.kind, Number)
        sheet.set_column(position, position, _width(table, position, title, numeric), styles.of(column))
        if position < fixed:
            write_text(sheet, 0, position, title, styles.number_header if numeric else styles.name_header)
        elif is_side_column(Header(position, title)):
            write_text(sheet, 0, position, title, styles.flagged_header)
        else:
            write_text(sheet, 0, position, title, styles.month_header if plain_months else styles.kept_header)
    if has_notes := network.format_version > 1 or any(notes):
        sheet.set_column(len(columns), len(columns), _WIDTHS[-1], styles.text)
        write_text(sheet, 0, len(columns), NOTES, styles.name_header)
    if declared.name == "Settings":
        _write_settings(sheet, table, settings_of(network.format_version), notes, styles)
        return
    _add_rules(sheet, table, columns, drop_downs)
    sheet.autofilter(0, 0, max(len(table), 1), len(columns) - 1 + has_notes)
    sheet.ignore_errors({"number_stored_as_text": f"A1:D{LAST_ROW}"})
    formats = [styles.of(column) for column in columns]
    marked = [_names_to_keep(network, table, position, styles) for position in range(fixed)]
    for number, row in enumerate(table.cells, start=1):
        if declared.name == BY_MONTH:
            columns[fixed:] = [table.column_at(number - 1, fixed)] * len(network.months)
            formats = [styles.of(column) for column in columns]
        cells = row.tolist()
        for position, cell in enumerate(cells):
            if cell is not None:
                style = marked[position].get(cell) if position < fixed else None
                _write_cell(sheet, number, position, cell, columns[position], style or formats[position], styles)
        if cells[0] is None:  # Marked, or the row might be skipped, or take the name above as in a pivot table.
            write_text(sheet, number, 0, "", styles.kept_name)
        if notes[number - 1]:
            write_text(sheet, number, len(columns), text_of(notes[number - 1]), styles.text)


def _write_settings(
    sheet: Worksheet, table: Table, settings: list[Column], notes: list[str], styles: NetworkStyles
) -> None:
    sheet.set_column(0, 0, 38)
    sheet.set_column(1, 1, 28)
    for number, (setting, value) in enumerate(zip(settings, table.cells[:, 1], strict=True), start=1):
        write_text(sheet, number, 0, setting.title)
        sheet.data_validation(number, 1, number, 1, help_rule(setting) | (value_rule(setting) or {}))
        if notes[number - 1]:
            write_text(sheet, number, 2, text_of(notes[number - 1]), styles.text)
        if value is None:
            sheet.write_blank(number, 1, None, styles.of(setting))
        else:
            changed = isinstance(value, str) and parse_cell(value, setting, None) != value
            _write_cell(sheet, number, 1, value, setting, styles.kept_name if changed else styles.of(setting), styles)


def _write_cell(
    sheet: Worksheet, row: int, position: int, cell: float | str, column: Column, style: Format, styles: NetworkStyles
) -> None:
    if not isinstance(cell, str) and math.isfinite(cell):
        write_number(sheet, row, position, cell, style)
    elif isinstance(column.kind, Number) and column.kind.keeps_percent and PERCENTAGE.fullmatch(str(cell)):
        # As text, so that Excel keeps the plus sign when the cell is typed again.
        write_text(sheet, row, position, str(cell), styles.text)
    elif isinstance(column.kind, Number) and cell not in column.kind.words:
        # Marked, or the next reading might find a number in it, and a doubtful cell would pass for a good one.
        # A scenario's month or value may rightly be a name, so there it is not shown as a mistake.
        write_text(sheet, row, position, str(cell), styles.kept_name if sheet.name == "Scenarios" else styles.unread)
    else:
        write_text(sheet, row, position, str(cell), style)


def _names_to_keep(network: Network, table: Table, position: int, styles: NetworkStyles) -> dict[Cell, Format]:
    """The names in a column that reading would tidy, respell or skip, with the format that prevents it."""
    column = table.sheet.columns[position]
    if isinstance(column.kind, Number):
        return {}
    names = [name for name in set(table.cells[:, position].tolist()) if isinstance(name, str)]
    kept = [name for name in names if parse_cell(name, column, None) != name or looks_like_no_data(name)]
    kept += [name for name in names if fold(name) == fold(column.header)]  # Not a repeated header.
    marked: dict[Cell, Format] = dict.fromkeys(kept, styles.kept_name)
    return marked | dict.fromkeys(column_respellings(network, table, position), styles.unread)


def _add_rules(sheet: Worksheet, table: Table, columns: list[Column], drop_downs: DropDowns) -> None:
    fixed = len(table.sheet.columns)
    for first, column in enumerate(columns[: fixed + 1]):
        last = first if first < fixed else len(columns) - 1
        sheet.data_validation(0, first, 0, last, help_rule(column))
        if rule := value_rule(column) or drop_downs.rule(table, first):
            sheet.data_validation(1, first, LAST_ROW - 1, last, rule)


def _width(table: Table, position: int, title: str, numeric: bool) -> int:
    """Wide enough for the names, and for numbers not to show as ####. Headers wrap onto two lines."""
    cells = table.cells[:, position].tolist()
    if numeric:
        largest = max((abs(cell) for cell in cells if type(cell) is float and math.isfinite(cell)), default=0)
        needed = max(len(f"{largest:,.3f}") + 2, len(title) // 2 + 8)
    else:
        needed = max([len(title), 12, *(len(cell) for cell in cells if isinstance(cell, str))]) + 4
    return min(max(needed, _WIDTHS[0]), _WIDTHS[-1])
