"""The plan workbook's Summary and Settings sheets."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from pfscm_engine.data.sheets import settings_of
from pfscm_engine.excel.cell_writing import write_number, write_text
from pfscm_engine.excel.report_sheet import ALARM, GUIDE_HEADERS, HEADER, PALE, ReportBook, number_format
from pfscm_engine.reports.plan import Plan, Status
from pfscm_engine.reports.report import Measure
from pfscm_engine.reports.sentences import Sentences
from pfscm_engine.verify.figures import part_title
from pfscm_engine.version import __version__

SUMMARY = "Summary"
BASE_SCENARIO = "Base"
YES, NO = "yes", "no"

_NAME_WIDTH, _VALUE_WIDTH = 30, 62
_SHARE = Measure("", decimals=1, percent=True)
_OBJECTIVE = Measure("", decimals=6)


@dataclass(frozen=True)
class _Line:
    name: str
    value: float | str | None
    shown_as: Measure | None = None
    alarm: bool = False
    starts_section: bool = False


def write_summary(book: ReportBook, plan: Plan) -> None:
    sheet = _write_lines(book, SUMMARY, "Figure", [*_standing(plan), *_figures(plan), *_proof(plan), *_run(plan)])
    sheet.fit_to_pages(1, 1)
    book.move_back(sheet)


def write_settings(book: ReportBook, plan: Plan) -> None:
    """The settings as the run used them, so with the automatic scales filled in."""
    network, weights = plan.network, plan.model.weights
    used = {"Cost scale": weights.cost_scale, "Yield scale": weights.yield_scale, "PUE scale": weights.pue_scale}
    lines = []
    for setting in settings_of(network.format_version)[1:]:
        if setting.header in used:
            lines.append(_Line(setting.title, used[setting.header], Measure("")))
        elif isinstance(setting.blank, str):
            lines.append(_Line(setting.title, network.text(setting.header)))
        else:
            value = network.number(setting.header)
            lines.append(_Line(setting.title, value if math.isfinite(value) else "no limit"))
    for position, (name, value) in enumerate(plan.run.settings.items()):
        lines.append(_Line(f"Search: {name.replace('_', ' ')}", value, starts_section=not position))
    book.move_back(_write_lines(book, "Settings", "Setting", lines))


def write_guide(book: ReportBook, notes: dict[str, str]) -> None:
    """What each sheet holds, since a table's own sheet has no room for a note above its headers."""
    _write_lines(book, "Guide", GUIDE_HEADERS[0], (_Line(*note) for note in notes.items()), GUIDE_HEADERS[1])


def _standing(plan: Plan) -> Iterator[_Line]:
    say, alarm = Sentences(plan), plan.status is not Status.COMPLETE
    yield _Line("Status", plan.status.value, alarm=alarm)
    yield _Line("Verdict", f"{say.verdict} {say.least_missing}".strip(), alarm=alarm)
    if plan.proof.causes:
        yield _Line("Main cause", plan.proof.causes[0].sentence)
    for number, warning in enumerate(plan.warnings, start=1):
        yield _Line(f"Warning {number}", warning)
    yield _Line("Network", plan.network.text("Name") or "Unnamed")
    yield _Line("Scenario", plan.run.scenario or BASE_SCENARIO)
    if plan.run.kept_months:
        yield _Line("Kept through", plan.model.months[plan.run.kept_months - 1])


