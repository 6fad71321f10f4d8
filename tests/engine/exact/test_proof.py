"""The bound and the exact finish, against answers that are found in other ways."""

import itertools
import random

import numpy as np
import pytest
from hypothesis import given, settings
from scipy.optimize import Bounds, LinearConstraint, milp

from pfscm_engine import Status, example, solve
from pfscm_engine.exact.bound import capped
from pfscm_engine.exact.formulation import formulate
from pfscm_engine.model.build import build_model
from pfscm_engine.verify.check import Rank
from tests.engine.search.searching import searched
from tests.networks import flows_of, networks, tiny_network
from tests.worked_example import OBJECTIVE, worked_network


def enumerable_network(seed):
    """With one source of each material and no room at the depot, production and deliveries fix every flow."""
    draw = random.Random(seed)
    batch = draw.choice([1, 1.5, 2])
    farms = [(name, "Depot", 36.1, draw.uniform(50, 58), draw.uniform(0, 0.7), draw.uniform(0, 0.7)) for name in "AB"]
    return tiny_network(
        {"Cost scale": 1000, "Yield scale": draw.choice([0.5, 0.8, 5]), "PUE scale": 5},
        Products=[("SSP", batch, 0.5, 0.1, 0.25, 0.3, 0.2)],
        Suppliers=[("Supplier", "Acid", 35.0, 51.0, 60, draw.choice([1.3, 9]), 9)],
        Manufacturers=[("Plant", 35.5, 50.5, draw.choice([0.5, 2, 9]), 7)],
        Production=[("Plant", "SSP", 110, draw.randint(3, 5), draw.randint(1, 5))],
        Distributors=[("Depot", 36.0, 50.5, 0, 2.5)],
        Farms=farms,
        Farm_maximum=[(name, "SSP", 2 * batch, 2 * batch) for name in "AB"],
        Recycling=[],
    )


def every_rank(model):
    for made in itertools.product(*(range(int(tons) + 1) for tons in model.processes.capacity.ravel())):
        for batches in itertools.product(range(3), repeat=4):
            deliveries = np.reshape(batches, (2, 1, 2)) * model.items.batch[0]
            if (np.cumsum(made) >= deliveries.sum(axis=(0, 1)).cumsum()).all():
                purchases = np.multiply.outer([0.6, 0.4], made)[:, None]
                tons = {"production": made, "shipments": deliveries.sum(axis=0), "deliveries": deliveries}
                yield Rank.of(model, flows_of(model, purchases=purchases, **tons))


@pytest.mark.parametrize("seed", range(10))
def test_a_tiny_network_against_brute_force(seed):
    plan = solve(enumerable_network(seed), method="exact")
    best = min(every_rank(plan.model), key=lambda rank: (rank.broken, round(rank.missing, 6), rank.objective))
    assert Rank.of(plan.model, plan.solution) == pytest.approx(best, abs=1e-7)
    assert plan.lower_bound <= best.objective + 1e-9
    assert plan.proof.least_missing_tons <= best.missing + 1e-6


@settings(max_examples=80)
@given(networks(max_products=2, max_months=3, max_farms=3))
def test_the_optimum_lies_between_the_bound_and_the_plan(network):
    plan = solve(network, method="exact")
    assert not plan.broken_rules
    formulation = formulate(plan.model)
    whole = capped(formulation, Rank.of(plan.model, plan.solution)._replace(missing=plan.missing_tons + 1e-7))
    rows = LinearConstraint(whole.matrix, whole.row_lower, whole.row_upper)
    limits = {"mip_rel_gap": 0, "node_limit": 200}
    found = milp(
        whole.cost, integrality=whole.integer, bounds=Bounds(whole.lower, whole.upper), constraints=rows, options=limits
    )
    noise = 1e-6 * max(abs(plan.objective), 1)
    assert plan.lower_bound <= plan.objective + 1e-9
    if found.x is not None:
        assert plan.lower_bound <= formulation.objective(found.fun) + noise
    if found.success:
        assert formulation.objective(found.fun) <= plan.objective + noise


@settings(max_examples=40)
@given(networks())
def test_no_plan_of_the_search_beats_what_is_proven(network):
    """The search shares no code with the formulation, so this would show a rule that only one of them has."""
    plan = solve(network, method="exact")
    rival = Rank.of(plan.model, searched(plan.model).solution)
    assert rival.missing >= plan.proof.least_missing_tons - 1e-3
    assert rival.missing > plan.missing_tons + 1e-9 or rival.objective >= plan.lower_bound - 1e-7


def test_the_plan_worked_out_on_paper_is_proven():
    plan = solve(worked_network(), method="exact")
    assert (plan.objective, plan.lower_bound) == pytest.approx((OBJECTIVE, OBJECTIVE))


@pytest.mark.parametrize("name", ["sd1", "sd2"])
def test_the_optimum_of_the_papers_smallest_sizes_is_proven(name):
    assert solve(example(name), method="exact").is_proven_best


def test_the_case_study_is_proven_within_a_thousandth_of_a_percent():
    plan = solve(example("case-study"), method="exact")
    assert plan.status is Status.COMPLETE
    assert 0 <= plan.gap_share <= 1e-5


def test_the_default_keeps_the_better_plan_and_says_what_each_part_reached():
    network = example("sd5")
    alone, finished = solve(network, method="heuristic", finish=False), solve(network, method="heuristic")
    assert finished.run.finished_exactly
    assert not alone.run.finished_exactly
    assert finished.run.search_objective == alone.objective > finished.objective
    gain = (alone.objective - finished.objective) * build_model(network).weights.money_scale
    assert finished.finish_gain_money == pytest.approx(gain)
