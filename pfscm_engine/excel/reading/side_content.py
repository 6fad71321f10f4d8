"""Accounts for everything on a sheet that is outside its table."""

from pfscm_engine.excel.grid import as_text
from pfscm_engine.excel.reading.diagnostics import SheetDiagnostics
from pfscm_engine.excel.reading.formats import is_newer_column, not_read
from pfscm_engine.excel.reading.headers import Layout, near_miss, report_missing_columns
from pfscm_engine.excel.reading.month_columns import holds_numbers, is_side_column

_MOST_REPORTED = 50


def report_side_content(layout: Layout, found: SheetDiagnostics) -> None:
    read = {header.column for header in layout.read}
    others = [header for header in layout.others if header.column not in read][:_MOST_REPORTED]
    newer = [header for header in others if is_newer_column(layout, header)]
    misspelt = report_missing_columns(layout, [header for header in others if header not in newer], found)
    names = [column.header for column in layout.sheet.columns]
    for header in others:
        found.leave_behind(f'the column "{header.label}"')
        if header in misspelt or is_side_column(header):
            continue
        if header in newer:
            found.warn(layout.header_row, header.column, not_read(f'The column "{header.label}"'))
        elif meant := near_miss(header.label, names):
            found.warn(layout.header_row, header.column, f'"{header.label}" is not read. The column "{meant}" is.')
        elif holds_numbers(layout, header.column):
            found.warn(
                layout.header_row, header.column, f'"{header.label}" is not a column of this table, and is not read.'
            )
    report_surroundings(layout, found)


def report_surroundings(layout: Layout, found: SheetDiagnostics) -> None:
    """Titles, and cells that are under no header."""
    _report_unheaded(layout, {header.column for header in (*layout.read, *layout.others)}, found)
    if min(layout.grid.rows) < layout.header_row:
        found.leave_behind("a title or notes above the header")


def _report_unheaded(layout: Layout, headed: set[int], found: SheetDiagnostics) -> None:
    first_rows: dict[int, int] = {}
    for number, row in layout.grid.rows.items():
        if number > layout.header_row and not row.keys() <= headed:
            for column in row.keys() - headed:
                if as_text(row[column]):
                    first_rows.setdefault(column, number)
    for column, number in sorted(first_rows.items())[:_MOST_REPORTED]:
        found.leave_behind("cells outside the table")
        if holds_numbers(layout, column):
            found.warn(number, column, "This column has no header, so it is not read.")
