"""Reads the dates in a list of orders or loads as months. Many dates may fall in one month."""

import re
from collections.abc import Mapping, Sequence
from datetime import date

from pfscm_engine.data.parsing.months import date_label, same_months
from pfscm_engine.excel.reading.diagnostics import SheetDiagnostics

_YEAR_LAST = re.compile(r"(\d\d?)([./-]) ?(\d\d?)\2 ?(20\d\d|\d\d)(?:[ T]\d\d?:\d\d.*)?")
_PACKED = re.compile(r"(20\d\d)(\d\d)(\d\d)")


def dates_as_months(
    labels: Mapping[int, str], months: Sequence[str], column: int, found: SheetDiagnostics
) -> dict[int, str]:
    """Returns each row's label, with a date such as 14.01.2027 or 20270114 turned into its month.

    Whether the day or the month comes first is decided once for the whole column. Doubt about it is an error.
    """
    read = dict(labels)
    for row, label in labels.items():
        if match := _PACKED.fullmatch(label):
            read[row] = _month_of(*map(int, match.groups())) or label
    matches = {row: match for row, label in labels.items() if (match := _YEAR_LAST.fullmatch(label))}
    parts = {row: (int(match[1]), int(match[3]), 2000 + int(match[4]) % 100) for row, match in matches.items()}
    day_first = {row: _month_of(year, second, first) for row, (first, second, year) in parts.items()}
    month_first = {row: _month_of(year, first, second) for row, (first, second, year) in parts.items()}
    chosen = max(day_first, month_first, key=lambda reading: sum(map(bool, reading.values())))
    # No country that writes points between them puts the month first.
    in_doubt = all(day_first.values()) and all(month_first.values()) and any(m[2] != "." for m in matches.values())
    if in_doubt and (differing := [row for row in parts if day_first[row] != month_first[row]]):
        row = differing[0]
        likely = [reading for reading in (day_first, month_first) if _are_among(set(reading.values()), months)]
        if len(likely) != 1:
            # A list by months dates each of them on its first day.
            firsts = [all(each[at] == 1 for each in parts.values()) for at in (0, 1)]
            likely = [reading for reading, is_first in zip((day_first, month_first), firsts, strict=True) if is_first]
        way_out = "Write the dates with the year first, as in 2027-01-31."
        if likely:
            chosen = likely[0]
            found.warn(row, column, f'"{labels[row]}" is taken to be in {chosen[row]}. If it is not: {way_out}')
        else:
            found.error(row, column, f'"{labels[row]}" may be in {day_first[row]} or {month_first[row]}. {way_out}')
    for row in [row for row, month in chosen.items() if not month][:1]:
        found.error(row, column, f'"{labels[row]}" is no date, or not written like the others. Correct it.')
    return read | {row: month for row, month in chosen.items() if month}


def _month_of(year: int, month: int, day: int) -> str:
    """Returns the month's label, or "" if there is no such date."""
    try:
        return date_label(date(year, month, day))
    except ValueError:
        return ""


def _are_among(labels: set[str], months: Sequence[str]) -> bool:
    return all(same_months(list(labels), months))
