"""Makes Ctrl+C ask a run to stop, so that its best plan is kept."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import TypeVar

from pfscm_engine.cli.exit_status import ExitStatus

Result = TypeVar("Result")

GRACE_SECONDS = 3.0
"""A second Ctrl+C sooner than this is a key held down, and must not cost the plan."""


@contextmanager
def stop_on_interrupt() -> Iterator[threading.Event]:
    """The event is set by Ctrl+C. Another one, after the grace, ends the program at once."""
    stop = threading.Event()
    asked_at: float | None = None

    def on_interrupt(*_: object) -> None:
        nonlocal asked_at
        if asked_at is None:
            asked_at = time.monotonic()
            stop.set()
        elif time.monotonic() - asked_at > GRACE_SECONDS:
            os._exit(ExitStatus.INTERRUPTED)

    before = signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, before)


def off_main_thread(work: Callable[[], Result]) -> Result:
    """Python hears Ctrl+C only on the main thread, and not while that is inside compiled code."""
    with ThreadPoolExecutor(1) as worker:
        future = worker.submit(work)
        # On Windows, a wait with no timeout is deaf to Ctrl+C too.
        while not future.done():
            wait([future], timeout=0.1)
        return future.result()
