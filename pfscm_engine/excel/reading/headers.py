"""Finds a sheet's header row, and which of its columns is which."""

import difflib
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import islice

from pfscm_engine.data.parsing.months import date_label, serial_date
from pfscm_engine.data.parsing.names import fold_title
from pfscm_engine.data.parsing.units import split_unit
from pfscm_engine.data.schema import Blank, Sheet
from pfscm_engine.excel.grid import Flagged, Grid, Kept, Raw, Row, as_text
from pfscm_engine.excel.reading.diagnostics import SheetDiagnostics

SEARCHED_ROWS = 100
_NEAR = 0.78
_SERIAL_AS_TEXT = re.compile(r"\s*[3-7]\d{4}(?:\.0)?\s*")


@dataclass(frozen=True)
class Header:
    column: int
    label: str
    unit: str = ""
    kept: bool = False
    flagged: bool = False

    @classmethod
    def of(cls, column: int, value: Raw) -> "Header":
        if isinstance(value, Kept):
            return cls(column, str(value), kept=True, flagged=isinstance(value, Flagged))
        if isinstance(value, str) and _SERIAL_AS_TEXT.fullmatch(value):
            value = float(value)
        day = serial_date(value) if isinstance(value, float) else value
        return cls(column, date_label(day)) if isinstance(day, date) else cls(column, *split_unit(as_text(value)))


@dataclass
class Layout:
    """Where a table stands in a grid."""

    sheet: Sheet
    grid: Grid
    header_row: int
    fixed: list[Header | None]
    """One for each of the sheet's columns."""
    others: list[Header]
    months: list[Header] = field(default_factory=list)

    @property
    def read(self) -> list[Header]:
        return [header for header in (*self.fixed, *self.months) if header]


def near_miss(text: str, names: Iterable[str]) -> str | None:
    """The name that `text` misspells, abbreviates or adds to."""
    typed = fold_title(text)

    def likeness(name: str) -> float:
        own = fold_title(name)
        extends = len(own) > 3 and (typed.startswith(own) or typed.endswith(own))
        shortens = len(typed) > 2 and (own.startswith(typed) or own.endswith(typed))
        return max(difflib.SequenceMatcher(None, typed[:100], own).ratio(), _NEAR * (extends or shortens))

    best = max(names, key=likeness, default=None)
    return best if best and likeness(best) >= _NEAR else None


def header_score(row: Row, sheet: Sheet) -> int:
    """How many of the sheet's headers the row holds."""
    texts = {fold_title(split_unit(value)[0]) for value in row.values() if isinstance(value, str)}
    return sum(fold_title(column.header) in texts for column in sheet.columns)


def find_header_row(grid: Grid, sheet: Sheet) -> int | None:
    scores = {number: header_score(row, sheet) for number, row in islice(grid.rows.items(), SEARCHED_ROWS)}
    # A title can be one of the headers, but it stands alone in its row.
    best = max(scores, key=lambda number: (scores[number], len(grid.rows[number]) > 1), default=None)
    return best if best and scores[best] else None


def headers_at(grid: Grid, number: int) -> tuple[int, list[Header]]:
    """The last row of the header that starts in this row, and its headers. Merged cells can make it taller than one."""
    row = grid.rows.get(number, {})
    bottom = max([number, *(end for top, left, end, _ in grid.merged if top == number and left in row)])
    tall = {left for top, left, end, _ in grid.merged if top == number and end > top}
    spanning = {left for top, left, _, right in grid.merged if top == number and right > left} - tall
    cells = row if bottom == number else {at: value for at, value in row.items() if at not in spanning}
    cells = cells | {at: value for at, value in grid.rows.get(bottom, {}).items() if at not in tall}
    headers = [Header.of(column, value) for column, value in sorted(cells.items())]
    return bottom, [header for header in headers if header.label or header.kept]


def find_layout(grid: Grid, sheet: Sheet, found: SheetDiagnostics) -> Layout | None:
    """The fixed columns. Month columns are left among the others."""
    start = find_header_row(grid, sheet)
    if start is None:
        wanted = ", ".join(column.header for column in sheet.columns)
        found.error(min(grid.rows), 1, f"There is no header row. Above the data, add the headers {wanted}.")
        return None
    number, headers = headers_at(grid, start)
    fixed: list[Header | None] = []
    for column in sheet.columns:
        matches = [header for header in headers if not header.kept and _same(header.label, column.header)]
        for repeat in matches[1:]:
            found.error(number, repeat.column, f'Two columns are headed "{column.header}". Rename or remove one.')
        headers = [header for header in headers if header not in matches]
        fixed.append(matches[0] if matches else None)
    return Layout(sheet, grid, number, fixed, headers)


def report_missing_columns(layout: Layout, others: Sequence[Header], found: SheetDiagnostics) -> list[Header]:
    """Returns the headers among `others` that were taken for a missing column's, misspelt."""
    missing = {column.header: column for column, at in zip(layout.sheet.columns, layout.fixed, strict=True) if not at}
    misspelt = []
    for header in others:
        if meant := near_miss(header.label, missing):
            message = f'"{header.label}" is not a column of {layout.sheet.name}. Did you mean "{meant}"? Rename it.'
            found.error(layout.header_row, header.column, message)
            misspelt.append(header)
            del missing[meant]
    first = min((header.column for header in layout.read), default=1)
    for name, column in missing.items():
        if column.since > 1 or (column.in_format_1 and not isinstance(column.blank, Blank)):
            continue  # All that format 2 adds is optional.
        fault = f'The column "{name}" is missing.'
        if column.blank is Blank.REQUIRED or layout.sheet.name in ("Settings", "Opening stock", "Closing stock"):
            found.error(layout.header_row, first, f"{fault} Add it.")
        elif column.blank is Blank.NO_LIMIT:
            found.error(layout.header_row, first, f"{fault} Add it, and leave its cells blank for no limit.")
        else:
            taken = "blank" if column.blank is Blank.NOT_SET else f"{column.blank_number:g}"
            found.warn(layout.header_row, first, f"{fault} It is taken as {taken} in every row.")
    return misspelt


def _same(typed: str, name: str) -> bool:
    return fold_title(typed) == fold_title(name)
