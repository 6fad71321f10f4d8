"""Adds one change to the scenario on view, or edits one."""

from dataclasses import replace

from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QWidget

from pfscm_desktop import theme
from pfscm_desktop.editing.document import Document
from pfscm_desktop.pages.scenarios.dialogs.previewing import PreviewDialog
from pfscm_desktop.pages.scenarios.fields import ValueFields, drop_down
from pfscm_desktop.tables.number_format import decimal_mark, format_exact
from pfscm_engine import Change, Network
from pfscm_engine.data.edits.refusal import EditError
from pfscm_engine.data.parsing.cells import parse_cell
from pfscm_engine.data.parsing.names import clean_name, fold
from pfscm_engine.data.scenarios.applying import apply_changes
from pfscm_engine.data.scenarios.change import ADD, MULTIPLY, SCENARIOS, SET, changes_of, text_of
from pfscm_engine.data.scenarios.levers import LEVERS
from pfscm_engine.data.scenarios.managing import with_changes
from pfscm_engine.data.sheets import SHEETS

_OPERATIONS = {SET: "Set to", MULTIPLY: "Multiply by", ADD: "Add"}
_VALUE = SHEETS[SCENARIOS].columns[-1]


class ChangeDialog(PreviewDialog):
    def __init__(self, parent: QWidget, document: Document, scenario: str, position: int | None = None) -> None:
        """With no `position` in the scenario's list, a new change goes last."""
        is_new = position is None
        super().__init__(parent, "Add change" if is_new else "Edit change", "Add" if is_new else "OK")
        self._document, self._scenario, self._listed = document, scenario, changes_of(document.base, scenario)
        self._position = len(self._listed) if position is None else position
        self._under = apply_changes(document.base, self._listed[: self._position]).network
        self.fields = ValueFields(self.form, LEVERS, document.base)
        self.operation = drop_down("Change", list(_OPERATIONS.values()), 9)
        self.value = theme.named(QLineEdit(), "Value")
        row = QHBoxLayout()
        row.addWidget(self.operation)
        row.addWidget(self.value, 1)
        self.form.addRow("Change", row)
        if position is not None:
            self._show(self._listed[position])
        for signal in (self.fields.changed, self.operation.currentIndexChanged, self.value.textChanged):
            signal.connect(self.preview)
        self.preview()

    def under(self) -> Network:
        return self._under

    def changes(self) -> list[Change]:
        cells, lever, text = self.fields.cells(), self.fields.lever, self.value.text()
        if self.operation.currentIndex() < 0:
            raise EditError("Choose whether to set, multiply or add.")
        value = parse_cell(text, _VALUE, decimal_mark()) if lever and lever.is_number else clean_name(text) or None
        operation = list(_OPERATIONS)[self.operation.currentIndex()]
        if "%" in text and operation != SET:
            raise EditError("Give a plain number. For 20% more, multiply by 1.2.")
        return [replace(cells, operation=operation, value=value)]

    def apply(self) -> None:
        changes = list(self._listed)
        changes[self._position : self._position + 1] = self.checked_changes()
        base = with_changes(self._document.base, self._scenario, changes)
        self._document.apply_to_base(self.windowTitle(), base, self._scenario)

    def _show(self, change: Change) -> None:
        self.fields.show_change(change)
        operation = fold(text_of(change.operation))
        self.operation.setCurrentIndex(list(_OPERATIONS).index(operation) if operation in _OPERATIONS else -1)
        self.value.setText(format_exact(change.value) if isinstance(change.value, float) else text_of(change.value))
        self.value.selectAll()
        self.value.setFocus()
