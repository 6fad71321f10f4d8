"""Writes reports as formatted worksheets."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from os import PathLike
from typing import Any

import numpy as np

from pfscm_engine.excel.cell_writing import new_workbook, write_number, write_text
from pfscm_engine.reports.printout.content import today
from pfscm_engine.reports.report import TOTAL, Measure, Report

DARK, PALE, ALARM, MUTED = "#1F3A5F", "#E8EEF5", "#B3261E", "#59666F"
HEADER = {"bold": True, "font_color": "#FFFFFF", "bg_color": DARK, "valign": "vcenter"}
COVER_MARK = "PFSCM "
"""Starts the first cell of our cover, which tells it from a company's own."""
GUIDE_HEADERS = ("Sheet", "What it shows")

_TOTAL_ROW = {"bold": True, "top": 1, "bg_color": PALE}
_WIDEST_TEXT = 90
_A4, _SIDE_MARGIN_INCHES = 9, 0.4
_PORTRAIT_WIDTH, _LANDSCAPE_WIDTH = 537, 784
"""The points between the margins."""
_ROWS_A_PAGE = 30
_SMALLEST_SCALE = 0.68
"""It prints 11-point type at 7.5."""


@dataclass(frozen=True)
class WrittenReport:
    """A report on its sheet: headers in the first row, then its rows in order."""

    report: Report
    sheet: Any

    def cells(self, first_row: int, first_measure: int, last_row: int, last_measure: int) -> list[str | int]:
        """Returns a range for a chart. Row -1 is the header, and measure -1 the last key."""
        keys = len(self.report.keys)
        return [self.sheet.name, first_row + 1, keys + first_measure, last_row + 1, keys + last_measure]


