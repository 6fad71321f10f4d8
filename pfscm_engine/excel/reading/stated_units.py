"""Refuses a table whose title, footnote or Unit column says that its figures are not in our units."""

import re
from collections.abc import Iterator, Sequence

from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.parsing.units import (
    Quantity,
    Unreadable,
    names_foreign_weight,
    names_other_currency,
    other_masses,
    quantity_of,
    read_unit,
)
from pfscm_engine.excel.grid import as_text
from pfscm_engine.excel.reading.diagnostics import SheetDiagnostics
from pfscm_engine.excel.reading.headers import Layout

_UNIT_IN_NOTE = re.compile(r"[(\[]([^()\[\]]{1,30})[)\]]|\b(?:in|(?:units?|currency) ?[:=]) ((?:\S+ ?){1,3})")
_UNIT_HEADER = re.compile(r"\b(?:units?|uom|u/m|measure|currency|ccy|unité|einheit|unidad|devise|währung|واحد)\b")
_WAY_OUT = "Convert the figures, or put the unit in parentheses after each header that it applies to."


def refuse_stated_units(layout: Layout, numbers: Sequence[int], currency: str, found: SheetDiagnostics) -> None:
    """`numbers` are the rows of data."""
    has_money = any(quantity_of(column) is Quantity.MONEY_PER_TON for column in layout.sheet.columns)
    headers_have_units = all(header.unit for header in layout.months or layout.read[-1:])

    for row, column, text in _notes(layout, numbers):
        phrases = [match[1] or match[2] for match in _UNIT_IN_NOTE.finditer(fold(text))]
        if not headers_have_units and any(map(_is_another_weight, phrases)):
            found.error(row, column, f'"{text[:80]}" names a unit other than tons. {_WAY_OUT}')
        elif has_money and any(names_other_currency(phrase, currency) for phrase in phrases):
            found.error(row, column, _other_currency(text, currency))

    converted = {mass for header in layout.read for mass in other_masses(header.unit)}
    for column, first_rows in _unit_columns(layout, numbers):
        for text, row in first_rows.items():
            if _is_another_weight(text) and not (converted and other_masses(text) == converted):
                found.error(row, column, f'The unit "{text[:80]}" is not tons, and its column is not read. {_WAY_OUT}')
                break
            if has_money and names_other_currency(text, currency):
                found.error(row, column, _other_currency(text, currency))
                break


def _notes(layout: Layout, numbers: Sequence[int]) -> Iterator[tuple[int, int, str]]:
    """The cells above the header, and those that stand alone below the data."""
    last = max(numbers, default=layout.header_row)
    for number, row in layout.grid.rows.items():
        if number < layout.header_row or (number > last and len(row) == 1):
            yield from ((number, column, as_text(value)) for column, value in row.items())


def _unit_columns(layout: Layout, numbers: Sequence[int]) -> Iterator[tuple[int, dict[str, int]]]:
    """Each column that is headed like one of units, with the first row of each text in it."""
    read = {header.column for header in layout.read}
    for header in layout.others:
        if header.column not in read and _UNIT_HEADER.search(fold(header.label)):
            first_rows: dict[str, int] = {}
            for number in numbers:
                text = as_text(layout.grid.rows[number].get(header.column))
                if any(map(str.isalpha, text)) or len(text) == 1:  # Not the figures under "Unit price".
                    first_rows.setdefault(text, number)
            yield header.column, first_rows


def _is_another_weight(text: str) -> bool:
    if other_masses(text) or names_foreign_weight(text):
        return True
    try:
        return read_unit(fold(text), Quantity.TONS).factor != 1
    except Unreadable:
        return False


def _other_currency(text: str, currency: str) -> str:
    return (
        f'"{text[:80]}" names another currency than {currency}, the Currency in Settings. '
        "Convert the prices and correct this cell, or change the setting."
    )
