"""Keeps a study's finished runs in a file, one line of JSON each, so that it can be resumed."""

import base64
import io
import json
import os
from contextlib import suppress
from pathlib import Path
from zipfile import BadZipFile

import numpy as np

from pfscm_engine.data.problems import InputError
from pfscm_engine.model.solution import Solution
from pfscm_engine.studies.running.trial import TrialResult

_HEADING = b'{"pfscm": "the finished runs of a study"}'


class Checkpoint:
    """A study's finished runs, by key. With no path, they are kept only in memory."""

    def __init__(self, path: Path | None = None) -> None:
        self.path = path
        self.records: dict[str, TrialResult] = {}
        self.write_error = ""
        """Why some runs could not be written, if so. The study goes on without them."""
        if path and os.path.lexists(path):
            self._read(path)

    def add(self, key: str, record: TrialResult) -> None:
        self.records[key] = record
        if self.path is None:
            return
        line = json.dumps({"key": key, **vars(record), "solution": record.solution and _packed(record.solution)})
        try:
            with self.path.open("ab") as file:
                # The line break comes first, so that half a line left by a crash spoils no other.
                file.write((b"" if file.tell() else _HEADING) + b"\n" + line.encode())
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            self.write_error = f'Finished runs could not be kept in "{self.path}": {error.strerror or error}.'

    def discard(self) -> None:
        if self.path:
            with suppress(OSError):
                self.path.unlink()

    def _read(self, path: Path) -> None:
        way_out = "Move it, or give the report another name."
        try:
            heading, *lines = path.read_bytes().split(b"\n")
        except OSError as error:
            raise InputError(f'"{path}" cannot be read: {error.strerror or error}. {way_out}') from error
        if not _HEADING.startswith(heading.strip(b"\r\0")):
            raise InputError(f'"{path}" is where finished runs would be kept, but holds something else. {way_out}')
        if heading.strip() != _HEADING and not lines:
            self.discard()
        for line in lines:
            with suppress(ValueError, KeyError, TypeError, BadZipFile):
                entry = json.loads(line)
                key, solution = entry["key"], entry["solution"]
                del entry["key"]
                self.records[key] = TrialResult(**{**entry, "solution": solution and _unpacked(solution)})


def _packed(solution: Solution) -> str:
    content = io.BytesIO()
    np.savez_compressed(content, **vars(solution))
    return base64.b64encode(content.getvalue()).decode()


def _unpacked(text: str) -> Solution:
    with np.load(io.BytesIO(base64.b64decode(text))) as parts:
        return Solution(**parts)
