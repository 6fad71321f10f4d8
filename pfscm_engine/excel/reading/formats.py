"""Leaves format 2's sheets, columns and words unread in a format 1 workbook, where they may be the planner's own."""

import numpy as np

from pfscm_engine.data.parsing.cells import NEEDS_FORMAT_2
from pfscm_engine.data.parsing.names import fold, fold_title
from pfscm_engine.data.problems import place_of
from pfscm_engine.data.sheets import SHEETS
from pfscm_engine.data.table import Origin, Table
from pfscm_engine.excel.reading.diagnostics import Diagnostics
from pfscm_engine.excel.reading.headers import Header, Layout


def not_read(what: str) -> str:
    return f"{what} belongs to format 2, and is not read. To have it read, set Format version to 2 in Settings."


def titles_in_format(titles: dict[str, str], version: int, diagnostics: Diagnostics) -> dict[str, str]:
    """Returns the titles of the sheets that this format has, and warns of the others."""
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


def with_every_column(table: Table, version: int, diagnostics: Diagnostics) -> Table:
    """Returns a table that was read in one format as a network holds it, with the other columns blank."""
    sheet, origin = SHEETS[table.sheet.name], table.origin
    assert origin
    width = table.cells.shape[1] + len(sheet.columns) - len(table.sheet.columns)
    cells, places = np.full((len(table), width), None, dtype=object), np.full(width, max(origin.columns) + 1)
    positions = sheet.positions_of(version, width)
    cells[:, positions], places[positions] = table.cells, origin.columns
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
