"""The largest networks, files and numbers that PFSCM takes."""

from collections.abc import Mapping

from pfscm_engine.data.parsing.units import Quantity, quantity_of
from pfscm_engine.data.problems import Problem
from pfscm_engine.data.schema import Column
from pfscm_engine.data.sheets import BY_MONTH, SHEETS

MOST_ROWS = {
    "Farms": 20_000,
    "Products": 200,
    "Orders": 200_000,
    "Lines": 10_000,
    "Storage": 50_000,
    "In transit": 50_000,
    "Contracts": 10_000,
    BY_MONTH: 50_000,
}
MOST_MONTHS = 60
MOST_DECISIONS = 1_500_000
MOST_UNPACKED_BYTES = 500_000_000
MOST_CSV_BYTES = 50_000_000
MOST_CELLS = 5_000_000
"""Filled cells in the sheets that are read."""
LONGEST_NAME = 255

_LARGEST = {
    **dict.fromkeys((Quantity.TONS, Quantity.TONS_PER_HOUR, Quantity.HOURS), 1e9),
    **dict.fromkeys((Quantity.MONEY_PER_TON, Quantity.MONEY_PER_KM), 1e12),
    Quantity.MONEY: 1e15,
    Quantity.SCALE: 1e20,
}
_SMALLEST = {
    **dict.fromkeys(("Batch size", "Truck size", "Load size"), 1e-3),
    **dict.fromkeys(
        ("Leachate P content", "Uptake", "Rate", "Cost weight", "Cost scale", "Yield scale", "PUE scale"), 1e-6
    ),
}


def largest_value(column: Column) -> float:
    """Returns a column's limit. Beyond it, sums lose the 0.001 t to which rules hold, or solvers see infinity."""
    return _LARGEST.get(quantity_of(column), 1e6)


def smallest_value(column: Column) -> float:
    """Returns the least value above 0, in the columns that the model divides by."""
    return _SMALLEST.get(column.header, 0.0)


def decision_count(rows: Mapping[str, int], months: int, version: int = 1, farms_with_orders: int | None = None) -> int:
    """Counts deliveries, shipments, production, stocks and purchases, from the number of rows in each sheet.

    Where `farms_with_orders` is not known yet, it takes the most that there can be, which gives the fewest decisions.
    """
    plants, distributors, orders = rows["Manufacturers"], rows["Distributors"], rows.get("Orders", 0)
    ordering = min(rows["Farms"], orders) if farms_with_orders is None else farms_with_orders
    per_product = rows["Farms"] - ordering + plants * distributors + 2 * plants + distributors
    purchases = plants * (rows["Mines"] + rows["Suppliers"] + rows["Recycling"])
    listed_rows = orders + rows["Lanes"] + rows["Production"] + rows["Storage"] if version > 1 else 0
    return months * (rows["Products"] * per_product + purchases + listed_rows)


def too_many_rows(sheet: str) -> Problem:
    what = sheet.lower() if SHEETS[sheet].since == 1 else f"rows in {sheet}"
    message = f"There are more than {MOST_ROWS[sheet]:,} {what}, which is the limit. Group some of them."
    return Problem(message, sheet, sheet=sheet)


def passed_limits(
    rows: Mapping[str, int], months: int, version: int = 1, farms_with_orders: int | None = None
) -> list[Problem]:
    problems = [too_many_rows(sheet) for sheet, most in MOST_ROWS.items() if rows[sheet] > most]
    if months > MOST_MONTHS:
        message = f"There are {months} months, and the limit is {MOST_MONTHS} months. Plan a shorter period."
        problems.append(Problem(message, "Farms", sheet="Farms"))
    if not problems and (decisions := decision_count(rows, months, version, farms_with_orders)) > MOST_DECISIONS:
        problems.append(
            Problem(
                f"The model would have {decisions:,} decisions, and the limit is {MOST_DECISIONS:,}. "
                "Plan fewer months or products at once, or group sites."
            )
        )
    return problems
