"""The editing commands as actions, for the Edit menu, the buttons and the context menu."""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from pfscm_desktop.pages.network import commands
from pfscm_desktop.pages.network.lane_model import LaneModel
from pfscm_desktop.pages.network.sheet_model import DocumentModel
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.grid.grid import GridWidget
from pfscm_engine.facade.tables import EditError, row_noun

_Command: TypeAlias = Callable[[GridWidget[DocumentModel]], None]
_Keys = QKeySequence.StandardKey


def page_action(page: QWidget, text: str, *keys: str | QKeySequence.StandardKey, icon: str = "") -> QAction:
    """Creates an action whose keys work only while the page has the focus, so other pages can reuse them."""
    action = QAction(text, page)
    bindings = ([QKeySequence(key)] if isinstance(key, str) else QKeySequence.keyBindings(key) for key in keys)
    action.setShortcuts([sequence for sequences in bindings for sequence in sequences])
    action.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
    if icon:
        theme.set_icon(action, icon)
    page.addAction(action)
    return action


class GridActions(QObject):
    """Holds the editing actions, and runs them on `grid`, the one that last had the focus."""

    refused = Signal(str)

    def __init__(self, page: QWidget) -> None:
        super().__init__(page)
        self._page = page
        self._commands: dict[QObject, _Command] = {}
        self.grid: GridWidget[DocumentModel] | None = None
        make = self._make
        self.cut = make("Cu&t", commands.cut, _Keys.Cut)
        self.copy = make("&Copy", commands.copy, _Keys.Copy)
        self.copy_with_headers = make("Copy with &headers", partial(commands.copy, with_headers=True), "Ctrl+Shift+C")
        self.paste = make("&Paste", commands.paste, _Keys.Paste)
        self.clear = make("C&lear", commands.clear, "Del")
        self.fill_down = make("Fill &down", commands.fill_down, "Ctrl+D")
        self.fill_right = make("Fill r&ight", commands.fill_right, "Ctrl+R")
        self.adjust = make("Ad&just by %…", commands.adjust, "Ctrl+J", icon="percent")
        self.revert = make("Revert to &base", commands.revert, "Ctrl+Backspace", icon="undo")
        self.add = make("&Add", commands.add_new_row, "Ctrl++", "Ctrl+=", icon="add")
        self.duplicate = make("Duplicat&e", commands.duplicate, "Ctrl+Shift+D", icon="duplicate")
        self.rename = make("Re&name…", commands.rename_current, "Shift+F2", icon="rename")
        self.remove = make("Remo&ve", commands.remove_selected, "Ctrl+-", icon="remove")
        self.close_lanes = make("Close lanes", partial(commands.set_lanes, closed=True), icon="close")
        self.reset_lanes = make("Cost by distance", partial(commands.set_lanes, closed=False), icon="undo")
        self.add_months = make("&Add months…", commands.add_months)
        self.rename_months = make("&Rename months…", commands.relabel_months)
        self.drop_months = make("&Drop selected months…", commands.drop_selected_months)
        self.months = self._menu("&Months", self.add_months, self.rename_months, self.drop_months)
        self.sort = self._menu(
            "&Sort",
            make("&Ascending", partial(commands.sort, descending=False)),
            make("&Descending", partial(commands.sort, descending=True)),
            make("&Workbook order", partial(commands.sort, descending=None)),
        )
        theme.set_icon(self.months, "months")
        self.menu = [
            *(self.cut, self.copy, self.copy_with_headers, self.paste, self.clear, self.separator()),
            *(self.fill_down, self.fill_right, self.adjust, self.revert, self.separator()),
            *(self.add, self.duplicate, self.rename, self.remove, self.close_lanes, self.reset_lanes, self.separator()),
            *(self.months, self.sort),
        ]

    def separator(self) -> QAction:
        action = QAction(self)
        action.setSeparator(True)
        return action

    def act_on(self, grid: GridWidget[DocumentModel] | None) -> None:
        """Sets the grid to act on, and enables the actions that suit it. None turns them all off."""
        self.grid = grid
        for action in (*self._commands, self.months, self.sort):
            assert isinstance(action, QAction)
            action.setEnabled(grid is not None)
        if grid is None:
            return
        model, lanes = grid.model, isinstance(grid.model, LaneModel)
        self.add.setText(f"&Add {row_noun(model.sheet)}" if model.holds_sheet_rows else "&Add")
        self.add.setEnabled(bool(model.new_row_hint))
        self.duplicate.setEnabled(bool(model.new_row_hint and model.rows))
        self.remove.setEnabled(model.holds_sheet_rows and bool(model.rows))
        self.rename.setEnabled(model.sheet != "Settings" and bool(model.rows))
        self.adjust.setEnabled(bool(model.rows))
        self.revert.setVisible(model.document.scenario is not None)
        self.revert.setEnabled(model.has_changes)
        if model.document.scenario is not None:
            for action in (self.rename, self.months, *([] if model.sheet == "Lanes" else [self.remove])):
                action.setEnabled(False)
        for action in (self.add, self.duplicate, self.remove):
            action.setVisible(not lanes)
        for action in (self.close_lanes, self.reset_lanes):
            action.setVisible(lanes)

    def _make(self, text: str, command: _Command, *keys: str | QKeySequence.StandardKey, icon: str = "") -> QAction:
        action = page_action(self._page, text, *keys, icon=icon)
        if keys:
            shortcut = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
            action.setToolTip(f"{action.iconText()} ({shortcut})")
        self._commands[action] = command
        action.triggered.connect(self._run)
        return action

    def _menu(self, title: str, *actions: QAction) -> QAction:
        menu = QMenu(title, self._page)
        menu.addActions(actions)
        return menu.menuAction()

    def _run(self) -> None:
        command = self._commands[self.sender()]
        if grid := self.grid:
            grid.model.document.commit_typing()
            grid.setFocus()
            try:
                command(grid)
            except EditError as error:
                self.refused.emit(str(error))
