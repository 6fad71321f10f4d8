"""How a saved network looks."""

from xlsxwriter import Workbook
from xlsxwriter.format import Format

from pfscm_engine.data.parsing.units import Quantity, quantity_of
from pfscm_engine.data.schema import Column, Number
from pfscm_engine.excel.grid import KEPT_FORMAT, KEPT_HEADER_FORMAT

_NUMBER_FORMATS = {
    Quantity.TONS: "#,##0.0##",
    Quantity.MONEY_PER_TON: "#,##0.00##",
    Quantity.MONEY_PER_KM: "#,##0.00##",
    Quantity.MONEY: "#,##0.00",
    Quantity.TONS_PER_HOUR: "#,##0.0##",
    Quantity.HOURS: "#,##0.0##",
    Quantity.DEGREES: "0.00##",
    Quantity.SCALE: "#,##0.0##",
    Quantity.RATIO: "0.000##",
}
_HEADER = {"bold": True, "bg_color": "#DDE8DD", "bottom": 1, "valign": "vcenter", "text_wrap": True}


class NetworkStyles:
    def __init__(self, book: Workbook) -> None:
        self.name_header = book.add_format(_HEADER)
        self.number_header = book.add_format({**_HEADER, "align": "right"})
        # As text, or Excel would make 27 January of a typed "Jan-27".
        self.month_header = book.add_format({**_HEADER, "align": "right", "num_format": "@"})
        self.kept_header = book.add_format({**_HEADER, "align": "right", "num_format": KEPT_HEADER_FORMAT})
        self.flagged_header = book.add_format({**_HEADER, "align": "right", "num_format": KEPT_FORMAT})
        self.unread = book.add_format({"num_format": KEPT_FORMAT})
        self.kept_name = book.add_format({"num_format": KEPT_HEADER_FORMAT})
        self.paragraph = book.add_format({"text_wrap": True, "valign": "top"})
        self.heading = book.add_format({"bold": True, "text_wrap": True, "valign": "top", "top": 1})
        self.text = book.add_format({"num_format": "@"})
        # In any other number format, Excel turns a typed 10% into a plain 0.1.
        self._general = book.add_format({"align": "right"})
        self._whole = book.add_format({"num_format": "0"})
        self._numbers = {
            quantity: book.add_format({"num_format": code, "align": "right"})
            for quantity, code in _NUMBER_FORMATS.items()
        }

    def of(self, column: Column) -> Format:
        """Name columns are formatted as text, so that a typed 007 keeps its zeros."""
        if not isinstance(column.kind, Number):
            return self.text
        if column.kind.keeps_percent:
            return self._general
        return self._whole if column.kind.whole else self._numbers[quantity_of(column)]
