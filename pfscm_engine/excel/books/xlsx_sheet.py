"""Streams the cells out of one sheet's XML.

openpyxl gives a formula or its value but not both, and builds an object for each of a million formatted empty rows.
calamine turns errors into blanks. So this one part is read directly. Rows of plain values are matched as bytes,
which spares the XML parser most of a large sheet.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import IO, NamedTuple
from xml.parsers import expat

from openpyxl.utils import column_index_from_string, range_boundaries
from openpyxl.utils.escape import unescape

from pfscm_engine.data.parsing.cells import NO_SAVED_VALUE, fault_in
from pfscm_engine.excel.books.book import LAST_COLUMN, AddRow
from pfscm_engine.excel.books.number_formats import NumberReader
from pfscm_engine.excel.books.package import YES
from pfscm_engine.excel.grid import Grid, Kept, Raw, Row

CHUNK = 1 << 16

_ROW_START = b'<row r="'
_PLAIN_ROW = re.compile(rb'<row r="(\d+)"((?: [\w:]+="[^"<>&]*")*)>(.*)</row>', re.DOTALL)
_PLAIN_CELL = re.compile(
    r'<c r="([A-Z]+)\d+"(?: s="(\d+)")?(?: t="(n|s|inlineStr)")?'
    r"(?: ?/>|><v>([-+.\deE]+)</v></c>|><is><t>([^<&\r]+)</t></is></c>)|(.)",
    re.DOTALL,
)
_EMPTY_VALUES = (b"<v></v>", b"<is></is>", b"<t></t></is>", b"<t/></is>")
_EXTRAS = {"hyperlink": "hyperlinks", "conditionalFormatting": "conditional formats"}


@dataclass
class CellStyles:
    """What each style says about its cells, by the style's number as a cell gives it."""

    number_readers: dict[str, NumberReader] = field(default_factory=dict)
    text_readers: dict[str, type[Kept]] = field(default_factory=dict)
    coloured: set[str] = field(default_factory=set)
    struck: set[str] = field(default_factory=set)


class PlainRow(NamedTuple):
    number: int
    hidden: bool
    cells: list[tuple[str, str, str, str, str, str]]
    """Column letters, style, type, value and inline text, then an empty string."""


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


def plain_row(piece: bytes) -> PlainRow | None:
    """Returns the row, if the piece is one whole row of nothing but numbers and simple texts."""
    if b"<f" in piece or not piece.isascii() or not (row := _PLAIN_ROW.fullmatch(piece)):
        return None
    cells = _PLAIN_CELL.findall(row[3].decode())
    if any(cell[5] for cell in cells):
        return None
    return PlainRow(int(row[1]), bool(re.search(rb' (?:hidden="(?:1|true)"|ht="0")', row[2])), cells)


def count_values(stream: IO[bytes]) -> int:
    """Counts the filled cells without parsing them. It errs on the low side."""
    count = 0
    while chunk := stream.read(16 * CHUNK):
        count += chunk.count(b"</v>") + chunk.count(b"</is>") - sum(map(chunk.count, _EMPTY_VALUES)) - 1
    return max(count, 0)


