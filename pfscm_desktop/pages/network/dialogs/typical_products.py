"""Offers the usual fertilizers, so that a first plan need not wait for agronomic figures."""

from PySide6.QtWidgets import QCheckBox, QWidget

from pfscm_desktop.editing.document import Document
from pfscm_desktop.pages.network.dialogs.form import FormDialog
from pfscm_engine.data.edits.refusal import EditError
from pfscm_engine.examples.typical import with_typical_products

_FULL_NAMES = {
    "SSP": "single superphosphate",
    "TSP": "triple superphosphate",
    "MAP": "monoammonium phosphate",
    "DAP": "diammonium phosphate",
}


class TypicalProductsDialog(FormDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, "Add typical fertilizers", "Add")
        self._document = document
        self.products = {name: QCheckBox(f"{name}, {full_name}") for name, full_name in _FULL_NAMES.items()}
        self.recipes = QCheckBox("Add their &recipes too")
        self.recipes.setChecked(True)
        self.explain("Which do you make?", "heading")
        for box in self.products.values():
            self.form.addRow(box)
        self.explain("Materials", "heading")
        self.form.addRow(self.recipes)
        self.explain(
            "The figures are from a published case study of Iran (Shokouhifar and others, 2023). "
            "Put in your own before you buy or ship by a plan.",
            "muted",
        )

    def apply(self) -> None:
        if not (names := [name for name, box in self.products.items() if box.isChecked()]):
            raise EditError("Tick the fertilizers that you make.")
        network = with_typical_products(self._document.network, names, recipes=self.recipes.isChecked())
        self._document.apply("Add typical fertilizers", network)
