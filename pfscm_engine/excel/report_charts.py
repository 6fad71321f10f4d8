"""Draws native Excel charts from the cells of written reports: those of plans, comparisons and studies."""

import math
from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np

from pfscm_engine.excel.cell_writing import write_text
from pfscm_engine.excel.report_sheet import ALARM, DARK, ReportBook, WrittenReport, number_format
from pfscm_engine.reports.comparison.difference import MISSING, TOTAL_COST
from pfscm_engine.reports.comparison.outcomes import Comparison
from pfscm_engine.reports.comparison.reports import EXTRA_NET_COST, waterfall
from pfscm_engine.reports.comparison.sweeps import Sweep
from pfscm_engine.reports.report import Measure, Report
from pfscm_engine.reports.study_report import Bars, Plot

CHART_WIDTH, CHART_HEIGHT = 560, 328
MARGIN = 12
COLOURS = ("#2F6DB5", "#E08A1E", "#2E9470", "#B8508C", "#6FB3DE", "#8A6D3B", "#7A62C2", "#7C8794")
DRAWN_BY_US = "PFSCM"
"""Starts the alternative text of our charts and notes, which tells them from a company's own in a template."""

GRID = {"visible": True, "line": {"color": "#E1E5EA"}}
_NO_LINE = {"none": True}
_CHARTS = "Charts"
_ROWS_OF_ONE, _COLUMNS_OF_TWO = 17, 18
"""The cells under a chart and its margin, and under two abreast."""
_LONGEST_TITLE = 120
_MARKERS = ("circle", "square", "triangle", "diamond")


def bar_chart(book: ReportBook, written: WrittenReport, measure: int, title: str, digits: str = "#,##0") -> Any:
    """Draws one bar a row, labelled with its value."""
    chart, last = new_chart(book, {"type": "bar"}, title), len(written.report) - 1
    chart.add_series(
        {
            "categories": written.cells(0, -1, last, -1),
            "values": written.cells(0, measure, last, measure),
            "fill": {"color": COLOURS[0]},
            "data_labels": {"value": True, "num_format": digits},
            "gap": 50,
        }
    )
    chart.set_y_axis({"reverse": True, "major_tick_mark": "none", "label_position": "low"})
    values = np.nan_to_num(written.report.values[:, measure])
    # A bar below 0 has its label at the left, where it would run into the names.
    start = {"min": float(values.min() - 0.3 * np.ptp(np.append(values, 0)))} if (values < 0).any() else {}
    chart.set_x_axis({"visible": False, "major_gridlines": {"visible": False}, **start})
    chart.set_legend(_NO_LINE)
    return chart


def month_chart(
    book: ReportBook,
    written: WrittenReport,
    rows: Sequence[int],
    title: str,
    *,
    stacked: bool,
    colours: Sequence[str] = (),
) -> Any:
    """Draws a series by month for each of the rows. With no `colours`, an item has the same in every chart."""
    chart = new_chart(book, {"type": "column", "subtype": "stacked"} if stacked else {"type": "column"}, title)
    last = written.report.month_count - 1
    names = list(dict.fromkeys(written.report.labels[:, -1]))
    colours = colours or [COLOURS[names.index(written.report.labels[row, -1]) % len(COLOURS)] for row in rows]
    for row, colour in zip(rows, colours, strict=False):
        chart.add_series(
            {
                "name": written.cells(row, -1, row, -1)[:3],
                "categories": written.cells(-1, 0, -1, last),
                "values": written.cells(row, 0, row, last),
                "fill": {"color": colour},
                "gap": 60,
            }
        )
    chart.set_y_axis({"num_format": "#,##0", "major_gridlines": GRID, "line": _NO_LINE})
    return chart


