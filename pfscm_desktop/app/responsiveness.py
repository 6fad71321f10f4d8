"""Keeps the interpreter from stalling the window, or crashing it, while workers run."""

import ctypes
import gc
import sys

from PySide6.QtCore import QElapsedTimer, QObject, QTimer

from pfscm_desktop.jobs import JobManager

YOUNG_COLLECTION_MS = 100
FULL_COLLECTION_MS = 60_000


def shorten_gil_waits() -> None:
    """Sets how long the GUI thread waits for the GIL each time that a worker holds it.

    On Windows, CPython waits in whole milliseconds (Python/condvar.h), so anything less is a busy spin that slows all
    threads. There the wait is one millisecond, and the system's timer is asked to keep to it instead of 15.6 ms.
    """
    if sys.platform == "win32":
        ctypes.windll.winmm.timeBeginPeriod(1)
    sys.setswitchinterval(0.001 if sys.platform == "win32" else 0.0002)


class GcScheduler(QObject):
    """Runs garbage collection on the GUI thread only. On a worker's, it could destroy widgets left in cycles."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        gc.disable()
        self._since_full = QElapsedTimer()

    def watch(self, jobs: JobManager) -> None:
        """Starts collecting. What exists by now lives as long as the window, and need never be looked through."""
        gc.freeze()
        self._jobs = jobs
        timer = QTimer(self, interval=YOUNG_COLLECTION_MS)
        timer.timeout.connect(self._collect)
        timer.start()

    def _collect(self) -> None:
        if self._jobs.busy:
            gc.collect(1)
        elif not self._since_full.isValid():
            # The start-up jobs have loaded the solvers' libraries, which are as long-lived.
            gc.freeze()
            self._since_full.start()
        elif self._since_full.hasExpired(FULL_COLLECTION_MS):
            gc.collect()
            self._since_full.start()
        else:
            gc.collect(1)
