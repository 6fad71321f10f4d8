"""Plots some of a report's measures as lines against its first."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor

from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.formatting import with_unit
from pfscm_desktop.widgets.plots.axes import NumberAxis
from pfscm_desktop.widgets.plots.chart import Chart, LegendEntry
from pfscm_engine.facade.plans import Report

_SYMBOLS = (("o", "●"), ("s", "■"), ("t1", "▲"))


class _UnitAxis(NumberAxis):
    def set_unit(self, unit: str) -> None:
        self._suffix = unit if unit == "%" else ""
        self.picture = None


class CurvePlot(Chart):
    def __init__(self) -> None:
        super().__init__(_UnitAxis("bottom", pitch=70), NumberAxis("left"))
        self.report: Report | None = None
        self.lines: list[pg.PlotDataItem] = []
        self._mark: tuple[float, str] | None = None
        self._least_span = 1.0
        self.y_axis.setGrid(255)

    def show_report(self, report: Report, mark: tuple[float, str] | None = None, least_span: float = 1.0) -> None:
        """Draws a report. `mark` is an x value and its caption. `least_span` keeps noise from filling the height."""
        self.report, self._mark, self._least_span = report, mark, least_span
        self.x_axis.set_unit(report.measures[0].unit)
        self.redraw()

    def redraw(self) -> None:
        self.box.clear()
        self.lines = []
        if self.report is None or not np.isfinite(self.report.values[:, 1:]).any():
            return
        across, heights = self.report.values[:, 0], self.report.values[:, 1:]
        for values, (_, colour, _), (symbol, _) in zip(heights.T, self.legend(), _SYMBOLS, strict=False):
            look = {"symbol": symbol, "symbolSize": 7, "symbolBrush": colour, "symbolPen": None, "antialias": True}
            self.lines.append(pg.PlotDataItem(across, values, pen=pg.mkPen(colour, width=2), connect="finite", **look))
            self.box.addItem(self.lines[-1])
        if self._mark:
            pen = pg.mkPen(theme.colours().muted, width=1, style=Qt.PenStyle.DashLine)
            self.box.addItem(pg.InfiniteLine(self._mark[0], pen=pen))
        self.box.setRange(xRange=_padded(across, 0.05, 0.0), yRange=_padded(heights, 0.08, self._least_span), padding=0)

    def legend(self) -> list[LegendEntry]:
        measures = () if self.report is None else self.report.measures[1:]
        entries = [
            LegendEntry(each.header, theme.series_colour(at), _SYMBOLS[at][1]) for at, each in enumerate(measures)
        ]
        marks = [LegendEntry(self._mark[1], QColor(theme.colours().muted), "┆")] if self._mark else []
        return entries + marks

    def describe(self, point: QPointF) -> str:
        if self.report is None or not len(self.report):
            return ""
        row = int(np.abs(self.report.values[:, 0] - point.x()).argmin())
        pairs = zip(self.report.measures[1:], self.report.values[row, 1:], strict=True)
        return "\n".join([self.report.labels[row, 0], *(f"{each.header}: {with_unit(v, each)}" for each, v in pairs)])


def _padded(values: np.ndarray, share: float, least_span: float) -> Sequence[float]:
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    high = max(high, low + least_span)
    room = share * (high - low) or 1.0
    return low - room, high + room
