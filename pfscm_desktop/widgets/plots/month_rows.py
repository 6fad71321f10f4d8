"""The base class of charts with a column for each month, and named rows that scroll."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QResizeEvent, QTransform, QWheelEvent, qGray
from PySide6.QtWidgets import QApplication, QScrollBar

from pfscm_desktop.widgets.plots.chart import Chart, NameAxis, Overlay

_TALLEST_ROW = 44


class MonthRows(Chart):
    """Rows scroll under the months. A subclass paints each row, and makes a copy of itself for an image."""

    def __init__(self) -> None:
        super().__init__(NameAxis("top"), NameAxis("left"))
        self.scroll_bar = QScrollBar(Qt.Orientation.Vertical, self)
        self.scroll_bar.valueChanged.connect(self._fit)
        self._cells = Overlay(self._paint_rows)
        self.box.invertY()
        self.box.addItem(self._cells)
        self.centralWidget.setContentsMargins(2, 0, 16, 2)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._column_count = 0
        self._names: list[str] = []

    def redraw(self) -> None:
        self._cells.update()

    def whole(self) -> Chart:
        if not self.scroll_bar.maximum():
            return self
        tall = self._copy()
        tall.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        tall.resize(self.width(), (len(self._names) + 3) * self._least_row_height())
        tall.show()
        return tall

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if hasattr(self, "_names"):  # pyqtgraph calls this while it is being built
            self.scroll_bar.setGeometry(self.width() - 12, 0, 12, self.height())
            self._fit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        QApplication.sendEvent(self.scroll_bar, event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        self.scroll_bar.keyPressEvent(event)

    def _copy(self) -> "MonthRows":
        raise NotImplementedError

    def _paint_row(self, painter: QPainter, to_pixels: QTransform, row: int) -> None:
        raise NotImplementedError

    def _set_names(self, columns: Sequence[str], rows: Sequence[str]) -> None:
        self._column_count, self._names = len(columns), list(rows)
        self.x_axis.set_names(columns)
        self.y_axis.set_names(rows)
        self._fit()
        self.redraw()

    def _least_row_height(self) -> int:
        return self.fontMetrics().height() + 5

    def _fit(self) -> None:
        if not self._column_count:
            return
        height = max(self.height() - self.x_axis.maximumHeight() - 2, 1)
        fitting = max(int(height // self._least_row_height()), 1)
        shown = max(min(len(self._names), fitting), height / _TALLEST_ROW)
        self.scroll_bar.setRange(0, max(len(self._names) - fitting, 0))
        self.scroll_bar.setPageStep(fitting)
        self.scroll_bar.setVisible(self.scroll_bar.maximum() > 0)
        first = self.scroll_bar.value() - 0.5
        self.box.setRange(xRange=(-0.5, self._column_count - 0.5), yRange=(first, first + shown), padding=0)

    def _paint_rows(self, painter: QPainter, to_pixels: QTransform) -> None:
        first = self.scroll_bar.value()
        for row in range(first, min(first + self.scroll_bar.pageStep(), len(self._names))):
            self._paint_row(painter, to_pixels, row)


def ink_on(fill: QColor) -> QColor:
    """Returns the colour of text that can be read on a fill."""
    return QColor("#101418" if qGray(fill.rgb()) > 125 else "#f4f6f7")
