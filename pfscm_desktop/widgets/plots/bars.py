"""Bar charts of a report: by month, by row, and as a waterfall."""

from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QResizeEvent, QTransform

from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.formatting import measure_text, signed, with_unit
from pfscm_desktop.widgets.plots.chart import Chart, LegendEntry, NameAxis, NumberAxis, Overlay
from pfscm_engine.facade.plans import Report

_FILLED = 0.72
"""The share of its slot that a bar, or a group of bars, takes up."""
_LABEL_GAP = 6
_THICKEST_BAR = 40
_TALLEST_ROW = 90
_STEP_FILLED = 0.62


class MonthBars(Chart):
    """A bar chart by month, with a series for each row of a report: stacked, or side by side."""

    def __init__(self, *, stacked: bool) -> None:
        super().__init__(NameAxis("bottom"), NumberAxis("left"))
        self.report: Report | None = None
        self.bars: list[pg.BarGraphItem] = []
        self._stacked = stacked
        self._roles: dict[str, str] = {}
        self.y_axis.setGrid(255)

    def show_report(self, report: Report, roles: dict[str, str] | None = None) -> None:
        """Draws a report. `roles` gives some rows a colour of the theme by name, such as "error"."""
        self.report, self._roles = report, roles or {}
        self.x_axis.set_names(report.months)
        self.redraw()

    def redraw(self) -> None:
        if self.report is None:
            return
        self.box.clear()
        values, months = self.report.by_month, np.arange(self.report.month_count)
        above, below = np.zeros(len(months)), np.zeros(len(months))
        width = _FILLED if self._stacked else _FILLED / max(len(values), 1)
        self.bars = []
        for row, (heights, (_, colour, _)) in enumerate(zip(values, self.legend(), strict=True)):
            if self._stacked:
                x, base = months + 0.0, np.where(heights < 0, below, above)
            else:
                x, base = months + width * (row + 0.5) - _FILLED / 2, np.zeros(len(months))
            above, below = np.maximum(above, base + heights), np.minimum(below, base + heights)
            self.bars.append(pg.BarGraphItem(x=x, y0=base, height=heights, width=width, brush=colour, pen=(0, 0, 0, 0)))
            self.box.addItem(self.bars[-1])
        top = 1.08 * above.max() or 1.0
        self.box.setRange(xRange=(-0.55, len(months) - 0.45), yRange=(1.08 * below.min(), top), padding=0)
        is_empty = not values.any()
        self.y_axis.setStyle(showValues=not is_empty)
        self.y_axis.setGrid(False if is_empty else 255)
        if is_empty:
            self.box.addItem(Overlay(partial(self.paint_notice, text="None in any month")))

    def legend(self) -> list[LegendEntry]:
        names = [] if self.report is None else self.report.labels[:, -1].tolist()
        roles = {name: QColor(getattr(theme.colours(), role)) for name, role in self._roles.items()}
        return [LegendEntry(name, roles.get(name, theme.series_colour(row))) for row, name in enumerate(names)]

    def describe(self, point: QPointF) -> str:
        report, month = self.report, round(point.x())
        if report is None or not 0 <= month < report.month_count:
            return ""
        rows = list(zip(report.labels[:, -1], report.values[:, month], strict=True))
        if self._stacked and len(rows) > 1:
            rows.append(("Total", report.totals[month]))
        lines = (f"{name}: {with_unit(value, report.measures[month], report.unit)}" for name, value in rows)
        return "\n".join([report.months[month], *lines])


