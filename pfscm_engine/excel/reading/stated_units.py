"""Refuses a table whose title, footnote or unread column says that its figures are in other units than its headers."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal

from pfscm_engine.data.parsing.currencies import CURRENCIES, is_foreign
from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.parsing.units import (
    MONEY,
    Quantity,
    Unreadable,
    is_unit,
    names_an_amount,
    quantity_of,
    read_unit,
    unit_words,
)
from pfscm_engine.data.schema import Number
from pfscm_engine.data.sheets import SETTINGS
from pfscm_engine.excel.grid import as_text
from pfscm_engine.excel.reading.diagnostics import SheetDiagnostics
from pfscm_engine.excel.reading.headers import Header, Layout

_UNIT_HEADER = r"\b(?:units?|uom|u/m|measure|currency|ccy|crcy|unité|einheit|unidad|devise|moneda|währung|واحد)\b"
_PACKAGING_HEADER = r"pack|emballage|embala|envase|imball"
_UNIT_IN_NOTE = re.compile(
    rf"[(\[（【]([^()\[\]（）【】]{{1,30}})[)\]）】]|(?:\b(?:in|en|em|в|به) |(?:{_UNIT_HEADER}|[单単]位) ?[:=：] ?)"
    r"(?=((?:[^\s(]+ ?){1,3}))|^(?:demand|capacity|minimum|maximum|price|cost|quantity)\w*[ ,]+(?=(.*))|, ?(\S+)$",
    re.IGNORECASE,
)
_ERP_CODES = {"to": "t", "stn": "short tons"}
_ALSO_WORDS = ("try", "mad", "pen", "bob", "ron", "gel", "cop", "sos", "bam")
"""These are currencies only in capitals."""
_WAY_OUT = "Convert the figures, or put the unit in parentheses after each header that it applies to."


def refuse_stated_units(layout: Layout, numbers: Sequence[int], currency: str, found: SheetDiagnostics) -> None:
    """Reports each unit or currency beside the table that contradicts its headers. `numbers` are the rows of data."""
    factors = _header_factors(layout)
    if factors.keys().isdisjoint(MONEY):
        currency = ""
    for row, column, text in _notes(layout, numbers):
        phrases = [next(filter(None, match.groups()), "") for match in _UNIT_IN_NOTE.finditer(text)]
        phrases = [_unit_within(phrase) for phrase in phrases] + [text] * (is_unit(text) and len(text) > 1)
        if any(_names_other_currency(phrase, currency) for phrase in phrases):
            found.error(row, column, _other_currency(text, currency))
        elif any(_contradicts(phrase, factors, is_note=True) for phrase in phrases):
            found.error(row, column, f'"{text[:80]}" names a unit other than tons. {_WAY_OUT}')

    rows = [layout.grid.rows[number] for number in numbers]
    read = {layout.month_column, *(header.column for header in layout.read)}
    labels = {header.column: fold(header.label) for header in layout.others}
    for column in sorted(set().union(*rows) - read):
        cells = {number: text for number, row in zip(numbers, rows, strict=True) if (text := as_text(row.get(column)))}
        texts, is_sure = _units_in(Counter(cells.values()), labels.get(column, ""))
        for text in texts:
            unit = _ERP_CODES.get(fold(text), text)
            if _names_other_currency(unit, currency):
                message = _other_currency(text, currency)
            elif _contradicts(unit, factors):
                ours = "tons" if all(some == {1} for some in factors.values()) else "that of the headers"
                message = f'The unit "{text[:80]}" is not {ours}, and its column is not read. {_WAY_OUT}'
            else:
                continue
            row = next(number for number, cell in cells.items() if cell == text)
            (found.error if is_sure else found.warn)(row, column, f"{message} If it is no unit, delete the column.")
            break


def _units_in(cells: Counter[str], header: str) -> tuple[list[str], bool]:
    """Returns the texts of an unread column that may be units, and whether it surely is a column of units."""
    texts = [text for text in cells if not re.fullmatch(r"[-+\d.,]+", text)]
    if re.search(_UNIT_HEADER, header):
        return texts, True
    # Two capitals are more often a state than a currency, and one letter among other texts is a grade or a size.
    units = [text for text in texts if is_unit(_ERP_CODES.get(fold(text), text))]
    units = [
        text for text in units if not (re.fullmatch("[A-Z]{1,2}(/[A-Z]{2})*", text) and fold(text[:2]) in CURRENCIES)
    ]
    if len(units) < len(cells):
        units = [text for text in units if len(text) > 1 or not text.isalpha() or text in "tT"]
    is_sure = 2 * sum(cells[text] for text in units) > cells.total() and not re.search(_PACKAGING_HEADER, header)
    return units, is_sure


def _header_factors(layout: Layout) -> dict[Quantity, set[Decimal]]:
    """Returns, for each quantity in the table, the factors by which its headers convert it."""
    columns = [(column, header) for _, column, header in layout.declared if isinstance(column.kind, Number)]
    if layout.sheet.name in ("Settings", "Scenarios"):
        columns = [(setting, Header(0, "")) for setting in SETTINGS]
    factors: dict[Quantity, set[Decimal]] = {}
    for column, header in columns:
        with suppress(Unreadable):
            factor = read_unit(header.unit * (header.unit != column.unit), quantity_of(column)).factor
            factors.setdefault(quantity_of(column), set()).add(factor)
    return factors


def _contradicts(text: str, factors: dict[Quantity, set[Decimal]], is_note: bool = False) -> bool:
    """Returns whether the text names a weight that differs from that of the headers which it could apply to."""
    if not names_an_amount(text) or not factors:
        return False
    is_price = any(word in CURRENCIES for word in unit_words(text)) or text.lower().startswith(("/", "per "))
    readings = [(Quantity.MONEY_PER_TON, text), (Quantity.MONEY_PER_KM, text)]
    if not is_price:
        readings = [(Quantity.TONS, text), (Quantity.RATIO, text), (Quantity.MONEY_PER_TON, f"per {text}")]
    agrees = False
    for quantity, unit in readings:
        with suppress(Unreadable):
            factor = read_unit(unit, quantity).factor
            if quantity in factors:
                return factor not in factors[quantity] | {1} if is_note else factors[quantity] != {factor}
            agrees |= factor == 1
    return not agrees and (not is_price or Quantity.MONEY_PER_TON in factors)


def _notes(layout: Layout, numbers: Sequence[int]) -> Iterator[tuple[int, int, str]]:
    """Yields the cells above the header that are no part of it, and those that stand alone below the data."""
    last, headers = max(numbers, default=layout.header_row), {*layout.read, *layout.others}
    for number, row in layout.grid.rows.items():
        if number < layout.header_row or (number > last and len(row) == 1):
            for column, value in row.items():
                if isinstance(value, str) and (number > last or Header.of(column, value) not in headers):
                    yield number, column, as_text(value)


def _unit_within(phrase: str) -> str:
    """Returns the unit that a phrase starts with, or else the first that it has: "kg" for "all figures kg"."""
    words = phrase.rstrip(" .,;").split()
    parts = [" ".join(words[:end]) for end in range(min(len(words), 6), 0, -1)] + [at for at in words if len(at) > 1]
    # St, Ft and Mt before another word begin the name of a place.
    return next((at for at in parts if is_unit(at) and (len(words) == 1 or not re.fullmatch(r"[SFM]t\.?", at))), "")


def _names_other_currency(text: str, currency: str) -> bool:
    """Returns whether a unit, such as "EUR/t" or "thousand euros", has a currency that is not `currency`."""
    words = [word for word in unit_words(text)[:3] if word in CURRENCIES and (word != "r" or text[:2] in ("R", "R/"))]
    return any(is_foreign(word, currency) for word in words[:1] if word not in _ALSO_WORDS or word.upper() in text)


def _other_currency(text: str, currency: str) -> str:
    return (
        f'"{text[:80]}" names another currency than {currency}, the Currency in Settings. '
        "Convert the prices and correct this cell, or change the setting."
    )
