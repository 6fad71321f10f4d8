"""The paper's case study of Iran, with what it does not publish made up from a fixed seed."""

from collections import defaultdict
from dataclasses import replace
from typing import TypeAlias

from pfscm_engine.data.lanes import LaneCosts
from pfscm_engine.data.network import Network
from pfscm_engine.data.schema import Cell
from pfscm_engine.data.sheets import PHOSPHATE, SHEETS
from pfscm_engine.data.table import Table
from pfscm_engine.examples import paper
from pfscm_engine.examples.draws import Draws, apportion
from pfscm_engine.examples.paper import typical_row

_Rows: TypeAlias = dict[str, list[tuple[Cell, ...]]]

_SEED = 565
_FARM_COUNT = 565
_FEWEST_FARMS = 4
_SUPPLIER_COUNTS = {"Phosphoric acid": 12, "Sulfuric acid": 24, "Ammonium": 16}
_CENTRE = "Recycling centre"
_CENTRE_PLACE = (34.6, 50.4)
_CENTRE_ROOM = 100_000
_MINES = (
    ("Central Iran mine", (31.8, 55.6), 80_000),
    ("South Iran mine", (30.8, 50.6), 250_000),
    ("Iraq imports", (34.3, 41.1), 250_000),
    ("Syria imports", (34.2, 38.0), 250_000),
)
_SEASON = (0.55, 0.85, 1.35, 1.25, 0.85, 0.6, 0.55, 0.85, 1.4, 1.65, 1.35, 0.75)
"""Demand peaks at the spring and autumn sowings."""

_NOTES = (
    f"Rebuilt from the case study of Iran in: {paper.CITATION}",
    "The paper's figures: the numbers of sites, products and months; recipes (Table 11); production capacities "
    "(Table 5); each distributor's yearly uptake demand and product limits (Table 2); each material's yearly "
    "capacity (Table 4); each product's opening stock (Table 13); the weights (Table 6); batch size, truck size, "
    "production loss, leachate content, recycling cost and holding costs (Table 7).",
    "Drawn from a fixed seed within the paper's ranges (Tables 4 and 7): prices, production costs, each supplier's "
    "capacity, and each farm's uptake, yield gain and recyclable share. Freight rates and the figures in Products "
    "are the middles of its ranges.",
    "Our readings: Table 2's columns are SSP, TSP and MAP, and DAP takes the limits of MAP. The three scales are "
    "those that Table 8 implies. The province of each distributor is our inference.",
    "Made up: the farms, their share of demand and limits, and the seasons; the mines' names and shares; the number "
    "of suppliers of each material; every place but the distributors'; the road factor; warehouse sizes; and where "
    "the opening stock is. Lanes charges leachate for the trip from a farm to its distributor only, since the trip "
    "to the centre would cost more than all the transport in the paper's Table 9.",
    "So a plan's objective here cannot be compared with the paper's 0.4941, and nothing should be bought or shipped "
    "by it.",
    "The distributors' coordinates are from GeoNames (geonames.org), under CC BY 4.0.",
)


def case_study(farm_multiple: int = 1) -> Network:
    """Builds the case study. `farm_multiple` multiplies the farms, and every demand, capacity and stock."""
    if farm_multiple < 1:
        raise ValueError(f"farm_multiple is {farm_multiple}. Give a whole number from 1.")
    draws = Draws(_SEED)
    rows: _Rows = defaultdict(list)
    rows["Products"] += map(typical_row, paper.FERTILIZERS)
    rows["Recipes"] += paper.RECIPES
    rows["Recycling"].append(
        (_CENTRE, *_CENTRE_PLACE, paper.RECYCLING_COST, _CENTRE_ROOM * farm_multiple, paper.CENTRE_HOLDING_COST)
    )
    _add_sellers(rows, draws, farm_multiple)
    _add_plants(rows, draws, farm_multiple)
    spare_farms = apportion(_FARM_COUNT - _FEWEST_FARMS * len(paper.PROVINCES), [p.uptake for p in paper.PROVINCES])
    for province, spare in zip(paper.PROVINCES, spare_farms, strict=True):
        _add_province(rows, draws, province, _FEWEST_FARMS + spare, farm_multiple)

    months = [f"Month {month}" for month in range(1, len(_SEASON) + 1)]
    scales = {name: scale * farm_multiple for name, scale in paper.SCALES.items()}
    network = Network.from_rows(months, rows, {"Name": "Case study", **scales})
    notes = _NOTES if farm_multiple == 1 else (f"Farms and tons are {farm_multiple} times those below.", *_NOTES)
    return replace(network.with_tables(_leachate_lanes(network)), notes=notes)


