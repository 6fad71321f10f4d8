"""Words for tons, months and lists of names."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby

_MOST_NAMED = 3
_COUNTED = re.compile(r"month (\d+)", re.IGNORECASE)


def tons(amount: float) -> str:
    return f"{amount:,.0f} t" if amount >= 100 else f"{float(f'{amount:.3g}'):g} t"


def listed(names: Sequence[str], most: int = _MOST_NAMED) -> str:
    """Such as "A, B and 12 others"."""
    shown = list(names) if len(names) <= most else [*names[: most - 1], f"{len(names) - most + 1:,} others"]
    return shown[0] if len(shown) == 1 else f"{', '.join(shown[:-1])} and {shown[-1]}"


def months_of(labels: Sequence[str], months: Iterable[int]) -> str:
    """Such as "Jan and Aug–Oct", or "months 8–10" where the labels are bare numbers."""
    chosen = sorted(set(months))
    runs = [[month for _, month in run] for _, run in groupby(enumerate(chosen), lambda pair: pair[1] - pair[0])]
    spans = [labels[run[0]] if len(run) == 1 else f"{labels[run[0]]}–{labels[run[-1]]}" for run in runs]
    prefix = ("month " if len(chosen) == 1 else "months ") if labels[chosen[0]].isdigit() else ""
    return prefix + listed(spans, len(spans))


def span_of(labels: Sequence[str], months: Iterable[int]) -> str:
    """Such as "Mar–Apr", or "months 3–4" where the labels are "Month 3" and "Month 4"."""
    numbers = [match[1] for match in map(_COUNTED.fullmatch, labels) if match]
    return months_of(numbers if len(numbers) == len(labels) else labels, months)
