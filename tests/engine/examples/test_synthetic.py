import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pfscm_engine import Status, check_network, solve
from pfscm_engine.data.problems import Severity
from pfscm_engine.examples.draws import apportion
from pfscm_engine.examples.synthetic import Shape, synthetic_network
from tests.networks import stages_of

SHAPES = st.builds(
    Shape,
    materials=st.integers(1, 4),
    products=st.integers(1, 6),
    mines=st.integers(0, 2),
    suppliers=st.integers(0, 4),
    manufacturers=st.integers(1, 3),
    distributors=st.integers(1, 3),
    farms=st.integers(1, 4),
    months=st.integers(1, 5),
    centre=st.booleans(),
    batch=st.sampled_from([1, 0.25, 5, 25]),
    tightness=st.sampled_from([0.5, 0.9, 1]),
    peak=st.sampled_from([1, 3]),
    build_ahead=st.booleans(),
    closed_lanes=st.sampled_from([0, 0.4, 1]),
    ceiling=st.sampled_from([None, 1, 1.2]),
    closing_stock=st.booleans(),
)


def built(**shape):
    return stages_of(synthetic_network(Shape(**shape)))


@settings(max_examples=25)
@given(SHAPES, st.integers(0, 1000))
def test_every_shape_has_a_complete_plan(shape, seed):
    network = synthetic_network(shape, seed)
    assert [problem for problem in check_network(network) if problem.severity is Severity.ERROR] == []
    assert solve(network, method="exact").status is Status.COMPLETE


def test_the_seed_alone_decides_the_figures():
    assert synthetic_network(Shape(), 7) == synthetic_network(Shape(), 7)
    assert synthetic_network(Shape(), 7)["Farms"] != synthetic_network(Shape(), 8)["Farms"]


def test_a_peak_can_need_stock_built_ahead():
    def peak_beyond_capacity(model):
        most_uptake = model.lines.capacity[:, :, 0].sum(axis=0) @ model.farms.uptake.max(axis=0)
        return model.farms.demand.sum(axis=0).max() > most_uptake

    assert peak_beyond_capacity(built(peak=3, tightness=0.9, build_ahead=True))
    assert not peak_beyond_capacity(built(peak=3, tightness=0.9))


def test_tightness_scales_the_lines_and_the_sellers():
    loose, tight = built(tightness=0.45), built(tightness=0.9)
    assert loose.lines.capacity == pytest.approx(2 * tight.lines.capacity, abs=2)
    assert loose.offers.capacity == pytest.approx(2 * tight.offers.capacity, abs=2)


def test_each_option_shows_in_the_network():
    plain = built()
    varied = built(batch=5, closed_lanes=0.8, ceiling=1.1, closing_stock=True, mines=0, centre=False)
    for model, on in ((plain, False), (varied, True)):
        assert (model.batch == 5).all() == on
        assert np.isinf(model.shipping).any() == np.isinf(model.offers.freight).any() == on
        assert (model.uptake_ceiling == 1.1) == on
        assert model.plants.closing.any() == model.distributors.closing.any() == on
        assert (not model.offers.mine_count) == (not model.centre.names) == on


@pytest.mark.parametrize("wrong", [{"farms": 0}, {"mines": -1}, {"batch": 0}, {"tightness": 1.5}, {"ceiling": 0.5}])
def test_an_impossible_shape_is_refused_by_name(wrong):
    with pytest.raises(ValueError, match=next(iter(wrong))):
        Shape(**wrong)


@given(st.integers(0, 10**6), st.lists(st.floats(0.01, 100), min_size=1, max_size=20))
def test_apportioned_parts_add_up_and_stay_near_their_shares(total, weights):
    parts = apportion(total, weights)
    assert sum(parts) == total
    assert parts == pytest.approx([total * weight / sum(weights) for weight in weights], abs=1 + 1e-6)
