"""Formats a study's result as text, with tables that paste into Markdown, or as JSON."""

import math
from collections.abc import Iterator

from pfscm_engine.cli.options import as_option
from pfscm_engine.reports.report import Measure, Report
from pfscm_engine.studies.study import StudyResult

_MOST_ROWS = 40


def lines(findings: StudyResult) -> Iterator[str]:
    yield findings.title
    for report in findings.tables:
        yield from ("", report.title, "", *_table(report))
    for paragraph in filter(None, (findings.unfinished, *findings.verdict, *findings.caveats)):
        yield from ("", paragraph)
    if findings.winner:
        yield from ("", f"To use the winner, add this to pfscm solve: --search {as_option(findings.winner)}")


def as_json(findings: StudyResult) -> dict[str, object]:
    return {
        "study": findings.title,
        "finished": not findings.unfinished,
        "verdict": findings.verdict,
        "caveats": findings.caveats,
        "tables": {report.title: _rows(report) for report in (*findings.tables, *findings.runs)},
        "winner": findings.winner and vars(findings.winner),
    }


def _rows(report: Report) -> list[dict[str, object]]:
    values = [[value if math.isfinite(value) else None for value in row] for row in report.values.tolist()]
    rows = zip(report.labels.tolist(), values, strict=True)
    return [dict(zip(report.headers, (*names, *numbers), strict=True)) for names, numbers in rows]


def _table(report: Report) -> Iterator[str]:
    shown = zip(report.labels[:_MOST_ROWS].tolist(), report.values.tolist(), strict=False)
    rows = [report.headers, *([*names, *map(_number, values, report.measures)] for names, values in shown)]
    widths, keys = [max(3, *map(len, column)) for column in zip(*rows, strict=True)], len(report.keys)
    rule = ["-" * width if at < keys else "-" * (width - 1) + ":" for at, width in enumerate(widths)]
    for row in (rows[0], rule, *rows[1:]):
        cells = (cell.ljust(widths[at]) if at < keys else cell.rjust(widths[at]) for at, cell in enumerate(row))
        yield f"| {' | '.join(cells)} |"
    if len(report) > _MOST_ROWS:
        yield from ("", f"The report has {len(report) - _MOST_ROWS:,} more rows.")


def _number(value: float, measure: Measure) -> str:
    return "" if math.isnan(value) else f"{value:z,.{measure.decimals}{'%' if measure.percent else 'f'}}"
