"""Asks for a new name."""

from collections.abc import Callable

from PySide6.QtWidgets import QLineEdit, QWidget

from pfscm_desktop.editing.document import Document
from pfscm_desktop.pages.network.dialogs.form import FormDialog
from pfscm_engine.data.network import Network
from pfscm_engine.data.parsing.names import clean_name


class RenameDialog(FormDialog):
    def __init__(
        self, parent: QWidget, document: Document, noun: str, name: str, renamed: Callable[[str], Network]
    ) -> None:
        super().__init__(parent, f"Rename {noun}", "Rename")
        self._document, self._renamed = document, renamed
        self.name = QLineEdit(name)
        self.name.selectAll()
        self.form.addRow("&New name", self.name)
        self.explain("It changes in every table, and in the scenarios.", "muted")
        self.name.setFocus()

    def apply(self) -> None:
        self._document.apply(self.windowTitle(), self._renamed(clean_name(self.name.text())))
