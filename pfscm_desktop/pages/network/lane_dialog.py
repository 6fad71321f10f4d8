"""The dialog that adds a lane to or from a site."""

from PySide6.QtWidgets import QLineEdit, QWidget

from pfscm_desktop.document.document import Document
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.dialogs import FormDialog
from pfscm_desktop.widgets.fields import name_box, refill
from pfscm_desktop.widgets.formatting import decimal_mark
from pfscm_desktop.widgets.grid.heading import unit_of
from pfscm_engine.facade import tables
from pfscm_engine.facade.tables import SHEETS, Cell

_LANES = SHEETS["Lanes"]
_ANY_ITEM = "(any)"
_IF_BLANK = {
    "Mode": "such as Rail, beside another lane between them",
    "Cost per ton": "by distance",
    "Lead time": "0",
    "Capacity": "no limit",
    "Load size": "no limit",
    "Cost per load": "0",
    "Minimum load": "0",
}


class AddLaneDialog(FormDialog):
    def __init__(self, parent: QWidget, document: Document, site: str) -> None:
        super().__init__(parent, "Add lane", "Add")
        self.setMinimumWidth(520)
        self._document, network = document, document.network
        starts, ends = tables.allowed_starts(network), tables.allowed_ends(network)
        self.start, self.end = name_box("From", starts), name_box("To", ends)
        self.item = name_box("Item", [_ANY_ITEM, *(tables.choices(network, ("Lanes", _LANES.position("Item"))) or ())])
        own, other = (self.start, self.end) if site in starts else (self.end, self.start)
        refill(own, starts if own is self.start else ends, site)
        other.setCurrentIndex(-1)
        self.form.addRow("&From", self.start)
        self.form.addRow("&To", self.end)
        self.fields = {header: QLineEdit(placeholderText=blank) for header, blank in _IF_BLANK.items()}
        for header, field in self.fields.items():
            column = _LANES.columns[_LANES.position(header)]
            unit = unit_of(column, network.text("Currency")).replace("&", "&&")
            field.setToolTip(theme.tooltip(column.help))
            self.form.addRow(f"{header} ({unit})" if unit else header, field)
        self.form.insertRow(3, "&Item", self.item)
        self.setTabOrder(self.fields["Mode"], self.item)
        other.setFocus()

    def apply(self) -> None:
        document = self._document
        cells: dict[str, Cell] = {
            header: tables.parse_cell(
                field.text(), _LANES.columns[_LANES.position(header)], decimal_mark(), document.network.text("Currency")
            )
            for header, field in self.fields.items()
        }
        item = tables.clean_name(self.item.currentText())
        cells |= {"From": self.start.currentText(), "To": self.end.currentText()}
        cells["Item"] = None if item in ("", _ANY_ITEM) else item
        document.apply("Add lane", tables.add_lane(document.network, cells, priced=document.scenario is not None))
