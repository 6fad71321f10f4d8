"""Builds menus, and the actions that belong to no page: Undo, Redo and Open recent."""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import TypeAlias

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QToolBar, QWidget

from pfscm_desktop.context import AppContext, Controller
from pfscm_desktop.user_files import RecentFiles

Item: TypeAlias = QAction | QMenu | None
"""An entry of a menu or toolbar. None is a separator."""


def recent_menu(window: QWidget, recent: RecentFiles, open_file: Callable[[Path], object]) -> QMenu:
    menu = QMenu("Open &recent", window)

    def refill() -> None:
        menu.clear()
        for number, path in enumerate(recent.paths, 1):
            menu.addAction(f"&{number}  {str(path).replace('&', '&&')}", partial(open_file, path))
        if menu.isEmpty():
            menu.addAction("None yet").setEnabled(False)

    menu.aboutToShow.connect(refill)
    return menu


def make_menu(parent: QWidget, title: str, items: Iterable[Item]) -> QMenu:
    menu = QMenu(title, parent)
    add_items(menu, items)
    return menu


def add_items(holder: QMenu | QToolBar, items: Iterable[Item]) -> None:
    for item in items:
        if item is None:
            holder.addSeparator()
        else:
            holder.addAction(item.menuAction() if isinstance(item, QMenu) else item)


class UndoController(Controller):
    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self._document = context.workspace.document
        self.undo_action = context.action("&Undo", self._document.undo, "Ctrl+Z", "undo")
        self.redo_action = context.action("&Redo", self._document.redo, "Ctrl+Y", "redo")
        self.redo_action.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        self.undo_action.setIconText("Undo")
        self.redo_action.setIconText("Redo")
        self._document.stepped.connect(self._show_message)
        self._document.history_changed.connect(self._refresh)
        self._refresh()

    def _show_message(self, _before: object, sentence: str) -> None:
        self._context.status.notify(sentence)

    def _refresh(self) -> None:
        stack = self._document.undo_stack
        for action, possible, step in (
            (self.undo_action, stack.canUndo(), stack.undoText()),
            (self.redo_action, stack.canRedo(), stack.redoText()),
        ):
            caption = f"{action.iconText()}: {step}" if possible else action.iconText()
            action.setEnabled(possible)
            action.setText("&" + caption.replace("&", "&&"))
            action.setToolTip(f"{caption} ({action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)})")
