"""Exports the plan, and opens a saved one beside its network."""

import re
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QUrl, Signal
from PySide6.QtGui import QDesktopServices

import pfscm_engine
from pfscm_desktop.editing.source import same_file
from pfscm_desktop.jobs.planning import ready_to_show
from pfscm_desktop.window import dialogs
from pfscm_desktop.window.desk import Desk
from pfscm_desktop.window.recent import RecentFiles
from pfscm_engine import Plan

_UNFIT_FOR_FILES = re.compile(r"[^ +%()\w-]+")


class HoldsNetwork(OSError):
    """The file is a network's workbook, which a plan must never replace."""


def export_plan(plan: Plan, path: Path, protected: list[Path]) -> None:
    from pfscm_engine.excel.workbook_kind import WorkbookKind, workbook_kind  # Would slow the launch.

    if any(same_file(path, other) for other in protected) or workbook_kind(path) is WorkbookKind.NETWORK:
        raise HoldsNetwork
    pfscm_engine.write_plan(plan, path)


class PlanFiles(QObject):
    opened = Signal()
    run_requested = Signal()

    def __init__(self, desk: Desk, recent: RecentFiles) -> None:
        super().__init__(desk.window)
        self._desk, self._workspace, self._recent = desk, desk.workspace, recent
        self._generation = 0
        self.export_action = desk.action("&Export plan…", self.export, "Ctrl+E", "export", "Write the plan to Excel")
        self.open_action = desk.action("Open saved &plan…", self.choose_file, "Ctrl+Shift+O")
        desk.workspace.changed.connect(self._enable)
        desk.workspace.replaced.connect(self._on_replaced)
        self._enable()

    @property
    def _usual_path(self) -> Path:
        source = self._workspace.source
        return (source.path.parent if source else self._recent.folder) / f"{self._workspace.name} plan.xlsx"

    def export(self) -> None:
        self._workspace.document.commit_typing()
        plan = self._workspace.plan
        if plan is None:
            return
        answer = "Export the old plan"
        if self._workspace.plan_is_out_of_date:
            detail = "It was made before your latest edits, and does not take them into account."
            answer = dialogs.ask(self._desk.window, "This plan is out of date.", detail, ["Run again", answer])
        if answer == "Run again":
            self.run_requested.emit()
        elif answer != dialogs.CANCEL:
            self._export_as(plan)

    def choose_file(self) -> None:
        if path := dialogs.file_to_open(self._desk.window, "Open a plan for this network", self._usual_path.parent):
            self.open_file(path)

    def open_file(self, path: Path) -> None:
        desk, generation = self._desk, self._generation
        self._workspace.document.commit_typing()
        network = self._workspace.network

        def on_read(plan: Plan) -> None:
            if generation == self._generation:
                self._workspace.set_plan(plan)
                self.opened.emit()

        def on_failed(error: Exception) -> None:
            desk.messages.post("plan", "error", f"{path.name} was not opened as a plan for this network. {error}")

        desk.messages.withdraw("plan", "open")
        desk.status.set_activity("open plan", f"Checking {path.name} against the network…")
        job = desk.jobs.start(lambda _task: ready_to_show(pfscm_engine.read_plan(path, network)), on_read, on_failed)
        job.ended.connect(partial(desk.status.end_activity, "open plan"))

    def _export_as(self, plan: Plan) -> None:
        usual = self._usual_path
        if plan.run.scenario:
            usual = usual.with_stem(f"{usual.stem} - {_UNFIT_FOR_FILES.sub(' ', plan.run.scenario)[:60].strip()}")
        if path := dialogs.file_to_write(self._desk.window, "Export the plan", usual):
            self.write(plan, path)

    def write(self, plan: Plan, path: Path) -> None:
        desk, source = self._desk, self._workspace.source
        protected = [other for other in (source and source.path, self._workspace.imported_from) if other]

        def on_written(_result: None) -> None:
            offers = {"Open it": lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(path))}
            desk.messages.post("plan", "good", f"The plan is in {path}", offers)

        def on_failed(error: Exception) -> None:
            if isinstance(error, HoldsNetwork):
                detail, answers = "It holds a network, and a plan never replaces one.", ["Save as…"]
            else:
                detail, answers = str(error), ["Retry", "Save as…"]
            answer = dialogs.ask(desk.window, f"The plan was not written to {path.name}.", detail, answers)
            if answer == "Retry":
                self.write(plan, path)
            elif answer == "Save as…":
                self._export_as(plan)

        desk.messages.withdraw("plan")
        desk.status.set_activity("export", f"Exporting {path.name}…")
        job = desk.jobs.start(lambda _task: export_plan(plan, path, protected), on_written, on_failed)
        job.ended.connect(partial(desk.status.end_activity, "export"))

    def _on_replaced(self) -> None:
        self._generation += 1
        path = self._usual_path
        if self._workspace.source and not self._workspace.plan and path.is_file():
            offers = {"Open the plan": partial(self.open_file, path)}
            self._desk.messages.post("plan", "info", f"{path.name} lies beside this network.", offers)

    def _enable(self) -> None:
        self.export_action.setEnabled(self._workspace.plan is not None)
        self.open_action.setEnabled(self._workspace.is_open)
