"""The dialogs that name a scenario, or edit one of its changes."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QWidget

from pfscm_desktop.document.document import Document
from pfscm_desktop.pages.scenarios.fields import ValueFields
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.dialogs import FormDialog
from pfscm_desktop.widgets.fields import drop_down
from pfscm_desktop.widgets.formatting import decimal_mark, format_exact
from pfscm_desktop.widgets.layouts import hbox
from pfscm_engine import Change, InputError, Network
from pfscm_engine.facade import scenarios
from pfscm_engine.facade.scenarios import ADD, LEVERS, MULTIPLY, SET, VALUE
from pfscm_engine.facade.tables import EditError, clean_name, fold, parse_cell

_OPERATIONS = {SET: "Set to", MULTIPLY: "Multiply by", ADD: "Add"}


class NameDialog(FormDialog):
    """Asks for a scenario's name. `named` gives the base with that scenario, which then comes on view."""

    def __init__(
        self, parent: QWidget, document: Document, title: str, verb: str, name: str, named: Callable[[str], Network]
    ) -> None:
        super().__init__(parent, title, verb)
        self._document, self._named = document, named
        self.name = QLineEdit(name)
        self.name.selectAll()
        self.form.addRow("&Name", self.name)
        self.name.setFocus()

    def apply(self) -> None:
        name = clean_name(self.name.text())
        self._document.apply_to_base(self.windowTitle(), self._named(name), name)


class PreviewDialog(FormDialog):
    """A form that shows its changes' effect as it is filled in. Subclasses implement `changes` and `under`."""

    def __init__(self, parent: QWidget, title: str, verb: str) -> None:
        super().__init__(parent, title, verb)
        self.setMinimumWidth(500)
        self.effect = theme.label(role="muted", wrap=True)
        self.effect.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.effect.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.body.insertWidget(1, self.effect, 1)

    def changes(self) -> Sequence[Change]:
        """Returns the changes that the form describes. May raise EditError or InputError."""
        raise NotImplementedError

    def under(self) -> Network:
        raise NotImplementedError

    def checked_changes(self) -> Sequence[Change]:
        """Raises EditError for any that cannot be applied."""
        try:
            changes = self.changes()
        except InputError as error:
            raise EditError(str(error)) from error
        if errors := scenarios.errors_in(scenarios.apply_changes(self.under(), changes).problems):
            raise EditError(errors[0].message)
        return changes

    def preview(self) -> None:
        self.show_error("")
        try:
            self.effect.setText(scenarios.effect_of(self.under(), self.changes()))
        except (EditError, InputError):
            self.effect.clear()


class ChangeDialog(PreviewDialog):
    def __init__(self, parent: QWidget, document: Document, scenario: str, position: int | None = None) -> None:
        """Edits the change at `position` in the scenario's list, or with None adds one at the end."""
        is_new = position is None
        super().__init__(parent, "Add change" if is_new else "Edit change", "Add" if is_new else "OK")
        self._document, self._scenario, self._listed = document, scenario, scenarios.changes_of(document.base, scenario)
        self._position = len(self._listed) if position is None else position
        self._under = scenarios.apply_changes(document.base, self._listed[: self._position]).network
        self.fields = ValueFields(self.form, LEVERS, document.base)
        self.operation = drop_down("Change", list(_OPERATIONS.values()), 9)
        self.value = theme.named(QLineEdit(), "Value")
        row = hbox(self.operation, (self.value, 1))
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
        value = parse_cell(text, VALUE, decimal_mark()) if lever and lever.is_number else clean_name(text) or None
        operation = list(_OPERATIONS)[self.operation.currentIndex()]
        # The row keeps its note.
        row = self._listed[self._position].row if self._position < len(self._listed) else None
        return [replace(cells, operation=operation, value=value, row=row)]

    def apply(self) -> None:
        changes = list(self._listed)
        changes[self._position : self._position + 1] = self.checked_changes()
        base = scenarios.with_changes(self._document.base, self._scenario, changes)
        self._document.apply_to_base(self.windowTitle(), base, self._scenario)

    def _show(self, change: Change) -> None:
        self.fields.show_change(change)
        operation = fold(scenarios.text_of(change.operation))
        self.operation.setCurrentIndex(list(_OPERATIONS).index(operation) if operation in _OPERATIONS else -1)
        self.value.setText(
            format_exact(change.value) if isinstance(change.value, float) else scenarios.text_of(change.value)
        )
        self.value.selectAll()
        self.value.setFocus()
