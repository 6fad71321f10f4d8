"""Each case breaks one rule of the plan worked out on paper, and nothing else may be reported."""

import numpy as np
import pytest
from hypothesis import given, settings

from pfscm_engine.verify.check import broken_rules
from tests.networks import dense_model, flows_of, networks, tiny_network, with_cells, with_rows
from tests.worked_example import BEST, best_flows, worked_network


def found(model, flows):
    return [(b.rule, b.site, b.item, b.month, round(b.tons, 6)) for b in broken_rules(model, flows)]


def broken_by(network=None, **changes):
    model = dense_model(network or worked_network())
    return found(model, best_flows(model, **changes))


def edited(*edit):
    return with_cells(worked_network(), *edit)


def buying(near=(0, 0), far=(0, 0), acid=(0, 0)):
    return BEST["purchases"] + np.array([near, far, acid])[:, None, :]


def test_the_best_plan_breaks_nothing():
    assert broken_by() == []


def test_unmet_demand_and_minimums_are_a_shortfall_and_not_broken_rules():
    assert broken_by(with_rows(edited("Farms", "Farm", "Feb", 99), "Farm minimum", ("Farm", "SSP", 70, 0))) == []


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (("Production", "Plant", "Feb", 90), ("Production capacity", "Plant", "SSP", "Feb", 6)),
        (("Mines", "Near mine", "Feb", 49), ("Seller capacity", "Near mine", "Phosphate", "Feb", 0.6)),
        (("Suppliers", "Supplier", "Jan", 25), ("Seller capacity", "Supplier", "Acid", "Jan", 0.6)),
        (("Manufacturers", "Plant", "Warehouse capacity", 0), ("Warehouse capacity", "Plant", "", "Jan", 15)),
        (("Distributors", "Depot", "Warehouse capacity", 8), ("Warehouse capacity", "Depot", "", "Jan", 1)),
        (("Recycling", "Centre", "Warehouse capacity", 20), ("Warehouse capacity", "Centre", "", "Feb", 4)),
        (("Products", "SSP", "Batch size", 15), ("Whole batches", "Farm", "SSP", "Jan", 5)),
    ],
)
def test_a_tighter_limit_is_broken(edit, expected):
    assert broken_by(edited(*edit)) == [expected]


@pytest.mark.parametrize(
    ("sheet", "row", "expected"),
    [
        ("Farm maximum", ("Farm", "SSP", None, 119.5), ("Farm maximum", "Farm", "SSP", "Feb", 0.5)),
        ("Closing stock", ("Plant", "SSP", 3), ("Closing stock", "Plant", "SSP", "Feb", 3)),
        ("Closing stock", ("Depot", "SSP", 4), ("Closing stock", "Depot", "SSP", "Feb", 4)),
        ("Closing stock", ("Centre", "Phosphate", 30), ("Closing stock", "Centre", "Phosphate", "Feb", 6)),
        ("Opening stock", ("Plant", "SSP", 2), ("Warehouse capacity", "Plant", "", "Jan", 2)),
    ],
)
def test_an_added_row_is_broken(sheet, row, expected):
    assert broken_by(with_rows(worked_network(), sheet, row)) == [expected]


@pytest.mark.parametrize(
    ("lane", "site", "item", "tons"),
    [
        (("Near mine", "Plant"), "Near mine to Plant", "Phosphate", {"Jan": 38.4, "Feb": 49.6}),
        (("Supplier", "Plant"), "Supplier to Plant", "Acid", {"Jan": 25.6, "Feb": 38.4}),
        (("Centre", "Plant"), "Centre to Plant", "Phosphate", {"Feb": 8}),
        (("Plant", "Depot"), "Plant to Depot", "SSP", {"Jan": 49, "Feb": 111}),
        (("Depot", "Farm"), "Depot to Farm", "SSP", {"Jan": 40, "Feb": 120}),
        (("Far mine", "Plant"), "", "", {}),
    ],
)
def test_a_closed_lane_carries_nothing(lane, site, item, tons):
    expected = [("Closed lane", site, item, *used) for used in tons.items()]
    assert broken_by(edited("Lanes", lane, "Cost per ton", "closed")) == expected


def test_leachate_that_is_not_collected_cannot_be_used():
    assert broken_by(edited("Lanes", "Farm", "Cost per ton", "closed")) == [
        ("Stock on hand", "Centre", "Phosphate", "Feb", 8),
        ("Recycling delay", "Centre", "Phosphate", "Feb", 8),
    ]


def test_recovered_phosphate_is_usable_only_from_the_next_month():
    assert broken_by(recycled=[0, 9], purchases=buying(near=(0, -1))) == [
        ("Recycling delay", "Centre", "Phosphate", "Feb", 1)
    ]
    early = {"recycled": [3, 8], "purchases": buying(near=(-3, 0))}
    assert broken_by(with_rows(worked_network(), "Opening stock", ("Centre", "Phosphate", 3)), **early) == []
    assert [fault[3] for fault in broken_by(**early)] == ["Jan", "Feb"]


