"""Draws the Excel charts of a comparison: a waterfall for each scenario, and the curves of a sweep."""

from typing import Any

import numpy as np

from pfscm_engine.excel.report_charts import COLOURS, GRID, lay_out, line_chart, new_chart
from pfscm_engine.excel.report_sheet import DARK, ReportBook, WrittenReport
from pfscm_engine.reports.comparison.difference import Difference
from pfscm_engine.reports.comparison.outcomes import Comparison
from pfscm_engine.reports.comparison.reports import waterfall
from pfscm_engine.reports.comparison.sweeps import Sweep
from pfscm_engine.reports.report import Measure, Report

_CHARTS = "Charts"
_LONGEST_TITLE = 120


def draw_waterfalls(book: ReportBook, comparison: Comparison) -> dict[str, str]:
    """Draws a waterfall for each scenario, and returns the notes of the sheets that it adds."""
    steps = [(name, waterfall(Difference(comparison.base, plan))) for name, plan in comparison.planned]
    if not steps:
        return {}
    sheet = book.add_sheet(_CHARTS)
    written, count = book.add_report(_steps_table(steps)), len(steps[0][1])
    money = comparison.base.currency
    charts = [
        _waterfall(book, written, position * count, count, f"Cost difference ({money}): {name}")
        for position, (name, _) in enumerate(steps)
    ]
    lay_out(book, sheet, "Where each scenario's cost moves. Orange costs more, and blue less.", charts)
    return {written.report.title: written.report.note}


def draw_sweep(book: ReportBook, sweep: Sweep, written: WrittenReport) -> None:
    report, charts = written.report, []
    for measure in (1, 2, 3):
        if np.isfinite(report.values[:, measure]).any():
            chart = line_chart(book, written, 0, (measure,), report.measures[measure].title)
            across = {"name": f"{report.measures[0].title}: {sweep.subject}"[:_LONGEST_TITLE], "label_position": "low"}
            chart.set_x_axis({**across, "name_font": {"bold": False}, "min": sweep.values[0], "max": sweep.values[-1]})
            chart.set_y_axis({"num_format": "#,##0", "major_gridlines": GRID, "label_position": "low"})
            chart.set_legend({"none": True})
            charts.append(chart)
    lay_out(book, book.add_sheet(_CHARTS), sweep.verdict(), charts)


def _steps_table(steps: list[tuple[str, Report]]) -> Report:
    """Tabulates the steps. Stacked columns cannot cross zero, so each is cut there, and stands on an unseen one."""
    change = np.array([report.values[:, 0] for _, report in steps])
    end = np.column_stack([change[:, :-1].cumsum(axis=1), change[:, -1]]).ravel()
    is_total = np.tile(np.arange(change.shape[1]) == change.shape[1] - 1, len(steps))
    change = change.ravel()
    low, high = np.minimum(end - change, end), np.maximum(end - change, end)
    above, below = high.clip(min=0) - low.clip(min=0), low.clip(max=0) - high.clip(max=0)
    columns = {"Difference": change, "Running total": end, "Stands on": low.clip(min=0) + high.clip(max=0)}
    for kind, shown in (("More", ~is_total & (change > 0)), ("Less", ~is_total & (change < 0)), ("Total", is_total)):
        columns |= {f"{kind}, above 0": above * shown, f"{kind}, below 0": below * shown}
    labels = {
        "Scenario": [name for name, report in steps for _ in range(len(report))],
        "Cost": np.concatenate([report.labels[:, 0] for _, report in steps]),
    }
    measures = [(Measure(header, adds_up=False), values) for header, values in columns.items()]
    return Report.of("Waterfall", labels, measures, "The numbers behind the charts.")


def _waterfall(book: ReportBook, written: WrittenReport, first: int, count: int, title: str) -> Any:
    chart, last = new_chart(book, {"type": "column", "subtype": "stacked"}, title[:_LONGEST_TITLE]), first + count - 1
    fills = [{"none": True}, *({"color": colour} for colour in (COLOURS[1], COLOURS[0], DARK) for _ in range(2))]
    for measure, fill in enumerate(fills, start=2):
        series = {
            "categories": written.cells(first, -1, last, -1),
            "values": written.cells(first, measure, last, measure),
        }
        chart.add_series({**series, "fill": fill, "border": {"none": True}, "gap": 40})
    chart.set_legend({"none": True})
    chart.set_x_axis({"label_position": "low", "num_font": {"size": 9}})
    chart.set_y_axis({"num_format": "#,##0", "major_gridlines": GRID})
    return chart
