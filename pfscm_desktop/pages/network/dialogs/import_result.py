"""What an import would do: its rows as they would stand, and what to beware of."""

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from pfscm_desktop import theme
from pfscm_desktop.jobs.importing import Trial
from pfscm_desktop.pages.network.problem_list import severity_icon
from pfscm_desktop.pages.network.sheet_model import sheet_headings
from pfscm_desktop.tables.cell_model import CellModel
from pfscm_desktop.tables.grid import Grid
from pfscm_desktop.tables.number_format import counted, format_number
from pfscm_engine.data.network import Network
from pfscm_engine.excel.table_import import Imported

_MOST_LISTED = 200
_LINES_SHOWN = 4


def tally_of(imported: Imported) -> str:
    others = {"updated": imported.updated, "removed": imported.removed}
    counts = [f"{format_number(count)} {verb}" for verb, count in others.items() if count]
    return ", ".join([f"{counted(imported.added, 'row')} added", *counts])


class ImportResult(QWidget):
    def __init__(self, network: Network, sheet: str) -> None:
        super().__init__()
        self._network, self._sheet = network, sheet
        self.heading = theme.label(role="heading")
        self.grid = Grid(CellModel())
        self.grid.model.frozen, self.grid.model.currency = network[sheet].sheet.keys, network.text("Currency")
        self.grid.view.setAccessibleName("The imported rows")
        self.grid.view.set_active(False)
        self.problems = QListWidget()
        self.problems.setAccessibleName("Problems with the import")
        self.problems.setWordWrap(True)
        self.problems.setIconSize(QSize(16, 16))
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.heading)
        column.addWidget(self.grid, 1)
        column.addWidget(self.problems)
        self.show_trial(Trial(None, ()))

    def show_trial(self, trial: Trial) -> None:
        imported = trial.imported
        waiting = "Nothing can be imported yet" if trial.problems else "Reading the file…"
        self.heading.setText(f"In {self._sheet}: {tally_of(imported)}" if imported else waiting)
        table = self._network[self._sheet]
        headings = sheet_headings(table.sheet, self._network.months, editable=False)
        self.grid.model.show_cells(headings, imported.table.cells if imported else table.cells[:0])
        self.problems.clear()
        for problem in trial.problems[:_MOST_LISTED]:
            self.problems.addItem(QListWidgetItem(severity_icon(problem.severity), str(problem)))
        if more := len(trial.problems[_MOST_LISTED:]):
            self.problems.addItem(f"And {format_number(more)} more.")
        self.problems.setFixedHeight(min(len(trial.problems) + 1, _LINES_SHOWN) * (self.fontMetrics().height() + 4) + 6)
        self.problems.setVisible(bool(trial.problems))
