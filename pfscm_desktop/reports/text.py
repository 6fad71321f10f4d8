"""A report's numbers as text in the user's locale."""

import math
from collections.abc import Iterable

from pfscm_desktop.tables.number_format import format_number
from pfscm_engine.reports.report import Measure


def measure_text(value: float, measure: Measure) -> str:
    """Empty where there is no value. A value that is too small to show is still told from zero."""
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
    """A name that a spreadsheet will paste as one cell of text, never as a formula."""
    if name.startswith(("=", "+", "-", "@")):
        name = f"'{name}"
    return '"' + name.replace('"', '""') + '"' if any(mark in name for mark in '"\t\n\r') else name
