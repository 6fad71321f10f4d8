"""Reads the tables of a plan workbook as rows of names and tons, however a spreadsheet has since saved them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pfscm_engine.data.numeric import Floats
from pfscm_engine.data.parsing.cells import why_not_a_number
from pfscm_engine.data.parsing.months import MonthMismatch, match_months
from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.parsing.numbers import decimal_mark_of
from pfscm_engine.data.schema import Blank, Column, Number, Sheet, Text
from pfscm_engine.excel.grid import Grid, Raw, as_text
from pfscm_engine.excel.reading.data_rows import data_rows
from pfscm_engine.excel.reading.diagnostics import Diagnostics, SheetDiagnostics
from pfscm_engine.excel.reading.headers import Header, Layout, find_layout, report_missing_columns
from pfscm_engine.excel.reading.month_columns import holds_numbers, is_side_column, recognised_months
from pfscm_engine.excel.reading.tables import Conventions, number_texts, read_under
from pfscm_engine.reports.tables import DETAILS, KEYS

_TONS = Column("Tons", Number(), "Tons in one month.", "t", 0.0)
_MOST_TONS = 1e15
"""Far beyond any plan, and small enough that no sum of costs overflows."""


@dataclass(frozen=True, eq=False)
class PlanTable:
    """The rows that hold any tons."""

    keys: tuple[str, ...]
    names: list[tuple[str, ...]]
    tons: Floats  # [row, month]
    row_numbers: list[int]
    key_columns: list[int]
    found: SheetDiagnostics

    def error(self, row: int, key: int, message: str) -> None:
        self.found.error(self.row_numbers[row], self.key_columns[key] or self.key_columns[0], message)


def read_plan_tables(grids: dict[str, Grid], months: Sequence[str], findings: Diagnostics) -> dict[str, PlanTable]:
    """`grids` are by our name for each sheet. One whose layout is at fault is reported, and left out."""
    located = {}
    for name, grid in grids.items():
        found = SheetDiagnostics(findings, name, grid.title)
        if layout := _layout(name, grid, months, found):
            located[name] = layout, data_rows(layout, found), found
    texts = {text for layout, numbers, _ in located.values() for text in number_texts(layout, numbers)}
    conventions = Conventions(decimal_mark_of(texts))
    return {name: _table(*place, conventions) for name, place in located.items()}


def _layout(name: str, grid: Grid, months: Sequence[str], found: SheetDiagnostics) -> Layout | None:
    if not grid.rows:
        found.error(1, 1, f"The sheet is empty. Give it the headers {', '.join(KEYS[name])} and the months.")
        return None
    keys = [Column(key, Text(), "") for key in KEYS[name]]
    details = [Column(key, Text(), "", blank=Blank.NOT_SET) for key in DETAILS.get(name, ())]
    sheet = Sheet(name, "", (*keys, *details), len(keys), _TONS)
    layout = find_layout(grid, sheet, found)
    if layout is None:
        return None
    if not all(layout.fixed[: len(keys)]):
        report_missing_columns(layout, layout.others, found)
        return None
    return layout if _find_months(layout, months, found) else None


def _find_months(layout: Layout, months: Sequence[str], found: SheetDiagnostics) -> bool:
    """The network's own labels come first, since a month may be called anything, even Total."""
    unseen, recognised, headers = {fold(label): label for label in months}, recognised_months(layout), []
    for header in layout.others:
        written = as_text(layout.grid.rows[layout.header_row].get(header.column))
        if label := unseen.pop(fold(written), None):
            headers.append(Header(header.column, label))
        elif unseen.pop(fold(header.label), None) or header in recognised:
            headers.append(header)
        elif not is_side_column(header) and holds_numbers(layout, header.column):
            found.warn(layout.header_row, header.column, f'"{header.label}" is not a month, and is not read.')
    try:
        order, assumed = match_months(months, [header.label for header in headers])
    except MonthMismatch as error:
        column = headers[error.index or 0].column if headers else layout.read[-1].column + 1
        way_out = "Use the network's month headers, or open the network that this plan was made for."
        found.error(layout.header_row, column, f"{error} {way_out}")
        return False
    layout.months = [headers[index] for index in order]
    if assumed:
        first = layout.months[0]
        found.warn(layout.header_row, first.column, f'"{first.label}" is taken to be "{months[0]}", and so on.')
    return True


def _table(layout: Layout, numbers: list[int], found: SheetDiagnostics, conventions: Conventions) -> PlanTable:
    rows = [layout.grid.rows[number] for number in numbers]
    tons = np.zeros((len(rows), len(layout.months)))
    for month, header in enumerate(layout.months):
        values = [row.get(header.column) for row in rows]
        for row, cell in enumerate(read_under(header, layout.header_row, _TONS, values, conventions, found)):
            if isinstance(cell, str):
                found.error(numbers[row], header.column, why_not_a_number(cell, _TONS))
            elif cell and not abs(cell) <= _MOST_TONS:
                found.error(numbers[row], header.column, f"{cell:g} is too large for tons. Type the right amount.")
            elif cell:
                tons[row, month] = cell
    used = np.flatnonzero(tons.any(axis=1)).tolist()
    columns = [header.column if header else 0 for header in layout.fixed]
    names = [tuple(_name(rows[row].get(column)) for column in columns) for row in used]
    return PlanTable(KEYS[layout.sheet.name], names, tons[used], [numbers[row] for row in used], columns, found)


def _name(value: Raw | None) -> str:
    """Text stays as it is written, since two names of a network may differ in their spaces alone."""
    return value if isinstance(value, str) else as_text(value)
