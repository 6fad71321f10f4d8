"""A first network with orders, and the empty one to start from."""

from dataclasses import replace

from pfscm_engine.data.network import Network
from pfscm_engine.data.schema import Cell
from pfscm_engine.data.table import Row

COMPANY_SETTINGS: dict[str, Cell] = {
    "Format version": 2,
    "Whole amounts": "no",
    "Shortage rule": "fair shares",
    "Cost weight": 1,
    "Yield weight": 0,
    "PUE weight": 0,
}
"""Plans for margin, in any fraction of a ton, and shares out a shortage."""

_MONTHS = tuple(f"{month} 2027" for month in ("Jan", "Feb", "Mar", "Apr", "May", "Jun"))
_PLANT, _PORT, _SULFUR_SELLER = "River Plant", "Port", "Gulf Sulfur"
_NOTES = (
    "A made-up producer to learn on. River Plant makes its own phosphoric acid, and DAP and MAP share its granulator. "
    "Sulfur takes a month by sea, under a contract.",
    "Orders peak in April, above what the granulator can make, so the plan builds stock ahead. Run once and look at "
    "the bottlenecks: some orders that are not firm go unfilled.",
    'To see a shortage, run the scenario "Granulator down". Growers Union has priority 1 and is served first. The '
    "other buyers of each product miss about the same share.",
)


def _monthly(tons: Cell) -> tuple[Cell, ...]:
    return (tons,) * len(_MONTHS)


def _made(item: str, line: str, cost: float, rate: float) -> Row:
    return {"Manufacturer": _PLANT, "Product": item, "Line": line, "Production cost": cost, "Rate": rate}


def company_starter() -> Network:
    rows: dict[str, list[Row]] = {
        "Products": [("DAP",), ("MAP",)],
        "Recipes": [
            ("Phosphoric acid", "Phosphate", 1.75),
            ("Phosphoric acid", "Sulfur", 0.5),
            ("DAP", "Phosphoric acid", 0.87),
            ("DAP", "Ammonia", 0.22),
            ("MAP", "Phosphoric acid", 0.98),
            ("MAP", "Ammonia", 0.14),
        ],
        "Mines": [("Hill Mine", -22.3, -48.3, 90, *_monthly(14_000))],
        "Suppliers": [
            (_SULFUR_SELLER, "Sulfur", None, None, 140, *_monthly(5000)),
            ("Bay Refinery", "Sulfur", -23.2, -45.9, 215, *_monthly(800)),
            ("Bay Refinery", "Ammonia", -23.2, -45.9, 470, *_monthly("no limit")),
        ],
        "Manufacturers": [(_PLANT, -22.8, -47.2, 4000, 3)],
        "Lines": [(_PLANT, "Acid plant", *_monthly(680)), (_PLANT, "Granulator", *_monthly(600))],
        "Production": [
            _made("Phosphoric acid", "Acid plant", 55, 10),
            _made("DAP", "Granulator", 38, 12),
            _made("MAP", "Granulator", 42, 10),
        ],
        "Distributors": [
            {"Distributor": _PORT, "Latitude": -23.9, "Longitude": -46.3, "Warehouse capacity": 0, "Handling cost": 6},
            ("North Depot", -21.2, -47.8, 1500, 4),
            ("West Depot", -22.2, -49.9, 1500, 4),
        ],
        "Farms": [
            {"Farm": "Growers Union", "Latitude": -22.4, "Longitude": -47.6, "Priority": 1},
            ("Cane Estates", "North Depot", -21.0, -48.2),
            ("Coffee Co-op", "North Depot", -20.6, -47.4),
            ("Citrus Growers", "North Depot", -21.6, -48.4),
            ("Soy Co-op", "West Depot", -22.6, -50.4),
            ("Farm Supply Stores", "West Depot", -21.7, -50.1),
        ],
        "Orders": [
            ("Growers Union", "DAP", 640, None, 1000, 1200, 1800, 2400, 1600, 900),
            ("Growers Union", "MAP", 655, None, 600, 800, 1200, 1600, 1000, 500),
            ("Cane Estates", "MAP", 690, None, 700, 900, 1400, 1800, 1200, 600),
            ("Coffee Co-op", "DAP", 680, None, 400, 500, 900, 1200, 800, 400),
            ("Citrus Growers", "DAP", 685, 0.8, 300, 400, 700, 1000, 600, 300),
            ("Soy Co-op", "MAP", 695, 0.8, 500, 800, 1400, 2000, 1200, 500),
            ("Farm Supply Stores", "DAP", 660, 0.5, 400, 600, 1000, 1400, 1000, 400),
        ],
        "Storage": [(_PORT, "Sulfur", 6000, 1.5), (_PLANT, "Sulfur", 2500, 2, 1000)],
        "Opening stock": [(_PLANT, "Sulfur", 1200), (_PLANT, "DAP", 800), (_PLANT, "MAP", 600)],
        "Closing stock": [(_PLANT, "DAP", 800), (_PLANT, "MAP", 600)],
        "In transit": [(_PORT, "Sulfur", 3000)],
        "Contracts": [(_SULFUR_SELLER, "Sulfur", 1, 5, 14_000, 18_000, 30)],
        "Lanes": [
            {"From": _SULFUR_SELLER, "To": _PORT, "Mode": "Vessel", "Cost per ton": 32, "Lead time": 1},
            {"From": _PORT, "To": _PLANT, "Item": "Sulfur", "Cost per ton": 14},
            (_PLANT, "Growers Union", 7),
        ],
        "By month": [("Suppliers", "Bay Refinery", "Ammonia", None, "Price", None, None, 500, 520, 500)],
        "Scenarios": [("Granulator down", "Lines", _PLANT, "Granulator", "Months", 3, 3, "set", 150)],
    }
    return replace(Network.from_rows(_MONTHS, rows, {"Name": "Company starter", **COMPANY_SETTINGS}), notes=_NOTES)


def company_template() -> Network:
    return Network.from_rows([f"Month {month}" for month in range(1, 13)], {}, COMPANY_SETTINGS)
