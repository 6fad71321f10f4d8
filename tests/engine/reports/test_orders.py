"""What a planner with orders reads: margin, service, lines, logistics, the map and the workbook."""

import re

import numpy as np
import openpyxl
import pytest

from pfscm_engine import Plan, read_plan, solve, write_plan
from pfscm_engine.cli import plan_report
from pfscm_engine.model.solution import Solution
from pfscm_engine.reports import lines, logistics, proof_tables
from pfscm_engine.reports.capacity import capacity_use
from pfscm_engine.reports.geography import PlanMap
from pfscm_engine.reports.margin import margin_bars, margin_by, margins
from pfscm_engine.reports.sentences import Sentences
from pfscm_engine.reports.service import CRUMBS, Service
from tests.company import MONTHS
from tests.orders import campaign_plan, hours, linear, orders_plan, short_orders_plan

AGRONOMY = re.compile("yield|PUE|uptake|recycl", re.IGNORECASE)


def rows_of(report):
    return dict(zip(map(tuple, report.labels.tolist()), report.values.tolist(), strict=True))


def with_flow(plan, lane, item, tons):
    flows = plan.solution.flows.copy()
    flows[plan.model.arc_keys.index((lane, (item, False)))] = tons
    solution = Solution.with_stock(plan.model, flows, plan.solution.runs, plan.solution.closed)
    return Plan(plan.network, plan.model, solution, plan.run)


@pytest.mark.parametrize("make", [orders_plan, short_orders_plan, campaign_plan])
def test_margins_add_up_to_the_plans(make):
    plan = make()
    detail = margins(plan)
    for report in (detail, margin_by(detail, "Product"), margin_by(detail, "Customer")):
        assert report.totals[1:4] == pytest.approx((plan.revenue, plan.total_cost, plan.margin))
    assert margin_bars(detail, "Product", most=1).totals == pytest.approx([plan.margin])
    assert rows_of(detail)["Hill", "DAP"][:2] == [60, 60 * 700]


def test_service_lists_the_worst_order_first():
    service = Service(short_orders_plan())
    assert next(iter(rows_of(service.by_order).items())) == (
        ("Co-op", "MAP", "Jan 2027", "short"),
        [100, 40, 0.4, 50, 10],
    )
    assert list(rows_of(service.by("Customer"))) == [("Co-op", "short"), ("Hill", "met")]
    assert (service.share, service.short_farms) == (200 / 260, 1)
    condensed = service.condensed(2)
    assert (len(condensed), condensed.totals.tolist()) == (3, service.by_order.totals.tolist())


def test_tons_above_one_order_make_up_for_no_other():
    service = Service(with_flow(orders_plan(), ("Depot", "Hill", ""), "DAP", [30, 0, 30]))
    assert service.by("Customer").where("Customer", "Hill").numbers("Service") == pytest.approx([40 / 60])


@pytest.mark.parametrize(("order", "delivered", "short_farms"), [(10.4, 10, 0), (11, 10, 1), (0.4, 0, 1)])
def test_a_crumb_makes_no_farm_short_but_is_still_missing(order, delivered, short_farms):
    plan = solve(linear(Orders=[("Hill", "DAP", 700, None, order, 20, 30), ("Co-op", "MAP", 1, 0, 1)]), method="exact")
    plan = with_flow(plan, ("Depot", "Hill", ""), "DAP", [delivered, 20, 30])
    service = Service(plan)
    assert service.short_farms == short_farms
    assert service.shortfall().labels[:, 0].tolist() == ["Hill" if short_farms else CRUMBS]
    assert service.shortfall().totals[-1] == plan.missing_tons == pytest.approx(order - delivered)
    assert ("short" in service.by_order.names("Status")) == bool(short_farms)
    assert ("No farm lacks as much as a batch" in Sentences(plan).verdict) != bool(short_farms)


def test_a_lines_runs_setups_and_idle_hours_fill_its_hours():
    granulator = lines.campaigns(campaign_plan()).where("Line", "Granulator")
    assert granulator.totals[:3] == pytest.approx([500, 500, 400])
    spent = {labels[-1]: values[:3] for labels, values in rows_of(granulator).items()}
    assert (spent["MAP"], spent[lines.SETUPS]) == ([25, 0, 25], [12, 6, 12])
    january = rows_of(lines.line_hours(campaign_plan()))["Works", "Granulator", "Jan 2027"]
    assert january == pytest.approx([500, 39.5, 460.5, 39.5 / 500, 110, 2, 12])


