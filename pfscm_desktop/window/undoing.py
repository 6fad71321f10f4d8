"""Undo and Redo, which say what they did: the change may lie on a page that is not on view."""

from PySide6.QtCore import QObject
from PySide6.QtGui import QKeySequence

from pfscm_desktop.window.desk import Desk


class Undoing(QObject):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk.window)
        self._desk, self._document = desk, desk.workspace.document
        self.undo_action = desk.action("&Undo", self._document.undo, "Ctrl+Z", "undo")
        self.redo_action = desk.action("&Redo", self._document.redo, "Ctrl+Y", "redo")
        self.redo_action.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        self.undo_action.setIconText("Undo")
        self.redo_action.setIconText("Redo")
        self._document.stepped.connect(self._tell)
        self._document.history_changed.connect(self._refresh)
        self._refresh()

    def _tell(self, _before: object, sentence: str) -> None:
        self._desk.status.notify(sentence)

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
