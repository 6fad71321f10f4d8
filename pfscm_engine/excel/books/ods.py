"""Workbooks in OpenDocument's .ods files."""

import re
import zipfile
from datetime import datetime
from xml.parsers import expat

from pfscm_engine.data.parsing.cells import NO_SAVED_VALUE, fault_in
from pfscm_engine.excel.books.book import LAST_COLUMN, AddRow, Book
from pfscm_engine.excel.books.ods_styles import OdsStyles
from pfscm_engine.excel.books.package import CHUNK, Package
from pfscm_engine.excel.grid import Grid, Percent, Raw, Row

_CELLS = ("table:table-cell", "table:covered-table-cell")
_SPACES = ("text:s", "text:tab", "text:line-break")
_UNREAD = ("office:annotation", "draw:frame", "draw:custom-shape", "table:shapes")
_TIME_ZONE = re.compile(r"(?:Z|[+-]\d\d:\d\d)$")


class OdsBook(Book):
    """All the sheets are in one part, so they are read together."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        super().__init__()
        self.extras = ["the .ods format"]
        package = Package(archive)
        self._styles = OdsStyles(package)
        self._column_styles: dict[int, str] = {}
        self._sheets: dict[str, Grid] = {}
        self._grid = Grid("")
        self._row: Row = {}
        self._row_entry: dict[str, str] = {}
        self._cell: dict[str, str] = {}
        self._text: list[str] = []
        self._row_number = self._column = self._declared_columns = self._unread_depth = self._paragraphs = 0
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler, parser.buffer_text = self._characters, True
        with package.open("content.xml") as stream:
            while chunk := stream.read(CHUNK):
                parser.Parse(chunk)
        parser.Parse(b"", True)
        self.titles = list(self._sheets)
        self._cells = 0  # They are counted again as sheets are asked for.

    def _fill(self, grid: Grid, add_row: AddRow) -> None:
        sheet = self._sheets[grid.title]
        grid.merged, grid.hidden_rows, grid.hidden_columns = sheet.merged, sheet.hidden_rows, sheet.hidden_columns
        grid.has_formulas = sheet.has_formulas
        for number, row in sheet.rows.items():
            add_row(number, dict(row))

    def _start(self, name: str, entry: dict[str, str]) -> None:
        if self._unread_depth or name in _UNREAD:
            self._unread_depth += 1
        elif name in _CELLS:
            self._cell = entry
            self._text.clear()
        elif name == "text:p":
            self._text += " " * bool(self._text)
            self._paragraphs += 1
        elif name in _SPACES:
            self._text.append(" ")
        elif name == "table:table-row":
            self._row_entry, self._row, self._column = entry, {}, 0
        elif name == "table:table-column":
            first = self._declared_columns + 1
            self._declared_columns += int(entry.get("table:number-columns-repeated", 1))
            columns = range(first, min(self._declared_columns, LAST_COLUMN) + 1)
            self._column_styles.update(dict.fromkeys(columns, entry.get("table:default-cell-style-name", "")))
            if entry.get("table:visibility", "visible") != "visible":
                self._grid.hidden_columns.update(columns)
        elif name == "table:table":
            title = entry.get("table:name", "")
            self._grid = self._sheets[title] = Grid(title)
            self._row_number = self._declared_columns = 0
            self._column_styles.clear()
            if self._styles.hides(entry.get("table:style-name", "")):
                self.hidden.add(title)

    def _characters(self, text: str) -> None:
        if self._paragraphs and not self._unread_depth:
            self._text.append(text)

    def _end(self, name: str) -> None:
        if self._unread_depth:
            self._unread_depth -= 1
        elif name == "text:p":
            self._paragraphs -= 1
        elif name in _CELLS:
            self._end_cell(covered=name != _CELLS[0])
        elif name == "table:table-row":
            first = self._row_number + 1
            self._row_number += int(self._row_entry.get("table:number-rows-repeated", 1))
            if self._row:
                numbers = range(first, self._row_number + 1)
                self.count_cells(len(self._row) * (len(numbers) - 1))
                self._grid.rows.update(dict.fromkeys(numbers, self._row))
                if self._row_entry.get("table:visibility", "visible") != "visible":
                    self._grid.hidden_rows.update(numbers)

    def _end_cell(self, covered: bool) -> None:
        first, cell = self._column + 1, self._cell
        self._column += int(cell.get("table:number-columns-repeated", 1))
        if not covered and (value := self._value()) is not None:
            self.count_cells(self._column - first + 1)
            for column in range(first, self._column + 1):
                style = cell.get("table:style-name") or self._column_styles.get(column, "")
                self._row[column] = self._styles.applied(style, value)
            down, across = (int(cell.get(f"table:number-{axis}-spanned", 1)) for axis in ("rows", "columns"))
            if down * across > 1:
                self._grid.merged.append((self._row_number + 1, first, self._row_number + down, first + across - 1))

    def _value(self) -> Raw | None:
        cell, text = self._cell, "".join(self._text)
        kind = cell.get("office:value-type")
        if "table:formula" in cell:
            self._grid.has_formulas = True
            if kind is None and not text:
                return NO_SAVED_VALUE
        if cell.get("calcext:value-type") == "error" or fault_in(text):
            return text if fault_in(text) else "#ERROR!"
        if kind in ("float", "currency", "percentage"):
            if "office:value" not in cell:
                return NO_SAVED_VALUE
            return (Percent if kind == "percentage" else float)(cell["office:value"])
        if kind == "date":
            return datetime.fromisoformat(_TIME_ZONE.sub("", cell["office:date-value"]))
        return text or cell.get("office:string-value") or None
