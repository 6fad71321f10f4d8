"""The tabs that choose a sheet. Sheets that belong together share a tab, with a switch below it."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QButtonGroup, QHBoxLayout, QTabBar, QToolButton, QVBoxLayout, QWidget

from pfscm_desktop import theme
from pfscm_desktop.pages.network.line_label import LineLabel
from pfscm_desktop.pages.network.problem_list import severity_icon, tally
from pfscm_engine.data.edits.references import SITE_SHEETS
from pfscm_engine.data.problems import Problem

_TABS = {
    "Mines": ("Mines",),
    "Suppliers": ("Suppliers",),
    "Manufacturers": ("Manufacturers",),
    "Production": ("Production",),
    "Distributors": ("Distributors",),
    "Farms": ("Farms", "Farm minimum", "Farm maximum", "Farm response"),
    "Products": ("Products", "Recipes"),
    "Recycling": ("Recycling",),
    "Stock": ("Opening stock", "Closing stock"),
    "Lanes": ("Lanes",),
    "Settings": ("Settings",),
}
_GROUPS = list(_TABS.values())
EDITED_SHEETS = [sheet for group in _GROUPS for sheet in group]


class SheetTabs(QWidget):
    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.bar = theme.named(QTabBar(expanding=False), "Tables")
        self.switches = {sheet: theme.switch(sheet) for group in _GROUPS if len(group) > 1 for sheet in group}
        self.line = LineLabel("muted")
        self.map_switch = theme.switch()
        self._last_shown = [group[0] for group in _GROUPS]
        self._problems: Sequence[Problem] = ()
        self._group = QButtonGroup(self)
        below = QHBoxLayout()
        below.setSpacing(2)
        for title in _TABS:
            self.bar.addTab(title)
        for switch in self.switches.values():
            switch.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            self._group.addButton(switch)
            below.addWidget(switch)
        self.line.setIndent(8)
        self.line.setFixedHeight(self.fontMetrics().height() + 13)
        below.addWidget(self.line, 1)
        self.map_switch.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        above = QHBoxLayout()
        above.addWidget(self.bar, 1)
        above.addWidget(self.map_switch)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addLayout(above)
        layout.addLayout(below)
        self.bar.currentChanged.connect(self._tab_chosen)
        self._group.buttonClicked.connect(self._switch_chosen)
        theme.on_change(self._show_marks)

    def show_sheet(self, sheet: str) -> None:
        tab = next(tab for tab, group in enumerate(_GROUPS) if sheet in group)
        self._last_shown[tab] = sheet
        self.bar.blockSignals(True)
        self.bar.setCurrentIndex(tab)
        self.bar.blockSignals(False)
        for name, switch in self.switches.items():
            switch.setVisible(name in _GROUPS[tab])
        if sheet in self.switches:
            self.switches[sheet].setChecked(True)
        self.map_switch.setVisible(sheet in SITE_SHEETS)

    def say(self, text: str, role: str) -> None:
        theme.set_role(self.line, role)
        self.line.show_text(text)

    def mark(self, problems: Sequence[Problem]) -> None:
        self._problems = problems
        self._show_marks()

    def _show_marks(self) -> None:
        for tab, group in enumerate(_GROUPS):
            own = [problem for problem in self._problems if problem.sheet in group]
            self.bar.setTabIcon(tab, severity_icon(own[0].severity) if own else QIcon())
            self.bar.setTabToolTip(tab, tally(own))
        for sheet, switch in self.switches.items():
            first = next((problem for problem in self._problems if problem.sheet == sheet), None)
            switch.setIcon(severity_icon(first.severity) if first else QIcon())

    def _tab_chosen(self, tab: int) -> None:
        self.chosen.emit(self._last_shown[tab])

    def _switch_chosen(self, switch: QToolButton) -> None:
        self.chosen.emit(next(sheet for sheet, each in self.switches.items() if each is switch))
