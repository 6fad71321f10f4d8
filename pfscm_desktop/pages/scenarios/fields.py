"""The form fields that choose cells of the network, shared by the dialogs and the sweep."""

from collections.abc import Sequence

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QWidget

from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.fields import drop_down, name_box, refill
from pfscm_desktop.widgets.layouts import hbox
from pfscm_engine import Change, Network
from pfscm_engine.facade import scenarios
from pfscm_engine.facade.scenarios import Lever
from pfscm_engine.facade.tables import SHEETS, EditError

_ALL = "(all)"


class MonthRange(QWidget):
    changed = Signal()

    def __init__(self, months: Sequence[str] = ()) -> None:
        super().__init__()
        self.first, self.last = drop_down("From month", characters=6), drop_down("To month", characters=6)
        hbox((self.first, 1), theme.label("to"), (self.last, 1), parent=self)
        self.setFocusProxy(self.first)
        self.show_months(months)
        self.first.currentIndexChanged.connect(self._push_last)
        self.last.currentIndexChanged.connect(self._push_first)

    @property
    def months(self) -> range:
        if min(self.first.currentIndex(), self.last.currentIndex()) < 0:
            raise EditError("Choose the first and the last month.")
        return range(self.first.currentIndex(), self.last.currentIndex() + 1)

    def show_months(self, months: Sequence[str]) -> None:
        if list(months) != [self.first.itemText(at) for at in range(self.first.count())]:
            refill(self.first, list(months), months[0] if months else "")
            refill(self.last, list(months), months[-1] if months else "")

    def choose(self, months: range | None) -> None:
        self.first.setCurrentIndex(months[0] if months else -1)
        self.last.setCurrentIndex(months[-1] if months else -1)

    def _push_last(self, first: int) -> None:
        if 0 <= self.last.currentIndex() < first:
            self.last.setCurrentIndex(first)
        self.changed.emit()

    def _push_first(self, last: int) -> None:
        if 0 <= last < self.first.currentIndex():
            self.first.setCurrentIndex(last)
        self.changed.emit()


class ValueFields(QObject):
    """Adds fields that choose cells to a form, and shows only those that the chosen kind of value needs."""

    changed = Signal()

    def __init__(self, form: QFormLayout, levers: Sequence[Lever], network: Network) -> None:
        super().__init__(form)
        self._form, self._all_levers, self._network = form, levers, network
        self._levers: list[Lever] = []
        self.kind, self.name, self.item = drop_down("What"), name_box("Name"), name_box("Item")
        self.detail, self.months = name_box("Detail"), MonthRange()
        self._captions, self._boxes = (theme.label(), theme.label(), theme.label()), (self.name, self.item, self.detail)
        form.addRow("&What", self.kind)
        for caption, box in zip(self._captions, self._boxes, strict=True):
            form.addRow(caption, box)
        form.addRow("&Months", self.months)
        self.show_network(network)
        self.kind.currentIndexChanged.connect(self._offer_names)
        self.name.currentTextChanged.connect(self._offer_items)
        self.item.currentTextChanged.connect(self._offer_details)
        self.detail.currentTextChanged.connect(self.changed)
        self.months.changed.connect(self.changed)

    @property
    def lever(self) -> Lever | None:
        return self._levers[self.kind.currentIndex()] if self.kind.currentIndex() >= 0 else None

    def cells(self) -> Change:
        """Returns the chosen cells as a change with no operation. Raises EditError while a choice is missing."""
        if (lever := self.lever) is None:
            raise EditError("Choose what to change.")
        months = self.months.months if lever.takes_months else ()
        ((first, last),) = scenarios.month_spans(months, len(self._network.months))
        item = _chosen(self.item) if SHEETS[lever.table].keys > 1 else None
        return Change(lever.table, _chosen(self.name), item, lever.header, first, last, detail=_chosen(self.detail))

    def show_network(self, network: Network) -> None:
        self._network = network
        self._levers = scenarios.levers_for(network, self._all_levers)
        self.months.show_months(network.months)
        refill(self.kind, [lever.title for lever in self._levers])
        self._offer_names()

    def show_change(self, change: Change) -> None:
        """Fills the fields from a change. What is wrong in it is shown as typed or left blank, never guessed."""
        lever, months = scenarios.lever_of(change, self._network.months)
        if lever and lever in self._all_levers and lever not in self._levers and len(self._network[lever.table]):
            self._levers.append(lever)
            self.kind.addItem(lever.title)
        self.kind.setCurrentIndex(self._levers.index(lever) if lever in self._levers else -1)
        for box, cell in zip(self._boxes, change.selectors, strict=True):
            box.setCurrentIndex(box.findText(scenarios.text_of(cell) or _ALL))
            box.setEditText(scenarios.text_of(cell) or _ALL)
        if change.detail is not None:
            self._form.setRowVisible(self.detail, True)
        if lever and lever.takes_months:
            self.months.choose(months)

    def _offer_names(self) -> None:
        lever = self.lever
        sheet = SHEETS[lever.table] if lever else None
        for position, (caption, box) in enumerate(zip(self._captions, self._boxes, strict=True)):
            self._form.setRowVisible(box, sheet is not None and position < sheet.keys)
            caption.setText(sheet.columns[position].header if sheet and position < sheet.keys else "")
            box.setAccessibleName(caption.text())
        self._form.setRowVisible(self.months, lever is not None and lever.takes_months)
        if lever:
            if lever.table == "Lanes":
                refill(self.name, scenarios.lane_starts(self._network))
            elif lever.table == "Settings":
                refill(self.name, scenarios.setting_names(self._network))
            else:
                refill(self.name, [_ALL, *scenarios.row_names(self._network, lever.table)[0]])
        self._offer_items()

    def _offer_items(self) -> None:
        lever, name = self.lever, _chosen(self.name)
        if lever and lever.table == "Lanes":
            refill(self.item, scenarios.lane_ends(self._network, name or ""))
        elif lever:
            refill(self.item, [_ALL, *scenarios.row_names(self._network, lever.table, name)[1]])
        self._offer_details()

    def _offer_details(self) -> None:
        details = (
            scenarios.row_details(self._network, self.lever.table, _chosen(self.name), _chosen(self.item))
            if self.lever
            else []
        )
        refill(self.detail, [_ALL, *details])
        self._form.setRowVisible(self.detail, bool(details))
        self.changed.emit()


def _chosen(box: QComboBox) -> str | None:
    text = box.currentText().strip()
    return None if text in ("", _ALL) else text
