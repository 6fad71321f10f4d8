"""The dialog that imports one table from a sheet or a CSV file, with a preview that a worker prepares."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from PySide6.QtCore import QSize, Signal
from PySide6.QtWidgets import QCheckBox, QListWidget, QListWidgetItem, QRadioButton, QWidget

from pfscm_desktop.document.document import Document
from pfscm_desktop.jobs import JobManager, Result
from pfscm_desktop.pages.network.import_fields import ColumnChooser, FileSample, ReadSettings, ReadSettingsBar
from pfscm_desktop.pages.network.problems import severity_icon
from pfscm_desktop.pages.network.sheet_model import sheet_headings
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.dialogs import FormDialog
from pfscm_desktop.widgets.formatting import counted, format_number
from pfscm_desktop.widgets.grid.grid import GridWidget
from pfscm_desktop.widgets.grid.model import CellModel
from pfscm_desktop.widgets.layouts import hbox, vbox
from pfscm_engine import InputError, Network, Problem, check_network
from pfscm_engine.facade.files import (
    LONG_LISTS,
    ColumnMapping,
    Imported,
    Source,
    guess_mapping,
    import_table,
    read_source,
    sheet_titles,
)
from pfscm_engine.facade.tables import EditError, Severity, needs_guide

SHOWN_ROWS = 40
_MOST_LISTED = 200
_LINES_SHOWN = 4
_SHARE_OF_WINDOW = 0.9
_LARGEST = (1280, 860)


@dataclass(frozen=True)
class ImportPreview:
    imported: Imported | None
    """The result, or None if the import is refused."""
    problems: tuple[Problem, ...]
    """Why it is refused, or else the errors that it would bring and the file's warnings."""


def read_sample(path: Path, reading: ReadSettings, network: Network, sheet: str) -> FileSample:
    source = read_source(path, reading.title, reading.encoding, reading.delimiter)
    source = source.transposed() if reading.turned else source
    guess = guess_mapping(source, network, sheet, reading.header_row)
    return FileSample(source, source.preview(guess.header_row + SHOWN_ROWS), guess)


def preview_import(
    network: Network, sheet: str, source: Source, mapping: ColumnMapping, update: bool, declare: bool
) -> ImportPreview:
    try:
        imported = import_table(network, sheet, source, mapping, update, declare)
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
    # In a network that is still being entered, errors are to be expected, and must not bury the file's warnings.
    problems = (*imported.problems, *brought) if needs_guide(network) else (*brought, *imported.problems)
    return ImportPreview(imported, problems)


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
        self.grid.model.currency = network.text("Currency")
        self.grid.view.setAccessibleName("The imported rows")
        self.grid.view.set_active(False)
        self.problems = theme.named(QListWidget(), "Problems with the import")
        self.problems.setWordWrap(True)
        self.problems.setIconSize(QSize(16, 16))
        self.choices = hbox((self.heading, 1))
        vbox(self.choices, (self.grid, 1), self.problems, parent=self)
        self.show_preview(ImportPreview(None, ()))

    def show_preview(self, preview: ImportPreview) -> None:
        imported = preview.imported
        waiting = "Nothing can be imported yet" if preview.problems else "Reading the file…"
        self.heading.setText(f"In {self._sheet}: {tally_of(imported)}" if imported else waiting)
        table = self._network[self._sheet]
        headings = sheet_headings(table.sheet, self._network.months, editable=False)
        rows = imported.table if imported else table
        shown = [at for at, each in enumerate(headings) if not each.column.is_shown_on_request or rows.is_filled(at)]
        self.grid.model.frozen = sum(at < table.sheet.keys for at in shown)
        self.grid.model.show_cells([headings[at] for at in shown], rows.cells[: None if imported else 0, shown])
        self.problems.clear()
        for problem in preview.problems[:_MOST_LISTED]:
            self.problems.addItem(QListWidgetItem(severity_icon(problem.severity), str(problem)))
        if more := len(preview.problems[_MOST_LISTED:]):
            self.problems.addItem(f"And {format_number(more)} more.")
        self.problems.setFixedHeight(
            min(len(preview.problems) + 1, _LINES_SHOWN) * (self.fontMetrics().height() + 4) + 6
        )
        self.problems.setVisible(bool(preview.problems))


