"""Describes changes, and their effect on the values, in a planner's words."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pfscm_engine.data.network import Network
from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.phrases import span_of
from pfscm_engine.data.problems import errors_in
from pfscm_engine.data.scenarios.applying import apply_changes
from pfscm_engine.data.scenarios.change import ADD, MULTIPLY, SET, Change, changes_of
from pfscm_engine.data.scenarios.operations import operation_of
from pfscm_engine.data.scenarios.targets import ChangeError, Target, TargetFinder, columns_of, month_range, sheet_of
from pfscm_engine.data.schema import Blank, Cell, Column, Sheet
from pfscm_engine.data.selection import text_of
from pfscm_engine.data.sheets import BY_MONTH, CLOSED, NO_LIMIT, SETTINGS, SHEETS
from pfscm_engine.data.table import is_blank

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
    "Lines": "all plants",
    "Storage": "all sites",
    "In transit": "all sites",
    "Contracts": "all sellers",
    "Recycling": "the recycling centre",
}
BY_DISTANCE = "priced by distance"


def describe(change: Change, months: Sequence[str]) -> str:
    """Words a change, as in "Capacity of Plant 2 (DAP) in Mar–Apr: set to 0 t", or lists a faulty one's cells."""
    try:
        subject, column = _subject(change, months)
        return f"{subject}: {_effect(*operation_of(change, column), column)}"
    except ChangeError:
        return ", ".join(filter(None, map(text_of, change.as_row(""))))


def subject_of(change: Change, months: Sequence[str]) -> str:
    """Words what a change acts on, as in "Capacity of Plant 2 (DAP) in Mar–Apr". Raises ChangeError."""
    return _subject(change, months)[0]


def column_of(change: Change, months: Sequence[str]) -> Column:
    """Returns the declaration of the cells that the change acts on. Raises ChangeError."""
    return _subject(change, months)[1]


def amount(value: float, unit: str = "") -> str:
    digits = f"{value:,.6f}".rstrip("0").rstrip(".")
    return f"{digits} {unit}".strip()


def values_in_words(cells: Sequence[Cell], blank: str = "blank") -> str:
    """Words the range of some cells, as in "400", "400 to 900" or "400 or blank"."""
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
    span = range(columns.start - fixed, columns.stop - fixed) if columns[0] >= fixed else range(len(months))
    span = month_range(change, months) if column.varies and months else span
    when, detail = f" in {span_of(months, span)}" if len(span) < len(months) else "", text_of(change.detail)
    if sheet.name == "Lanes":
        ends = (f" from {name}" if name else "") + (f" to {item}" if item else "") + (f" ({detail})" if detail else "")
        lanes = f"lane{ends}{when}" if name and item else f"listed lanes{ends}{when}"
        return f"L{lanes[1:]}" if column.header == "Cost per ton" else f"{column.header} of the {lanes}", column
    within = ", ".join(filter(None, (item, detail)))
    whose = (name or _EVERY.get(sheet.name, "all farms")) + (f" ({within})" if within else "")
    return f"{_what(sheet, column)} of {whose}{when}", column


def _what(sheet: Sheet, column: Column) -> str:
    if sheet.name in ("Opening stock", "Closing stock"):
        return sheet.name
    if sheet.name == "Contracts" or (sheet.name, column.header) in (("Storage", "Capacity"), ("Orders", "Price")):
        return f"{sheet.name.removesuffix('s')} {column.header.lower()}"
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


def values_at(network: Network, target: Target) -> str:
    """Words what the network holds in the target's cells."""
    table = network[target.sheet.name]
    rows = [row for row in target.rows if row < len(table)]
    if not rows:
        return BY_DISTANCE if target.sheet.name == "Lanes" else "no row"
    column = table.column_at(rows[0], target.columns[0])
    cells = table.cells[np.ix_(rows, target.columns)].ravel().tolist()
    if overrides := network.month_overrides(target.sheet.name, column.header) if column.varies else {}:
        months, blanks = target.months or range(len(network.months)), [None] * len(network.months)
        given = (
            (typed, overrides.get(row, blanks)[month])
            for row, typed in zip(rows, cells, strict=True)
            for month in months
        )
        cells = [typed if cell is None else cell for typed, cell in given]
    on_lines = column is SHEETS["Production"].months and table.filled("Line")[rows].all()
    return values_in_words(cells, NO_LIMIT if column.blank is Blank.NO_LIMIT or on_lines else "blank")


def present_values(base: Network, scenario: str | None, cells: Change) -> str:
    """Words what those cells hold in a scenario or the base, with the unit. It is empty where they name nothing."""
    network = apply_changes(base, changes_of(base, scenario)).network if scenario else base
    try:
        said = values_at(network, TargetFinder(network).target(replace(cells, operation=SET)))
        return f"{said} {column_of(cells, base.months).unit * said[-1].isdigit()}".strip()
    except ChangeError:
        return ""


def effect_of(network: Network, changes: Sequence[Change]) -> str:
    """Words the effect, as in "12 values change. Before: 400 to 900. After: 0.". It is empty if a change fails."""
    applied = apply_changes(network, changes)
    target = next(iter(applied.targets), None)
    if target is None or errors_in(applied.problems):
        return ""
    count = 0
    for name, after in applied.network.tables.items():
        if (before := network[name]) is not after:
            added = after.cells[len(before) :, len(after.sheet.columns) if name == BY_MONTH else after.sheet.keys :]
            count += int((before.cells != after.cells[: len(before)]).sum() + (~is_blank(added)).sum())
    if not count:
        return f"This alters nothing: the value stays {values_at(network, target)}."
    lead = "1 value changes" if count == 1 else f"{count:,} values change"
    return f"{lead}. Before: {values_at(network, target)}. After: {values_at(applied.network, target)}."
