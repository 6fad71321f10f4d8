"""Checks and writes --pdf. The engine never loads Qt, so another process lays the report out."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

import pfscm_engine as engine
from pfscm_engine.cli import console
from pfscm_engine.cli.destination import is_taken, require_writable, spare_name
from pfscm_engine.excel.atomic import write_bytes

if TYPE_CHECKING:
    from pfscm_engine.reports.printout.of_comparison import Printable

_SECONDS = 600


def check_pdf(path: Path | None) -> None:
    """Raises InputError if writing would fail, or would replace anything but an earlier report."""
    if path is None:
        return
    from pfscm_engine.reports.printout.content import PDF_CREATOR

    if path.suffix.lower() != ".pdf":
        raise engine.InputError(f'--pdf: "{path}" does not end in .pdf. Give a name such as "plan.pdf".')
    require_writable(path, ".pdf", "--pdf")
    marks = [b"/Creator (" + name for name in (PDF_CREATOR.encode(), f"\ufeff{PDF_CREATOR}".encode("utf-16-be"))]
    if is_taken(path) and not any(map(path.read_bytes().__contains__, marks)):
        raise engine.InputError(
            f'--pdf: "{path}" exists and is not a PFSCM report, and would be lost. Give another name.'
        )


def write_pdf(result: "Printable", path: Path | None) -> bool:
    """Writes the report if one is asked for, and returns whether all went well. It says what did not."""
    if path is None:
        return True
    from pfscm_engine.excel.sensitivity_label import label_warning

    try:
        content = lay_out(result)
        try:
            check_pdf(path)
            lost_label = label_warning(path)
            write_bytes(path, content)
            if lost_label:
                console.err(f"warning: {lost_label}")
        except (OSError, engine.InputError) as error:
            write_bytes(spare := spare_name(path), content)
            console.err(f"error: {error}", f"The report is in {spare} instead.")
            return False
    except (OSError, subprocess.TimeoutExpired) as error:
        console.err(*f"error: --pdf: the report was not written. {error}".splitlines())
        return False
    console.err(f"Wrote {path}")
    return True


def lay_out(result: "Printable") -> bytes:
    """Returns the report as a PDF. Raises OSError with the reason if Qt cannot make it."""
    from pfscm_engine.reports.printout.of_comparison import printout_of

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        made, content = Path(folder, "report.pdf"), printout_of(result).to_json()
        ended = run_off_screen("pfscm_desktop.app.pdf_command", made, home=Path(folder), text=content)
        if ended.returncode:
            raise OSError(ended.stderr.strip() or f"Qt ended with status {ended.returncode}.")
        return made.read_bytes()


def run_off_screen(module: str, *paths: Path, home: Path, text: str = "") -> subprocess.CompletedProcess[str]:
    """Runs a module of the window's package, with `text` as its input and its settings in `home`."""
    return subprocess.run(
        [sys.executable, *["-s"] * sys.flags.no_user_site, "-m", module, *paths],
        cwd=Path(engine.__file__).parents[1],  # So that no file in the user's folder is taken for a module.
        env={**os.environ, "PFSCM_HOME": str(home), "PYTHONIOENCODING": "utf-8"},
        input=text,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=_SECONDS,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
