"""What a printed report says."""

import re
from dataclasses import replace

import pytest

from pfscm_engine import example, solve
from pfscm_engine.reports.comparison.outcomes import Comparison, Outcome
from pfscm_engine.reports.printout.content import Printout, printed_number, table_section
from pfscm_engine.reports.printout.of_comparison import printout_of
from pfscm_engine.reports.report import Measure, Report
from pfscm_engine.reports.wording import Wording
from tests.plans import short_plan, starter_plan, worked_plan

SAY = Wording("USD")


def points_of(printout):
    return {section.title: " ".join(section.points) for section in printout.front.sections}


def test_a_shortage_and_its_cause_are_on_the_first_page():
    plan = short_plan()
    printout = printout_of(plan)
    figures = {figure.name: figure for figure in printout.front.figures}
    assert printout.front.alarm and printout.front.verdict.startswith("Demand is not met")
    assert (figures["Total cost"].value, figures["Demand met"].alarm) == (SAY.money(plan.total_cost), True)
    assert plan.proof.causes[0].sentence in points_of(printout)["What needs a decision"]
    assert sum(printout.charts[0].series["Missing"]) == pytest.approx(plan.missing_tons)
    assert Printout.from_json(printout.to_json()) == printout


def test_a_company_gets_its_own_reports_and_no_agronomy():
    plan = solve(example("company-starter"), method="exact")
    plan = replace(plan, warnings=("The search cannot hold Orders, so this is the exact plan.",))
    printout = printout_of(plan)
    tables = {section.title: section.table for section in printout.sections}
    assert {"Service by product", "Margin by customer", "Line hours", "Campaigns", "Contracts taken"} <= set(tables)
    margin = tables["Margin by product"]
    assert margin.rows[-1][margin.headers.index("Margin (USD)")] == f"{plan.margin:,.0f}"
    assert not re.findall("(?i)yield|PUE|recycl|uptake|relaxation|finish|paper|cannot hold", printout.to_json())


def test_a_scenario_that_falls_short_is_never_drawn_as_a_gain():
    outcomes = (Outcome("Outage", plan=short_plan()), Outcome("Typo", failure="There is no such plant."))
    printout = printout_of(Comparison(starter_plan(), outcomes))
    assert short_plan().total_cost < starter_plan().total_cost
    assert points_of(printout)["Against Base"].startswith("Outage: Worse")
    assert "There is no such plant." in points_of(printout)["What needs a decision"]
    gains, missing = (next(iter(chart.series.values())) for chart in printout.charts[:2])
    assert (gains[0] <= 0, missing) == (True, [0, short_plan().missing_tons])


def test_one_scenario_leads_with_its_verdict_and_shows_where_the_cost_moves():
    base, plan = starter_plan(), short_plan()
    printout = printout_of(Comparison(base, (Outcome("Outage", plan=plan),)))
    assert printout.front.alarm and printout.front.verdict.startswith("Outage: Worse")
    assert printout.charts[-1].labels[-1] == f"{plan.total_cost - base.total_cost:+,.0f}"


def test_a_plan_that_is_out_of_date_says_so_first():
    front = printout_of(worked_plan(), is_out_of_date=True).front
    assert front.alarm and front.verdict.startswith("Out of date")


def test_a_long_table_adds_up_the_rows_that_it_leaves_out():
    report = Report.of("Sent", {"Farm": list("abcde")}, [(Measure("Amount", "t"), [50, 0.2, 3, 4, 5])])
    assert table_section(report, SAY, 2).table.rows == [["a", "50"], ["b", "<1"], ["(3 others)", "12"], ["Total", "62"]]
    assert printed_number(0.99999, Measure("", decimals=1, percent=True), SAY) == "99.9%"
