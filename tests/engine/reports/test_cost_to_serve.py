import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pfscm_engine.reports.cost_to_serve import (
    CLOSING_STOCK,
    UNUSED_MATERIALS,
    distributor_cost_to_serve,
    farm_cost_to_serve,
)
from pfscm_engine.verify.figures import PAPER_PARTS
from tests.networks import networks, with_cells, with_rows
from tests.plans import plan_of, short_plan, starter_plan, worked_plan
from tests.worked_example import BEST, TOTAL_COST, worked_network


def served(plan):
    return farm_cost_to_serve(plan.model, plan.solution, plan.currency)


def assert_adds_up(plan):
    farms = served(plan)
    for report in (farms, distributor_cost_to_serve(farms)):
        assert report.numbers("Total").sum() == pytest.approx(plan.total_cost, abs=1e-4)
        assert {part: report.numbers(part).sum() for part in PAPER_PARTS} == pytest.approx(plan.figures.costs, abs=1e-4)


def test_the_last_months_recycling_stays_in_closing_stock():
    report = served(worked_plan())
    # February's 24 t of phosphate: recycling at 20, 240 t of leachate at 1, and holding at 2.
    left = 24 * 20 + 240 + 24 * 2
    assert report.labels.tolist() == [["Depot", "Farm"], [CLOSING_STOCK, "Centre"]]
    assert report.numbers("Total") == pytest.approx([TOTAL_COST - left, left])
    assert report.numbers("Per ton")[0] == pytest.approx((TOTAL_COST - left) / 160)
    assert np.isnan(report.numbers("Per ton")[1])


def test_holding_and_recycling_go_to_the_farm_that_is_served_later():
    network = with_rows(worked_network(), "Farms", ("Late farm", "Depot", None, None, 0, 30))
    network = with_rows(network, "Lanes", ("Depot", "Late farm", 3), ("Late farm", "Centre", 1))
    network = with_cells(network, "Farms", "Farm", "Feb", 0)
    report = served(plan_of(network, **(BEST | {"deliveries": np.array([[[40, 0]], [[0, 120]]])})))
    # A January ton: 0.6 t of phosphate at 80 + 10, 0.4 t of acid at 60 + 4, production, and two lanes.
    assert report.numbers("Per ton")[0] == pytest.approx(0.6 * 90 + 0.4 * 64 + 110 + 6 + 3)
    assert report.numbers("Holding")[:2] == pytest.approx([0, 15 * 1.5 + 9 * 2.5 + 8 * 2])
    assert report.numbers("Recycling")[:2] == pytest.approx([0, 8 * 20])


def test_opening_stock_is_free_and_is_shown():
    network = with_rows(worked_network(), "Opening stock", ("Plant", "SSP", 10), ("Depot", "SSP", 30))
    report = served(plan_of(network, shipments=[10, 0], deliveries=[40, 0]))
    assert report.numbers("Opening stock")[0] == pytest.approx(40)
    assert report.numbers("Total")[0] == pytest.approx(10 * 6 + 40 * 3)
    assert "Opening stock (t)" not in served(worked_plan()).headers


def test_materials_that_make_nothing_are_listed_apart():
    plan = plan_of(worked_network(), purchases=np.array([[[5, 0]], [[0, 0]], [[0, 0]]]))
    assert served(plan).where("Distributor", UNUSED_MATERIALS).numbers("Total") == pytest.approx([5 * 90])


@pytest.mark.parametrize("plan", [starter_plan, short_plan])
def test_a_solved_plan_adds_up_with_no_negative_cost(plan):
    assert_adds_up(plan())
    assert np.nanmin(served(plan()).values) > -1e-6


@settings(max_examples=40)
@given(networks(), st.integers(0, 1000))
def test_any_tons_add_up_even_where_they_break_rules(network, seed):
    random = np.random.default_rng(seed)
    empty = plan_of(network).flows
    tons = {}
    for name in ("purchases", "recycled", "production", "shipments", "deliveries"):
        shape = getattr(empty, name).shape
        tons[name] = random.integers(0, 50, shape) * (random.random(shape) < 0.6)
    tons["recycled"] *= len(network["Recycling"])
    assert_adds_up(plan_of(network, **tons))