class ImportDialog(FormDialog):
    """Previews and applies an import. The button is off while a worker reads, so the preview is what is applied."""

    imported = Signal(str)

    def __init__(self, parent: QWidget, document: Document, jobs: JobManager, sheet: str, path: Path) -> None:
        super().__init__(parent, f"Import {path.name} into {sheet}", "Import")
        self._document, self._jobs, self._sheet, self._path = document, jobs, sheet, path
        self._network = network = document.network
        self._sample: FileSample | None = None
        self._ready: Imported | None = None
        self._latest = 0
        self.options, self.outcome = ReadSettingsBar(), ImportPreviewPanel(network, sheet)
        self.columns = ColumnChooser(network[sheet].sheet, network.months)
        self.updating = QRadioButton("&Update rows by name, and add new ones")
        self.replacing = QRadioButton("&Replace all rows")
        self.updating.setToolTip("Rows and columns that the file does not have stay as they are.")
        self.replacing.setToolTip("Rows that the file does not have are removed.")
        self.updating.setChecked(True)
        self.replacing.setEnabled(sheet != "Settings")
        ways = hbox((theme.label("Say where each column goes", "heading"), 1), self.updating, self.replacing)
        self.declaring = QCheckBox("&Add new customers and products")
        self.declaring.setToolTip("Otherwise a name that Farms or Products lacks is an error, as it may be misspelt.")
        self.declaring.setChecked(not len(network["Farms"]))
        self.skipping = QCheckBox("&Leave out other months")
        self.skipping.setToolTip("Otherwise a row that is dated outside the network's months is an error.")
        for box, is_offered in ((self.declaring, sheet == "Orders"), (self.skipping, sheet in LONG_LISTS)):
            self.outcome.choices.addWidget(box)
            box.setVisible(is_offered)
            box.toggled.connect(self._update_preview)
        self.body.removeItem(self.form)
        self.body.insertWidget(0, self.options)
        self.body.insertLayout(1, ways)
        self.body.insertWidget(2, self.columns, 4)
        self.body.insertWidget(3, self.outcome, 5)
        room = parent.window().size() * _SHARE_OF_WINDOW
        self.resize(min(room.width(), _LARGEST[0]), min(room.height(), _LARGEST[1]))

        self.options.reading_changed.connect(self._read)
        for signal in (self.columns.chosen, self.options.mark.currentIndexChanged, self.updating.toggled):
            signal.connect(self._update_preview)
        self._start(lambda: sheet_titles(path), self._show_titles)

    def apply(self) -> None:
        if self._ready is None:
            raise EditError("There is nothing to import yet.")
        if self._document.network is not self._network:
            raise EditError("The network has changed since this preview was made. Cancel, and import again.")
        self._document.apply(f"Import {self._sheet}", self._ready.network)
        self.imported.emit(f"Imported {self._path.name}: {tally_of(self._ready)}")

    def done(self, result: int) -> None:
        self._latest += 1  # A worker may outlive the dialog.
        super().done(result)

    def _show_titles(self, titles: list[str]) -> None:
        self.options.show_titles(titles, self._sheet)
        self._read()

    def _read(self) -> None:
        self._sample, reading = None, self.options.reading()
        self.columns.setEnabled(False)
        self._start(lambda: read_sample(self._path, reading, self._network, self._sheet), self._show_sample)

    def _show_sample(self, sample: FileSample) -> None:
        self._sample = sample
        self.options.show_found(sample)
        self.columns.show_sample(sample)
        self.columns.setEnabled(True)
        self._update_preview()

    def _update_preview(self) -> None:
        if sample := self._sample:
            mapping, update = self.columns.mapping(self.options.mark.currentData()), self.updating.isChecked()
            mapping, declare = (
                replace(mapping, skips_other_months=self.skipping.isChecked()),
                self.declaring.isChecked(),
            )
            self._start(
                lambda: preview_import(self._network, self._sheet, sample.source, mapping, update, declare), self._show
            )

    def _show(self, preview: ImportPreview) -> None:
        self._ready = preview.imported
        self.outcome.show_preview(preview)
        self.confirm.setEnabled(preview.imported is not None)

    def _start(self, work: Callable[[], Result], show: Callable[[Result], None]) -> None:
        """Runs `work` on a worker, and shows its result unless a later request has been made."""
        self._latest = request = self._latest + 1
        self._ready = None
        self.confirm.setEnabled(False)

        def on_result(result: Result) -> None:
            if request == self._latest:
                show(result)

        def on_error(error: Exception) -> None:
            if request == self._latest:
                self.columns.show_sample(None)
                self._show(
                    ImportPreview(None, error.problems if isinstance(error, InputError) else (Problem(str(error)),))
                )

        self._jobs.start(lambda _task: work(), on_result, on_error)
