import math

import pytest

from pfscm_engine.data.lanes import LEGS, LaneCosts
from tests.networks import stages_of, tiny_network, with_cells

KM_A_DEGREE = 6371 * math.pi / 180
A_UNIT_A_KM = {"Road factor": 1, "Truck size": 1, "Mine freight": 1}


def mine_to_plant(mine, plant, settings=A_UNIT_A_KM, **sheets):
    network = tiny_network(settings, Mines=[("Mine", *mine, 80)], Manufacturers=[("Plant", *plant)], **sheets)
    return LaneCosts(network).matrix(["Mine"], ["Plant"], "Mine freight").item()


@pytest.mark.parametrize(
    ("start", "end", "degrees"),
    [
        ((10, 50), (11, 50), 1),
        ((0, 179.5), (0, -179.5), 1),
        ((60, 0), (60, 180), 60),
        ((0, 0), (45, 90), 90),
        ((30, 20), (-30, -160), 180),
        ((35, 51), (35, 51), 0),
    ],
)
def test_distance_is_along_the_great_circle(start, end, degrees):
    assert mine_to_plant(start, end) == pytest.approx(degrees * KM_A_DEGREE)


def test_a_ton_costs_road_kilometres_times_freight_over_truck_size():
    settings = {"Road factor": 1.5, "Truck size": 20, "Mine freight": 4}
    assert mine_to_plant((0, 0), (1, 0), settings) == pytest.approx(KM_A_DEGREE * 1.5 * 4 / 20)


@pytest.mark.parametrize(("listed", "cost"), [(7.5, 7.5), (0, 0), ("closed", math.inf)])
@pytest.mark.parametrize("mine", [(0, 0), (None, None)])
def test_a_listed_lane_overrides_the_distance(mine, listed, cost):
    assert mine_to_plant(mine, (1, 0), Lanes=[("Mine", "Plant", listed)]) == cost


@pytest.mark.parametrize("mine", [(None, None), (10, None)])
def test_with_no_row_and_no_coordinates_there_is_no_lane_even_when_freight_is_free(mine):
    assert mine_to_plant(mine, (1, 0), {"Mine freight": 0}) == math.inf


@pytest.mark.parametrize("placed_row", [0, 1])
def test_a_supplier_needs_its_coordinates_on_only_one_row(placed_row):
    rows = [("Supplier", "Acid", None, None, 60), ("Supplier", "Ammonia", None, None, 20)]
    network = with_cells(tiny_network(Suppliers=rows), "Suppliers", rows[placed_row][:2], "Latitude", 36.5)
    network = with_cells(network, "Suppliers", rows[placed_row][:2], "Longitude", 50.5)
    freight = stages_of(network).offers.freight[1:, 0]
    assert freight == pytest.approx([KM_A_DEGREE * 1.3 * 2.5 / 25] * 2)


@pytest.mark.parametrize("rate", LEGS.values())
def test_each_leg_has_its_own_freight_rate(rate):
    model = stages_of(tiny_network(dict.fromkeys(LEGS.values(), 0) | {rate: 1}))
    costs = {
        "Mine freight": model.offers.freight[0],
        "Supplier freight": model.offers.freight[1],
        "Recycling freight": model.recycled_freight,
        "Manufacturer freight": model.shipping,
        "Distributor freight": model.farms.freight,
        "Leachate freight": model.farms.leachate_freight,
    }
    assert [leg for leg, cost in costs.items() if cost.item() > 0] == [rate]
