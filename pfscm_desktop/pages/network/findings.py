"""Everything that the page lists: the document's problems, and the shortages that show without a run."""

from collections.abc import Sequence

from PySide6.QtCore import QObject, Signal

from pfscm_desktop.editing.document import Document
from pfscm_engine.data.edits.following import follow_problems
from pfscm_engine.data.network import Network
from pfscm_engine.data.problems import Problem


class Findings(QObject):
    """Shortages need the whole model built, so they come later, from a worker."""

    changed = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._shortages: Sequence[Problem] = ()
        self._examined = document.network
        document.problems_changed.connect(self.changed)
        document.loaded.connect(self._forget)

    @property
    def problems(self) -> list[Problem]:
        errors = self._document.errors
        return [*errors, *self._standing_shortages(), *self._document.problems[len(errors) :]]

    def show_shortages(self, network: Network, shortages: Sequence[Problem]) -> None:
        before, self._examined, self._shortages = self._shortages, network, shortages
        if before or shortages:
            self.changed.emit()

    def _standing_shortages(self) -> list[Problem]:
        """The last ones found stay until the next come, so that the list does not flicker."""
        if self._document.errors:
            return []
        return [p for p in follow_problems(self._shortages, self._examined, self._document.network) if p]

    def _forget(self) -> None:
        self._shortages = ()
