"""Asks for a scenario's name."""

from collections.abc import Callable

from PySide6.QtWidgets import QLineEdit, QWidget

from pfscm_desktop.editing.document import Document
from pfscm_desktop.pages.network.dialogs.form import FormDialog
from pfscm_engine import Network
from pfscm_engine.data.parsing.names import clean_name


class NameDialog(FormDialog):
    """`named` gives the base with a scenario of that name, which then comes on view."""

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
