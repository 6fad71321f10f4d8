"""Writes a result on a worker, and never over a network: as a workbook, into a template, or as a report."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices

from pfscm_desktop.context import AppContext
from pfscm_desktop.document.workspace import same_file
from pfscm_desktop.jobs import Result
from pfscm_desktop.widgets import dialogs
from pfscm_desktop.widgets.formatting import format_number

if TYPE_CHECKING:
    from pfscm_engine.facade.printouts import Printout
    from pfscm_engine.facade.results import FilledCopy, Template

_UNFIT_FOR_FILES = re.compile(r"[^ +%()\w-]+")
_LONGEST_ENDING = 70
_MOST_WARNINGS = 12
_TEMPLATE_FOLDER = "template_folder"


class _WorkbookIsNetworkError(OSError):
    pass


class _LabelWouldBeLostError(OSError):
    pass


class Exporter(Generic[Result]):
    """Exports one kind of result. `noun` names it in messages and is their topic. `writer` runs on a worker."""

    def __init__(self, context: AppContext, noun: str, writer: Callable[[Result, Path], object]) -> None:
        self._context, self._noun, self._writer = context, noun, writer

    def usual_path(self, ending: str) -> Path:
        """Returns the suggested path: beside the network, and named after it."""
        workspace = self._context.workspace
        folder = workspace.source.path.parent if workspace.source else self._context.recent.folder
        return folder / f"{workspace.name} {_UNFIT_FOR_FILES.sub(' ', ending)[:_LONGEST_ENDING].strip()}.xlsx"

    def ask(self, result: Result, ending: str, *, is_out_of_date: bool = False) -> None:
        if self._may_go_on(is_out_of_date):
            self._ask_where(partial(self._writer, result), self.usual_path(ending))

    def write(self, result: Result, path: Path, ending: str = "") -> None:
        self._write(partial(self._writer, result), path, self.usual_path(ending or self._noun))

    def ask_for_template(self, result: Result, ending: str, *, is_out_of_date: bool = False) -> None:
        """Asks for the company's workbook and for its copy's name, and says what would be lost before it writes."""
        from pfscm_engine.facade.results import Template, fill_copy  # Would slow the launch.

        context, usual = self._context, self.usual_path(ending)
        if not self._may_go_on(is_out_of_date):
            return
        folder = Path(str(context.settings.value(_TEMPLATE_FOLDER, str(usual.parent))))
        source = dialogs.file_to_open(context.window, "Choose your workbook. It stays as it is.", folder)
        if source is None:
            return
        context.settings.setValue(_TEMPLATE_FOLDER, str(source.parent))

        def on_read(template: Template) -> None:
            suggestion = usual.with_name(f"{source.stem} - {usual.stem}{template.suffix}")
            if path := dialogs.file_to_write(context.window, "Save the copy as", suggestion, only_xlsx=False):
                context.start_job(
                    f"Filling a copy of {source.name}…",
                    lambda _task: fill_copy(template, partial(self._writer, result), path),
                    partial(self._confirm_copy, template, path),
                    on_failed,
                )

        def on_failed(error: Exception) -> None:
            context.messages.post(self._noun, "error", f"The {self._noun} was not exported. {error}")

        context.messages.withdraw(self._noun)
        context.start_job(f"Reading {source.name}…", lambda _task: Template.read(source), on_read, on_failed)

    def ask_for_pdf(self, result: Result, ending: str, *, is_out_of_date: bool = False) -> None:
        from pfscm_desktop.widgets.printing.pages import pdf_of
        from pfscm_engine.facade.results import write_bytes

        def write(path: Path) -> None:
            write_bytes(path, pdf_of(_printout(result, is_out_of_date)))

        if self._may_go_on(is_out_of_date):
            self._ask_where(write, self.usual_path(ending).with_suffix(".pdf"))

    def ask_to_print(self, result: Result, ending: str, *, is_out_of_date: bool = False) -> None:
        from PySide6.QtPrintSupport import QPrintDialog, QPrinter

        from pfscm_desktop.widgets.printing.pages import paint_pages

        context = self._context

        def print_it(printout: "Printout") -> None:
            printer = QPrinter(QPrinter.PrinterMode.HighResolution)
            printer.setDocName(self.usual_path(ending).stem)
            printer.setFullPage(True)
            dialog = QPrintDialog(printer, context.window)
            dialog.setOption(QPrintDialog.PrintDialogOption.PrintPageRange, False)
            try:
                if dialog.exec():
                    paint_pages(printout, printer)
            except OSError as error:
                context.messages.post(self._noun, "error", f"The report was not printed. {error}")
            dialog.deleteLater()

        if self._may_go_on(is_out_of_date):
            context.start_job("Preparing the report…", lambda _task: _printout(result, is_out_of_date), print_it)

    def _may_go_on(self, is_out_of_date: bool) -> bool:
        question, detail = f"This {self._noun} is out of date.", "It does not take your latest edits into account."
        window = self._context.window
        return not is_out_of_date or dialogs.ask(window, question, detail, ["Export it as it is"]) != dialogs.CANCEL

    def _confirm_copy(self, template: "Template", path: Path, filled: "FilledCopy") -> None:
        if warnings := [*filled.losses, *filled.warnings]:
            more = [f"And {len(warnings) - _MOST_WARNINGS} more."] * (len(warnings) > _MOST_WARNINGS)
            question = f"Before the copy is written. {template.path.name} itself stays as it is."
            detail = "\n\n".join([*warnings[:_MOST_WARNINGS], *more])
            if dialogs.ask(self._context.window, question, detail, ["Write the copy"]) == dialogs.CANCEL:
                return
        self._write(filled.save, path, path, template.titles)

    def _ask_where(self, write: Callable[[Path], object], suggestion: Path, own_sheets: Sequence[str] = ()) -> None:
        if path := dialogs.file_to_write(self._context.window, f"Export the {self._noun}", suggestion, only_xlsx=False):
            self._write(write, path, suggestion, own_sheets)

    def _write(
        self,
        write: Callable[[Path], object],
        path: Path,
        suggestion: Path,
        own_sheets: Sequence[str] = (),
        *,
        may_drop_label: bool = False,
    ) -> None:
        context, noun, source = self._context, self._noun, self._context.workspace.source
        protected = [other for other in (source and source.path, context.workspace.imported_from) if other]

        def work(_task: object) -> None:
            _require_no_network(path, protected, own_sheets)
            if not may_drop_label:
                _require_no_label(path)
            write(path)

        def on_written(_result: None) -> None:
            offers = {"Open it": lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(path))}
            context.messages.post(noun, "good", f"The {noun} is in {path}", offers)

        def on_failed(error: Exception) -> None:
            if isinstance(error, _WorkbookIsNetworkError):
                detail, answers = f"It holds a network, and a {noun} never replaces one.", ["Save as…"]
            elif isinstance(error, _LabelWouldBeLostError):
                detail, answers = str(error), ["Save as…", "Replace it"]
            else:
                detail, answers = str(error), ["Retry", "Save as…"]
            answer = dialogs.ask(context.window, f"The {noun} was not written to {path.name}.", detail, answers)
            if answer in ("Retry", "Replace it"):
                self._write(write, path, suggestion, own_sheets, may_drop_label=may_drop_label or answer != "Retry")
            elif answer == "Save as…":
                self._ask_where(write, suggestion, own_sheets)

        context.messages.withdraw(noun)
        context.start_job(f"Exporting {path.name}…", work, on_written, on_failed)


def _printout(result: Any, is_out_of_date: bool) -> "Printout":
    from pfscm_engine.facade.printouts import printout_of

    return printout_of(result, format_number, is_out_of_date=is_out_of_date)


def _require_no_label(path: Path) -> None:
    from pfscm_engine.facade.files import label_warning  # Would slow the launch.

    if warning := label_warning(path):
        raise _LabelWouldBeLostError(warning)


def _require_no_network(path: Path, protected: list[Path], own_sheets: Sequence[str]) -> None:
    from pfscm_engine.facade.files import WorkbookKind, workbook_kind  # Would slow the launch.

    if any(same_file(path, other) for other in protected) or workbook_kind(path, own_sheets) is WorkbookKind.NETWORK:
        raise _WorkbookIsNetworkError
