"""The parts of a printed report. All text is final and plain, so a layout neither words nor works out anything."""

import json
import math
from dataclasses import asdict, dataclass
from datetime import date
from typing import Any, Literal

import numpy as np

from pfscm_engine.data.numeric import TOLERANCE
from pfscm_engine.reports.plan import Plan
from pfscm_engine.reports.report import TOTAL, Measure, Report
from pfscm_engine.reports.wording import Wording

PDF_CREATOR = "PFSCM"
MOST_ROWS = 15

_MOST_SERIES = 8


@dataclass(frozen=True)
class KeyFigure:
    name: str
    value: str
    note: str = ""
    alarm: bool = False


@dataclass(frozen=True)
class PrintedChart:
    """Bars have one series, with a label on each bar. Columns stand side by side, or stacked, for each category."""

    title: str
    kind: Literal["bars", "columns", "stacked"]
    categories: list[str]
    series: dict[str, list[float]]
    labels: list[str] | None = None
    tones: dict[str, str] | None = None
    """For the series or bars whose colour has a meaning: plain, good, alarm, dark or pale."""


@dataclass(frozen=True)
class PrintedTable:
    """The first `key_count` columns hold names, and the others numbers."""

    headers: list[str]
    key_count: int
    rows: list[list[str]]
    bold_rows: list[int]
    alarm_rows: list[int]


@dataclass(frozen=True)
class PrintedSection:
    title: str
    note: str = ""
    points: tuple[str, ...] = ()
    charts: tuple[PrintedChart, ...] = ()
    table: PrintedTable | None = None


@dataclass(frozen=True)
class FrontPage:
    """What must stand alone."""

    title: str
    facts: dict[str, str]
    """The network, the scenario, the months and the date."""
    verdict: str
    alarm: bool
    figures: tuple[KeyFigure, ...]
    sections: tuple[PrintedSection, ...]
    """Such as service and what needs a decision, in sentences."""


@dataclass(frozen=True)
class Printout:
    front: FrontPage
    charts: tuple[PrintedChart, ...]
    """The main charts, for the first page."""
    sections: tuple[PrintedSection, ...]

    def to_json(self) -> str:
        return json.dumps(asdict(self), default=lambda scalar: scalar.item())

    @classmethod
    def from_json(cls, text: str) -> "Printout":
        def charts(saved: list[dict[str, Any]]) -> tuple[PrintedChart, ...]:
            return tuple(PrintedChart(**chart) for chart in saved)

        def sections(saved: list[dict[str, Any]]) -> tuple[PrintedSection, ...]:
            return tuple(
                PrintedSection(x["title"], x["note"], tuple(x["points"]), charts(x["charts"]), table(x["table"]))
                for x in saved
            )

        def table(saved: dict[str, Any] | None) -> PrintedTable | None:
            return PrintedTable(**saved) if saved else None

        whole = json.loads(text)
        front = whole["front"] | {"sections": sections(whole["front"]["sections"])}
        front["figures"] = tuple(KeyFigure(**figure) for figure in front["figures"])
        return cls(FrontPage(**front), charts(whole["charts"]), sections(whole["sections"]))


def today() -> str:
    return f"{(day := date.today()).day} {day:%B %Y}"


def facts_of(plan: Plan, scenario: dict[str, str]) -> dict[str, str]:
    months = plan.model.months
    span = " – ".join(dict.fromkeys((months[0], months[-1])))
    span += f", with {plan.kept_span} kept from an earlier plan" if plan.kept_span else ""
    return {"Network": plan.network.text("Name") or "Unnamed", **scenario, "Months": span, "Date": today()}


def first_few(points: list[str], most: int, rest: str) -> tuple[str, ...]:
    """Returns at most `most` sentences. The last then says how many more there are, and `rest` where."""
    if len(points) <= most:
        return tuple(points)
    return (*points[: most - 1], f"{len(points) - most + 1:,} more are {rest}.")


def printed_number(value: float, measure: Measure, say: Wording) -> str:
    if not math.isfinite(value):
        return ""
    if measure.percent:
        # A share that falls short must not round up to all.
        return say.percent(min(value, 1 - 0.01 / 10**measure.decimals) if value < 1 - 1e-9 else value, measure.decimals)
    if round(value, measure.decimals):
        return say.number(value, measure.decimals)
    return f"<{say.number(10.0**-measure.decimals, measure.decimals)}" if value > TOLERANCE else "–"


def table_section(report: Report, say: Wording, most_rows: int = MOST_ROWS) -> PrintedSection:
    """Returns a report's first rows. The total is that of all, and a row before it adds up those left out."""

    def line(names: list[str], values: Any) -> list[str]:
        numbers = (printed_number(value, measure, say) for value, measure in zip(values, report.measures, strict=True))
        return [*names, *[""] * (len(report.keys) - len(names)), *numbers]

    count = len(report) if len(report) <= most_rows + 1 else most_rows
    labels = report.labels[:count].tolist()
    rows = [line(names, values) for names, values in zip(labels, report.values, strict=False)]
    alarm_rows = [row for row, names in enumerate(labels) if names[-1] in report.alarms]
    note = report.note
    if count < len(report):
        rest = report.take(np.arange(count, len(report)))
        rows.append(line([f"({say.number(len(rest), 0)} others)"], rest.totals))
        note += " The exported workbook has every row."
    if has_total := len(report) > 1 and bool(np.nan_to_num(report.totals).any()):
        rows.append(line([TOTAL], report.totals))
    table = PrintedTable(list(report.headers), len(report.keys), rows, [len(rows) - 1] * has_total, alarm_rows)
    return PrintedSection(f"{report.title} ({report.unit})" if report.unit else report.title, note.strip(), table=table)


def bar_chart_of(title: str, report: Report, say: Wording) -> PrintedChart:
    """Returns a bar for each row, as long as its first measure."""
    values = report.values[:, 0].tolist()
    labels = [printed_number(value, report.measures[0], say) for value in values]
    return PrintedChart(title, "bars", report.labels[:, -1].tolist(), {title: values}, labels)


def month_chart_of(title: str, report: Report, tones: dict[str, str] | None = None, *, stacked: bool) -> PrintedChart:
    """Returns a series for each row that is not all zeros. Where there are too many, the smallest share one."""
    rows = {name: values for name, values in zip(report.labels[:, -1], report.by_month, strict=True) if values.any()}
    smallest = sorted((name for name in rows if name not in (tones or ())), key=lambda name: -rows[name].sum())
    if len(smallest) > _MOST_SERIES:
        others = [rows.pop(name) for name in smallest[_MOST_SERIES - 1 :]]
        rows[name := f"({len(others)} others)"] = sum(others[1:], others[0])
        for toned in filter(rows.__contains__, tones or ()):
            rows[toned] = rows.pop(toned)  # Set-ups and idle hours stay on top.
        tones = {**(tones or {}), name: "plain"}
    series = {name: values.tolist() for name, values in rows.items()}
    return PrintedChart(title, "stacked" if stacked else "columns", list(report.months), series, tones=tones)
