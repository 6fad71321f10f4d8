import numpy as np
import pytest

from pfscm_engine.model.build import build_model
from pfscm_engine.model.stages import StageView
from pfscm_engine.verify.figures import measure
from tests import worked_example as on_paper
from tests.networks import flows_of, tiny_network, with_cells


def test_figures_are_those_worked_out_on_paper():
    model = build_model(on_paper.worked_network())
    figures = measure(model, on_paper.best_flows(model))

    assert figures.costs == pytest.approx(on_paper.COSTS)
    assert figures.total_cost == pytest.approx(on_paper.TOTAL_COST)
    assert (figures.crop_yield, figures.pue) == pytest.approx((on_paper.CROP_YIELD, on_paper.PUE))
    assert figures.objective == pytest.approx(on_paper.OBJECTIVE)
    assert figures.missing_tons == 0


def test_stock_follows_the_movements_and_is_charged_in_its_own_month():
    model = build_model(on_paper.worked_network())
    solution = on_paper.best_flows(model)
    flows = StageView(model).flows(solution)

    stocks = np.vstack([flows.plant_stock[0], flows.distributor_stock[0], flows.centre_stock[0]])
    assert stocks == pytest.approx(np.array([[15, 0], [9, 0], [8, 24]]))
    assert measure(model, solution).monthly_costs[4] == pytest.approx([22.5 + 22.5 + 16, 48])


def test_a_farm_with_no_lane_to_the_centre_recycles_nothing_and_keeps_its_pue():
    model = build_model(with_cells(on_paper.worked_network(), "Lanes", "Farm", "Cost per ton", "closed"))
    figures = measure(model, flows_of(model, shipments=40, deliveries=40, production=40))

    assert figures.costs["Recycling"] == figures.costs["Holding"] == 0
    assert figures.costs["Transport"] == pytest.approx(80 * (6 + 3))
    assert figures.pue == pytest.approx(80 * 0.5 * 0.45)


def test_missing_tons_are_unmet_uptake_plus_unmet_minimums_and_a_surplus_offsets_nothing():
    model = build_model(tiny_network(Farm_minimum=[("Farm", "SSP", 30, 30)]))
    figures = measure(model, flows_of(model, deliveries=[24, 500]))

    assert figures.missing_uptake.tolist() == [[10 - 0.25 * 24, 0]]
    assert figures.missing_minimum.tolist() == [[[30 - 24, 0]]]
    assert figures.missing_tons == 10


def test_the_solvers_net_cost_gives_the_same_objective():
    model = build_model(on_paper.worked_network())
    per_ton = 3 + 2 * 1 + 0.2 * 20 - 67.5
    assert StageView(model).delivery_net_cost() == pytest.approx(np.array([[per_ton]]))
    net_cost = on_paper.TOTAL_COST - 160 * 67.5
    assert model.weights.objective_of_net_cost(net_cost) == pytest.approx(on_paper.OBJECTIVE)
