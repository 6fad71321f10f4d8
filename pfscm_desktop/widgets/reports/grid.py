"""A read-only grid with frozen names, a pinned row of totals, and copy."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QFontMetrics, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QApplication, QFrame, QHeaderView, QTableView

from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.formatting import as_pasted_text, measure_text, tab_separated
from pfscm_desktop.widgets.reports.model import ReportModel
from pfscm_engine.facade.plans import TOTAL, Measure, Report, label_grid

_WIDEST_NAME = 280
_PADDING = 16


class ReportGrid(QTableView):
    """Shows a report. Its frozen names and totals are views that lie over this one and follow its scrolling."""

    link_clicked = Signal(int)
    """Emitted with the row whose link was clicked, or on which Enter was pressed."""

    def __init__(self) -> None:
        super().__init__()
        self.cells, self.totals = ReportModel(self), ReportModel(self)
        self._names, self._footer, self._footer_names = QTableView(self), QTableView(self), QTableView(self)
        self._frozen = 0
        self._is_laying_out = False
        self._row_height = self.fontMetrics().height() + 9
        for view in (self, self._names, self._footer, self._footer_names):
            self._set_up(view, self.cells if view in (self, self._names) else self.totals)
        self._names.setSelectionModel(self.selectionModel())
        self._names.verticalScrollBar().valueChanged.connect(self.verticalScrollBar().setValue)
        self.verticalScrollBar().valueChanged.connect(self._follow_scrolling)
        self.horizontalScrollBar().valueChanged.connect(self._follow_scrolling)
        self._footer.horizontalScrollBar().valueChanged.connect(self._follow_scrolling)
        self.horizontalHeader().sectionResized.connect(self._share_width)
        self._names.horizontalHeader().sectionResized.connect(self._take_width)
        self._names.horizontalHeader().sectionClicked.connect(self.horizontalHeader().sectionClicked)
        self.setTabKeyNavigation(False)
        self.setMouseTracking(True)
        self.entered.connect(self._point_at)
        self.clicked.connect(self._click)

    def show_report(self, report: Report, *, refit: bool = True, link: str = "") -> None:
        """Shows a report. `link` is the caption of a link that ends every row."""
        self.cells.show_report(report, link)
        labels = label_grid([[TOTAL], *[[""]] * (len(report.keys) - 1)])
        self.totals.show_report(replace(report, labels=labels, values=report.totals[None]))
        if refit:
            self._fit_columns(report)
        self.updateGeometries()

    def show_sorting(self, column: int, *, descending: bool) -> None:
        for header in (self.horizontalHeader(), self._names.horizontalHeader()):
            header.setSortIndicatorShown(column >= 0)
            header.setSortIndicator(column, Qt.SortOrder.DescendingOrder if descending else Qt.SortOrder.AscendingOrder)

    def copy_selection(self) -> None:
        """Copies the selected cells, or the whole table if none or all are selected."""
        chosen = self._selected()
        if chosen.all() or not chosen.any():
            self.copy_all()
            return
        rows, columns = (np.flatnonzero(chosen.any(axis=axis)).tolist() for axis in (1, 0))
        lines = ([self.cells.copied(row, column) if chosen[row, column] else "" for column in columns] for row in rows)
        QApplication.clipboard().setText(tab_separated(lines))

    def selected_sum(self) -> tuple[float, Measure] | None:
        """Returns the sum of several selected numbers that add up, or None. A total is not added to its months."""
        report = self.cells.report
        chosen = self._selected()[:, len(report.keys) : len(report.headers)]
        if chosen[:, : report.month_count].any():
            chosen[:, report.month_count :] = False
        measures = [report.measures[column] for column in np.flatnonzero(chosen.any(axis=0))]
        # Months add up only where the report has a total of them, and other columns are of different things.
        is_summable = len(measures) == 1 or 0 < report.month_count < len(report.measures)
        if chosen.sum() < 2 or not is_summable or not all(measure.adds_up for measure in measures):
            return None
        measure = measures[0]
        return None if measure.ratio_of else (float(np.nansum(report.values[chosen])), measure)

    def copy_all(self) -> None:
        report = self.cells.report
        columns = range(len(report.headers))
        lines = [[as_pasted_text(header) for header in report.headers]]
        lines += ([self.cells.copied(row, column) for column in columns] for row in range(len(report)))
        if self._has_totals():
            lines.append([self.totals.copied(0, column) for column in columns])
        QApplication.clipboard().setText(tab_separated(lines))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy_selection()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.cells.link and self.currentIndex().isValid():
            self.link_clicked.emit(self.currentIndex().row())
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.updateGeometries()

    def scrollTo(
        self,
        index: QModelIndex | QPersistentModelIndex,
        hint: QAbstractItemView.ScrollHint = QAbstractItemView.ScrollHint.EnsureVisible,
    ) -> None:
        """Keeps the current cell from hiding under the frozen names or the totals."""
        bar = self.horizontalScrollBar()
        before = bar.value()
        super().scrollTo(index, hint)
        if index.column() < self._frozen:
            bar.setValue(before)
        elif self._frozen and (hidden := self._names.width() - self.visualRect(index).left()) > 0:
            bar.setValue(bar.value() - hidden)
        covered = self.visualRect(index).bottom() + 1 + self._footer.height() - self.viewport().height()
        if covered > 0:
            self.verticalScrollBar().setValue(self.verticalScrollBar().value() + covered)

    def updateGeometries(self) -> None:
        """Places the overlaid views. Qt has no bottom margin, so the totals' room is an extra step of scrolling."""
        super().updateGeometries()
        if self._is_laying_out:
            return
        self._is_laying_out = True
        area, header, report = self.viewport().geometry(), self.horizontalHeader().height(), self.cells.report
        foot = self._row_height if self._has_totals() else 0
        rows_height = self._row_height * len(report)
        self.verticalScrollBar().setMaximum(max(rows_height + foot - area.height(), 0))
        width = sum(map(self.columnWidth, range(len(report.keys))))
        self._frozen = len(report.keys) if self.horizontalScrollBar().maximum() and width < 0.6 * area.width() else 0
        foot_top = area.top() + min(area.height() - foot, rows_height)
        self._names.horizontalHeader().setFixedHeight(header)
        self._names.setGeometry(area.left(), area.top() - header, width, foot_top - area.top() + header)
        self._footer.setGeometry(area.left(), foot_top, area.width(), foot)
        self._footer_names.setGeometry(area.left(), foot_top, width, foot)
        self._names.setVisible(bool(self._frozen))
        self._footer.setVisible(bool(foot))
        self._footer_names.setVisible(bool(foot and self._frozen))
        self._follow_scrolling()
        self._is_laying_out = False

    def _selected(self) -> NDArray[np.bool_]:
        chosen = np.zeros((self.cells.rowCount(), self.cells.columnCount()), dtype=bool)
        for block in self.selectionModel().selection():  # type: ignore[attr-defined]
            chosen[block.top() : block.bottom() + 1, block.left() : block.right() + 1] = True
        return chosen

    def _point_at(self, index: QModelIndex) -> None:
        is_link = self.cells.is_link(index.column())
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor if is_link else Qt.CursorShape.ArrowCursor)

    def _click(self, index: QModelIndex) -> None:
        if self.cells.is_link(index.column()):
            self.link_clicked.emit(index.row())

    def _has_totals(self) -> bool:
        return self.cells.report.adds_up and len(self.cells.report) > 0

    def _set_up(self, view: QTableView, model: ReportModel) -> None:
        view.setModel(model)
        theme.set_role(view, "report" if view is self else "report-names" if model is self.cells else "report-totals")
        view.setWordWrap(False)
        view.setAlternatingRowColors(True)
        view.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        view.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        view.verticalHeader().hide()
        view.verticalHeader().setMinimumSectionSize(self._row_height)
        view.verticalHeader().setDefaultSectionSize(self._row_height)
        view.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        view.horizontalHeader().setHighlightSections(False)
        if view is self:
            return
        view.setFrameShape(QFrame.Shape.NoFrame)
        # Not a focus proxy: PySide would make this grid its own child's child, and loop for ever.
        view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        view.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        view.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        if model is self.totals:
            view.horizontalHeader().hide()
            view.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)

    def _fit_columns(self, report: Report) -> None:
        """Sizes the columns from the longest name and largest number, since measuring every cell would be slow."""
        bold = self.font()
        bold.setBold(True)
        plain, heavy = self.fontMetrics().horizontalAdvance, QFontMetrics(bold).horizontalAdvance
        longest = [sorted(set(names), key=len)[-5:] for names in report.labels.T.tolist()]
        widths = [min(max(map(plain, names), default=0), _WIDEST_NAME) for names in longest]
        largest = np.nan_to_num(np.abs(np.vstack([report.values, report.totals])), posinf=0).max(axis=0)
        widths += [heavy(measure_text(top, each)) for top, each in zip(largest, report.measures, strict=True)]
        for column, (width, header) in enumerate(zip(widths, self.cells.headings, strict=True)):
            self.setColumnWidth(column, max(width, *map(plain, header.split("\n")), 40) + _PADDING)
            self._share_width(column)
        if self.cells.link:
            self.setColumnWidth(len(widths), plain(self.cells.link) + _PADDING)
        self.horizontalHeader().setStretchLastSection(not report.measures)

    def _share_width(self, column: int) -> None:
        for view in (self._names, self._footer, self._footer_names):
            view.setColumnWidth(column, self.columnWidth(column))

    def _take_width(self, column: int, _before: int, width: int) -> None:
        self.setColumnWidth(column, width)

    def _follow_scrolling(self) -> None:
        self._names.verticalScrollBar().setValue(self.verticalScrollBar().value())
        self._footer.horizontalScrollBar().setValue(self.horizontalScrollBar().value())
