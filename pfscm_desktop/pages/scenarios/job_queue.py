"""Runs one comparison or sweep at a time, with its progress and Stop."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Signal

from pfscm_desktop.context import Controller, Desk
from pfscm_desktop.jobs import Job, Task
from pfscm_desktop.pages.run.controller import Running
from pfscm_desktop.pages.run.method import QUICK_METHOD, MethodCard
from pfscm_desktop.pages.scenarios.page import ScenariosPage
from pfscm_engine import Progress, Stopped

TOPIC = "what if"


class WhatIfQueue(Controller):
    """A new request stops the one before it, whose results are then dropped."""

    ended = Signal()
    """Comes before any result is handed over."""

    def __init__(self, desk: Desk, page: ScenariosPage, method: MethodCard, running: Running) -> None:
        super().__init__(desk)
        self._page, self._method, self._running = page, method, running
        self._job: Job | None = None
        self._ticket = 0
        self._on_part: Callable[[Any], object] = lambda _part: None
        page.stop_requested.connect(self.stop)
        desk.workspace.replaced.connect(self.abandon)

    def options(self) -> dict[str, Any]:
        """As keywords for `compare` and `sweep`."""
        options = replace(self._method.options(), method=self._page.method.currentData())
        finish = options.finish or options.method == QUICK_METHOD
        keywords = {name: getattr(options, name) for name in ("method", "seed", "time_limit", "settings")}
        return {**keywords, "finish": finish, "keep": self._desk.workspace.keep}

    def start(
        self, work: Callable[[Task], Any], on_part: Callable[[Any], object], on_result: Callable[[Any], object]
    ) -> None:
        """`work` reports `Progress`, and anything else that it reports goes to `on_part`."""
        self.abandon()
        ticket = self._ticket

        def if_wanted(slot: Callable[[Any], object]) -> Callable[[Any], object]:
            return lambda news: slot(news) if ticket == self._ticket else None

        self._desk.messages.withdraw(TOPIC)
        self._on_part = on_part
        self._job = self._desk.jobs.start(work, if_wanted(on_result), if_wanted(self._on_failed), self._on_news)
        self._job.ended.connect(partial(self._on_ended, ticket))
        self._running.also_stop(self._job)
        self._show(Progress("Starting…"))

    def stop(self) -> None:
        if self._job:
            self._job.stop()

    def abandon(self) -> None:
        self.stop()
        self._on_ended(self._ticket)
        self._ticket += 1

    def _on_news(self, news: object) -> None:
        if self.sender() is not self._job:
            return
        if isinstance(news, Progress):
            self._show(news)
        else:
            self._on_part(news)

    def _show(self, progress: Progress) -> None:
        self._page.show_progress(progress)
        self._desk.status.set_activity(TOPIC, f"Planning: {progress.phase}", progress.fraction or None)

    def _on_ended(self, ticket: int) -> None:
        if ticket == self._ticket and self._job:
            self._job = None
            self.ended.emit()
            self._page.show_progress(None)
            self._desk.status.end_activity(TOPIC)

    def _on_failed(self, error: Exception) -> None:
        if isinstance(error, Stopped):
            text = "Stop or the time limit came before the base had a plan, so there is nothing to compare."
            self._desk.messages.post(TOPIC, "info", text)
        else:
            self._desk.messages.post(TOPIC, "error", f"Nothing was planned. {error}")
