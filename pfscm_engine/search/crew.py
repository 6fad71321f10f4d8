"""Shares work among threads."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager

from pfscm_engine.cores import core_count


class Crew:
    """The calling thread and its helpers. Kernels release the GIL, so they run at the same time."""

    def __init__(self, executor: Executor, size: int) -> None:
        self._executor = executor
        self.size = size

    def share(self, task_count: int, work: Callable[[int, int], object]) -> None:
        """Calls `work(hand, task)` for each task. Whichever hand is free takes the next, so none may depend on that."""
        tasks = iter(range(task_count))

        def take_tasks(hand: int) -> None:
            for task in tasks:
                work(hand, task)

        helpers = [self._executor.submit(take_tasks, hand) for hand in range(1, min(self.size, task_count))]
        take_tasks(0)
        for helper in helpers:
            helper.result()


@contextmanager
def crew_of(threads: int | None) -> Iterator[Crew]:
    """None stands for every core that this process may use."""
    size = threads or core_count()
    with ThreadPoolExecutor(size, "pfscm-search") as executor:
        yield Crew(executor, size)
