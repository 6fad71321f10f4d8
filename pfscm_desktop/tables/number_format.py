"""Numbers as text in the user's locale."""

import math
from functools import cache

import numpy as np
from PySide6.QtCore import QLocale

SHOWN_DIGITS = 10
"""Significant digits in a grid: enough for anything typed, too few for floating-point noise."""


def decimal_mark() -> str:
    """Either "." or ",", as `parse_cell` takes it."""
    return "," if QLocale().decimalPoint() == "," else "."


def format_number(value: float, decimals: int | None = None) -> str:
    """Grouped in thousands, for reading. With no `decimals`, it has as many as the value needs."""
    if not math.isfinite(value):
        return "" if math.isnan(value) else "∞" if value > 0 else "-∞"
    if decimals is None:
        text = f"{value + 0.0:,.{SHOWN_DIGITS}g}" if abs(value) < 10**SHOWN_DIGITS else f"{value:,.0f}"
    else:
        text = f"{value:z,.{decimals}f}"
    return text.translate(_marks(decimal_mark(), QLocale().groupSeparator()))


def format_exact(value: float) -> str:
    """Every digit and no grouping, for an editor or the clipboard: it reads back as the same number."""
    text = repr(float(value) + 0.0).removesuffix(".0")
    if "e" in text:
        text = np.format_float_positional(value, trim="-")
    return text.replace(".", decimal_mark())


def counted(count: int, noun: str, plural: str = "") -> str:
    """As in "1 farm" and "5,650 farms"."""
    return f"{format_number(count, 0)} {noun if count == 1 else plural or noun + 's'}"


@cache
def _marks(decimal: str, group: str) -> dict[int, str]:
    return {ord("."): decimal, ord(","): group}
