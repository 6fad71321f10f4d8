"""The steps that turn a relaxed plan into a whole one, and networks on which they once failed."""

import random
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from pfscm_engine import Network, Status, example, solve
from pfscm_engine.exact import finish
from pfscm_engine.exact.bound import cost_bound
from pfscm_engine.exact.column_generation import Master
from pfscm_engine.exact.diving import dive
from pfscm_engine.exact.formulation import formulate
from pfscm_engine.exact.relaxation import relax
from pfscm_engine.exact.repair import deliver_less, meet_demand
from pfscm_engine.exact.warm_start import WarmStart
from pfscm_engine.model.build import build_model
from pfscm_engine.progress import Monitor
from pfscm_engine.verify.check import Rank
from tests.networks import TINY, tiny_network, with_rows


def backstop_network(seed, price=1000):
    """Every ordinary line is full in every month, and only the coarsest batches can come from the backstop."""
    draw, months = random.Random(seed), 3
    grades = [
        (f"Grade {at}", batch, 0.4, 0.1, draw.uniform(0.33, 0.47), 0.3, 0) for at, batch in enumerate((2, 0.5, 1, 2))
    ]
    rows = {
        "Products": grades,
        "Manufacturers": [("Works", 35, 50, 50, 1), ("Backstop", 35, 51)],
        "Production": [("Works", grade[0], draw.uniform(100, 200), *[30.3] * months) for grade in grades],
        "Distributors": [("North", 36, 50), ("South", 34, 50)],
        "Farms": [
            (f"Field {at}", ("North", "South")[at % 2], 35, 49, *(draw.uniform(8, 20) for _ in range(months)))
            for at in range(5)
        ],
    }
    rows["Production"].append(("Backstop", "Grade 0", price, *[999_999_999] * months))
    return Network.from_rows(
        ["A", "B", "C"], rows, dict.fromkeys(("Yield scale", "PUE scale"), 500) | {"Cost scale": 5e5}
    )


def relaxed(network):
    return relax(formulate(build_model(network)), Monitor())


def master_of(relaxation):
    return Master(relaxation, cost_bound(relaxation, Rank(0, 0, 0), Monitor())[0], Monitor())


@pytest.mark.parametrize("seed", range(3))
def test_a_dive_leaves_no_cell_split_between_patterns(seed):
    master = master_of(relaxed(backstop_network(seed)))
    solution = master.optimise(-np.inf, 0.0, 10)
    assert master.rounded(solution)[1].max() > 0.01
    assert master.rounded(dive(master, solution, 0.0, 60))[1].max() < 1e-6


@pytest.mark.parametrize("seed", range(3))
def test_delivering_less_turns_overdrawn_batches_into_a_plan_that_keeps_the_rules(seed):
    network = backstop_network(seed)
    relaxation = relaxed(network)
    formulation, values = relaxation.formulation, relaxation.solution.values
    asked = formulation.values(np.ceil(values), np.ceil(formulation.farms.delivered(values)))
    assert Rank.of(formulation.model, formulation.solution(asked)).broken > 0
    repaired = deliver_less(relaxation, asked, Monitor())
    assert Rank.of(formulation.model, formulation.solution(repaired)).broken == 0
    assert (formulation.farms.delivered(repaired) <= formulation.farms.delivered(asked)).all()


@pytest.mark.parametrize("seed", range(6))
def test_demand_is_met_first_and_rounded_afterwards(seed):
    relaxation = relaxed(backstop_network(seed))
    batches, problems = meet_demand(relaxation, Monitor()), relaxation.formulation.farms.problems
    assert not problems.missing(batches).any()
    by_month = (batches * problems.batch).reshape(5, 3, 4).sum(axis=0).cumsum(axis=0)
    assert (by_month[:, 1:] <= 30 * np.arange(1, 4)[:, None]).all()


@pytest.mark.parametrize("price", [1000, 999_999, 999_999_999])
def test_a_backstop_meets_demand_at_any_price(price, monkeypatch):
    monkeypatch.setattr(finish, "_NODE_WORK", 1)
    plan = solve(backstop_network(1, price), method="exact")
    assert plan.status is Status.COMPLETE
    assert plan.production.loc["Backstop"].sum().sum() < 200
    assert plan.gap_share < 0.1


def test_a_last_resort_that_is_not_needed_changes_nothing():
    plain = solve(example("starter"), method="exact")
    spot = ("Spot", "Phosphoric acid", 35, 50, 999_999_999, *[1e6] * 12)
    network = with_rows(example("starter"), "Suppliers", spot[: 5 + len(plain.model.months)])
    assert solve(network, method="exact").total_cost == pytest.approx(plain.total_cost, abs=0.01)


def test_a_trace_ingredient_is_bought_and_its_limit_holds():
    recipes = [*TINY["Recipes"], ("SSP", "Tracer", 1e-7)]
    lab = ("Lab", "Tracer", 35, 51, 5e7, 7e-6, 7e-6)
    plan = solve(tiny_network(Recipes=recipes, Suppliers=[*TINY["Suppliers"], lab]), method="exact")
    assert plan.status is Status.COMPLETE
    assert plan.production.to_numpy().tolist() == [[50, 70]]
    assert plan.purchases.loc["Lab"].to_numpy().sum() == pytest.approx(120e-7)


def test_with_no_weight_on_cost_ties_are_broken_by_cost():
    sheets = {"Mines": [("Dear", 35, 50, 300, 999, 999), *TINY["Mines"]], "Farm_maximum": [("Farm", "SSP", 90, 90)]}
    plan = solve(tiny_network({"Cost weight": 0, "Yield weight": 1, "PUE weight": 0}, **sheets), method="exact")
    same_tons = tiny_network(Farm_minimum=sheets["Farm_maximum"], **sheets)
    assert plan.deliveries.to_numpy().tolist() == [[90, 90]]
    assert plan.total_cost == pytest.approx(solve(same_tons, method="exact").total_cost)
    assert plan.is_proven_best


def test_a_warm_start_outlives_an_added_site():
    base = example("sd5")
    before = relaxed(base)
    depots = base["Distributors"]
    added = base.with_tables(replace(depots, cells=np.vstack([depots.cells[:1], depots.cells]), origin=None))
    added["Distributors"].cells.flags.writeable = True
    added["Distributors"].cells[0, 0] = "A new depot, listed first"
    formulation = formulate(build_model(added))
    basis = WarmStart.of(before.formulation, before.solution.basis).basis_for(formulation)
    assert len(basis.columns) > len(before.solution.basis.columns)
    for old, new in (
        (before.formulation.runs, formulation.runs),
        (before.formulation.farms.batches, formulation.farms.batches),
    ):
        assert np.array_equal(basis.columns[new], before.solution.basis.columns[old])
    assert (basis.columns == 1).sum() + (basis.rows == 1).sum() == len(basis.rows)


def test_a_caller_may_have_started_highs_with_other_threads():
    code = """
import highspy, pfscm_engine
own = highspy.Highs()
own.setOptionValue("output_flag", False), own.setOptionValue("threads", 3), own.addVar(0, 1), own.run()
print(pfscm_engine.solve(pfscm_engine.example("sd2"), method="exact").status)
"""
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "complete\n"
