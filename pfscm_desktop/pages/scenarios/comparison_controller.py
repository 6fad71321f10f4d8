"""Compares scenarios, past runs, or a plan with the relief of its bottleneck."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import pfscm_engine
from pfscm_desktop.context import AppContext, Controller
from pfscm_desktop.jobs import JobHandle, precompute_figures
from pfscm_desktop.pages.exporting import Exporter
from pfscm_desktop.pages.scenarios.comparison_tab import ALL, ONE
from pfscm_desktop.pages.scenarios.job_queue import TOPIC, ScenarioJobQueue
from pfscm_desktop.pages.scenarios.page import ScenariosPage
from pfscm_desktop.widgets.formatting import format_number
from pfscm_engine import InputError
from pfscm_engine.facade.plans import Bottleneck, Cause
from pfscm_engine.facade.scenarios import (
    BASE,
    Comparison,
    InputSnapshot,
    PastComparison,
    PastRun,
    briefs,
    compare_plans,
    scenario_names,
    with_plans,
    with_relief,
)


class ComparisonController(Controller):
    def __init__(self, context: AppContext, page: ScenariosPage, queue: ScenarioJobQueue) -> None:
        super().__init__(context)
        self._page, self._queue = page, queue
        self.comparison: Comparison | None = None
        self._snapshot: InputSnapshot | None = None
        """The comparison's inputs, or None for past runs, which never go out of date."""
        self._known: Comparison | None = None
        """Every scenario's last outcome beside one base plan, so that only what has changed is planned again."""
        self.exporter = Exporter[Comparison](
            context, "comparison", lambda result, path: pfscm_engine.write_comparison(result, path)
        )
        self.action = context.action(
            "&Compare", self.compare_ticked, "F7", "compare", "Compare scenarios with the base"
        )
        page.compare_requested.connect(self.compare_ticked)
        page.runs_chosen.connect(self.compare_runs)
        page.comparison_export_requested.connect(self._export)
        queue.ended.connect(lambda: page.comparison.set_waiting(False))
        page.commands.asked.connect(self._compare_one)
        context.workspace.changed.connect(self._refresh)
        context.workspace.plan_changed.connect(self._follow_plans)
        context.workspace.replaced.connect(self._reset)
        self._refresh()

    def compare_ticked(self) -> None:
        """Compares the ticked scenarios, or the last two runs if there is no scenario."""
        self._workspace.document.commit_typing()
        against, runs = self._page.reference, self._workspace.history.runs
        on_view = self._workspace.document.scenario
        names = [name for name in scenario_names(self._workspace.network) if name in (on_view, *self._page.list.ticked)]
        if names := [name for name in (BASE, *names) if name != (against or BASE)]:
            self.compare(names, against)
        elif not scenario_names(self._workspace.network) and len(runs) > 1:
            self.compare_runs(runs[-2:])
        else:
            self._context.pages.go_to(self._page)
            text = "There is nothing to compare yet. Add or tick a scenario, or run before and after an edit."
            self._context.messages.post(TOPIC, "info", text)

    def compare(self, names: Sequence[str], against: str | None = None) -> None:
        workspace, snapshot = self._workspace, self._workspace.inputs
        plan = workspace.latest_plan_of(against) or workspace.plan
        start = self._known if self._known and self._known.base is plan else plan
        options = {**self._queue.options(), "against": against, "start": start}
        # The scenario on view is the one that the planner is waiting for.
        queue = sorted(names, key=lambda name: name != workspace.document.scenario)

        def work(task: JobHandle) -> None:
            def on_outcome(so_far: Comparison) -> None:
                for _, made in ((so_far.base_name, so_far.base), *so_far.planned):
                    precompute_figures(made)
                task.report(replace(so_far, outcomes=tuple(sorted(so_far.outcomes, key=lambda x: names.index(x.name)))))

            pfscm_engine.compare(
                snapshot.network, queue, on_progress=task.report, on_outcome=on_outcome, stop=task.stop, **options
            )

        self._queue.start(work, partial(self._on_outcome, snapshot), lambda _result: None)
        self._page.set_reference(against)
        self._page.comparison.set_waiting(True)
        self._show_view(ONE if workspace.document.scenario in names or len(names) == 1 else ALL)

    def compare_runs(self, runs: Sequence[PastRun]) -> None:
        self._queue.abandon()
        self._context.messages.withdraw(TOPIC)
        first, *others = ((run.title, run.plan) for run in runs)
        try:
            self._show(compare_plans(first, others), None)
        except InputError as error:
            self._context.messages.post(TOPIC, "error", str(error))
        else:
            self._show_view(ONE if len(others) == 1 else ALL)

    def relieve(self, finding: Bottleneck | Cause) -> None:
        """Makes the scenario that eases a limit of the plan on view, and compares it with that plan's own."""
        document, plan = self._workspace.document, self._workspace.plan
        assert plan is not None
        try:
            base, name = with_relief(document.base, plan, finding)
        except InputError as error:
            self._context.messages.post(TOPIC, "error", f"No scenario was made. {error}")
            return
        document.apply_to_base("New scenario", base, name)
        document.pick(name)
        self.compare([name], plan.run.scenario)

    def _compare_one(self, name: str) -> None:
        self.compare([name])

    def _show_view(self, view: str) -> None:
        self._context.pages.go_to(self._page)
        self._page.tabs.setCurrentWidget(self._page.comparison)
        self._page.comparison.show_view(view)

    def _on_outcome(self, snapshot: InputSnapshot, comparison: Comparison) -> None:
        comparison = with_plans(comparison, lambda plan: self._workspace.offer(plan, snapshot))
        known, names = self._known, {outcome.name for outcome in comparison.outcomes}
        others = known.outcomes if known and known.base is comparison.base else ()
        self._known = replace(comparison, outcomes=(*comparison.outcomes, *(x for x in others if x.name not in names)))
        self._show(comparison, snapshot)
        self._workspace.show_latest_plan()
        if len(comparison.outcomes) == 1:
            self._page.comparison.select(comparison.outcomes[0].name)

    def _follow_plans(self) -> None:
        """Puts a scenario's new plan into the comparison, so that the two pages never show different ones."""
        compared, workspace = self._workspace.compared, self._workspace
        if compared and (inputs := compared.inputs) and compared.comparison is self.comparison:
            now = with_plans(
                compared.comparison, lambda plan: workspace.standing_plan(plan.run.scenario, inputs) or plan
            )
            if now is not self.comparison:
                self._show(now, inputs)

    def _show(self, comparison: Comparison, snapshot: InputSnapshot | None) -> None:
        self._workspace.compared = PastComparison(comparison, snapshot)
        self._draw(comparison, snapshot)

    def _draw(self, comparison: Comparison | None, snapshot: InputSnapshot | None) -> None:
        self.comparison, self._snapshot = comparison, snapshot
        self._page.comparison.show_comparison(comparison)
        self._refresh()

    @property
    def is_out_of_date(self) -> bool:
        if self.comparison is None or self._snapshot is None:
            return False
        names = (self.comparison.base_name, *(outcome.name for outcome in self.comparison.outcomes))
        return not self._snapshot.matches(self._workspace.inputs, *names)

    def _refresh(self) -> None:
        self.action.setEnabled(self._workspace.is_open)
        comparison, snapshot, results = self.comparison, self._snapshot, {}
        if comparison:
            self._page.comparison.set_out_of_date(self.is_out_of_date)
        if comparison and snapshot:
            said = briefs(comparison, format_number).items()
            results = {
                name: text
                for name, text in said
                if snapshot.matches(self._workspace.inputs, comparison.base_name, name)
            }
        self._page.show_results(results)

    def _reset(self) -> None:
        self._known = None
        if compared := self._workspace.compared:
            self._draw(compared.comparison, compared.inputs)
        elif self.comparison:
            self._draw(None, None)

    def _export(self) -> None:
        if self.comparison:
            self.exporter.ask(self.comparison, "comparison", is_out_of_date=self.is_out_of_date)
