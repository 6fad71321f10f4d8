"""Every scenario of a comparison at once: their figures, and a verdict on each."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem, QVBoxLayout, QWidget

from pfscm_desktop import theme
from pfscm_desktop.pages.scenarios.figure_table import LEGEND, FigureTable
from pfscm_desktop.pages.scenarios.parts import as_list
from pfscm_desktop.tables.number_format import format_number
from pfscm_engine import Status
from pfscm_engine.reports.comparison.outcomes import Comparison
from pfscm_engine.reports.comparison.reports import verdict_of


class SideBySide(QWidget):
    outcome_chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.figures, self.verdicts = FigureTable(), QTableWidget(0, 2)
        self.figures.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        as_list(self.verdicts, "Verdicts")
        self.verdicts.horizontalHeader().hide()
        self.verdicts.setVerticalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.verdicts.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.verdicts.setColumnWidth(0, self.fontMetrics().horizontalAdvance("0" * 30))
        self.verdicts.setMinimumHeight(40)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(4)
        column.addWidget(self.figures, 100)
        column.addWidget(theme.label(f"{LEGEND} Double-click a scenario to see why.", "muted", wrap=True))
        column.addWidget(self.verdicts, 1)
        self.figures.outcome_chosen.connect(self.outcome_chosen)
        self.verdicts.activated.connect(lambda index: self.outcome_chosen.emit(index.row()))

    def show_comparison(self, comparison: Comparison) -> None:
        self.figures.show_outcomes(comparison.base_name, comparison.base, comparison.outcomes)
        self.figures.setMaximumHeight(
            self.figures.whole_size().height() + self.figures.horizontalScrollBar().sizeHint().height()
        )
        self.verdicts.setRowCount(len(comparison.outcomes))
        for row, outcome in enumerate(comparison.outcomes):
            name, status = QTableWidgetItem(outcome.name), outcome.plan.status if outcome.plan else Status.BROKEN
            if status is not Status.COMPLETE:
                tone = "warning" if status is Status.SHORTFALL else "error"
                name.setIcon(theme.icon(tone, tone))
            self.verdicts.setItem(row, 0, name)
            self.verdicts.setItem(row, 1, QTableWidgetItem(verdict_of(comparison.base, outcome, format_number)))
