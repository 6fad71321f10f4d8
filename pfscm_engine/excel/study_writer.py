"""Writes a study's findings as a workbook."""

import math
from os import PathLike
from typing import Any

from pfscm_engine.excel.cell_writing import write_text
from pfscm_engine.excel.cover_sheet import write_cover
from pfscm_engine.excel.plan_summary import write_guide
from pfscm_engine.excel.report_charts import lay_out, study_chart
from pfscm_engine.excel.report_sheet import ALARM, DARK, HEADER, MUTED, ReportBook, report_book
from pfscm_engine.reports.printout.content import FrontPage, PrintedSection, today
from pfscm_engine.reports.study_report import StudyReport

_NAME_WIDTH, _TEXT_WIDTH = 20, 110


def write_study(findings: StudyReport, path: str | PathLike[str]) -> None:
    """Writes a study's report as a workbook. If that fails, a file already at `path` is left as it was."""
    with report_book(path, findings.title) as book:
        results = (PrintedSection("Result", points=findings.verdict),) * bool(findings.verdict)
        write_cover(
            book,
            FrontPage(findings.title, {"Date": today()}, findings.unfinished, bool(findings.unfinished), (), results),
        )
        _write_findings(book, findings)
        sheet = book.add_sheet("Charts") if findings.charts else None
        written = {report: book.add_report(report) for report in findings.reports}
        book.move_back(*(written[report].sheet for report in written if report not in findings.tables))
        if sheet:
            charts = [study_chart(book, chart, written[chart.report]) for chart in findings.charts]
            lay_out(book, sheet, findings.unfinished or findings.title, charts, alarm=bool(findings.unfinished))
        write_guide(book, {report.title: report.note for report in written})


def _write_findings(book: ReportBook, findings: StudyReport) -> None:
    sheet = book.add_sheet("Findings")
    sheet.hide_gridlines(2)
    sheet.set_tab_color(ALARM if findings.unfinished else DARK)
    sheet.set_column(0, 0, _NAME_WIDTH)
    sheet.set_column(1, 1, _TEXT_WIDTH)
    sections: list[tuple[list[tuple[str, str]], dict[str, Any]]] = [
        ([("Study", findings.title)], HEADER),
        ([("Unfinished", findings.unfinished)] * bool(findings.unfinished), {**HEADER, "bg_color": ALARM}),
        ([("Result", sentence) for sentence in findings.verdict], {"bold": True}),
        ([("Bear in mind", sentence) for sentence in findings.caveats], {}),
        (list(findings.set_up), {"font_color": MUTED}),
    ]
    lines = ((line, look) for lines, look in sections for line in lines)
    for row, (line, look) in enumerate(lines):
        sheet.set_row(row, 15 * math.ceil(len(line[1]) / (_TEXT_WIDTH - 10) or 1) + 5)
        for column, text in enumerate(line):
            write_text(sheet, row, column, text, book.style(**{**look, "text_wrap": True, "valign": "vcenter"}))
