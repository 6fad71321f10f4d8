"""Carries out Run, Quick run and Stop. The engine works on the network as it stood, while editing goes on."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal

import pfscm_engine
from pfscm_desktop.context import AppContext, Controller
from pfscm_desktop.jobs import Job, JobHandle, precompute_figures
from pfscm_desktop.pages.run.method import QUICK_METHOD, RunOptions
from pfscm_desktop.pages.run.page import RunPage
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.formatting import counted, format_number
from pfscm_engine import Network, Plan, Progress, Stopped
from pfscm_engine.facade.plans import Sentences, Weights, build_model, follows_a_roll
from pfscm_engine.facade.scenarios import InputSnapshot, on_scales_of


def make_plan(network: Network, options: RunOptions, last: Plan | None, task: JobHandle) -> Plan:
    """Solves the network. A search depends on its seed alone, so it starts from the last plan only after a roll."""
    is_quick = options.method == QUICK_METHOD
    plan = pfscm_engine.solve(
        network,
        method=options.method,
        seed=options.seed,
        finish=options.finish or is_quick,
        thorough=options.thorough,
        time_limit=options.time_limit,
        settings=None if is_quick else options.settings,
        scenario=options.scenario,
        keep=options.keep,
        start=last if is_quick or follows_a_roll(last) else None,
        on_progress=task.report,
        stop=task.stop,
        on_plan=lambda plan: task.report(precompute_figures(plan)),
    )
    return precompute_figures(plan)


class RunController(Controller):
    refused = Signal()
    """Emitted when a run is refused because the network has errors."""

    def __init__(self, context: AppContext, page: RunPage) -> None:
        super().__init__(context)
        self._page = page
        self._job: Job | None = None
        self._others: list[Job] = []
        self._is_stopping = self._is_wanted = False
        self.rolled_from: Plan | None = None
        """After a roll, what is left of the old plan. The first run starts from it."""
        self.run_action = context.action("&Run", self.run, "F5", tip="Make a plan by the method on the Run page")
        theme.set_icon(self.run_action, "run", "on_accent")
        self.run_action.setIconVisibleInMenu(False)
        self.quick_action = context.action(
            "&Quick run",
            self.quick_run,
            "F6",
            "quick",
            "Make a plan with the exact solver, starting from the last plan",
        )
        self.stop_action = context.action("&Stop", self.stop, "Shift+F5", "stop", "Stop, and keep the best plan so far")
        context.workspace.changed.connect(self._refresh)
        context.workspace.replaced.connect(self.abandon)
        context.workspace.document.problems_changed.connect(self._withdraw_refusal)
        self._refresh()

    @property
    def busy(self) -> bool:
        return self._job is not None

    def warm_up(self) -> None:
        """Compiles and loads the solvers ahead of the first run. If that fails, the run will say why."""
        self._context.jobs.start(lambda task: pfscm_engine.prepare(task.stop), None, lambda _error: None)

    def run(self) -> None:
        if self._start(None):
            self._context.pages.go_to(self._page)

    def quick_run(self) -> None:
        self._start(QUICK_METHOD)

    def set_ceiling_and_run(self, ceiling: float) -> None:
        network = self._workspace.document.network.with_settings({"Uptake ceiling": ceiling})
        self._workspace.document.apply("Set the uptake ceiling", network)
        self.quick_run()

    def add_stoppable_job(self, job: Job) -> None:
        """Puts other work, such as a comparison, under the Stop command while it lasts."""
        self._others.append(job)
        job.ended.connect(lambda: self._others.remove(job))
        job.ended.connect(self._refresh)
        self._refresh()

    def stop(self) -> None:
        for job in self._others:
            job.stop()
        if self._job:
            self._job.stop()
            self._is_stopping = True
            self._page.progress.set_stopping()
            self._context.status.set_activity("run", "Stopping…")
            self._refresh()

    def abandon(self) -> None:
        """Stops the run and drops its plan, which would be for a network that is no longer open."""
        self._is_wanted, self.rolled_from = False, None
        self.stop()

    def accepts_network(self) -> bool:
        """Tells whether the network can be run, and if not says why."""
        self._workspace.document.commit_typing()
        if errors := self._workspace.document.errors:
            text = f"The network cannot be run until you mend {counted(len(errors), 'error')} in the Problems list."
            self._context.messages.post("refusal", "error", text)
            self.refused.emit()
        return not errors

    def _start(self, method: str | None) -> bool:
        workspace, context = self._workspace, self._context
        workspace.document.commit_typing()
        if self.busy or not workspace.is_open:
            return False
        context.messages.withdraw("run", "refusal", "plan")
        if not self.accepts_network():
            return False
        network, last, options = workspace.network, workspace.plan or self.rolled_from, self._page.method.options()
        shown, scenario = workspace.document.network, workspace.document.scenario
        options = replace(options, method=method or options.method, scenario=scenario, keep=workspace.keep)
        if scenario or (last and last.run.scenario):
            # Ties then go the base's way, whatever was run in between.
            last = workspace.latest_plan_of(None) or last

        def work(task: JobHandle) -> Plan:
            task.report(build_model(on_scales_of(shown, network) if scenario else network).weights)
            return make_plan(network, options, last, task)

        self._is_stopping, self._is_wanted = False, True
        self._page.progress.begin(network.text("Currency"), options.time_limit)
        context.status.set_activity("run", "Starting the run…")
        self._job = context.jobs.start(
            work,
            partial(self._on_plan, workspace.inputs),
            self._on_failed,
            partial(self._on_progress, workspace.inputs),
        )
        self._job.ended.connect(self._on_ended)
        self._refresh()
        return True

    def _on_progress(self, inputs: InputSnapshot, update: Progress | Weights | Plan) -> None:
        if isinstance(update, Plan):
            if self._is_wanted and self.busy:
                self._workspace.preview(update, inputs)
            return
        if isinstance(update, Weights):
            self._page.progress.set_weights(update)
            return
        self._page.progress.add(update)
        if self.busy and not self._is_stopping:
            self._context.status.set_activity("run", f"Running: {update.phase}", update.fraction or None)

    def _on_ended(self) -> None:
        self._job = None
        self._context.status.end_activity("run")
        self._refresh()

    def _on_plan(self, inputs: InputSnapshot, made: Plan) -> None:
        if self._is_wanted:
            plan = self._workspace.offer(made, inputs)
            self._workspace.set_plan(plan)
            words = Sentences(plan, format_number)
            lead = "New plan" if plan is made else "No better plan was found, so this one stands"
            self._context.status.notify(f"{lead}: {words.aim}. {words.verdict}")

    def _on_failed(self, error: Exception) -> None:
        if not self._is_wanted:
            return
        if not isinstance(error, Stopped):
            self._context.messages.post("run", "error", f"No plan was made. {error}")
            return
        why = "was stopped" if self._is_stopping else "reached its time limit (see Advanced)"
        kept = " The earlier plan is kept." if self._workspace.plan else ""
        self._context.messages.post("run", "info", f"The run {why} before it had a plan.{kept}")

    def _withdraw_refusal(self) -> None:
        if not self._workspace.document.errors:
            self._context.messages.withdraw("refusal")

    def _refresh(self) -> None:
        workspace = self._workspace
        self.run_action.setEnabled(workspace.is_open and not self.busy)
        self.quick_action.setEnabled(workspace.is_open and not self.busy)
        self.stop_action.setEnabled((self.busy and not self._is_stopping) or bool(self._others))
        if not self.busy:
            self._page.progress.show_plan(workspace.plan, out_of_date=workspace.plan_is_out_of_date)
