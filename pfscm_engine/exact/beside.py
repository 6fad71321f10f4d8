"""Runs the prover on a thread of its own while the search runs."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

from pfscm_engine.progress import Monitor


class SideMonitor(Monitor):
    """Follows a run's monitor, and can also be stopped alone."""

    def __init__(self, run: Monitor) -> None:
        super().__init__()
        self._run = run
        self.abandoned = False

    @property
    def seconds_left(self) -> float:
        return self._run.seconds_left

    @property
    def stop_requested(self) -> bool:
        return self.abandoned or self._run.stop_requested

    def report(self, **changes: Any) -> None:
        self._run.report(**changes)


@contextmanager
def beside(work: Callable[[], object], monitor: SideMonitor) -> Iterator[None]:
    """Does `work` during the block, and waits for it at the end. If the block fails, the work is stopped."""
    with ThreadPoolExecutor(1, "pfscm-bound") as pool:
        future = pool.submit(work)
        try:
            yield
            future.result()
        except BaseException:
            monitor.abandoned = True
            raise
