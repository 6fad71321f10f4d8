"""Reads a row of headers as months: dates, numbers, or names in any language of the Unicode CLDR."""

import json
import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache, lru_cache
from importlib import resources

from pfscm_engine.data.parsing.names import fold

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
    """`style` is CALENDAR, with the month of the year as `number`, or the word that comes with a running number."""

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
    """The date that a header was, before its cell lost the date format."""
    return _SERIAL_START + timedelta(days=number) if number.is_integer() and int(number) in _SERIAL_DATES else None


def read_months(labels: Sequence[str]) -> list[Month | None]:
    """The month of each label that is written in the row's main style, and None for the others."""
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
    """The month of each word that names one, in the language that explains most of the words.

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
