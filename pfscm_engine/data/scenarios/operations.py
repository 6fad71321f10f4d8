"""The three operations of a change (set, multiply and add), and what each makes of a cell."""

import math
import re
from collections.abc import Callable
from decimal import Decimal

from pfscm_engine.data.parsing.cells import parse_cell, why_not_a_number
from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.parsing.units import Quantity, quantity_of
from pfscm_engine.data.scenarios.change import ADD, MULTIPLY, SCENARIOS, SET, Change
from pfscm_engine.data.scenarios.targets import ChangeError
from pfscm_engine.data.schema import Blank, Cell, Choice, Column, Number
from pfscm_engine.data.selection import text_of
from pfscm_engine.data.sheets import NO_LIMIT, SHEETS

VALUE = SHEETS[SCENARIOS].columns[SHEETS[SCENARIOS].position("Value")]
PERCENTAGE = re.compile(r"[-+]?[0-9]+(?:\.[0-9]+)?%")
"""How the Value column holds a percentage."""


def operation_of(change: Change, column: Column) -> tuple[str, Cell]:
    """Returns the operation and value, with a percentage worked out. Raises ChangeError unless they suit `column`."""
    operation, value = fold(text_of(change.operation)), change.value
    if operation not in (SET, MULTIPLY, ADD):
        fault = f'There is no change "{text_of(change.operation)}".' if operation else "Change is blank."
        raise ChangeError("Change", f"{fault} Give set, multiply or add.")
    if value is None:
        # A forgotten value must not pass for a capacity of 0.
        if operation == SET and isinstance(column.blank, Blank) and column.blank is not Blank.REQUIRED:
            return SET, None
        raise ChangeError("Value", f"Value is blank. Give the value to {operation}{' by' * (operation == MULTIPLY)}.")
    if not isinstance(column.kind, Number):
        if operation != SET:
            raise ChangeError("Change", f"{column.header} is a name, so it can only be set.")
        words = column.kind.words if isinstance(column.kind, Choice) else ()
        return SET, next((word for word in words if fold(word) == fold(text_of(value))), text_of(value))
    if percentage := _percentage(value):
        operation, value = _from_percentage(operation, percentage, column)
    if isinstance(value, str):
        words = (*column.kind.words, *[NO_LIMIT] * (column.blank is Blank.NO_LIMIT))
        word = next((word for word in words if fold(word) == fold(value)), None)
        if word is None:
            raise ChangeError("Value", why_not_a_number(value, column))
        if operation != SET:
            raise ChangeError("Change", f"The word {word} goes only with set.")
        return SET, word if word in column.kind.words else None
    if not math.isfinite(value):
        raise ChangeError("Value", f"Value is {value}, which cannot be planned with. Type a number.")
    if operation == MULTIPLY and value < 0 and column.blank is Blank.NO_LIMIT:
        raise ChangeError("Value", f"{column.header} cannot be negative. Multiply by 0 or more.")
    return operation, value


def percentage_warning(change: Change) -> str:
    """Warns of `multiply 10%`, which is what Excel makes of a typed +10%. Returns "" for other changes."""
    typed = _percentage(change.value)
    if fold(text_of(change.operation)) != MULTIPLY or not typed[:1].isdigit() or not 0 < float(typed[:-1]) < 100:
        return ""
    return f"This leaves {typed} of the value. Excel drops a typed plus sign, so for {typed} more, use add {typed}."


def calculate(cell: Cell, operation: str, value: float, column: Column, implied: Callable[[], float]) -> Cell:
    """Returns the cell after `multiply` or `add`. `implied` gives the number that a blank takes from elsewhere."""
    if isinstance(cell, str) and cell != NO_LIMIT:
        return cell
    number = column.blank_number if cell is None else math.inf if isinstance(cell, str) else cell
    if math.isinf(number):
        return 0.0 if operation == MULTIPLY and not value else cell
    if math.isnan(number) and not math.isfinite(number := implied()):
        return cell
    # In decimals, so that 100 × 1.1 is 110, as if it had been typed.
    left, right = Decimal(repr(float(number))), Decimal(repr(float(value)))
    return float(left * right if operation == MULTIPLY else left + right) + 0.0


def _percentage(value: Cell) -> str:
    """Returns the value in the form of `PERCENTAGE`, or "" if it is no percentage."""
    text = text_of(parse_cell(value, VALUE, None)) if isinstance(value, str) else ""
    return text if PERCENTAGE.fullmatch(text) else ""


def _from_percentage(operation: str, percentage: str, column: Column) -> tuple[str, float]:
    """`add 10%` and `multiply +10%` both give a tenth more, except that a share gains ten points by `add`."""
    fraction, is_share = Decimal(percentage[:-1]) / 100, isinstance(column.kind, Number) and column.kind.maximum == 1
    if operation == SET and quantity_of(column) is not Quantity.RATIO:
        way_out = f"To leave {percentage} of it, use multiply. To move it by {percentage}, use add."
        raise ChangeError("Value", f"{column.header} cannot be set to a percentage. {way_out}")
    if (operation == ADD and not is_share) or (operation == MULTIPLY and percentage[0] in "+-"):
        return MULTIPLY, float(1 + fraction)
    return operation, float(fraction)
