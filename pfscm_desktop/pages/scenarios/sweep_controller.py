"""Runs a sweep, and keeps its result."""

from functools import partial

import pfscm_engine
from pfscm_desktop.context import AppContext, Controller
from pfscm_desktop.document.workspace import InputSnapshot
from pfscm_desktop.jobs import JobHandle
from pfscm_desktop.pages.exporting import Exporter
from pfscm_desktop.pages.scenarios.job_queue import ScenarioJobQueue
from pfscm_desktop.pages.scenarios.page import ScenariosPage
from pfscm_desktop.pages.scenarios.sweep_tab import SweepRequest
from pfscm_engine.facade.scenarios import Sweep


class SweepController(Controller):
    def __init__(self, context: AppContext, page: ScenariosPage, queue: ScenarioJobQueue) -> None:
        super().__init__(context)
        self._page, self._queue = page, queue
        self.sweep: Sweep | None = None
        self._snapshot: InputSnapshot | None = None
        self._exporter = Exporter[Sweep](
            context, "sweep", lambda result, path: pfscm_engine.write_comparison(result, path)
        )
        queue.ended.connect(self._on_ended)
        page.sweep_requested.connect(self._start)
        page.sweep_export_requested.connect(self._export)
        context.workspace.changed.connect(self._refresh)
        context.workspace.replaced.connect(self._reset)

    def _start(self, request: SweepRequest) -> None:
        snapshot, start = InputSnapshot.of(self._workspace), self._workspace.latest_plan_of(request.within)
        options = {**self._queue.options(), "percent": request.percent, "within": request.within, "start": start}

        def work(task: JobHandle) -> Sweep:
            options.update(on_progress=task.report, on_point=task.report, stop=task.stop)
            return pfscm_engine.sweep(snapshot.network, request.cells, request.values, **options)

        self._queue.start(work, partial(self._show, snapshot, False), partial(self._show, snapshot, True))

    def _on_ended(self) -> None:
        """Clears a sweep that gave way to other work, so that its first points do not pass for a result."""
        if self.sweep and not self._page.sweep.export.isEnabled():
            self._show(None, True, None)

    def _show(self, snapshot: InputSnapshot | None, is_whole: bool, sweep: Sweep | None) -> None:
        self.sweep, self._snapshot = sweep, snapshot
        self._page.sweep.view.show_sweep(sweep, is_whole=is_whole)
        self._page.sweep.export.setEnabled(is_whole and sweep is not None)
        self._page.sweep.set_out_of_date(self._is_out_of_date)

    @property
    def _is_out_of_date(self) -> bool:
        if self.sweep is None or self._snapshot is None:
            return False
        return not self._snapshot.matches(self._workspace, self.sweep.comparison.base_name)

    def _refresh(self) -> None:
        if self.sweep:
            self._page.sweep.set_out_of_date(self._is_out_of_date)

    def _reset(self) -> None:
        if self.sweep:
            self._show(None, True, None)

    def _export(self) -> None:
        if self.sweep:
            self._exporter.ask(self.sweep, "sweep", is_out_of_date=self._is_out_of_date)
