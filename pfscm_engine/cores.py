"""How much of the computer a run may use."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Result = TypeVar("Result")


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_parallel(work: Callable[[int], Result], count: int, threads: int) -> list[Result]:
    """Returns `work` of each number below `count`, done on so many threads."""
    if min(threads, count) < 2:
        return [work(number) for number in range(count)]
    with ThreadPoolExecutor(threads, "pfscm-search") as pool:
        return list(pool.map(work, range(count)))
