"""Line and scatter plots of a report, for sweeps and studies."""

import html
from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent

from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.formatting import with_unit
from pfscm_desktop.widgets.plots.chart import Chart, LegendEntry, NumberAxis
from pfscm_engine.facade.plans import Plot, Report

_SYMBOLS = (("o", "●"), ("s", "■"), ("t1", "▲"), ("d", "◆"), ("t", "▼"), ("star", "★"))
_LINES = ((Qt.PenStyle.SolidLine, "——"), (Qt.PenStyle.DashLine, "– –"))
_HIT_DISTANCE = 12
"""How near the pointer must be, in pixels."""
_MILLIONS_FROM = 1e7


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


class SeriesPlot(Chart):
    row_clicked = Signal(int)

    def __init__(self, plot: Plot, *, clickable: bool = False) -> None:
        measures = [plot.report.measures[at] for at in plot.measures]
        suffixes = ["%" if measure.percent else "" for measure in measures]
        least_steps = [10.0**-measure.decimals for measure in measures]
        super().__init__(
            _SteppedAxis("bottom", 75, suffixes[0], least_steps[0]),
            _SteppedAxis("left", 36, suffixes[1], least_steps[1]),
        )
        self.plot, self._clickable = plot, clickable
        self.places = plot.report.values[:, plot.measures] * [100 if measure.percent else 1 for measure in measures]
        self._titles = [measure.title for measure in measures]
        for axis, measure in enumerate(measures):
            if np.abs(self.places[:, axis]).max() >= _MILLIONS_FROM:
                self.places[:, axis] /= 1e6
                self._titles[axis] = f"{measure.header} (million {measure.unit})"
                (self.x_axis, self.y_axis)[axis].least_step = 0.0
        self.ringed: int | None = None
        self.y_axis.setGrid(255)
        self.setMinimumHeight(170)
        self.redraw()

    def ring(self, row: int | None) -> None:
        self.ringed = row
        self.redraw()

    def redraw(self) -> None:
        plot, colours = self.plot, theme.colours()
        self.box.clear()
        for number, rows in enumerate(plot.series.values()):
            colour = theme.series_colour(number)
            # Dashes let a line that lies under another show through.
            style = _LINES[0 if plot.marks else number % 2][0]
            look = {"pen": pg.mkPen(colour, width=2, style=style) if plot.lines else None, "antialias": True}
            if plot.marks or len(rows) == 1:
                symbol = _SYMBOLS[number % len(_SYMBOLS)][0]
                look |= {"symbol": symbol, "symbolSize": 9, "symbolBrush": colour, "symbolPen": colours.surface}
            self.box.addItem(pg.PlotDataItem(*self.places[rows].T, **look))
        if self.ringed is not None:
            ring = {"size": 20, "brush": None, "pen": pg.mkPen(colours.text, width=1.5), "antialias": True}
            self.box.addItem(pg.ScatterPlotItem(pos=self.places[[self.ringed]], **ring))
        low, high = self.places.min(axis=0), self.places.max(axis=0)
        least = np.array([axis.least_step or 1e-6 for axis in (self.x_axis, self.y_axis)])
        room = np.maximum(np.array([0.04, 0.08]) * (high - low), least - (high - low) / 2)
        across, up = zip(low - room, high + room, strict=True)
        self.box.setRange(xRange=across, yRange=up, padding=0)
        for axis, title in zip((self.x_axis, self.y_axis), self._titles, strict=True):
            axis.setLabel(html.escape(title), color=colours.muted)

    def legend(self) -> list[LegendEntry]:
        entries = []
        for number, (name, rows) in enumerate(self.plot.series.items()):
            marked = self.plot.marks or len(rows) == 1
            glyph = _SYMBOLS[number % len(_SYMBOLS)][1] if marked else _LINES[number % 2][1]
            entries.append(LegendEntry(name, theme.series_colour(number), glyph))
        return entries + [LegendEntry("Taken", QColor(theme.colours().text), "◯")] * (self.ringed is not None)

    def row_at(self, pixel: QPointF) -> int | None:
        origin, size = self.box.mapSceneToView(self.mapToScene(pixel.toPoint())), self.box.viewPixelSize()
        return self._nearest(origin, size)

    def describe(self, point: QPointF) -> str:
        report, row = self.plot.report, self._nearest(point, self.box.viewPixelSize())
        if row is None:
            return ""
        names = (f"{key}: {name}" for key, name in zip(report.keys[1:], report.labels[row, 1:], strict=True))
        values = zip(report.measures, report.values[row], strict=True)
        figures = (f"{measure.header}: {with_unit(value, measure)}" for measure, value in values)
        offer = ["Click to take these weights and this plan."] * self._clickable
        return "\n".join([report.labels[row, 0], *names, *figures, *offer])

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        is_over_point = self._clickable and self.row_at(event.position()) is not None
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor if is_over_point else Qt.CursorShape.ArrowCursor)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        row = self.row_at(event.position())
        if self._clickable and event.button() == Qt.MouseButton.LeftButton and row is not None:
            self.row_clicked.emit(row)

    def _nearest(self, point: QPointF, pixel_size: tuple[float, float]) -> int | None:
        distances = np.hypot(*((self.places - (point.x(), point.y())) / pixel_size).T)
        return int(distances.argmin()) if distances.min() <= _HIT_DISTANCE else None


class _SteppedAxis(NumberAxis):
    """An axis whose steps are no finer than its measure's decimals, so that there is no seed 1.5."""

    def __init__(self, side: str, pitch: int, suffix: str, least_step: float) -> None:
        super().__init__(side, pitch, suffix)
        self.least_step = least_step
        self.enableAutoSIPrefix(False)

    def tickSpacing(self, minVal: float, maxVal: float, size: float) -> list[tuple[float, float]]:
        return [(max(step, self.least_step), offset) for step, offset in super().tickSpacing(minVal, maxVal, size)]
