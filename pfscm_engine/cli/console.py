"""Talks to the terminal: output, Ctrl+C and the exit status.

Output cannot fail, whether on a narrow code page, into a closed pipe, or with no console at all.
"""

import io
import json
import os
import re
import signal
import sys
import threading
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from enum import IntEnum
from pathlib import Path
from typing import TextIO

import pfscm_engine as engine

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
GRACE_SECONDS = 3.0
"""A second Ctrl+C sooner than this is a key held down, and must not cost the plan."""


class ExitStatus(IntEnum):
    DONE = 0
    FAILED = 1
    BAD_INPUT = 2
    NOT_MET = 3
    INTERRUPTED = 130


def prepare_streams() -> None:
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # As under pythonw.
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def out(*lines: str) -> None:
    """Prints a command's result."""
    _write(sys.stdout, lines)


def err(*lines: str) -> None:
    """Prints progress, warnings and errors."""
    _write(sys.stderr, lines)


def print_problems(problems: Iterable["engine.Problem"]) -> None:
    err(*(f"{problem.severity}: {problem}" for problem in problems))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _write(stream: TextIO, lines: Iterable[str]) -> None:
    # A name from a workbook must not be able to move the cursor or clear the screen.
    text = _CONTROL.sub(lambda match: f"\\x{ord(match[0]):02x}", "".join(f"{line}\n" for line in lines))
    try:
        stream.write(text)
        stream.flush()
    except OSError:
        # The reader has gone, as `head` does. Python's last flush would fail too, and change the exit status.
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def print_result(record: Mapping[str, object] | None, lines: Iterable[str], written: Path | None) -> None:
    """Prints a result and the file that it went to: as JSON if there is a `record`, and otherwise as `lines`."""
    if record:
        out(json.dumps({**record, "out": written and str(written)}, allow_nan=False))
    else:
        out(*lines, *(["", f"Wrote {written}"] if written else []))


@contextmanager
def stop_on_interrupt() -> Iterator[threading.Event]:
    """Yields an event that Ctrl+C sets. Another Ctrl+C, after the grace period, ends the program at once."""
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
