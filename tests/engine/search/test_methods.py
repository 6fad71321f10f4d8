import threading
from functools import cache

import numpy as np
import pytest

from pfscm_engine import SearchSettings, example, solve
from pfscm_engine.examples.synthetic import Shape, synthetic_network
from pfscm_engine.model.build import build_model
from pfscm_engine.progress import Monitor
from pfscm_engine.search.settings import SEARCH_METHODS
from pfscm_engine.verify.check import Rank
from tests.engine.search.searching import SHORT, searched
from tests.networks import with_cells
from tests.worked_example import OBJECTIVE, worked_network

SEARCHES = [method for method in SEARCH_METHODS if method != "heuristic"]


@cache
def sd5():
    return build_model(example("sd5"))


@pytest.mark.parametrize("method", SEARCHES)
def test_a_search_spends_its_budget_and_beats_its_start(method):
    start, result = searched(sd5(), "heuristic"), searched(sd5(), method)
    assert (start.evaluations, result.evaluations) == (10, 10 * 60 + 7 * 100)
    assert Rank.of(sd5(), result.solution).beats(Rank.of(sd5(), start.solution))


@pytest.mark.parametrize("method", SEARCH_METHODS)
def test_a_seed_gives_the_same_plan_on_any_number_of_threads(method):
    alone, *others = (searched(sd5(), method, seed=3, threads=threads).solution for threads in (1, 2, 5))
    for flows in others:
        assert all(np.array_equal(tons, vars(flows)[name]) for name, tons in vars(alone).items())
    assert not np.array_equal(alone.flows, searched(sd5(), method, seed=4).solution.flows)


def test_the_default_budget_is_the_papers():
    assert SearchSettings.tuned().budget == SearchSettings.paper().budget == 70_000


def test_a_setting_that_is_left_out_is_the_papers():
    assert SearchSettings(whales=30) == SearchSettings(30, 500, 5000, 1.0, 0.9)
    assert SearchSettings() == SearchSettings.paper()


def test_a_run_that_is_given_no_settings_has_the_tuned_ones():
    assert solve(worked_network(), method="heuristic", finish=False).run.settings == vars(SearchSettings.tuned())


def test_progress_never_worsens_and_ends_at_the_plans_objective():
    monitor = Monitor()
    flows = searched(sd5(), monitor=monitor).solution
    points = [point for point in monitor.history if point.objective is not None]
    assert list(dict.fromkeys(point.phase for point in points)) == ["Heuristic", "WOA", "VNS"]
    ranks = [(point.missing_tons, point.objective) for point in points]
    assert ranks == sorted(ranks, reverse=True)
    assert points[-1].objective == pytest.approx(Rank.of(sd5(), flows).objective)


@pytest.mark.parametrize("phase", ["Heuristic", "WOA", "VNS"])
def test_stop_keeps_the_best_plan_so_far(phase):
    stop = threading.Event()
    monitor = Monitor(lambda progress: progress.phase == phase and stop.set(), stop)
    result = searched(sd5(), monitor=monitor)
    assert 0 < result.evaluations <= SHORT.global_budget
    assert Rank.of(sd5(), result.solution) == pytest.approx((0, monitor.latest.missing_tons, monitor.latest.objective))


def test_the_search_finds_the_plan_worked_out_on_paper():
    assert solve(worked_network(), finish=False).objective == pytest.approx(OBJECTIVE)


@pytest.mark.parametrize(("name", "error"), [("sd1", 1e-9), ("sd2", 1e-9), ("sd3", 0.00023), ("sd4", 0.0013)])
def test_the_search_is_within_the_papers_errors(name, error):
    network = example(name)
    assert solve(network, finish=False).objective <= solve(network, method="exact").lower_bound * (1 + error) + 1e-9


@pytest.mark.parametrize(
    "shape",
    [
        Shape(products=1),
        Shape(products=6),
        Shape(months=1),
        Shape(months=18),
        Shape(mines=0),
        Shape(peak=4, build_ahead=True),
        Shape(closed_lanes=0.4, closing_stock=True, ceiling=1.1, batch=5),
    ],
    ids=["one product", "six products", "one month", "18 months", "no mines", "a peak", "every option"],
)
def test_the_search_ends_within_two_percent_of_the_bound(shape):
    plan = solve(synthetic_network(shape, seed=1), finish=False)
    assert Rank.of(plan.model, plan.solution).is_complete
    assert plan.lower_bound <= plan.objective <= 1.02 * plan.lower_bound


def test_in_a_shortage_the_search_misses_about_the_least():
    network = with_cells(example("starter"), "Production", ("River Plant", "TSP"), "Months", 0)
    plan = solve(network, finish=False)
    rank, least = Rank.of(plan.model, plan.solution), solve(network, method="exact").proof.least_missing_tons
    assert rank.broken == 0
    assert 0 < least <= rank.missing <= 1.01 * least
