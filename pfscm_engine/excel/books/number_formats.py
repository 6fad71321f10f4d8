"""Interprets the number formats that change what a cell means."""

import re
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial
from typing import TypeAlias

from openpyxl.styles.numbers import BUILTIN_FORMATS

from pfscm_engine.excel.grid import Flagged, Kept, Labelled, Padded, Percent, Raw, SignedPercent

NumberReader: TypeAlias = Callable[[float], Raw]

BUILT_IN_FORMATS = {
    # openpyxl writes $ where Excel shows the computer's own currency, and lacks the Asian formats.
    **{number: code.replace("$", "") for number, code in BUILTIN_FORMATS.items()},
    **dict.fromkeys((67, 68), "0%"),
    **dict.fromkeys((*range(27, 37), *range(50, 59), *range(71, 82)), "yyyy"),
}

_SYMBOL = re.compile(r"\[\$([^\]-]+)")
_SHOWN = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]|([A-Z]*\$|[^\x00-\x7f])')
_LITERALS = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')
_IN_THOUSANDS = re.compile(r"[0#?](,+)(?![0#?,])")
_KEPT = re.compile(r"general;.*;\[(red|black)\]@")


def text_reader(number_format: str) -> type[Kept] | None:
    """Returns the class for text in this format, if it is one of those that we save with."""
    match = _KEPT.fullmatch(number_format.lower())
    return None if not match else Flagged if match[1] == "red" else Kept


def number_reader(number_format: str, from_1904: bool) -> NumberReader | None:
    """Returns a function that reads a number in this format, where the format changes its meaning."""
    positive = number_format.split(";")[0]
    plain = _LITERALS.sub("", positive).lower()
    if "%" in plain:
        return SignedPercent if "+" in positive else Percent
    if re.search("[dmyhs]", plain.replace("standard", "")):
        return partial(_date, datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30))
    commas = _IN_THOUSANDS.search(plain)
    label, symbol = "".join(map("".join, _SHOWN.findall(positive))), "".join(_SYMBOL.findall(positive))
    digits = len(plain) if re.fullmatch("0+", plain) else 0
    return plain_number_reader(digits, label, 1000 ** len(commas[1] if commas else ""), symbol)


def plain_number_reader(digits: int, label: str, divisor: int, symbol: str) -> NumberReader | None:
    """Returns the reader for a format that shows at least `digits` of the number over `divisor`, with any texts."""
    label = label.strip(" ()\xa0-+")
    if divisor > 1 or label or symbol:
        return partial(_shown_as, Labelled, label=label, divisor=divisor, symbol=symbol)
    return partial(_shown_as, Padded, width=digits) if digits > 1 else None


def _shown_as(kind: type[float], number: float, **format_parts: object) -> float:
    shown = kind(number)
    vars(shown).update(format_parts)
    return shown


def _date(start: datetime, days: float) -> Raw:
    try:
        return start + timedelta(seconds=round(days * 86_400))
    except (OverflowError, ValueError):
        return "#VALUE!"
