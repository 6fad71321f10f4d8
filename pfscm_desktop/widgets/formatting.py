"""Formats numbers and names as text, in the user's locale."""

import math
from collections.abc import Iterable
from functools import cache

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLocale

from pfscm_engine.facade.plans import Measure

SHOWN_DIGITS = 10
"""Significant digits in a grid: enough for anything typed, too few for floating-point noise."""
_MOST_PADDING = 4
_SAMPLED_ROWS = 1000


def decimal_mark() -> str:
    """Returns the locale's decimal mark, "." or ",", as `parse_cell` takes it."""
    return "," if QLocale().decimalPoint() == "," else "."


def format_number(value: float, decimals: int | None = None) -> str:
    """Formats a number with grouped thousands. With no `decimals`, it has as many as the value needs."""
    if not math.isfinite(value):
        return "" if math.isnan(value) else "∞" if value > 0 else "-∞"
    if decimals is None:
        text = f"{value + 0.0:,.{SHOWN_DIGITS}g}" if abs(value) < 10**SHOWN_DIGITS else f"{value:,.0f}"
    else:
        text = f"{value:z,.{decimals}f}"
    return text.translate(_marks(decimal_mark(), QLocale().groupSeparator()))


def format_padded(value: float, decimals: int) -> str:
    """Formats a number with at least `decimals`, so that a column lines up. It is never rounded to them."""
    return format_number(value, decimals if round(value, decimals) == value else None)


def usual_decimals(numbers: NDArray[np.float64]) -> int:
    """Returns the decimals that nine in ten numbers need, so that one odd figure does not widen a column."""
    numbers = numbers[:: len(numbers) // _SAMPLED_ROWS + 1]
    numbers = numbers[np.isfinite(numbers) & (np.abs(numbers) < 10**SHOWN_DIGITS)]
    exact = (np.count_nonzero(np.round(numbers, decimals) == numbers) for decimals in range(_MOST_PADDING + 1))
    return next((decimals for decimals, count in enumerate(exact) if count >= 0.9 * numbers.size), 0)


def format_exact(value: float) -> str:
    """Formats a number with every digit and no grouping, so that it reads back as the same number."""
    text = repr(float(value) + 0.0).removesuffix(".0")
    if "e" in text:
        text = np.format_float_positional(value, trim="-")
    return text.replace(".", decimal_mark())


def counted(count: int, noun: str, plural: str = "") -> str:
    """Writes a count with its noun, as in "1 farm" and "5,650 farms"."""
    return f"{format_number(count, 0)} {noun if count == 1 else plural or noun + 's'}"


@cache
def _marks(decimal: str, group: str) -> dict[int, str]:
    return {ord("."): decimal, ord(","): group}


def measure_text(value: float, measure: Measure) -> str:
    """Formats a report's value, or NaN as nothing. One that is too small to show is still told from zero."""
    if math.isnan(value):
        return ""
    shown, sign = (100 * value, "%") if measure.percent else (value, "")
    least = 10.0**-measure.decimals
    if 1e-9 < shown <= least / 2:
        return f"<{format_number(least, measure.decimals)}{sign}"
    return format_number(shown, measure.decimals) + sign


def with_unit(value: float, measure: Measure, unit: str = "") -> str:
    text = measure_text(value, measure)
    return f"{text} {measure.unit or unit}".strip() if text else "none"


def tab_separated(rows: Iterable[Iterable[str]]) -> str:
    return "".join("\t".join(row) + "\n" for row in rows)


def as_pasted_text(name: str) -> str:
    """Quotes a name so that a spreadsheet pastes it as one cell of text, never as a formula."""
    if name.startswith(("=", "+", "-", "@")):
        name = f"'{name}"
    return '"' + name.replace('"', '""') + '"' if any(mark in name for mark in '"\t\n\r') else name


def signed(value: float, decimals: int = 0) -> str:
    return ("" if not round(value, decimals) else "+" if value > 0 else "−") + format_number(abs(value), decimals)
