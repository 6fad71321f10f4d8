"""The parts of the search over decisions, against every choice that they stand in for."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from pfscm_engine import Change, Network, Scenario, compare, solve
from pfscm_engine.decide import with_decisions_of
from pfscm_engine.exact.decision_problem import DecisionProblem
from pfscm_engine.exact.formulation import formulate
from pfscm_engine.exact.relaxation import relax
from pfscm_engine.model.build import build_model
from pfscm_engine.progress import Monitor
from tests.format2.test_decisions import cheapest_of_all_schedules, lot_sizing


def problem_of(network):
    return DecisionProblem(relax(formulate(build_model(network)), Monitor()), Monitor())


def by_vessel():
    """A plant that can store its sulfur but not its product, so that its runs are given."""
    rows = {
        "Products": [{"Product": "SSP"}],
        "Recipes": [("SSP", "Sulfur", 1)],
        "Suppliers": [{"Supplier": "Gulf", "Material": "Sulfur", "Price": 100, "Months": [500] * 4}],
        "Manufacturers": [{"Manufacturer": "Works", "Warehouse capacity": 0, "Holding cost": 0}],
        "Storage": [{"Site": "Works", "Item": "Sulfur", "Capacity": 150, "Holding cost": 3}],
        "Production": [{"Manufacturer": "Works", "Product": "SSP", "Production cost": 0, "Months": [200] * 4}],
        "Farms": [{"Farm": "Co-op"}],
        "Orders": [{"Farm": "Co-op", "Product": "SSP", "Months": [130, 20, 110, 35]}],
        "Lanes": [
            {"From": "Gulf", "To": "Works", "Cost per ton": 1, "Load size": 100, "Cost per load": 700},
            {"From": "Works", "To": "Co-op", "Cost per ton": 0},
        ],
    }
    settings = {"Cost weight": 1, "Yield weight": 0, "PUE weight": 0, "Whole amounts": "no"}
    return Network.from_rows(["Jan", "Feb", "Mar", "Apr"], rows, settings)


def test_the_vessels_are_the_best_of_all_schedules():
    problem = problem_of(by_vessel())
    found = problem.with_best_vessels(np.full(problem.grid.most.shape, np.nan))
    every = [problem.move_to(np.array([counts], dtype=float)) for counts in itertools.product(range(3), repeat=4)]
    assert found.tolist() == [[2, 0, 1, 0]]
    assert problem.move_to(found) == pytest.approx(min(every))


def test_no_cut_lies_above_the_cost_of_any_schedule():
    problem = problem_of(lot_sizing(3)[0])
    lp, grid = problem.restricted(), problem.grid
    schedules = [np.array([[1, *rest]], dtype=float) for rest in itertools.product((0, 1), repeat=6)]
    costs = np.array([lp.solve(grid.fixed(counts)) for counts in schedules])
    cuts = []
    for counts in schedules:
        lp.solve(grid.fixed(counts), cutoff=costs.min())
        if cut := lp.cut():
            cuts.append([cut[0] + (cut[1] * (other - counts)).sum() for other in schedules])
    assert len(cuts) > len(schedules) / 2
    assert (np.array(cuts) <= costs + 1e-6 * np.abs(costs)).all()


def test_a_plan_takes_over_the_better_set_ups_of_another():
    network, orders, set_up = lot_sizing(2)
    free = Scenario("Free", (Change("Production", header="Set-up cost", operation="set", value=0.01),))
    best = solve(network, method="exact")
    every_month = compare(network, [free], start=best).outcomes[0].plan
    wasteful = replace(best, solution=every_month.solution)
    assert wasteful.total_cost > best.total_cost == pytest.approx(cheapest_of_all_schedules(orders, set_up))
    assert with_decisions_of(wasteful, best, Monitor()).total_cost == pytest.approx(best.total_cost)
    assert with_decisions_of(best, wasteful, Monitor()) is best
