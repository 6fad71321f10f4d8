"""Works out, on a worker, what importing a file would do, and shows the result."""

from dataclasses import dataclass, replace
from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from pfscm_desktop.pages.network.problems import severity_icon
from pfscm_desktop.pages.network.sheet_model import sheet_headings
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.formatting import counted, format_number
from pfscm_desktop.widgets.grid.grid import GridWidget
from pfscm_desktop.widgets.grid.model import CellModel
from pfscm_desktop.widgets.layouts import vbox
from pfscm_engine import InputError, Network, Problem, check_network
from pfscm_engine.facade import files
from pfscm_engine.facade.files import ColumnMapping, Imported, Source
from pfscm_engine.facade.tables import Severity

SHOWN_ROWS = 40
_MOST_LISTED = 200
_LINES_SHOWN = 4


@dataclass(frozen=True)
class ReadSettings:
    """The options for reading a file. None means that it is detected."""

    title: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    turned: bool = False
    header_row: int | None = None


@dataclass(frozen=True)
class FileSample:
    source: Source
    top: list[list[str]]
    guess: ColumnMapping


@dataclass(frozen=True)
class ImportPreview:
    imported: Imported | None
    """The result, or None if the import is refused."""
    problems: tuple[Problem, ...]
    """Why it is refused, or else the errors that it would bring and the file's warnings."""


def read_sample(path: Path, reading: ReadSettings, network: Network, sheet: str) -> FileSample:
    source = files.read_source(path, reading.title, reading.encoding, reading.delimiter)
    source = source.transposed() if reading.turned else source
    guess = files.guess_mapping(source, network, sheet, reading.header_row)
    return FileSample(source, source.preview(guess.header_row + SHOWN_ROWS), guess)


def preview_import(network: Network, sheet: str, source: Source, mapping: ColumnMapping, update: bool) -> ImportPreview:
    try:
        imported = files.import_table(network, sheet, source, mapping, update)
    except InputError as error:
        return ImportPreview(None, error.problems)
    told = {(problem.sheet, problem.message) for problem in check_network(network)}
    in_file = {problem.message for problem in imported.problems}
    brought = [
        replace(problem, place=f"Afterwards, {problem.place or 'the network'}")
        for problem in check_network(imported.network)
        if problem.severity is Severity.ERROR
        and (problem.sheet, problem.message) not in told
        and problem.message not in in_file
    ]
    return ImportPreview(imported, (*brought, *imported.problems))


def tally_of(imported: Imported) -> str:
    others = {"updated": imported.updated, "removed": imported.removed}
    counts = [f"{format_number(count)} {verb}" for verb, count in others.items() if count]
    return ", ".join([f"{counted(imported.added, 'row')} added", *counts])


class ImportPreviewPanel(QWidget):
    def __init__(self, network: Network, sheet: str) -> None:
        super().__init__()
        self._network, self._sheet = network, sheet
        self.heading = theme.label(role="heading")
        self.grid = GridWidget(CellModel())
        self.grid.model.frozen, self.grid.model.currency = network[sheet].sheet.keys, network.text("Currency")
        self.grid.view.setAccessibleName("The imported rows")
        self.grid.view.set_active(False)
        self.problems = theme.named(QListWidget(), "Problems with the import")
        self.problems.setWordWrap(True)
        self.problems.setIconSize(QSize(16, 16))
        vbox(self.heading, (self.grid, 1), self.problems, parent=self)
        self.show_preview(ImportPreview(None, ()))

    def show_preview(self, preview: ImportPreview) -> None:
        imported = preview.imported
        waiting = "Nothing can be imported yet" if preview.problems else "Reading the file…"
        self.heading.setText(f"In {self._sheet}: {tally_of(imported)}" if imported else waiting)
        table = self._network[self._sheet]
        headings = sheet_headings(table.sheet, self._network.months, editable=False)
        self.grid.model.show_cells(headings, imported.table.cells if imported else table.cells[:0])
        self.problems.clear()
        for problem in preview.problems[:_MOST_LISTED]:
            self.problems.addItem(QListWidgetItem(severity_icon(problem.severity), str(problem)))
        if more := len(preview.problems[_MOST_LISTED:]):
            self.problems.addItem(f"And {format_number(more)} more.")
        self.problems.setFixedHeight(
            min(len(preview.problems) + 1, _LINES_SHOWN) * (self.fontMetrics().height() + 4) + 6
        )
        self.problems.setVisible(bool(preview.problems))
