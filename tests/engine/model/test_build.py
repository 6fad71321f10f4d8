import math

import numpy as np
import pytest

from pfscm_engine.model.build import build_model
from tests.networks import TINY, stages_of, tiny_network, with_rows

TWO_PRODUCTS = [*TINY["Products"], ("DAP", None, 0.6, 0.05, 0.55, 0.4, 0.1)]


def general(settings=None, **sheets):
    return build_model(tiny_network(settings, **sheets))


def built(settings=None, **sheets):
    return stages_of(tiny_network(settings, **sheets))


def test_rows_land_by_name_whatever_their_order():
    model = built(
        Products=TWO_PRODUCTS,
        Recipes=[("DAP", "Ammonia", 0.2), ("SSP", "Phosphate", 0.6), ("DAP", "Acid", 0.5)],
        Manufacturers=[("A", 35, 50), ("B", 36, 50)],
        Production=[("B", "SSP", 110, 10, 20), ("A", "DAP", 250, 30, 40)],
        Opening_stock=[("B", "DAP", 7), ("Centre", "Phosphate", 9), ("Depot", "SSP", 3)],
        Closing_stock=[("A", "SSP", 5)],
    )
    assert model.materials == ("Phosphate", "Ammonia", "Acid")
    assert model.recipe.tolist() == [[0.6, 0, 0], [0, 0.2, 0.5]]
    assert model.offers.material.tolist() == [0, 2]
    assert model.lines.exists.tolist() == [[False, True], [True, False]]
    assert model.lines.cost.tolist() == [[0, 250], [110, 0]]
    assert model.lines.capacity.tolist() == [[[0, 0], [30, 40]], [[10, 20], [0, 0]]]
    assert model.plants.opening.tolist() == [[0, 0], [0, 7]]
    assert model.plants.closing.tolist() == [[5, 0], [0, 0]]
    assert (model.distributors.opening.tolist(), model.centre.opening.tolist()) == ([[3, 0]], [[9]])


def test_each_blank_takes_its_own_meaning():
    model = built(
        Products=TWO_PRODUCTS,
        Manufacturers=[("Plant", 35, 50, None, None)],
        Production=[("Plant", "SSP", 110, None, 10)],
        Farms=[("Farm", "Depot", 36, 50, 4, None)],
        Farm_minimum=[("Farm", "DAP", None, 2)],
        Farm_maximum=[("Farm", "DAP", 0, None)],
    )
    assert model.batch.tolist() == [1, 1]
    assert (model.plants.room.item(), model.plants.holding_cost.item()) == (math.inf, 0)
    assert (model.lines.capacity[0, 0].tolist(), model.farms.demand.tolist()) == ([0, 10], [[4, 0]])
    assert model.farms.minimum.tolist() == [[[0, 0], [0, 2]]]
    assert model.farms.maximum.tolist() == [[[math.inf, math.inf], [0, math.inf]]]
    assert np.isinf(general().most_uptake).all()


def test_a_farms_own_response_overrides_only_the_cells_that_are_filled_in():
    farms = built(Products=TWO_PRODUCTS, Farm_response=[("Farm", "DAP", 0.3, 0, None)]).farms
    assert (farms.uptake.tolist(), farms.crop_yield.tolist()) == ([[0.25, 0.3]], [[0.3, 0]])
    assert farms.pue[0] == pytest.approx([0.5 * (0.25 + 0.2), 0.4 * (0.3 + 0.1)])


def test_leachate_is_carried_by_its_own_weight():
    farms = built(Products=TWO_PRODUCTS, Lanes=[("Farm", "Centre", 3)]).farms
    assert farms.leachate_freight[0] == pytest.approx([3 * 0.2 / 0.1, 3 * 0.1 / 0.05])


def test_a_network_needs_no_mines_suppliers_or_centre():
    model = built(Mines=[], Suppliers=[], Recycling=[], Recipes=[])
    assert (model.offers.capacity.shape, model.offers.freight.shape) == ((0, 2), (0, 1))
    assert (model.centre.opening.shape, model.recycled_freight.tolist()) == ((0, 1), [math.inf])
    assert model.farms.recovered.item() == model.farms.leachate_freight.item() == 0


