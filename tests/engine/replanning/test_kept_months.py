"""Kept months in format 2, counted stock, and the list of changes."""

import numpy as np
import openpyxl
import pytest

from pfscm_engine import Change, InputError, Keep, Network, Scenario, Status, read_plan, write_plan
from pfscm_engine.excel.kept_plan import read_plan_to_keep
from pfscm_engine.reports.cost_to_serve import farm_cost_to_serve
from pfscm_engine.reports.replanning.changes import change_sentences, changes
from tests.company import typed
from tests.engine.replanning.producer import (
    PLANT,
    PRODUCER,
    SLOW_VESSEL,
    base_plan,
    changed,
    planned,
    stock_after,
    stock_in,
    vessels,
)


def yard(opening):
    """A plant that makes 40 t a month at 400 and any more at 450, for 200 t of orders."""
    rows = {
        "Products": [("Goods",)],
        "Manufacturers": [("Regular", None, None, None, 20), ("Overtime", None, None, None, 20)],
        "Production": [("Regular", "Goods", 400, 40, 40, 40), ("Overtime", "Goods", 450, 999, 999, 999)],
        "Distributors": [("Yard", None, None, None, 20)],
        "Farms": [("Buyer", "Yard")],
        "Orders": [("Buyer", "Goods", 0, None, 50, 70, 80)],
        "Opening stock": [("Yard", "Goods", opening)],
        "Lanes": [("Regular", "Yard", 0), ("Overtime", "Yard", 0), ("Yard", "Buyer", 0)],
    }
    return Network.from_rows(["Jan", "Feb", "Mar"], rows)


@pytest.mark.parametrize("through", [1, 3, 5])
def test_with_no_edit_a_replan_is_the_kept_plan(through):
    plan = planned(keep=Keep(base_plan(), through))
    assert (plan.status, plan.warnings, plan.is_proven_best) == (Status.COMPLETE, (), True)
    assert plan.margin == pytest.approx(base_plan().margin)
    assert len(changes(plan)) == 0
    assert change_sentences(plan, 3)[0].endswith("as in the earlier plan.")


def test_a_contracts_maximum_counts_what_the_kept_months_bought():
    network = typed(typed(PRODUCER, "Contracts", 0, "Minimum", None), "Contracts", 0, "Maximum", 12_500)
    plan = planned(network, keep=Keep(base_plan(), 2))
    assert vessels(base_plan()).sum() > 12_501
    assert (plan.status, vessels(plan).sum()) == (Status.COMPLETE, pytest.approx(12_500))


def test_a_slower_vessel_delays_what_is_at_sea_but_not_what_has_arrived(tmp_path):
    slow = PRODUCER.with_tables(PRODUCER["Scenarios"].from_rows(
        PRODUCER["Scenarios"].sheet, 0, [SLOW_VESSEL.changes[0].as_row("Slow")]
    ))  # fmt: skip
    plan = planned(slow, scenario="Slow", keep=Keep(base_plan(), 2))
    assert plan.later.network["In transit"].monthly.tolist() == [[0, pytest.approx(vessels(base_plan())[1]), 0, 0]]
    assert stock_in(plan.later.network) == pytest.approx(stock_after(base_plan(), 2))
    write_plan(plan, tmp_path / "plan.xlsx")
    again = read_plan(tmp_path / "plan.xlsx", slow)
    assert (again.status, again.broken_rules, again.gap) == (plan.status, (), pytest.approx(plan.gap, abs=1e-9))


def test_a_load_that_now_arrives_too_late_is_named():
    plan = planned(scenario=SLOW_VESSEL, keep=Keep(base_plan(), 5))
    assert any("arrive after the last month" in warning and "Sulfur for Port" in warning for warning in plan.warnings)


def test_loads_over_a_lane_that_has_since_closed_keep_their_price():
    closed = Scenario(
        "Closed", (Change("Lanes", None, None, "Cost per ton", operation="set", value="closed", detail="Vessel"),)
    )
    plan = planned(scenario=closed, keep=Keep(base_plan(), 2))
    assert plan.figures.monthly_costs[:, :2] == pytest.approx(base_plan().figures.monthly_costs[:, :2])


@pytest.mark.parametrize("is_saved", [False, True])
def test_the_stock_follows_a_correction_to_what_was_in_transit(is_saved, tmp_path):
    network, kept = changed("In transit", "Port", "Sulfur", "Months", 2, 2, "set", 500), base_plan()
    if is_saved:
        write_plan(kept, tmp_path / "plan.xlsx")
        kept = read_plan_to_keep(tmp_path / "plan.xlsx", network)
    plan = planned(network, keep=Keep(kept, 3))
    assert stock_after(plan, 3)["Port", "Sulfur"] == pytest.approx(
        stock_after(base_plan(), 3).get(("Port", "Sulfur"), 0) + 500
    )
    assert plan.disagreements == ()