class SheetParser:
    def __init__(self, grid: Grid, add_row: AddRow, strings: list[str], styles: CellStyles) -> None:
        self._grid, self._add_row, self._strings, self._styles = grid, add_row, strings, styles
        self._parser = expat.ParserCreate()
        self._row: Row = {}
        self._row_number = self._column = 0
        self._hidden = self._formula = self._has_value = self._phonetic = self._prefixed = False
        self._cell: dict[str, str] = {}
        self._value: list[str] = []
        self._text: list[str] = []
        self._zero_formulas: list[tuple[Row, int]] = []
        self._any_result = self._between_rows = False

    def parse(self, stream: IO[bytes], never_calculated: bool) -> None:
        parser = self._parser
        parser.StartElementHandler, parser.EndElementHandler, parser.buffer_text = self._start, self._end, True
        try:
            for piece in pieces(stream):
                if self._between_rows and (plain := plain_row(piece)):
                    self._take(plain)
                elif piece:
                    self._between_rows = False
                    parser.Parse(piece)
            parser.Parse(b"", True)
        finally:
            parser.StartElementHandler = parser.EndElementHandler = None
            if never_calculated and not self._any_result:
                # Programs that cannot calculate save 0 for every formula, and ask Excel to calculate on opening.
                for row, column in self._zero_formulas:
                    row[column] = NO_SAVED_VALUE

    def _take(self, plain: PlainRow) -> None:
        """Does for a plain row what the parser's handlers would, several times faster."""
        self._row_number, row = plain.number, {}
        readers = self._styles.number_readers
        for letters, style, kind, number, text, _ in plain.cells:
            value: Raw | None = None
            if number and kind in ("", "n"):
                reader = readers.get(style or "0")
                value = reader(float(number)) if reader else float(number)
            elif number or text:
                value = self._other_value(kind, number or text, style or "0", is_result=False)
            if value is not None:
                row[column_index_from_string(letters)] = value
        if row:
            self._note_styles({cell[1] or "0" for cell in plain.cells if cell[3] or cell[4]})
            self._finish_row(row, plain.hidden)

    def _note_styles(self, styles: set[str]) -> None:
        if not self._styles.coloured.isdisjoint(styles):
            self._grid.last_coloured_row = self._row_number
        if not self._styles.struck.isdisjoint(styles):
            self._grid.struck_rows.add(self._row_number)

    def _finish_row(self, row: Row, hidden: bool) -> None:
        self._add_row(self._row_number, row)
        if hidden:
            self._grid.hidden_rows.add(self._row_number)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if self._prefixed:
            name = name.rpartition(":")[2]
        if name == "c":
            self._cell = attributes
            address = attributes.get("r")
            self._column = column_index_from_string(address.rstrip("0123456789")) if address else self._column + 1
            self._formula = self._has_value = False
        elif name == "v" or (name == "t" and not self._phonetic):
            self._has_value = True
            self._parser.CharacterDataHandler = (self._value if name == "v" else self._text).append
        elif name == "row":
            self._between_rows = False
            self._row_number, self._column = int(attributes.get("r", self._row_number + 1)), 0
            self._hidden = attributes.get("hidden") in YES or attributes.get("ht") == "0"
        elif name == "f":
            self._formula = True
        else:
            self._start_rare(name, attributes)

    def _start_rare(self, name: str, attributes: dict[str, str]) -> None:
        if name == "rPh":
            self._phonetic = True
        elif name == "mergeCell" and all(corners := range_boundaries(attributes["ref"])):
            left, top, right, bottom = corners
            self._grid.merged.append((top, left, bottom, right))
        elif name == "col" and attributes.get("hidden") in YES:
            self._grid.hidden_columns.update(
                range(int(attributes["min"]), min(int(attributes["max"]), LAST_COLUMN) + 1)
            )
        elif name in _EXTRAS:
            self._grid.extras.add(_EXTRAS[name])
        elif name.endswith(":worksheet"):
            self._prefixed = True

    def _end(self, name: str) -> None:
        if self._prefixed:
            name = name.rpartition(":")[2]
        if name == "v" or name == "t":
            self._parser.CharacterDataHandler = None
        elif name == "c":
            if self._has_value or self._formula:
                self._end_cell()
        elif name == "row":
            row, self._row, self._between_rows = self._row, {}, True
            if row:
                self._finish_row(row, self._hidden)
        elif name == "rPh":
            self._phonetic = False

    def _end_cell(self) -> None:
        kind, style = self._cell.get("t", "n"), self._cell.get("s", "0")
        # Some programs write both a value and inline text. The cell's type says which of them counts.
        text = "".join((self._text or self._value) if kind == "inlineStr" else (self._value or self._text))
        self._value, self._text = [], []
        value: Raw | None
        if kind == "n" and text:
            reader = self._styles.number_readers.get(style)
            value = reader(float(text)) if reader else float(text)
        else:
            value = self._other_value(kind, text, style, self._formula)
        if self._formula:
            self._grid.has_formulas = True
            if not text and not (kind == "str" and self._has_value):
                value = NO_SAVED_VALUE
            elif text == "0" and kind == "n":
                self._zero_formulas.append((self._row, self._column))
            else:
                self._any_result = True
        if value is not None:
            self._row[self._column] = value
            self._note_styles({style})

    def _other_value(self, kind: str, text: str, style: str, is_result: bool) -> Raw | None:
        if kind == "e":
            return text if fault_in(text) else "#ERROR!"
        if kind == "b" and text:
            return "TRUE" if text in YES else "FALSE"
        if kind == "d" and text:
            return datetime.fromisoformat(text) if "-" in text else text
        text = self._strings[int(text)] if kind == "s" and text else unescape(text)
        if (kept := self._styles.text_readers.get(style)) and not is_result:
            return kept(text)
        return text or None
