"""Stores unsaved edits on disk, so that they can be recovered after a crash.

Each window writes one file and holds a lock beside it. A file whose lock is free has lost its window.
"""

import json
import os
import uuid
from dataclasses import asdict, dataclass, replace
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile

from pfscm_desktop.document.workspace import WorkbookFile
from pfscm_engine import InputError, Network, Problem
from pfscm_engine.facade.tables import Severity, Table

FORMAT = 1


@dataclass(frozen=True)
class UnsavedEdits:
    network: Network
    name: str
    source: WorkbookFile | None
    reading_problems: tuple[Problem, ...]


class RecoveryFile:
    """One file of unsaved edits. Whoever has claimed it may read, write and remove it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._lock = QLockFile(str(path.with_suffix(".lock")))
        self._lock.setStaleLockTime(0)  # Stale when its process is gone, however young or old it is.

    @classmethod
    def new(cls, folder: Path) -> "RecoveryFile":
        return cls(folder / f"{uuid.uuid4().hex}.jsonl")

    def claim(self) -> bool:
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def remove(self) -> None:
        self.path.unlink(missing_ok=True)
        self.path.with_suffix(".part").unlink(missing_ok=True)
        self.release()

    def write(self, edits: UnsavedEdits) -> None:
        """Writes the edits atomically, a line for each row: dumping a whole table would hold the GIL too long."""
        self.path.parent.mkdir(parents=True, exist_ok=True)
        if not self.claim():
            raise OSError(f"{self.path.parent} cannot be written to.")
        heading = {
            "format": FORMAT,
            "name": edits.name,
            "source": edits.source and asdict(edits.source),
            "problems": [asdict(problem) for problem in edits.reading_problems],
            "months": edits.network.months,
            "notes": edits.network.notes,
        }
        part = self.path.with_suffix(".part")
        with part.open("w", encoding="ascii") as file:
            file.write(json.dumps(heading, default=str) + "\n")
            for sheet, table in edits.network.tables.items():
                file.writelines(json.dumps([sheet, *row]) + "\n" for row in table.cells)
            file.flush()
            os.fsync(file.fileno())
        part.replace(self.path)

    def describe(self) -> tuple[str, datetime]:
        """Returns the network's name, and when the file was last written."""
        kept_at = datetime.fromtimestamp(self.path.stat().st_mtime)
        try:
            with self.path.open(encoding="ascii") as file:
                return json.loads(file.readline())["name"], kept_at
        except (ValueError, LookupError, TypeError):
            return "a network", kept_at

    def read(self) -> UnsavedEdits:
        try:
            with self.path.open(encoding="ascii") as file:
                heading = json.loads(file.readline())
                if heading["format"] > FORMAT:
                    raise InputError("A newer PFSCM kept these edits. Recover them with that version.")
                rows: dict[str, list[list]] = {}
                for sheet, *row in map(json.loads, file):
                    rows.setdefault(sheet, []).append(row)
            settings = {row[0]: row for row in rows.pop("Settings")}
            network = Network.from_rows(heading["months"], rows, {name: row[1] for name, row in settings.items()})
            # Settings may have notes, and an earlier release knew fewer of them.
            table = network["Settings"]
            noted = Table.from_rows(table.sheet, 0, [settings.get(row[0], row) for row in table.cells.tolist()])
            network = replace(network.with_tables(noted), notes=tuple(heading["notes"]))
            if source := heading["source"]:
                source = WorkbookFile(Path(source["path"]), source["digest"], tuple(source["import_reasons"]))
            problems = tuple(Problem(**{**one, "severity": Severity(one["severity"])}) for one in heading["problems"])
        except InputError:
            raise
        except (ValueError, LookupError, TypeError) as error:
            raise InputError(f"{self.path} is damaged. Open the workbook as it was last saved.") from error
        return UnsavedEdits(network, heading["name"], source, problems)


def claim_abandoned(folder: Path) -> list[RecoveryFile]:
    """Locks and returns the files that crashed windows left, so that no other window offers them."""
    files = map(RecoveryFile, sorted(folder.glob("*.jsonl")))
    return [file for file in files if file.claim() and file.path.exists()]
