"""Picks out the rows of data below a header, from among totals, notes and repeated headers."""

import re
from bisect import bisect_left, bisect_right

from pfscm_engine.data.parsing.cells import MERGED
from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.parsing.units import Quantity, quantity_of
from pfscm_engine.data.schema import Number
from pfscm_engine.excel.grid import Kept, Row, as_text
from pfscm_engine.excel.reading.diagnostics import SheetDiagnostics
from pfscm_engine.excel.reading.headers import Layout, header_score
from pfscm_engine.excel.reading.totals import is_total_row, names_a_total, sums_rows

_NOTE = re.compile(r"(?:notes?|source|remarks?|comments?)\b ?:|\*|(?:\S+ ){4}")


def looks_like_no_data(name: str) -> bool:
    """Whether a row with only this name in it could be taken for a total or a note."""
    return names_a_total(fold(name)) or bool(_NOTE.match(fold(name)))


def data_rows(layout: Layout, found: SheetDiagnostics) -> list[int]:
    """The numbers of the rows to read. Merged cells are spread over them."""
    grid = layout.grid
    columns = {header.column for header in layout.read}
    pairs = zip(layout.sheet.columns, layout.fixed, strict=True)
    names = [header.column for column, header in pairs if header and not isinstance(column.kind, Number)]
    names = names[:1] if layout.sheet.name == "Settings" else names
    below = [number for number in sorted(grid.rows) if number > layout.header_row]
    filled = [number for number in below if not _is_blank(grid.rows[number], columns)]
    notes = _footnotes(layout, filled, columns)
    _spread_merged(layout, filled)
    first_header = layout.fixed[0]
    kept: list[int] = []
    for number in filled:
        row = grid.rows[number]
        labels = [value for at in names if (value := row.get(at)) is not None]
        if number in notes:
            found.warn(number, min(row), "This row is taken for a note, and is not read.")
            found.leave_behind("notes below the table")
        elif len(set(labels)) == 1 and type(labels[0]) is str and is_total_row(layout, row, fold(labels[0]), kept):
            if not sums_rows(layout, row, kept):
                found.warn(number, min(row), f'The row "{as_text(labels[0])}" is taken for a total, and is not read.')
            found.leave_behind("a Total row")
        elif _repeats_header(layout, row, first_header.column if first_header else 0):
            found.leave_behind("a repeated header row")
        else:
            kept.append(number)
    _report_hidden(layout, kept, found)
    return kept


def _is_blank(row: Row, columns: set[int]) -> bool:
    return not any(column in columns and (type(value) is not str or as_text(value)) for column, value in row.items())


def _footnotes(layout: Layout, filled: list[int], columns: set[int]) -> set[int]:
    """Lone texts that end the sheet, and read like a remark. A bare name may be a site with nothing else to say."""
    notes: set[int] = set()
    lone = []
    for number in reversed(filled):
        cells = [value for at, value in layout.grid.rows[number].items() if at in columns]
        if len(cells) > 1 or type(cells[0]) is not str:
            break
        lone.append((number, fold(cells[0])))
    for number, text in reversed(lone):
        if notes or _NOTE.match(text) or (number - 1 not in layout.grid.rows and len(lone) < len(filled)):
            notes.add(number)
    return notes


def _repeats_header(layout: Layout, row: Row, first: int) -> bool:
    value = row.get(first)
    if type(value) is not str or fold(value) != fold(layout.sheet.columns[0].header):
        return False
    header = layout.grid.rows.get(layout.header_row, {})
    return header_score(row, layout.sheet) > 1 and all(
        row.get(at.column) == header.get(at.column) for at in layout.read
    )


def _spread_merged(layout: Layout, filled: list[int]) -> None:
    """A merged name or price holds for each of its rows. Merged tons may be shared, so they are not guessed at."""
    declared = {at.column: column for column, at in zip(layout.sheet.columns, layout.fixed, strict=True) if at}
    if layout.sheet.months:
        declared |= dict.fromkeys((header.column for header in layout.months), layout.sheet.months)
    rows = layout.grid.rows
    for top, left, bottom, right in layout.grid.merged:
        value = rows.get(top, {}).get(left)
        if top <= layout.header_row or value is None:
            continue
        numbers = filled[bisect_left(filled, top) : bisect_right(filled, bottom)]
        columns = [column for column in declared if left <= column <= right]
        if len(numbers) * len(columns) < 2 or left not in declared:
            continue
        if not isinstance(declared[left].kind, Number):
            columns = [left]
        elif value != 0 and (len(columns) > 1 or quantity_of(declared[left]) is Quantity.TONS):
            value = Kept(f"{MERGED} {as_text(value)}")
        for number in numbers:
            rows[number].update(dict.fromkeys(columns, value))


def _report_hidden(layout: Layout, numbers: list[int], found: SheetDiagnostics) -> None:
    first = min(header.column for header in layout.read)
    if hidden := [number for number in numbers if number in layout.grid.hidden_rows]:
        count = "This row is" if len(hidden) == 1 else f"{len(hidden):,} rows, starting with this one, are"
        found.warn(hidden[0], first, f"{count} hidden or filtered out in Excel, but read like the others.")
    if struck := [number for number in numbers if number in layout.grid.struck_rows]:
        count = "This row has" if len(struck) == 1 else f"{len(struck):,} rows, starting with this one, have"
        found.warn(struck[0], first, f"{count} cells that are struck through. They are read; delete any that are void.")
    for header in [header for header in layout.read if header.column in layout.grid.hidden_columns][:1]:
        found.warn(
            layout.header_row, header.column, "Hidden columns, starting with this one, are read like the others."
        )
