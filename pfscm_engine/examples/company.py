"""A made-up producer in the centre and south of Brazil, whose network uses every sheet and column of format 2."""

from collections import defaultdict
from dataclasses import replace
from typing import Any, NamedTuple

from pfscm_engine.data.network import Network
from pfscm_engine.data.schema import Cell
from pfscm_engine.data.sheets import NO_LIMIT, PHOSPHATE
from pfscm_engine.data.table import Row
from pfscm_engine.examples.company_starter import COMPANY_SETTINGS
from pfscm_engine.examples.draws import Draws, apportion
from pfscm_engine.examples.paper import Place

_Rows = defaultdict[str, list[Row]]

_SEED = 2027
_MONTHS = tuple(
    f"{month} 2027" for month in ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
)
_HOURS = (700, 630, 700, 680, 700, 680, 700, 700, 680, 700, 680, 640)
_SEASON = (7, 7, 5, 5, 6, 8, 11, 13, 14, 11, 7, 6)
"""Orders peak before soy is sown, and again for the second crop of maize."""
_CUSTOMERS, _KEY_ACCOUNTS = 400, 16

_SULFURIC, _PHOSPHORIC = "Sulfuric acid", "Phosphoric acid"
_NPS, _NPK_20, _NPK_15, _PK = "NPS 12-40-0", "NPK 10-20-20", "NPK 15-15-15", "PK 0-20-20"
_PRODUCTS = {
    "MAP": (380_000, 650),
    "DAP": (120_000, 660),
    "TSP": (170_000, 510),
    "SSP": (400_000, 255),
    _NPS: (130_000, 585),
    _NPK_20: (170_000, 540),
    _NPK_15: (110_000, 500),
    _PK: (120_000, 440),
}
"""The tons ordered in the year, and the list price."""
_RECIPES: dict[tuple[str, str | None], dict[str, float]] = {
    (_SULFURIC, None): {"Sulfur": 0.33},
    (_PHOSPHORIC, None): {PHOSPHATE: 1.75, _SULFURIC: 1.5},
    ("MAP", None): {_PHOSPHORIC: 0.98, "Ammonia": 0.14},
    ("DAP", None): {_PHOSPHORIC: 0.87, "Ammonia": 0.22},
    ("TSP", None): {_PHOSPHORIC: 0.65, PHOSPHATE: 0.4},
    ("SSP", None): {PHOSPHATE: 0.6, _SULFURIC: 0.36},
    (_NPS, None): {_PHOSPHORIC: 0.75, "Ammonia": 0.15, _SULFURIC: 0.2},
    (_NPK_20, None): {_PHOSPHORIC: 0.38, "Ammonia": 0.12, "Potash": 0.34, _SULFURIC: 0.1},
    (_NPK_20, "Blend"): {"MAP": 0.39, "Urea": 0.13, "Potash": 0.34},
    (_NPK_15, None): {_PHOSPHORIC: 0.28, "Ammonia": 0.07, "Urea": 0.2, "Potash": 0.25},
    (_NPK_15, "Blend"): {"DAP": 0.33, "Urea": 0.2, "Potash": 0.25},
    (_PK, None): {"SSP": 0.4, "TSP": 0.27, "Potash": 0.34},
}

_EAST, _SOUTH = "East Port", "South Port"
_PORTS = {_EAST: (-23.93, -46.33), _SOUTH: (-25.52, -48.52)}
_COAST, _PLATEAU, _SAVANNA, _VALLEY, _FRONTIER = (
    f"{name} Works" for name in ("Coast", "Plateau", "Savanna", "Valley", "Frontier")
)


class _Works(NamedTuple):
    place: Place
    port: str
    warehouse: int
    overhaul: int
    """The month, from 0, in which its first line stops for half the month."""
    lines: dict[str, dict[str, float]]
    """The tons an hour of each item on each line."""


