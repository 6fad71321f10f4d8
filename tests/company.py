"""A small format 2 network for tests, with a row in every new sheet."""

from pfscm_engine import Network
from pfscm_engine.data.edits.cells import set_cells

MONTHS = ("Jan 2027", "Feb 2027", "Mar 2027")


def made(item, line, recipe, cost, rate):
    row = {"Manufacturer": "Works", "Product": item, "Line": line, "Recipe": recipe}
    return row | {"Production cost": cost, "Rate": rate}


def lane(start, end, cost, **more):
    return {"From": start, "To": end, "Cost per ton": cost} | {
        key.replace("_", " "): each for key, each in more.items()
    }


ROWS = {
    "Products": [("DAP",), ("MAP",)],
    "Recipes": [
        ("Acid", "Phosphate", 3),
        ("Acid", "Sulfur", 1),
        ("DAP", "Acid", 0.5),
        {"Product": "DAP", "Material": "Acid", "Recipe": "Wet", "Tons per ton": 0.6},
        ("MAP", "Acid", 0.55),
    ],
    "Mines": [("Mine", 35.0, 50.0, 50, "no limit", "no limit", 9000)],
    "Suppliers": [
        ("Imports", "Sulfur", None, None, 100, 900, 900, 900),
        ("Trader", "DAP", None, None, 600, 50, 50, 50),
    ],
    "Manufacturers": [("Works", 35.5, 50.5, 500, 2)],
    "Lines": [("Works", "Reactor", 600, 600, 600), ("Works", "Granulator", 500, 500, 400)],
    "Production": [
        made("Acid", "Reactor", None, 80, 2),
        made("DAP", "Granulator", None, 30, 4),
        made("DAP", "Granulator", "Wet", 20, 3),
        made("MAP", "Granulator", None, 35, 4),
    ],
    "Distributors": [("Depot", 36.0, 50.5, 100, 3), {"Distributor": "Port", "Throughput": 2000, "Holding cost": 1}],
    "Farms": [("Hill", "Depot", 36.1, 50.6), {"Farm": "Co-op", "Priority": 1}],
    "Orders": [("Hill", "DAP", 700, None, 10, 20, 30), ("Co-op", "MAP", 720, 0.5, 100, None, 100)],
    "Storage": [("Port", "Sulfur", 3000), ("Works", "Sulfur", 1000, 1.5, 100)],
    "Opening stock": [("Works", "Sulfur", 200)],
    "In transit": [("Port", "Sulfur", 400, 250)],
    "Contracts": [("Imports", "Sulfur", 2, 3, 500, None, 40), ("Imports", "Sulfur", 1, 1, None, 800)],
    "Lanes": [
        lane("Imports", "Port", 15, Mode="Vessel", Lead_time=1, Load_size=500, Cost_per_load=2000),
        lane("Port", "Works", 10),
        lane("Port", "Works", 6, Mode="Rail", Capacity=300),
        lane("Trader", "Depot", 5, Item="DAP"),
        lane("Works", "Co-op", 12),
    ],
    "By month": [
        ("Suppliers", "Imports", "Sulfur", None, "Price", 90, None, 120),
        ("Lanes", "Port", "Works", "Rail", "Cost per ton", None, "closed"),
        ("Production", "Works", None, "Granulator", "Set-up cost", 500),
    ],
}
COMPANY = Network.from_rows(MONTHS, ROWS, {"Format version": 2})


def company(settings=None, **more_rows):
    """`By_month=[...]` adds rows to the sheet By month."""
    rows = {sheet.replace("_", " "): added for sheet, added in more_rows.items()}
    rows = ROWS | {sheet: [*ROWS.get(sheet, ()), *added] for sheet, added in rows.items()}
    return Network.from_rows(MONTHS, rows, {"Format version": 2, **(settings or {})})


def typed(network, sheet, row, header, value):
    """Types into a cell, as the window does. `header` may be a month's label."""
    declared = network[sheet].sheet
    at = len(declared.columns) + network.months.index(header) if header in network.months else declared.position(header)
    return set_cells(network, sheet, {(row, at): float(value) if isinstance(value, int) else value})
