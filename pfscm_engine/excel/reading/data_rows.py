"""Picks out the rows of data below a header, from among totals, notes and repeated headers."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Collection
from itertools import pairwise, takewhile

from pfscm_engine.data.parsing.cells import MERGED
from pfscm_engine.data.parsing.names import fold, totalled_group
from pfscm_engine.data.parsing.units import Quantity, quantity_of
from pfscm_engine.data.schema import Blank, Number
from pfscm_engine.excel.grid import Kept, Row, as_text
from pfscm_engine.excel.reading.diagnostics import SheetDiagnostics
from pfscm_engine.excel.reading.headers import Layout, header_score
from pfscm_engine.excel.reading.totals import TotalFinder

_RULED_LINE = re.compile(r"[-–—=_~`+| ]*")
_NOTE = re.compile(r"(?:notes?|source|remarks?|comments?)\b ?:|\*|(?:\S+ ){4}")


def looks_like_no_data(name: str) -> bool:
    """Returns whether a row with only this name in it could be taken for a total or a note."""
    return totalled_group(name) is not None or bool(_NOTE.match(fold(name)) or _RULED_LINE.fullmatch(name))


def data_rows(layout: Layout, found: SheetDiagnostics, declared: Collection[str] | None = None) -> list[int]:
    """Returns the numbers of the rows to read, and fills in their merged cells and a pivot table's blank names.

    `declared` holds the folded names that the network's other tables declare. It is None for a plan's table.
    """
    grid = layout.grid
    columns = {header.column for header in layout.read}
    below = [number for number in sorted(grid.rows) if number > layout.header_row]
    filled = [number for number in below if not _is_blank(grid.rows[number], columns)]
    notes = _footnotes(layout, filled, columns)
    _spread_merged(layout, filled)
    first_header = layout.fixed[0]
    kept: list[int] = []
    for number in filled:
        row = grid.rows[number]
        if number in notes:
            found.warn(number, min(row), "This row is taken for a note, and is not read.")
            found.leave_behind("notes below the table")
        elif _repeats_header(layout, row, first_header.column if first_header else 0):
            found.leave_behind("a repeated header row")
        else:
            kept.append(number)
    kept = TotalFinder(layout, declared, found).without_totals(kept)
    _fill_blank_names(layout, kept, found)
    _report_hidden(layout, kept, found)
    return kept


def _fill_blank_names(layout: Layout, numbers: list[int], found: SheetDiagnostics) -> None:
    """Repeats the names that a pivot table writes only on the first row of each group."""
    rows, filled = layout.grid.rows, []
    names = sorted({*layout.name_columns, *layout.key_columns})
    names = [at for at in names if at <= max(layout.key_columns) or not layout.sheet.keys]
    needed = {at.column for _, column, at in layout.declared if column.blank is Blank.REQUIRED}
    outer = list(takewhile(lambda at: at in needed or at < layout.key_columns[0], names[:-1]))
    pairs = list(pairwise(numbers))
    # A name that is written out twice in a row shows that this is no pivot table, so a blank is a slip.
    if not outer or any(outer[0] in rows[b] and rows[b][outer[0]] == rows[a].get(outer[0]) for a, b in pairs):
        return
    for above, number in pairs:
        blanks = [at for at in outer if rows[number].keys().isdisjoint(outer[: outer.index(at) + 1])]
        if blanks and all(at in rows[above] for at in blanks) and any(at in rows[number] for at in names):
            rows[number] = {at: rows[above][at] for at in blanks} | rows[number]
            filled.append(number)
    if filled:
        message = f"{_these_rows(filled, 'has', 'have')} a blank name. It is taken from above, as in a pivot table."
        found.warn(filled[0], outer[0], message)
        found.leave_behind("names that are left blank where they repeat")


def _is_blank(row: Row, columns: set[int]) -> bool:
    """Returns whether the row has nothing in these columns but spaces, or the dashes that exports draw a line with."""
    return all(type(cell) is str and _RULED_LINE.fullmatch(as_text(cell)) for at, cell in row.items() if at in columns)


def _footnotes(layout: Layout, filled: list[int], columns: set[int]) -> set[int]:
    """Returns the lone texts that end the sheet and read like a remark. A bare name may be a site."""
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
    """Copies a merged name or price to each of its rows. Merged tons may be shared, so they become an error."""
    declared = {at.column: column for _, column, at in layout.declared}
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
            rows[number] = rows[number] | dict.fromkeys(columns, value)


def _these_rows(numbers: list[int], one: str, many: str) -> str:
    return f"This row {one}" if len(numbers) == 1 else f"{len(numbers):,} rows, starting with this one, {many}"


def _report_hidden(layout: Layout, numbers: list[int], found: SheetDiagnostics) -> None:
    first = min(header.column for header in layout.read)
    if hidden := [number for number in numbers if number in layout.grid.hidden_rows]:
        count = _these_rows(hidden, "is", "are")
        found.warn(hidden[0], first, f"{count} hidden or filtered out in Excel, but read like the others.")
    if struck := [number for number in numbers if number in layout.grid.struck_rows]:
        count = _these_rows(struck, "has", "have")
        found.warn(struck[0], first, f"{count} cells that are struck through. They are read; delete any that are void.")
    for header in [header for header in layout.read if header.column in layout.grid.hidden_columns][:1]:
        found.warn(
            layout.header_row, header.column, "Hidden columns, starting with this one, are read like the others."
        )