_WORKS = {
    _COAST: _Works((-24.7, -48.1), _SOUTH, 55_000, 3, {
        "Sulfuric plant": {_SULFURIC: 75},
        "Phosphoric plant": {_PHOSPHORIC: 45},
        "Granulator 1": {"MAP": 34, "DAP": 36},
        "Granulator 2": {_NPS: 28, _NPK_20: 30, "TSP": 26},
    }),
    _PLATEAU: _Works((-19.9, -47.6), _EAST, 70_000, 2, {
        "Sulfuric plant": {_SULFURIC: 90},
        "Phosphoric plant": {_PHOSPHORIC: 52},
        "Granulator 1": {"MAP": 42, "DAP": 44},
        "Granulator 2": {"TSP": 27, _NPS: 25, "MAP": 24},
        "Den": {"SSP": 24},
    }),
    _SAVANNA: _Works((-17.9, -48.4), _EAST, 40_000, 4, {
        "Sulfuric plant": {_SULFURIC: 42},
        "Phosphoric plant": {_PHOSPHORIC: 18},
        "Den": {"SSP": 28, "TSP": 20},
    }),
    _VALLEY: _Works((-23.6, -51.2), _SOUTH, 30_000, 3, {
        "Den": {"SSP": 20},
        "Granulator": {_NPK_20: 16, _NPK_15: 17},
        "Compactor": {_PK: 13},
    }),
    _FRONTIER: _Works((-16.6, -54.4), _EAST, 25_000, 11, {
        "Blender 1": {_NPK_20: 18, _NPK_15: 18},
        "Blender 2": {_NPK_20: 10, _NPK_15: 10},
        "Compactor": {_PK: 11},
    }),
}  # fmt: skip
_MAKING_COST = {"Sulfuric": 12, "Phosphoric": 48, "Granulator": 36, "Den": 24, "Compactor": 22, "Blender": 11}


class _Depot(NamedTuple):
    place: Place
    works: str
    """The nearest plant, which serves its key accounts directly."""
    backup: str | None = None
    """The depot that can take over its customers. Only a depot with one is optional."""


_DEPOTS = {
    "Sorriso": _Depot((-12.5, -55.7), _FRONTIER),
    "Sinop": _Depot((-11.9, -55.5), _FRONTIER, "Sorriso"),
    "Sapezal": _Depot((-13.5, -58.8), _FRONTIER),
    "Primavera": _Depot((-15.6, -54.3), _FRONTIER),
    "Querência": _Depot((-12.6, -52.2), _FRONTIER),
    "Chapadão": _Depot((-18.8, -52.6), _FRONTIER),
    "Rio Verde": _Depot((-17.8, -50.9), _SAVANNA),
    "Jataí": _Depot((-17.9, -51.7), _SAVANNA, "Rio Verde"),
    "Cristalina": _Depot((-16.8, -47.6), _SAVANNA),
    "Unaí": _Depot((-16.4, -46.9), _SAVANNA, "Cristalina"),
    "Barreiras": _Depot((-12.1, -45.0), _SAVANNA),
    "Uberlândia": _Depot((-18.9, -48.3), _PLATEAU),
    "Patos": _Depot((-18.6, -46.5), _PLATEAU, "Uberlândia"),
    "Varginha": _Depot((-21.6, -45.4), _PLATEAU),
    "Ribeirão": _Depot((-21.2, -47.8), _PLATEAU),
    "Araçatuba": _Depot((-21.2, -50.4), _PLATEAU),
    "Dourados": _Depot((-22.2, -54.8), _VALLEY),
    "Maringá": _Depot((-23.4, -51.9), _VALLEY),
    "Assis": _Depot((-22.7, -50.4), _VALLEY, "Maringá"),
    "Cascavel": _Depot((-25.0, -53.4), _VALLEY),
    "Ponta Grossa": _Depot((-25.1, -50.2), _COAST),
    "Guarapuava": _Depot((-25.4, -51.5), _COAST, "Ponta Grossa"),
    "Chapecó": _Depot((-27.1, -52.6), _COAST),
    "Passo Fundo": _Depot((-28.3, -52.4), _COAST),
}

_NOTES = (
    "A made-up producer: 2 ports, 5 plants with 18 lines, 8 products, 24 depots and 400 customers. The depots are "
    "named after towns in Brazil and stand near them. Every other name and figure is made up.",
    "Sulfur, potash, urea and some rock come by the vessel, a month after they are bought. Three plants make their own "
    "acids. Granulators pay for each set-up and have minimum runs, trains are paid by the load, and the plan may "
    "close six of the depots.",
    "Orders peak from July to October, above what the lines can make, so the plan builds stock ahead. Key accounts "
    "have priority 1, and can be served straight from a plant.",
)


