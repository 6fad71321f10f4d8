"""Streams the cells out of one sheet's XML.

openpyxl gives a formula or its value but not both, and builds an object for each of a million formatted empty rows.
calamine turns errors into blanks. So this one part is read directly.
"""

import re
from datetime import datetime
from functools import lru_cache
from typing import IO
from xml.parsers import expat

from pfscm_engine.data.parsing.cells import NO_SAVED_VALUE, fault_in
from pfscm_engine.excel.books.book import LAST_COLUMN, AddRow
from pfscm_engine.excel.books.package import local
from pfscm_engine.excel.books.xlsx_scan import PlainRow, pieces, plain_row
from pfscm_engine.excel.books.xlsx_styles import Styles
from pfscm_engine.excel.grid import Grid, Raw, Row

_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_ADDRESS = re.compile(r"\$?([A-Z]+)\$?(\d+)")
_YES = ("1", "true")
_EXTRAS = {"hyperlink": "hyperlinks", "conditionalFormatting": "conditional formats"}


def unescape(text: str) -> str:
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text


@lru_cache(maxsize=LAST_COLUMN)
def _column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number


class SheetParser:
    def __init__(self, grid: Grid, add_row: AddRow, strings: list[str], styles: Styles) -> None:
        self._grid, self._add_row, self._strings, self._styles = grid, add_row, strings, styles
        self._parser = expat.ParserCreate()
        self._row: Row = {}
        self._row_number = self._column = 0
        self._hidden = self._formula = self._has_value = self._phonetic = self._prefixed = False
        self._cell: dict[str, str] = {}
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
                row[_column_number(letters)] = value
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
            name = local(name)
        if name == "c":
            self._cell = attributes
            address = attributes.get("r")
            self._column = _column_number(address.rstrip("0123456789")) if address else self._column + 1
            self._formula = self._has_value = False
        elif name == "v" or (name == "t" and not self._phonetic):
            self._has_value = True
            self._parser.CharacterDataHandler = self._text.append
        elif name == "row":
            self._between_rows = False
            self._row_number, self._column = int(attributes.get("r", self._row_number + 1)), 0
            self._hidden = attributes.get("hidden") in _YES or attributes.get("ht") == "0"
        elif name == "f":
            self._formula = True
        else:
            self._start_rare(name, attributes)

    def _start_rare(self, name: str, attributes: dict[str, str]) -> None:
        if name == "rPh":
            self._phonetic = True
        elif name == "mergeCell" and len(corners := _ADDRESS.findall(attributes["ref"])) == 2:
            (left, top), (right, bottom) = corners
            self._grid.merged.append((int(top), _column_number(left), int(bottom), _column_number(right)))
        elif name == "col" and attributes.get("hidden") in _YES:
            self._grid.hidden_columns.update(
                range(int(attributes["min"]), min(int(attributes["max"]), LAST_COLUMN) + 1)
            )
        elif name in _EXTRAS:
            self._grid.extras.add(_EXTRAS[name])
        elif name.endswith(":worksheet"):
            self._prefixed = True

    def _end(self, name: str) -> None:
        if self._prefixed:
            name = local(name)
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
        text, kind, style = "".join(self._text), self._cell.get("t", "n"), self._cell.get("s", "0")
        self._text.clear()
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
            return "TRUE" if text in _YES else "FALSE"
        if kind == "d" and text:
            return datetime.fromisoformat(text) if "-" in text else text
        text = self._strings[int(text)] if kind == "s" and text else unescape(text)
        if (kept := self._styles.text_readers.get(style)) and not is_result:
            return kept(text)
        return text or None
