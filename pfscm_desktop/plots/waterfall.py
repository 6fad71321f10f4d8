"""Steps that add up to a total, each starting where the one above ends."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QResizeEvent, QTransform

from pfscm_desktop import theme
from pfscm_desktop.plots.axes import NameAxis
from pfscm_desktop.plots.chart import Chart, LegendEntry, Overlay
from pfscm_desktop.tables.number_format import format_number
from pfscm_engine.reports.report import Report

_FILLED = 0.62
_LABEL_GAP = 6


class Waterfall(Chart):
    """Draws the first measure of a report, whose last row is the sum of the others."""

    def __init__(self) -> None:
        super().__init__(NameAxis("bottom"), NameAxis("left"))
        self.report: Report | None = None
        self.starts = self.ends = np.zeros(1)
        self.bars = pg.BarGraphItem(x0=[0], y=[0], width=[0], height=_FILLED, pen=(0, 0, 0, 0))
        self._texts: list[str] = []
        self.across.hide()
        self.box.invertY()
        self.box.addItem(self.bars)
        self.box.addItem(Overlay(self._annotate))

    def show_report(self, report: Report) -> None:
        self.report, steps = report, report.values[:, 0]
        self.ends = np.append(steps[:-1].cumsum(), steps[-1])
        self.starts = self.ends - steps
        self._texts = [signed(step, report.measures[0].decimals) for step in steps]
        self.down.set_names(report.labels[:, -1].tolist())
        self.setMinimumHeight((self.fontMetrics().height() + 4) * len(report) + 12)
        self.redraw()

    def redraw(self) -> None:
        if self.report is None:
            return
        more, less, total = (entry.colour for entry in self.legend())
        steps = self.ends - self.starts
        brushes = [*(more if step > 0 else less for step in steps[:-1]), total]
        self.bars.setOpts(
            x0=np.minimum(self.starts, self.ends), y=np.arange(len(steps)), width=np.abs(steps), brushes=brushes
        )
        self._fit()

    def legend(self) -> list[LegendEntry]:
        return [
            LegendEntry("Costs more", theme.series_colour(1)),
            LegendEntry("Costs less", theme.series_colour(0)),
            LegendEntry("Together", QColor(theme.colours().muted)),
        ]

    def describe(self, point: QPointF) -> str:
        report, row = self.report, round(point.y())
        if report is None or not 0 <= row < len(report):
            return ""
        measure = report.measures[0]
        said = f"{report.labels[row, -1]}: {self._texts[row]} {measure.unit}"
        so_far = f"\nSo far: {signed(self.ends[row], measure.decimals)} {measure.unit}"
        return said + so_far * (0 < row < len(report) - 1)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if hasattr(self, "report"):  # pyqtgraph calls this while it is being built
            self._fit()

    def _fit(self) -> None:
        """Leaves room for the text beside the bar that reaches furthest."""
        room = max(self.width() - self.down.maximumWidth() - 10, 1)
        text = max(map(self.fontMetrics().horizontalAdvance, self._texts), default=0) + 2 * _LABEL_GAP
        low = self.ends.min(initial=0)
        span = max(self.ends.max(initial=0) - low, 1.0) / max(1 - text / room, 0.1)
        self.box.setRange(xRange=(low - span / 100, low + span), yRange=(-0.5, len(self.ends) - 0.5), padding=0)

    def _annotate(self, painter: QPainter, to_pixels: QTransform) -> None:
        def line(x: float, top: float, bottom: float) -> None:
            painter.drawLine(to_pixels.map(QPointF(x, top)), to_pixels.map(QPointF(x, bottom)))

        for row, text in enumerate(self._texts):
            painter.setPen(QColor(theme.colours().outline))
            if row < len(self._texts) - 1:
                line(self.ends[row], row - _FILLED / 2, row + 1 + _FILLED / 2)
            painter.setPen(QColor(theme.colours().text))
            end = to_pixels.map(QPointF(max(self.starts[row], self.ends[row]), row))
            painter.drawText(QRectF(end.x() + _LABEL_GAP, end.y() - 20, 1000, 40), Qt.AlignmentFlag.AlignVCenter, text)


def signed(value: float, decimals: int = 0) -> str:
    return ("" if not round(value, decimals) else "+" if value > 0 else "−") + format_number(abs(value), decimals)