def _figures(plan: Plan) -> Iterator[_Line]:
    figures, achieved = plan.figures, plan.achievement
    money, tons = Measure("", plan.currency), Measure("", "t")
    yield _Line("Total cost", plan.total_cost, money, starts_section=True)
    for part, cost in figures.costs.items():
        yield _Line(part_title(part), cost, money)
    if plan.network.format_version > 1:
        yield _Line("Revenue", plan.revenue, money)
        yield _Line("Margin", plan.margin, money)
    if plan.model.stores.safety_stock.any():
        yield _Line("Charge below safety stock", figures.safety_charge, money)
    yield _Line("Cost per ton delivered", achieved.per_ton(plan.total_cost), Measure("", f"{plan.currency}/t", 2))
    yield _Line("Crop yield", figures.crop_yield, tons, starts_section=True)
    yield _Line("PUE", figures.pue, tons)
    yield _Line("PUE per ton delivered", achieved.per_ton(figures.pue), Measure("", decimals=3))
    yield _Line("Product delivered", achieved.delivered_tons, tons)
    yield _Line("Phosphate recycled", achieved.recycled_share, _SHARE)
    met = Measure("", decimals=1 if achieved.demand_met < 0.999 or achieved.demand_met == 1 else 6, percent=True)
    yield _Line(
        "Demand met",
        None if plan.broken_rules and not plan.missing_tons else achieved.demand_met,
        met,
        starts_section=True,
    )
    missing = Measure("", "t", 3 if 0 < plan.missing_tons < 100 else 0)
    yield _Line("Missing tons", plan.missing_tons, missing, alarm=bool(plan.missing_tons))
    if (service := Sentences(plan).served.share) is not None:
        yield _Line("Service", service, Measure("", decimals=2, percent=True))
    yield _Line("Uptake demanded", achieved.demand, tons)
    yield _Line("Uptake delivered", achieved.uptake, tons)
    if achieved.over_delivers:
        yield _Line("Over-delivery", Sentences(plan).uptake)


def _proof(plan: Plan) -> Iterator[_Line]:
    run, money = plan.run, Measure("", plan.currency)
    yield _Line("Proof", plan.gap_sentence, starts_section=True)
    yield _Line("Objective", plan.objective, _OBJECTIVE)
    yield _Line("Lower bound", plan.lower_bound, _OBJECTIVE)
    optional = (
        _Line("Proven gap", plan.gap_money, money),
        _Line("Least missing tons", plan.proof.least_missing_tons if plan.missing_tons else None, Measure("", "t", 1)),
        _Line("Search objective", run.search_objective, _OBJECTIVE),
        _Line("Search missing tons", run.search_missing_tons or None, Measure("", "t", 1)),
        _Line("Gain from the exact finish", plan.finish_gain_money, money),
        _Line("How it was found", Sentences(plan).provenance.strip() or None),
    )
    yield from (line for line in optional if line.value is not None)


def _run(plan: Plan) -> Iterator[_Line]:
    run = plan.run
    yield _Line("Method", run.method, starts_section=True)
    # A cell keeps 15 digits, and a seed is of no use unless all of it is kept.
    yield _Line("Seed", run.seed if abs(run.seed) < 10**11 else str(run.seed))
    yield _Line("Evaluations", run.evaluations, Measure(""))
    yield _Line("Seconds", run.seconds, Measure("", decimals=1))
    yield _Line("Exact finish", YES if run.finished_exactly else NO)
    yield _Line("Stopped early", YES if run.stopped else NO)
    yield _Line("Version", f"PFSCM {__version__}")


def _write_lines(book: ReportBook, title: str, header: str, lines: Iterable[_Line], values: str = "Value") -> Any:
    sheet = book.add_sheet(title)
    sheet.set_portrait()
    sheet.repeat_rows(0)
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, _NAME_WIDTH)
    sheet.set_column(1, 1, _VALUE_WIDTH)
    sheet.set_row(0, 21)
    sheet.write_row(0, 0, (header, values), book.style(**HEADER))
    sheet.freeze_panes(1, 0)
    for row, line in enumerate(lines, start=1):
        look: dict[str, object] = {"valign": "top", "bottom": 1, "bottom_color": PALE}
        if line.starts_section:
            look |= {"bold": True, "bg_color": PALE}
        if line.alarm:
            look |= {"bold": True, "bg_color": ALARM, "font_color": "#FFFFFF"}
        write_text(sheet, row, 0, line.name, book.style(**look))
        if isinstance(line.value, str):
            write_text(sheet, row, 1, line.value, book.style(**look, text_wrap=True))
            sheet.set_row(row, 15 * max(1, math.ceil(len(line.value) / (_VALUE_WIDTH - 4))) + 1)
        elif line.value is None or not math.isfinite(line.value):
            sheet.write_blank(row, 1, None, book.style(**look))
        else:
            digits = number_format(line.shown_as, with_unit=True) if line.shown_as else "General"
            write_number(sheet, row, 1, line.value, book.style(**look, num_format=digits, align="left"))
    return sheet
