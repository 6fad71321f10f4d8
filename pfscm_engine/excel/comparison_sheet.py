"""Writes the comparison workbook's first sheet: figures down, and the base and each scenario across."""

import math
from typing import Any

from pfscm_engine.excel.cell_writing import write_number, write_text
from pfscm_engine.excel.report_sheet import ALARM, HEADER, PALE, ReportBook
from pfscm_engine.reports.comparison.difference import HEADLINES, NET_COST, Difference
from pfscm_engine.reports.comparison.outcomes import Comparison
from pfscm_engine.reports.comparison.reports import BASE_DELIVERIES, cost_of_base_deliveries, verdict_of
from pfscm_engine.reports.comparison.verdict import remark_on
from pfscm_engine.reports.plan import Plan, Status

COMPARISON = "Comparison"

_WIDTHS = (20, 16, 22)
_LINE = {"valign": "top", "bottom": 1, "bottom_color": PALE}
_MUTED = {"font_color": "#6B7480", "bold": False}
_UNSEEN = ";;;"
"""A number format that shows nothing, for a figure that would mislead a reader but that scripts read."""


def write_side_by_side(book: ReportBook, comparison: Comparison) -> None:
    """Writes the sheet, with a column for the base and three for each scenario: figure, difference, remark."""
    sheet, base = book.add_sheet(COMPARISON), comparison.base
    sheet.hide_gridlines(2)
    sheet.fit_to_pages(math.ceil(len(comparison.outcomes) / 2) or 1, 0)
    sheet.set_v_pagebreaks(list(range(8, 2 + 3 * len(comparison.outcomes), 6)))
    sheet.repeat_columns(0, 1)
    sheet.freeze_panes(1, 2)
    for column, width in enumerate((34, _WIDTHS[0], *_WIDTHS * len(comparison.outcomes))):
        sheet.set_column(column, column, width)
    plans = {1: base, **{2 + 3 * at: outcome.plan for at, outcome in enumerate(comparison.outcomes)}}
    _write_heading(book, sheet, comparison, plans)
    differences = {column: comparison.difference(plan) for column, plan in plans.items() if plan}
    names = [figure.name for figure in differences[1].shown]
    for row, name in enumerate(names, start=3):
        _write_figure(book, sheet, row, name, differences)
    _write_footing(book, sheet, 3 + len(names), differences)
    _write_base_deliveries(book, sheet, 5 + len(names), comparison)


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
    first = differences[1][name]
    look = _LINE | {"bold": True, "bg_color": PALE} if name in HEADLINES else _LINE
    digits = "#,##0.0##" if first.is_shortage else "#,##0"
    title = name if first.is_shortage else f"{name} ({first.unit})"
    write_text(sheet, row, 0, title, book.style(**look, indent=int(first.is_part)))
    for column, difference in differences.items():
        figure, is_net = difference[name], name == NET_COST
        write_number(sheet, row, column, figure.value, book.style(**look, num_format=_UNSEEN if is_net else digits))
        if column > 1:
            remark = remark_on(difference, figure)
            signs = _UNSEEN if is_net and difference.extra_net_cost is None else f'+{digits};-{digits};"–"'
            style = book.style(**(look | _MUTED if remark else look), num_format=signs)
            write_number(sheet, row, column + 1, figure.change, style)
            write_text(sheet, row, column + 2, remark, book.style(**(look | _MUTED), indent=1))


def _write_base_deliveries(book: ReportBook, sheet: Any, row: int, comparison: Comparison) -> None:
    base, style = comparison.base, book.style(**_LINE, num_format="#,##0")
    if not any(outcome.base_deliveries for outcome in comparison.outcomes):
        return
    write_text(sheet, row, 0, f"{BASE_DELIVERIES} ({base.currency})", book.style(**_LINE))
    write_number(sheet, row, 1, base.total_cost, style)
    for at, outcome in enumerate(comparison.outcomes):
        if (cost := cost_of_base_deliveries(base, outcome)) is not None:
            write_number(sheet, row, 2 + 3 * at, cost, style)
            signed = book.style(**_LINE, num_format='+#,##0;-#,##0;"–"')
            write_number(sheet, row, 3 + 3 * at, cost - base.total_cost, signed)
        elif outcome.base_deliveries:
            write_text(sheet, row, 2 + 3 * at, "not all delivered", book.style(**_LINE, align="right"))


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