def line_chart(book: ReportBook, written: WrittenReport, across: int, measures: Sequence[int], title: str) -> Any:
    """Plots some measures against another. A measure with no values is left out."""
    report = written.report
    chart, last = new_chart(book, {"type": "scatter", "subtype": "straight"}, title), len(report) - 1
    for measure, colour in zip(measures, COLOURS, strict=False):
        if np.isfinite(report.values[:, measure]).any():
            chart.add_series(
                {
                    "name": written.cells(-1, measure, -1, measure)[:3],
                    "categories": written.cells(0, across, last, across),
                    "values": written.cells(0, measure, last, measure),
                    "line": {"color": colour, "width": 2},
                }
            )
    axis_title = {"name": report.measures[across].title, "name_font": {"bold": False}}
    chart.set_x_axis({**axis_title, "num_format": "General", "min": 0, "label_position": "low"})
    chart.set_y_axis({"num_format": "General", "major_gridlines": GRID, "line": _NO_LINE})
    return chart


def new_chart(book: ReportBook, kind: dict[str, str], title: str) -> Any:
    """Starts a chart in our look. Its titles and names are always text, unless they are given as cells."""
    chart = book.book.add_chart(kind)
    # XlsxWriter takes any name like Drought!Q2 for a formula, and has no option to stop that.
    from_cells = chart._process_names
    chart._process_names = lambda name, formula: (name, formula) if isinstance(name, str) else from_cells(name, formula)
    chart.set_title({"name": title, "name_font": {"size": 12, "color": DARK}})
    chart.set_legend({"position": "bottom"})
    chart.set_size({"width": CHART_WIDTH, "height": CHART_HEIGHT})
    chart.set_chartarea({"border": {"color": "#D0D6DD"}})
    return chart


def lay_out(book: ReportBook, sheet: Any, heading: str, charts: Sequence[Any], *, alarm: bool = False) -> None:
    """Places the charts two abreast under a heading, four to a printed page."""
    sheet.hide_gridlines(2)
    colour = ALARM if alarm else "#000000"
    style = book.style(bold=True, font_size=13, font_color=colour, indent=1, text_wrap=True, valign="vcenter")
    sheet.set_row(0, min(6 + 18 * math.ceil(len(heading) / 120), 400))
    sheet.merge_range(0, 0, 0, _COLUMNS_OF_TWO - 1, "", style)
    write_text(sheet, 0, 0, heading, style)
    last_row = _ROWS_OF_ONE * math.ceil(len(charts) / 2)
    sheet.print_area(0, 0, last_row, _COLUMNS_OF_TWO - 1)
    sheet.set_h_pagebreaks(list(range(1 + 2 * _ROWS_OF_ONE, last_row, 2 * _ROWS_OF_ONE)))
    for position, chart in enumerate(charts):
        row, column = divmod(position, 2)
        place = {"x_offset": column * (CHART_WIDTH + MARGIN) + MARGIN // 2, "y_offset": MARGIN // 2}
        sheet.insert_chart(1 + row * _ROWS_OF_ONE, 0, chart, {**place, "description": f"{DRAWN_BY_US} chart"})


def draw_waterfalls(book: ReportBook, comparison: Comparison) -> dict[str, str]:
    """Draws a waterfall for each scenario, and returns the notes of the sheets that it adds."""
    steps = [(name, waterfall(comparison.difference(plan))) for name, plan in comparison.planned]
    if not steps:
        return {}
    sheet = book.add_sheet(_CHARTS)
    written, count = book.add_report(_steps_table(steps)), len(steps[0][1])
    book.move_back(written.sheet)
    money = comparison.base.currency
    charts = [
        _waterfall(book, written, position * count, count, f"Cost difference ({money}): {name}")
        for position, (name, _) in enumerate(steps)
    ]
    lay_out(book, sheet, "Where each scenario's cost moves. Orange costs more, and blue less.", charts)
    return {written.report.title: written.report.note}


def draw_sweep(book: ReportBook, sweep: Sweep, written: WrittenReport) -> None:
    report, charts = written.report, []
    headers = [measure.header for measure in report.measures]
    drawn = ["Margin"] * sweep.has_revenue + [TOTAL_COST, MISSING] + [EXTRA_NET_COST] * sweep.has_net_cost
    for measure in map(headers.index, drawn):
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
