"""A study's progress on standard error: a bar on a terminal, and a line for each finished run in a log."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pfscm_engine.cli import console
from pfscm_engine.studies.running.runner import StudyProgress


@contextmanager
def study_progress() -> Iterator[Callable[[StudyProgress], None]]:
    if not sys.stderr.isatty():
        yield _Log()
        return

    from tqdm import tqdm

    layout = "{n}/{total} runs |{bar:20}| {elapsed}{postfix}"
    with tqdm(total=1, bar_format=layout, leave=False, dynamic_ncols=True) as bar:

        def show(progress: StudyProgress) -> None:
            bar.n, bar.total = progress.done, progress.total
            doing = "".join(mark for mark in progress.doing if mark.isprintable())
            bar.set_postfix_str(", ".join(filter(None, (progress.time_left, doing))))

        yield show


class _Log:
    def __init__(self) -> None:
        self._last: tuple[int, bool] | None = None

    def __call__(self, progress: StudyProgress) -> None:
        if (progress.done, progress.is_waiting) != self._last:
            self._last = progress.done, progress.is_waiting
            parts = (f"{progress.done} of {progress.total} runs", progress.time_left, progress.doing)
            console.tell(", ".join(filter(None, parts)))
