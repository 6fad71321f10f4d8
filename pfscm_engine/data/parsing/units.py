"""Reads a unit that is written beside a number or in a header, as the factor that turns it into ours."""

import re
from dataclasses import dataclass, field
from decimal import Decimal
from enum import Enum, auto
from functools import lru_cache

from pfscm_engine.data.parsing.currencies import CURRENCIES, WORD, is_foreign
from pfscm_engine.data.parsing.names import clean_name, fold
from pfscm_engine.data.schema import Column


class Unreadable(ValueError):
    """Text that cannot be read. The message completes a sentence that starts with the text, and says how to mend it."""


class Quantity(Enum):
    TONS = auto()
    MONEY_PER_TON = auto()
    MONEY_PER_KM = auto()
    MONEY = auto()
    TONS_PER_HOUR = auto()
    HOURS = auto()
    DEGREES = auto()
    SCALE = auto()
    RATIO = auto()


MONEY = (Quantity.MONEY_PER_TON, Quantity.MONEY_PER_KM, Quantity.MONEY, Quantity.SCALE)


@dataclass(frozen=True)
class Unit:
    factor: Decimal = Decimal(1)
    percent: bool = False
    unknown: tuple[str, ...] = ()
    """Words that are no unit that we know."""
    has_weight: bool = field(default=False, compare=False)


def _words(text: str) -> frozenset[str]:
    return frozenset(fold(text).split())


def _sizes(words_by_size: dict[str, str]) -> dict[str, Decimal]:
    return {word: Decimal(size) for size, words in words_by_size.items() for word in _words(words)}


_MASSES = _sizes(
    {
        "1": "t ton tons tonne tonnes tonnen tonelada toneladas tonnellate mt tn tne تن طن т тонн тонна 吨 噸 トン 톤",
        "0.001": "kg kgs kgm kilo kilos kilogram kilograms kilogramme kilogrammes kilogramm kilogramo kilogramos quilo "
        "quilos quilograma quilogramas chilogrammi کیلوگرم کیلو کیلوغرام کغ کغم کجم кг килограмм 公斤 千克 キロ "
        "キログラム 킬로그램 กก κιλά",
        "1000": "kt kton ktons ktonnes kiloton kilotons kilotonne kilotonnes kmt 千吨 千トン",
        "10000": "万吨 万トン",
    }
)
_MULTIPLES = _sizes(
    {
        "1000": "k 000 000s 1000 1000s thousand thousands tsd tausend milliers هزار тыс",
        "1000000": "million millions mln mn mio میلیون млн",
    }
)
_PERCENT = _words("% ٪ percent pct")
_OTHER_AMOUNTS = _words(
    "gram grams gramm grm lb lbs lbr pound pounds libra libras pfund oz cwt short long bag bags sack sacks säcke sac "
    "sacs saco sacos saca sacas sacchi bolsas мешок мешки کیسه 袋 pallet pallets palette paletten quintal quintals "
    "quintaux quintales qtl mmt litre litres liter liters litros ltr gal gallon gallons bushel bushels pcs stk"
)
"""Measures of goods that we do not convert."""
_SHORT_AMOUNTS = _words("g l q dt st ea pc bg kl ц")
_FOREIGN = (_OTHER_AMOUNTS | _SHORT_AMOUNTS) | _words(
    "m mm mil bn billion billions hundred hundreds lakh lakhs crore crores cent cents ¢ ppm ‰ ha hectare acre mi mile "
    "miles rad radians h hour hours d day days daily wk week weeks weekly quarter quarterly y yr year years yearly "
    "annual annum jahr année año ano год 年 tag jour día dia сутки 天 km truck trucks p2o5"
)
_NEUTRAL = _words("of in a x metric month months monthly mo times demand share fraction ratio decimal p currency")
_OWN_WORDS = {
    Quantity.MONEY: _words("load loads set up setup"),
    **dict.fromkeys((Quantity.TONS_PER_HOUR, Quantity.HOURS), _words("h hr hrs hour hours")),
    Quantity.MONEY_PER_KM: _words("truck km kilometre kilometer"),
    Quantity.DEGREES: _words("° º deg degree degrees dd wgs 84"),
}
_TOKEN = re.compile(rf"p2o5|\d+s?|{WORD}|_")
_PER_WHAT = re.compile(r"(?<=\S)(?: ?/ ?| (?:per|pro|je|par|por|за) )\S+(?: \S+)?$")
_THOUSANDS_OF_MONEY = re.compile(r"\b[kt](?=(?:usd|eur|gbp|chf|sek|nok|dkk|pln)\b)")
_YEAR = re.compile(r"(?:19|20)\d\d|1[34]\d\d")
_UNIT_SUFFIX = re.compile(r"(.*?\S)\s*(?:[(（]([^()（）]*)[)）]|[\[［【〔]([^\[\]［］【】〔〕]*)[\]］】〕])[\s:：*]*")


def quantity_of(column: Column) -> Quantity:
    if column.unit in ("t", "t per month") or column.header == "Tons":
        return Quantity.TONS
    if column.unit == "per truck-km":
        return Quantity.MONEY_PER_KM
    if column.unit.startswith("per t") or column.header == "Cost per ton":
        return Quantity.MONEY_PER_TON
    if column.unit == "per month" or column.header in ("Set-up cost", "Cost per load"):
        return Quantity.MONEY
    if column.unit in ("h", "t per hour") or column.header == "Set-up hours":
        return Quantity.TONS_PER_HOUR if column.unit == "t per hour" else Quantity.HOURS
    if column.header in ("Latitude", "Longitude"):
        return Quantity.DEGREES
    return Quantity.SCALE if column.header.endswith(" scale") else Quantity.RATIO


