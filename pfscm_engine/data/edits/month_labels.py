"""Which month labels are allowed, and how a run of them goes on."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import count

from pfscm_engine.data.edits.refusal import EditError
from pfscm_engine.data.limits import MOST_MONTHS
from pfscm_engine.data.parsing.names import fold

_DATE_FORMATS = (
    *(f"{month}{gap}{year}" for month in ("%b", "%B") for gap in " -" for year in ("%Y", "%y")),
    *("%Y-%m", "%Y/%m", "%m/%Y", "%m-%Y", "%m.%Y", "%Y-%m-01", "%b", "%B"),
)
_LAST_NUMBER = re.compile(r"(.*?)([0-9]+)(\D*)")


def check_labels(labels: Sequence[str]) -> None:
    if len(labels) > MOST_MONTHS:
        raise EditError(f"That would make {len(labels)} months, and the limit is {MOST_MONTHS}.")
    seen: set[str] = set()
    for number, label in enumerate(labels, start=1):
        if not fold(label):
            raise EditError(f"Month {number} has no label. Type one.")
        if fold(label) in seen:
            raise EditError(f'Two months would be called "{label}". Give each its own label.')
        seen.add(fold(label))


def label_after(label: str, taken: Sequence[str]) -> str:
    """Jan 2028 after Dec 2027, and M13 after M12. It is never one that is `taken`."""
    used = set(map(fold, taken))
    following = _following(label) or f"Month {len(taken) + 1}"
    candidates = (following if lap == 1 else f"{following} ({lap})" for lap in count(1))
    return next(candidate for candidate in candidates if fold(candidate) not in used)


def labels_from(first: str, length: int) -> list[str]:
    labels = [first]
    while len(labels) < length:
        labels.append(label_after(labels[-1], labels))
    return labels


def _following(label: str) -> str | None:
    label = re.sub(r" \(\d+\)$", "", label)
    for pattern in _DATE_FORMATS:
        try:
            month = datetime.strptime(label, pattern)
        except ValueError:
            continue
        return (month + timedelta(days=31)).strftime(pattern)
    if numbered := _LAST_NUMBER.fullmatch(label):
        before, digits, after = numbered.groups()
        # A year after a month's name in another language is not a counter.
        if len(digits) < 4:
            return f"{before}{int(digits) + 1:0{len(digits)}}{after}"
    return None
