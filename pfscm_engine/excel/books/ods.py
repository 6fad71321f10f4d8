"""Reads OpenDocument's .ods files. calamine would drop their errors, hidden rows and number formats."""

import re
from collections.abc import Iterator
from datetime import datetime
from xml.etree.ElementTree import Element, iterparse

from pfscm_engine.data.parsing.cells import NO_SAVED_VALUE, fault_in
from pfscm_engine.excel.books.book import LAST_COLUMN, AddRow, Book
from pfscm_engine.excel.books.number_formats import plain_number_reader
from pfscm_engine.excel.books.package import Package
from pfscm_engine.excel.grid import Flagged, Grid, Kept, Percent, Raw, Row, SignedPercent

_OFFICE, _TABLE, _TEXT, _STYLE, _NUMBER, _FO = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "text", "style", "datastyle", "xsl-fo-compatible")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_SPACES = (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break")
_KEPT_COLOURS: dict[str, type[Kept]] = {"#ff0000": Flagged, "#000000": Kept}
_NO_STYLE = Element("")


class OdsBook(Book):
    """An .ods file. All its sheets are in one part, so they are read together."""

    def __init__(self, package: Package) -> None:
        super().__init__()
        self.extras = ["the .ods format"]
        self._styles: dict[str | None, Element] = {}
        self._sheets: dict[str, Grid] = {}
        if "styles.xml" in package:
            self._add_styles(package.tree("styles.xml"))
        with package.open("content.xml") as stream:
            self._read_sheets(element for _, element in iterparse(stream))
        self.titles = list(self._sheets)
        self._cells = 0  # They are counted again as sheets are asked for.

    def _fill(self, grid: Grid, add_row: AddRow) -> None:
        sheet = self._sheets[grid.title]
        grid.merged, grid.hidden_rows, grid.hidden_columns = sheet.merged, sheet.hidden_rows, sheet.hidden_columns
        grid.has_formulas = sheet.has_formulas
        for number, row in sheet.rows.items():
            add_row(number, dict(row))

    def _add_styles(self, parent: Element) -> None:
        self._styles |= {style.get(f"{_STYLE}name"): style for style in parent.iterfind(f".//*[@{_STYLE}name]")}

    def _style(self, name: str | None) -> Element:
        return self._styles.get(name, _NO_STYLE)

    def _read_sheets(self, elements: Iterator[Element]) -> None:
        grid, height = Grid(""), 0
        column_styles: dict[int, str | None] = {}
        for element in elements:
            if element.tag == f"{_OFFICE}automatic-styles":
                self._add_styles(element)
            elif element.tag == f"{_TABLE}table-column":
                first = len(column_styles) + 1
                columns = range(first, min(first + _count(element, "columns-repeated"), LAST_COLUMN + 1))
                column_styles |= dict.fromkeys(columns, element.get(f"{_TABLE}default-cell-style-name"))
                grid.hidden_columns.update(columns if _is_hidden(element) else ())
            elif element.tag == f"{_TABLE}table-row":
                numbers = range(height + 1, (height := height + _count(element, "rows-repeated")) + 1)
                if row := self._read_row(element, grid, numbers, column_styles):
                    grid.rows.update(dict.fromkeys(numbers, row))
                    grid.hidden_rows.update(numbers if _is_hidden(element) else ())
                element.clear()
            elif element.tag == f"{_TABLE}table":
                title = element.get(f"{_TABLE}name", "")
                if _property(self._style(element.get(f"{_TABLE}style-name")), f"{_TABLE}display") == "false":
                    self.hidden.add(title)
                self._sheets[title], grid, height, column_styles = grid, Grid(""), 0, {}

    def _read_row(self, cells: Element, grid: Grid, numbers: range, column_styles: dict[int, str | None]) -> Row:
        row, width = {}, 0
        for cell in cells:
            columns = range(width + 1, (width := width + _count(cell, "columns-repeated")) + 1)
            grid.has_formulas |= f"{_TABLE}formula" in cell.attrib
            if cell.tag == f"{_TABLE}table-cell" and (value := _value(cell)) is not None:
                self.count_cells(len(columns) * len(numbers))
                for column in columns:
                    row[column] = self._formatted(value, cell.get(f"{_TABLE}style-name") or column_styles.get(column))
                down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
                if down * across > 1:
                    grid.merged.append((numbers[0], columns[0], numbers[0] + down - 1, columns[0] + across - 1))
        return row

    def _formatted(self, value: Raw, cell_style: str | None) -> Raw:
        """Returns the value with what the style's number format adds to its meaning."""
        shown = self._style(self._style(cell_style).get(f"{_STYLE}data-style-name"))
        for_positive = _property(shown, f"{_STYLE}apply-style-name")
        if type(value) is str and shown.tag == f"{_NUMBER}text-style" and for_positive:
            return _KEPT_COLOURS.get(_property(shown, f"{_FO}color").lower(), str)(value)
        if type(value) is not float or shown is _NO_STYLE:
            return value
        shown = self._styles.get(for_positive, shown)
        whole = _property(shown, f"{_NUMBER}decimal-places") == "0"
        reader = plain_number_reader(
            min(int(_property(shown, f"{_NUMBER}min-integer-digits") or 0), 255) if whole else 0,
            "".join(text.text or "" for text in shown.findall(f"{_NUMBER}text")),
            int(float(_property(shown, f"{_NUMBER}display-factor") or 1)),
            shown.findtext(f"{_NUMBER}currency-symbol", ""),
        )
        return reader(value) if reader else value


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _property(style: Element, name: str) -> str:
    return next((part.attrib[name] for part in style if name in part.attrib), "")


def _text(element: Element) -> str:
    inner = "".join((" " if part.tag in _SPACES else _text(part)) + (part.tail or "") for part in element)
    return (element.text or "") + inner


def _value(cell: Element) -> Raw | None:
    text, kind = " ".join(map(_text, cell.findall(f"{_TEXT}p"))), cell.get(f"{_OFFICE}value-type")
    if f"{_TABLE}formula" in cell.attrib and kind is None and not text:
        return NO_SAVED_VALUE
    if cell.get(_CALC_TYPE) == "error" or fault_in(text):
        return text if fault_in(text) else "#ERROR!"
    if kind in ("float", "currency", "percentage"):
        number = cell.get(f"{_OFFICE}value")
        percent = SignedPercent if text.startswith("+") else Percent
        return NO_SAVED_VALUE if number is None else (percent if kind == "percentage" else float)(number)
    if kind == "date":
        return datetime.fromisoformat(re.sub(r"(?:Z|[+-]\d\d:\d\d)$", "", cell.attrib[f"{_OFFICE}date-value"]))
    return text or cell.get(f"{_OFFICE}string-value") or None