@pytest.mark.parametrize("extra", [-2, 2])
def test_purchases_are_exactly_what_the_recipes_need(extra):
    assert broken_by(purchases=buying(acid=(extra, 0))) == [("Recipe", "Plant", "Acid", "Jan", 2)]
    assert broken_by(purchases=buying(near=(extra, 0))) == [("Recipe", "Plant", "Phosphate", "Jan", 2)]


def test_production_is_in_whole_tons():
    assert broken_by(production=[64, 96.25], purchases=buying(near=(0, 0.15), acid=(0, 0.1))) == [
        ("Whole tons", "Plant", "SSP", "Feb", 0.25)
    ]


def test_negative_tons_cannot_cancel_out():
    assert broken_by(purchases=buying(near=(1, 0), far=(-1, 0))) == [
        ("No negative tons", "Far mine to Plant", "Phosphate", "Jan", 1)
    ]


def test_a_site_cannot_send_what_it_has_not_got():
    assert broken_by(shipments=[70, 90]) == [("Stock on hand", "Plant", "SSP", "Jan", 6)]
    assert broken_by(deliveries=[50, 110]) == [("Stock on hand", "Depot", "SSP", "Jan", 1)]


@pytest.mark.parametrize(("site", "item"), [("Plant", "SSP"), ("Depot", "SSP"), ("Centre", "Phosphate")])
def test_stated_stock_must_follow_from_the_movements(site, item):
    model = dense_model(worked_network())
    solution = best_flows(model)
    solution.stocks[model.store_keys.index((site, (item, False)))] -= [2, 0]
    assert found(model, solution) == [("Stock balance", site, item, "Jan", 2)]


@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf])
@pytest.mark.parametrize("name", ["flows", "runs", "stocks"])
def test_what_is_not_a_number_is_never_accepted(name, value):
    model = dense_model(worked_network())
    flows = best_flows(model)
    getattr(flows, name).flat[1] = value
    assert [(fault[0], fault[3]) for fault in found(model, flows)] == [("Tons are numbers", "Feb")]


def test_rules_hold_to_a_thousandth_of_a_ton():
    assert broken_by(edited("Mines", "Near mine", "Feb", 49.599)) == []
    assert len(broken_by(edited("Mines", "Near mine", "Feb", 49.5989))) == 1


def two_products(settings=None, **sheets):
    products = [("SSP", 1, 0.5, 0.1, 0.25, 0.3, 0), ("DAP", 8, 0.5, 0.1, 0.5, 0.3, 0)]
    return dense_model(tiny_network(settings, Products=products, Recipes=[], Suppliers=[], **sheets))


def test_all_products_share_a_warehouse():
    model = two_products(Opening_stock=[("Depot", "SSP", 60), ("Depot", "DAP", 48)])
    assert found(model, flows_of(model, deliveries=[[0, 0], [0, 8]])) == [("Warehouse capacity", "Depot", "", "Jan", 8)]


def test_a_product_with_no_line_is_not_made():
    model = two_products()
    assert found(model, flows_of(model, production=[[0, 0], [0, 5]])) == [
        ("Production capacity", "Plant", "DAP", "Feb", 5)
    ]


@pytest.mark.parametrize(
    ("ceiling", "minimums", "most_tons"),
    [
        (2, [], 2 * 10 / 0.25),
        (1.1, [], (10 + 8 * 0.5) / 0.25),
        (1.1, [("Farm", "SSP", 10.5, 0), ("Farm", "DAP", 25, 0)], (11 * 0.25 + 32 * 0.5) / 0.25),
    ],
    ids=["a multiple of demand", "demand and the largest batch", "the minimums in whole batches"],
)
def test_the_uptake_ceiling_is_the_largest_of_three(ceiling, minimums, most_tons):
    model = two_products({"Uptake ceiling": ceiling}, Farm_minimum=minimums)

    def delivering(tons):
        january = [[tons, 0], [0, 0]]
        return found(model, flows_of(model, production=january, shipments=january, deliveries=january))

    assert delivering(most_tons) == []
    assert delivering(most_tons + 1) == [("Uptake ceiling", "Farm", "", "Jan", 0.25)]


def test_a_broken_rule_reads_as_a_sentence():
    model = dense_model(edited("Mines", "Near mine", "Feb", 39.6))
    assert [str(broken) for broken in broken_rules(model, best_flows(model))] == [
        "Seller capacity: Near mine, Phosphate, Feb: 10 t more than it can sell."
    ]


@settings(max_examples=60)
@given(networks())
def test_a_stray_ton_is_found_and_named_on_any_network(network):
    model = dense_model(network)
    flows = flows_of(model)
    assert {fault[0] for fault in found(model, flows)} <= {"Closing stock"}

    flows.flows[-1, -1] = -1
    lane = f"{model.main_sources[-1]} to {model.farm_names[-1]}"
    assert ("No negative tons", lane, model.products[-1], model.months[-1], 1) in found(model, flows)
