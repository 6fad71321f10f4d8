"""The Studies page. Its panel is built when it is first wanted, so that it does not slow the launch."""

from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from pfscm_desktop.widgets.layouts import vbox

if TYPE_CHECKING:
    from pfscm_desktop.pages.studies.panel import StudiesPanel


class StudiesPage(QWidget):
    built = Signal()
    shown = Signal()

    @cached_property
    def panel(self) -> "StudiesPanel":
        from pfscm_desktop.pages.studies.panel import StudiesPanel

        panel = StudiesPanel()
        vbox(panel, parent=self)
        return panel

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self.layout() is None:
            self.panel.show()
            self.built.emit()
        self.shown.emit()