def test_a_closed_depot_stays_closed_and_its_fixed_cost_unpaid():
    at = PRODUCER["Distributors"].names("Distributor").index("Port")
    network = PRODUCER.with_tables(PRODUCER["Distributors"].from_rows(
        PRODUCER["Distributors"].sheet, 0,
        [*PRODUCER["Distributors"].cells.tolist(), {"Distributor": "Spare", "Fixed cost": 900, "Optional": "closed"}],
    ))  # fmt: skip
    kept = planned(typed(network, "Distributors", at, "Fixed cost", 100))
    plan = planned(typed(kept.network, "Distributors", 3, "Optional", "yes"), keep=Keep(kept, 2))
    assert (plan.closed_sites, plan.figures.costs["Fixed costs"]) == (("Spare",), 600)


def test_an_opening_stock_that_never_was_asks_for_the_count():
    old = planned(yard(10))
    with pytest.raises(InputError, match=r"10 t more Goods from Yard.*counted at the end of Jan"):
        planned(yard(0), keep=Keep(old, 1))
    plan = planned(yard(0), keep=Keep(old, 1, [("yard", "goods", 0)]))
    assert (plan.status, plan.total_cost, plan.disagreements) == (Status.COMPLETE, old.total_cost, ())


def test_counted_stock_replaces_the_plans_and_the_changes_are_listed():
    old = planned(yard(10))
    plan = planned(yard(10), keep=Keep(old, "Jan", [("Yard", "Goods", 25)]))
    assert plan.total_cost == pytest.approx(old.total_cost - 25 * 450 + 25 * 20)
    assert plan.warnings == (
        "The stock counted at the end of Jan replaces the plan's: Goods at Yard is 25 t, not 0 t.",
    )
    assert change_sentences(plan, 5) == [
        "In Feb–Mar, 2 amounts differ from the earlier plan:",
        "Production plan: Goods at Overtime, Feb: 5 t, was 30 t.",
        "Shipments: Goods from Overtime to Yard, Feb: 5 t, was 30 t.",
    ]


def test_stock_that_the_count_leaves_out_is_named():
    plan = planned(keep=Keep(base_plan(), 2, [(PLANT, "DAP", 3000)]))
    assert any(warning.startswith("The count leaves out") and "North Depot" in warning for warning in plan.warnings)


@pytest.mark.parametrize(
    ("counted", "words"),
    [
        ([("River Plnat", "DAP", 1)], 'Did you mean "River Plant"'),
        ([(PLANT, "Urea", 1)], 'no item "Urea"'),
        ([(PLANT, "Ammonia", 1)], "does not store"),
        ([(PLANT, "DAP", -1)], "tons from 0"),
        ([(PLANT, "DAP", np.nan)], "tons from 0"),
        ([(PLANT, "DAP", 1), (PLANT, "dap", 2)], "counted twice"),
    ],
)
def test_a_bad_count_is_refused(counted, words):
    with pytest.raises(InputError, match=words):
        Keep(base_plan(), 2, counted).require_fit(PRODUCER)


def test_a_replan_with_counted_stock_reopens_as_it_was_and_can_be_kept_in_turn(tmp_path):
    plan = planned(keep=Keep(base_plan(), 2, [(PLANT, "DAP", 3000), ("Port", "Sulfur", 150)]))
    write_plan(plan, path := tmp_path / "plan.xlsx")
    again = read_plan(path, PRODUCER)
    assert (again.status, again.warnings, again.run.counted) == (plan.status, plan.warnings, plan.run.counted)
    assert (again.objective, again.lower_bound) == pytest.approx((plan.objective, plan.lower_bound))
    assert openpyxl.load_workbook(path, read_only=True)["Changes"].max_row > len(changes(plan)) > 0
    assert np.isfinite(farm_cost_to_serve(again.model, again.solution, "USD").totals[0])

    dearer = changed("Mines", None, None, "Price", 5, 6, "add", 1)
    for kept, through in ((plan, 2), (plan, 3), (read_plan_to_keep(path, dearer), 3)):
        later = planned(dearer, keep=Keep(kept, through))
        assert stock_after(later, through) == pytest.approx(stock_after(plan, through))
        assert later.disagreements == ()


def test_keeping_a_scenarios_months_warns_that_it_foresaw_the_trouble():
    plan = planned(keep=Keep(planned(scenario="Granulator down"), 2))
    assert any('"Granulator down", which foresaw' in warning for warning in plan.warnings)
