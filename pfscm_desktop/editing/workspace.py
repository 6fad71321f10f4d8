"""What one window has open: a network, its file, its plans and the months that runs keep."""

from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from pfscm_desktop.editing.document import Document
from pfscm_desktop.editing.history import RunHistory
from pfscm_desktop.editing.source import Source
from pfscm_engine import Keep, Network, Plan, Problem
from pfscm_engine.data.scenarios.differences import is_planned_from, same_inputs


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
        self.history = RunHistory(self)
        self.keep: Keep | None = None
        self.kept_from = ""
        """The name of the run or the file that `keep` comes from."""
        self._saved: Network | None = None
        self.document.changed.connect(self.changed)
        self.document.scenario_picked.connect(self.show_latest_plan)

    @property
    def network(self) -> Network:
        """The base, whichever scenario is on view."""
        return self.document.base

    @property
    def title(self) -> str:
        return self.source.path.name if self.source else self.name

    @property
    def modified(self) -> bool:
        # Undo brings back the very same object, so undoing to the saved state counts as saved.
        return self.is_open and self.network is not self._saved

    @property
    def plan_is_out_of_date(self) -> bool:
        return self.plan is not None and not self._fits(self.plan)

    def show_latest_plan(self) -> None:
        """Brings back the plan of the scenario on view, if this sitting has made one."""
        own = self.history.latest(lambda plan: plan.run.scenario == self.document.scenario and self._fits(plan))
        if own and own is not self.plan:
            self.set_plan(own)

    def latest_plan_of(self, scenario: str | None) -> Plan | None:
        """It may be out of date, and is then still a warm start."""
        return self.history.latest(lambda plan: plan.run.scenario == scenario)

    def set_keep(self, keep: Keep | None, kept_from: str = "") -> None:
        self.keep, self.kept_from = keep, kept_from
        self.changed.emit()

    def _fits(self, plan: Plan) -> bool:
        shown = self.document.network
        if self.document.has_failed_changes:
            return False
        if plan.run.scenario:
            return is_planned_from(plan.network, shown, self.network)
        return same_inputs(plan.network, shown)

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
            self.history.clear()
            self.keep, self.kept_from = None, ""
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
        if plan:
            self.history.add(plan)
        self.plan_changed.emit()
        self.changed.emit()
