"""Reads and writes blocks of cells on the clipboard, in the forms that Excel and LibreOffice exchange."""

import html
import json
import re
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple
from xml.etree import ElementTree

from PySide6.QtCore import QMimeData

from pfscm_desktop.widgets.formatting import decimal_mark, format_exact
from pfscm_engine.facade.tables import Cell, Column, EditError, is_dash, parse_cell

EXCEL_FORMAT = 'application/x-qt-windows-mime;value="XML Spreadsheet"'
_OWN_FORMAT = "application/x-pfscm-cells"
_SPREADSHEET = "{urn:schemas-microsoft-com:office:spreadsheet}"
_FIELD = re.compile(r'(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n)')
_FIGURE = re.compile(r"(?P<digits>[.,٫]?\d(?:[\d.,٫٬'’\s]*\d)?)(?:[eE](?P<exponent>[-+]?\d{1,3}))?")
_FRACTION = re.compile(r"\s*(-?)\s*(?:(\d{1,15})\s+)?(\d{1,9})/([1-9]\d{0,8})\s*")


class PastedCell(NamedTuple):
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


def from_mime(mime: QMimeData | None) -> list[list[PastedCell]]:
    """Returns the clipboard's cells as a rectangle, or no rows if it holds no text."""
    if mime is None or not mime.hasText():
        return []
    if mime.hasFormat(_OWN_FORMAT):
        own = json.loads(bytes(mime.data(_OWN_FORMAT).data()))
        return [
            [PastedCell(format_exact(c), c) if isinstance(c, float) else PastedCell(c or "") for c in row]
            for row in own
        ]
    texts = _split(mime.text())
    width = max(map(len, texts), default=0)
    exact = _excel_numbers(bytes(mime.data(EXCEL_FORMAT).data()), len(texts), width)
    return [
        [PastedCell(text, exact.get((row, column))) for column, text in enumerate(line + [""] * (width - len(line)))]
        for row, line in enumerate(texts)
    ]


def pasted_value(cell: PastedCell, column: Column, currency: str) -> Cell:
    """Returns what to enter in a number column: the amount that the cell shows, with the digits that it holds.

    A number format can add a unit, a currency or a compass point, so the text decides what is meant. The exact number
    only refines a text that is a rounding of it. Raises EditError if the two are different amounts.
    """
    text, exact = cell
    if exact is None:
        return text
    if text == format_exact(exact) or (not exact and (not text.strip() or is_dash(text))):
        return exact
    if fraction := _FRACTION.fullmatch(text):
        whole, above, below = (int(part or 0) for part in fraction.groups()[1:])
        if abs((whole + above / below) * (-1 if fraction[1] else 1) - exact) <= 0.5 / below:
            return exact
    elif figure := _FIGURE.search(text):
        unit = _read_unit(f"{text[: figure.start()]}1{text[figure.end() :]}", column, currency)
        if not isinstance(unit, float):
            return text  # It stays in the cell and is marked, as if it had been typed.
        if (amount := _unrounded(figure, exact, unit)) is not None:
            return amount
    elif text.strip() and not is_dash(text):
        return text
    raise EditError(
        f'Nothing was pasted: a copied cell shows "{text.strip()}" but holds {format_exact(exact)}. '
        "Clear its number format in Excel, check the amount, and copy it again."
    )


@lru_cache(maxsize=256)
def _read_unit(one: str, column: Column, currency: str) -> Cell:
    """Reads a text such as "1 kg" or "(1)", which gives the factor and the sign of a number format."""
    return parse_cell(one, column, ".", currency)


def _unrounded(figure: re.Match[str], exact: float, unit: float) -> float | None:
    """Returns the exact amount in our units, or None unless the figure is a rounding of `exact` in just one way."""
    if exact < 0 < unit and re.search(r"[1-9]", figure["digits"]):
        return None  # The format hides the sign.
    digits, held = int(re.sub(r"\D", "", figure["digits"])), Decimal(repr(abs(exact)))
    factor = Decimal(repr(abs(unit)))
    # A format either labels the number, as "5000 kg" does 5000, or scales it too, as "1.5 kt" does 1500.
    readings = [(held / factor, held), (held, held * factor)]
    for mark in (decimal_mark(), ".", ","):  # Excel can be set to other marks than the system's.
        _, has_mark, decimals = figure["digits"].replace("٫", mark).rpartition(mark)
        step = Decimal(10) ** (int(figure["exponent"] or 0) - (len(decimals) if has_mark else 0))
        amounts = [amount for shown, amount in readings if abs(shown - digits * step) <= step * Decimal("0.500001")]
        if len(set(amounts)) > 1 and "%" not in figure.string:
            return None
        if amounts:
            return float(-amounts[0] if min(unit, exact) < 0 else amounts[0]) + 0.0
    return None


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
    """Splits tab-separated text. The csv module would drop the quotes of Excel's unquoted `"A" plant`."""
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
    """Returns the exact numbers in Excel's XML by row and column. Its text has only 0.01 for 0.0125."""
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
