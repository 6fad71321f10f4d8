"""Works through a queue of runs, a few at a time, and tells of their progress as one."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import TypeAlias, TypeVar

from pfscm_engine.progress import Progress

Result = TypeVar("Result")
Listener: TypeAlias = Callable[[Progress], object]


def results_in_order(runs: Sequence[Callable[[], Result]], threads: int) -> Iterator[Result]:
    if min(threads, len(runs)) < 2:
        yield from (run() for run in runs)
        return
    with ThreadPoolExecutor(threads) as pool:
        yield from pool.map(lambda run: run(), runs)


class QueueProgress:
    """The phase names the earliest run that is not done. Any thread may report."""

    def __init__(self, names: Sequence[str], on_progress: Listener | None) -> None:
        self._names, self._on_progress = names, on_progress
        self._done = [0.0] * len(names)
        self._lock = threading.Lock()

    def listener(self, position: int) -> Listener:
        return lambda progress: self._report(position, progress)

    def _report(self, position: int, progress: Progress) -> None:
        with self._lock:
            self._done[position] = max(self._done[position], min(progress.fraction, 1.0))
            count = len(self._done)
            at = next((at for at, done in enumerate(self._done) if done < 1), count - 1)
            if self._on_progress:
                figures = progress if at == position else Progress()
                phase = f"{self._names[at]} ({at + 1} of {count})"
                self._on_progress(replace(figures, phase=phase, fraction=sum(self._done) / count))
