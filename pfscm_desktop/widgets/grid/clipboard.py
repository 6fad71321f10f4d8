"""Blocks of cells on the clipboard, in the forms that Excel and LibreOffice exchange."""

import html
import json
import re
from collections.abc import Sequence
from typing import NamedTuple
from xml.etree import ElementTree

from PySide6.QtCore import QMimeData

from pfscm_desktop.widgets.formatting import format_exact
from pfscm_engine.facade.tables import Cell

EXCEL_FORMAT = 'application/x-qt-windows-mime;value="XML Spreadsheet"'
_OWN_FORMAT = "application/x-pfscm-cells"
_SPREADSHEET = "{urn:schemas-microsoft-com:office:spreadsheet}"
_FIELD = re.compile(r'(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n)')


class Pasted(NamedTuple):
    text: str
    number: float | None = None
    """The exact value, where the source gave one. Its text may be rounded."""


def to_mime(block: Sequence[Sequence[Cell]]) -> QMimeData:
    mime = QMimeData()
    mime.setText("".join("\t".join(map(_plain, row)) + "\n" for row in block))
    # Spreadsheets prefer this form, and only here can a cell be marked as text, which keeps =North and 007 as they are.
    rows = "".join(f"<tr>{''.join(map(_html, row))}</tr>" for row in block)
    mime.setHtml(
        '<html xmlns:x="urn:schemas-microsoft-com:office:excel"><head><meta charset="utf-8"></head>'
        f"<body><table>{rows}</table></body></html>"
    )
    mime.setData(_OWN_FORMAT, json.dumps(block).encode())
    return mime


def from_mime(mime: QMimeData | None) -> list[list[Pasted]]:
    """A rectangle of cells, or no rows if the clipboard holds no text."""
    if mime is None or not mime.hasText():
        return []
    if mime.hasFormat(_OWN_FORMAT):
        own = json.loads(bytes(mime.data(_OWN_FORMAT).data()))
        return [[Pasted(format_exact(c), c) if isinstance(c, float) else Pasted(c or "") for c in row] for row in own]
    texts = _split(mime.text())
    width = max(map(len, texts), default=0)
    exact = _excel_numbers(bytes(mime.data(EXCEL_FORMAT).data()), len(texts), width)
    return [
        [Pasted(text, exact.get((row, column))) for column, text in enumerate(line + [""] * (width - len(line)))]
        for row, line in enumerate(texts)
    ]


def _plain(cell: Cell) -> str:
    if not isinstance(cell, str):
        return "" if cell is None else format_exact(cell)
    quoted = cell.startswith('"') or "\t" in cell or "\n" in cell
    return '"' + cell.replace('"', '""') + '"' if quoted else cell


def _html(cell: Cell) -> str:
    if cell is None:
        return "<td></td>"
    if isinstance(cell, str):
        return f'<td style=\'mso-number-format:"\\@"\' sdnum="1033;0;@" x:str>{html.escape(cell)}</td>'
    return f'<td x:num="{cell!r}" sdval="{cell!r}" sdnum="1033;">{format_exact(cell)}</td>'


def _split(text: str) -> list[list[str]]:
    """The csv module will not do: Excel leaves a cell such as `"A" plant` unquoted, and csv drops its quotes."""
    if not text:
        return []
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    rows: list[list[str]] = [[]]
    for field in _FIELD.finditer(text if text.endswith("\n") else text + "\n"):
        quoted, bare, end = field.groups()
        rows[-1].append(bare if quoted is None else quoted.replace('""', '"'))
        if end == "\n":
            rows.append([])
    return rows[:-1]


def _excel_numbers(xml: bytes, height: int, width: int) -> dict[tuple[int, int], float]:
    """Excel's plain text holds numbers as displayed, 0.01 for 0.0125. Its XML holds them whole."""
    numbers: dict[tuple[int, int], float] = {}
    try:
        table = ElementTree.fromstring(xml.rstrip(b"\0")).find(f".//{_SPREADSHEET}Table")
        if table is None:
            return {}
        # With hidden rows or columns the two forms differ in shape, and cannot be matched.
        if (_size(table, "ExpandedRowCount"), _size(table, "ExpandedColumnCount")) != (height, width):
            return {}
        row = 0
        for line in table.iter(f"{_SPREADSHEET}Row"):
            row, column = _size(line, "Index") or row + 1, 0
            for cell in line.iter(f"{_SPREADSHEET}Cell"):
                column = _size(cell, "Index") or column + 1
                data = cell.find(f"{_SPREADSHEET}Data")
                if data is not None and data.get(f"{_SPREADSHEET}Type") == "Number":
                    numbers[row - 1, column - 1] = float(data.text or "")
                column += _size(cell, "MergeAcross")
            row += _size(line, "Span")
    except (ElementTree.ParseError, ValueError):
        return {}
    return numbers


def _size(element: ElementTree.Element, attribute: str) -> int:
    return int(element.get(_SPREADSHEET + attribute, 0))
