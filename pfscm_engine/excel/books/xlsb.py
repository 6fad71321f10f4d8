"""Reads binary .xlsb files.

calamine reads the values. It gives errors as blanks, and allocates the whole rectangle around a sheet's cells, so the
records are first scanned for errors and for that rectangle, and for number formats, hidden rows and merged cells.
"""

import io
import struct
from collections.abc import Iterator
from datetime import date
from pathlib import Path

from python_calamine import CalamineError, CalamineWorkbook

from pfscm_engine.excel.books.book import AddRow, Book
from pfscm_engine.excel.books.number_formats import BUILT_IN_FORMATS, NumberReader, number_reader
from pfscm_engine.excel.books.package import Package
from pfscm_engine.excel.grid import Grid, Raw, Row
from pfscm_engine.excel.windows_files import open_shared

# Record types, from Microsoft's [MS-XLSB].
_ROW, _FORMAT, _STYLE, _COLUMNS, _SHEET, _MERGED, _CELL_STYLES = 0, 44, 47, 60, 156, 176, 617
_VALUES, _ERRORS = range(2, 12), (3, 11)
_ERROR_NAMES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


class XlsbBook(Book):
    def __init__(self, package: Package, main_part: str, path: Path) -> None:
        super().__init__()
        self._package, self._path = package, path
        self.extras = ["the .xlsb format", *self._package.extras()]
        links = self._package.links(main_part)
        self._parts: dict[str, str] = {}
        for kind, record in self._records(main_part):
            if kind == _SHEET:
                link, end = _wide_text(record, 8)
                title = _wide_text(record, end)[0]
                if link in links and links[link][0] == "worksheet":
                    self._parts[title] = links[link][1]
                    if record[0]:
                        self.hidden.add(title)
        self.titles = list(self._parts)
        formats, styles = dict(BUILT_IN_FORMATS), dict(links.values()).get("styles")
        self._readers: list[NumberReader | None] = []
        for kind, record in self._records(styles) if styles else ():
            if kind == _FORMAT:
                formats[struct.unpack_from("<H", record)[0]] = _wide_text(record, 2)[0]
            elif kind == _CELL_STYLES:
                self._readers.clear()  # Those so far were named styles.
            elif kind == _STYLE:
                self._readers.append(number_reader(formats.get(struct.unpack_from("<2xH", record)[0], ""), False))

    def _fill(self, grid: Grid, add_row: AddRow) -> None:
        errors, readers = self._scan(grid)
        try:
            with open_shared(self._path) as file:
                values = CalamineWorkbook.from_filelike(file).get_sheet_by_name(grid.title).to_python(False)
        except CalamineError as error:
            raise ValueError(error) from error
        for number in range(1, max([len(values), *errors]) + 1):
            cells = values[number - 1] if number <= len(values) else []
            row = {at: _raw(cell, readers.get((number, at))) for at, cell in enumerate(cells, start=1) if cell != ""}
            if row := row | errors.get(number, {}):
                add_row(number, row)

    def _scan(self, grid: Grid) -> tuple[dict[int, Row], dict[tuple[int, int], NumberReader]]:
        errors: dict[int, Row] = {}
        readers = {}
        row = height = width = 0
        for kind, record in self._records(self._parts[grid.title]):
            if kind == _ROW:
                row = struct.unpack_from("<I", record)[0] + 1
                if record[11] & 0x10:
                    grid.hidden_rows.add(row)
            elif kind in _VALUES:
                column = struct.unpack_from("<I", record)[0] + 1
                height, width = row, max(width, column)
                if self._readers and (reader := self._readers[int.from_bytes(record[4:7], "little")]):
                    readers[row, column] = reader
                if kind in _ERRORS:
                    errors.setdefault(row, {})[column] = _ERROR_NAMES.get(record[8], "#ERROR!")
            elif kind == _MERGED:
                top, bottom, left, right = struct.unpack_from("<4I", record)
                grid.merged.append((top + 1, left + 1, bottom + 1, right + 1))
            elif kind == _COLUMNS and record[16] & 1:
                first, last = struct.unpack_from("<H2xH", record)
                grid.hidden_columns.update(range(first + 1, last + 2))
        self.count_cells(height * width)
        self.count_cells(-height * width)
        return errors, readers

    def _records(self, part: str) -> Iterator[tuple[int, bytes]]:
        with self._package.open(part) as packed:
            stream = io.BufferedReader(packed)  # type: ignore[type-var]
            while stream.peek(1):
                kind = _packed_number(stream)
                yield kind, stream.read(_packed_number(stream))


def _packed_number(stream: io.BufferedIOBase) -> int:
    """Reads a number of seven bits a byte, lowest first. The eighth says that more follow."""
    number = 0
    for shift in range(0, 28, 7):
        byte = stream.read(1)[0]
        number |= (byte & 0x7F) << shift
        if byte < 0x80:
            break
    return number


def _wide_text(record: bytes, start: int) -> tuple[str, int]:
    end = start + 4 + 2 * max(struct.unpack_from("<i", record, start)[0], 0)
    return record[start + 4 : end].decode("utf-16-le"), end


def _raw(value: object, reader: NumberReader | None) -> Raw:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return (reader or float)(float(value))
    return value if isinstance(value, date) else str(value)
