"""Finds a sheet's header row, and which of its columns is which."""

import difflib
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import islice, pairwise

from pfscm_engine.data.parsing.months import date_label, read_months, serial_date
from pfscm_engine.data.parsing.names import fold_title
from pfscm_engine.data.parsing.units import is_unit, split_unit
from pfscm_engine.data.schema import NOTES, Blank, Column, Number, Sheet
from pfscm_engine.data.sheets import SHEETS
from pfscm_engine.excel.grid import Flagged, Grid, Kept, Raw, Row, as_text
from pfscm_engine.excel.reading.diagnostics import SheetDiagnostics

SEARCHED_ROWS = 100
_NEAR = 0.78
_FIXED_HEADERS = {fold_title(column.header) for sheet in SHEETS.values() for column in sheet.columns}
_MONTHLY_HEADERS = {fold_title(sheet.months.header) for sheet in SHEETS.values() if sheet.months}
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
    month_column: int | None = None
    """The column that names each row's month, where months are rows."""
    notes: Header | None = None
    """It is apart from `read`, so that a note never decides what a row is."""

    @property
    def read(self) -> list[Header]:
        return [header for header in (*self.fixed, *self.months) if header]

    @property
    def declared(self) -> list[tuple[int, Column, Header]]:
        """The position in the table, the declaration and the header of each column that was found."""
        columns = [*self.sheet.columns, *[self.sheet.months] * len(self.months)]
        pairs = enumerate(zip(columns, (*self.fixed, *self.months), strict=True))
        return [(position, column, header) for position, (column, header) in pairs if column and header]

    @property
    def name_columns(self) -> list[int]:
        texts = [(column.header, at.column) for _, column, at in self.declared if not isinstance(column.kind, Number)]
        names = [column for header, column in texts if header != "Notes"]
        return names[:1] if self.sheet.name == "Settings" else names

    @property
    def key_columns(self) -> list[int]:
        """The columns that identify a row, with that of its month."""
        keys = [header.column for header in self.fixed[: max(self.sheet.keys, 1)] if header]
        return [*keys, self.month_column] if self.month_column else keys


def near_miss(text: str, names: Iterable[str]) -> str | None:
    """Returns the name that `text` misspells, abbreviates or adds to."""
    typed = fold_title(text)

    def likeness(name: str) -> float:
        own = fold_title(name)
        extends = len(own) > 3 and (typed.startswith(own) or typed.endswith(own))
        shortens = len(typed) > 2 and (own.startswith(typed) or own.endswith(typed))
        return max(difflib.SequenceMatcher(None, typed[:100], own).ratio(), _NEAR * (extends or shortens))

    best = max(names, key=likeness, default=None)
    return best if best and likeness(best) >= _NEAR else None


def header_score(row: Row, sheet: Sheet) -> int:
    """Counts the sheet's headers in the row."""
    texts = {fold_title(split_unit(value)[0]) for value in row.values() if isinstance(value, str)}
    return sum(fold_title(column.header) in texts for column in sheet.columns)


def find_header_row(grid: Grid, sheet: Sheet) -> int | None:
    scores = {number: header_score(row, sheet) for number, row in islice(grid.rows.items(), SEARCHED_ROWS)}
    # A title can be one of the headers, but it stands alone in its row.
    best = max(scores, key=lambda number: (scores[number], len(grid.rows[number]) > 1), default=None)
    if best and scores.get(best - 1) and _header_continues(grid, best - 1):
        return best - 1
    return best if best and scores[best] else None


def headers_at(grid: Grid, number: int) -> tuple[int, list[Header]]:
    """Returns the last row of the header that starts in this row, and its headers."""
    row = grid.rows.get(number, {})
    merged = [(left, end, right) for top, left, end, right in grid.merged if top == number and left in row]
    bottom = max([number + _header_continues(grid, number), *(end for _, end, _ in merged)])
    lower = grid.rows.get(bottom, {})
    if bottom == number:
        # A title stays out of it, but "Holding" above "cost" does not.
        above = grid.rows.get(number - 1, {})
        upper = {at: above[at] for at in row if at in above and _joined(above[at], row[at])}
    else:
        groups = {left for left, end, right in merged if right > left and end == number}
        upper = {at: value for at, value in row.items() if at not in groups}
    headers = [_stacked(column, upper.get(column), lower.get(column)) for column in sorted({*upper, *lower})]
    return bottom, [header for header in headers if header.label or header.kept]


