"""The base and its scenarios. The current row is the one on view, and the ticked ones are compared."""

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from pfscm_desktop import theme
from pfscm_desktop.editing.document import Document
from pfscm_desktop.tables.number_format import counted
from pfscm_engine.data.scenarios.change import BASE, changes_of, scenario_names

_NAME = Qt.ItemDataRole.UserRole


class ScenarioList(QListWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._unticked: set[str] = set()
        self.setAccessibleName("Scenarios")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.setStyleSheet("QListView::item { padding: 6px 4px; }")
        self.currentRowChanged.connect(self._pick)
        self.itemChanged.connect(self._note_tick)
        document.loaded.connect(self._unticked.clear)

    @property
    def ticked(self) -> list[str]:
        return [name for name in scenario_names(self._document.base) if name not in self._unticked]

    def refresh(self, results: Mapping[str, str]) -> None:
        """`results` are a few words on each plan that is up to date."""
        base = self._document.base
        names = [BASE, *scenario_names(base)]
        self.blockSignals(True)
        while self.count() > len(names):
            self.takeItem(self.count() - 1)
        for row, name in enumerate(names):
            if row == self.count():
                self.addItem(QListWidgetItem())
            item = self.item(row)
            standing = counted(len(changes_of(base, name)), "change") if row else "The network as it stands"
            item.setText(f"{name}\n{results.get(name, standing)}")
            item.setToolTip(theme.tooltip(item.text()))
            item.setData(_NAME, name)
            if row:
                item.setCheckState(Qt.CheckState.Unchecked if name in self._unticked else Qt.CheckState.Checked)
        self.setCurrentRow(names.index(self._document.scenario or BASE))
        self.blockSignals(False)

    def _pick(self, row: int) -> None:
        if row >= 0:
            self._document.pick(self.item(row).data(_NAME) if row else None)

    def _note_tick(self, item: QListWidgetItem) -> None:
        note = self._unticked.discard if item.checkState() == Qt.CheckState.Checked else self._unticked.add
        note(item.data(_NAME))
