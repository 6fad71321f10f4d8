"""A report with its filter, grouping, sorting and copy."""

from collections.abc import Callable, Iterable, Mapping

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QLineEdit, QPushButton, QWidget

from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.fields import ButtonBar
from pfscm_desktop.widgets.formatting import counted, format_number, with_unit
from pfscm_desktop.widgets.layouts import STRETCH, hbox, vbox
from pfscm_desktop.widgets.reports.grid import ReportGrid
from pfscm_desktop.widgets.reports.model import sorted_rows
from pfscm_engine.facade.plans import Report

_BY_MONTH = "Group by month"
_KEY_WORDS = {"From": "origin", "To": "destination", "Leaves": "month of leaving", "Arrives": "month of arriving"}


class ReportView(QWidget):
    """Shows a report. Rows are filtered before they are grouped, so totals are those of the rows that match.

    `tools` is the row above the grid, for an owner's own controls.
    """

    action_wanted = Signal(int)
    """Emitted when a row's link is clicked, with the row's place in the report as it was given."""

    def __init__(self) -> None:
        super().__init__()
        self._report: Report | None = None
        self._empty_text = self._action = ""
        self._sorting = (-1, False)
        self._source_rows: np.ndarray | None = None
        self.grid = ReportGrid()
        self.filter = QLineEdit(placeholderText="Filter by name", clearButtonEnabled=True)
        self.filter.setToolTip("A name, or part of one. Commas narrow it down, as in: Plant 2, DAP")
        self.filter.setAccessibleName("Filter")
        self.filter.setMaximumWidth(220)
        self.grouping = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.grouping.setAccessibleName("Grouping")
        self.copy_button = QPushButton("Copy table")
        self.copy_button.setToolTip("Copies the rows shown, with their headers. Ctrl+C copies the selected cells.")
        self.count, self.note = theme.label(role="muted"), theme.label(role="muted", wrap=True)
        self.sum = theme.label(role="heading")

        self.tools = hbox(self.filter, self.grouping, self.count, STRETCH, self.sum, self.copy_button)
        vbox(self.tools, (self.grid, 1), self.note, parent=self)

        self.filter.textChanged.connect(self._filter)
        self.grouping.currentIndexChanged.connect(self._regroup)
        self.copy_button.clicked.connect(self.grid.copy_all)
        self.grid.horizontalHeader().sectionClicked.connect(self._sort_by)
        self.grid.selectionModel().selectionChanged.connect(self._show_sum)
        self.grid.link_clicked.connect(self._act_on)

    def offer_action(self, caption: str) -> None:
        """Ends every row that is not a group with a link. An empty caption takes it away."""
        if caption != self._action:
            self._action = caption
            self._refresh(refit=True)

    @property
    def shown(self) -> Report:
        return self.grid.cells.report

    def show_report(self, report: Report, empty_text: str = "There is nothing to show.") -> None:
        """Shows a report. One with the same columns as the last keeps the grouping and the sorting."""
        is_new_shape = self._report is None or self._report.headers != report.headers
        self._report, self._empty_text = report, empty_text
        if is_new_shape:
            self._sorting = (-1, False)
            self._offer_groupings(report)
        self._refresh(refit=True)

    def _offer_groupings(self, report: Report) -> None:
        before = self.grouping.currentText()
        self.grouping.blockSignals(True)
        self.grouping.clear()
        self.grouping.addItem("No grouping")
        if report.adds_up and len(report.keys) > 1:
            for key in report.keys:
                self.grouping.addItem(f"Group by {_KEY_WORDS.get(key, key.lower())}", key)
        if report.adds_up and report.month_count:
            self.grouping.addItem(_BY_MONTH)
        self.grouping.setCurrentIndex(max(self.grouping.findText(before), 0))
        self.grouping.blockSignals(False)
        self.grouping.setVisible(self.grouping.count() > 1)

    def _act_on(self, row: int) -> None:
        assert self._source_rows is not None
        self.action_wanted.emit(int(self._source_rows[row]))

    def _show_sum(self) -> None:
        selected = self.grid.selected_sum()
        self.sum.setText(f"Sum: {with_unit(*selected, self.shown.unit)}" if selected else "")

    def _filter(self) -> None:
        # Grouped by month, the columns are the items that match.
        is_by_month = self.grouping.currentText() == _BY_MONTH
        self._sorting = (-1, False) if is_by_month else self._sorting
        self._refresh(refit=is_by_month)

    def _regroup(self) -> None:
        self._sorting = (-1, False)
        self._refresh(refit=True)

    def _sort_by(self, column: int) -> None:
        """Sorts by a clicked column, largest numbers first. A third click brings back the plan's own order."""
        if self.grid.cells.is_link(column):
            return
        starts_descending = column >= len(self.shown.keys)
        if self._sorting[0] != column:
            self._sorting = (column, starts_descending)
        else:
            self._sorting = (column, not starts_descending) if self._sorting[1] == starts_descending else (-1, False)
        self._refresh(refit=False)

    def _refresh(self, *, refit: bool) -> None:
        report = self._report
        if report is None:
            return
        rows = report.matching(self.filter.text())
        shown, matched = report.take(rows), len(rows)
        if key := self.grouping.currentData():
            shown = shown.grouped(key)
        elif self.grouping.currentText() == _BY_MONTH:
            shown = shown.grouped_by_month()
        column, descending = self._sorting
        order = np.arange(len(shown)) if column < 0 else sorted_rows(shown, column, descending=descending)
        self._source_rows = rows[order] if self.grouping.currentIndex() == 0 else None
        link = "" if self._source_rows is None else self._action
        self.grid.show_report(shown.take(order), refit=refit or matched == len(report), link=link)
        self.grid.show_sorting(column, descending=descending)

        count = counted(len(report), "row")
        if matched < len(report):
            count = f"{format_number(matched, 0)} of {count} match"
        unit = {"t": "tons", "h": "hours"}.get(report.unit, report.unit)
        self.count.setText(f"{count} · in {unit}" if unit else count)
        theme.set_role(self.count, "warning" if matched < len(report) else "muted")
        self.note.setText(report.note if len(report) else self._empty_text)
        self.note.setVisible(bool(self.note.text()))
        self._show_sum()


class ReportChooser(QWidget):
    """A report view with buttons that choose the report. Each is worked out when it is first chosen."""

    def __init__(self, titles: Iterable[str]) -> None:
        super().__init__()
        self.choices, self.view = ButtonBar(titles), ReportView()
        self._makers: Mapping[str, Callable[[], Report]] = {}
        self._made: dict[str, Report] = {}
        self._empty_text = ""
        vbox(self.choices, (self.view, 1), parent=self)
        self.choices.changed.connect(self._show_choice)

    def show_reports(self, makers: Mapping[str, Callable[[], Report]], empty_text: str) -> None:
        """Offers these reports, and hides the buttons of the others."""
        self._makers, self._made, self._empty_text = makers, {}, empty_text
        self.choices.offer(makers)
        if makers:
            self._show_choice()

    def _show_choice(self) -> None:
        title = self.choices.current
        if title not in self._made:
            self._made[title] = self._makers[title]()
        self.view.show_report(self._made[title], self._empty_text)
