import numpy as np
import pytest
from hypothesis import given, settings

from pfscm_engine import SearchSettings, solve
from pfscm_engine.examples.synthetic import Shape, synthetic_network
from pfscm_engine.model.build import build_model
from pfscm_engine.search.pricing import PriceAdjustment, cheapest_month, cheapest_way
from pfscm_engine.verify.check import Rank
from tests.engine.search.searching import encoded, random_solutions, searched
from tests.networks import networks


def test_when_cold_all_tons_take_the_cheapest_way_or_share_a_tie():
    price, split = cheapest_way(np.array([[5.0, 3.0, 9.0], [4.0, 4.0, 7.0]]), 0.001)
    assert price == pytest.approx([3, 4], abs=0.001)
    assert split(np.array([10.0, 6.0])) == pytest.approx(np.array([[0, 10, 0], [3, 3, 0]]))


def test_a_ton_is_made_earlier_only_while_that_saves_more_than_its_holding():
    price, split = cheapest_month(np.array([10.0, 20.0, 15.0, 30.0]), np.full(4, 4.0), 0.001)
    assert price == pytest.approx([10, 14, 15, 19])
    assert split(np.array([1.0, 2.0, 3.0, 4.0])) == pytest.approx([3, 0, 7, 0], abs=1e-6)


@settings(max_examples=100)
@given(networks(stock_fits=False))
def test_any_network_gets_finite_prices_and_a_solution_within_its_limits(network):
    encoding = encoded(network)
    adjustment, start = PriceAdjustment(encoding), random_solutions(encoding, 1)
    with np.errstate(over="raise", invalid="raise", divide="raise"):
        for progress in (0, 0.5, 1):
            adjustment.step(progress, margin=0.1)
        solution = adjustment.solution(start)
    farms, sites, _ = encoding.data
    assert all(np.isfinite(prices).all() for prices in adjustment.prices)
    assert ((solution.production >= 0) & (solution.production <= sites.capacity)).all()
    assert ((farms.least <= solution.deliveries) & (solution.deliveries <= farms.most)).all()
    for new, old in zip(*(np.split(one.orders[0], sites.first_choice) for one in (solution, start)), strict=True):
        assert sorted(new) == sorted(old)


def test_on_a_tight_network_prices_close_most_of_the_gap_in_few_evaluations():
    network = synthetic_network(Shape(products=3, manufacturers=8, distributors=12, farms=120, tightness=0.9), seed=1)
    model, bound = build_model(network), solve(network, method="exact").lower_bound
    few = SearchSettings(whales=10, woa_iterations=50, vns_iterations=0, guided_share=1)
    priced, moved = (Rank.of(model, searched(model, method, few).solution) for method in ("woa", "vns"))
    assert priced.is_complete
    assert priced.objective - bound < (moved.objective - bound) / 2
