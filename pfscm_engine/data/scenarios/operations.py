"""What set, multiply and add make of one cell."""

import math
from collections.abc import Callable
from decimal import Decimal

from pfscm_engine.data.parsing.cells import why_not_a_number
from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.scenarios.change import ADD, MULTIPLY, SET, Change, text_of
from pfscm_engine.data.scenarios.targets import ChangeError
from pfscm_engine.data.schema import Blank, Cell, Column, Number


def operation_of(change: Change) -> str:
    typed = text_of(change.operation)
    if fold(typed) not in (SET, MULTIPLY, ADD):
        fault = f'There is no change "{typed}".' if typed else "Change is blank."
        raise ChangeError("Change", f"{fault} Give set, multiply or add.")
    return fold(typed)


def value_of(change: Change, column: Column) -> Cell:
    """The change's value, once it is known to suit the column."""
    operation, value = operation_of(change), change.value
    if value is None:
        # A forgotten value must not pass for a capacity of 0.
        if operation == SET and column.blank in (Blank.NO_LIMIT, Blank.NOT_SET):
            return None
        raise ChangeError("Value", f"Value is blank. Give the value to {operation}{' by' * (operation == MULTIPLY)}.")
    if not isinstance(column.kind, Number):
        if operation != SET:
            raise ChangeError("Change", f"{column.header} is a name, so it can only be set.")
        return text_of(value)
    if isinstance(value, str):
        word = next((word for word in column.kind.words if fold(word) == fold(value)), None)
        if word is None:
            raise ChangeError("Value", why_not_a_number(value, column))
        if operation != SET:
            raise ChangeError("Change", f"The word {word} goes only with set.")
        return word
    if not math.isfinite(value):
        raise ChangeError("Value", f"Value is {value}, which cannot be planned with. Type a number.")
    if operation == MULTIPLY and value < 0 and column.blank is Blank.NO_LIMIT:
        raise ChangeError("Value", f"{column.header} cannot be negative. Multiply by 0 or more.")
    return value


def worked(cell: Cell, operation: str, value: float, column: Column, implied: Callable[[], float]) -> Cell:
    """`multiply` or `add`. `implied` gives the number behind a blank whose meaning lies elsewhere in the network."""
    if isinstance(cell, str):
        return cell
    number = column.blank_number if cell is None else cell
    if math.isinf(number):
        return 0.0 if operation == MULTIPLY and not value else cell
    if math.isnan(number) and math.isnan(number := implied()):
        return cell
    # In decimals, so that 100 × 1.1 is 110, as if it had been typed.
    left, right = Decimal(repr(float(number))), Decimal(repr(float(value)))
    return float(left * right if operation == MULTIPLY else left + right) + 0.0
