"""A run's progress on standard error: a bar on a terminal, and a few plain lines in a log."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pfscm_engine import Progress
from pfscm_engine.cli import console


@contextmanager
def progress_bar() -> Iterator[Callable[[Progress], None]]:
    if not sys.stderr.isatty():
        yield _Log()
        return

    from tqdm import tqdm

    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}{postfix}"
    with tqdm(total=1.0, desc="Starting", bar_format=layout, leave=False, dynamic_ncols=True) as bar:

        def show(progress: Progress) -> None:
            bar.n = min(progress.fraction, 1.0)
            bar.set_description_str(progress.phase, refresh=False)
            bar.set_postfix_str(", ".join(_standing(progress)))

        yield show


class _Log:
    """A line when the phase changes, and at each tenth of the run."""

    def __init__(self) -> None:
        self._last: tuple[str, int] | None = None

    def __call__(self, progress: Progress) -> None:
        stage = (progress.phase, int(progress.fraction * 10))
        if stage != self._last:
            self._last = stage
            console.tell(", ".join([f"{progress.fraction:4.0%} {progress.phase}", *_standing(progress)]))


def _standing(progress: Progress) -> Iterator[str]:
    if progress.objective is not None:
        yield f"best {progress.objective:.6f}"
    if progress.lower_bound is not None:
        yield f"bound {progress.lower_bound:.6f}"
    if progress.missing_tons:
        yield f"{progress.missing_tons:,.1f} t missing"
