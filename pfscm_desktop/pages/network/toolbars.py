"""The rows above the grid: the tabs that choose a table, the line that explains a cell, the filter and the buttons."""

from collections.abc import Collection, Iterable, Sequence

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QAction, QIcon, QKeyEvent
from PySide6.QtWidgets import QButtonGroup, QLineEdit, QTabBar, QToolButton, QWidget

from pfscm_desktop.pages.network.document_model import DocumentModel
from pfscm_desktop.pages.network.problems import severity_icon, tally
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.cards import ElidedLabel
from pfscm_desktop.widgets.formatting import counted, format_number
from pfscm_desktop.widgets.grid.heading import blank_rule
from pfscm_desktop.widgets.layouts import button_row, hbox, vbox
from pfscm_engine import Problem
from pfscm_engine.facade.tables import SITE_SHEETS, row_noun, sheet_help

_TABS = {
    "Mines": ("Mines",),
    "Suppliers": ("Suppliers", "Contracts"),
    "Manufacturers": ("Manufacturers",),
    "Production": ("Production", "Lines"),
    "Distributors": ("Distributors",),
    "Farms": ("Farms", "Orders", "Farm minimum", "Farm maximum", "Farm response"),
    "Products": ("Products", "Recipes"),
    "Recycling": ("Recycling",),
    "Stock": ("Opening stock", "Closing stock", "Storage", "In transit"),
    "Lanes": ("Lanes",),
    "Settings": ("Settings", "By month"),
}
_GROUPS = list(_TABS.values())
EDITED_SHEETS = [sheet for group in _GROUPS for sheet in group]
_Key = Qt.Key


class SheetTabs(QWidget):
    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.bar = theme.named(QTabBar(expanding=False), "Tables")
        self.switches = {sheet: theme.switch(sheet) for group in _GROUPS if len(group) > 1 for sheet in group}
        self.line = ElidedLabel("muted")
        self.map_switch, self.more_switch = theme.switch(), theme.switch()
        self._last_shown = [group[0] for group in _GROUPS]
        self.notes_button = theme.switch()
        self.sheets = EDITED_SHEETS
        """Those on offer."""
        self._problems: Sequence[Problem] = ()
        self._group = QButtonGroup(self)
        below = hbox(spacing=2)
        for title in _TABS:
            self.bar.addTab(title)
        for switch in self.switches.values():
            switch.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            self._group.addButton(switch)
            below.addWidget(switch)
        self.line.setIndent(8)
        self.line.setFixedHeight(self.fontMetrics().height() + 13)
        below.addWidget(self.line, 1)
        below.addWidget(self.more_switch)
        self.more_switch.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.map_switch.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.notes_button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        above = hbox((self.bar, 1), self.map_switch, self.notes_button)
        vbox(above, below, parent=self, spacing=4)
        self.bar.currentChanged.connect(self._tab_chosen)
        self._group.buttonClicked.connect(self._switch_chosen)
        theme.on_change(self._show_marks)

    def show_sheet(self, sheet: str) -> None:
        tab = next(tab for tab, group in enumerate(_GROUPS) if sheet in group)
        self._last_shown[tab] = sheet
        with QSignalBlocker(self.bar):
            self.bar.setCurrentIndex(tab)
        if sheet in self.switches:
            self.switches[sheet].setChecked(True)
        self.map_switch.setVisible(sheet in SITE_SHEETS)

    def offer(self, sheets: Collection[str]) -> None:
        """Leaves out the tabs and switches of other sheets, but for the one on view."""
        current = self.bar.currentIndex()
        self.sheets = [sheet for sheet in EDITED_SHEETS if sheet in sheets or sheet == self._last_shown[current]]
        with QSignalBlocker(self.bar):
            for tab, group in enumerate(_GROUPS):
                if self.bar.isTabVisible(tab) != (group[0] in self.sheets):
                    self.bar.setTabVisible(tab, group[0] in self.sheets)
            self.bar.setCurrentIndex(current)
        for name, switch in self.switches.items():
            switch.setVisible(name in _GROUPS[current] and name in self.sheets)

    def set_message(self, text: str, role: str) -> None:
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


def cell_line(model: DocumentModel, row: int, column: int) -> tuple[str, str]:
    """Returns the text and style role that explain a cell: its problem, or else its column's or table's help."""
    source = model.source(row)
    if (problem := model.marks.get((source, column))) and model.value(row, column) is not None:
        return problem.message, problem.severity.value
    if varied := model.varied.get((source, column)):
        return f"{model.headings[column].column.title} varies by month: {varied.text}. Double-click to edit.", "muted"
    if column == 0 or not model.headings[column].editable:
        return sheet_help(model.document.network, model.sheet), "muted"
    declared = model.declaration(source, column)
    rule = "" if "Blank" in declared.help else blank_rule(declared)
    return f"{declared.title}: {declared.help} {rule}".strip(), "muted"


class FilterBox(QLineEdit):
    left = Signal()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == _Key.Key_Escape:
            self.clear()
        if event.key() in (_Key.Key_Escape, _Key.Key_Return, _Key.Key_Enter, _Key.Key_Down):
            self.left.emit()
        else:
            super().keyPressEvent(event)


class ToolRow(QWidget):
    def __init__(self, actions: Iterable[QAction]) -> None:
        super().__init__()
        self.filter = theme.named(FilterBox(placeholderText="Filter by name", clearButtonEnabled=True), "Filter")
        self.filter.setToolTip("A name, or part of one (Ctrl+F). A comma adds another condition.")
        self.filter.setFixedWidth(200)
        theme.set_icon(
            self.filter.addAction(theme.icon("filter"), QLineEdit.ActionPosition.LeadingPosition), "filter", "muted"
        )
        self.count = ElidedLabel("muted")
        self.count.setMinimumWidth(110)
        self.buttons = button_row(actions)
        hbox(self.filter, (self.count, 1), self.buttons, parent=self, spacing=10)

    def show_model(self, model: DocumentModel) -> None:
        if self.filter.text() != model.filter_text:
            self.filter.setText(model.filter_text)
        total = counted(len(model.cells), "row" if model.sheet == "Suppliers" else row_noun(model.sheet))
        self.count.show_text(f"{format_number(len(model.rows))} of {total}" if model.filter_text else total)