def test_a_vessel_shows_in_the_schedule_in_transit_and_under_its_contract():
    plan = with_flow(campaign_plan(), ("Imports", "Port", "Vessel"), "Sulfur", [0, 600, 0])
    journey = ("Imports", "Port", "Vessel", "Sulfur", "Feb 2027", "Mar 2027")
    assert rows_of(logistics.loads(plan)) == {journey: [2, 600, 1000, 0.6, 4000]}
    before = ("(before the plan)", "Port", "", "Sulfur", "")
    assert rows_of(logistics.in_transit(plan)) == {
        (*before, MONTHS[0]): [400],
        (*before, MONTHS[1]): [250],
        journey: [600],
    }
    assert logistics.contracts(plan).numbers("Taken").tolist() == [600, 0]
    untaken = logistics.contracts(orders_plan())
    assert untaken.names("Status")[0] == "under the minimum"
    assert untaken.totals[-1] == orders_plan().figures.costs["Contract penalties"] == 500 * 40


def test_stock_below_safety_is_what_the_plan_is_charged_for():
    plan = solve(linear(Storage=[("Port", "Sulfur", 3000), ("Works", "Sulfur", 250, 1.5, 300, 7)]), method="exact")
    below = logistics.safety_stock(plan).where("Figure", logistics.BELOW)
    assert 7 * below.values.sum() == pytest.approx(plan.figures.safety_charge) == 7 * 3 * 50


def test_optional_sites_say_what_each_saves():
    report = logistics.optional_sites(campaign_plan())
    assert report.labels.tolist() == [
        ["Port", "open", "Closing it would leave demand unmet"],
        ["<b>Shed</b>", "closed", "Opening it would be worse"],
    ]
    np.testing.assert_equal(report.numbers("Saves"), [np.nan, 300])


def test_the_map_names_every_leg_and_the_sites_that_it_cannot_place():
    shown = PlanMap(short_orders_plan())
    assert shown.lanes().totals[0] == pytest.approx(short_orders_plan().solution.flows.sum())
    assert {"Supplier to distributor", "Port to plant", "Plant to farm"} <= set(shown.legs)
    assert shown.sites.unplaced == ["Imports", "Trader", "Port", "Co-op"]
    assert rows_of(shown.site_plan("Co-op"))["Orders", "MAP"] == [200, 100, 0, 100]


def test_bottlenecks_have_their_units_and_a_contracts_months():
    assert "Worth of one more hour (USD)" in proof_tables.bottlenecks(short_orders_plan()).headers
    assert "1 h more restores 4 t" in short_orders_plan().proof.causes[0].sentence
    plan = solve(linear(Lines=hours(15, 500, 400), Contracts=[("Mine", "Phosphate", 2, 3, None, 150)]), method="exact")
    assert set(rows_of(proof_tables.bottlenecks(plan))) == {
        ("Line hours", "Works", "Granulator", "Jan 2027", "h"),
        ("Contract maximum", "Mine", "Phosphate", "Feb–Mar 2027", "t"),
    }
    assert proof_tables.worthiest_limits(plan).title == "1% more in every month"
    use = capacity_use(plan.model, plan.solution).of_kinds("Contract maximum")
    np.testing.assert_allclose(use.table.values, [[np.nan, 1, 1, 1]])
    assert use.amounts(0, 3) == pytest.approx((150, 150))
    assert "held fixed" not in proof_tables.bottlenecks(plan).note
    assert "held fixed" in proof_tables.bottlenecks(campaign_plan()).note


def test_the_workbook_has_the_reports_and_keeps_the_sites_savings(tmp_path):
    plan = campaign_plan()
    write_plan(plan, path := tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(path)
    assert list(book["Margin by product"].values)[-1][4] == pytest.approx(plan.margin)
    assert {"Service", "Line hours", "Loads", "Contracts taken", "Optional sites"} <= set(book.sheetnames)
    assert len(book["Campaign charts"]._charts) == 2
    assert dict(book["Summary"].values)["Crop yield"] == 0
    for sheet in set(book.sheetnames) - {"Summary", "Settings", "Run record"}:
        assert not AGRONOMY.search(str(list(book[sheet].values))), sheet
    assert read_plan(path, plan.network).proof.site_savings == plan.proof.site_savings


def test_the_command_line_leads_with_margin_and_says_nothing_of_agronomy():
    plan = short_orders_plan()
    said = [*plan_report.headline(plan), *plan_report.quality(plan), *plan_report.faults(plan)]
    assert said[1].split() == ["Margin", f"{plan.margin:,.0f}", "USD"]
    assert "  Co-op, Jan 2027: 10.0 t of its firm MAP order" in said
    assert not AGRONOMY.search(" ".join(said))
    assert plan_report.as_json(plan).items() >= {"crop_yield": 0, "service": 200 / 260}.items()
