"""Plots the best objective over a run's time, with its phases, the bound, and the search's and finish's results."""

import bisect
from collections.abc import Sequence
from itertools import groupby

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QTransform

from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.formatting import format_number
from pfscm_desktop.widgets.plots.chart import Chart, LegendEntry, NumberAxis, Overlay
from pfscm_engine import Progress

DECIMALS = 6
_HEADROOM = 0.16
_FOOTROOM = 0.12
_GAP = 6


class ConvergencePlot(Chart):
    """Plots a run. The line is dotted while tons are missing: such a plan can lie under the bound yet be worse."""

    def __init__(self) -> None:
        super().__init__(NumberAxis("bottom", pitch=80), NumberAxis("left"))
        self.history: Sequence[Progress] = ()
        self.phases: list[tuple[str, float, float]] = []
        self.bound: float | None = None
        self.marks: list[tuple[str, float, float]] = []
        self._search_objective: float | None = None
        self.whole_curve, self.short_curve = pg.PlotCurveItem(connect="finite"), pg.PlotCurveItem(connect="finite")
        for item in (Overlay(self._draw_phases), self.short_curve, self.whole_curve, Overlay(self._draw_notes)):
            self.box.addItem(item)
        self.y_axis.setWidth(self.fontMetrics().horizontalAdvance("-0.000000") + 30)
        self.y_axis.enableAutoSIPrefix(False)
        self.x_axis.enableAutoSIPrefix(False)
        self.redraw()

    def show_history(self, history: Sequence[Progress], search_objective: float | None = None) -> None:
        """Draws a run's progress. `search_objective` marks where the search ended, once that is known."""
        self.history, self._search_objective = history, search_objective
        self.bound = history[-1].lower_bound if history else None
        starts = [(phase, next(steps).seconds) for phase, steps in groupby(history, lambda step: step.phase)]
        ends = [start for _, start in starts[1:]] + [step.seconds for step in history[-1:]]
        self.phases = [(phase, start, end) for (phase, start), end in zip(starts, ends, strict=True) if phase]
        self.redraw()

    def redraw(self) -> None:
        colours = theme.colours()
        scored = [(s.seconds, s.objective, s.missing_tons or 0) for s in self.history if s.objective is not None]
        seconds, objective, missing = np.array(scored, dtype=float).reshape(-1, 3).T
        # Steps, because the best plan holds until the next one is found.
        times, levels, short = np.repeat(seconds, 2)[1:], np.repeat(objective, 2)[:-1], np.repeat(missing > 0, 2)[:-1]
        dotted = pg.mkPen(colours.series[1], width=2, style=Qt.PenStyle.DotLine)
        joined = short | np.roll(short, 1) & (np.arange(len(short)) > 0)
        self.short_curve.setData(times, np.where(joined, levels, np.nan), pen=dotted)
        self.whole_curve.setData(times, np.where(short, np.nan, levels), pen=pg.mkPen(colours.series[0], width=2))
        self._place_marks(seconds, objective)

        shown = [*objective, *([] if self.bound is None else [self.bound])]
        low, high = (min(shown), max(shown)) if shown else (0.0, 1.0)
        span = max(high - low, 1e-4 * max(abs(high), 1))
        duration = max(self.history[-1].seconds if self.history else 10.0, 0.01)
        self.box.setRange(xRange=(0, duration * 1.02), yRange=(low - _FOOTROOM * span, low + (1 + _HEADROOM) * span))
        self.y_axis.setStyle(showValues=bool(shown))
        self.x_axis.setStyle(showValues=bool(self.history))
        self.y_axis.setLabel("Objective (lower is better)", color=colours.muted)
        self.x_axis.setLabel("Seconds", color=colours.muted)
        self.viewport().update()

    def legend(self) -> list[LegendEntry]:
        return [
            LegendEntry("Best plan so far", theme.series_colour(0), "——"),
            LegendEntry("While it misses demand", theme.series_colour(1), "• • •"),
            LegendEntry("Bound: no plan can be better", QColor(theme.colours().good), "– –"),
        ]

    def describe(self, point: QPointF) -> str:
        position = bisect.bisect_right(self.history, point.x(), key=lambda step: step.seconds)
        if not position:
            return ""
        step = self.history[position - 1]
        lines = [f"{step.phase}, after {format_number(step.seconds, 1)} s"]
        for name, value, decimals in (
            ("Objective", step.objective, DECIMALS),
            ("Bound", step.lower_bound, DECIMALS),
            ("Missing tons", step.missing_tons or None, 1),
            ("Plans tried", step.evaluations or None, 0),
        ):
            if value is not None:
                lines.append(f"{name}: {format_number(value, decimals)}")
        return "\n".join(lines)

    def _place_marks(self, seconds: np.ndarray, objective: np.ndarray) -> None:
        self.marks = [("Best plan", seconds[-1], objective[-1])] if len(seconds) else []
        if self._search_objective is None or not self.marks:
            return
        spent = self.history[-1].evaluations
        search_ended = next(step.seconds for step in self.history if step.evaluations == spent)
        search = ("Search", search_ended, self._search_objective)
        is_improved = not np.isclose(objective[-1], self._search_objective, rtol=0, atol=1e-12)
        self.marks = [search, ("Exact solver", seconds[-1], objective[-1])] if is_improved else [search]

    def _draw_phases(self, painter: QPainter, to_pixels: QTransform) -> None:
        colours, area = theme.colours(), to_pixels.mapRect(self.box.viewRect())
        painter.setPen(QColor(colours.muted))
        if not self.history:
            painter.drawText(area, Qt.AlignmentFlag.AlignCenter, "Press Run to watch the plan improve here.")
        metrics, taken = painter.fontMetrics(), list[QRectF]()
        band = QColor(colours.muted)
        band.setAlpha(20)
        for index, (phase, start, end) in enumerate(self.phases):
            left, right = (to_pixels.map(QPointF(time, 0)).x() for time in (start, end))
            if index % 2 == 0:
                painter.fillRect(QRectF(left, area.top(), max(right - left, 1), area.height()), band)
            width = metrics.horizontalAdvance(phase) + _GAP
            place = QRectF(min(left + _GAP / 2, area.right() - width), area.top() + 2, width, metrics.height())
            while any(place.intersects(other) for other in taken):
                place.translate(0, metrics.height())
            taken.append(place)
            painter.drawText(place, Qt.AlignmentFlag.AlignLeft, phase)

    def _draw_notes(self, painter: QPainter, to_pixels: QTransform) -> None:
        colours, area, metrics = theme.colours(), to_pixels.mapRect(self.box.viewRect()), painter.fontMetrics()
        if self.bound is not None:
            level = to_pixels.map(QPointF(0, self.bound)).y()
            painter.setPen(QPen(QColor(colours.good), 1.5, Qt.PenStyle.DashLine, Qt.PenCapStyle.FlatCap))
            painter.drawLine(QPointF(area.left(), level), QPointF(area.right(), level))
            words = f"Bound {format_number(self.bound, DECIMALS)}"
            painter.drawText(QPointF(area.left() + _GAP, level + metrics.ascent() + _GAP), words)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for name, seconds, objective in self.marks:
            point = to_pixels.map(QPointF(seconds, objective))
            painter.setPen(QPen(QColor(colours.surface), 1.5))
            painter.setBrush(theme.series_colour(0))
            painter.drawEllipse(point, 4.5, 4.5)
            if name:
                words = f"{name} {format_number(objective, DECIMALS)}"
                width = metrics.horizontalAdvance(words)
                left = max(area.left() + _GAP, min(point.x(), area.right() - width - _GAP))
                # One above its point and one below, since the two can be a pixel apart.
                baseline = point.y() + (metrics.ascent() + _GAP if name == "Exact solver" else -2 * _GAP)
                painter.setPen(QColor(colours.text))
                painter.drawText(QPointF(left, baseline), words)