def test_limits_round_inwards_to_whole_tons_and_batches_despite_binary_fractions():
    model = general(
        Products=[("SSP", 0.1, 0.5, 0.1, 0.25, 0.3, 0.2)],
        Production=[("Plant", "SSP", 110, 10.9, 0.29 * 100)],
        Farm_minimum=[("Farm", "SSP", 0.1 + 0.2, 0.31)],
        Farm_maximum=[("Farm", "SSP", 0.3, 0.79)],
    )
    assert model.processes.capacity.ravel().tolist() == [10, 29]
    assert (model.least_batches.ravel().tolist(), model.most_batches.ravel().tolist()) == ([3, 4], [3, 7])


def test_a_farm_behind_a_closed_lane_can_receive_no_batch():
    assert not general(Lanes=[("Depot", "Farm", "closed")]).most_batches.any()


def test_the_ceiling_leaves_room_for_a_batch_and_for_the_minimums():
    sheets = {"Products": [("SSP", 12, 0.5, 0.1, 0.25, 0.3, 0.2)], "settings": {"Uptake ceiling": 1.2}}
    assert general(**sheets).most_uptake.tolist() == [[10 + 3, 1.2 * 20]]
    assert general(**sheets, Farm_minimum=[("Farm", "SSP", 61, 0)]).most_uptake.tolist() == [[72 * 0.25, 24]]


def test_blank_scales_come_from_the_demand_and_the_cost_of_making_it():
    weights = built({"PUE scale": 77}, Mines=[*TINY["Mines"], ("Other", 35, 50, 100, 5, 5)]).weights
    tons = (10 + 20) / 0.25
    assert (weights.yield_scale, weights.pue_scale) == (tons, 77)
    assert weights.cost_scale == pytest.approx(3.5 * tons * (110 + 0.6 * 90 + 0.4 * 60))


def test_blank_scales_are_at_least_one():
    weights = built(Farms=[("Farm", "Depot", 36, 50, 0, 0)]).weights
    assert (weights.cost_scale, weights.yield_scale, weights.pue_scale) == (1, 1, 1)


def test_each_product_counts_once_in_the_cost_scale_however_many_plants_make_it():
    rows = {
        "Products": [*TINY["Products"], ("Other", *TINY["Products"][0][1:])],
        "Recipes": [],
        "Manufacturers": [("Plant", 35, 50), ("Second", 35, 50)],
        "Production": [("Plant", "SSP", 100, 1, 1), ("Second", "SSP", 120, 1, 1), ("Plant", "Other", 300, 1, 1)],
    }
    weights = built(**rows).weights
    assert weights.cost_scale == pytest.approx(3.5 * weights.yield_scale * (110 + 300) / 2)


@pytest.mark.parametrize(
    ("sheet", "row"),
    [
        ("Suppliers", ("Spot", "Acid", 35, 51, 999_999, 0, 0)),
        ("Suppliers", ("Spot", "Acid", 35, 51, 9_999, 50, 50)),
        ("Suppliers", ("Idle", "Acid", 35, 51, 90, 0, 0)),
        ("Mines", ("Last resort", 35, 50, 999_999_999, 1e9, 1e9)),
        ("Production", ("Second", "SSP", 99_999, 500, 500)),
        ("Production", ("Second", "SSP", 150, 0, 0)),
    ],
)
def test_a_placeholder_price_or_an_idle_row_leaves_the_cost_scale_alone(sheet, row):
    network = with_rows(tiny_network(), "Manufacturers", ("Second", 35, 50))
    assert build_model(with_rows(network, sheet, row)).weights == build_model(network).weights


def test_a_token_price_does_not_make_the_real_ones_placeholders():
    weights = built(Suppliers=[*TINY["Suppliers"], ("By-product", "Acid", 35, 51, 1, 5, 5)]).weights
    assert weights.cost_scale == pytest.approx(3.5 * 120 * (110 + 0.6 * 80 + 0.4 * 30.5))