def _stacked(column: int, upper: Raw | None, lower: Raw | None) -> Header:
    """Returns the header that two cells make, one above the other."""
    if upper is None or lower is None:
        return Header.of(column, next(cell for cell in (lower, upper) if cell is not None))
    top, bottom = Header.of(column, upper), Header.of(column, lower)
    if _joined(upper, lower):
        return Header.of(column, f"{upper} {lower}")
    if unit := _unit_in(as_text(lower)):
        return Header(column, top.label, f"{top.unit} {unit}".strip() if top.unit != unit else unit)
    if fold_title(bottom.label) in _MONTHLY_HEADERS and read_months([top.label])[0]:
        return Header(column, top.label, bottom.unit or top.unit)
    return bottom


def _joined(upper: Raw, lower: Raw) -> bool:
    """Returns whether the cells are the two halves of one of our headers."""
    whole, half = (fold_title(split_unit(text)[0]) for text in (f"{upper} {lower}", str(upper)))
    return whole in _FIXED_HEADERS and whole != half


def _unit_in(text: str) -> str:
    """Returns the unit in a cell that holds nothing else, such as "kg" or "(per t)"."""
    label, unit = split_unit(f"x {text}")
    return unit if label == "x" else text * is_unit(text)


def _header_continues(grid: Grid, number: int) -> bool:
    """Returns whether the next row is the header's second: it has no name, and holds months, units or headers."""
    upper, lower = grid.rows.get(number), grid.rows.get(number + 1)
    if not upper or not lower or min(upper) in lower or len(upper) < 2:
        return False
    labels = {at: Header.of(at, value).label for at, value in sorted(lower.items())}
    months = {at: month for at, month in zip(labels, read_months(list(labels.values())), strict=True) if month}
    counted = [month.number for month in months.values() if month.bare]
    in_step = all((later - earlier) % 12 == 1 for earlier, later in pairwise(counted))
    if counted and (not in_step or months.keys() <= upper.keys()):
        return False
    fitting = 0
    for at, label in labels.items():
        top = Header.of(at, upper.get(at, "")).label
        is_ours = fold_title(label) in _FIXED_HEADERS | _MONTHLY_HEADERS or _joined(top, lower[at])
        if is_ours or _unit_in(as_text(lower[at])):
            fitting += 1
        elif at not in months and re.match(r"\W*\d", label):
            return False
        else:
            is_heading = fold_title(top) not in _FIXED_HEADERS - _MONTHLY_HEADERS and not read_months([top])[0]
            fitting += not top or (is_heading and (at in months or fold_title(top) in _MONTHLY_HEADERS))
    return 2 * fitting > len(labels)


def find_layout(grid: Grid, sheet: Sheet, found: SheetDiagnostics) -> Layout | None:
    """Finds the header row and the fixed columns. Month columns are left among the others."""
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
    notes = next((header for header in headers if not header.kept and _same(header.label, NOTES)), None)
    return Layout(sheet, grid, number, fixed, [header for header in headers if header is not notes], notes=notes)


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
        if _may_be_left_out(layout.sheet, column):
            continue
        fault = f'The column "{name}" is missing.'
        if column.blank is Blank.REQUIRED or layout.sheet.name in ("Settings", "Opening stock", "Closing stock"):
            found.error(layout.header_row, first, f"{fault} Add it.")
        elif column.blank is Blank.NO_LIMIT:
            found.error(layout.header_row, first, f"{fault} Add it, and leave its cells blank for no limit.")
        else:
            taken = "blank" if column.blank is Blank.NOT_SET else f"{column.blank_number:g}"
            found.warn(layout.header_row, first, f"{fault} It is taken as {taken} in every row.")
    return misspelt


def _may_be_left_out(sheet: Sheet, column: Column) -> bool:
    """Whether format 2 added the column or let it be blank. Cost per ton stays, as its blank is a price by distance."""
    is_new = sheet.since > 1 or column.since > 1 or column.of(1).blank != column.blank
    return is_new and column.blank is not Blank.REQUIRED and column.header != "Cost per ton"


def _same(typed: str, name: str) -> bool:
    return fold_title(typed) == fold_title(name)
