"""Bottlenecks and causes, each against a re-solve with the limit relieved."""

import pytest

from pfscm_engine import Change, Scenario, Status, solve
from pfscm_engine.reports.comparison.difference import net_cost
from pfscm_engine.whatif.relieving import relief
from tests.networks import tiny_network, with_cells
from tests.worked_example import worked_network

SCALES = {"Cost scale": 100_000, "Yield scale": 400, "PUE scale": 400}
PEAK = {"Production": [("Plant", "SSP", 110, 200, 50)], "Recycling": []}
BINDING = {
    "Mine": {"Mines": [("Mine", 35.0, 50.0, 80, 15, 15), ("Dear mine", 35.0, 50.0, 95, 999, 999)], "Recycling": []},
    "Supplier": {"Suppliers": [("Supplier", "Acid", 35, 51, 60, 8, 8), ("Dear", "Acid", 35, 51, 75, 999, 999)]},
    "Production line": PEAK,
    "Warehouse": {**PEAK, "Manufacturers": [("Plant", 35.5, 50.5, 10, 1.5)]},
}


def extra_net_cost(network, plan, change):
    changed = solve(network, method="exact", scenario=Scenario("Changed", (change,)))
    return net_cost(changed, plan.model.weights) - net_cost(plan, plan.model.weights)


@pytest.mark.parametrize("kind", BINDING)
def test_a_bottlenecks_worth_is_what_one_more_ton_saves(kind):
    network = tiny_network(SCALES, **BINDING[kind])
    plan = solve(network, method="exact")
    bottleneck = next(each for each in plan.proof.bottlenecks if each.kind == kind)
    limit = bottleneck.limit
    months = [limit.months[0] + 1 if limit.field == "Months" else None] * 2
    one_more = Change(limit.table, limit.name, limit.item, limit.field, *months, "add", 1)
    assert bottleneck.worth > 0
    assert -extra_net_cost(network, plan, one_more) == pytest.approx(bottleneck.worth, rel=1e-4)


def test_a_farms_marginal_cost_is_what_one_more_ton_of_demand_costs():
    network = tiny_network(SCALES, **PEAK)
    plan = solve(network, method="exact")
    for month in (1, 2):
        one_more = Change("Farms", "Farm", None, "Months", month, month, "add", 1)
        assert extra_net_cost(network, plan, one_more) == pytest.approx(plan.proof.farm_marginal_cost[0, month - 1])


def test_a_network_with_room_everywhere_has_no_bottleneck():
    assert solve(tiny_network(SCALES), method="exact").proof.bottlenecks == ()


NO_ROOM = {"Manufacturers": [("Plant", 35.5, 50.5, 0, 1.5)], "Distributors": [("Depot", 36.0, 50.5, 0, 2.5)]}
SHORTAGES = {
    "capacity": ({"Production": [("Plant", "SSP", 110, 30, 30)]}, "Production", 15),
    "a material": ({"Suppliers": [("Supplier", "Acid", 35.0, 51.0, 60, 8, 8)]}, "Suppliers", 20),
    "phosphate": ({"Mines": [("Mine", 35.0, 50.0, 80, 12, 12)], "Recycling": []}, "Mines", 20),
    "warehouses": ({**PEAK, **NO_ROOM}, "Manufacturers", 7.5),
    "a closed lane": ({"Lanes": [("Plant", "Depot", "closed")]}, "Lanes", 30),
    "a closed last leg": ({"Lanes": [("Depot", "Farm", "closed")]}, "Lanes", 30),
    "a farm's maximum": ({"Farm_maximum": [("Farm", "SSP", None, 60)]}, "Farm maximum", 5),
    "a full recycling centre": ({"Recycling": [("Centre", 35.8, 50.5, 20, 10, 2)]}, "Recycling", 7.5),
    "a closing stock": (
        {"Production": [("Plant", "SSP", 110, 60, 60)], "Closing_stock": [("Depot", "SSP", 20)]},
        "Closing stock",
        5,
    ),
}


@pytest.mark.parametrize("name", SHORTAGES)
def test_relieving_the_named_cause_restores_the_tons_that_it_says(name):
    sheets, table, missing = SHORTAGES[name]
    network = tiny_network(SCALES, **sheets)
    plan = solve(network, method="exact")
    assert plan.status is Status.SHORTFALL
    assert (plan.missing_tons, plan.proof.least_missing_tons) == pytest.approx((missing, missing), abs=1e-4)
    restored = [cause.tons_restored for cause in plan.proof.causes]
    assert restored == sorted(restored, reverse=True)
    cause = next(cause for cause in plan.proof.causes if cause.limit and cause.limit.table == table)
    relieved = solve(network, method="exact", scenario=relief(plan, cause))
    assert cause.tons_restored > 0
    assert plan.missing_tons - relieved.missing_tons == pytest.approx(cause.tons_restored, abs=0.25)


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        (
            {"Opening_stock": [("Depot", "SSP", 400)], "Farm_maximum": [("Farm", "SSP", 90, 90)]},
            "Opening stock cannot all be placed: the warehouse at Depot",
        ),
        ({"Closing_stock": [("Plant", "SSP", 450)]}, "Closing stock at Plant is out of reach"),
    ],
)
def test_a_stock_rule_that_cannot_be_kept_names_its_site_and_its_relief(sheets, words):
    network = tiny_network(SCALES, **sheets)
    plan = solve(network, method="exact")
    assert plan.status is Status.BROKEN
    assert plan.gap is None
    assert plan.proof.causes[0].sentence.startswith(words)
    assert not solve(network, method="exact", scenario=relief(plan, plan.proof.causes[0])).broken_rules


def test_a_cause_gives_the_month_the_tons_and_the_rate():
    network = with_cells(worked_network(), "Suppliers", "Supplier", "Months", 28)
    sentence = solve(network, method="exact").proof.causes[0].sentence
    assert "t of uptake are missing" in sentence
    assert "Acid is sold out" in sentence
    assert "1 t more restores 0.6" in sentence
