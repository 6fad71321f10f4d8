"""Evaluates arithmetic typed into a number cell, such as =1200*1.1."""

import ast
import operator
import re
from collections.abc import Callable, Sequence
from fractions import Fraction

_LONGEST = 200
_OPERATIONS: dict[type, Callable[..., Fraction]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}


def evaluate(text: str, decimal_mark: str) -> float | None:
    """Returns the result, or None unless the text is "=" and then plain numbers with + - * / and brackets.

    Thousands marks and % are left out, because 1,200 and 100+10% each have two readings.
    """
    number = re.compile(rf"[0-9]*[{decimal_mark}]?[0-9]+")
    if not text.startswith("=") or len(text) > _LONGEST or not re.fullmatch(r"[-+*/() ]*", number.sub("", text[1:])):
        return None
    # Fractions keep 0.1+0.2 at 0.3. Python's parser sees only each one's place in this list.
    numbers: list[Fraction] = []

    def set_aside(match: re.Match[str]) -> str:
        numbers.append(Fraction(match[0].replace(",", ".")))
        return f" {len(numbers) - 1} "

    try:
        return float(_value(ast.parse(number.sub(set_aside, text[1:]).strip(), mode="eval").body, numbers))
    except (SyntaxError, ZeroDivisionError):
        return None


def _value(node: ast.expr, numbers: Sequence[Fraction]) -> Fraction:
    match node:
        case ast.Constant(int(place)):
            return numbers[place]
        case ast.UnaryOp(sign, operand):
            return _OPERATIONS[type(sign)](_value(operand, numbers))
        case ast.BinOp(left, operation, right) if type(operation) in _OPERATIONS:
            return _OPERATIONS[type(operation)](_value(left, numbers), _value(right, numbers))
    raise SyntaxError
