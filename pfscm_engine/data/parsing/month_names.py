"""The names of the months, in every language of the Unicode CLDR and in the Solar Hijri calendar."""

import json
import re
import unicodedata
from collections.abc import Collection
from functools import cache, lru_cache
from importlib import resources

from pfscm_engine.data.parsing.names import fold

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


def month_numbers(words: Collection[str]) -> dict[str, int]:
    """The month of each word that names one, in the language that explains most of the words.

    One language must serve for all, because "listopad" is October in Croatian and November in Czech.
    """
    english = _read(words, {name.lower(): month for month, name in enumerate(ENGLISH, start=1)})
    if len(english) == len(words):
        return english
    return max([english, *(_read(words, names) for names in _languages())], key=len)


def _read(words: Collection[str], names: dict[str, int]) -> dict[str, int]:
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
