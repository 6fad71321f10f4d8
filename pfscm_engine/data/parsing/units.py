"""Units written beside a number or in a header, and the factor that turns them into ours."""

import re
from dataclasses import dataclass, field
from decimal import Decimal
from enum import Enum, auto
from functools import lru_cache

from pfscm_engine.data.parsing.names import clean_name, fold
from pfscm_engine.data.schema import Column


class Unreadable(ValueError):
    """The message completes a sentence that starts with the text, and says how to mend it."""


class Quantity(Enum):
    TONS = auto()
    MONEY_PER_TON = auto()
    MONEY_PER_KM = auto()
    DEGREES = auto()
    SCALE = auto()
    RATIO = auto()


@dataclass(frozen=True)
class Unit:
    factor: Decimal = Decimal(1)
    percent: bool = False
    unknown: tuple[str, ...] = ()
    """Words that are no unit that we know."""
    has_weight: bool = field(default=False, compare=False)


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_TONS = _words("t ton tons tonne tonnes tonnen tonelada toneladas tonnellate mt tn تن طن т 吨")
_MASSES = {
    **dict.fromkeys(_TONS, Decimal(1)),
    **dict.fromkeys(
        _words("kg kgs kilo kilos kilogram kilograms kilogramme kilogrammes kilogramm کیلوگرم کیلو кг"),
        Decimal("0.001"),
    ),
    **dict.fromkeys(_words("kt kton ktons ktonnes kiloton kilotons kilotonne kilotonnes kmt"), Decimal(1000)),
}
_MULTIPLES = {
    **dict.fromkeys(_words("k 000 000s 1000 1000s thousand thousands tsd tausend milliers هزار тыс"), Decimal(1000)),
    **dict.fromkeys(_words("million millions mln mn mio میلیون млн"), Decimal(1_000_000)),
}
_PERCENT = _words("% ٪ percent pct")
_FOREIGN = _words(
    "g gram grams lb lbs pound pounds oz cwt st short long bag bags sack sacks pallet pallets quintal quintals q dt "
    "mmt l litre litres liter liters m mm mil bn billion billions hundred hundreds lakh lakhs crore crores cent cents "
    "¢ ppm ‰ ha hectare acre mi mile miles rad radians h hour hours d day days daily wk week weeks weekly quarter "
    "quarterly y yr year years yearly annual annum"
)
_NEUTRAL = _words("of in a x metric month months monthly mo times demand share fraction ratio decimal p currency")
_OWN_WORDS = {
    Quantity.MONEY_PER_KM: _words("truck km kilometre kilometer"),
    Quantity.DEGREES: _words("° º deg degree degrees dd wgs 84"),
}
_DOLLARS = "usd cad aud nzd sgd hkd mxn ars clp cop brl"
_CURRENCIES = {
    **{code: _words(code) for code in _words(f"{_DOLLARS} eur gbp egp jpy cny inr pkr irr sar rub try chf mad zar")},
    **dict.fromkeys(_words("$ dollar dollars دلار"), _words(_DOLLARS)),
    **dict.fromkeys(_words("€ euro euros"), _words("eur")),
    **dict.fromkeys(_words("rial rials ریال"), _words("irr sar")),
    **dict.fromkeys(_words("toman tomans تومان"), _words("toman")),
    **dict.fromkeys(_words("₹ rs"), _words("inr pkr")),
    "us$": _words("usd"),
    "r$": _words("brl"),
    "£": _words("gbp egp"),
    "¥": _words("jpy cny"),
    "₽": _words("rub"),
    "₺": _words("try"),
}
_TOKEN = re.compile(r"us\$|r\$|p2o5|[^\W\d_]+|\d+s?|[^\s\-.,'·×*:]")
_YEAR = re.compile(r"(?:19|20)\d\d|1[34]\d\d")
_UNIT_SUFFIX = re.compile(r"(.*?\S)\s*(?:\(([^()]*)\)|\[([^\[\]]*)\])[\s:*]*")


def quantity_of(column: Column) -> Quantity:
    if column.unit in ("t", "t per month") or column.header == "Tons":
        return Quantity.TONS
    if column.unit == "per truck-km":
        return Quantity.MONEY_PER_KM
    if column.unit.startswith("per t") or column.header == "Cost per ton":
        return Quantity.MONEY_PER_TON
    if column.header in ("Latitude", "Longitude"):
        return Quantity.DEGREES
    return Quantity.SCALE if column.header.endswith(" scale") else Quantity.RATIO


def split_unit(header: str) -> tuple[str, str]:
    """ "Price (per t)" gives "Price" and "per t"."""
    cleaned = clean_name(header)
    match = _UNIT_SUFFIX.fullmatch(cleaned)
    return (match[1], (match[2] or match[3] or "").strip()) if match else (cleaned, "")


