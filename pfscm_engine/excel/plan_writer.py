"""Writes the plan workbook."""

from itertools import cycle
from os import PathLike
from typing import Any

import numpy as np

from pfscm_engine.excel import report_charts
from pfscm_engine.excel.cover_sheet import write_cover
from pfscm_engine.excel.plan_record import write_record
from pfscm_engine.excel.plan_summary import write_guide, write_settings, write_summary
from pfscm_engine.excel.report_sheet import ALARM, DARK, ReportBook, WrittenReport, report_book
from pfscm_engine.reports import contents, lines, logistics, monthly, proof_tables, tables
from pfscm_engine.reports.achievement import cost_table
from pfscm_engine.reports.capacity import capacity_use
from pfscm_engine.reports.cost_to_serve import distributor_cost_to_serve, farm_cost_to_serve
from pfscm_engine.reports.plan import Plan, Status
from pfscm_engine.reports.printout.of_plan import plan_front
from pfscm_engine.reports.replanning.changes import changes
from pfscm_engine.reports.report import Report
from pfscm_engine.reports.sentences import Sentences
from pfscm_engine.reports.service import Service
from pfscm_engine.verify.figures import PAPER_PARTS

_UPTAKE_COLOURS = ("#B9C2C9", "#13714F", ALARM)
"""Demanded, delivered and missing."""
_HOURS_COLOURS = {lines.SETUPS: DARK, lines.IDLE: "#E1E5EA"}
_MOST_SERVICE_ROWS = 10_000
_PRINTED_WHOLE = (*tables.TONS, tables.SITES, lines.CAMPAIGNS, logistics.LOADS, logistics.IN_TRANSIT)
"""What people work from, and so must never be cut short on paper."""
_CAMPAIGN_CHARTS = "Campaign charts"


def write_plan(plan: Plan, path: str | PathLike[str]) -> None:
    """Writes the plan with its figures, proof and charts. If that fails, a file already at `path` is left as it was."""
    model, solution = plan.model, plan.solution
    notes: dict[str, str] = {}
    with report_book(path, f"Plan for {plan.network.text('Name') or 'a fertilizer network'}") as book:

        def add(report: Report, *, alarm: bool = False) -> WrittenReport:
            notes[report.title] = f"{report.note} Unit: {report.unit}." if report.unit else report.note
            written = book.add_report(report, alarm=alarm)
            if not alarm and report.title not in _PRINTED_WHOLE:
                book.shorten_print(written)
            return written

        write_cover(book, plan_front(plan))
        write_summary(book, plan)
        for trouble in (proof_tables.broken_rules(plan), Service(plan).shortfall()):
            if len(trouble):
                add(trouble, alarm=True)
        if plan.proof.causes:
            add(proof_tables.causes(plan), alarm=True)
        charts = book.add_sheet("Charts")
        for table in tables.TONS.values():
            add(table(model, solution))
        if plan.earlier:
            add(changes(plan))
        if model.sites.optional.any():
            add(tables.sites(model, solution))
        makers = contents.margin_reports(plan) | contents.service_reports(plan, _MOST_SERVICE_ROWS)
        readings = {title: add(make()) for title, make in (makers | contents.line_reports(plan)).items()}
        if lines.CAMPAIGNS in readings:
            _draw_campaigns(book, readings[lines.CAMPAIGNS])
            notes[_CAMPAIGN_CHARTS] = f"A chart of each line's hours by month, from {lines.CAMPAIGNS}."
        for make in contents.logistics_reports(plan).values():
            add(make())
        costs = add(cost_table(model, plan.figures, plan.currency))
        totals = add(monthly.monthly_totals(plan))
        book.move_back(totals.sheet)
        _shade_shares(add(capacity_use(model, solution).table))
        served = farm_cost_to_serve(model, solution, plan.currency)
        add(distributor_cost_to_serve(served))
        add(served)
        if plan.proof.bottlenecks or plan.proof.farm_marginal_cost is not None:
            _note_beside(add(proof_tables.bottlenecks(plan)))
            if not model.farms.has_orders.all():
                _note_beside(add(proof_tables.marginal_costs(plan)))
        drawn = _plan_charts(book, costs, totals)
        if by_product := readings.get("Margin by product"):
            at = by_product.report.headers.index(f"Margin ({plan.currency})") - len(by_product.report.keys)
            drawn.insert(0, report_charts.bar_chart(book, by_product, at, f"Margin by product ({plan.currency})"))
        if len(convergence := proof_tables.convergence(plan)):
            steps = add(convergence)
            book.move_back(steps.sheet)
            if np.ptp(convergence.numbers("Objective")):
                chart = report_charts.line_chart(book, steps, 0, (2, 3), "Objective during the run")
                place = {"x_offset": report_charts.MARGIN, "description": f"{report_charts.DRAWN_BY_US} chart"}
                steps.sheet.insert_chart(1, len(convergence.headers), chart, place)
        report_charts.lay_out(book, charts, Sentences(plan).verdict, drawn, alarm=plan.status is not Status.COMPLETE)
        write_settings(book, plan)
        write_guide(book, notes)
        write_record(book, plan)


def _plan_charts(book: ReportBook, costs: WrittenReport, totals: WrittenReport) -> list[Any]:
    heading = "The six costs" if tuple(costs.report.names("Cost")) == PAPER_PARTS else "The costs"
    charts = [report_charts.bar_chart(book, costs, costs.report.month_count, f"{heading} ({costs.report.unit})")]
    for figure in (monthly.ORDERS, monthly.UPTAKE, monthly.PRODUCTION, monthly.DELIVERIES, monthly.STOCK):
        if rows := np.flatnonzero(totals.report.names("Figure") == figure).tolist():
            colours = _UPTAKE_COLOURS if figure in (monthly.ORDERS, monthly.UPTAKE) else ()
            title = f"{figure} by month (t)"
            charts.append(report_charts.month_chart(book, totals, rows, title, stacked=not colours, colours=colours))
    return charts


def _draw_campaigns(book: ReportBook, written: WrittenReport) -> None:
    names = written.report.names("Item").tolist()
    items = (name for name in dict.fromkeys(names) if name not in _HOURS_COLOURS)
    colours = dict(zip(items, cycle(report_charts.COLOURS))) | _HOURS_COLOURS
    charts = [
        report_charts.month_chart(
            book, written, rows, f"{line} (h)", stacked=True, colours=[colours[names[row]] for row in rows]
        )
        for line, rows in lines.rows_by_line(written.report).items()
    ]
    report_charts.lay_out(book, book.add_sheet(_CAMPAIGN_CHARTS), written.report.note, charts)


def _shade_shares(written: WrittenReport) -> None:
    scale = {"min_type": "num", "min_value": 0, "max_type": "num", "max_value": 1}
    colours = {"type": "2_color_scale", "min_color": "#FFFFFF", "max_color": "#7FAEDF"}
    cells = written.cells(0, 0, len(written.report) - 1, len(written.report.measures) - 1)
    written.sheet.conditional_format(*cells[1:], scale | colours)


def _note_beside(written: WrittenReport) -> None:
    """Marginal values mislead without their caveat, so it stands on their own sheet too, outside the cells."""
    look = {
        "description": f"{report_charts.DRAWN_BY_US} note",
        "width": 300,
        "height": 230,
        "x_offset": report_charts.MARGIN,
        "font": {"size": 10},
        "line": {"color": "#D0D6DD"},
    }
    written.sheet.insert_textbox(1, len(written.report.headers), written.report.note, look)
