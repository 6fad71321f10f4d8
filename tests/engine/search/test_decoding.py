import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pfscm_engine.examples.synthetic import Shape, synthetic_network
from pfscm_engine.search.scoring import decode, new_population, pick
from pfscm_engine.verify.check import Rank, broken_rules
from tests.engine.search.searching import encoded, full_score, random_solutions
from tests.networks import networks, tiny_network
from tests.worked_example import BEST, OBJECTIVE, worked_network

seeds = st.integers(0, 2**32)
STOCK_RULES = {"Warehouse capacity", "Closing stock"}


def assert_the_plain_check_agrees(encoding, solution):
    broken, missing, net_cost = full_score(encoding, solution)
    flows = decode(encoding, solution)
    rank = Rank.of(encoding.view.model, flows)
    assert (rank.broken, rank.missing) == pytest.approx((broken, missing), abs=0.01)
    assert rank.objective == pytest.approx(encoding.model.weights.objective_of_net_cost(net_cost), abs=1e-7)
    return {broken.rule for broken in broken_rules(encoding.view.model, flows)}


@settings(max_examples=400)
@given(networks(), seeds)
def test_any_solution_decodes_to_a_plan_that_keeps_the_rules(network, seed):
    encoding = encoded(network)
    assert assert_the_plain_check_agrees(encoding, random_solutions(encoding, seed)) == set()


@settings(max_examples=200)
@given(networks(stock_fits=False), seeds)
def test_stock_that_cannot_be_placed_or_reached_is_scored_as_broken(network, seed):
    encoding = encoded(network)
    assert assert_the_plain_check_agrees(encoding, random_solutions(encoding, seed)) <= STOCK_RULES


@given(networks(), seeds)
def test_a_repaired_solution_needs_no_more_repair(network, seed):
    encoding = encoded(network)
    solution = random_solutions(encoding, seed)
    score, repaired = full_score(encoding, solution), pick(solution, [0])
    assert (full_score(encoding, solution) == score).all()
    assert all(map(np.array_equal, solution, repaired))


def test_the_best_production_decodes_to_the_plan_worked_out_on_paper():
    encoding = encoded(worked_network())
    solution = new_population(encoding, 1)
    solution.production[0, 0, 0], solution.orders[0] = BEST["production"], encoding.cheapest_orders
    flows = decode(encoding, solution)
    for name, tons in BEST.items():
        assert getattr(encoding.view.flows(flows), name).squeeze() == pytest.approx(np.squeeze(tons)), name
    assert Rank.of(encoding.view.model, flows).objective == pytest.approx(OBJECTIVE)


def test_an_empty_solution_is_topped_up_and_built_ahead_of_a_peak():
    encoding = encoded(synthetic_network(Shape(peak=4, build_ahead=True), seed=1))
    solution = new_population(encoding, 1)
    solution.orders[0] = encoding.cheapest_orders
    flows = decode(encoding, solution)
    assert Rank.of(encoding.view.model, flows).is_complete
    assert encoding.view.flows(flows).plant_stock.sum() + encoding.view.flows(flows).distributor_stock.sum() > 0


def test_production_stops_where_a_material_runs_out():
    encoding = encoded(tiny_network(Suppliers=[("Supplier", "Acid", 35.0, 51.0, 60, 8, 8)]))
    solution = new_population(encoding, 1)
    solution.orders[0] = encoding.cheapest_orders
    flows = decode(encoding, solution)
    assert flows.runs.ravel().tolist() == [8 / 0.4, 8 / 0.4]
    assert Rank.of(encoding.view.model, flows).missing == pytest.approx(10 + 20 - 40 * 0.25)
