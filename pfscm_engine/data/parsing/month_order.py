"""Puts months in order, and pairs one sheet's months with another's. Months are never shifted."""

from collections.abc import Sequence
from itertools import pairwise

from pfscm_engine.data.parsing.months import CALENDAR, Month, read_months
from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.parsing.units import split_unit


class MonthMismatch(ValueError):
    """`index` is the label at fault, if one is."""

    def __init__(self, message: str, index: int | None = None) -> None:
        super().__init__(message)
        self.index = index


def chronological(months: Sequence[Month]) -> tuple[list[int], bool]:
    """The months' indices from first to last, and whether any month between them is missing."""
    indices = list(range(len(months)))
    steps = [(later.number - earlier.number) % 12 for earlier, later in pairwise(months)]
    calendar = all(month.style == CALENDAR for month in months)
    of_year = calendar or all(month.bare and 1 <= month.number <= 12 for month in months)
    in_step = of_year and all(step == 1 for step in steps)
    if calendar and any(month.year is None for month in months):
        if in_step or (all(steps) and sum(steps) < 12):
            return indices, not in_step
        raise MonthMismatch("The months are out of order or repeated. Put them in order, or add their years.")
    if in_step and not calendar:
        return indices, False
    times = [(month.year or 0) * 12 + month.number for month in months]
    order = sorted(indices, key=times.__getitem__)
    gaps = [times[later] - times[earlier] for earlier, later in pairwise(order)]
    if 0 in gaps:
        raise MonthMismatch("Two columns are for this month. Keep one.", order[gaps.index(0) + 1])
    if in_step and (order != indices or any(gap != 1 for gap in gaps)):
        # Excel takes a typed "Jan-28" for 28 January of this year, and sorting by that would shift the months.
        raise MonthMismatch("The months follow one another, but their years do not. Correct the years.")
    return order, any(gap != 1 for gap in gaps)


def match_months(wanted: Sequence[str], labels: Sequence[str]) -> tuple[list[int], bool]:
    """For each wanted month, its index in `labels`; and whether running numbers had to be taken for named months."""
    same = [[fold(label) for label in names] for names in (wanted, labels)]
    if sorted(same[0]) == sorted(same[1]):
        return (list(range(len(labels))) if same[0] == same[1] else [same[1].index(name) for name in same[0]]), False
    mine, theirs = ([month for month in _read(names) if month] for names in (wanted, labels))
    if mine and theirs and len(mine) == len(wanted) and len(theirs) == len(labels):
        if (mine[0].style == CALENDAR) != (theirs[0].style == CALENDAR):
            return _match_across_styles(mine, theirs)
        if len(mine) == len(theirs) and all(map(Month.agrees_with, mine, theirs)):
            return list(range(len(mine))), False
    matches = same_months(wanted, labels)
    for index, label in enumerate(labels):
        if not any(index in found for found in matches):
            raise MonthMismatch(f'"{label}" is not among the months of Farms ({_span(wanted)}).', index)
    for label, found in zip(wanted, matches, strict=True):
        if not found:
            raise MonthMismatch(f'The month "{label}" is missing. The months of Farms are {_span(wanted)}.')
        if len(found) > 1 or matches.count(found) > 1:
            raise MonthMismatch(f'It is not clear which column is the month "{label}" of Farms.', found[-1])
    return [found[0] for found in matches], False


def same_months(wanted: Sequence[str], labels: Sequence[str]) -> list[list[int]]:
    """For each wanted month, the index of every label that says the same."""
    others = list(enumerate(zip(map(fold, labels), _read(labels), strict=True)))
    return [
        [at for at, (text, other) in others if text == fold(label) or (month and other and month.agrees_with(other))]
        for label, month in zip(wanted, _read(wanted), strict=True)
    ]


def _read(labels: Sequence[str]) -> list[Month | None]:
    return read_months([split_unit(label)[0] for label in labels])


def _match_across_styles(wanted: list[Month], found: list[Month]) -> tuple[list[int], bool]:
    """One side names its months, and the other numbers them: from the start of the plan, or of the year."""
    if len(wanted) != len(found):
        raise MonthMismatch(f"There are {len(found)} months here, but {len(wanted)} in Farms.")
    names_first = wanted[0].style == CALENDAR
    named, numbered = (wanted, found) if names_first else (found, wanted)
    order = list(range(len(named))) if names_first else chronological(named)[0]
    numbers, of_year = [month.number for month in numbered], [named[index].of_year for index in order]
    from_start = list(range(1, len(named) + 1))
    assumed = False
    if numbers == of_year:
        partners = list(range(len(named)))
    elif sorted(numbers) == from_start:
        assumed = of_year != from_start
        if assumed and sorted(of_year) == from_start and (numbered[0].bare or numbers != from_start):
            raise MonthMismatch("It is not clear whether month 1 is the first month of the plan or of the year.")
        partners = [numbers.index(number) for number in from_start]
    elif sorted(numbers) == sorted(set(of_year)):
        partners = [numbers.index(number) for number in of_year]
    else:
        raise MonthMismatch("These months are not those of Farms: one sheet names them and the other numbers them.")
    if names_first:
        return partners, assumed
    return [order[partners.index(index)] for index in range(len(wanted))], assumed


def _span(labels: Sequence[str]) -> str:
    return f'"{labels[0]}" to "{labels[-1]}"' if labels else "none"