class ReportBook:
    """A workbook that reports are added to, with its cached styles."""

    def __init__(self, book: Any, title: str) -> None:
        self.book, self._title = book, title
        self._at_the_back: list[Any] = []
        self._styles: dict[tuple[tuple[str, object], ...], Any] = {}

    def style(self, **properties: object) -> Any:
        key = tuple(sorted(properties.items()))
        if key not in self._styles:
            self._styles[key] = self.book.add_format(properties)
        return self._styles[key]

    def add_sheet(self, title: str, footer: str = "") -> Any:
        sheet = self.book.add_worksheet(title)
        sheet.set_landscape()
        sheet.set_paper(_A4)
        sheet.set_margins(left=_SIDE_MARGIN_INCHES, right=_SIDE_MARGIN_INCHES, top=0.65, bottom=0.65)
        self._set_header(sheet)
        sheet.fit_to_pages(1, 0)
        sheet.set_footer(f"&L&A{footer.replace('&', '&&')[:120]}&RPage &P of &N")
        return sheet

    def shorten_print(self, written: WrittenReport) -> None:
        """Has a long table that is for looking things up print only its start, and say so on the paper."""
        if (count := len(written.report)) > 2 * _ROWS_A_PAGE:
            written.sheet.print_area(0, 0, _ROWS_A_PAGE, len(written.report.headers) - 1)
            notice = f"Only {_ROWS_A_PAGE} of {count:,} rows. For all: Page Layout > Print Area > Clear."
            self._set_header(written.sheet, notice)

    def _set_header(self, sheet: Any, notice: str = "") -> None:
        left = f"&B{notice}" if notice else self._title[:100].replace("&", "&&")
        sheet.set_header(f"&L{left}&R{today()}")

    def move_back(self, *sheets: Any) -> None:
        """Puts solver details and chart data behind the sheets that people read, with grey tabs."""
        for sheet in sheets:
            sheet.set_tab_color("#B9C2C9")
        self._at_the_back += sheets

    def finish(self) -> None:
        """Puts the sheets in their order, and has each print its cells unless it has a print area."""
        sheets = self.book.worksheets()
        sheets.sort(key=lambda sheet: bool(sheet.hidden) * 2 + (sheet in self._at_the_back))
        for position, sheet in enumerate(sheets):
            sheet.index = position
            if not (sheet.print_area_range or sheet.hidden) and sheet.dim_rowmax is not None:
                sheet.print_area(0, 0, sheet.dim_rowmax, sheet.dim_colmax)

    def add_report(self, report: Report, *, alarm: bool = False) -> WrittenReport:
        sheet = self.add_sheet(report.title, f" ({report.unit})" if report.unit else "")
        keys = len(report.keys)
        fit_to_paper(sheet, self._write_headers(sheet, report, ALARM if alarm else DARK), keys)
        self._write_rows(sheet, report)
        if report.adds_up and len(report):
            self._write_totals(sheet, report)
        sheet.freeze_panes(1, keys if len(report.measures) > 2 else 0)
        sheet.autofilter(0, 0, len(report), len(report.headers) - 1)
        sheet.repeat_rows(0)
        if alarm:
            sheet.set_tab_color(ALARM)
        return WrittenReport(report, sheet)

    def _write_headers(self, sheet: Any, report: Report, colour: str) -> list[float]:
        """Writes the headers, and returns the widths that it gives the columns."""
        widths = []
        # The filter's buttons get a line of their own, so that the columns can be narrow and print large.
        sheet.set_row(0, 34)
        texts = [max(map(len, names), default=0) for names in report.labels.T.tolist()]
        largest = np.nan_to_num(np.abs(np.vstack([report.values, report.totals])), posinf=0).max(axis=0)
        digits = [len(f"{top:,.{each.decimals}f}") + 2 for top, each in zip(largest, report.measures, strict=True)]
        for column, (header, content) in enumerate(zip(report.headers, texts + digits, strict=True)):
            look = {"bg_color": colour, "valign": "top", "align": "right" if column >= len(texts) else "left"}
            write_text(sheet, 0, column, header, self.style(**HEADER | look))
            width = max(len(header) * 1.05 + 1.5, min(content, _WIDEST_TEXT) + (2 if column < len(texts) else 0), 7)
            sheet.set_column(column, column, width)
            widths.append(width)
        return widths

    def _write_rows(self, sheet: Any, report: Report) -> None:
        plain, wrapped = self.style(valign="top"), self.style(text_wrap=True, valign="top")
        alarmed = self.style(valign="top", bold=True, font_color=ALARM)
        styles = [
            self.style(num_format=number_format(measure), valign="top", bold=position == report.month_count > 0)
            for position, measure in enumerate(report.measures)
        ]
        for row, (names, values) in enumerate(zip(report.labels.tolist(), report.values.tolist(), strict=True), 1):
            for column, name in enumerate(names):
                if len(name) > _WIDEST_TEXT:
                    sheet.set_row(row, 15 * math.ceil(len(name) / _WIDEST_TEXT))
                if name in report.alarms and column == len(names) - 1:
                    write_text(sheet, row, column, name, alarmed)
                elif name:
                    write_text(sheet, row, column, name, wrapped if len(name) > _WIDEST_TEXT else plain)
            for column, (value, style) in enumerate(zip(values, styles, strict=True), len(names)):
                if math.isfinite(value):
                    write_number(sheet, row, column, value, style)

    def _write_totals(self, sheet: Any, report: Report) -> None:
        row, keys = len(report) + 1, len(report.keys)
        sheet.write_row(row, 0, [TOTAL, *[None] * (len(report.headers) - 1)], self.style(**_TOTAL_ROW))
        for position, (measure, total) in enumerate(zip(report.measures, report.totals.tolist(), strict=True)):
            if math.isfinite(total):
                style = self.style(**_TOTAL_ROW, num_format=number_format(measure))
                write_number(sheet, row, keys + position, total, style)


@contextmanager
def report_book(path: str | PathLike[str], title: str) -> Iterator[ReportBook]:
    """Yields a report workbook, which replaces `path` only once it is wholly written."""
    with new_workbook(path) as book:
        book.set_properties({"title": title})
        yield (reports := ReportBook(book, title))
        reports.finish()


def fit_to_paper(sheet: Any, widths: Sequence[float], key_count: int) -> None:
    """Turns the page to suit a table. One too wide to read on one page goes over several, each with its names."""
    points = [5.25 * width + 3.75 for width in widths]
    if sum(points) * 0.8 <= _PORTRAIT_WIDTH:
        sheet.set_portrait()
    pages = 1
    keys = sum(points[:key_count]) if sum(points[:key_count]) < _LANDSCAPE_WIDTH else 0.0
    if sum(points) * _SMALLEST_SCALE > _LANDSCAPE_WIDTH:
        pages = math.ceil((sum(points) - keys) / (_LANDSCAPE_WIDTH / _SMALLEST_SCALE - keys))
        sheet.print_across()
        if keys:
            sheet.repeat_columns(0, key_count - 1)
    sheet.fit_to_pages(pages, 0)


def number_format(measure: Measure, *, with_unit: bool = False) -> str:
    """Returns Excel's format for a measure. In a table, zeros are dashes, so that the tons stand out."""
    digits = "#,##0" + ("." + "0" * measure.decimals if measure.decimals else "")
    if measure.percent:
        return f"{digits}%"
    if with_unit:
        unit = measure.unit.replace('"', "")[:40]
        return f'{digits}" {unit}"' if unit else digits
    return f'{digits};-{digits};"–"'