def split_unit(header: str) -> tuple[str, str]:
    """Splits a header such as "Price (per t)" into "Price" and "per t"."""
    cleaned = clean_name(header)
    match = _UNIT_SUFFIX.fullmatch(cleaned)
    return (match[1], (match[2] or match[3] or "").strip()) if match else (cleaned, "")


def unit_words(text: str) -> list[str]:
    """Splits a unit into folded words, numbers and signs."""
    plain = re.sub(r"\bkilo[ -](?=ton)", "kilo", re.sub(r"(?<=\d)[,. ](?=000)", "", fold(text)))
    plain = re.sub(r"(?<=\S) (?:pro|je|par|por|за) ", "/", plain)
    return _TOKEN.findall(_THOUSANDS_OF_MONEY.sub("k ", re.sub(r"/ ?an?\b", "/year", plain)))


def names_foreign_weight(text: str) -> bool:
    """Returns whether the text has a measure that we do not convert, such as pounds or bags."""
    words = set(unit_words(text))
    return bool(words & _OTHER_AMOUNTS - {"short", "long"} or (words & {"short", "long"} and words & _MASSES.keys()))


def names_an_amount(text: str) -> bool:
    """Returns whether the text has a weight or another measure of goods, or is a multiple such as "thousands"."""
    words = unit_words(text)
    measures = [word for word in words if word not in CURRENCIES and word not in _NEUTRAL and word not in ("/", "per")]
    if measures and all(word in _MULTIPLES or word in _SHORT_AMOUNTS for word in measures):
        return words not in (["k"], ["1000"], ["000"]) or text.startswith("'")
    return names_foreign_weight(text) or not _MASSES.keys().isdisjoint(words)


def is_unit(text: str) -> bool:
    """Returns whether the text is a unit and nothing else, as "KG", "EUR/t" and "50 kg bag" are and "20 t" is not."""
    # What it is per may be in any language, and a currency may have its country before it.
    head = re.sub(r"^(?:us|\w+(?:an|ish|ese|iss|i)) (?=[a-z]{4,}\b)", "", _PER_WHAT.sub("", fold(text)))
    words = [word for word in unit_words(head) if word not in ("/", "per", "(", ")", "[", "]")]
    known = (_MASSES, _MULTIPLES, _FOREIGN, _NEUTRAL, _PERCENT, CURRENCIES)
    counts = names_foreign_weight(text)
    if not all(any(word in some for some in known) or (counts and word.isdecimal()) for word in words):
        return False
    return names_an_amount(text) or any(word in CURRENCIES or word in _PERCENT for word in words)


def is_filler(text: str) -> bool:
    """Returns whether it has only words that may go with a unit, as "months" does, and no unit."""
    words = unit_words(text)
    return bool(words) and all(word in _NEUTRAL or word in ("/", "per") for word in words)


@lru_cache(maxsize=1024)
def read_unit(text: str, quantity: Quantity, currency: str = "") -> Unit:
    """Reads a unit. Raises Unreadable if it cannot be turned into ours. `currency` is the network's, if known."""
    if re.search(r"\bMt\b", text):
        raise Unreadable("has Mt, which may be metric tons or millions of tons. Write t or kt.")
    own_currency = unit_words(currency)
    money = quantity in MONEY
    factor, percent, below, unknown, sides = Decimal(1), False, False, [], set()
    words = unit_words(text)
    for word in words:
        if word in ("/", "per"):
            below = True
        elif money and word in own_currency:
            continue
        elif money and word in CURRENCIES:
            if is_foreign(word, currency):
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
        elif quantity is Quantity.TONS_PER_HOUR and word in ("month", "months", "monthly", "mo"):
            raise Unreadable(f"is by the month. {_advice(quantity)}")
        elif word in _OWN_WORDS.get(quantity, ()) or word in _NEUTRAL:
            continue
        elif word in _FOREIGN or word in _PERCENT or word in CURRENCIES:
            raise Unreadable(f'has the unit "{word}", which cannot be converted here. {_advice(quantity)}')
        elif word.isdecimal() and (below or not _MASSES.keys().isdisjoint(words)) and not _YEAR.fullmatch(word):
            raise Unreadable(f"is counted in units of {word} or the like. {_advice(quantity)}")
        else:
            unknown.append(word)
    if sides and not _fits(quantity, sides, factor):
        raise Unreadable(f"has a unit of weight that does not fit here. {_advice(quantity)}")
    return Unit(factor, percent, tuple(unknown), bool(sides))


def _fits(quantity: Quantity, sides: set[bool], factor: Decimal) -> bool:
    """Returns whether the weights suit the quantity. `sides` holds False for one above the line, True for one below."""
    if quantity in (Quantity.TONS, Quantity.TONS_PER_HOUR, Quantity.SCALE):
        return sides == {False}
    if quantity is Quantity.MONEY_PER_TON:
        return sides == {True} or factor == 1
    return quantity is Quantity.RATIO and (len(sides) == 2 or factor == 1)


def _advice(quantity: Quantity) -> str:
    return {
        Quantity.TONS: "Give it in metric tons.",
        Quantity.MONEY_PER_TON: "Give it per metric ton, and holding costs per month.",
        Quantity.MONEY_PER_KM: "Give it per truck and kilometre.",
        Quantity.TONS_PER_HOUR: "Give it in metric tons per hour.",
        Quantity.HOURS: "Give it in hours.",
        Quantity.DEGREES: "Give it in decimal degrees.",
    }.get(quantity, "Give it as a plain number.")
