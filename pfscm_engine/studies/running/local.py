"""Runs on this computer."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection

from pfscm_engine.progress import Monitor
from pfscm_engine.studies.running.trial import Record, Trial, perform, ready_for

_MOST_ON_WINDOWS = 61
_BLAS_LIMITS = {"OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"}


class OneThread:
    """One run at a time needs no second process."""

    def __init__(self) -> None:
        self._thread, self._stop = ThreadPoolExecutor(1, "pfscm-study"), threading.Event()

    def capacity(self) -> int:
        return 1

    def prepare(self, method: str, monitor: Monitor) -> None:
        ready_for(method, monitor)

    def submit(self, trial: Trial) -> Future[Record]:
        return self._thread.submit(perform, trial, self._stop)

    def close(self) -> None:
        self._stop.set()
        self._thread.shutdown()


class Processes:
    """Not threads: runs that waited for each other's GIL would be timed wrongly, and one crash would end them all."""

    def __init__(self, count: int) -> None:
        self._count = min(count, _MOST_ON_WINDOWS) if sys.platform == "win32" else count
        self._start()

    def capacity(self) -> int:
        return self._count

    def prepare(self, method: str, monitor: Monitor) -> None:
        """Here, so that the workers do not all compile it."""
        ready_for(method, monitor)

    def submit(self, trial: Trial) -> Future[Record]:
        with _one_blas_thread():  # The pool starts its processes as work comes.
            try:
                return self._pool.submit(perform, trial)
            except BrokenExecutor:
                self.close()
                self._start()
                return self._pool.submit(perform, trial)

    def close(self) -> None:
        self._lifeline.close()
        self._pool.shutdown()
        self._far_end.close()

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._far_end, self._lifeline = context.Pipe(duplex=False)
        self._pool = ProcessPoolExecutor(self._count, context, _hold, (self._far_end,))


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


def _hold(lifeline: Connection) -> None:
    """A worker ends as soon as the line is closed, which also happens if its parent is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def wait() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv_bytes()
        os._exit(0)

    threading.Thread(target=wait, daemon=True).start()