def _somewhere(draws: Draws) -> paper.Place:
    return draws.near(paper.PROVINCES[draws.index(len(paper.PROVINCES))].place, 0.3)


def _add_sellers(rows: _Rows, draws: Draws, multiple: int) -> None:
    def monthly(yearly: int) -> list[int]:
        return [round(yearly / 12) * multiple] * len(_SEASON)

    for name, place, yearly in _MINES:
        rows["Mines"].append((name, *place, draws.within(paper.MATERIALS[PHOSPHATE].price), *monthly(yearly)))
    for name, count in _SUPPLIER_COUNTS.items():
        material = paper.MATERIALS[name]
        spare = material.total - material.largest - material.smallest * (count - 1)
        middling = apportion(spare, [draws.within((0.2, 1)) for _ in range(count - 2)])
        for yearly in (material.largest, *(material.smallest + tons for tons in middling), material.smallest):
            supplier = f"Supplier {len(rows['Suppliers']) + 1}"
            price = draws.within(material.price)
            rows["Suppliers"].append((supplier, name, *_somewhere(draws), price, *monthly(yearly)))


def _add_plants(rows: _Rows, draws: Draws, multiple: int) -> None:
    """Adds the plants. Opening stock is shared by capacity, and a warehouse holds a month's full output."""
    opening = {
        name: apportion(product.opening_stock, capacities)
        for (name, product), capacities in zip(
            paper.FERTILIZERS.items(), zip(*paper.PLANT_CAPACITY, strict=True), strict=True
        )
    }
    for index, capacities in enumerate(paper.PLANT_CAPACITY):
        plant = f"Plant {index + 1}"
        rows["Manufacturers"].append((plant, *_somewhere(draws), sum(capacities) * multiple, paper.PLANT_HOLDING_COST))
        for (name, product), capacity in zip(paper.FERTILIZERS.items(), capacities, strict=True):
            if capacity:
                cost = draws.within(product.production_cost)
                rows["Production"].append((plant, name, cost, *[capacity * multiple] * len(_SEASON)))
                rows["Opening stock"].append((plant, name, opening[name][index] * multiple))


def _add_province(rows: _Rows, draws: Draws, province: paper.Province, farm_count: int, multiple: int) -> None:
    """Adds a distributor and its farms, whose months add up to exactly the yearly figures of Table 2."""
    room = round(province.uptake / 4, -1) * multiple
    rows["Distributors"].append((province.name, *province.place, room, paper.DISTRIBUTOR_HOLDING_COST))
    sizes = [draws.within((0.4, 1.6)) for _ in range(farm_count * multiple)]
    weights = [size * season * draws.within((0.85, 1.15)) for size in sizes for season in _SEASON]

    def by_farm(yearly: int) -> list[list[int]]:
        parts = apportion(yearly * multiple, weights)
        return [parts[start : start + len(_SEASON)] for start in range(0, len(parts), len(_SEASON))]

    limits = {name: (by_farm(least), by_farm(most)) for name, (least, most) in province.limits.items()}
    for index, tenths in enumerate(by_farm(province.uptake * 10)):
        farm = f"Farm {len(rows['Farms']) + 1}"
        rows["Farms"].append((farm, province.name, *draws.near(province.place, 0.6), *(part / 10 for part in tenths)))
        for name, product in paper.FERTILIZERS.items():
            rows["Farm response"].append((farm, name, *(draws.within(bounds, 3) for bounds in product.response)))
            rows["Farm minimum"].append((farm, name, *limits[name][0][index]))
            rows["Farm maximum"].append((farm, name, *limits[name][1][index]))


def _leachate_lanes(network: Network) -> Table:
    farms = network["Farms"].names("Farm")
    costs = LaneCosts(network).by_distance(farms, network["Farms"].names("Distributor"), "Leachate freight")
    listed = [(farm, _CENTRE, round(cost, 2)) for farm, cost in zip(farms, costs.tolist(), strict=True)]
    return Table.from_rows(SHEETS["Lanes"], 0, listed)
