"""Decides, before any work, whether --out can be written without losing anything."""

import itertools
import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from pfscm_engine import InputError
from pfscm_engine.cli import console
from pfscm_engine.excel.atomic import SaveError, replacing


class _Rehearsed(Exception):
    """Leaves a save before it replaces anything."""


def require_writable(out: Path) -> None:
    if out.suffix.lower() != ".xlsx":
        raise InputError(f'--out: "{out}" does not end in .xlsx. Give a workbook\'s name, such as "plan.xlsx".')
    try:
        with suppress(_Rehearsed), replacing(out):
            if out.exists():
                out.open("r+b").close()  # On Windows this fails while Excel has the file open.
            raise _Rehearsed
    except SaveError as error:
        raise InputError(f"--out: {error}") from error


def is_taken(out: Path) -> bool:
    """An empty file, such as a script makes to reserve a name, holds nothing to lose."""
    return out.exists() and not (out.is_file() and out.stat().st_size == 0)


def require_room_for_plan(out: Path, network: Path) -> None:
    """A plan replaces only an earlier plan."""
    _require_room(out, network, "plan", "PLAN")


def require_room_for_report(out: Path, network: Path) -> None:
    """A comparison replaces only an earlier comparison."""
    _require_room(out, network, "report", "COMPARISON")


def require_room_for_study(out: Path, network: Path | None) -> None:
    """A study's report replaces only an earlier study's."""
    _require_room(out, network, "study report", "STUDY")


def _require_room(out: Path, network: Path | None, noun: str, replaceable: str) -> None:
    from pfscm_engine.excel.workbook_kind import WorkbookKind, workbook_kind

    way_out = f"Give the {noun} another name."
    # By the files' identity, not their names, which links and letter case would get round.
    with suppress(OSError):
        if network and out.samefile(network):
            raise InputError(f'--out: "{out}" is the network itself, and would be lost. {way_out}')
    require_writable(out)
    if is_taken(out) and (kind := workbook_kind(out)) is not WorkbookKind[replaceable]:
        what = "holds a network" if kind is WorkbookKind.NETWORK else f"exists and is not a {noun}"
        raise InputError(f'--out: "{out}" {what}, and would be lost. {way_out}')


def write_or_beside(out: Path, require_room: Callable[[], None], write: Callable[[Path], None]) -> Path | None:
    """--out may have been opened in Excel, or saved over, during the run. The result then goes beside it."""
    try:
        require_room()
        write(out)
        return out
    except (OSError, InputError) as error:
        console.tell(f"error: {error}")
    beside = unused_name(out)
    try:
        write(beside)
    except (OSError, InputError):
        return None
    console.tell(f"The result is in {beside} instead.")
    return beside


def unused_name(path: Path) -> Path:
    names = (path.with_stem(f"{path.stem}-{number}") for number in itertools.count(2))
    return next(name for name in names if not os.path.lexists(name))
