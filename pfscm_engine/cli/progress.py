"""Shows progress on standard error: a bar on a terminal, and a few plain lines in a log."""

import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any, TypeVar

from pfscm_engine import Progress
from pfscm_engine.cli import console
from pfscm_engine.studies.running.runner import StudyProgress

Result = TypeVar("Result")


@contextmanager
def progress_bar() -> Iterator[Callable[[Progress], None]]:
    """Yields a listener for a run's progress. A log gets a line at each phase, and at each tenth of the run."""
    with _display("{desc} {percentage:3.0f}%|{bar}| {elapsed}{postfix}") as (bar, log):

        def show(progress: Progress) -> None:
            figures = list(_figures(progress))
            if bar is None:
                stage = progress.phase, int(progress.fraction * 10)
                log(stage, ", ".join([f"{progress.fraction:4.0%} {progress.phase}", *figures]))
            else:
                bar.n = min(progress.fraction, 1.0)
                bar.set_description_str(progress.phase, refresh=False)
                bar.set_postfix_str(", ".join(figures))

        yield show


@contextmanager
def study_progress() -> Iterator[Callable[[StudyProgress], None]]:
    """Yields a listener for a study's progress. A log gets a line for each finished run."""
    with _display("{n}/{total} runs |{bar:20}| {elapsed}{postfix}") as (bar, log):

        def show(progress: StudyProgress) -> None:
            parts = [part for part in (progress.time_left, progress.doing) if part]
            if bar is None:
                stage = progress.done, progress.is_waiting
                log(stage, ", ".join([f"{progress.done} of {progress.total} runs", *parts]))
            else:
                bar.n, bar.total = progress.done, progress.total
                bar.set_postfix_str("".join(filter(str.isprintable, ", ".join(parts))))

        yield show


def run_with_progress(
    work: Callable[..., Result], stop: threading.Event, display: Callable[[], Any] = progress_bar
) -> Result:
    """Calls `work(on_progress, stop)` on another thread, since Ctrl+C reaches only an idle main thread."""
    with display() as show, ThreadPoolExecutor(1) as worker:
        future = worker.submit(work, on_progress=show, stop=stop)
        # On Windows, a wait with no timeout is deaf to Ctrl+C too.
        while not future.done():
            wait([future], timeout=0.1)
        return future.result()


@contextmanager
def _display(layout: str) -> Iterator[tuple[Any, Callable[[object, str], None]]]:
    """Yields a bar, or None where there is no terminal, and a function that logs a line when the stage changes."""
    last_stage: object = None

    def log(stage: object, line: str) -> None:
        nonlocal last_stage
        if stage != last_stage:
            last_stage = stage
            console.err(line)

    if not sys.stderr.isatty():
        yield None, log
        return
    from tqdm import tqdm

    with tqdm(total=1, desc="Starting", bar_format=layout, leave=False, dynamic_ncols=True) as bar:
        yield bar, log


def _figures(progress: Progress) -> Iterator[str]:
    if progress.objective is not None:
        yield f"best {progress.objective:.6f}"
    if progress.lower_bound is not None:
        yield f"bound {progress.lower_bound:.6f}"
    if progress.missing_tons:
        yield f"{progress.missing_tons:,.1f} t missing"
