"""Makes a study's runs: skips those that are kept, keeps those that finish, and tells how far it has come."""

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
from pfscm_engine.studies.running.journal import Journal
from pfscm_engine.studies.running.trial import Keys, Record, Trial
from pfscm_engine.studies.running.workers import Workers, WorkerUnfit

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
    """After Stop, or once the cluster is gone, it only gives back the runs that are kept."""

    def __init__(
        self,
        workers: Workers,
        journal: Journal | None = None,
        on_progress: Callable[[StudyProgress], object] | None = None,
        stop: threading.Event | None = None,
    ) -> None:
        self._workers, self._journal = workers, journal or Journal()
        self._on_progress, self._stop = on_progress, stop or threading.Event()
        self._keys, self._started = Keys(), time.perf_counter()
        self._waiting: deque[Trial] = deque()
        self._running: dict[Future[Record], tuple[Trial, float]] = {}
        self._losses: Counter[Trial] = Counter()
        self._durations: dict[str, list[float]] = defaultdict(list)
        self._key_of: dict[Trial, str] = {}
        self._later = self._capacity = 0
        self.done = self.resumed = self.asked = 0
        self.failures: list[tuple[str, str]] = []
        """A run's name, and why it has no result."""
        self.breakdown = ""
        """Why no more runs could be made, if it was not Stop."""

    @property
    def total(self) -> int:
        return self.asked + self._later

    @property
    def is_cut_short(self) -> bool:
        return self._stop.is_set() or bool(self.breakdown)

    def run(self, trials: Sequence[Trial], *, later: int = 0) -> list[Record | None]:
        """None for a run that failed or was not made. `later` counts the runs that the study will ask for next."""
        self._key_of |= {trial: self._keys.of(trial) for trial in trials}
        self._later = later
        records, distinct = self._journal.records, {self._key_of[trial]: trial for trial in trials}
        self._waiting = deque(trial for key, trial in distinct.items() if key not in records)
        for key in distinct.keys() & records.keys():
            self._durations[distinct[key].kind].append(records[key].seconds)
        kept = len(distinct) - len(self._waiting)
        self.asked, self.done, self.resumed = self.asked + len(distinct), self.done + kept, self.resumed + kept
        try:
            self._prepare()
            while (self._waiting or self._running) and not self.is_cut_short:
                self._step()
        except Stopped:
            pass
        except ConnectionError as error:
            self.breakdown = str(error)
        self._collect()
        self._tell()
        return [records.get(self._key_of[trial]) for trial in trials]

    def _prepare(self) -> None:
        monitor = Monitor(lambda _: self._tell(_PREPARING), self._stop)
        for method in dict.fromkeys(trial.method for trial in self._waiting if not self.is_cut_short):
            self._workers.prepare(method, monitor)

    def _step(self) -> None:
        self._capacity = self._workers.capacity()
        while self._waiting and len(self._running) < self._capacity and self._may_start(self._waiting[0]):
            trial = self._waiting.popleft()
            self._running[self._workers.submit(trial)] = trial, time.perf_counter()
        self._tell()
        if self._running:
            wait(self._running, _TICK_SECONDS, FIRST_COMPLETED)
        else:
            self._stop.wait(_TICK_SECONDS)
        self._collect()

    def _may_start(self, trial: Trial) -> bool:
        """A run that lost its worker twice goes alone: it may need all the memory, or be the cause of the loss."""
        company = [trial, *(other for other, _ in self._running.values())]
        return len(company) == 1 or all(self._losses[each] < 2 for each in company)

    def _collect(self) -> None:
        for future in [future for future in self._running if future.done()]:
            trial, began = self._running.pop(future)
            error = future.exception()
            if error is None:
                self._journal.add(self._key_of[trial], future.result())
                self._durations[trial.kind].append(time.perf_counter() - began)
                self.done += 1
            elif isinstance(error, BrokenExecutor):
                self._losses[trial] += 1
                if self._losses[trial] <= _MOST_LOSSES:
                    self._waiting.appendleft(trial)
                else:
                    self.failures.append((trial.name, "Its worker ended each time. It may need more memory."))
            elif isinstance(error, WorkerUnfit):
                raise error
            else:
                self.failures.append((trial.name, str(error) if isinstance(error, InputError) else repr(error)))

    def _tell(self, doing: str = "") -> None:
        if self._on_progress:
            names = [trial.name for trial, _ in self._running.values()]
            if not doing and not self._capacity and not self.is_cut_short and (self._waiting or names):
                doing = _NO_WORKER
            doing = doing or "; ".join(names[:2]) + (f"; and {len(names) - 2} more" if len(names) > 2 else "")
            seconds = time.perf_counter() - self._started
            self._on_progress(StudyProgress(self.done, self.total, doing, seconds, self._seconds_left()))

    def _seconds_left(self) -> float | None:
        """Each run is expected to take as long as others of its kind, or else as the slowest kind."""
        usual = {kind: fmean(seconds) for kind, seconds in self._durations.items()}
        if not usual or not self._capacity:
            return None
        slowest, now = max(usual.values()), time.perf_counter()
        ages = {trial: now - began for trial, began in self._running.values()}
        if any(trial.kind not in usual and age > slowest for trial, age in ages.items()):
            return None
        in_hand = [max(usual.get(trial.kind, slowest) - age, 0.0) for trial, age in ages.items()]
        to_come = sum(usual.get(trial.kind, slowest) for trial in self._waiting) + self._later * slowest
        return max((sum(in_hand) + to_come) / self._capacity, max(in_hand, default=0.0))
