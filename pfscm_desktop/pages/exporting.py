"""Writes a result to a workbook on a worker, and never over a network."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Generic

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices

from pfscm_desktop.context import AppContext
from pfscm_desktop.document.workspace import same_file
from pfscm_desktop.jobs import Result
from pfscm_desktop.widgets import dialogs

_UNFIT_FOR_FILES = re.compile(r"[^ +%()\w-]+")
_LONGEST_ENDING = 70


class _WorkbookIsNetworkError(OSError):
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
        if is_out_of_date:
            question, detail = f"This {self._noun} is out of date.", "It does not take your latest edits into account."
            if dialogs.ask(self._context.window, question, detail, ["Export it as it is"]) == dialogs.CANCEL:
                return
        if path := dialogs.file_to_write(self._context.window, f"Export the {self._noun}", self.usual_path(ending)):
            self.write(result, path, ending)

    def write(self, result: Result, path: Path, ending: str = "") -> None:
        context, noun, source = self._context, self._noun, self._context.workspace.source
        protected = [other for other in (source and source.path, context.workspace.imported_from) if other]

        def work(_task: object) -> None:
            _require_no_network(path, protected)
            self._writer(result, path)

        def on_written(_result: None) -> None:
            offers = {"Open it": lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(path))}
            context.messages.post(noun, "good", f"The {noun} is in {path}", offers)

        def on_failed(error: Exception) -> None:
            if isinstance(error, _WorkbookIsNetworkError):
                detail, answers = f"It holds a network, and a {noun} never replaces one.", ["Save as…"]
            else:
                detail, answers = str(error), ["Retry", "Save as…"]
            answer = dialogs.ask(context.window, f"The {noun} was not written to {path.name}.", detail, answers)
            if answer == "Retry":
                self.write(result, path, ending)
            elif answer == "Save as…":
                self.ask(result, ending or noun)

        context.messages.withdraw(noun)
        context.start_job(f"Exporting {path.name}…", work, on_written, on_failed)


def _require_no_network(path: Path, protected: list[Path]) -> None:
    from pfscm_engine.facade.files import WorkbookKind, workbook_kind  # Would slow the launch.

    if any(same_file(path, other) for other in protected) or workbook_kind(path) is WorkbookKind.NETWORK:
        raise _WorkbookIsNetworkError
