"""Schedules a study's runs, checkpoints those that finish, and reports progress."""

import math
import threading
import time
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from dataclasses import dataclass
from statistics import fmean

from pfscm_engine.data.problems import InputError
from pfscm_engine.progress import Monitor, Stopped
from pfscm_engine.studies.running.checkpoint import Checkpoint
from pfscm_engine.studies.running.trial import EXACT, Trial, TrialKeys, TrialResult, WorkerMismatch
from pfscm_engine.studies.running.workers import Workers

_PREPARING, _NO_WORKER = "Preparing the search for this computer, once only", "Waiting for a worker"
_TICK_SECONDS = 0.2
_MOST_LOSSES = 3
"""A run that takes its worker down this often, when it runs alone, is given up."""


@dataclass(frozen=True)
class StudyProgress:
    done: int
    total: int
    doing: str
    seconds: float
    seconds_left: float | None
    """None until a run has shown how long they take."""

    @property
    def is_waiting(self) -> bool:
        return self.doing in (_PREPARING, _NO_WORKER)

    @property
    def time_left(self) -> str:
        if not (left := self.seconds_left) or self.done == self.total:
            return ""
        if left < 90:
            return f"about {math.ceil(left)} s left"
        hours, minutes = divmod(round(left / 60), 60)
        return f"about {f'{hours} h ' * bool(hours)}{minutes} min left"


class Runner:
    """Submits trials to workers. After Stop, or once the cluster is gone, it returns only checkpointed runs."""

    def __init__(
        self,
        workers: Workers,
        checkpoint: Checkpoint | None = None,
        on_progress: Callable[[StudyProgress], object] | None = None,
        stop: threading.Event | None = None,
    ) -> None:
        self._workers, self._checkpoint = workers, checkpoint or Checkpoint()
        self._on_progress, self.stop = on_progress, stop or threading.Event()
        self._keys, self._started = TrialKeys(), time.perf_counter()
        self._waiting: deque[Trial] = deque()
        self._running: dict[Future[TrialResult], tuple[Trial, float]] = {}
        self._losses: Counter[Trial] = Counter()
        self._durations: dict[str, list[float]] = defaultdict(list)
        self._key_of: dict[Trial, str] = {}
        self._later = self._capacity = 0
        self.done = self.resumed = self.asked = 0
        self.failures: list[tuple[str, str]] = []
        """A run's name, and why it has no result."""
        self.abort_reason = ""
        """Why no more runs could be made, if it was not Stop."""

    @property
    def total(self) -> int:
        return self.asked + self._later

    @property
    def is_aborted(self) -> bool:
        return self.stop.is_set() or bool(self.abort_reason)

    def run(self, trials: Sequence[Trial], *, later: int = 0) -> list[TrialResult | None]:
        """Returns each trial's result, or None if it failed or was not made. `later` counts runs still to be asked."""
        self._key_of |= {trial: self._keys.of(trial) for trial in trials}
        self._later = later
        records, distinct = self._checkpoint.records, {self._key_of[trial]: trial for trial in trials}
        self._waiting = deque(trial for key, trial in distinct.items() if key not in records)
        for key in distinct.keys() & records.keys():
            self._durations[distinct[key].kind].append(records[key].seconds)
        kept = len(distinct) - len(self._waiting)
        self.asked, self.done, self.resumed = self.asked + len(distinct), self.done + kept, self.resumed + kept
        try:
            self._prepare()
            while (self._waiting or self._running) and not self.is_aborted:
                self._step()
        except Stopped:
            pass
        except ConnectionError as error:
            self.abort_reason = str(error)
        self._collect()
        self._report_progress()
        return [records.get(self._key_of[trial]) for trial in trials]

    def _prepare(self) -> None:
        """Compiles the search here, so that local workers do not all do so. A cluster's compile for themselves."""
        if self._workers.is_local and not self.is_aborted and any(each.method != EXACT for each in self._waiting):
            from pfscm_engine.search.compiling import ensure_compiled

            ensure_compiled(Monitor(lambda _: self._report_progress(_PREPARING), self.stop))

    def _step(self) -> None:
        self._capacity = self._workers.capacity()
        while self._waiting and len(self._running) < self._capacity and self._may_start(self._waiting[0]):
            trial = self._waiting.popleft()
            self._running[self._workers.submit(trial)] = trial, time.perf_counter()
        self._report_progress()
        if self._running:
            wait(self._running, _TICK_SECONDS, FIRST_COMPLETED)
        else:
            self.stop.wait(_TICK_SECONDS)
        self._collect()

    def _may_start(self, trial: Trial) -> bool:
        """Returns whether a trial may start now. One that lost its worker twice runs alone, as it may be the cause."""
        concurrent = [trial, *(other for other, _ in self._running.values())]
        return len(concurrent) == 1 or all(self._losses[each] < 2 for each in concurrent)

    def _collect(self) -> None:
        for future in [future for future in self._running if future.done()]:
            trial, began = self._running.pop(future)
            error = future.exception()
            if error is None:
                self._checkpoint.add(self._key_of[trial], future.result())
                self._durations[trial.kind].append(time.perf_counter() - began)
                self.done += 1
            elif isinstance(error, BrokenExecutor):
                self._losses[trial] += 1
                if self._losses[trial] <= _MOST_LOSSES:
                    self._waiting.appendleft(trial)
                else:
                    self.failures.append((trial.name, "Its worker ended each time. It may need more memory."))
            elif isinstance(error, WorkerMismatch):
                raise error
            else:
                self.failures.append((trial.name, str(error) if isinstance(error, InputError) else repr(error)))

    def _report_progress(self, doing: str = "") -> None:
        if self._on_progress:
            names = [trial.name for trial, _ in self._running.values()]
            if not doing and not self._capacity and not self.is_aborted and (self._waiting or names):
                doing = _NO_WORKER
            doing = doing or "; ".join(names[:2]) + (f"; and {len(names) - 2} more" if len(names) > 2 else "")
            seconds = time.perf_counter() - self._started
            self._on_progress(StudyProgress(self.done, self.total, doing, seconds, self._seconds_left()))

    def _seconds_left(self) -> float | None:
        """Estimates the time left, from the mean time of each kind of run, or else of the slowest kind."""
        usual = {kind: fmean(seconds) for kind, seconds in self._durations.items()}
        if not usual or not self._capacity:
            return None
        slowest, now = max(usual.values()), time.perf_counter()
        ages = {trial: now - began for trial, began in self._running.values()}
        if any(trial.kind not in usual and age > slowest for trial, age in ages.items()):
            return None
        running = [max(usual.get(trial.kind, slowest) - age, 0.0) for trial, age in ages.items()]
        to_come = sum(usual.get(trial.kind, slowest) for trial in self._waiting) + self._later * slowest
        return max((sum(running) + to_come) / self._capacity, max(running, default=0.0))
