"""Spans of months, as short as their labels allow."""

import re
from collections.abc import Iterable, Sequence

from pfscm_engine.data.phrases import months_of

_COUNTED = re.compile(r"month (\d+)", re.IGNORECASE)


def span_of(labels: Sequence[str], months: Iterable[int]) -> str:
    """Such as "Mar–Apr", or "months 3–4" where the labels are "Month 3" and "Month 4"."""
    numbers = [match[1] for match in map(_COUNTED.fullmatch, labels) if match]
    return months_of(numbers if len(numbers) == len(labels) else labels, months)
