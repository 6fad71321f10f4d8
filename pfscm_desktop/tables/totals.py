"""The totals below a grid's columns and beside its rows. They count the rows that the filter shows."""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtGui import QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from pfscm_desktop import theme
from pfscm_desktop.tables.cell_model import CellModel
from pfscm_desktop.tables.frozen_view import FrozenView
from pfscm_desktop.tables.headers import title_font
from pfscm_desktop.tables.painting import LEFT, PADDING, RIGHT, visible_columns, visible_rows
from pfscm_desktop.tables.widths import total_decimals, total_text
from pfscm_engine.model.schema import Blank


def summed_tons(model: CellModel) -> NDArray[np.float64]:
    """[row, column]: what each cell adds to a total. One with no limit makes the total unlimited."""
    tons = model.numbers
    limits = np.array([heading.column.blank is Blank.NO_LIMIT for heading in model.headings], dtype=bool)
    rows, columns = np.nonzero(np.isnan(tons) & limits)
    blank = np.equal(model.cells[np.array(model.rows, dtype=int)[rows], columns], np.array(None))
    tons[np.isnan(tons)] = 0
    tons[rows[blank], columns[blank]] = np.inf
    return tons


class ColumnTotals(QWidget):
    def __init__(self, view: FrozenView) -> None:
        super().__init__()
        self._view = view
        self.texts: dict[int, str] = {}
        self.setFixedHeight(view.verticalHeader().defaultSectionSize() + 1)

    def show_totals(self, tons: NDArray[np.float64]) -> None:
        summed = [column for column, heading in enumerate(self._view.cells.headings) if heading.summed]
        sums = tons.sum(axis=0)
        self.texts = {column: total_text(sums[column], total_decimals(sums[summed])) for column in summed}
        self.setVisible(bool(self.texts) and len(tons) > 0)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        view, scheme, start = self._view, theme.colours(), self._view.viewport().x()
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), scheme.window)
            painter.fillRect(0, 0, self.width(), 1, scheme.outline)
            painter.setFont(title_font(self.font()))
            painter.setPen(scheme.text)
            for column, left, width in visible_columns(view, len(view.cells.headings)):
                area = (start + left + PADDING, 0, width - 2 * PADDING, self.height())
                if text := self.texts.get(column):
                    painter.drawText(
                        *area, RIGHT, text if painter.fontMetrics().horizontalAdvance(text) <= area[2] else "###"
                    )
                elif column == 0:
                    painter.drawText(*area, LEFT, "Total shown" if view.cells.filter_text else "Total")


class RowTotals(QWidget):
    """Each row's sum over the months. It is no column of the grid, so nothing can be pasted into it and lost."""

    def __init__(self, view: FrozenView) -> None:
        super().__init__()
        self._view = view
        self.sums: NDArray[np.float64] = np.zeros(0)
        self._decimals = 0

    def show_totals(self, tons: NDArray[np.float64]) -> None:
        months = [column for column, heading in enumerate(self._view.cells.headings) if heading.month]
        self.sums = tons[:, months].sum(axis=1)
        self._decimals = total_decimals(self.sums)
        widest = (self.sums.sum(), self.sums[np.isfinite(self.sums)].max(initial=0))
        texts = ("Total", *(total_text(total, self._decimals) for total in widest))
        self.setFixedWidth(max(map(QFontMetrics(title_font(self.font())).horizontalAdvance, texts)) + 3 * PADDING)
        self.setVisible(len(months) > 1 and len(tons) > 0)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        view, scheme = self._view, theme.colours()
        body, height, room = (
            view.viewport().geometry(),
            view.verticalHeader().defaultSectionSize(),
            self.width() - PADDING,
        )
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), scheme.window)
            painter.setPen(scheme.muted)
            for row in visible_rows(view, len(self.sums), view.viewport().rect()):
                top = body.top() + view.rowViewportPosition(row)
                painter.drawText(0, top, room, height, RIGHT, total_text(self.sums[row], self._decimals))
            painter.fillRect(0, body.bottom() + 1, self.width(), self.height(), scheme.window)
            for edge in (body.top() - 1, body.bottom() + 1):
                painter.fillRect(0, edge, self.width(), 1, scheme.outline)
            painter.fillRect(0, 0, 1, self.height(), scheme.outline)
            painter.setFont(title_font(self.font()))
            painter.setPen(scheme.text)
            painter.drawText(0, 3, room, body.top() // 2 - 2, RIGHT, "Total")
            painter.drawText(0, body.bottom() + 1, room, height + 1, RIGHT, total_text(self.sums.sum(), self._decimals))
