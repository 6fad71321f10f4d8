"""Runs a plain function on a QThread, and hands its progress and its outcome to the GUI thread."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QThread, Signal

from pfscm_engine import InputError, Plan, Stopped

Result = TypeVar("Result")
EXPECTED_ERRORS = (InputError, OSError, Stopped)
"""Errors whose text is meant for the planner."""


@dataclass(frozen=True)
class JobHandle:
    """Gives a job's function its stop flag and progress callback, so that it can run without Qt."""

    stop: threading.Event = field(default_factory=threading.Event)
    report: Callable[[Any], object] = lambda _progress: None


class Job(QThread):
    progressed = Signal(object)
    ended = Signal()
    """Emitted when the job ends, whatever the outcome, before its result or error is delivered."""

    def __init__(
        self,
        work: Callable[[JobHandle], Any],
        on_result: Callable[[Any], object] | None,
        on_error: Callable[[Exception], object] | None,
        parent: QObject,
    ) -> None:
        super().__init__(parent)
        self._work, self._on_result, self._on_error = work, on_result, on_error
        self._stop = threading.Event()
        self._result: Any = None
        self._error: Exception | None = None

    def stop(self) -> None:
        self._stop.set()

    def run(self) -> None:
        try:
            self._result = self._work(JobHandle(self._stop, self.progressed.emit))
        except Exception as error:
            self._error = error

    def deliver_result(self) -> None:
        self.ended.emit()
        if self._error is None:
            if self._on_result:
                self._on_result(self._result)
        elif self._on_error and isinstance(self._error, EXPECTED_ERRORS):
            self._on_error(self._error)
        else:
            raise self._error


class JobManager(QObject):
    """Starts jobs and owns their threads, because destroying a running one aborts the process."""

    idle = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._running: list[Job] = []
        self._is_closed = False

    @property
    def busy(self) -> bool:
        return bool(self._running)

    def start(
        self,
        work: Callable[[JobHandle], Result],
        on_result: Callable[[Result], object] | None = None,
        on_error: Callable[[Exception], object] | None = None,
        on_progress: Callable[[Any], object] | None = None,
    ) -> Job:
        """Runs `work` on a thread. `on_error` gets `EXPECTED_ERRORS`; any other is raised on the GUI thread."""
        job = Job(work, on_result, on_error, self)
        job.finished.connect(self._finish)
        if on_progress:
            job.progressed.connect(on_progress)
        if not self._is_closed:  # A timer may still fire between the window's closing and the process's end.
            self._running.append(job)
            job.start()
        return job

    def close(self) -> bool:
        """Asks every job to stop, though one that writes a file goes on. Once none is left, no more are started."""
        for job in self._running:
            job.stop()
        self._is_closed = not self._running
        return self._is_closed

    def _finish(self) -> None:
        job = self.sender()
        assert isinstance(job, Job)
        job.wait()
        try:
            job.deliver_result()
        finally:
            self._running.remove(job)
            job.deleteLater()
            if not self._running:
                self.idle.emit()


def precompute_figures(plan: Plan) -> Plan:
    """Works out the figures that the plan caches, so that the GUI thread need not."""
    _ = plan.status, plan.achievement
    return plan
