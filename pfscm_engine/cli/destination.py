"""Checks, before any work, that --out can be written without losing anything, and then writes it."""

import itertools
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from pfscm_engine import InputError
from pfscm_engine.cli import console
from pfscm_engine.excel.atomic import SaveError, replacing

_NOUNS = {"PLAN": "plan", "COMPARISON": "report", "STUDY": "study report"}


class _DryRun(Exception):
    """Aborts a trial save before it replaces anything."""


def require_writable(out: Path) -> None:
    if out.suffix.lower() != ".xlsx":
        raise InputError(f'--out: "{out}" does not end in .xlsx. Give a workbook\'s name, such as "plan.xlsx".')
    try:
        with suppress(_DryRun), replacing(out):
            if out.exists():
                out.open("r+b").close()  # On Windows this fails while Excel has the file open.
            raise _DryRun
    except SaveError as error:
        raise InputError(f"--out: {error}") from error


def is_taken(out: Path) -> bool:
    """Returns whether a name is in use. An empty file, such as a script makes to reserve a name, is not."""
    return out.exists() and not (out.is_file() and out.stat().st_size == 0)


@dataclass(frozen=True)
class Destination:
    """The --out of a command, which may replace only an earlier file of the same `kind`: PLAN, COMPARISON or STUDY."""

    out: Path
    network: Path | None
    kind: str

    def check(self) -> None:
        """Raises InputError if writing would fail or lose something."""
        from pfscm_engine.excel.workbook_kind import WorkbookKind, workbook_kind

        out, noun = self.out, _NOUNS[self.kind]
        way_out = f"Give the {noun} another name."
        # By the files' identity, not their names, which links and letter case would get round.
        with suppress(OSError):
            if self.network and out.samefile(self.network):
                raise InputError(f'--out: "{out}" is the network itself, and would be lost. {way_out}')
        require_writable(out)
        if is_taken(out) and (found := workbook_kind(out)) is not WorkbookKind[self.kind]:
            what = "holds a network" if found is WorkbookKind.NETWORK else f"exists and is not a {noun}"
            raise InputError(f'--out: "{out}" {what}, and would be lost. {way_out}')

    def write(self, writer: Callable[[Path], None]) -> Path | None:
        """Writes the result and returns where: under a new name if --out was opened or saved over during the run."""
        try:
            self.check()
            writer(self.out)
            return self.out
        except (OSError, InputError) as error:
            console.err(f"error: {error}")
        names = (self.out.with_stem(f"{self.out.stem}-{number}") for number in itertools.count(2))
        spare = next(name for name in names if not os.path.lexists(name))
        try:
            writer(spare)
        except (OSError, InputError):
            return None
        console.err(f"The result is in {spare} instead.")
        return spare
