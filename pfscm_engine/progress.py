"""How a run reports its progress and learns that it must stop."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

REPORT_INTERVAL = 0.05


@dataclass(frozen=True)
class Progress:
    """The state of a run. `objective` and `missing_tons` are those of its best plan so far."""

    phase: str = ""
    fraction: float = 0.0
    seconds: float = 0.0
    evaluations: int = 0
    iteration: int = 0
    objective: float | None = None
    missing_tons: float | None = None
    lower_bound: float | None = None


class Stopped(Exception):
    """The run was stopped, or ran out of time, before it had any plan."""


class Monitor:
    """Owns a run's clock, its stop signal and its history. Any thread may use it."""

    def __init__(
        self,
        on_progress: Callable[[Progress], object] | None = None,
        stop: threading.Event | None = None,
        time_limit: float | None = None,
    ) -> None:
        self._on_progress = on_progress
        self._stop = stop or threading.Event()
        self._time_limit = math.inf if time_limit is None else time_limit
        self._started = time.perf_counter()
        self._lock = threading.Lock()
        self._told_at = -math.inf
        self.history: list[Progress] = []
        self.latest = Progress()

    def restart_clock(self) -> None:
        self._started = time.perf_counter()
        self._told_at = -math.inf

    @contextmanager
    def off_the_clock(self) -> Iterator[None]:
        """Leaves one-off preparation, such as compiling, out of the run's time and its limit."""
        limit, self._time_limit, before = self._time_limit, math.inf, time.perf_counter()
        try:
            yield
        finally:
            self._started += time.perf_counter() - before
            self._time_limit, self._told_at = limit, -math.inf

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def seconds_left(self) -> float:
        return self._time_limit - self.seconds

    @property
    def stop_requested(self) -> bool:
        return self._stop.is_set()

    @property
    def should_stop(self) -> bool:
        return self.stop_requested or self.seconds_left <= 0

    def until(self, share: float) -> "Monitor":
        """Returns a monitor whose time is up after this share of the time limit."""
        return ChildMonitor(self, reserve=(1 - share) * self._time_limit if math.isfinite(self._time_limit) else 0.0)

    def silent(self) -> "Monitor":
        """Returns a monitor that stops when this one does, and reports to no one."""
        return ChildMonitor(self, relays=False)

    def report(self, **changes: Any) -> None:
        """Updates the named fields of `Progress`. The listener hears of a new phase or bound at once."""
        with self._lock:
            before, now = self.latest, replace(self.latest, seconds=self.seconds, **changes)
            self.latest = now
            self.history.append(now)
            is_news = (now.phase, now.lower_bound) != (before.phase, before.lower_bound) or now.fraction >= 1
            if self._on_progress and (is_news or now.seconds - self._told_at >= REPORT_INTERVAL):
                self._told_at = now.seconds
                self._on_progress(now)


class ChildMonitor(Monitor):
    """Follows a run's monitor for a part of its work, which can also be cancelled alone."""

    def __init__(self, parent: Monitor, *, relays: bool = True, reserve: float = 0.0) -> None:
        super().__init__()
        self._parent, self._relays, self._reserve = parent, relays, reserve

    @property
    def seconds_left(self) -> float:
        return self._parent.seconds_left - self._reserve

    @property
    def stop_requested(self) -> bool:
        return self._stop.is_set() or self._parent.stop_requested

    def report(self, **changes: Any) -> None:
        if self._relays:
            self._parent.report(**changes)

    @contextmanager
    def in_background(self, work: Callable[[], object]) -> Iterator[None]:
        """Does `work` on a thread during the block, and waits for it. If the block fails, the work is cancelled."""
        with ThreadPoolExecutor(1, "pfscm-bound") as pool:
            future = pool.submit(work)
            try:
                yield
                future.result()
            except BaseException:
                self._stop.set()
                raise
