"""A study's charts as native Excel ones."""

from itertools import cycle
from typing import Any

import numpy as np

from pfscm_engine.excel.report_charts import COLOURS, GRID, bar_chart, new_chart
from pfscm_engine.excel.report_sheet import ReportBook, WrittenReport, number_format
from pfscm_engine.reports.study_report import Bars, Plot

_MARKERS = ("circle", "square", "triangle", "diamond")


def study_chart(book: ReportBook, chart: Bars | Plot, written: WrittenReport) -> Any:
    if isinstance(chart, Plot):
        return _plot(book, chart, written)
    return bar_chart(book, written, 0, chart.title, number_format(chart.report.measures[0]))


def _plot(book: ReportBook, plot: Plot, written: WrittenReport) -> Any:
    chart, (across, up) = new_chart(book, {"type": "scatter"}, plot.title), plot.measures
    for rows, colour, marker in zip(plot.series.values(), cycle(COLOURS), cycle(_MARKERS)):
        first, last = int(rows[0]), int(rows[-1])
        mark = {"type": marker, "size": 6, "fill": {"color": colour}, "border": {"color": colour}}
        chart.add_series(
            {
                "name": [written.sheet.name, first + 1, 0],
                "categories": written.cells(first, across, last, across),
                "values": written.cells(first, up, last, up),
                "line": {"color": colour, "width": 1.75} if plot.lines else {"none": True},
                "marker": mark if plot.marks or len(rows) == 1 else {"type": "none"},
            }
        )
    chart.set_x_axis(_axis(plot, across))
    chart.set_y_axis({**_axis(plot, up), "major_gridlines": GRID, "line": {"none": True}})
    return chart


def _axis(plot: Plot, position: int) -> dict[str, object]:
    measure, values = plot.report.measures[position], plot.report.values[:, position]
    low, high = (float(np.nanmin(values)), float(np.nanmax(values))) if np.isfinite(values).any() else (0.0, 0.0)
    shown_span = (high - low) * (100 if measure.percent else 1)
    decimals = max(0, 1 - int(np.floor(np.log10(shown_span)))) if shown_span else measure.decimals
    digits = "#,##0" + ("." + "0" * decimals if (decimals := min(decimals, measure.decimals)) else "")
    axis = {"name": measure.title, "name_font": {"bold": False}, "label_position": "low"}
    # Excel starts an axis at 0 unless the values lie very close together, which would flatten these.
    step = 10.0 ** np.floor(np.log10(high - low)) if high > low else 0.0
    start = {"min": float(np.floor(low / step) * step)} if step else {}
    whole_steps = {"major_unit": 1} if not measure.decimals and not measure.percent and 0 < high - low < 8 else {}
    return {**axis, **start, **whole_steps, "num_format": digits + "%" * measure.percent}
