"""The paper's published results, put through our case study, figures and rules."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from pfscm_engine import example
from pfscm_engine.model.build import build_model
from pfscm_engine.model.stages import StageView
from pfscm_engine.verify.check import broken_rules
from pfscm_engine.verify.figures import measure
from tests.networks import flows_of

TABLE_11 = {
    "Phosphate": [221_441, 133_653, 0, 0],
    "Phosphoric acid": [0, 113_605, 117_288, 87_326],
    "Sulfuric acid": [128_020, 0, 0, 0],
    "Ammonium": [0, 0, 27_597, 42_734],
}


def table(name):
    """Without its header and its row numbers."""
    return np.loadtxt(Path(__file__).with_name(f"{name}.csv"), delimiter=",", skiprows=1)[:, 1:]


@pytest.fixture(scope="module")
def general():
    return build_model(example("case-study"))


@pytest.fixture(scope="module")
def model(general):
    return StageView(general).stages()


def by_distributor(model, by_farm):
    return np.array([by_farm[model.farms.distributor == index].sum(axis=0) for index in range(32)])


def test_our_recipes_turn_the_production_of_table_10_into_the_materials_of_table_11(model):
    used = table("table10_production").sum(axis=0) * model.recipe.T
    assert dict(zip(model.materials, used.round().tolist(), strict=True)) == TABLE_11


def test_the_production_of_table_10_fits_our_lines(model, general):
    yearly = table("table10_production")
    assert np.array_equal(yearly > 0, model.lines.exists)
    flows = flows_of(general, production=yearly[:, :, None] / 12)
    assert "Production capacity" not in {broken.rule for broken in broken_rules(general, flows)}


def test_our_farms_add_up_to_the_demand_and_admit_the_deliveries_of_table_12(model):
    printed = table("table12_deliveries")
    assert by_distributor(model, model.farms.demand).sum(axis=1) == pytest.approx(printed[:, 4], abs=1e-6)
    assert (by_distributor(model, model.farms.minimum).sum(axis=2) <= printed[:, :4]).all()
    assert (by_distributor(model, model.farms.maximum).sum(axis=2) >= printed[:, :4]).all()


def test_the_deliveries_of_table_12_give_its_uptake(model, general):
    """Asked for 100 t more than the printed uptake, each distributor must be found 100 t short."""
    printed = table("table12_deliveries")
    first_farms = np.unique(model.farms.distributor, return_index=True)[1]
    deliveries, demand = np.zeros_like(model.farms.minimum), np.zeros_like(model.farms.demand)
    deliveries[first_farms, :, 0], demand[first_farms, 0] = printed[:, :4], printed[:, 5] + 100
    uptake = np.tile([0.31, 0.33, 0.47, 0.52], (565, 1))
    asking = replace(general, farms=replace(general.farms, demand=demand, uptake=uptake))
    missing = measure(asking, flows_of(asking, deliveries=deliveries)).missing_uptake
    assert missing[first_farms, 0] == pytest.approx(np.full(32, 100), abs=1)


@pytest.mark.parametrize("run", table("table08_runs"), ids=range(1, 11))
def test_our_weights_and_cost_scale_give_the_objectives_of_table_8(model, run):
    million_dollars, _, yield_share, pue_share, _, printed = run
    weights = model.weights
    objective = weights.objective(
        million_dollars * 1e6, yield_share * weights.yield_scale, pue_share * weights.pue_scale
    )
    assert objective == pytest.approx(printed, abs=1e-4)


def test_the_automatic_scales_are_near_those_behind_table_8(model):
    blank = example("case-study").with_settings(dict.fromkeys(("Cost scale", "Yield scale", "PUE scale")))
    weights = build_model(blank).weights
    assert weights.cost_scale == pytest.approx(1.5e9, rel=0.05)
    assert weights.yield_scale == weights.pue_scale == pytest.approx(1.34e6, rel=0.05)
