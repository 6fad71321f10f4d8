"""Carries out Re-plan mid-year: chooses the months that runs keep from now on, and starts a run."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from pfscm_desktop.context import AppContext, Controller
from pfscm_desktop.document.workspace import Workspace
from pfscm_desktop.pages.run.controller import RunController
from pfscm_desktop.widgets import dialogs
from pfscm_desktop.widgets.dialogs import FormDialog
from pfscm_desktop.widgets.fields import drop_down
from pfscm_desktop.widgets.formatting import format_number
from pfscm_engine import InputError, Keep, Network, Plan
from pfscm_engine.facade.plans import Sentences
from pfscm_engine.facade.scenarios import PastRun
from pfscm_engine.facade.tables import EditError

SAVED_PLAN = "A saved plan…"


class ReplanDialog(FormDialog):
    chosen = Signal(object, int)
    """Emitted with a past run, or None for a plan still to be picked from the files, and the months to keep."""

    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        super().__init__(parent, "Re-plan mid-year", "Re-plan")
        self._runs = workspace.history.runs[::-1]
        captions = (
            f"{run.title}: {Sentences(run.plan, format_number).money(run.plan.total_cost)}" for run in self._runs
        )
        self.source = drop_down("Plan to keep", [*captions, SAVED_PLAN], 30)
        self.source.setCurrentIndex(next((at for at, run in enumerate(self._runs) if run.plan is workspace.plan), 0))
        self.through = drop_down("Keep through", workspace.network.months[:-1])
        if workspace.keep:
            self.through.setCurrentIndex(min(int(workspace.keep.through), self.through.count()) - 1)
        self.form.addRow("&Plan to keep", self.source)
        self.form.addRow("Keep &through", self.through)
        self.explain(
            "Those months stay exactly as in that plan, even where the network now disagrees with them. The rest is "
            "planned from the stock that they leave, by the method on the Run page.",
            "muted",
        )
        self.through.setFocus()
        self.accepted.connect(self._announce)

    def apply(self) -> None:
        if self.through.currentIndex() < 0:
            raise EditError("This network has one month, so nothing would be left to plan. Add months first.")

    def _announce(self) -> None:
        position = self.source.currentIndex()
        self.chosen.emit(self._runs[position] if position < len(self._runs) else None, self.through.currentIndex() + 1)


class ReplanController(Controller):
    def __init__(self, context: AppContext, run_controller: RunController) -> None:
        super().__init__(context)
        self._run_controller = run_controller
        self.action = context.action("Re-&plan mid-year…", self._ask, "Ctrl+F5")
        self.action.setEnabled(False)
        run_controller.run_action.enabledChanged.connect(self.action.setEnabled)

    def _ask(self) -> None:
        self._workspace.document.commit_typing()
        dialog = ReplanDialog(self._context.window, self._workspace)
        dialog.chosen.connect(self._on_chosen)
        dialog.open()

    def _on_chosen(self, run: PastRun | None, through: int) -> None:
        self._context.messages.withdraw("keep")
        source = self._workspace.source
        if run:
            self._keep(through, run.title, run.plan)
        elif path := dialogs.file_to_open(
            self._context.window, "Open the plan to keep", source.path.parent if source else self._context.recent.folder
        ):
            self._keep_file(path, through)

    def _keep_file(self, path: Path, through: int) -> None:
        network, on_read = self._workspace.network, self._if_still_open(partial(self._keep, through, path.name))
        activity = f"Checking {path.name} against the network…"
        self._context.start_job(activity, lambda _task: _read(path, network), on_read, self._refuse)

    def _keep(self, through: int, title: str, plan: Plan) -> None:
        keep = Keep(plan, through)
        try:
            keep.require_fit(self._workspace.network)
        except InputError as error:
            self._refuse(error)
            return
        self._workspace.set_keep(keep, title)
        self._run_controller.run()

    def _refuse(self, error: Exception) -> None:
        self._context.messages.post("keep", "error", f"Nothing was re-planned. {error}")


def _read(path: Path, network: Network) -> Plan:
    from pfscm_engine.facade.results import read_plan_to_keep  # Would slow the launch.

    return read_plan_to_keep(path, network)
