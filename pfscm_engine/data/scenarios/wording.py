"""Changes in a planner's words."""

from collections.abc import Sequence

from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.scenarios.change import ADD, MULTIPLY, Change, text_of
from pfscm_engine.data.scenarios.month_words import span_of
from pfscm_engine.data.scenarios.operations import operation_of
from pfscm_engine.data.scenarios.targets import ChangeError, columns_of, sheet_of
from pfscm_engine.data.schema import Blank, Cell, Column, Sheet
from pfscm_engine.data.sheets import CLOSED, SETTINGS

_EVERY = {
    "Products": "all products",
    "Recipes": "all recipes",
    "Mines": "all mines",
    "Suppliers": "all suppliers",
    "Manufacturers": "all plants",
    "Production": "all plants",
    "Distributors": "all distributors",
    "Opening stock": "all sites",
    "Closing stock": "all sites",
    "Recycling": "the recycling centre",
}


def describe(change: Change, months: Sequence[str]) -> str:
    """Such as "Capacity of Plant 2 (DAP) in Mar–Apr: set to 0 t". A change that makes no sense is just spelt out."""
    try:
        subject, column = _subject(change, months)
        return f"{subject}: {_effect(operation_of(change), change.value, column)}"
    except ChangeError:
        return ", ".join(filter(None, map(text_of, change.cells)))


def subject_of(change: Change, months: Sequence[str]) -> str:
    """What the change acts on, such as "Capacity of Plant 2 (DAP) in Mar–Apr". Raises ChangeError."""
    return _subject(change, months)[0]


def column_of(change: Change, months: Sequence[str]) -> Column:
    """The declaration of the cells that the change acts on. Raises ChangeError."""
    return _subject(change, months)[1]


def amount(value: float, unit: str = "") -> str:
    digits = f"{value:,.6f}".rstrip("0").rstrip(".")
    return f"{digits} {unit}".strip()


def values_in_words(cells: Sequence[Cell], blank: str = "blank") -> str:
    """Such as "400", "400 to 900" or "400 or blank"."""
    numbers = [cell for cell in cells if isinstance(cell, float)]
    ends = " to ".join(dict.fromkeys(amount(end(numbers)) for end in (min, max))) if numbers else None
    words = (cell or blank for cell in cells if not isinstance(cell, float))
    return " or ".join([*([ends] if ends else []), *dict.fromkeys(words)])


def signed_percent(percent: float) -> str:
    return f"{'+' if percent >= 0 else '−'}{amount(abs(percent))}%"


def _subject(change: Change, months: Sequence[str]) -> tuple[str, Column]:
    sheet = sheet_of(change)
    columns, fixed = columns_of(change, sheet, months), len(sheet.columns)
    name, item = text_of(change.name), text_of(change.item)
    if sheet.name == "Settings":
        return name, next((each for each in SETTINGS if fold(each.header) == fold(name)), sheet.columns[1])
    column = sheet.months if sheet.months and columns[0] >= fixed else sheet.columns[columns[0]]
    if sheet.name == "Lanes":
        ends = (f" from {name}" if name else "") + (f" to {item}" if item else "")
        return f"Lane{ends}" if name and item else f"Listed lanes{ends}", column
    whose = (name or _EVERY.get(sheet.name, "all farms")) + (f" ({item})" if item else "")
    ranged = columns[0] >= fixed and len(columns) < len(months)
    when = f" in {span_of(months, (at - fixed for at in columns))}" if ranged else ""
    return f"{_what(sheet, column)} of {whose}{when}", column


def _what(sheet: Sheet, column: Column) -> str:
    if sheet.name in ("Opening stock", "Closing stock"):
        return sheet.name
    return f"{column.header} in the farm response" if sheet.name == "Farm response" else column.header


def _effect(operation: str, value: Cell, column: Column) -> str:
    if value is None:
        return "no limit" if column.blank is Blank.NO_LIMIT else "blank"
    if isinstance(value, str):
        return CLOSED if fold(value) == CLOSED else f"set to {value}"
    if operation == MULTIPLY:
        return signed_percent(100 * (value - 1))
    if operation == ADD:
        return f"{'+' if value >= 0 else '−'}{amount(abs(value), column.unit)}"
    return f"set to {amount(value, column.unit)}"
