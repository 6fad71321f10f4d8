"""Connects the Scenarios page, its toolbar picker and its commands to the other pages, and runs sweeps."""

from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

import pfscm_engine
from pfscm_desktop.context import AppContext, Controller
from pfscm_desktop.jobs import JobHandle
from pfscm_desktop.pages.exporting import Exporter
from pfscm_desktop.pages.network.page import NetworkPage
from pfscm_desktop.pages.plan.page import PlanPage
from pfscm_desktop.pages.run.controller import RunController
from pfscm_desktop.pages.run.page import RunPage
from pfscm_desktop.pages.scenarios.comparison_controller import ComparisonController
from pfscm_desktop.pages.scenarios.job_queue import TOPIC, ScenarioJobQueue
from pfscm_desktop.pages.scenarios.page import ScenariosPage
from pfscm_desktop.pages.scenarios.selectors import ReminderPanel, ScenarioPicker
from pfscm_engine import Plan
from pfscm_engine.facade.scenarios import InputSnapshot, PastSweep, Sweep, SweepRequest, scenario_names


class SweepController(Controller):
    def __init__(self, context: AppContext, page: ScenariosPage, queue: ScenarioJobQueue) -> None:
        super().__init__(context)
        self._page, self._queue = page, queue
        self.sweep: Sweep | None = None
        self._snapshot: InputSnapshot | None = None
        self.exporter = Exporter[Sweep](
            context, "sweep", lambda result, path: pfscm_engine.write_comparison(result, path)
        )
        queue.ended.connect(self._on_ended)
        page.sweep_requested.connect(self._start)
        page.sweep_export_requested.connect(self._export)
        context.workspace.changed.connect(self._refresh)
        context.workspace.replaced.connect(self._reset)

    def _start(self, request: SweepRequest) -> None:
        snapshot, start = self._workspace.inputs, self._workspace.latest_plan_of(request.within)
        options = {**self._queue.options(), "percent": request.percent, "within": request.within, "start": start}

        def work(task: JobHandle) -> Sweep:
            options.update(on_progress=task.report, on_point=task.report, stop=task.stop)
            return pfscm_engine.sweep(snapshot.network, request.cells, request.values, **options)

        def on_swept(sweep: Sweep) -> None:
            self._workspace.swept = PastSweep(sweep, snapshot, request)
            self._show(snapshot, True, sweep)

        self._queue.start(work, partial(self._show, snapshot, False), on_swept)

    def _on_ended(self) -> None:
        """Puts the last whole sweep back, so that the first points of one that gave way do not pass for a result."""
        if self.sweep and not self._page.sweep.export.isEnabled():
            self._show_last()

    def _show(self, snapshot: InputSnapshot | None, is_whole: bool, sweep: Sweep | None) -> None:
        self.sweep, self._snapshot = sweep, snapshot
        self._page.sweep.view.show_sweep(sweep, is_whole=is_whole)
        self._page.sweep.export.setEnabled(is_whole and sweep is not None)
        self._page.sweep.set_out_of_date(self.is_out_of_date)

    @property
    def is_out_of_date(self) -> bool:
        if self.sweep is None or self._snapshot is None:
            return False
        return not self._snapshot.matches(self._workspace.inputs, self.sweep.comparison.base_name)

    def _refresh(self) -> None:
        if self.sweep:
            self._page.sweep.set_out_of_date(self.is_out_of_date)

    def _reset(self) -> None:
        if swept := self._workspace.swept:
            self._page.sweep.show_request(swept.request)
        self._show_last()

    def _show_last(self) -> None:
        if swept := self._workspace.swept:
            self._show(swept.inputs, True, swept.sweep)
        elif self.sweep:
            self._show(None, True, None)

    def _export(self) -> None:
        if self.sweep:
            self.exporter.ask(self.sweep, "sweep", is_out_of_date=self.is_out_of_date)


class ScenariosController(Controller):
    def __init__(
        self,
        context: AppContext,
        page: ScenariosPage,
        network: NetworkPage,
        run: RunPage,
        plan: PlanPage,
        run_controller: RunController,
    ) -> None:
        super().__init__(context)
        self._network_page, self._run_page, self._plan_page = network, run, plan
        self.picker, self.bar = ScenarioPicker(context.workspace), ReminderPanel(context.workspace)
        queue = ScenarioJobQueue(context, page, run.method, run_controller)
        self.comparison_controller, self.sweep_controller = (
            ComparisonController(context, page, queue),
            SweepController(context, page, queue),
        )
        commands = page.commands
        self.menu: list[QAction | QMenu | None] = [commands.new, commands.questions, None, *commands.managing]
        self.menu += [None, self.comparison_controller.action]
        commands.status_message.connect(context.status.notify)
        commands.refused.connect(partial(context.messages.post, TOPIC, "error"))
        page.plan_wanted.connect(self._open_plan)
        page.cell_wanted.connect(self._show_cell)
        plan.relief_wanted.connect(self.comparison_controller.relieve)
        context.pages.currentChanged.connect(self._on_page_changed)
        context.workspace.replaced.connect(partial(context.messages.withdraw, TOPIC, "keep", "comparison", "sweep"))

    def _open_plan(self, plan: Plan) -> None:
        name = plan.run.scenario
        self._workspace.document.pick(name if name in scenario_names(self._workspace.network) else None)
        self._workspace.set_plan(plan)
        self._context.pages.go_to(self._plan_page)

    def _show_cell(self, sheet: str, row: int, column: int) -> None:
        self._context.pages.go_to(self._network_page)
        self._network_page.show_cell(sheet, row, column)

    def _on_page_changed(self) -> None:
        own_pages = (self._network_page, self._run_page, self._plan_page)
        page = self._context.pages.currentWidget()
        self.bar.set_page_kind(shows_scenario=page in own_pages, shows_plan=page is self._plan_page)
