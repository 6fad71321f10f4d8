"""The Help, About and Lists sheets of a saved network, and the words in which Help describes a column."""

import zlib
from collections.abc import Iterable

from pfscm_engine.data.parsing.names import clean_name
from pfscm_engine.data.schema import Blank, Choice, Column, Number, Reference, Sheet
from pfscm_engine.data.sheets import settings_of, sheets_of
from pfscm_engine.excel.books import Book
from pfscm_engine.excel.grid import as_text

ABOUT, HELP, LISTS = "About", "Help", "Lists"


def help_rows(version: int) -> list[list[str]]:
    rows = [["Sheet", "Column or setting", "Meaning", "Allowed", "If blank"]]
    for sheet in sheets_of(version).values():
        rows.append([sheet.name, "", sheet.help + " It may be left empty." * sheet.optional])
        for title, column in described_columns(sheet, version):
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


def described_columns(sheet: Sheet, version: int) -> list[tuple[str, Column]]:
    """Returns each column with its title, or for Settings each setting."""
    columns = [
        (column.title, column) for column in (settings_of(version) if sheet.name == "Settings" else sheet.columns)
    ]
    return [*columns, (f"Each month: {sheet.months.title}", sheet.months)] if sheet.months else columns


def allowed_values(column: Column) -> str:
    kind = column.kind
    if isinstance(kind, Reference):
        return " or ".join(["A name from " + ", ".join(sheet for sheet, _ in kind.targets), *kind.words])
    if isinstance(kind, Choice):
        return "One of " + ", ".join(kind.words)
    if not isinstance(kind, Number):
        return "Text"
    bounds = []
    if kind.minimum > -float("inf"):
        bounds.append(f"{'above' if kind.above_minimum else 'from'} {kind.minimum:g}")
    if kind.maximum < float("inf"):
        bounds.append(f"up to {kind.maximum:g}")
    return ", or ".join([" ".join(["A whole number" if kind.whole else "A number", *bounds]), *kind.words])


def meaning_of_blank(column: Column) -> str:
    if column.blank is Blank.REQUIRED:
        return "Not allowed"
    if isinstance(column.blank, Blank):
        return column.blank.value.capitalize()
    default = column.blank if isinstance(column.blank, str) else f"{column.blank:g}"
    return f"{default}, with a warning" if column.warn_if_blank else default or "Not set"
