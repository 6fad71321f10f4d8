"""The stack of pages, and the rail at the left that switches between them."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QFrame, QStackedWidget, QToolButton, QWidget

from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.layouts import STRETCH, vbox


class PageStack(QStackedWidget):
    def __init__(self) -> None:
        super().__init__()
        self.rail = QFrame()
        self.rail.setObjectName("page-list")
        self.switches = QActionGroup(self)
        self._switch_of: dict[QWidget, QAction] = {}
        self._column = vbox(STRETCH, parent=self.rail, margins=(6, 8, 7, 8), spacing=4)

    def add(self, page: QWidget, title: str, icon: str) -> None:
        """Gives the page a button on the rail, an entry in the View menu and the next Ctrl+number."""
        position = len(self._switch_of)
        switch = self._switch_of[page] = QAction(title, self.switches, checkable=True)
        switch.setShortcut(QKeySequence(f"Ctrl+{position + 1}"))
        switch.setToolTip(f"{switch.iconText()} (Ctrl+{position + 1})")
        switch.setIconVisibleInMenu(False)
        switch.triggered.connect(lambda: self.go_to(page))
        theme.set_icon(switch, icon, "accent")
        button = QToolButton()
        button.setDefaultAction(switch)
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
        button.setIconSize(QSize(24, 24))
        button.setFixedWidth(button.fontMetrics().horizontalAdvance("Scenarios") + 14)
        self._column.insertWidget(position, button)
        self.addWidget(page)

    def go_to(self, page: QWidget) -> None:
        self.setCurrentWidget(page)
        self._switch_of[page].setChecked(True)

    def set_available(self, available: bool) -> None:
        self.rail.setVisible(available)
        self.switches.setEnabled(available)
