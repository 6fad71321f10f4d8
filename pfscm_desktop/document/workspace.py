"""Holds what one window has open: a network, its file, its plans and the months that runs keep."""

import hashlib
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from pfscm_desktop.document.document import Document
from pfscm_engine import Keep, Network, Plan, Problem
from pfscm_engine.facade.scenarios import BASE, changes_of, is_base, is_planned_from, same_inputs, scenario_names
from pfscm_engine.facade.tables import open_shared


@dataclass(frozen=True)
class WorkbookFile:
    path: Path
    digest: str | None
    """The hash of the contents when last read or written. Sync tools make the times unreliable."""
    import_reasons: tuple[str, ...] = ()
    """What the file holds that saving over it would lose."""

    def changed_on_disk(self) -> bool:
        """Returns whether the file has other contents now. One that is gone holds nothing to lose."""
        return digest_of(self.path) not in (None, self.digest)


def digest_of(path: Path) -> str | None:
    """Returns the hash of a file, or None if it is missing. Raises OSError if it cannot be read."""
    try:
        with open_shared(path) as file:
            return hashlib.sha256(file.read()).hexdigest()
    except FileNotFoundError:
        return None


def digest_if_readable(path: Path) -> str | None:
    """Returns None for a file that cannot be read, which then counts as changed once it can be."""
    try:
        return digest_of(path)
    except OSError:
        return None


def same_file(first: Path, second: Path) -> bool:
    """Returns whether two paths name one file, through links or a disk that ignores letter case."""
    try:
        return first.samefile(second)
    except OSError:
        return first.resolve() == second.resolve()


@dataclass(frozen=True, eq=False)
class PastRun:
    number: int
    plan: Plan
    ended: datetime = field(default_factory=datetime.now)

    @property
    def title(self) -> str:
        return f"Run {self.number} ({self.plan.run.scenario or BASE})"


class RunHistory(QObject):
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.runs: list[PastRun] = []
        self._count = 0

    def add(self, plan: Plan) -> None:
        if not any(run.plan is plan for run in self.runs):
            self._count += 1
            self.runs.append(PastRun(self._count, plan))
            self.changed.emit()

    def remove(self, runs: Collection[PastRun]) -> None:
        self.runs = [run for run in self.runs if run not in runs]
        self.changed.emit()

    def clear(self) -> None:
        self._count = 0
        self.remove(self.runs)

    def latest(self, fits: Callable[[Plan], bool]) -> Plan | None:
        return next((run.plan for run in reversed(self.runs) if fits(run.plan)), None)


class Workspace(QObject):
    changed = Signal()
    """Emitted when anything here changes, the network included."""
    replaced = Signal()
    """Emitted when another network is opened, so that work on the last one can stop."""
    plan_changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.document = Document(self)
        self.is_open = False
        self.generation = 0
        """Counts the networks opened."""
        self.name = ""
        self.source: WorkbookFile | None = None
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
        """The base network, whichever scenario is on view."""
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
        """Returns a scenario's latest plan. It may be out of date, and still serves as a warm start."""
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
        source: WorkbookFile | None = None,
        problems: Iterable[Problem] = (),
        *,
        unsaved: bool = False,
    ) -> None:
        """Opens a network. Exports are named after `name`. Reading the same file again keeps the plan."""
        if not (source and self.source and source.path == self.source.path):
            self.history.clear()
            self.keep, self.kept_from = None, ""
            self.set_plan(None)
        self.generation += 1
        self.is_open, self.name, self.source = True, name, source
        self.imported_from = source.path if source and source.import_reasons else None
        self._saved = None if unsaved else network
        self.document.load(network, problems)
        self.replaced.emit()

    def mark_saved(self, network: Network, source: WorkbookFile) -> None:
        """Records that `network` was written to `source`. Edits made meanwhile stay unsaved."""
        self._saved, self.source, self.name = network, source, source.path.stem
        self.changed.emit()

    def set_plan(self, plan: Plan | None) -> None:
        self.plan = plan
        if plan:
            self.history.add(plan)
        self.plan_changed.emit()
        self.changed.emit()


@dataclass(frozen=True, eq=False)
class InputSnapshot:
    network: Network
    keep: Keep | None

    @classmethod
    def of(cls, workspace: Workspace) -> "InputSnapshot":
        return cls(workspace.network, workspace.keep)

    def matches(self, workspace: Workspace, *scenarios: str | None) -> bool:
        """Tells whether the base, the kept months and these scenarios are still as they were."""
        now = workspace.network
        if self.keep is not workspace.keep or not same_inputs(self.network, now):
            return False
        names, own = scenario_names(now), (name for name in scenarios if name and not is_base(name))
        return all(name in names and changes_of(now, name) == changes_of(self.network, name) for name in own)
