"""Says what goes with a removal, before it is made."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QComboBox, QWidget

from pfscm_desktop.editing.document import Document
from pfscm_desktop.pages.network.dialogs.form import FormDialog
from pfscm_desktop.tables.number_format import counted
from pfscm_desktop.tables.row_order import natural_key
from pfscm_engine.data.edits.references import names_in, row_noun
from pfscm_engine.data.edits.removals import Removal

_LISTED_NAMES = 5


def quoted(names: Sequence[str]) -> str:
    more = f" and {len(names) - _LISTED_NAMES} more" if len(names) > _LISTED_NAMES else ""
    return ", ".join(f'"{name}"' for name in names[:_LISTED_NAMES]) + more


class RemovalDialog(FormDialog):
    """`remove` takes the distributor that inherits any farms left without one."""

    def __init__(
        self, parent: QWidget, document: Document, title: str, question: str, remove: Callable[[str | None], Removal]
    ) -> None:
        removal = remove(None)
        super().__init__(parent, title, title.split()[0])
        self._document, self._remove = document, remove
        self.heir = QComboBox(self)
        self.explain(question, "heading")
        lines = [
            f"•  {counted(count, row_noun(sheet))}"
            + (f", in {quoted(removal.scenarios)}" if sheet == "Scenarios" else "")
            for sheet, count in removal.also_removed.items()
        ]
        if lines:
            self.explain("\n".join(["These go too:", *lines]))
        if removal.stranded_farms:
            self.explain(f"That leaves {counted(removal.stranded_farms, 'farm')} with no distributor.")
            self.heir.addItem("Nobody yet: I will choose for each farm")
            for name in sorted(names_in(removal.network, ("Distributors", 0)), key=natural_key):
                self.heir.addItem(name, name)
            self.form.addRow("&Served from now by", self.heir)
        else:
            self.heir.hide()
        self.explain("Undo brings everything back.", "muted")

    def apply(self) -> None:
        self._document.apply(self.windowTitle(), self._remove(self.heir.currentData()).network)
