"""A grid's column: its title, and the declaration that governs its cells."""

import math
from dataclasses import dataclass

from pfscm_desktop.widgets.formatting import format_number
from pfscm_engine.facade.tables import Blank, Column, Number, Quantity, quantity_of


@dataclass(frozen=True)
class ColumnHeading:
    column: Column
    month: str | None = None
    editable: bool = True
    summed: bool = False

    @property
    def title(self) -> str:
        return self.column.header if self.month is None else self.month

    @property
    def numeric(self) -> bool:
        return isinstance(self.column.kind, Number)


def unit_of(column: Column, currency: str) -> str:
    """Returns the unit shown under a title, with the network's currency in it."""
    quantity = quantity_of(column) if isinstance(column.kind, Number) else None
    if quantity in (Quantity.MONEY_PER_TON, Quantity.MONEY_PER_KM, Quantity.MONEY):
        return f"{currency} {column.unit}".strip()
    if column.unit or not isinstance(column.kind, Number):
        return column.unit
    if quantity is Quantity.DEGREES:
        return "degrees"
    return "t per t" if column.help.startswith("Tons of") else "share, 0 to 1" if column.kind.maximum == 1 else ""


def explanation(column: Column) -> str:
    """Returns a column's tooltip: what it holds, in what unit and range, and what a blank means."""
    lines = [column.title, column.help]
    if isinstance(kind := column.kind, Number):
        lowest = f"{'Above' if kind.above_minimum else 'From'} {format_number(kind.minimum)}"
        if kind.minimum > -math.inf:
            lines.append(f"{lowest} to {format_number(kind.maximum)}." if kind.maximum < math.inf else f"{lowest} up.")
    return "\n".join(filter(None, [*lines, blank_rule(column)]))


def blank_rule(column: Column) -> str:
    if column.blank is Blank.REQUIRED:
        return "It must be filled in."
    return f"Blank means {meaning}." if (meaning := blank_meaning(column)) else ""


def blank_meaning(column: Column) -> str:
    if isinstance(column.blank, Blank):
        return column.blank.value if column.blank is Blank.NO_LIMIT else ""
    return column.blank if isinstance(column.blank, str) else format_number(column.blank)
