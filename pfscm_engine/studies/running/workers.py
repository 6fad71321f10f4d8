"""Starts the workers that make a study's runs: a thread, local processes or a Dask cluster."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from multiprocessing.connection import Connection
from typing import Protocol

from pfscm_engine.cores import core_count
from pfscm_engine.data.problems import InputError
from pfscm_engine.studies.running.trial import Trial, TrialResult, run_trial

_MOST_ON_WINDOWS = 61
_BLAS_LIMITS = {"OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"}


class Workers(Protocol):
    """A pool that runs trials. A future that ends in `BrokenExecutor` lost its worker, and may be tried again."""

    is_local: bool

    def capacity(self) -> int:
        """Returns how many runs can be made at once now. Raises ConnectionError if no more can ever be."""

    def submit(self, trial: Trial) -> Future[TrialResult]: ...

    def close(self) -> None:
        """Shuts the pool down, and ends the runs in progress."""


def open_workers(jobs: int | None = None, scheduler: str | None = None) -> closing[Workers]:
    """Starts workers for at most `jobs` runs at once: by default, one for each core, or each thread of the cluster."""
    if jobs is not None and jobs < 1:
        raise InputError(f"The number of jobs is {jobs}. Give a whole number from 1.")
    if scheduler is not None:
        return closing(_cluster(scheduler, jobs))
    return closing(ThreadWorker() if (count := jobs or core_count()) == 1 else ProcessWorkers(count))


def _cluster(address: str, jobs: int | None) -> Workers:
    try:
        from pfscm_engine.studies.running.cluster import DaskWorkers
    except ImportError as error:
        way_out = 'Install it with: pip install ".[dask]" in PFSCM\'s folder. Or leave out --scheduler.'
        raise InputError(f"--scheduler needs Dask, which is not installed. {way_out}") from error
    return DaskWorkers(address, jobs)


class ThreadWorker:
    """Runs one trial at a time on a thread, which spares a second process."""

    is_local = True

    def __init__(self) -> None:
        self._thread, self._stop = ThreadPoolExecutor(1, "pfscm-study"), threading.Event()

    def capacity(self) -> int:
        return 1

    def submit(self, trial: Trial) -> Future[TrialResult]:
        return self._thread.submit(run_trial, trial, self._stop)

    def close(self) -> None:
        self._stop.set()
        self._thread.shutdown()


class ProcessWorkers:
    """Runs trials in processes. Threads would skew the times through the GIL, and share any crash."""

    is_local = True

    def __init__(self, count: int) -> None:
        self._count = min(count, _MOST_ON_WINDOWS) if sys.platform == "win32" else count
        self._start()

    def capacity(self) -> int:
        return self._count

    def submit(self, trial: Trial) -> Future[TrialResult]:
        with _one_blas_thread():  # The pool starts its processes as work comes.
            try:
                return self._pool.submit(run_trial, trial)
            except BrokenExecutor:
                self.close()
                self._start()
                return self._pool.submit(run_trial, trial)

    def close(self) -> None:
        self._pipe.close()
        self._pool.shutdown()
        self._worker_end.close()

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._worker_end, self._pipe = context.Pipe(duplex=False)
        self._pool = ProcessPoolExecutor(self._count, context, _exit_with_parent, (self._worker_end,))


@contextmanager
def _one_blas_thread() -> Iterator[None]:
    """Limits new processes to one BLAS thread. Each would otherwise start one for every core, at about 30 MB apiece.

    numpy reads the limit as it loads, which is before a worker runs any code of ours.
    """
    before = {name: os.environ[name] for name in _BLAS_LIMITS if name in os.environ}
    os.environ.update(dict.fromkeys(_BLAS_LIMITS, "1"))
    try:
        yield
    finally:
        for name in _BLAS_LIMITS - before.keys():
            os.environ.pop(name, None)
        os.environ.update(before)


def _exit_with_parent(pipe: Connection) -> None:
    """Makes a worker exit as soon as the pipe closes, which also happens if its parent is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def wait() -> None:
        with suppress(EOFError, OSError):
            pipe.recv_bytes()
        os._exit(0)

    threading.Thread(target=wait, daemon=True).start()
