"""Turns the raw values under each header into the cells of a table, in our units."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

import numpy as np

from pfscm_engine.data.parsing.cells import UNCLEAR_FORMAT, UNCLEAR_PERCENT, kept_percent, parse_cell
from pfscm_engine.data.parsing.currencies import CURRENCIES, is_foreign
from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.parsing.numbers import is_dash, read_number
from pfscm_engine.data.parsing.units import (
    MONEY,
    Quantity,
    Unit,
    Unreadable,
    names_foreign_weight,
    quantity_of,
    read_unit,
    unit_words,
)
from pfscm_engine.data.schema import Blank, Cell, Choice, Column, Number
from pfscm_engine.data.sheets import BY_MONTH, varying_column
from pfscm_engine.data.table import Origin, Table
from pfscm_engine.excel.grid import Kept, Labelled, Percent, Raw, SignedPercent, as_text
from pfscm_engine.excel.reading.diagnostics import SheetDiagnostics
from pfscm_engine.excel.reading.headers import Header, Layout

_PLAIN = {float, type(None)}


@dataclass(frozen=True)
class Conventions:
    """What the file as a whole says about its numbers."""

    decimal_mark: str | None = None
    currency: str = ""


def written_numbers(values: Iterable[Raw | None]) -> Iterator[str]:
    """Yields the texts that may show the file's decimal mark."""
    return (value for value in values if type(value) is str)


def header_unit(text: str, column: Column, conventions: Conventions) -> Unit:
    """Reads a header's unit. Raises Unreadable for one that cannot be converted."""
    if text == column.unit or not text or not isinstance(column.kind, Number):
        return Unit()
    return read_unit(text, quantity_of(column), conventions.currency)


def read_column(values: Sequence[Raw | None], column: Column, unit: Unit, conventions: Conventions) -> list[Cell]:
    if not isinstance(column.kind, Number):
        names = {value: _name(value, column) for value in set(values) if type(value) is str}
        return [names[value] if type(value) is str else _name(value, column) for value in values]
    unit = replace(unit, unknown=())
    if unit == Unit() and set(map(type, values)) <= _PLAIN:
        return list(values)  # type: ignore[arg-type]
    cells = [_number(value, column, unit, conventions) for value in values]
    if unit.percent:
        bare = [row for row, value in enumerate(values) if not isinstance(value, Percent) and "%" not in as_text(value)]
        shares = {row: cell for row in bare if isinstance(cell := cells[row], float) and cell}
        if all(share <= 0.01 for share in shares.values()):
            for row in shares:
                cells[row] = f"{UNCLEAR_PERCENT} {as_text(values[row])}"
    if column.kind.keeps_percent:
        written = (
            "+" * isinstance(value, SignedPercent) + as_text(value) + "%" * (unit.percent or isinstance(value, Percent))
            for value in values
        )
        pairs = zip(cells, written, strict=True)
        return [cell if isinstance(cell, str) else kept_percent(cell, text, column) for cell, text in pairs]
    return cells


def _name(value: Raw | None, column: Column) -> Cell:
    return (str(value) or None) if isinstance(value, Kept) else parse_cell(as_text(value), column, None)


def _number(value: Raw | None, column: Column, unit: Unit, conventions: Conventions) -> Cell:
    if value is None or isinstance(value, Kept | date):
        return as_text(value) or None
    if isinstance(value, Labelled) and value and (symbol := _foreign_symbol(value, column, conventions.currency)):
        return f"{symbol} {value:.15g}"
    if isinstance(value, Labelled) and value and not _shows_what_it_holds(value, column, unit):
        return f"{UNCLEAR_FORMAT} {value / value.divisor:.15g} {value.label}".strip()
    if isinstance(value, float):
        factor = unit.factor / (100 if unit.percent and not isinstance(value, Percent) else 1)
        return float(value if factor == 1 else Decimal(repr(float(value))) * factor)
    try:
        return read_number(value, column, conventions.decimal_mark, conventions.currency, unit)
    except Unreadable:
        assert isinstance(column.kind, Number)
        # The header's unit will be gone when the cell is typed again, so the text must carry it.
        word = parse_cell(value, replace(column, kind=Choice(column.kind.words)), None)
        if word is None or word in column.kind.words or unit.factor == 1:
            return word
        return f"{word} (× {unit.factor.normalize():f})"


