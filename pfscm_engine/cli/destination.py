"""Checks, before any work, that --out can be written without losing anything, and then writes it."""

import argparse
import itertools
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from pfscm_engine import InputError
from pfscm_engine.cli import console
from pfscm_engine.excel.atomic import SaveError, replacing

if TYPE_CHECKING:
    from pfscm_engine.excel.template.source import Template

_NOUNS = {"PLAN": "plan", "COMPARISON": "report", "STUDY": "study report"}


class _DryRun(Exception):
    """Aborts a trial save before it replaces anything."""


def add_output_options(parser: argparse.ArgumentParser) -> None:
    """Adds the options of the commands that write a plan or a comparison."""
    about = "your own workbook: --out becomes a copy of it, with our sheets refreshed"
    parser.add_argument("--template", metavar="BOOK.xlsx", type=Path, help=about)
    add_pdf_option(parser)


def add_pdf_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--pdf", metavar="FILE", type=Path, help="also write a report to print; replaces only a report")


def require_writable(out: Path, other_suffix: str = "", option: str = "--out") -> None:
    if out.suffix.lower() not in (".xlsx", other_suffix or ".xlsx"):
        raise InputError(f'--out: "{out}" does not end in .xlsx. Give a workbook\'s name, such as "plan.xlsx".')
    try:
        with suppress(_DryRun), replacing(out):
            if out.exists():
                out.open("r+b").close()  # On Windows this fails while Excel has the file open.
            raise _DryRun
    except SaveError as error:
        raise InputError(f"{option}: {error}") from error


def is_taken(out: Path) -> bool:
    """Returns whether a name is in use. An empty file, such as a script makes to reserve a name, is not."""
    return out.exists() and not (out.is_file() and out.stat().st_size == 0)


def spare_name(out: Path) -> Path:
    """Returns a numbered name beside `out` that is free."""
    names = (out.with_stem(f"{out.stem}-{number}") for number in itertools.count(2))
    return next(name for name in names if not os.path.lexists(name))


@dataclass(frozen=True)
class Destination:
    """The --out of a command, which may replace only an earlier file of the same `kind`: PLAN, COMPARISON or STUDY."""

    out: Path
    network: Path | None
    kind: str
    template: "Template | None" = None

    @classmethod
    def checked(cls, options: argparse.Namespace, kind: str) -> "Destination":
        """Returns where a command's options send its result, once it has said what a template's copy would lose."""
        template = None
        if options.template:
            from pfscm_engine.excel.template.source import Template

            try:
                template = Template.read(options.template)
            except InputError as error:
                raise InputError(f"--template: {error}") from error
        destination = cls(options.out, options.network, kind, template)
        destination.check()
        console.err(*(f"warning: {loss}" for loss in (template.losses(options.out) if template else ())))
        return destination

    def check(self) -> None:
        """Raises InputError if writing would fail or lose something."""
        from pfscm_engine.excel.workbook_kind import WorkbookKind, workbook_kind

        out, noun = self.out, _NOUNS[self.kind]
        way_out = f"Give the {noun} another name."
        # By the files' identity, not their names, which links and letter case would get round.
        with suppress(OSError):
            if self.network and out.samefile(self.network):
                raise InputError(f'--out: "{out}" is the network itself, and would be lost. {way_out}')
        if template := self.template:
            from pfscm_engine.excel.template.copying import check_copy_name

            check_copy_name(template, out)
        require_writable(out, template.suffix if template else "")
        own_sheets = template.titles if template else ()
        if is_taken(out) and (found := workbook_kind(out, own_sheets)) is not WorkbookKind[self.kind]:
            what = "holds a network" if found is WorkbookKind.NETWORK else f"exists and is not a {noun}"
            raise InputError(f'--out: "{out}" {what}, and would be lost. {way_out}')

    def write(self, writer: Callable[[Path], None]) -> Path | None:
        """Writes the result and returns where: under a new name if --out was opened or saved over during the run."""
        from pfscm_engine.excel.sensitivity_label import label_warning

        try:
            self.check()
            lost_label = label_warning(self.out)
            self._write_to(self.out, writer)
            # The copy of a template may have the template's label.
            if lost_label and not label_warning(self.out):
                console.err(f"warning: {lost_label}")
            return self.out
        except (OSError, InputError) as error:
            console.err(f"error: {error}")
        try:
            self._write_to(spare := spare_name(self.out), writer)
        except (OSError, InputError):
            try:
                # The run is not lost for want of its template.
                writer(spare := spare_name(self.out.with_suffix(".xlsx")))
            except (OSError, InputError):
                return None
        console.err(f"The result is in {spare} instead.")
        return spare

    def _write_to(self, path: Path, writer: Callable[[Path], None]) -> None:
        if self.template is None:
            return writer(path)
        from pfscm_engine.excel.template.copying import fill_copy

        filled = fill_copy(self.template, writer, path)
        console.err(*(f"warning: {warning}" for warning in filled.warnings))
        filled.save(path)
