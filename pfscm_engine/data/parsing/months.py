"""Reads headers as months, puts them in order, and pairs one sheet's with another's. Months are never shifted."""

import json
import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache, lru_cache
from importlib import resources
from itertools import pairwise

from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.parsing.units import split_unit

CALENDAR = "calendar"
COUNTED = "month"

_MONTH_WORDS = {"", "m", "mo", "mon", "mth", "month"}
_OTHER_PERIODS = {"q", "quarter", "h", "w", "wk", "week", "d", "day", "y", "year", "fy"}
_FIELD_WORDS = re.compile(r"\b(?:demand|capacity|minimum|maximum)\b")
_EAST_ASIAN = re.compile(r"(?:(\d{4}) ?[年년] ?)?(\d{1,2}) ?[月월]")
_TIME_OF_DAY = re.compile(r"[ t]\d\d?:\d\d(?::\d\d)?z?$")
_LARGEST_COUNT = 200
_SERIAL_DATES = range(36_526, 73_051)  # 2000 to 2099, as Excel counts days
_SERIAL_START = date(1899, 12, 30)
ENGLISH = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
SOLAR_HIJRI = 12
"""Added to the numbers of that calendar's months, so that Farvardin never passes for January."""
_SOLAR_NAMES = (
    *("farvardin فروردین", "ordibehesht اردیبهشت", "khordad خرداد", "tir تیر", "mordad مرداد امرداد"),
    *("shahrivar شهریور", "mehr مهر", "aban آبان", "azar آذر", "dey دی", "bahman بهمن", "esfand اسفند"),
)
_SHORTEST_ABBREVIATION = 3


@dataclass(frozen=True)
class Month:
    """A header's month. `style` is CALENDAR, where `number` is of the year, or the word before a running number."""

    style: str
    number: int
    year: int | None = None
    bare: bool = False
    """Written as a number alone, which may count the plan's months or the year's."""

    @property
    def of_year(self) -> int:
        return (self.number - 1) % 12 + 1

    def agrees_with(self, other: "Month") -> bool:
        same_kind = (self.style == CALENDAR) == (other.style == CALENDAR)
        return (
            same_kind and self.number == other.number and (self.year == other.year or None in (self.year, other.year))
        )


def date_label(day: date) -> str:
    return f"{ENGLISH[day.month - 1][:3]} {day.year}"


def serial_date(number: float) -> date | None:
    """Returns the date that a header was, before its cell lost the date format."""
    return _SERIAL_START + timedelta(days=number) if number.is_integer() and int(number) in _SERIAL_DATES else None


def read_months(labels: Sequence[str]) -> list[Month | None]:
    """Returns the month of each label that is written in the row's main style, and None for the others."""
    parts = [_split(label) for label in labels]
    named = month_numbers({word for word, _ in parts if word not in _MONTH_WORDS})

    def read(day_first: bool) -> list[Month | None]:
        return [_read(label, *part, named, day_first) for label, part in zip(labels, parts, strict=True)]

    # Of the two ways to read 01/02/2027, the right one gives each column its own month.
    months = max(read(day_first=True), read(day_first=False), key=lambda found: len(set(found) - {None}))
    styles = Counter(month.style for month in months if month)
    main = max(styles, key=lambda style: (styles[style], style == COUNTED, style == CALENDAR), default=None)
    return [month if month and month.style == main else None for month in months]


def _split(label: str) -> tuple[str, list[str]]:
    text = _FIELD_WORDS.sub("", _TIME_OF_DAY.sub("", fold(label)))
    return " ".join(re.sub(r"[\d\-–/.,_'#:()]", " ", text).split()), re.findall(r"\d{1,9}", text)


def _read(label: str, word: str, digits: list[str], named: dict[str, int], day_first: bool) -> Month | None:
    numbers = [int(number) for number in digits]
    if match := _EAST_ASIAN.fullmatch(fold(label)):
        return _calendar(int(match[2]), int(match[1]) if match[1] else None)
    if word in named and len(numbers) <= 2:
        # A lone number under 10 is a day, as in "1 Jan".
        year = max(numbers) if max(numbers, default=0) > 99 else numbers[-1] if numbers and numbers[-1] > 9 else None
        if year is not None and year < 100:
            year = None if named[word] > SOLAR_HIJRI else year + 2000
        return Month(CALENDAR, named[word], year)
    if len(numbers) == 1 and numbers[0] <= _LARGEST_COUNT and word not in _OTHER_PERIODS:
        return Month(COUNTED if word in _MONTH_WORDS else word, numbers[0], bare=not word)
    return _numeric_date(numbers, day_first) if word in _MONTH_WORDS else None


