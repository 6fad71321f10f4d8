"""Exports the plan, and opens a saved one beside its network."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal

import pfscm_engine
from pfscm_desktop.context import AppContext, Controller
from pfscm_desktop.jobs import precompute_figures
from pfscm_desktop.pages.exporting import Exporter
from pfscm_desktop.widgets import dialogs
from pfscm_engine import Plan


class PlanController(Controller):
    opened = Signal()
    run_requested = Signal()

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self.exporter = Exporter[Plan](context, "plan", lambda plan, path: pfscm_engine.write_plan(plan, path))
        self.export_action = context.action("&Export plan…", self.export, "Ctrl+E", "export", "Write the plan to Excel")
        self.open_action = context.action("Open saved &plan…", self.choose_file, "Ctrl+Shift+O")
        context.workspace.changed.connect(self._enable)
        context.workspace.replaced.connect(self._on_replaced)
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
            answer = dialogs.ask(self._context.window, "This plan is out of date.", detail, ["Run again", answer])
        if answer == "Run again":
            self.run_requested.emit()
        elif answer != dialogs.CANCEL:
            self.exporter.ask(plan, f"plan - {plan.run.scenario}" if plan.run.scenario else "plan")

    def choose_file(self) -> None:
        if path := dialogs.file_to_open(self._context.window, "Open a plan for this network", self._usual_path.parent):
            self.open_file(path)

    def open_file(self, path: Path) -> None:
        context = self._context
        self._workspace.document.commit_typing()
        network = self._workspace.network

        def read(_task: object) -> Plan:
            return precompute_figures(pfscm_engine.read_plan(path, network))

        def on_read(plan: Plan) -> None:
            self._workspace.set_plan(plan)
            self.opened.emit()

        def on_failed(error: Exception) -> None:
            context.messages.post("plan", "error", f"{path.name} was not opened as a plan for this network. {error}")

        context.messages.withdraw("plan", "open")
        context.start_job(f"Checking {path.name} against the network…", read, self._if_still_open(on_read), on_failed)

    def _on_replaced(self) -> None:
        path = self._usual_path
        if self._workspace.source and not self._workspace.plan and path.is_file():
            offers = {"Open the plan": partial(self.open_file, path)}
            self._context.messages.post("plan", "info", f"{path.name} lies beside this network.", offers)

    def _enable(self) -> None:
        self.export_action.setEnabled(self._workspace.plan is not None)
        self.open_action.setEnabled(self._workspace.is_open)
