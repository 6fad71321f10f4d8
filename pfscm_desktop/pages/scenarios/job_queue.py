"""Runs one comparison or sweep at a time, with its progress and Stop."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Signal

from pfscm_desktop.context import AppContext, Controller
from pfscm_desktop.jobs import Job, JobHandle
from pfscm_desktop.pages.run.controller import RunController
from pfscm_desktop.pages.run.method import QUICK_METHOD, MethodCard
from pfscm_desktop.pages.scenarios.page import ScenariosPage
from pfscm_engine import Progress, Stopped

TOPIC = "what if"


class ScenarioJobQueue(Controller):
    """Runs the latest request. A new one stops the one before it, whose results are then dropped."""

    ended = Signal()
    """Emitted when the job ends, before any result is delivered."""

    def __init__(
        self, context: AppContext, page: ScenariosPage, method: MethodCard, run_controller: RunController
    ) -> None:
        super().__init__(context)
        self._page, self._method, self._run_controller = page, method, run_controller
        self._job: Job | None = None
        self._request_id = 0
        self._on_part: Callable[[Any], object] = lambda _part: None
        page.stop_requested.connect(self.stop)
        context.workspace.replaced.connect(self.abandon)

    def options(self) -> dict[str, Any]:
        """Returns the run's options as keywords for `compare` and `sweep`."""
        options = replace(self._method.options(), method=self._page.method.currentData())
        finish = options.finish or options.method == QUICK_METHOD
        keywords = {name: getattr(options, name) for name in ("method", "seed", "time_limit", "settings")}
        return {**keywords, "finish": finish, "keep": self._context.workspace.keep}

    def start(
        self, work: Callable[[JobHandle], Any], on_part: Callable[[Any], object], on_result: Callable[[Any], object]
    ) -> None:
        """Starts `work` in place of any running job. What it reports, other than `Progress`, goes to `on_part`."""
        self.abandon()
        request_id = self._request_id

        def if_wanted(slot: Callable[[Any], object]) -> Callable[[Any], object]:
            return lambda update: slot(update) if request_id == self._request_id else None

        self._context.messages.withdraw(TOPIC)
        self._on_part = on_part
        self._job = self._context.jobs.start(work, if_wanted(on_result), if_wanted(self._on_failed), self._on_report)
        self._job.ended.connect(partial(self._on_ended, request_id))
        self._run_controller.add_stoppable_job(self._job)
        self._show(Progress("Starting…"))

    def stop(self) -> None:
        if self._job:
            self._job.stop()

    def abandon(self) -> None:
        self.stop()
        self._on_ended(self._request_id)
        self._request_id += 1

    def _on_report(self, update: object) -> None:
        if self.sender() is not self._job:
            return
        if isinstance(update, Progress):
            self._show(update)
        else:
            self._on_part(update)

    def _show(self, progress: Progress) -> None:
        self._page.show_progress(progress)
        self._context.status.set_activity(TOPIC, f"Planning: {progress.phase}", progress.fraction or None)

    def _on_ended(self, request_id: int) -> None:
        if request_id == self._request_id and self._job:
            self._job = None
            self.ended.emit()
            self._page.show_progress(None)
            self._context.status.end_activity(TOPIC)

    def _on_failed(self, error: Exception) -> None:
        if isinstance(error, Stopped):
            text = "Stop or the time limit came before the base had a plan, so there is nothing to compare."
            self._context.messages.post(TOPIC, "info", text)
        else:
            self._context.messages.post(TOPIC, "error", f"Nothing was planned. {error}")
