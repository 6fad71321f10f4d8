import itertools
import threading

import numpy as np
import pytest

from pfscm_engine import Stopped, example, solve
from pfscm_engine.examples.synthetic import Shape, synthetic_network
from tests.networks import with_cells


class StopAtLook(threading.Event):
    """Stops a run at a chosen point of its work, whatever the machine's speed."""

    def __init__(self, look):
        super().__init__()
        self.look, self.looks = look, 0

    def is_set(self):
        self.looks += 1
        return self.looks > self.look


def test_a_solve_can_be_cancelled_anywhere_and_solved_again():
    network = synthetic_network(Shape(batch=10, tightness=0.95, farms=4, months=3), seed=2)
    whole, endings = solve(network, method="exact"), set()
    for look in itertools.chain(range(6), range(6, 60, 6)):
        try:
            plan = solve(network, method="exact", stop=StopAtLook(look))
        except Stopped:
            endings.add("no plan")
            continue
        endings.add("cut short" if plan.run.stopped else "whole")
        assert not plan.broken_rules
        assert plan.lower_bound is None or plan.missing_tons or plan.lower_bound <= whole.objective
    assert {"no plan", "cut short"} <= endings
    assert np.array_equal(solve(network, method="exact").flows.deliveries, whole.flows.deliveries)


def test_a_time_limit_that_leaves_no_plan_says_so():
    with pytest.raises(Stopped):
        solve(example("sd5"), method="exact", time_limit=1e-9)


@pytest.mark.parametrize("tons", [750, 0], ids=["still met", "short"])
def test_a_warm_start_ends_where_a_cold_one_does(tons):
    base = example("starter")
    edited = with_cells(base, "Production", ("River Plant", "TSP"), "Months", tons)
    warm, cold = (solve(edited, method="exact", start=start) for start in (solve(base, method="exact"), None))
    assert warm.missing_tons == pytest.approx(cold.missing_tons, rel=1e-3)
    assert warm.objective == pytest.approx(cold.objective, abs=warm.gap + cold.gap + 1e-9)


def test_a_start_of_another_shape_is_passed_over():
    started = solve(example("sd2"), method="exact", start=solve(example("sd1"), method="exact"))
    assert started.objective == solve(example("sd2"), method="exact").objective