def _foreign_symbol(value: Labelled, column: Column, currency: str) -> str:
    """Returns the currency that a price is formatted in, if it is not the network's."""
    if quantity_of(column) not in MONEY and not re.search("(?i)cost|penalty|value", column.header):
        return ""
    symbol = fold(value.symbol or value.label).replace(".", "")
    words = [word for word in (symbol, *unit_words(symbol)) if word in CURRENCIES][:1]
    # A symbol that we do not know may be that of a rare currency, but not that of a common one.
    words = words or [symbol] * bool(value.symbol and not all(is_foreign(sign, currency) for sign in "$€£"))
    return as_text(value.symbol or value.label) if any(is_foreign(word, currency) for word in words) else ""


def _shows_what_it_holds(value: Labelled, column: Column, header: Unit) -> bool:
    """Returns whether a format agrees with the header: 5000 t may show as "5 kt" or as 5, but not as "5000 kg"."""
    try:
        shown = read_unit(value.label, quantity_of(column))
    except Unreadable:
        return not names_foreign_weight(value.label) and (value.divisor == 1 or header.factor == 1)
    if shown.percent:
        return header.percent
    if shown.factor == 1 and not shown.has_weight:
        return value.divisor == 1 or header.factor == 1
    return shown.factor == header.factor * value.divisor


def number_texts(layout: Layout, numbers: Sequence[int]) -> set[str]:
    columns = [header.column for _, column, header in layout.declared if isinstance(column.kind, Number)]
    rows = [layout.grid.rows[number] for number in numbers]
    return {text for column in columns for text in written_numbers([row.get(column) for row in rows])}


def read_table(
    layout: Layout, numbers: Sequence[int], month_count: int, conventions: Conventions, found: SheetDiagnostics
) -> Table:
    """Reads these rows as a table. Columns that were not found are left blank."""
    width = len(layout.fixed) + (month_count if layout.sheet.months else 0)
    cells = np.full((len(numbers), width), None, dtype=object)
    places = [max(header.column for header in layout.read) + 1] * width
    rows = [layout.grid.rows[number] for number in numbers]
    for position, column, header in layout.declared:
        values = [row.get(header.column) for row in rows]
        places[position] = header.column
        if layout.sheet.name == BY_MONTH and position >= len(layout.fixed):
            # Each row is in the unit of the column that it varies.
            own = [varying_column(*names) or column for names in cells[:, [0, layout.sheet.position("Field")]]]
            for each in dict.fromkeys(own):
                at = [row for row, other in enumerate(own) if other is each]
                cells[at, position] = read_under(
                    header, layout.header_row, each, [values[row] for row in at], conventions, found
                )
            continue
        cells[:, position] = read_under(header, layout.header_row, column, values, conventions, found)
        if column.blank is Blank.REQUIRED and quantity_of(column) is Quantity.MONEY_PER_TON:
            for number, value, cell in zip(numbers, values, cells[:, position], strict=True):
                if cell == 0 and isinstance(value, str) and is_dash(value):
                    found.warn(number, header.column, f"The dash is read as 0, so {column.header} is free of charge.")
    return Table(layout.sheet, cells, Origin(layout.grid.title, tuple(numbers), tuple(places)))


def read_under(
    header: Header,
    row: int,
    column: Column,
    values: Sequence[Raw | None],
    conventions: Conventions,
    found: SheetDiagnostics,
) -> list[Cell]:
    """Returns the values in our units. `row` is the header's."""
    written = f'"{header.label} ({header.unit})"'
    try:
        unit = header_unit(header.unit, column, conventions)
    except Unreadable as error:
        found.error(row, header.column, f"{written} {error}")
        unit = Unit()
    if unit.unknown:
        ours = f"in {column.unit}".replace("in per", "per") if column.unit else "as they stand"
        message = f"has no unit that PFSCM knows, so the figures are read {ours}."
        if unit.factor != 1:
            message = f'is converted by a factor of {unit.factor.normalize():f}, without regard to "{unit.unknown[0]}".'
        found.warn(row, header.column, f"{written} {message}")
    if unit.factor != 1 or unit.percent:
        found.leave_behind(f"figures in {header.unit}, which were converted,")
    return read_column(values, column, unit, conventions)
