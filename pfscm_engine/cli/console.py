"""Output that cannot fail: on a narrow code page, into a closed pipe, or with no console at all."""

import io
import os
import re
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import TYPE_CHECKING, TextIO

if TYPE_CHECKING:
    from pfscm_engine import Problem


_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def prepare_streams() -> None:
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # As under pythonw.
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def say(*lines: str) -> None:
    """A command's result."""
    _write(sys.stdout, lines)


def tell(*lines: str) -> None:
    """Progress, warnings and errors."""
    _write(sys.stderr, lines)


def tell_problems(problems: Iterable["Problem"]) -> None:
    tell(*(f"{problem.severity}: {problem}" for problem in problems))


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
