"""Shows and edits the list of changes of the scenario on view."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, Qt, Signal
from PySide6.QtGui import QIcon, QKeySequence, QShowEvent
from PySide6.QtWidgets import QHeaderView, QPushButton, QTableView, QWidget

from pfscm_desktop.document.document import Document
from pfscm_desktop.pages.network.problems import severity_icon
from pfscm_desktop.pages.scenarios.commands import ScenarioCommands
from pfscm_desktop.pages.scenarios.dialogs import ChangeDialog
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.cards import ElidedLabel, NoticeBar
from pfscm_desktop.widgets.grid.model import Index
from pfscm_desktop.widgets.layouts import (
    STYLE_MARGINS,
    as_widget,
    button_row,
    hbox,
    make_action,
    placeholder_page,
    set_up_list_view,
    stacked,
    vbox,
)
from pfscm_engine import Change, Network, Problem
from pfscm_engine.facade import scenarios
from pfscm_engine.facade.scenarios import Target
from pfscm_engine.facade.tables import Severity

_ROOT = QModelIndex()
_Role = Qt.ItemDataRole
_HEADERS = ("Change", "In the base", "Problem")
_PLACEHOLDER = (
    "A scenario is a named list of changes, and leaves the base as it is. Ask a ready question, or start an empty "
    "scenario and edit the tables. To try a new plant or supplier, add it to the base with no capacity, and give it "
    "some in a scenario."
)
_IN_ORDER = "Changes apply from top to bottom, on the base as it stands."
_NONE_YET = "No changes yet. Add one here, or edit the tables on the Network page: each edit is recorded as a change."
_MOST_WRAPPED = 200
_LINES_OF_NOTES = 5


class ChangeListModel(QAbstractTableModel):
    """Lists a scenario's changes. A row is put in words only when shown, since one paste can make thousands."""

    def __init__(self, base: Network, parent: QObject) -> None:
        super().__init__(parent)
        self.changes: list[Change] = []
        self.targets: tuple[Target | None, ...] = ()
        self.problems: dict[int | None, Problem] = {}
        """The worst of each row of the Scenarios sheet."""
        self._base = base
        self._texts: dict[int, tuple[str, str, str]] = {}

    def show_scenario(self, base: Network, name: str | None) -> None:
        self.beginResetModel()
        self._base, self._texts = base, {}
        self.changes = scenarios.changes_of(base, name) if name else []
        self.targets = scenarios.apply_changes(base, self.changes).targets
        found = scenarios.check_scenario(base, name) if name else []
        self.problems = {each.row: each for each in sorted(found, key=lambda each: each.severity is Severity.ERROR)}
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.changes)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(_HEADERS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> str | None:
        return _HEADERS[section] if role == _Role.DisplayRole and orientation is Qt.Orientation.Horizontal else None

    def data(self, index: Index, role: int = _Role.DisplayRole) -> str | QIcon | None:
        if role == _Role.DecorationRole and index.column() == 0:
            problem = self.problems.get(self.changes[index.row()].row)
            return severity_icon(problem.severity) if problem else None
        if role == _Role.DisplayRole:
            return self._row_texts(index.row())[index.column()]
        if role == _Role.ToolTipRole:
            return theme.tooltip(self._row_texts(index.row())[index.column()])
        return None

    def _row_texts(self, row: int) -> tuple[str, str, str]:
        if row not in self._texts:
            change, target = self.changes[row], self.targets[row]
            in_base, problem = scenarios.values_at(self._base, target) if target else "", self.problems.get(change.row)
            self._texts[row] = (
                scenarios.describe(change, self._base.months),
                in_base,
                problem.message if problem else "",
            )
        return self._texts[row]


class ChangesTab(QWidget):
    cell_wanted = Signal(str, int, int)
    """Emitted with the sheet, row and column to go to."""
    sweep_wanted = Signal(object)

    def __init__(self, document: Document, commands: ScenarioCommands) -> None:
        super().__init__()
        self._document = document
        self.list, self.view = ChangeListModel(document.base, self), QTableView()
        self.view.setModel(self.list)
        set_up_list_view(self.view, "Changes")
        self.heading, self.note = ElidedLabel("heading"), theme.label(role="muted", wrap=True)
        self.about = theme.label(wrap=True)
        self.about.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.about.setMaximumHeight(_LINES_OF_NOTES * self.fontMetrics().lineSpacing())
        self.strays = NoticeBar("warning")
        self.add = make_action(self, "Add change…", self._add, "add")
        self.edit = make_action(self, "Edit…", self._edit, "rename")
        self.remove = make_action(self, "Remove", self._remove, "remove")
        self.up = make_action(self, "Up", partial(self._move, -1), "up")
        self.down = make_action(self, "Down", partial(self._move, 1), "down")
        self.show_cell = make_action(self, "Show in table", self._show_cell, "table")
        self.sweep = make_action(self, "Sweep it", self._sweep, "search-curve", "Try a range of values for this")
        actions = (self.add, self.edit, self.remove, self.up, self.down, self.show_cell, self.sweep)
        for action, key in ((self.edit, "Return"), (self.remove, "Del"), (self.up, "Alt+Up"), (self.down, "Alt+Down")):
            action.setShortcut(QKeySequence(key))
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.view.addActions(actions)
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

        content = as_widget(
            vbox(self.heading, self.about, button_row([*actions, commands.notes]), (self.view, 1), self.note)
        )
        self._stack = stacked(placeholder_page("What if…?", _PLACEHOLDER, _start_buttons(commands)), content)
        vbox(self.strays, (self._stack, 1), parent=self, margins=(0, 8, 0, 0))

        self.view.doubleClicked.connect(self.edit.trigger)
        self.view.selectionModel().selectionChanged.connect(self._enable)
        self.view.horizontalHeader().sectionResized.connect(self._wrap)
        self.strays.button.clicked.connect(self._name_strays)
        document.changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        base, name = self._document.base, self._document.scenario
        self._stack.setCurrentIndex(int(name is not None))
        self.strays.set_message(next((str(problem) for _, problem in scenarios.stray_rows(base)), ""), "Name such rows")
        self.heading.show_text(name or "")
        self.about.setText(scenarios.scenario_notes(base, name) if name else "")
        self.about.setVisible(bool(self.about.text()))
        self.list.show_scenario(base, name)
        self.note.setText(_IN_ORDER if self.list.changes else _NONE_YET)
        self.view.setColumnHidden(2, not self.list.problems)
        self.view.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.view.horizontalHeader().setStretchLastSection(False)
        self.view.horizontalHeader().setSectionResizeMode(2, QHeaderView.ResizeMode.Stretch)
        self.view.setColumnWidth(1, self.fontMetrics().horizontalAdvance("0" * 22))
        self._wrap()
        self._enable()

    def _wrap(self) -> None:
        if len(self.list.changes) <= _MOST_WRAPPED:
            self.view.resizeRowsToContents()

    @property
    def _chosen(self) -> list[int]:
        return sorted(index.row() for index in self.view.selectionModel().selectedRows())

    def _enable(self) -> None:
        rows = self._chosen
        row = rows[0] if len(rows) == 1 else None
        self.remove.setEnabled(bool(rows))
        self.edit.setEnabled(row is not None)
        self.up.setEnabled(bool(row))
        self.down.setEnabled(row is not None and row + 1 < len(self.list.changes))
        for action in (self.show_cell, self.sweep):
            action.setEnabled(row is not None and self.list.targets[row] is not None)

    def _add(self) -> None:
        ChangeDialog(self.window(), self._document, self._document.scenario or "").open()

    def _edit(self) -> None:
        ChangeDialog(self.window(), self._document, self._document.scenario or "", self._chosen[0]).open()

    def _remove(self) -> None:
        gone = set(self._chosen)
        self._set("Remove changes", [change for row, change in enumerate(self.list.changes) if row not in gone])

    def _move(self, step: int) -> None:
        changes, row = list(self.list.changes), self._chosen[0]
        changes.insert(row + step, changes.pop(row))
        self._set("Move change", changes)
        self.view.selectRow(row + step)

    def _set(self, label: str, changes: Sequence[Change]) -> None:
        name = self._document.scenario or ""
        self._document.apply_to_base(label, scenarios.with_changes(self._document.base, name, changes), name)

    def _show_cell(self) -> None:
        if target := self.list.targets[self._chosen[0]]:
            self.cell_wanted.emit(target.sheet.name, target.rows[0], target.columns[0])

    def _sweep(self) -> None:
        self.sweep_wanted.emit(self.list.changes[self._chosen[0]])

    def _name_strays(self) -> None:
        self._document.apply_to_base(
            "Name scenario rows", scenarios.name_stray_rows(self._document.base), self._document.scenario
        )


def _start_buttons(commands: ScenarioCommands) -> QWidget:
    ask, new = theme.primary_button("Ask a ready question"), QPushButton("New scenario…")
    ask.clicked.connect(lambda: commands.questions.popup(ask.mapToGlobal(ask.rect().bottomLeft())))
    new.clicked.connect(commands.new.trigger)
    return as_widget(hbox(ask, new, margins=STYLE_MARGINS))
