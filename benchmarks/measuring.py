"""Time and peak memory of one call, in a process of its own so that no earlier call counts."""

import multiprocessing
import re
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple


class Measured(NamedTuple):
    result: object
    seconds: float
    cpu_seconds: float
    peak_megabytes: int | None
    """Known on Linux only."""


def in_fresh_process(work: Callable[..., object], *arguments: object) -> Measured:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(measure, work, *arguments).result()


def measure(work: Callable[..., object], *arguments: object) -> Measured:
    started, cpu_started = time.perf_counter(), time.process_time()
    result = work(*arguments)
    return Measured(result, time.perf_counter() - started, time.process_time() - cpu_started, _peak_megabytes())


def _peak_megabytes() -> int | None:
    # getrusage would count the parent's peak too.
    status = Path("/proc/self/status")
    peak = re.search(r"VmHWM:\s*(\d+) kB", status.read_text()) if status.exists() else None
    return round(int(peak[1]) * 1024 / 1e6) if peak else None
