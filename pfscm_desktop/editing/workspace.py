"""What one window has open: a network, its file and its latest plan."""

from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from pfscm_desktop.editing.document import Document
from pfscm_desktop.editing.source import Source
from pfscm_engine import Network, Plan, Problem


class Workspace(QObject):
    changed = Signal()
    """Anything here changed, the network included."""
    replaced = Signal()
    """Another network was opened, so work on the last one is of no more use."""
    plan_changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.document = Document(self)
        self.is_open = False
        self.name = ""
        self.source: Source | None = None
        self.imported_from: Path | None = None
        self.plan: Plan | None = None
        self._saved: Network | None = None
        self.document.changed.connect(self.changed)

    @property
    def network(self) -> Network:
        return self.document.network

    @property
    def title(self) -> str:
        return self.source.path.name if self.source else self.name

    @property
    def modified(self) -> bool:
        # Undo brings back the very same object, so undoing to the saved state counts as saved.
        return self.is_open and self.network is not self._saved

    @property
    def plan_is_out_of_date(self) -> bool:
        return self.plan is not None and self.plan.network != self.network

    def open(
        self,
        network: Network,
        name: str,
        source: Source | None = None,
        problems: Iterable[Problem] = (),
        *,
        unsaved: bool = False,
    ) -> None:
        """`name` is what files made from it are called. Reading the same file again keeps the plan."""
        if not (source and self.source and source.path == self.source.path):
            self.set_plan(None)
        self.is_open, self.name, self.source = True, name, source
        self.imported_from = source.path if source and source.import_reasons else None
        self._saved = None if unsaved else network
        self.document.load(network, problems)
        self.replaced.emit()

    def mark_saved(self, network: Network, source: Source) -> None:
        """`network` is what was written, which edits made meanwhile may have left behind."""
        self._saved, self.source, self.name = network, source, source.path.stem
        self.changed.emit()

    def set_plan(self, plan: Plan | None) -> None:
        self.plan = plan
        self.plan_changed.emit()
        self.changed.emit()
