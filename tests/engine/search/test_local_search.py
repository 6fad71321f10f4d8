import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pfscm_engine import example
from pfscm_engine.kernels.moves import FIRST_GUIDED, MOVES, mutate, reset_marginals
from pfscm_engine.kernels.screening import routes_alike
from pfscm_engine.kernels.walk import BEST, CURRENT, STATE, TRIAL, MoveParams
from pfscm_engine.search.scoring import pick, put
from pfscm_engine.search.walker import Walker
from tests.engine.search.searching import encoded, full_score, random_solutions
from tests.networks import networks


def walker_on(encoding, seed, whales=0):
    start, subpopulation = random_solutions(encoding, seed), random_solutions(encoding, seed + 1, whales)
    return Walker(encoding.data, start, np.random.default_rng(seed), subpopulation)


def never():
    return False


@settings(max_examples=150)
@given(networks(stock_fits=False), st.integers(0, 2**32), st.sampled_from([0, 3]), st.sampled_from([0, 1e9]))
def test_a_quick_score_equals_the_full_one(network, seed, whales, temperature):
    """At a high temperature nearly every move is kept, so its quick score is the current one."""
    encoding = encoded(network)
    walker = walker_on(encoding, seed, whales)
    walk = walker.walk
    for _ in range(25):
        walker.step(1, MoveParams(0.7, temperature, patience=5, amplitude=1.5, spiral=1, routing_share=0.5), never)
        for which in (CURRENT, BEST):
            solution = pick(walk.solutions, [which])
            assert full_score(encoding, solution) == pytest.approx(walk.scores[which], rel=1e-12)
            assert all(map(np.array_equal, solution, pick(walk.solutions, [which])))
        assert all(np.array_equal(part[CURRENT], part[TRIAL]) for part in walk.solutions)


@pytest.mark.parametrize("move", range(len(MOVES)), ids=MOVES)
def test_each_move_changes_a_solution_and_leaves_it_repaired(move):
    encoding = encoded(example("sd4"))
    walker = walker_on(encoding, 1)
    walk, state, children = walker.walk, walker._states[0], pick(walker.best, [0] * 40)
    reset_marginals(encoding.data, state, walk.marginals)
    mutate(
        encoding.data,
        state,
        walk.marginals,
        walk.scratch,
        children,
        np.full((40, 1), move),
        np.arange(40, dtype="u8"),
    )
    assert any((moved != start).any() for moved, start in zip(children, walker.best, strict=True))
    for number in range(40):
        child = pick(children, [number])
        full_score(encoding, child)
        assert all(map(np.array_equal, child, pick(children, [number])))
        for moved, start in zip(
            *(np.split(one.orders[0], encoding.data.sites.first_choice) for one in (child, walker.best)),
            strict=True,
        ):
            assert sorted(moved) == sorted(start)


def test_without_guidance_only_the_papers_operators_are_tried():
    walker = walker_on(encoded(example("sd4")), 1)
    assert walker.step(500, MoveParams(0.0), never) == 500
    assert walker.walk.tries[:FIRST_GUIDED].all()
    assert walker.walk.tries[:FIRST_GUIDED].sum() == 500


def test_a_change_that_the_plan_does_not_reach_is_known_to_score_the_same():
    encoding = encoded(example("sd4"))
    walker, random = walker_on(encoding, 1), np.random.default_rng(1)
    walker.step(300, MoveParams(1.0), never)
    walker.restart(walker.best)
    walk, sites = walker.walk, encoding.data.sites
    stock, verdicts = walker._states[walk.counters[STATE]].stock, set()
    for _ in range(200):
        put(walk.solutions, TRIAL, walker.best)
        if random.random() < 0.5:
            cell = tuple(random.integers(sites.capacity.shape))
            walk.solutions.production[TRIAL][cell] = random.integers(sites.capacity[cell] + 1)
        else:
            orderings = np.split(walk.solutions.orders[TRIAL], sites.first_choice[1:-1])
            random.shuffle(orderings[random.integers(len(orderings))][random.integers(2) :])
        verdicts.add(is_alike := routes_alike(sites, stock, walk))
        assert not is_alike or (full_score(encoding, pick(walk.solutions, [TRIAL])) == walk.scores[CURRENT]).all()
    assert verdicts == {False, True}
