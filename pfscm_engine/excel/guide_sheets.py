"""The sheets that a saved network has besides its tables: About, Help, and the hidden lists behind drop-downs."""

import zlib
from collections.abc import Iterable

from pfscm_engine.data.descriptions import allowed_values, described_columns, meaning_of_blank
from pfscm_engine.data.parsing.names import clean_name
from pfscm_engine.data.sheets import SHEETS
from pfscm_engine.excel.books import Book
from pfscm_engine.excel.grid import as_text

ABOUT, HELP, LISTS = "About", "Help", "Lists"


def help_rows() -> list[list[str]]:
    rows = [["Sheet", "Column or setting", "Meaning", "Allowed", "If blank"]]
    for sheet in SHEETS.values():
        rows.append([sheet.name, "", sheet.help + " It may be left empty." * sheet.optional])
        for title, column in described_columns(sheet):
            rows.append(["", title, column.help, allowed_values(column), meaning_of_blank(column)])
    return rows


def checksum_property(title: str) -> str:
    return f"PFSCM {title} checksum"


def checksum(cells: Iterable[str]) -> str:
    """Saved among the file's properties, so that any release can tell whether the user has written on the sheet."""
    return f"crc{zlib.crc32(ascii([text for text in map(clean_name, cells) if text]).encode()):08x}"


def is_our_guide(book: Book, title: str) -> bool:
    saved = book.properties.get(checksum_property(title))
    if saved is None:
        return False
    grid = book.grid(title)
    cells = (as_text(value) for row in grid.rows.values() for value in row.values())
    return not grid.has_formulas and checksum(cells) == saved
