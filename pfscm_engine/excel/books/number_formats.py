"""The number formats that change what a cell means."""

import re
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial
from typing import TypeAlias

from pfscm_engine.excel.grid import Flagged, Kept, Labelled, Padded, Percent, Raw

NumberReader: TypeAlias = Callable[[float], Raw]

_LITERALS = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')
_IN_THOUSANDS = re.compile(r"[0#?](,+)(?![0#?,])")
_KEPT = re.compile(r"general;.*;\[(red|black)\]@")


def text_reader(number_format: str) -> type[Kept] | None:
    """What to make of text in this format, if it is one of those that we save with."""
    match = _KEPT.fullmatch(number_format.lower())
    return None if not match else Flagged if match[1] == "red" else Kept


def number_reader(number_format: str, from_1904: bool) -> NumberReader | None:
    """What to make of a number in this format, where the format changes its meaning."""
    positive = number_format.split(";")[0]
    plain = _LITERALS.sub("", positive).lower()
    if "%" in plain:
        return Percent
    if re.search("[dmyhs]", plain.replace("standard", "")):
        return partial(_date, datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30))
    commas = _IN_THOUSANDS.search(plain)
    label = "".join(quoted or escaped for quoted, escaped in _LITERALS.findall(positive))
    return plain_number_reader(
        len(plain) if re.fullmatch("0+", plain) else 0, label, 1000 ** len(commas[1] if commas else "")
    )


def plain_number_reader(digits: int, label: str, divisor: int) -> NumberReader | None:
    """For a format that shows at least `digits` of the number over `divisor`, with the text `label` beside it."""
    if divisor > 1 or re.search(r"[^\W\d]|%", label):
        return partial(_labelled, label.strip(" ()"), divisor)
    return partial(_padded, digits) if digits > 1 else None


def _labelled(label: str, divisor: int, number: float) -> Labelled:
    labelled = Labelled(number)
    labelled.label, labelled.divisor = label, divisor
    return labelled


def _padded(width: int, number: float) -> Padded:
    padded = Padded(number)
    padded.width = width
    return padded


def _date(start: datetime, days: float) -> Raw:
    try:
        return start + timedelta(seconds=round(days * 86_400))
    except (OverflowError, ValueError):
        return "#VALUE!"
