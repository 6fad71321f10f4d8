"""Writes the comparison workbook's first sheet: figures down, and the base and each scenario across."""

import math
from typing import Any

from pfscm_engine.excel.cell_writing import write_number, write_text
from pfscm_engine.excel.report_sheet import ALARM, HEADER, PALE, ReportBook
from pfscm_engine.reports.comparison.difference import MISSING, NET_COST, NO_REAL_DIFFERENCE, TOTAL_COST, Difference
from pfscm_engine.reports.comparison.outcomes import Comparison
from pfscm_engine.reports.comparison.reports import verdict_of
from pfscm_engine.reports.plan import Plan, Status
from pfscm_engine.verify.figures import COST_PARTS

COMPARISON = "Comparison"

_WIDTHS = (20, 16, 19)
_LINE = {"valign": "top", "bottom": 1, "bottom_color": PALE}
_MUTED = {"font_color": "#6B7480", "bold": False}


def write_side_by_side(book: ReportBook, comparison: Comparison) -> None:
    """Writes the sheet, with a column for the base and three for each scenario: figure, difference, remark."""
    sheet, base = book.add_sheet(COMPARISON), comparison.base
    sheet.hide_gridlines(2)
    sheet.fit_to_pages(0, 1)
    sheet.repeat_columns(0, 1)
    sheet.freeze_panes(1, 2)
    for column, width in enumerate((26, _WIDTHS[0], *_WIDTHS * len(comparison.outcomes))):
        sheet.set_column(column, column, width)
    plans = {1: base, **{2 + 3 * at: outcome.plan for at, outcome in enumerate(comparison.outcomes)}}
    _write_heading(book, sheet, comparison, plans)
    differences = {column: Difference(base, plan) for column, plan in plans.items() if plan}
    names = list(differences[1].figures)
    for row, name in enumerate(names, start=3):
        _write_figure(book, sheet, row, name, differences)
    _write_footing(book, sheet, 3 + len(names), differences)


def _write_heading(book: ReportBook, sheet: Any, comparison: Comparison, plans: dict[int, Plan | None]) -> None:
    titles = [comparison.base_name, *(outcome.name for outcome in comparison.outcomes)]
    sheet.set_row(0, min(6 + 15 * math.ceil(max(map(len, titles)) / (_WIDTHS[0] - 4)), 400))
    write_text(sheet, 0, 0, "Figure", book.style(**HEADER))
    for column, title in zip(plans, titles, strict=True):
        write_text(sheet, 0, column, title, book.style(**HEADER, align="right", text_wrap=True))
        if column > 1:
            write_text(sheet, 0, column + 1, "Difference", book.style(**HEADER, align="right"))
            write_text(sheet, 0, column + 2, "Remark", book.style(**HEADER, indent=1))

    write_text(sheet, 1, 0, "Status", book.style(**_LINE))
    for column, plan in plans.items():
        alarm = {} if plan and plan.status is Status.COMPLETE else {"bg_color": ALARM, "font_color": "#FFFFFF"}
        style = book.style(**_LINE, **alarm, align="right", bold=bool(alarm))
        write_text(sheet, 1, column, plan.status.value if plan else "no plan", style)

    verdicts = [verdict_of(comparison.base, outcome) for outcome in comparison.outcomes]
    sheet.set_row(2, min(6 + 15 * math.ceil(max(map(len, verdicts), default=1) / (sum(_WIDTHS) - 6)), 400))
    write_text(sheet, 2, 0, "Verdict", book.style(**_LINE))
    wrapped = book.style(**_LINE, text_wrap=True, indent=1)
    for column, verdict in zip(list(plans)[1:], verdicts, strict=True):
        sheet.merge_range(2, column, 2, column + 2, "", wrapped)
        write_text(sheet, 2, column, verdict[:2000], wrapped)


def _write_figure(book: ReportBook, sheet: Any, row: int, name: str, differences: dict[int, Difference]) -> None:
    look = _LINE | {"bold": True, "bg_color": PALE} if name in (TOTAL_COST, MISSING, NET_COST) else _LINE
    digits = "#,##0.0##" if name == MISSING else "#,##0"
    title = name if name == MISSING else f"{name} ({differences[1][name].unit})"
    write_text(sheet, row, 0, title, book.style(**look, indent=int(name in COST_PARTS)))
    for column, difference in differences.items():
        figure = difference[name]
        write_number(sheet, row, column, figure.value, book.style(**look, num_format=digits))
        if column > 1:
            style = book.style(**(look if figure.is_real else look | _MUTED), num_format=f'+{digits};-{digits};"–"')
            write_number(sheet, row, column + 1, figure.change, style)
            remark = "" if figure.is_real else NO_REAL_DIFFERENCE
            write_text(sheet, row, column + 2, remark, book.style(**(look | _MUTED), indent=1))


def _write_footing(book: ReportBook, sheet: Any, row: int, differences: dict[int, Difference]) -> None:
    words = book.style(**_LINE, align="right")
    write_text(sheet, row, 0, f"Proven gap ({differences[1].base.currency})", book.style(**_LINE))
    for column, difference in differences.items():
        if (gap := difference.plan.gap_money) is None:
            write_text(sheet, row, column, "not proven" if difference.plan.gap is None else "not in money", words)
        else:
            write_number(sheet, row, column, gap, book.style(**_LINE, num_format="#,##0"))
    write_text(sheet, row + 1, 0, "Method", book.style(**_LINE))
    for column, difference in differences.items():
        run = difference.plan.run
        write_text(sheet, row + 1, column, run.method + ", stopped" * run.stopped, words)
