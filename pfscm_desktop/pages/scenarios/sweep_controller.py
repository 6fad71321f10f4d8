"""Runs a sweep, and keeps its result."""

from functools import partial

import pfscm_engine
from pfscm_desktop.context import Controller, Desk
from pfscm_desktop.document.workspace import Premises
from pfscm_desktop.jobs import Task
from pfscm_desktop.pages.exporting import Exporter
from pfscm_desktop.pages.scenarios.job_queue import WhatIfQueue
from pfscm_desktop.pages.scenarios.page import ScenariosPage
from pfscm_desktop.pages.scenarios.sweep_tab import SweepOrder
from pfscm_engine.facade.scenarios import Sweep


class Sweeping(Controller):
    def __init__(self, desk: Desk, page: ScenariosPage, queue: WhatIfQueue) -> None:
        super().__init__(desk)
        self._page, self._queue = page, queue
        self.sweep: Sweep | None = None
        self._premises: Premises | None = None
        self._exporter = Exporter[Sweep](
            desk, "sweep", lambda result, path: pfscm_engine.write_comparison(result, path)
        )
        queue.ended.connect(self._on_ended)
        page.sweep_requested.connect(self._start)
        page.sweep_export_requested.connect(self._export)
        desk.workspace.changed.connect(self._refresh)
        desk.workspace.replaced.connect(self._forget)

    def _start(self, order: SweepOrder) -> None:
        premises, start = Premises.of(self._workspace), self._workspace.latest_plan_of(order.within)
        options = {**self._queue.options(), "percent": order.percent, "within": order.within, "start": start}

        def work(task: Task) -> Sweep:
            options.update(on_progress=task.report, on_point=task.report, stop=task.stop)
            return pfscm_engine.sweep(premises.network, order.cells, order.values, **options)

        self._queue.start(work, partial(self._show, premises, False), partial(self._show, premises, True))

    def _on_ended(self) -> None:
        """A sweep that gave way to other work has no result, and its first points must not pass for one."""
        if self.sweep and not self._page.sweep.export.isEnabled():
            self._show(None, True, None)

    def _show(self, premises: Premises | None, is_whole: bool, sweep: Sweep | None) -> None:
        self.sweep, self._premises = sweep, premises
        self._page.sweep.view.show_sweep(sweep, is_whole=is_whole)
        self._page.sweep.export.setEnabled(is_whole and sweep is not None)
        self._page.sweep.set_out_of_date(self._is_out_of_date)

    @property
    def _is_out_of_date(self) -> bool:
        if self.sweep is None or self._premises is None:
            return False
        return not self._premises.hold(self._workspace, self.sweep.comparison.base_name)

    def _refresh(self) -> None:
        if self.sweep:
            self._page.sweep.set_out_of_date(self._is_out_of_date)

    def _forget(self) -> None:
        if self.sweep:
            self._show(None, True, None)

    def _export(self) -> None:
        if self.sweep:
            self._exporter.ask(self.sweep, "sweep", is_out_of_date=self._is_out_of_date)