def company() -> Network:
    draws = Draws(_SEED)
    rows: _Rows = defaultdict(list)
    rows["Products"] += [(name,) for name in _PRODUCTS]
    for (item, recipe), materials in _RECIPES.items():
        rows["Recipes"] += [
            {"Product": item, "Material": material, "Recipe": recipe, "Tons per ton": tons}
            for material, tons in materials.items()
        ]
    _add_sellers(rows)
    _add_ports(rows)
    for name, works in _WORKS.items():
        _add_works(rows, draws, name, works)
    _add_inland_lanes(rows)
    _add_depots(rows, draws)
    _add_customers(rows, draws)
    _add_scenarios(rows)
    settings: dict[str, Cell] = {
        "Name": "Company",
        **COMPANY_SETTINGS,
        **{"Cost scale": 600_000_000, "Yield scale": 1_600_000, "PUE scale": 1_600_000, "Truck size": 37},
        **{f"{leg} freight": 1.6 for leg in ("Mine", "Manufacturer")},
        **{f"{leg} freight": 2.0 for leg in ("Supplier", "Distributor")},
    }
    return replace(Network.from_rows(_MONTHS, rows, settings), notes=_NOTES)


def _row(**cells: Any) -> dict[str, Any]:
    return {header.replace("_", " "): cell for header, cell in cells.items()}


def _monthly(tons: Cell) -> tuple[Cell, ...]:
    return (tons,) * len(_MONTHS)


def _add_sellers(rows: _Rows) -> None:
    rows["Mines"] += [
        ("Plateau Mine", -19.7, -46.9, 84, *_monthly(85_000)),
        ("Savanna Mine", -18.1, -47.8, 90, *_monthly(45_000)),
        ("Overseas Rock", None, None, 88, *_monthly(NO_LIMIT)),
    ]
    rows["Suppliers"] += [
        ("Gulf Sulfur", "Sulfur", None, None, 135, *_monthly(60_000)),
        ("Spot Sulfur", "Sulfur", None, None, 160, *_monthly(NO_LIMIT)),
        ("Northern Potash", "Potash", None, None, 290, *_monthly(NO_LIMIT)),
        ("Ocean Trading", "Urea", None, None, 340, *_monthly(NO_LIMIT)),
        ("Ocean Trading", "MAP", None, None, 560, *_monthly(20_000)),
        ("Bay Refinery", "Sulfur", -23.2, -45.9, 205, *_monthly(6000)),
        ("Bay Refinery", "Ammonia", -23.2, -45.9, 480, *_monthly(9000)),
        ("Pine Nitrogen", "Ammonia", -25.6, -49.4, 465, *_monthly(7000)),
        ("Pine Nitrogen", "Urea", -25.6, -49.4, 410, *_monthly(3000)),
        ("Ridge Smelter", _SULFURIC, -22.9, -49.6, 78, *_monthly(9000)),
    ]
    rows["Contracts"] += [
        ("Gulf Sulfur", "Sulfur", 1, 6, 150_000, 210_000, 25),
        ("Gulf Sulfur", "Sulfur", 7, 11, 120_000, 180_000, 25),
        ("Northern Potash", "Potash", None, None, 90_000, None, 35),
        ("Overseas Rock", PHOSPHATE, None, None, 300_000, 720_000, 10),
    ]
    rows["By month"] += [
        ("Suppliers", "Spot Sulfur", "Sulfur", None, "Price", 150, 150, 155, 160, 170, 180, 185, 185, 175, 165),
        ("Suppliers", None, "Ammonia", None, "Price", *(None,) * 6, 510, 530, 530, 505),
    ]


