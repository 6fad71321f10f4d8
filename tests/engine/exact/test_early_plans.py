"""A run shows a plan before it ends, and small networks are improved without a long proof."""

import sys
import threading

import numpy as np
import pytest

from pfscm_engine import InputError, Network, SearchSettings, Status, Stopped, example, solve
from pfscm_engine.exact import finish
from pfscm_engine.examples.synthetic import Shape, synthetic_network
from tests.networks import with_cells

COARSE = Shape(farms=5, products=3, months=5, batch=25, tightness=0.9)


def short_starter():
    return with_cells(example("starter"), "Production", ("River Plant", "TSP"), "Months", 0)


@pytest.mark.parametrize("threads", [1, 4])
def test_the_exact_plan_is_shown_while_the_search_compiles_and_stop_keeps_it(monkeypatch, threads):
    stop, shown = threading.Event(), []

    def never_compiled(monitor):
        assert stop.wait(60)
        raise Stopped

    monkeypatch.setattr("pfscm_engine.search.compiling.ensure_compiled", never_compiled)
    plan = solve(example("starter"), threads=threads, stop=stop, on_plan=lambda each: (shown.append(each), stop.set()))
    assert shown[0].run.goes_on
    assert shown[0].status is plan.status is Status.COMPLETE
    assert (plan.run.stopped, plan.run.goes_on, plan.run.evaluations) == (True, False, 0)
    assert plan.lower_bound <= plan.objective <= shown[0].objective


def test_the_searchs_plan_stands_in_while_there_is_no_exact_one(monkeypatch):
    monkeypatch.setattr(sys.modules[solve.__module__], "_PATIENCE_SECONDS", 0.0)
    shown, settings = [], SearchSettings(whales=4, woa_iterations=20, vns_iterations=20)
    plan = solve(example("starter"), finish=False, settings=settings, on_plan=shown.append)
    assert [each.run.goes_on for each in shown] == [True]
    assert not shown[0].broken_rules
    assert plan.objective < shown[0].objective


def test_a_short_plan_is_shown_before_its_causes():
    shown = []
    plan = solve(short_starter(), method="exact", on_plan=shown.append)
    assert shown[0].missing_tons >= plan.missing_tons > 0
    assert not shown[0].broken_rules
    assert plan.proof.causes
    assert not shown[0].proof.causes


def test_the_causes_do_not_depend_on_the_threads():
    one, two = (solve(short_starter(), method="exact", threads=threads) for threads in (1, 2))
    assert one.proof.causes == two.proof.causes
    assert np.array_equal(one.flows.deliveries, two.flows.deliveries)


def test_neighbourhoods_improve_coarse_batches_and_a_thorough_run_proves_more(monkeypatch):
    network, shown = synthetic_network(COARSE, seed=5), []
    monkeypatch.setattr(finish, "_THOROUGH", 1)
    plan = solve(network, method="exact", on_plan=shown.append)
    thorough = solve(network, method="exact", start=plan, thorough=True)
    assert plan.status is thorough.status is Status.COMPLETE
    assert plan.lower_bound < thorough.lower_bound <= thorough.objective <= plan.objective < shown[0].objective
    assert plan.objective <= thorough.objective * (1 + 2e-4)


def test_neighbourhoods_branch_on_the_runs_where_rounding_them_would_undo_the_gain():
    shown = []
    plan = solve(synthetic_network(COARSE, seed=3), method="exact", on_plan=shown.append)
    assert shown[0].objective - plan.lower_bound > 1e-3 > 2 * plan.gap


def test_a_thorough_run_needs_the_finish():
    with pytest.raises(InputError, match="Keep the finish"):
        solve(example("starter"), finish=False, thorough=True)


def test_a_network_with_nothing_to_plan_is_complete():
    rows = {
        "Products": [("DAP",)],
        "Suppliers": [("Trader", "DAP", None, None, 100, 200)],
        "Farms": [{"Farm": "Co-op"}],
        "Orders": [("Co-op", "DAP", 200, 1, 0)],
        "Lanes": [{"From": "Trader", "To": "Co-op", "Cost per ton": 10}],
    }
    plan = solve(Network.from_rows(["Jan"], rows, {"Format version": 2}), method="exact")
    assert (plan.status, plan.total_cost) == (Status.COMPLETE, 0)
