"""Exports the plan, and opens a saved one beside its network."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal

import pfscm_engine
from pfscm_desktop.context import Controller, Desk
from pfscm_desktop.jobs import ready_to_show
from pfscm_desktop.pages.exporting import Exporter
from pfscm_desktop.widgets import dialogs
from pfscm_engine import Plan


class PlanFiles(Controller):
    opened = Signal()
    run_requested = Signal()

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.exporter = Exporter[Plan](desk, "plan", lambda plan, path: pfscm_engine.write_plan(plan, path))
        self.export_action = desk.action("&Export plan…", self.export, "Ctrl+E", "export", "Write the plan to Excel")
        self.open_action = desk.action("Open saved &plan…", self.choose_file, "Ctrl+Shift+O")
        desk.workspace.changed.connect(self._enable)
        desk.workspace.replaced.connect(self._on_replaced)
        self._enable()

    @property
    def _usual_path(self) -> Path:
        return self.exporter.usual_path("plan")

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
            self.exporter.ask(plan, f"plan - {plan.run.scenario}" if plan.run.scenario else "plan")

    def choose_file(self) -> None:
        if path := dialogs.file_to_open(self._desk.window, "Open a plan for this network", self._usual_path.parent):
            self.open_file(path)

    def open_file(self, path: Path) -> None:
        desk = self._desk
        self._workspace.document.commit_typing()
        network = self._workspace.network

        def read(_task: object) -> Plan:
            return ready_to_show(pfscm_engine.read_plan(path, network))

        def on_read(plan: Plan) -> None:
            self._workspace.set_plan(plan)
            self.opened.emit()

        def on_failed(error: Exception) -> None:
            desk.messages.post("plan", "error", f"{path.name} was not opened as a plan for this network. {error}")

        desk.messages.withdraw("plan", "open")
        desk.start_job(f"Checking {path.name} against the network…", read, self._if_still_open(on_read), on_failed)

    def _on_replaced(self) -> None:
        path = self._usual_path
        if self._workspace.source and not self._workspace.plan and path.is_file():
            offers = {"Open the plan": partial(self.open_file, path)}
            self._desk.messages.post("plan", "info", f"{path.name} lies beside this network.", offers)

    def _enable(self) -> None:
        self.export_action.setEnabled(self._workspace.plan is not None)
        self.open_action.setEnabled(self._workspace.is_open)
