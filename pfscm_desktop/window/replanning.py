"""Re-plan mid-year: chooses the months that runs keep from now on, and starts a run."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject

from pfscm_desktop.editing.history import PastRun
from pfscm_desktop.pages.scenarios.dialogs.replan import ReplanDialog
from pfscm_desktop.window import dialogs
from pfscm_desktop.window.desk import Desk
from pfscm_desktop.window.recent import RecentFiles
from pfscm_desktop.window.running import Running
from pfscm_engine import InputError, Keep, Network, Plan


class Replanning(QObject):
    def __init__(self, desk: Desk, recent: RecentFiles, running: Running) -> None:
        super().__init__(desk.window)
        self._desk, self._workspace, self._recent, self._running = desk, desk.workspace, recent, running
        self._generation = 0
        self.action = desk.action("Re-&plan mid-year…", self._ask, "Ctrl+F5")
        self.action.setEnabled(False)
        running.run_action.enabledChanged.connect(self.action.setEnabled)
        desk.workspace.replaced.connect(self._on_replaced)

    def _on_replaced(self) -> None:
        self._generation += 1

    def _ask(self) -> None:
        self._workspace.document.commit_typing()
        dialog = ReplanDialog(self._desk.window, self._workspace)
        dialog.chosen.connect(self._on_chosen)
        dialog.open()

    def _on_chosen(self, run: PastRun | None, through: int) -> None:
        self._desk.messages.withdraw("keep")
        source = self._workspace.source
        if run:
            self._keep(run.plan, through, run.title)
        elif path := dialogs.file_to_open(
            self._desk.window, "Open the plan to keep", source.path.parent if source else self._recent.folder
        ):
            self._keep_file(path, through)

    def _keep_file(self, path: Path, through: int) -> None:
        desk, network, generation = self._desk, self._workspace.network, self._generation

        def on_read(plan: Plan) -> None:
            if generation == self._generation:
                self._keep(plan, through, path.name)

        desk.status.set_activity("keep", f"Checking {path.name} against the network…")
        job = desk.jobs.start(lambda _task: _read(path, network), on_read, self._refuse)
        job.ended.connect(partial(desk.status.end_activity, "keep"))

    def _keep(self, plan: Plan, through: int, title: str) -> None:
        keep = Keep(plan, through)
        try:
            keep.require_fit(self._workspace.network)
        except InputError as error:
            self._refuse(error)
            return
        self._workspace.set_keep(keep, title)
        self._running.run()

    def _refuse(self, error: Exception) -> None:
        self._desk.messages.post("keep", "error", f"Nothing was re-planned. {error}")


def _read(path: Path, network: Network) -> Plan:
    from pfscm_engine.excel.kept_plan import read_plan_to_keep  # Would slow the launch.

    return read_plan_to_keep(path, network)
