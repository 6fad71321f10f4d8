"""Packs a payload as the portable zip and as the setup."""

import os
import shutil
import zipfile
from collections.abc import Iterator
from pathlib import Path, PureWindowsPath

from installer import HERE, BuildError
from installer.tools import run
from pfscm_engine import __version__


def makensis() -> str:
    usual = Path(os.environ.get("PROGRAMFILES(X86)", "/"), "NSIS")
    if found := shutil.which("makensis") or shutil.which("makensis", path=usual):
        return found
    raise BuildError("NSIS 3 is needed. Install it with 'sudo apt install nsis' or 'winget install NSIS.NSIS'.")


def write_zip(payload: Path, path: Path) -> None:
    unfinished = path.with_suffix(".part")
    with zipfile.ZipFile(unfinished, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in sorted(file for file in payload.rglob("*") if file.is_file()):
            archive.write(file, file.relative_to(payload.parent))
    unfinished.replace(path)


def write_setup(payload: Path, path: Path, work: Path) -> None:
    removals, unfinished = work / "removals.nsh", path.with_suffix(".part")
    removals.write_text("\n".join(removal_lines(payload)) + "\n", encoding="utf-8")
    kilobytes = sum(file.stat().st_size for file in payload.rglob("*") if file.is_file()) // 1024
    icon = payload / "runtime" / "pfscm.ico"
    _compile("setup.nsi", OUT=unfinished, ICON=icon, PAYLOAD=payload, REMOVALS=removals, KILOBYTES=kilobytes)
    unfinished.replace(path)


def write_starter(path: Path, icon: Path) -> None:
    _compile("starter.nsi", OUT=path, ICON=icon)


def removal_lines(payload: Path) -> Iterator[str]:
    """Each file by name, and each folder only if it is empty, so that what a user saved among them stays."""
    for path in sorted(payload.rglob("*"), reverse=True):
        name = str(PureWindowsPath(path.relative_to(payload))).replace("$", "$$")
        yield f'{"RMDir" if path.is_dir() else "Delete"} "$INSTDIR\\{name}"'


def _compile(script: str, **names: object) -> None:
    defined = [f"-D{name}={value}" for name, value in {"VERSION": __version__, **names}.items()]
    options = ["-V2", "-WX", "-INPUTCHARSET", "UTF8", *defined]
    run(f"compile {script}", makensis(), *options, HERE / "nsis" / script)
