"""Reads the table that a layout describes."""

from collections.abc import Iterator, Sequence

import numpy as np

from pfscm_engine.data.parsing.numbers import is_dash
from pfscm_engine.data.parsing.units import Quantity, Unit, Unreadable, quantity_of
from pfscm_engine.data.schema import Blank, Cell, Column, Number
from pfscm_engine.data.table import Origin, Table
from pfscm_engine.excel.grid import Raw
from pfscm_engine.excel.reading.findings import SheetFindings
from pfscm_engine.excel.reading.headers import Header, Layout
from pfscm_engine.excel.reading.values import Conventions, header_unit, read_column, written_numbers


def declared_columns(layout: Layout) -> Iterator[tuple[int, Column, Header]]:
    """The position in the table, the declaration and the header of each column that was found."""
    for position, header in enumerate((*layout.fixed, *layout.months)):
        column = layout.sheet.columns[position] if position < len(layout.fixed) else layout.sheet.months
        if header and column:
            yield position, column, header


def number_texts(layout: Layout, numbers: Sequence[int]) -> set[str]:
    columns = [header.column for _, column, header in declared_columns(layout) if isinstance(column.kind, Number)]
    rows = [layout.grid.rows[number] for number in numbers]
    return {text for column in columns for text in written_numbers([row.get(column) for row in rows])}


def read_table(
    layout: Layout, numbers: Sequence[int], month_count: int, conventions: Conventions, found: SheetFindings
) -> Table:
    """Columns that were not found are left blank."""
    width = len(layout.fixed) + (month_count if layout.sheet.months else 0)
    cells = np.full((len(numbers), width), None, dtype=object)
    places = [max(header.column for header in layout.read) + 1] * width
    rows = [layout.grid.rows[number] for number in numbers]
    for position, column, header in declared_columns(layout):
        values = [row.get(header.column) for row in rows]
        places[position] = header.column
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
    found: SheetFindings,
) -> list[Cell]:
    """The values in our units. `row` is the header's."""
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
