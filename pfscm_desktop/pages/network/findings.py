"""Everything that the page lists: the document's problems, and the shortages that show without a run."""

from PySide6.QtCore import QObject, QTimer, Signal

from pfscm_desktop.editing.document import Document
from pfscm_engine.model.edits.following import follow_problems
from pfscm_engine.model.edits.shortages import shortage_warnings
from pfscm_engine.model.network import Network
from pfscm_engine.model.problems import Problem

_PAUSE_MS = 400


class Findings(QObject):
    """Shortages need the whole model built, so they wait for a pause in the typing."""

    changed = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._shortages: list[Problem] = []
        self._examined: Network | None = None
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._look_for_shortages)
        document.problems_changed.connect(self._announce)
        self._pause.start()

    @property
    def problems(self) -> list[Problem]:
        errors = self._document.errors
        return [*errors, *self._standing_shortages(), *self._document.problems[len(errors) :]]

    def _standing_shortages(self) -> list[Problem]:
        """The last ones found stay through the pause, so that the list does not flicker."""
        if self._examined is None or self._document.errors:
            return []
        return [p for p in follow_problems(self._shortages, self._examined, self._document.network) if p]

    def _announce(self) -> None:
        self._pause.start()
        self.changed.emit()

    def _look_for_shortages(self) -> None:
        before, self._examined = self._shortages, self._document.network
        self._shortages = [] if self._document.errors else shortage_warnings(self._examined)
        if before or self._shortages:
            self.changed.emit()
