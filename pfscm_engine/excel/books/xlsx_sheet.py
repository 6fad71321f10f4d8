"""Streams the cells out of one sheet's XML.

openpyxl gives a formula or its value but not both, and builds an object for each of a million formatted empty rows.
calamine turns errors into blanks. So this one part is read directly. Rows of plain values are matched as bytes,
which spares the XML parser most of a large sheet.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import IO, Any, TypeAlias
from xml.etree.ElementTree import Element, XMLPullParser

from openpyxl.utils import column_index_from_string, get_column_letter, range_boundaries
from openpyxl.utils.escape import unescape

from pfscm_engine.data.parsing.cells import NO_SAVED_VALUE, fault_in
from pfscm_engine.excel.books.book import LAST_COLUMN, AddRow
from pfscm_engine.excel.books.number_formats import NumberReader
from pfscm_engine.excel.books.package import YES
from pfscm_engine.excel.grid import Grid, Kept, Raw, Row

CHUNK = 1 << 16

_Cell: TypeAlias = tuple[str, str, str, str, str, str]
"""Column letters, style, type, value, inline text, and a mark if it has a formula or markup that is not plain."""

_ROW_START = b'<row r="'
_PLAIN_ROW = re.compile(rb'<row r="(\d+)"((?: [\w:]+="[^"<>&]*")*)>(.*)</row>', re.DOTALL)
_PLAIN_CELL = re.compile(
    r'<c r="([A-Z]+)\d+"(?: s="(\d+)")?(?: t="(n|s|inlineStr)")?'
    r"(?: ?/>|><v>([-+.\deE]+)</v></c>|><is><t>([^<&\r]+)</t></is></c>)|(.)",
    re.DOTALL,
)
_HIDDEN = re.compile(rb' (?:hidden="(?:1|true)"|ht="0")')
_EMPTY_VALUES = (b"<v></v>", b"<is></is>", b"<t></t></is>", b"<t/></is>")


@dataclass
class CellStyles:
    """What each style says about its cells, by the style's number as a cell gives it."""

    number_readers: dict[str, NumberReader] = field(default_factory=dict)
    text_readers: dict[str, type[Kept]] = field(default_factory=dict)
    coloured: set[str] = field(default_factory=set)
    struck: set[str] = field(default_factory=set)


def pieces(stream: IO[bytes]) -> Iterator[bytes]:
    """Yields the sheet's XML, cut where rows start, less the long runs of rows that hold only formatting."""
    rest = b""
    while chunk := stream.read(CHUNK):
        chunk = rest + chunk
        first, last = chunk.find(_ROW_START), chunk.rfind(_ROW_START)
        if last <= 0:
            rest = b""
            yield chunk
            continue
        yield chunk[:first]
        if any(chunk.find(mark, first, last) >= 0 for mark in (b"v>", b"is>", b"<f")):
            yield from (_ROW_START + row for row in chunk[first:last].split(_ROW_START)[1:])
        rest = chunk[last:]
    yield rest


def plain_row(piece: bytes) -> tuple[int, bool, list[_Cell]] | None:
    """Returns a row's number, whether it is hidden, and its cells, if it has only numbers and simple texts."""
    if b"<f" in piece or not piece.isascii() or not (row := _PLAIN_ROW.fullmatch(piece)):
        return None
    cells = _PLAIN_CELL.findall(row[3].decode())
    return None if any(cell[5] for cell in cells) else (int(row[1]), bool(_HIDDEN.search(row[2])), cells)


def rich_text(element: Element) -> str:
    """Returns a shared or inline string with its runs joined, and without the guide to its pronunciation."""
    tag = element.tag[:-2] + "t"
    return "".join([text.text or "" for run in element if not run.tag.endswith("rPh") for text in run.iter(tag)])


def count_values(stream: IO[bytes]) -> int:
    """Counts the filled cells without parsing them. It errs on the low side."""
    count = 0
    while chunk := stream.read(16 * CHUNK):
        count += chunk.count(b"</v>") + chunk.count(b"</is>") - sum(map(chunk.count, _EMPTY_VALUES)) - 1
    return max(count, 0)


