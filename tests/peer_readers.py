"""Holds our reader of .xlsx files to two others, openpyxl and calamine."""

import io
import warnings
import zipfile
from datetime import date, time, timedelta

import openpyxl
from openpyxl.utils.escape import unescape
from python_calamine import CalamineWorkbook

from pfscm_engine.data.parsing.cells import NO_SAVED_VALUE, fault_in
from pfscm_engine.data.problems import InputError
from pfscm_engine.excel.books import open_book

LARGEST = 5_000_000
"""Bytes unpacked. The peers take minutes, or all the memory, on the files that test our limits."""
_compared = set()


def differences(content, scratch):
    """The cells where we agree with neither peer. Each peer has faults of its own, and refuses some files."""
    try:
        parts = zipfile.ZipFile(io.BytesIO(content)).infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return []
    key = tuple(part.CRC for part in parts if "docprops" not in part.filename.lower())
    if key in _compared or sum(part.file_size for part in parts) > LARGEST:
        return []
    _compared.add(key)
    scratch.write_bytes(content)
    try:
        with open_book(scratch) as book:
            sheets = [(title, list(_items(book.grid(title).rows))) for title in book.titles]
    except InputError:
        return []
    ours = _cells(sheets)
    # The peers take the 0 of a formula that was never worked out for its value.
    unsaved = {(title, row, at) for title, items in sheets for row, at, cell in items if cell == NO_SAVED_VALUE}
    peers = [cells for read in (_by_calamine, _by_openpyxl) if (cells := _tried(read, content))]
    return [
        (place, ours.get(place), [peer.get(place) for peer in peers])
        for place in set(ours).union(*peers) - unsaved
        if peers and all(ours.get(place) != peer.get(place) for peer in peers)
    ]


def _tried(read, content):
    try:
        with warnings.catch_warnings(action="ignore"):
            return _cells((title, _numbered(rows)) for title, rows in read(io.BytesIO(content)))
    except Exception:
        return None


def _by_openpyxl(file):
    for sheet in openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets:
        sheet.reset_dimensions()
        yield sheet.title, ([unescape(cell) if type(cell) is str else cell for cell in row] for row in sheet.values)


def _by_calamine(file):
    book = CalamineWorkbook.from_filelike(file)
    return [(title, book.get_sheet_by_name(title).to_python(False)) for title in book.sheet_names]


def _items(rows):
    return ((number, column, cell) for number, row in rows.items() for column, cell in row.items())


def _numbered(rows):
    return ((number, column, cell) for number, row in enumerate(rows, 1) for column, cell in enumerate(row, 1))


def _cells(sheets):
    cells = {(title, row, column): _plain(cell) for title, items in sheets for row, column, cell in items}
    return {place: cell for place, cell in cells.items() if cell is not None}


def _plain(cell):
    """Errors count as blanks, as they do for calamine."""
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, date | time | timedelta):
        return str(cell)[:10]
    if cell == "" or (isinstance(cell, str) and fault_in(cell)):
        return None
    return cell
