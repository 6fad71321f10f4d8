"""Holds what one window has open: a network, its file, its results and the months that runs keep."""

import hashlib
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from pfscm_desktop.document.document import Document
from pfscm_engine import Keep, Network, Plan, Problem
from pfscm_engine.facade.scenarios import (
    InputSnapshot,
    PastComparison,
    PastRun,
    PastSweep,
    Results,
    improves_on,
    is_planned_from,
    same_inputs,
)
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


class RunHistory(QObject):
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.runs: list[PastRun] = []
        self._count = 0

    def add(self, plan: Plan, inputs: InputSnapshot | None = None) -> None:
        if not any(run.plan is plan for run in self.runs):
            self._count += 1
            self.runs.append(PastRun(self._count, plan, inputs))
            self.changed.emit()

    def remove(self, runs: Collection[PastRun]) -> None:
        self.runs = [run for run in self.runs if run not in runs]
        self.changed.emit()

    def restore(self, runs: Iterable[PastRun]) -> None:
        self.runs = list(runs)
        self._count = max((run.number for run in self.runs), default=0)
        self.changed.emit()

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
        self.compared: PastComparison | None = None
        self.swept: PastSweep | None = None
        self.results_file: WorkbookFile | None = None
        self.unexported_studies: dict[str, Callable[[], object]] = {}
        """The finished studies by title, each with the command that exports it. They are not saved."""
        self._saved: Network | None = None
        self._saved_results = Results()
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
    def inputs(self) -> InputSnapshot:
        return InputSnapshot(self.network, self.keep)

    @property
    def results(self) -> Results:
        return Results(tuple(self.history.runs), self.compared, self.swept, self.keep, self.kept_from, self.plan)

    @property
    def has_unsaved_results(self) -> bool:
        return self.results != self._saved_results

    @property
    def plan_is_out_of_date(self) -> bool:
        return self.plan is not None and not self._fits(self.plan)

    def show_latest_plan(self) -> None:
        """Brings back the plan of the scenario on view, if it has one that is up to date."""
        scenario = self.document.scenario
        own = self.standing_plan(scenario, self.inputs)
        own = own or self.history.latest(lambda plan: plan.run.scenario == scenario and self._fits(plan))
        if own and own is not self.plan:
            self.set_plan(own)

    def latest_plan_of(self, scenario: str | None) -> Plan | None:
        """Returns a scenario's latest plan. It may be out of date, and still serves as a warm start."""
        return self.history.latest(lambda plan: plan.run.scenario == scenario)

    def standing_plan(self, scenario: str | None, inputs: InputSnapshot) -> Plan | None:
        """Returns the one plan that a scenario has for these inputs, if any."""
        runs = (run for run in reversed(self.history.runs) if run.plan.run.scenario == scenario)
        return next((run.plan for run in runs if run.inputs and run.inputs.matches(inputs, scenario)), None)

    def offer(self, plan: Plan, inputs: InputSnapshot) -> Plan:
        """Takes a plan made from `inputs`, unless its scenario has one as good. Returns the one that stands."""
        standing = self.standing_plan(plan.run.scenario, inputs)
        if standing and (any(run.plan is plan for run in self.history.runs) or not improves_on(plan, standing)):
            return standing
        self.history.add(plan, inputs)
        return plan

    def preview(self, plan: Plan, inputs: InputSnapshot) -> None:
        """Shows a run's best plan so far, unless its scenario has a plan already. The history does not take it."""
        if self.standing_plan(plan.run.scenario, inputs) is None:
            self.plan = plan
            self.plan_changed.emit()
            self.changed.emit()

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
        results: Results | None = None,
        results_file: WorkbookFile | None = None,
    ) -> None:
        """Opens a network. Exports are named after `name`. Reading the same file again keeps the results in hand."""
        if not (source and self.source and source.path == self.source.path and self.results):
            self._restore(results or Results(), results_file)
        self.generation += 1
        self.is_open, self.name, self.source = True, name, source
        self.imported_from = source.path if source and source.import_reasons else None
        self._saved = None if unsaved else network
        self.document.load(network, problems)
        self.plan_changed.emit()
        self.replaced.emit()

    def _restore(self, results: Results, file: WorkbookFile | None) -> None:
        self.history.restore(results.runs)
        self.compared, self.swept = results.compared, results.swept
        self.keep, self.kept_from = results.keep, results.kept_from
        # A network opens on its base, so that no edit goes into a scenario unawares.
        is_the_bases = results.plan and results.plan.run.scenario is None
        self.plan = results.plan if is_the_bases else self.latest_plan_of(None) or results.plan
        self.mark_results_saved(self.results, file)

    def mark_results_saved(self, results: Results, file: WorkbookFile | None) -> None:
        self._saved_results, self.results_file = results, file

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