def names_foreign_weight(text: str) -> bool:
    return bool(re.search(r"\b(?:lbs?|pounds|cwt|(?:short|long) tons?|bags?|sacks?|pallets?|quintals?)\b", fold(text)))


def other_masses(text: str) -> set[Decimal]:
    """The size in tons of each metric weight in the text that is not the ton."""
    return {_MASSES[word] for word in _TOKEN.findall(fold(text)) if word in _MASSES and word not in _TONS}


def names_other_currency(text: str, currency: str) -> bool:
    """Whether the text, such as "EUR/t" or "thousand euros", starts with a currency that is not `currency`."""
    own = _TOKEN.findall(fold(currency))
    first = next((word for word in _TOKEN.findall(fold(text)) if word not in _MULTIPLES), "")
    return first in _CURRENCIES and first not in own and _is_other_currency(first, own)


def _is_other_currency(word: str, own_words: list[str]) -> bool:
    return bool(own_words) and not any(_CURRENCIES[word] & _CURRENCIES.get(own, set()) for own in own_words)


def is_filler(text: str) -> bool:
    """Whether it has only words that may go with a unit, as "months" does, and no unit."""
    words = _TOKEN.findall(fold(text))
    return bool(words) and all(word in _NEUTRAL or word in ("/", "per") for word in words)


@lru_cache(maxsize=1024)
def read_unit(text: str, quantity: Quantity, currency: str = "") -> Unit:
    """Raises Unreadable for a unit that cannot be turned into ours. `currency` is the network's, where it is known."""
    if re.search(r"\bMt\b", text):
        raise Unreadable("has Mt, which may be metric tons or millions of tons. Write t or kt.")
    own_currency = _TOKEN.findall(fold(currency))
    money = quantity in (Quantity.MONEY_PER_TON, Quantity.MONEY_PER_KM, Quantity.SCALE)
    factor, percent, below, unknown, sides = Decimal(1), False, False, [], set()
    plain = re.sub(r"\bkilo[ -](?=ton)", "kilo", re.sub(r"(?<=\d)[,. ](?=000)", "", fold(text)))
    words = _TOKEN.findall(plain)
    for word in words:
        if word in ("/", "per"):
            below = True
        elif money and word in own_currency:
            continue
        elif money and word in _CURRENCIES:
            if _is_other_currency(word, own_currency):
                raise Unreadable(f"is not in {currency}, the Currency in Settings. Convert it, or change the setting.")
        elif word in _MASSES or word in _MULTIPLES:
            size = _MASSES.get(word) or _MULTIPLES[word]
            factor = factor / size if below else factor * size
            if word in _MASSES:
                if below in sides and (size != 1 or factor != 1):
                    raise Unreadable(f"names two units of weight. {_advice(quantity)}")
                sides.add(below)
        elif word in _PERCENT and quantity is Quantity.RATIO:
            percent = True
        elif word in _OWN_WORDS.get(quantity, ()) or word in _NEUTRAL:
            continue
        elif word in _FOREIGN or word in _PERCENT or word in _CURRENCIES or word in ("km", "truck", "trucks", "p2o5"):
            raise Unreadable(f'has the unit "{word}", which cannot be converted here. {_advice(quantity)}')
        elif word.isdecimal() and (below or not _MASSES.keys().isdisjoint(words)) and not _YEAR.fullmatch(word):
            raise Unreadable(f"is counted in units of {word} or the like. {_advice(quantity)}")
        else:
            unknown.append(word)
    if sides and not _fits(quantity, sides, factor):
        raise Unreadable(f"has a unit of weight that does not fit here. {_advice(quantity)}")
    return Unit(factor, percent, tuple(unknown), bool(sides))


def _fits(quantity: Quantity, sides: set[bool], factor: Decimal) -> bool:
    """`sides` holds False for a weight above the fraction's line, and True for one below it."""
    if quantity in (Quantity.TONS, Quantity.SCALE):
        return sides == {False}
    if quantity is Quantity.MONEY_PER_TON:
        return sides == {True} or factor == 1
    return quantity is Quantity.RATIO and (len(sides) == 2 or factor == 1)


def _advice(quantity: Quantity) -> str:
    return {
        Quantity.TONS: "Give it in metric tons.",
        Quantity.MONEY_PER_TON: "Give it per metric ton, and holding costs per month.",
        Quantity.MONEY_PER_KM: "Give it per truck and kilometre.",
        Quantity.DEGREES: "Give it in decimal degrees.",
    }.get(quantity, "Give it as a plain number.")