def _numeric_date(numbers: list[int], day_first: bool) -> Month | None:
    match numbers:
        case [packed] if packed > 130_000:
            return _calendar(packed % 100, packed // 100)
        case [year, month] | [year, month, _] if year > 999:
            return _calendar(month, year)
        case [month, year] if year > 12:
            return _calendar(month, year)
        case [year, month] if year > 12:
            return _calendar(month, year)
        case [first, second, year]:
            return _calendar(second if day_first else first, year)
    return None


def _calendar(month: int, year: int | None) -> Month | None:
    if year is not None and year < 100:
        year += 2000
    if not 1 <= month <= 12 or (year is not None and not 1300 <= year < 2200):
        return None
    return Month(CALENDAR, month + (SOLAR_HIJRI if year and year < 1600 else 0), year)


def month_numbers(words: Collection[str]) -> dict[str, int]:
    """Returns the month of each word that names one, in the language that explains most of the words.

    One language must serve for all, because "listopad" is October in Croatian and November in Czech.
    """
    english = _named_months(words, {name.lower(): month for month, name in enumerate(ENGLISH, start=1)})
    if len(english) == len(words):
        return english
    return max([english, *(_named_months(words, names) for names in _languages())], key=len)


def _named_months(words: Collection[str], names: dict[str, int]) -> dict[str, int]:
    months = {}
    for word in words:
        bare = _bare(word)
        if bare in names:
            months[word] = names[bare]
        elif len(bare) >= _SHORTEST_ABBREVIATION:
            candidates = {month for name, month in names.items() if name.startswith(bare)}
            if len(candidates) == 1:
                months[word] = candidates.pop()
    return months


@lru_cache(maxsize=1024)
def _bare(word: str) -> str:
    letters = unicodedata.normalize("NFD", fold(word))
    return re.sub(r"[\s.'\-\u0300-\u036f]", "", letters)


@cache
def _languages() -> list[dict[str, int]]:
    table = json.loads(resources.files(__package__).joinpath("month_names.json").read_text(encoding="utf-8"))
    table["languages"]["de"][2].append("mrz")  # Excel's German abbreviation
    solar = {_bare(name): SOLAR_HIJRI + month for month, names in enumerate(_SOLAR_NAMES, 1) for name in names.split()}
    return [solar] + [
        {_bare(name): month for month, names in enumerate(language, start=1) for name in names}
        for language in table["languages"].values()
    ]


class MonthMismatch(ValueError):
    """The months of two sheets differ, or cannot be ordered. `index` is the label at fault, if one is."""

    def __init__(self, message: str, index: int | None = None) -> None:
        super().__init__(message)
        self.index = index


def chronological(months: Sequence[Month]) -> tuple[list[int], bool]:
    """Returns the months' indices from first to last, and whether any month between them is missing."""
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
    """Returns each wanted month's index in `labels`, and whether running numbers had to be taken for named months."""
    same = [[fold(label) for label in names] for names in (wanted, labels)]
    if sorted(same[0]) == sorted(same[1]):
        return (list(range(len(labels))) if same[0] == same[1] else [same[1].index(name) for name in same[0]]), False
    mine, theirs = ([month for month in _months_of_headers(names) if month] for names in (wanted, labels))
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
    """Returns, for each wanted month, the index of every label that says the same."""
    others = list(enumerate(zip(map(fold, labels), _months_of_headers(labels), strict=True)))
    return [
        [at for at, (text, other) in others if text == fold(label) or (month and other and month.agrees_with(other))]
        for label, month in zip(wanted, _months_of_headers(wanted), strict=True)
    ]


def _months_of_headers(labels: Sequence[str]) -> list[Month | None]:
    return read_months([split_unit(label)[0] for label in labels])


def _match_across_styles(wanted: list[Month], found: list[Month]) -> tuple[list[int], bool]:
    """Pairs named months with numbered ones, which count from the start of the plan or of the year."""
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
