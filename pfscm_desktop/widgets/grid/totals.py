"""The totals below a grid's columns and beside its rows. They count the rows that the filter shows."""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtGui import QColor, QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.grid.frozen_view import FrozenView
from pfscm_desktop.widgets.grid.headers import title_font
from pfscm_desktop.widgets.grid.model import CellModel
from pfscm_desktop.widgets.grid.painting import LEFT, PADDING, RIGHT, visible_columns, visible_rows
from pfscm_desktop.widgets.grid.widths import total_decimals, total_text

_PROFILE_WIDTH = 84


def summed_tons(model: CellModel) -> NDArray[np.float64]:
    """Returns what each cell [row, column] adds to a total. One with no limit makes the total unlimited."""
    tons = model.numbers
    tons[np.isnan(tons)] = 0
    tons[model.unlimited] = np.inf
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
    """Draws each row's sum over the months. It is no column of the grid, so no paste can be lost in it."""

    def __init__(self, view: FrozenView) -> None:
        super().__init__()
        self._view = view
        self.sums: NDArray[np.float64] = np.zeros(0)
        self._monthly: NDArray[np.float64] = np.zeros((0, 0))
        self._decimals = self._figure_width = 0
        self.shows_profiles = False

    def show_totals(self, tons: NDArray[np.float64]) -> None:
        months = [
            column for column, heading in enumerate(self._view.cells.headings) if heading.month and heading.summed
        ]
        self._monthly = tons[:, months]
        self.sums = self._monthly.sum(axis=1)
        self._decimals = total_decimals(self.sums)
        widest = (self.sums.sum(), self.sums[np.isfinite(self.sums)].max(initial=0))
        texts = ("Total", *(total_text(total, self._decimals) for total in widest))
        self._figure_width = max(map(QFontMetrics(title_font(self.font())).horizontalAdvance, texts)) + 3 * PADDING
        self.setVisible(len(months) > 1 and len(tons) > 0)
        self.update()

    def fit_into(self, spare: int) -> None:
        """Sets the width. With room to spare, each row's months are also drawn as bars, where a slip stands out."""
        self.shows_profiles = spare >= self._figure_width + _PROFILE_WIDTH + PADDING
        self.setFixedWidth(self._figure_width + self.shows_profiles * (_PROFILE_WIDTH + PADDING))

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
                self._paint_profile(painter, self._monthly[row], top, height)
            painter.fillRect(0, body.bottom() + 1, self.width(), self.height(), scheme.window)
            for edge in (body.top() - 1, body.bottom() + 1):
                painter.fillRect(0, edge, self.width(), 1, scheme.outline)
            painter.fillRect(0, 0, 1, self.height(), scheme.outline)
            painter.setFont(title_font(self.font()))
            painter.setPen(scheme.text)
            painter.drawText(0, 3, room, body.top() // 2 - 2, RIGHT, "Total")
            painter.drawText(0, body.bottom() + 1, room, height + 1, RIGHT, total_text(self.sums.sum(), self._decimals))
            self._paint_profile(painter, self._monthly.sum(axis=0), body.bottom() + 2, height)
            if self.shows_profiles:
                painter.drawText(PADDING + 2, 3, _PROFILE_WIDTH, body.top() // 2 - 2, LEFT, "By month")

    def _paint_profile(self, painter: QPainter, tons: NDArray[np.float64], top: int, height: int) -> None:
        """Draws a row's months as bars on its own scale, from zero. A month with no limit is pale and full."""
        if not self.shows_profiles or not len(tons):
            return
        scheme, limited, tallest = theme.colours(), np.isfinite(tons), height - 9
        peak, pitch = tons[limited].max(initial=0) or 1, max(_PROFILE_WIDTH // len(tons), 1)
        bars = np.ceil(np.clip(tons / peak, 0, 1) * tallest).astype(int).tolist()
        filled, pale = QColor(scheme.accent), QColor(scheme.border)
        filled.setAlpha(130)
        for month, (bar, is_limited) in enumerate(zip(bars, limited.tolist(), strict=True)):
            left = PADDING + 2 + month * pitch
            painter.fillRect(left, top + height - 5 - bar, max(pitch - 1, 1), bar, filled if is_limited else pale)
