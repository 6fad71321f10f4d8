"""Recognises the rows and columns that add up others."""

import math
import re
from collections.abc import Sequence
from itertools import islice

from pfscm_engine.data.parsing.cells import parse_cell
from pfscm_engine.data.parsing.units import Quantity, quantity_of
from pfscm_engine.data.schema import Column, Number
from pfscm_engine.excel.grid import Raw, Row
from pfscm_engine.excel.reading.headers import Header, Layout

TOTAL = (
    r"(?:grand |sub ?-?)?totals?|sum|summe|gesamt|totale|totaal|toplam|итого|всего"
    r"|جمع(?: کل)?|مجموع|المجموع|合计|总计|合計"
)
_TOTAL_ALONE = re.compile(rf"(?:{TOTAL})(?: \(.*\))? ?:?")
_TOTAL_OF = re.compile(rf"(?:{TOTAL})\b.*|.*\b(?:{TOTAL}):?")
_ANY_TONS = Column("Tons", Number(-math.inf), "", blank=0.0)
_DECIMAL_MARKS = ".,"
_SAMPLED_ROWS = 200


def names_a_total(folded: str) -> bool:
    return bool(_TOTAL_OF.fullmatch(folded))


def is_total_row(layout: Layout, row: Row, folded: str, above: list[int]) -> bool:
    """A site may be called Total. It then has coordinates, and they are not the sum of those above it."""
    if not names_a_total(folded):
        return False
    if sums_rows(layout, row, above):
        return True
    pairs = zip(layout.sheet.columns, layout.fixed, strict=True)
    own_figures = ("Latitude", "Leachate P content")
    placed = any(header and header.column in row for column, header in pairs if column.header in own_figures)
    return not placed and bool(_TOTAL_ALONE.fullmatch(folded))


def sums_rows(layout: Layout, row: Row, above: list[int]) -> bool:
    """Whether the row's numbers are the sums of some run of rows that ends just above it."""
    return any(_sums_rows(layout, row, above, mark) for mark in _DECIMAL_MARKS)


def sums_months(layout: Layout, header: Header, months: Sequence[Header]) -> bool:
    """Whether the column holds the sum of a run of the months that ends just before it."""
    before = [month.column for month in months if month.column < header.column]
    below = list(islice((row for number, row in layout.grid.rows.items() if number > layout.header_row), _SAMPLED_ROWS))
    for mark in _DECIMAL_MARKS:
        rows = [
            ([_figure(row.get(at), mark) or 0.0 for at in before], total)
            for row in below
            if (total := _figure(row.get(header.column), mark))
        ]
        if rows and any(
            all(math.isclose(sum(values[start:]), total) for values, total in rows) for start in range(len(before) - 1)
        ):
            return True
    return False


def _sums_rows(layout: Layout, row: Row, above: list[int], mark: str) -> bool:
    pairs = [(column, at.column) for column, at in zip(layout.sheet.columns, layout.fixed, strict=True) if at]
    columns = [at for column, at in pairs if isinstance(column.kind, Number)] + [at.column for at in layout.months]
    signed = {at for column, at in pairs if quantity_of(column) is Quantity.DEGREES}
    totals = {at: total for at in columns if (total := _figure(row.get(at), mark)) is not None}
    sums = dict.fromkeys(totals, 0.0)
    for number in reversed(above if any(totals.values()) else ()):
        for at in sums:
            sums[at] += _figure(layout.grid.rows[number].get(at), mark) or 0.0
        if all(math.isclose(sums[at], total, abs_tol=1e-9) for at, total in totals.items()):
            return True
        if any(sums[at] > total + 1e-6 for at, total in totals.items() if at not in signed):
            break
    return False


def _figure(value: Raw | None, decimal_mark: str) -> float | None:
    """In a CSV file every number is text, and its decimal mark is not known yet."""
    cell = parse_cell(value, _ANY_TONS, decimal_mark) if isinstance(value, str) else value
    return cell if isinstance(cell, float) else None
