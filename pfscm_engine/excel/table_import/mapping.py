"""Maps a source's columns to those of a table, starting from a guess by their headers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from pfscm_engine.data.network import Network
from pfscm_engine.data.parsing.months import MonthMismatch, match_months, same_months
from pfscm_engine.data.parsing.names import fold, fold_title
from pfscm_engine.data.schema import NOTES, Number
from pfscm_engine.data.sheets import SHEETS
from pfscm_engine.excel.grid import Grid
from pfscm_engine.excel.reading.headers import SEARCHED_ROWS, Header, Layout, find_header_row, headers_at, near_miss
from pfscm_engine.excel.reading.month_columns import holds_numbers, is_side_column, recognised_months
from pfscm_engine.excel.table_import.source import Source

_MONTH_HEADERS = ("month", "months", "period", "date", "mois", "monat", "mes", "ماه")
_VALUE_HEADERS = ("value", "tons", "tonnes", "amount", "quantity", "qty", "orderquantity", "orderqty", "volume")
LONG_LISTS = ("Orders", "In transit")
"""In a long list for these, each row is one order line or one load, and a month may have several."""
_ORDER_HEADERS = {
    "Farm": ("customer", "customername", "client", "shipto", "shiptoparty", "soldto", "soldtoparty"),
    "Product": ("material", "item", "article", "grade", "sku"),
}
"""What an ERP calls the columns of Orders."""
_DUE_HEADER = re.compile(r".*(?:deliv|due|arriv|ship|requ).*(?:date|month)|eta")
"""Matches a folded header such as "Requested delivery date"."""
_QUANTITY_HEADER = re.compile(r".*(?:quantity|qty|tons|tonnes|tonnage)")


@dataclass(frozen=True)
class ColumnMapping:
    """Which column of a source goes where. Rows and columns count from 1. None leaves a column or month out."""

    header_row: int
    columns: tuple[int | None, ...]
    """For each of the sheet's fixed columns, or for those of its first format."""
    months: tuple[int | None, ...] = ()
    """For each of the network's months."""
    month_column: int | None = None
    value_column: int | None = None
    """With both of these set, each row gives one month's value, and `months` is not used."""
    decimal_mark: str | None = None
    """None goes by the file's own numbers."""
    skips_other_months: bool = False
    """Whether rows dated outside the network's months are left out. Otherwise they are errors."""

    @property
    def months_are_rows(self) -> bool:
        return bool(self.month_column and self.value_column)


def column_titles(source: Source, header_row: int) -> dict[int, str]:
    """Returns the header of every column that has cells, or "" where it has none."""
    titles = dict.fromkeys(sorted({column for row in source.grid.rows.values() for column in row}), "")
    for header in headers_at(source.grid, header_row)[1]:
        titles[header.column] = f"{header.label} ({header.unit})" if header.unit else header.label
    return titles


def guess_mapping(source: Source, network: Network, sheet: str, header_row: int | None = None) -> ColumnMapping:
    declared, grid = SHEETS[sheet], source.grid
    start = header_row or find_header_row(grid, declared) or _first_full_row(grid)
    bottom, headers = headers_at(grid, start)
    layout = Layout(declared, grid, bottom, [], headers)
    columns = [
        # In format 1, a column with a newer header may be the planner's own.
        _take(layout, (fold_title(column.header),)) if column.since <= network.format_version else None
        for column in declared.columns
    ]
    for position, synonyms in enumerate(_ORDER_HEADERS.values() if sheet == "Orders" else ()):
        columns[position] = columns[position] or _take(layout, synonyms)
    months = _month_columns(layout, network.months) if declared.months else ()
    month_column = None
    if declared.months and not any(months):
        month_column = _take(layout, _titles_like(layout, _DUE_HEADER) or _MONTH_HEADERS)
    for header in list(layout.others):
        missing = [
            column.header
            for column, at in zip(declared.columns, columns, strict=True)
            if at is None and column.since <= network.format_version and column.header != NOTES
        ]
        if not is_side_column(header) and (meant := near_miss(header.label, missing)):
            columns[declared.position(meant)] = header.column
            layout.others.remove(header)
    if columns[0] is None and not isinstance(declared.columns[0].kind, Number):
        # Names come first in most tables, whatever their header says.
        first = min((column for number, row in grid.rows.items() if number > bottom for column in row), default=None)
        columns[0] = first if first not in (*columns, *months, month_column) else None
    value_column = None
    if declared.months and month_column:
        numeric = [at.column for at in layout.others if at.column != columns[0] and holds_numbers(layout, at.column)]
        # Beside an order's quantity, its Value or Amount is money.
        quantities = _titles_like(layout, _QUANTITY_HEADER) if sheet in LONG_LISTS else []
        value_column = _take(layout, quantities or (fold_title(declared.months.header), *_VALUE_HEADERS))
        value_column = value_column or (numeric[0] if len(numeric) == 1 else None)
    return ColumnMapping(start, tuple(columns), months, month_column, value_column)


def months_by_label(wanted: Sequence[str], labels: Sequence[str]) -> list[int | None]:
    """Matches months as `match_months` does, but a source may have only some of the months, or more of them."""
    try:
        return list(match_months(wanted, labels)[0])
    except MonthMismatch:
        matches = same_months(wanted, labels)
        return [found[0] if len(found) == 1 and matches.count(found) == 1 else None for found in matches]


def _take(layout: Layout, names: Sequence[str]) -> int | None:
    """Takes the one column with such a header. Between two of them, the user must choose."""
    matches = [header for header in layout.others if fold_title(header.label) in names]
    layout.others = [header for header in layout.others if header not in matches]
    return matches[0].column if len(matches) == 1 else None


def _titles_like(layout: Layout, pattern: re.Pattern[str]) -> list[str]:
    return [title for header in layout.others if pattern.fullmatch(title := fold_title(header.label))]


def _month_columns(layout: Layout, wanted: Sequence[str]) -> tuple[int | None, ...]:
    folded, recognised = set(map(fold, wanted)), recognised_months(layout)
    headers: list[Header] = [at for at in layout.others if at in recognised or fold(at.label) in folded]
    layout.others = [header for header in layout.others if header not in headers]
    indices = months_by_label(wanted, [header.label for header in headers])
    return tuple(None if index is None else headers[index].column for index in indices)


def _first_full_row(grid: Grid) -> int:
    top = dict(islice(grid.rows.items(), SEARCHED_ROWS))
    widest = max(map(len, top.values()))
    return next(number for number, row in top.items() if len(row) * 2 > widest)
