"""A heat map of how full each limit is, month by month."""

import math

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QResizeEvent, QTransform, QWheelEvent
from PySide6.QtWidgets import QApplication, QScrollBar

from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.formatting import format_number, measure_text
from pfscm_desktop.widgets.plots.chart import Chart, LegendEntry, NameAxis, Overlay
from pfscm_engine.facade.plans import FULL, CapacityUse, limit_name

_TALLEST_ROW = 44
_OVER = 1.0005


class HeatMap(Chart):
    """Draws each limit's use as a row of shaded cells, with their shares. Rows scroll under the months."""

    def __init__(self) -> None:
        super().__init__(NameAxis("top"), NameAxis("left"))
        self.scroll_bar = QScrollBar(Qt.Orientation.Vertical, self)
        self.scroll_bar.valueChanged.connect(self._fit)
        self._names: list[str] = []
        self._cells = Overlay(self._paint_cells)
        self.box.invertY()
        self.box.addItem(self._cells)
        self.centralWidget.setContentsMargins(2, 0, 16, 2)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.use: CapacityUse | None = None

    def show_use(self, use: CapacityUse) -> None:
        self.use = use
        self._names = [limit_name(*row) for row in use.table.labels.tolist()]
        self.x_axis.set_names([measure.header for measure in use.table.measures])
        self.y_axis.set_names(self._names)
        self._fit()
        self.redraw()

    def redraw(self) -> None:
        self._cells.update()

    def legend(self) -> list[LegendEntry]:
        steps = [LegendEntry(f"{share:.0%}", _shade(share)) for share in (0, 0.25, 0.5, 0.75)]
        return [
            *steps,
            LegendEntry("Full", _shade(1)),
            LegendEntry("No capacity, or no limit", QColor(theme.colours().text), "–"),
        ]

    def describe(self, point: QPointF) -> str:
        use, row, column = self.use, round(point.y()), round(point.x())
        if use is None or not (0 <= row < len(use.table) and 0 <= column <= use.table.month_count):
            return ""
        months = slice(None) if column == use.table.month_count else slice(column, column + 1)
        used, capacity = (float(tons[row, months].sum()) for tons in (use.used, use.capacity))
        measure = use.table.measures[column]
        limit = "with no limit" if math.isinf(capacity) else f"of {format_number(capacity, 0)} {use.units[row]}"
        share = measure_text(use.table.values[row, column], measure)
        amounts = f"{format_number(used, 0)} {use.units[row]} {limit}" + (f" ({share})" if share else "")
        return f"{self._names[row]}\n{measure.header}: {amounts}"

    def whole(self) -> Chart:
        if self.use is None or not self.scroll_bar.maximum():
            return self
        tall = HeatMap()
        tall.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        tall.resize(self.width(), (len(self._names) + 3) * self._least_row_height())
        tall.show_use(self.use)
        tall.show()
        return tall

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if hasattr(self, "use"):  # pyqtgraph calls this while it is being built
            self.scroll_bar.setGeometry(self.width() - 12, 0, 12, self.height())
            self._fit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        QApplication.sendEvent(self.scroll_bar, event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        self.scroll_bar.keyPressEvent(event)

    def _least_row_height(self) -> int:
        return self.fontMetrics().height() + 5

    def _fit(self) -> None:
        if self.use is None:
            return
        height = max(self.height() - self.x_axis.maximumHeight() - 2, 1)
        fitting = max(int(height // self._least_row_height()), 1)
        shown = max(min(len(self._names), fitting), height / _TALLEST_ROW)
        self.scroll_bar.setRange(0, max(len(self._names) - fitting, 0))
        self.scroll_bar.setPageStep(fitting)
        self.scroll_bar.setVisible(self.scroll_bar.maximum() > 0)
        first = self.scroll_bar.value() - 0.5
        self.box.setRange(xRange=(-0.5, self.use.table.month_count + 0.5), yRange=(first, first + shown), padding=0)

    def _paint_cells(self, painter: QPainter, to_pixels: QTransform) -> None:
        if self.use is None:
            return
        table, first = self.use.table, self.scroll_bar.value()
        has_room = to_pixels.m11() > painter.fontMetrics().horizontalAdvance("99%") + 4
        for row in range(first, min(first + self.scroll_bar.pageStep(), len(table))):
            for column, share in enumerate(table.values[row].tolist()):
                cell = to_pixels.mapRect(QRectF(column - 0.5, row - 0.5, 1, 1)).toRect()
                cell.adjust(6 if column == table.month_count else 0, 0, -1, -1)
                shade = _shade(share)
                painter.fillRect(cell, shade)
                if has_room:
                    painter.setPen(QColor("#101418" if shade.lightnessF() > 0.45 else "#f4f6f7"))
                    text = "Full" if FULL <= share <= _OVER else measure_text(share, table.measures[column])
                    painter.drawText(cell, Qt.AlignmentFlag.AlignCenter, text or "–")


def _shade(share: float) -> QColor:
    colours = theme.colours()
    if math.isnan(share):
        return QColor(colours.surface)
    if share >= FULL:
        return QColor(colours.error) if share > _OVER else theme.series_colour(1)
    empty, full, weight = QColor(colours.window), theme.series_colour(0), 0.7 * max(share, 0)
    channels = ((empty.red(), full.red()), (empty.green(), full.green()), (empty.blue(), full.blue()))
    return QColor(*(round(low + weight * (high - low)) for low, high in channels))
