"""Decides which sheet is which, and accounts for what is not read: other sheets, columns, cells and newer formats."""

import numpy as np

from pfscm_engine.data.parsing.cells import NEEDS_FORMAT_2
from pfscm_engine.data.parsing.names import fold, fold_title
from pfscm_engine.data.parsing.units import split_unit
from pfscm_engine.data.problems import NOT_READ, InputError, place_of
from pfscm_engine.data.schema import NOTES
from pfscm_engine.data.sheets import SHEETS, sheets_of
from pfscm_engine.data.table import Origin, Table
from pfscm_engine.excel.books import Book
from pfscm_engine.excel.grid import as_text
from pfscm_engine.excel.guide_sheets import ABOUT, is_our_guide
from pfscm_engine.excel.reading.diagnostics import Diagnostics, SheetDiagnostics
from pfscm_engine.excel.reading.headers import (
    SEARCHED_ROWS,
    Header,
    Layout,
    header_score,
    near_miss,
    report_missing_columns,
)
from pfscm_engine.excel.reading.month_columns import holds_numbers, is_side_column

_BY_FOLD = {fold_title(name): name for name in SHEETS}
_PLAN_SHEETS = {fold_title(name) for name in ("Summary", "Production plan", "Purchases", "Shipments", "Deliveries")}
_MOST_REPORTED = 50


def assign_sheets(book: Book, file_name: str, diagnostics: Diagnostics) -> dict[str, str]:
    """Returns the workbook's title for each of our sheets that it has."""
    titles: dict[str, str] = {}
    for title in book.titles:
        name = _BY_FOLD.get(fold_title(title))
        if name in titles:
            diagnostics.error(name, title, f'"{titles[name]}" and "{title}" are both the sheet {name}. Rename one.')
        elif name:
            titles[name] = title
    if "Farms" not in titles and len(_PLAN_SHEETS & set(map(fold_title, book.titles))) > 2:
        raise InputError(f'"{file_name}" is a plan, not a network. Open the network workbook that it was made from.')
    if not titles:
        raise InputError(
            f'"{file_name}" is not a PFSCM network: it has none of the sheets Settings, Products, Farms and so on. '
            "Start from the template, and import its tables into that."
        )
    return titles


def read_other_sheets(book: Book, titles: dict[str, str], version: int, diagnostics: Diagnostics) -> tuple[str, ...]:
    """Reports the sheets that are missing or not read, and returns the notes on the About sheet."""
    notes: tuple[str, ...] = ()
    sheets = sheets_of(version)
    missing = [name for name in sheets if name not in titles]
    for title in book.titles:
        if fold_title(title) in _BY_FOLD or is_our_guide(book, title):
            continue
        if title == ABOUT and (lines := _read_notes(book)) is not None:
            notes = lines
            continue
        diagnostics.leave_behind(f'the sheet "{title}"')
        meant = near_miss(split_unit(title)[0], sheets)
        rows = book.grid(title, SEARCHED_ROWS).rows.values() if missing else ()
        scores = {name: max((header_score(row, sheets[name]) for row in rows), default=0) for name in missing}
        alike = [
            name
            for name in missing
            if scores[name] == len(sheets[name].columns) or scores[name] >= len(sheets[name].headers_of(1)) > 0
        ]
        if meant in missing and (scores[meant] or not sheets[meant].optional):
            way_out = f'Rename it "{meant}" to have it read, or to something unlike that to leave it out.'
            diagnostics.error(meant, title, f'There is no sheet "{meant}", but there is "{title}". {way_out}')
            missing.remove(meant)
        elif meant:
            diagnostics.warn("", title, f'The sheet "{title}" is not read. Only one called "{meant}" is.')
        elif alike:
            names = " or ".join(f'"{name}"' for name in alike)
            diagnostics.warn(
                "", title, f'The sheet "{title}" is not read, but has the columns of {names}. Rename it to use it.'
            )
    for name in missing:
        if not sheets[name].optional:
            diagnostics.error(name, name, f'The sheet "{name}" is missing. Copy it from the template, and fill it in.')
    return notes


def _read_notes(book: Book) -> tuple[str, ...] | None:
    grid = book.grid(ABOUT)
    if grid.rows.get(1) != {1: ABOUT} or grid.has_formulas or any(row.keys() != {1} for row in grid.rows.values()):
        return None
    return tuple(row[1] if type(row[1]) is str else as_text(row[1]) for row in list(grid.rows.values())[1:])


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
    """Reports titles, and cells that are under no header."""
    _report_unheaded(
        layout, {header.column for header in (*layout.read, *layout.others, layout.notes) if header}, found
    )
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


def not_read(what: str) -> str:
    return f"{what} {NOT_READ}"


def titles_in_format(titles: dict[str, str], version: int, diagnostics: Diagnostics) -> dict[str, str]:
    """Returns the titles of the sheets that this format has, and warns of the others. They may be the planner's own."""
    for name, title in titles.items():
        if SHEETS[name].since > version:
            diagnostics.warn("", title, not_read(f'The sheet "{title}"'))
            diagnostics.leave_behind(f'the sheet "{title}"')
    return {name: title for name, title in titles.items() if SHEETS[name].since <= version}


def is_newer_column(layout: Layout, header: Header) -> bool:
    """Returns whether the header is one that only a newer format gives this sheet."""
    own = {column.header for column in layout.sheet.columns}
    newer = (column for column in SHEETS[layout.sheet.name].columns if column.since > 1 and column.header not in own)
    return any(fold_title(header.label) == fold_title(column.header) for column in newer)


def with_every_column(table: Table, layout: Layout, version: int, diagnostics: Diagnostics) -> Table:
    """Returns a table that was read in one format as a network holds it, with its notes, and other columns blank."""
    sheet, origin = SHEETS[table.sheet.name], table.origin
    assert origin
    width = table.cells.shape[1] + len(sheet.columns) - len(table.sheet.columns)
    cells, places = np.full((len(table), width), None, dtype=object), np.full(width, max(origin.columns) + 1)
    positions = sheet.positions_of(version, width)
    cells[:, positions], places[positions] = table.cells, origin.columns
    if layout.notes:
        at = layout.notes.column
        written = {
            number: row[at] for number, row in layout.grid.rows.items() if at in row and number > layout.header_row
        }
        notes = (written.pop(number, None) for number in origin.rows)
        cells[:, sheet.position(NOTES)] = [
            (str(note) if isinstance(note, str) else as_text(note)) or None for note in notes
        ]
        places[sheet.position(NOTES)] = at
        if written:
            diagnostics.leave_behind(f"notes on rows that are not read on {origin.title}")
    whole = Table(sheet, cells.copy(), Origin(origin.title, origin.rows, tuple(places.tolist())))
    for rows, columns, column in whole.blocks() if version == 1 else ():
        for word in column.new_words:
            # Left as it is, the word alone would take the network to format 2.
            spellings = [
                cell for cell in set(cells[rows, columns].flat) if isinstance(cell, str) and fold(cell) == fold(word)
            ]
            found = np.isin(cells[rows, columns], np.array(spellings, dtype=object))
            cells[rows, columns][found] = f"{NEEDS_FORMAT_2} {word}"
            for row, at in np.argwhere(found)[:1].tolist():
                diagnostics.warn(
                    sheet.name, place_of(whole, rows.start + row, columns.start + at), not_read(f'"{word}"')
                )
    return Table(sheet, cells, whole.origin)
