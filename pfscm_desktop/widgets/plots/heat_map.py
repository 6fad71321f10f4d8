"""A heat map of how full each limit is, month by month."""

import math

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QTransform

from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.formatting import format_number, measure_text
from pfscm_desktop.widgets.plots.chart import LegendEntry
from pfscm_desktop.widgets.plots.month_rows import MonthRows, ink_on
from pfscm_engine.facade.plans import FULL, CapacityUse, limit_name

_OVER = 1.0005


class HeatMap(MonthRows):
    """Draws each limit's use as a row of shaded cells, with their shares."""

    def __init__(self) -> None:
        super().__init__()
        self.use: CapacityUse | None = None

    def show_use(self, use: CapacityUse) -> None:
        self.use = use
        names = [limit_name(*row) for row in use.table.labels.tolist()]
        self._set_names([measure.header for measure in use.table.measures], names)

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
        used, capacity = use.amounts(row, column)
        measure = use.table.measures[column]
        limit = "with no limit" if math.isinf(capacity) else f"of {format_number(capacity, 0)} {use.units[row]}"
        share = measure_text(use.table.values[row, column], measure)
        amounts = f"{format_number(used, 0)} {use.units[row]} {limit}" + (f" ({share})" if share else "")
        return (
            f"{self._names[row]}\n{'Its months together' if use.pooled[row] and share else measure.header}: {amounts}"
        )

    def _copy(self) -> "HeatMap":
        assert self.use is not None
        copy = HeatMap()
        copy.show_use(self.use)
        return copy

    def _paint_row(self, painter: QPainter, to_pixels: QTransform, row: int) -> None:
        assert self.use is not None
        table = self.use.table
        has_room = to_pixels.m11() > painter.fontMetrics().horizontalAdvance("99%") + 4
        for column, share in enumerate(table.values[row].tolist()):
            cell = to_pixels.mapRect(QRectF(column - 0.5, row - 0.5, 1, 1)).toRect()
            cell.adjust(6 if column == table.month_count else 0, 0, -1, -1)
            shade = _shade(share)
            painter.fillRect(cell, shade)
            if has_room:
                painter.setPen(ink_on(shade))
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
