"""Carries out Re-plan mid-year: chooses the months that runs keep from now on, starts a run, and says what changed."""

from functools import partial

from pfscm_desktop.context import AppContext, Controller
from pfscm_desktop.pages.run.controller import RunController
from pfscm_desktop.pages.run.months_done import MonthsDone, MonthsDoneDialog
from pfscm_engine import Keep, Plan
from pfscm_engine.facade.plans import change_sentences

_MOST_CHANGES = 200


class ReplanController(Controller):
    def __init__(self, context: AppContext, run_controller: RunController) -> None:
        super().__init__(context)
        self._run_controller = run_controller
        self._told: Plan | None = None
        self.action = context.action("Re-&plan mid-year…", self._ask, "Ctrl+F5")
        self.action.setEnabled(False)
        run_controller.run_action.enabledChanged.connect(self.action.setEnabled)
        context.workspace.plan_changed.connect(self._tell_changes)

    def _ask(self) -> None:
        if not self._run_controller.accepts_network():
            return
        dialog = MonthsDoneDialog(self._context, "Re-plan mid-year", "Re-plan", self._workspace.network.months[:-1])
        dialog.explain(
            "Those months stay exactly as in that plan, even where the network now disagrees with them. The rest is "
            "planned from the stock that they leave, and keeps to that plan where it can.",
            "muted",
        )
        dialog.chosen.connect(self._check)
        dialog.open()

    def _check(self, done: MonthsDone) -> None:
        network = self._workspace.network

        def checked(_task: object) -> Keep:
            keep = done.keep(network)
            keep.require_fit(network)
            return keep

        self._context.messages.withdraw("keep")
        on_checked = self._if_still_open(partial(self._keep, done.title))
        self._context.start_job(f"Checking {done.title} against the network…", checked, on_checked, self._refuse)

    def _keep(self, title: str, keep: Keep) -> None:
        self._workspace.set_keep(keep, title)
        self._run_controller.run()

    def _refuse(self, error: Exception) -> None:
        self._context.messages.post("keep", "error", f"Nothing was re-planned. {error}")

    def _tell_changes(self) -> None:
        if (plan := self._workspace.plan) is self._told:
            return
        self._told = plan
        self._context.messages.withdraw("changes")
        if plan and (lines := change_sentences(plan, _MOST_CHANGES)):
            self._context.messages.post("changes", "info", "\n".join(lines))
