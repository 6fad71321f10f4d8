"""Words for tons, months and lists of names."""

import re
from collections.abc import Iterable, Sequence

_MOST_NAMED = 3
_COUNTED = re.compile(r"month (\d+)", re.IGNORECASE)
_DATED = re.compile(r"([^\W\d]+) (\d{4})")


def tons(amount: float) -> str:
    return f"{amount:,.0f} t" if amount >= 100 else f"{float(f'{amount:.3g}'):g} t"


def listed(names: Sequence[str], most: int = _MOST_NAMED, last: str = "and") -> str:
    """Joins names, as in "A, B and 12 others"."""
    shown = list(names) if len(names) <= most else [*names[: most - 1], f"{len(names) - most + 1:,} others"]
    return shown[0] if len(shown) == 1 else f"{', '.join(shown[:-1])} {last} {shown[-1]}"


def runs_of(numbers: Iterable[int]) -> list[tuple[int, int]]:
    """Returns the first and last of each run of consecutive numbers."""
    chosen = set(numbers)
    return list(
        zip(
            sorted(n for n in chosen if n - 1 not in chosen),
            sorted(n for n in chosen if n + 1 not in chosen),
            strict=True,
        )
    )


def months_of(labels: Sequence[str], months: Iterable[int]) -> str:
    """Names months, as in "Jan and Aug–Oct", or "months 8–10" where the labels are bare numbers."""
    chosen = sorted(set(months))
    spans = [labels[first] if first == last else _range(labels[first], labels[last]) for first, last in runs_of(chosen)]
    prefix = ("month " if len(chosen) == 1 else "months ") if labels[chosen[0]].isdigit() else ""
    return prefix + listed(spans, len(spans))


def _range(first: str, last: str) -> str:
    """Gives the year once where both months have the same, as in "Jan–Apr 2027"."""
    start, end = _DATED.fullmatch(first), _DATED.fullmatch(last)
    return f"{start[1] if start and end and start[2] == end[2] else first}–{last}"


def span_of(labels: Sequence[str], months: Iterable[int]) -> str:
    """As `months_of`, but gives "months 3–4" where the labels are "Month 3" and "Month 4"."""
    numbers = [match[1] for match in map(_COUNTED.fullmatch, labels) if match]
    return months_of(numbers if len(numbers) == len(labels) else labels, months)
