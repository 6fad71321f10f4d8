"""The small kernels are plain Python when no other kernel calls them."""

import math

import numpy as np
import pytest

from pfscm_engine.kernels import operators, whales
from pfscm_engine.kernels.basics import NONE, uniform
from pfscm_engine.kernels.walk import MoveParams

pytestmark = pytest.mark.filterwarnings("ignore:overflow encountered")


@pytest.fixture
def stream():
    return np.array([1], dtype=np.uint64)


@pytest.mark.parametrize(
    ("operator", "places", "expected"),
    [
        (operators.exchange, (1, 4), "042315"),
        (operators.relocate, (1, 4), "023415"),
        (operators.relocate, (4, 0), "401235"),
        (operators.or_opt, (0, 2, 3), "234015"),
        (operators.or_opt, (3, 3, 1), "034512"),
        (operators.two_opt, (4, 1), "043215"),
        (operators.reverse, (), "543210"),
    ],
)
def test_an_operator_on_an_ordering(operator, places, expected):
    order = np.arange(6)
    operator(order, *places)
    assert "".join(map(str, order)) == expected


@pytest.mark.parametrize("operator", range(5))
@pytest.mark.parametrize("length", [2, 3, 7])
def test_at_random_places_an_operator_always_gives_another_permutation(stream, operator, length):
    for _ in range(50):
        order = np.arange(length)
        operators.reorder(stream, order, operator)
        assert sorted(order) == list(range(length)) != order.tolist()


def test_i_swap_trades_two_cells():
    counts = np.array([[[5, 7, 9]]])
    operators.integer_swap(counts, (0, 0, 0), (0, 0, 2))
    assert counts.ravel().tolist() == [9, 7, 5]


def test_i_exchange_hands_over_any_part_and_keeps_the_total(stream):
    results = set()
    for _ in range(60):
        counts = np.array([[[3, 10]]])
        operators.integer_exchange(stream, counts, (0, 0, 0), (0, 0, 1))
        results.add(tuple(counts.ravel()))
    assert results == {(2, 11), (1, 12), (0, 13)}


def test_random_numbers_are_splitmix64():
    assert uniform(np.zeros(1, dtype=np.uint64)) == (0xE220A8397B1DCDAF >> 11) / 2**53


def test_a_whale_moves_by_the_papers_equation():
    moved = np.zeros(3, dtype=np.int32)
    whales.move_counts(np.array([10, 40, 900]), np.array([20, 20, 20]), moved, (-0.5, 1.5))
    assert moved.tolist() == [20 - 0.5 * 20, 20 - 0.5 * 10, 0]


def test_an_ordering_moves_as_random_keys():
    whale = np.array([2, 1, 0])
    whales.move_order(whale, np.array([0, 1, 2]), (0.75, 1.0), np.zeros(3))
    assert whale.tolist() == [1, 0, 2]  # The keys are 2.5, 2 and 4.5.


@pytest.mark.parametrize(("amplitude", "share_that_searches"), [(2.0, 0.25), (1.0, 0.0)])
def test_whales_make_the_three_moves_in_the_papers_shares(stream, amplitude, share_that_searches):
    drawn = [whales.draw_coefficients(stream, MoveParams(0, amplitude=amplitude, spiral=1), 5) for _ in range(20_000)]
    in_the_net = [step for _, (step, pull) in drawn if pull == 1]
    assert len(in_the_net) == pytest.approx(10_000, abs=250)
    assert max(in_the_net) == pytest.approx(math.e, abs=0.05)
    assert np.mean([leader != NONE for leader, _ in drawn]) == pytest.approx(share_that_searches, abs=0.03)
