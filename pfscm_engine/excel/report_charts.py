"""Draws native Excel charts from the cells of a written report."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pfscm_engine.excel.cell_writing import write_text
from pfscm_engine.excel.report_sheet import ALARM, DARK, ReportBook, WrittenReport

CHART_WIDTH, CHART_HEIGHT = 560, 320
MARGIN = 12
COLOURS = ("#2F6DB5", "#E08A1E", "#2E9470", "#B8508C", "#6FB3DE", "#8A6D3B", "#7A62C2", "#7C8794")

GRID = {"visible": True, "line": {"color": "#E1E5EA"}}
_NO_LINE = {"none": True}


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
    chart.set_y_axis({"reverse": True, "major_tick_mark": "none"})
    chart.set_x_axis({"visible": False, "major_gridlines": {"visible": False}})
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
    """Places the charts two abreast, under a heading."""
    sheet.hide_gridlines(2)
    colour = ALARM if alarm else "#000000"
    write_text(sheet, 0, 0, heading, book.style(bold=True, font_size=13, font_color=colour, indent=1))
    for position, chart in enumerate(charts):
        row, column = divmod(position, 2)
        x, y = column * (CHART_WIDTH + MARGIN), row * (CHART_HEIGHT + MARGIN)
        sheet.insert_chart(1, 0, chart, {"x_offset": x + MARGIN, "y_offset": y + MARGIN})
