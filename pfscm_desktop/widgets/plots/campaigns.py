"""A chart of how each line spends its hours, month by month."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QTransform

from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.formatting import with_unit
from pfscm_desktop.widgets.plots.chart import LegendEntry
from pfscm_desktop.widgets.plots.month_rows import MonthRows, ink_on
from pfscm_engine.facade.plans import IDLE, SETUPS, Report, rows_by_line

_MONTH_GAP = 4
_ROLES = {SETUPS: "text", IDLE: "grid"}


class CampaignChart(MonthRows):
    """Draws each month of a line as a bar of its hours. The line's longest month fills its column."""

    def __init__(self) -> None:
        super().__init__()
        self.report: Report | None = None
        self._rows: list[list[int]] = []
        self._items: list[str] = []

    def show_report(self, report: Report, items: Sequence[str]) -> None:
        """Draws `campaigns`. Items take their colours in the order of `items`, as in the other charts."""
        lines = rows_by_line(report)
        self.report, self._rows = report, list(lines.values())
        self._items = list(items)
        self._set_names(report.months, list(lines))

    def legend(self) -> list[LegendEntry]:
        shown = () if self.report is None else set(self.report.names("Item"))
        return [LegendEntry(name, self._colour(name)) for name in (*self._items, *_ROLES) if name in shown]

    def describe(self, point: QPointF) -> str:
        report, line, month = self.report, round(point.y()), round(point.x())
        if report is None or not (0 <= line < len(self._rows) and 0 <= month < report.month_count):
            return ""
        spent = [
            f"{report.labels[row, -1]}: {with_unit(hours, report.measures[month], report.unit)}"
            for row in self._rows[line]
            if (hours := report.values[row, month])
        ]
        return "\n".join([f"{self._names[line]}, {report.months[month]}", *(spent or ["It has no hours."])])

    def _colour(self, item: str) -> QColor:
        if item in _ROLES:
            return QColor(getattr(theme.colours(), _ROLES[item]))
        return theme.series_colour(self._items.index(item))

    def _copy(self) -> "CampaignChart":
        assert self.report is not None
        copy = CampaignChart()
        copy.show_report(self.report, self._items)
        return copy

    def _paint_row(self, painter: QPainter, to_pixels: QTransform, row: int) -> None:
        assert self.report is not None
        items, hours = self.report.labels[self._rows[row], -1], self.report.by_month[self._rows[row]]
        longest, metrics = hours.sum(axis=0).max() or 1.0, painter.fontMetrics()
        for month, spent in enumerate(hours.T.tolist()):
            cell = to_pixels.mapRect(QRectF(month - 0.5, row - 0.5, 1, 1)).adjusted(0, 1, -_MONTH_GAP, -1)
            left = cell.left()
            for item, own in zip(items, spent, strict=True):
                part = QRectF(left, cell.top(), cell.width() * max(own, 0) / longest, cell.height())
                left = part.right()
                painter.fillRect(part, colour := self._colour(item))
                if item not in _ROLES and metrics.horizontalAdvance(item) + 2 < part.width():
                    painter.setPen(ink_on(colour))
                    painter.drawText(part, Qt.AlignmentFlag.AlignCenter, item)