class _HorizontalBars(Chart):
    """The base class of charts with a horizontal bar for each row of a report, and a text beside each bar."""

    def __init__(self, thickness: float) -> None:
        super().__init__(NameAxis("bottom"), NameAxis("left"))
        self.report: Report | None = None
        self.bars = pg.BarGraphItem(x0=0, y=[0], width=[0], height=thickness, pen=(0, 0, 0, 0))
        self._texts: list[str] = []
        self.x_axis.hide()
        self.box.invertY()
        self.box.addItem(self.bars)
        self.box.addItem(Overlay(self._annotate))

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if getattr(self, "report", None) is not None:  # pyqtgraph calls this while it is being built
            self._fit()

    def _show(self, report: Report, texts: list[str], row_gap: int) -> None:
        self.report, self._texts = report, texts
        self.y_axis.set_names(report.labels[:, -1].tolist())
        self.setMinimumHeight((self.fontMetrics().height() + row_gap) * len(report) + 12)
        self.redraw()

    def _share_for_bars(self) -> float:
        """Returns the share of the width that leaves room for the longest text."""
        text = max(map(self.fontMetrics().horizontalAdvance, self._texts), default=0) + 2 * _LABEL_GAP
        return max(1 - text / max(self.width() - self.y_axis.maximumWidth() - 10, 1), 0.1)

    def _write(self, painter: QPainter, end: QPointF, text: str) -> None:
        painter.setPen(QColor(theme.colours().text))
        painter.drawText(QRectF(end.x() + _LABEL_GAP, end.y() - 20, 1000, 40), Qt.AlignmentFlag.AlignVCenter, text)


class RowBars(_HorizontalBars):
    """A chart with a horizontal bar for each row's first measure, and all its measures written beside it."""

    def __init__(self) -> None:
        super().__init__(_FILLED)

    def show_report(self, report: Report) -> None:
        texts = ["  ·  ".join(filter(None, map(measure_text, row, report.measures))) for row in report.values]
        self._show(report, texts, 2)

    def redraw(self) -> None:
        if self.report is not None:
            rows, lengths = np.arange(len(self.report)), self.report.values[:, 0]
            brushes = [theme.series_colour(int(length < 0)) for length in lengths]
            self.bars.setOpts(y=rows, width=lengths, brush=theme.series_colour(0), brushes=brushes or None)
            self._fit()

    def describe(self, point: QPointF) -> str:
        report, row = self.report, round(point.y())
        if report is None or not 0 <= row < len(report):
            return ""
        values = zip(report.measures, report.values[row], strict=True)
        return "\n".join([report.labels[row, -1], *(f"{each.header}: {with_unit(v, each)}" for each, v in values)])

    def _fit(self) -> None:
        assert self.report is not None
        lengths = self.report.values[:, 0]
        low, high = lengths.min(initial=0), lengths.max(initial=0) or 1.0
        rows = max(len(lengths), self.height() / _TALLEST_ROW, 1)  # A few bars stay together at the top.
        self.bars.setOpts(height=min(_FILLED, _THICKEST_BAR * rows / max(self.height(), 1)))
        right = low + (high - low) / self._share_for_bars()
        self.box.setRange(xRange=(low, right), yRange=(-0.5, rows - 0.5), padding=0)

    def _annotate(self, painter: QPainter, to_pixels: QTransform) -> None:
        for row, text in enumerate(self._texts):
            assert self.report is not None
            self._write(painter, to_pixels.map(QPointF(max(self.report.values[row, 0], 0), row)), text)


class WaterfallChart(_HorizontalBars):
    """A waterfall chart of a report's first measure. The last row is the sum of the others."""

    def __init__(self) -> None:
        super().__init__(_STEP_FILLED)
        self.starts = self.ends = np.zeros(1)

    def show_report(self, report: Report) -> None:
        steps = report.values[:, 0]
        self.ends = np.append(steps[:-1].cumsum(), steps[-1])
        self.starts = self.ends - steps
        self._show(report, [signed(step, report.measures[0].decimals) for step in steps], 4)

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

    def _fit(self) -> None:
        low = self.ends.min(initial=0)
        span = max(self.ends.max(initial=0) - low, 1.0) / self._share_for_bars()
        self.box.setRange(xRange=(low - span / 100, low + span), yRange=(-0.5, len(self.ends) - 0.5), padding=0)

    def _annotate(self, painter: QPainter, to_pixels: QTransform) -> None:
        def line(x: float, top: float, bottom: float) -> None:
            painter.drawLine(to_pixels.map(QPointF(x, top)), to_pixels.map(QPointF(x, bottom)))

        for row, text in enumerate(self._texts):
            painter.setPen(QColor(theme.colours().outline))
            if row < len(self._texts) - 1:
                line(self.ends[row], row - _STEP_FILLED / 2, row + 1 + _STEP_FILLED / 2)
            self._write(painter, to_pixels.map(QPointF(max(self.starts[row], self.ends[row]), row)), text)
