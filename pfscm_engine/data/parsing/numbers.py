"""Reads numbers that are written as text. Each gives its one possible value, or is refused."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal

from pfscm_engine.data.parsing.names import ascii_digits, clean_name
from pfscm_engine.data.parsing.units import MONEY, Quantity, Unit, Unreadable, is_filler, quantity_of, read_unit
from pfscm_engine.data.schema import Blank, Column, Number

_NOT_A_NUMBER = "is not a number. Type a number, such as 1200 or 0.35."
_SIGNS = str.maketrans({"−": "-", "–": "-", "—": "-", "‐": "-", "‑": "-", "’": "'", "٬": "'", "،": ","})
_SIGNS |= dict(zip(map(ord, "．，－＋（）％＄"), ".,-+()%$", strict=True))
_PARTS = re.compile(
    r"(?P<sign>[-+]?) ?(?P<before>[^\d\-+.,٫]*?) ?(?P<late_sign>[-+]?)"
    r"(?P<digits>[.,٫]?\d(?:[\d.,٫' ]*\d)?)(?P<exponent>[eE][-+]?\d{1,3})? ?(?P<after>(?:[^\d\-+.,٫][^\d+]*)?)"
)
_TRAILING_MINUS = re.compile(r"(.*\d(?:[^\d\-.,]*[^\d\-., ])?)(?: -$|-( ?%| [^\d\-]+)?)")
_NO_CENTS = re.compile(r"(?<=\d[.,])--?(?=$| )")
_COMPASS = {"Latitude": {"N": 1, "S": -1}, "Longitude": {"E": 1, "W": -1}}
_NO_UNIT = Unit()
# Nearly every pasted cell is one of these, and needs none of the slow rules.
_BARE = {mark: re.compile(rf"[0-9]{{1,12}}(?:[{mark}][0-9]{{1,16}})?") for mark in ".,"}


def _pattern(mark: str, groups: str) -> re.Pattern[str]:
    # Thousands come in threes, or as in India, in twos before the last three.
    grouped = rf"[1-9]\d{{0,2}}([{groups}])(?:\d{{3}}\2)*\d{{3}}|[1-9]\d?([{groups}])(?:\d\d\3)+\d{{3}}"
    return re.compile(rf"(\d*|{grouped})(?:[{mark}٫](?P<fraction>\d+))?")


_PATTERNS = {".": _pattern(".", ", '"), ",": _pattern(",", ". '")}


def is_dash(text: str) -> bool:
    return _plain(text).strip("$€£ ") in ("-", "--")


def read_number(
    text: str, column: Column, decimal_mark: str | None, currency: str = "", header_unit: Unit = _NO_UNIT
) -> float | None:
    """Returns the value in our units, or None for a dash that stands for a blank. Raises Unreadable."""
    if decimal_mark in _BARE and _BARE[decimal_mark].fullmatch(text) and header_unit == _NO_UNIT:
        return float(text.replace(",", "."))
    if is_dash(text):
        return _nothing(column)
    plain = _plain(text)
    bracketed = plain.startswith("(") and plain.endswith(")")
    parts = _PARTS.fullmatch(plain[1:-1].strip() if bracketed else plain)
    if not parts:
        raise Unreadable(_NOT_A_NUMBER)
    signs = [sign for sign in (parts["sign"], parts["late_sign"], "-" * bracketed) if sign]
    written = f"{parts['before']} {parts['after']}".strip()
    if direction := _COMPASS.get(column.header, {}).get(written.strip("°º ").upper()):
        signs, written = [*signs, "-" if direction < 0 else "+"], ""
    unit = read_unit(written, quantity_of(column), currency)
    if len(signs) > 1 or unit.unknown or (parts["before"].strip().isalpha() and quantity_of(column) not in MONEY):
        raise Unreadable(_NOT_A_NUMBER)
    if is_filler(written) and not column.unit.startswith(("times", "per")):
        raise Unreadable(_NOT_A_NUMBER)
    if unit == _NO_UNIT and not _names_a_weight(written, column):
        unit = header_unit
    elif header_unit.factor not in (1, unit.factor):
        raise Unreadable("has another unit than its header. Use one unit in both.")
    value = _choose(parts, column, unit, decimal_mark) * unit.factor / (100 if unit.percent else 1)
    number = float(-value if signs == ["-"] else value) + 0.0
    if not math.isfinite(number):
        raise Unreadable("is too large to be a number.")
    return number


def decimal_mark_of(texts: Iterable[str]) -> str | None:
    """Returns the mark that the numbers among these texts prove, unless they prove neither or both."""
    proved: set[str] = set()
    for text in texts:
        if (parts := _PARTS.fullmatch(_plain(text))) and len(readings := _readings(parts)) == 1:
            proved.update(readings)
    return proved.pop() if len(proved) == 1 else None


def _plain(text: str) -> str:
    """Returns the text in ASCII digits and signs. A ledger's "15-" becomes -15, but a price tag's "15,-" is 15."""
    plain = _NO_CENTS.sub("0", ascii_digits(clean_name(text)).translate(_SIGNS).removeprefix("'"))
    minus = _TRAILING_MINUS.fullmatch(plain)
    return f"-{minus[1]}{minus[2] or ''}" if minus else plain


def _names_a_weight(written: str, column: Column) -> bool:
    """Returns whether the words beside a number give its weight, as in "12 t" and not in "$12"."""
    return bool(written) and (quantity_of(column) not in MONEY or bool(re.search(r"/|\bper\b", written)))


def _readings(parts: re.Match[str]) -> dict[str, Decimal]:
    """Returns the value under each decimal mark that the digits allow."""
    readings = {}
    for mark, pattern in _PATTERNS.items():
        match = pattern.fullmatch(parts["digits"])
        if match and not (parts["exponent"] and (match[2] or match[3])):
            whole = re.sub(r"\D", "", match[1])
            readings[mark] = Decimal(f"0{whole}.{match['fraction'] or 0}{parts['exponent'] or ''}")
    return readings


def _choose(parts: re.Match[str], column: Column, unit: Unit, decimal_mark: str | None) -> Decimal:
    readings = _readings(parts)
    if not readings:
        raise Unreadable(_NOT_A_NUMBER)
    if decimal_mark in _PATTERNS:
        if decimal_mark not in readings:
            raise Unreadable(f'does not use "{decimal_mark}" as its decimal mark.')
        return readings[decimal_mark]
    small, large = min(readings.values()), max(readings.values())
    # No latitude or share runs into the thousands.
    if small == large or (isinstance(column.kind, Number) and column.kind.maximum < 1000 and unit.factor == 1):
        return small
    raise Unreadable(
        f"is ambiguous: it is {large:.0f} if its mark separates thousands, or about {small:.1f} if it is the decimal "
        "mark. Type it again as a number, without a thousands separator."
    )


def _nothing(column: Column) -> float | None:
    kind = column.kind
    assert isinstance(kind, Number)
    if quantity_of(column) is Quantity.DEGREES or kind.above_minimum or kind.minimum > 0:
        return None
    if kind.words and column.blank != 0:
        raise Unreadable(f"is ambiguous: a dash may mean 0 or {kind.words[0]}. Type one of them.")
    if column.blank in (Blank.NO_LIMIT, Blank.NOT_SET):
        assert isinstance(column.blank, Blank)
        raise Unreadable(f"is ambiguous: a dash may mean 0 or {column.blank.value}. Type 0, or clear the cell.")
    return 0.0