def _add_ports(rows: _Rows) -> None:
    for port, (latitude, longitude) in _PORTS.items():
        rows["Distributors"].append(
            _row(Distributor=port, Latitude=latitude, Longitude=longitude, Warehouse_capacity=20_000, Holding_cost=4)
            | _row(Throughput=110_000, Handling_cost=7, Notes="Throughput is what the gates can load.")
        )
        for item, room, opening in (("Sulfur", 70_000, 16_000), ("Potash", 35_000, 9000), ("Urea", 20_000, 3000)):
            rows["Storage"].append((port, item, room, 2))
            rows["Opening stock"].append((port, item, opening))
        rows["Closing stock"].append((port, "Sulfur", 16_000))
    rows["Storage"].append((_SOUTH, PHOSPHATE, 90_000, 1))
    rows["In transit"] += [(_EAST, "Sulfur", 30_000), (_SOUTH, "Sulfur", 15_000), (_SOUTH, PHOSPHATE, 45_000)]
    vessels = (
        ("Gulf Sulfur", _PORTS, 30_000, 840_000),
        ("Spot Sulfur", _PORTS, 15_000, 510_000),
        ("Northern Potash", _PORTS, 20_000, 560_000),
        ("Ocean Trading", _PORTS, 12_000, 400_000),
        ("Overseas Rock", (_SOUTH,), 45_000, 810_000),
    )
    rows["Lanes"] += [
        _row(From=seller, To=port, Mode="Vessel", Cost_per_ton=0, Lead_time=1, Load_size=size, Cost_per_load=charter)
        | _row(Minimum_load=size // 2)
        for seller, ports, size, charter in vessels
        for port in ports
    ]
    rows["By month"].append(("Distributors", _SOUTH, None, None, "Throughput", None, None, 85_000, 85_000))


def _add_works(rows: _Rows, draws: Draws, name: str, works: _Works) -> None:
    """Adds a plant with its lines, and a store for each material that they use."""
    rows["Manufacturers"].append(
        _row(Manufacturer=name, Latitude=works.place[0], Longitude=works.place[1], Warehouse_capacity=works.warehouse)
        | _row(Holding_cost=2.5, Handling_cost=2, Fixed_cost=90_000 * len(works.lines))
    )
    monthly_use: dict[str, float] = defaultdict(float)
    for position, (line, rates) in enumerate(works.lines.items()):
        hours = [full // 2 if (position, month) == (0, works.overhaul) else full for month, full in enumerate(_HOURS)]
        rows["Lines"].append((name, line, *hours))
        kind = line.split()[0]
        recipe = "Blend" if kind == "Blender" else None
        for item, rate in rates.items():
            row = _row(Manufacturer=name, Product=item, Line=line, Recipe=recipe, Rate=rate)
            row["Production cost"] = round(_MAKING_COST[kind] * draws.within((0.9, 1.15)), 1)
            if len(rates) > 1 and kind != "Blender":
                row |= _row(Minimum_run=rate * 72) | {"Set-up cost": rate * 500, "Set-up hours": 16}
            rows["Production"].append(row)
            for material, tons in _RECIPES[item, recipe].items():
                monthly_use[material] += tons * rate * _HOURS[0] / len(rates)
    for material, tons in monthly_use.items():
        week = round(tons / 4, -2)
        if material in _PRODUCTS:
            rows["Opening stock"].append((name, material, week))
        elif material in (_SULFURIC, _PHOSPHORIC, "Ammonia"):
            rows["Storage"].append((name, material, 2 * week, 5))
        else:
            rows["Storage"].append((name, material, 6 * week, 1.5, week, 25 if material == "Sulfur" else None))
            rows["Opening stock"].append((name, material, 2 * week))
    for product in dict.fromkeys(item for rates in works.lines.values() for item in rates if item in _PRODUCTS):
        if product not in monthly_use:
            rows["Opening stock"].append((name, product, 2500))
            rows["Closing stock"].append((name, product, 2500))


def _add_inland_lanes(rows: _Rows) -> None:
    def road(start: str, end: str, item: str | None = None) -> Row:
        return _row(From=start, To=end, Mode="Road", Item=item)

    def rail(start: str, end: str, cost: float, trains: int) -> Row:
        train = _row(Cost_per_ton=2, Load_size=4000, Cost_per_load=4000 * cost, Capacity=4000 * trains)
        return _row(From=start, To=end, Mode="Rail") | train

    rows["Lanes"] += [road(works.port, name) for name, works in _WORKS.items()]
    rows["Lanes"] += [road(_SOUTH, _PLATEAU), road(_EAST, _COAST), road(_COAST, _VALLEY), road(_PLATEAU, _SAVANNA)]
    rows["Lanes"] += [road(start, _FRONTIER) for start in (_PLATEAU, _SAVANNA)]
    rows["Lanes"] += [rail(_EAST, _PLATEAU, 19, 6), rail(_EAST, _FRONTIER, 38, 2), rail(_SOUTH, _VALLEY, 14, 2)]
    for start, depot, cost in ((_PLATEAU, "Rio Verde", 13), (_COAST, "Cascavel", 17)):
        rows["Lanes"] += [road(start, depot), rail(start, depot, cost, 2)]
    rows["Lanes"] += [road(_SOUTH, depot, "MAP") for depot in ("Ponta Grossa", "Cascavel", "Passo Fundo")]
    rows["Lanes"] += [road(_EAST, depot, "MAP") for depot in ("Ribeirão", "Varginha")]
    rows["By month"] += [
        ("Lanes", _EAST, _FRONTIER, "Rail", "Cost per ton", None, "closed", "closed"),
        ("Lanes", _EAST, _PLATEAU, "Rail", "Capacity", None, None, 16_000, 16_000),
    ]


def _add_depots(rows: _Rows, draws: Draws) -> None:
    for name, depot in _DEPOTS.items():
        room = draws.within((4000, 8000), -2)
        rows["Distributors"].append(
            _row(Distributor=name, Latitude=depot.place[0], Longitude=depot.place[1], Warehouse_capacity=room)
            | _row(Holding_cost=3.5, Handling_cost=draws.within((3, 5), 1), Throughput=4 * room)
            | _row(Fixed_cost=draws.within((9000, 22_000), -3), Optional="yes" if depot.backup else None)
        )
        for product in ("MAP", "SSP"):
            rows["Opening stock"].append((name, product, 400))
            rows["Storage"].append(_row(Site=name, Item=product, Safety_stock=200, Cost_below_safety=15))


def _add_customers(rows: _Rows, draws: Draws) -> None:
    """Adds the customers, and shares out each product's tons among those who buy it."""
    towns, products = list(_DEPOTS), list(_PRODUCTS)
    buyers: dict[str, list[tuple[str, float, float, float | None]]] = defaultdict(list)
    for number in range(_CUSTOMERS):
        is_key, is_dealer = number < _KEY_ACCOUNTS, number % 3 == 0
        town = towns[number * 7 % len(towns)]
        depot = _DEPOTS[town]
        name = f"{'Key account' if is_key else 'Dealer' if is_dealer else 'Grower'} {number + 1}"
        latitude, longitude = draws.near(depot.place, 0.8)
        priority = 1 if is_key else None if is_dealer else 2
        rows["Farms"].append(
            _row(Farm=name, Distributor=town, Latitude=latitude, Longitude=longitude, Priority=priority)
        )
        rows["Lanes"] += [(source, name) for source in (depot.works if is_key else None, depot.backup) if source]
        size = draws.within((6, 12) if is_key else (0.3, 1.7))
        discount, firm = (0.96, None) if is_key else (0.98, 0.6) if is_dealer else (1.0, 0.9)
        for product in dict.fromkeys(products[draws.index(len(products))] for _ in range(5 if is_key else 3)):
            buyers[product].append((name, size, discount, firm))
    orders = []
    for product, (tons, price) in _PRODUCTS.items():
        weights = [size * share * draws.within((0.6, 1.4)) for _, size, _, _ in buyers[product] for share in _SEASON]
        parts = iter(apportion(tons, weights))
        for name, _, discount, firm in buyers[product]:
            own_price = round(price * discount * draws.within((0.97, 1.03)))
            orders.append((name, product, own_price, firm, *(next(parts) for _ in _MONTHS)))
    rows["Orders"] += sorted(orders, key=lambda order: int(str(order[0]).split()[-1]))


def _add_scenarios(rows: _Rows) -> None:
    def change(scenario: str, table: str, field: str, how: str, value: Cell, **where: Cell) -> Row:
        return _row(Scenario=scenario, Table=table, Field=field, Change=how, Value=value, **where)

    peak = {"From_month": 7, "To_month": 9}
    rows["Scenarios"] += [
        change("Sulfur up 30%", "Suppliers", "Price", "multiply", 1.3, Item="Sulfur", From_month=4),
        change("Acid plant down", "Lines", "Months", "set", 0, Name=_PLATEAU, Item="Phosphoric plant", **peak),
        change("Rail strike", "Lanes", "Cost per ton", "set", "closed", Detail="Rail", **peak),
        change("Strong season", "Orders", "Months", "multiply", 1.15, From_month=7, To_month=10),
    ]
