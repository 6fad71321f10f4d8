"""Writes a comparison of scenarios, or a sweep, as a workbook."""

from dataclasses import replace
from os import PathLike

import numpy as np

from pfscm_engine.excel import report_charts
from pfscm_engine.excel.comparison_sheet import COMPARISON, write_side_by_side
from pfscm_engine.excel.cover_sheet import write_cover
from pfscm_engine.excel.plan_summary import write_guide
from pfscm_engine.excel.report_sheet import ReportBook, WrittenReport, report_book
from pfscm_engine.reports.comparison import reports
from pfscm_engine.reports.comparison.difference import NET_COST
from pfscm_engine.reports.comparison.moves import Moves
from pfscm_engine.reports.comparison.outcomes import Comparison
from pfscm_engine.reports.comparison.sweeps import Sweep
from pfscm_engine.reports.printout.of_comparison import comparison_front
from pfscm_engine.reports.report import Report

_SENTENCES_OF_A_KIND = 5


def write_comparison(result: Comparison | Sweep, path: str | PathLike[str]) -> None:
    """Writes a comparison or a sweep as a workbook. If that fails, a file already at `path` is left as it was."""
    comparison = result.comparison if isinstance(result, Sweep) else result
    name = comparison.base.network.text("Name") or "a fertilizer network"
    notes = {COMPARISON: reports.note_on(comparison)}
    with report_book(path, f"Scenarios for {name}") as book:
        write_cover(book, comparison_front(result))
        if isinstance(result, Sweep):
            written = _add_figures(book, result.report())
            notes[written.report.title] = f"{written.report.note} {result.verdict()}"
            report_charts.draw_sweep(book, result, written)
        write_side_by_side(book, comparison)
        if not isinstance(result, Sweep):
            notes |= report_charts.draw_waterfalls(book, comparison)
        _add_tables(book, comparison, notes)
        write_guide(book, notes)


def _add_tables(book: ReportBook, comparison: Comparison, notes: dict[str, str]) -> None:
    moves = [(name, Moves(comparison.base, plan)) for name, plan in comparison.planned]
    tables = [reports.overview(comparison), reports.changes(comparison), reports.remarks(comparison)]
    for report in (*tables, _largest_moves(moves), *_all_moves(moves)):
        if len(report):
            _add_figures(book, report)
            notes[report.title] = report.note


def _add_figures(book: ReportBook, report: Report) -> WrittenReport:
    """Adds a table. Its columns of bare net cost are hidden: scripts read them, but a shortage looks like a gain."""
    written = book.add_report(report)
    if report.month_count:
        book.shorten_print(written)
    for column, measure in enumerate(report.measures, start=len(report.keys)):
        if not report.month_count and measure.header in (NET_COST, f"Difference in {NET_COST.lower()}"):
            written.sheet.set_column(column, column, 18, None, {"hidden": True})
    return written


def _largest_moves(moves: list[tuple[str, Moves]]) -> Report:
    rows = [
        (name, kind, sentence)
        for name, each in moves
        for kind, sentences in each.sentences(_SENTENCES_OF_A_KIND).items()
        for sentence in sentences
    ]
    labels = {header: [row[at] for row in rows] for at, header in enumerate(("Scenario", "Kind", "Move"))}
    return Report.of("Largest moves", labels, [], "The largest moves in production, sourcing and stock.")


def _all_moves(moves: list[tuple[str, Moves]]) -> list[Report]:
    """Tabulates every move, with one table for the scenarios that have the same months."""
    by_months: dict[tuple[str, ...], list[Report]] = {}
    for name, each in moves:
        report = each.report()
        labels = np.column_stack([np.full(len(report), name, dtype=object), report.labels])
        by_months.setdefault(each.months, []).append(replace(report, keys=("Scenario", *report.keys), labels=labels))
    return [
        replace(
            parts[0],
            title=parts[0].title + (f" {number}" if number > 1 else ""),
            labels=np.vstack([part.labels for part in parts]),
            values=np.vstack([part.values for part in parts]),
        )
        for number, parts in enumerate(by_months.values(), start=1)
    ]
