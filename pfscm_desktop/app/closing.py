"""Closing asks about unsaved edits, then waits for every worker without freezing."""

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QWidget

from pfscm_desktop.app.saving import Saving
from pfscm_desktop.context import Desk


class Closing(QObject):
    agreed = Signal()

    def __init__(self, desk: Desk, saving: Saving) -> None:
        super().__init__(desk.window)
        self._desk, self._saving = desk, saving
        self._is_agreed = False
        self._retry = QTimer(self, singleShot=True, interval=0)
        self._retry.timeout.connect(desk.window.close)
        desk.jobs.idle.connect(self._close_if_agreed)

    def may_close(self) -> bool:
        """If not yet, the window is closed as soon as it may be, unless the planner cancels or saving fails."""
        if not self._is_agreed:
            self._saving.when_safe(self._agree)
        if self._is_agreed and self._desk.jobs.close():
            self._retry.stop()
            return True
        return False

    def _agree(self) -> None:
        self._is_agreed = True
        self.agreed.emit()
        # No more edits. The window itself stays enabled, so that a failing export can still ask what to do.
        for part in self._desk.window.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly):
            part.setEnabled(False)
        self._desk.status.set_activity("close", "Closing…")
        self._retry.start()

    def _close_if_agreed(self) -> None:
        if self._is_agreed:
            self._retry.start()