def _cells_of(row: Element) -> list[_Cell]:
    cells, letters, space = [], "", row.tag[:-3]
    for cell in row:
        address = cell.get("r") or get_column_letter(column_index_from_string(letters) + 1 if letters else 1)
        letters, saved, inline = address.rstrip("0123456789"), cell.findtext(f"{space}v"), cell.find(f"{space}is")
        formula = "" if cell.find(f"{space}f") is None else "unsaved" if saved is None else "saved"
        if len(cell):
            text = "" if inline is None else rich_text(inline)
            cells.append((letters, cell.get("s", ""), cell.get("t", "n"), saved or "", text, formula))
    return cells


class SheetParser:
    def __init__(self, grid: Grid, add_row: AddRow, strings: list[str], styles: CellStyles) -> None:
        self._grid, self._add_row, self._strings, self._styles = grid, add_row, strings, styles
        self._row_number = 0
        self._zero_formulas: list[tuple[Row, int]] = []
        self._any_result = False

    def parse(self, stream: IO[bytes], never_calculated: bool) -> None:
        parser: Any = XMLPullParser()
        between_rows = False
        try:
            for piece in pieces(stream):
                if between_rows and (plain := plain_row(piece)):
                    self._take_row(*plain)
                elif piece:
                    parser.feed(piece)
                    between_rows = self._take_elements(parser) == "row" and piece.endswith(b"</row>")
            parser.close()
            self._take_elements(parser)
        finally:
            if never_calculated and not self._any_result:
                # Programs that cannot calculate save 0 for every formula, and ask Excel to calculate on opening.
                for row, column in self._zero_formulas:
                    row[column] = NO_SAVED_VALUE

    def _take_elements(self, parser: Any) -> str:
        """Takes in the elements that have ended since the last call, and returns the name of the last."""
        name = ""
        for _, element in parser.read_events():
            name = element.tag.rpartition("}")[2]
            if name == "row":
                number = int(element.get("r", self._row_number + 1))
                self._take_row(number, element.get("hidden") in YES or element.get("ht") == "0", _cells_of(element))
                element.clear()
            elif name == "mergeCell" and all(corners := range_boundaries(element.attrib["ref"])):
                left, top, right, bottom = corners
                self._grid.merged.append((top, left, bottom, right))
            elif name == "col" and element.get("hidden") in YES:
                first, last = int(element.attrib["min"]), min(int(element.attrib["max"]), LAST_COLUMN)
                self._grid.hidden_columns.update(range(first, last + 1))
        return name

    def _take_row(self, number: int, hidden: bool, cells: list[_Cell]) -> None:
        self._row_number, readers = number, self._styles.number_readers
        row: Row = {}
        for letters, style, kind, saved, inline, formula in cells:
            # Some programs write both a value and inline text. The cell's type says which of them counts.
            text = (inline or saved) if kind == "inlineStr" else (saved or inline)
            value: Raw | None = None
            if text and kind in ("", "n"):
                value = readers.get(style or "0", float)(float(text))
            elif text or kind == "inlineStr":
                value = self._other_value(kind, text, style or "0", bool(formula))
            if formula:
                self._grid.has_formulas = True
                if not text and (kind, formula) != ("str", "saved"):
                    value = NO_SAVED_VALUE
                elif text == "0" and kind in ("", "n"):
                    self._zero_formulas.append((row, column_index_from_string(letters)))
                else:
                    self._any_result = True
            if value is not None:
                row[column_index_from_string(letters)] = value
        if row:
            self._add_row(number, row)
            styles = {cell[1] or "0" for cell in cells if cell[3] or cell[4] or cell[5]}
            if not self._styles.coloured.isdisjoint(styles):
                self._grid.last_coloured_row = number
            if not self._styles.struck.isdisjoint(styles):
                self._grid.struck_rows.add(number)
            if hidden:
                self._grid.hidden_rows.add(number)

    def _other_value(self, kind: str, text: str, style: str, is_result: bool) -> Raw | None:
        if kind == "e":
            return text if fault_in(text) else "#ERROR!"
        if kind == "b":
            return "TRUE" if text in YES else "FALSE"
        if kind == "d":
            return datetime.fromisoformat(text) if "-" in text else text
        text = self._strings[int(text)] if kind == "s" else unescape(text)
        if (kept := self._styles.text_readers.get(style)) and not is_result:
            return kept(text)
        return text or None
