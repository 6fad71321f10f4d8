"""Checks each table against its declaration: its rows, its months and each cell."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from pfscm_engine.data.checks.common import IN_FORMAT_2, cached_by_table, list_cells
from pfscm_engine.data.limits import LONGEST_NAME, largest_value, smallest_value
from pfscm_engine.data.network import Network
from pfscm_engine.data.parsing.cells import fault_in, why_not_a_number
from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.phrases import listed
from pfscm_engine.data.problems import Problem, Severity, cell_address
from pfscm_engine.data.schema import FORMAT_VERSION, NOTES, Blank, Cell, Choice, Column, Number
from pfscm_engine.data.sheets import NO_LIMIT
from pfscm_engine.data.table import Table


def check_row_counts(network: Network) -> Iterator[Problem]:
    for name, table in network.tables.items():
        if not len(table) and not table.sheet.of(network.format_version).optional:
            yield Problem(f"{name} has no rows. Add at least one.", cell_address(name, 2, 1), sheet=name)
    centres = network["Recycling"]
    message = "A network has at most one recycling centre. Remove this row."
    yield from list_cells(centres, [(row, 0) for row in range(1, len(centres))], message)


def check_months(network: Network) -> Iterator[Problem]:
    first = len(network["Farms"].sheet.headers_of(network.format_version)) + 1
    if not network.months:
        yield Problem("There are no months. Add at least one.", cell_address("Farms", 1, first), sheet="Farms")
    folded = [fold(label) for label in network.months]
    for index, label in enumerate(network.months):
        if not folded[index] or folded[index] in folded[:index]:
            fault = f'Two months are called "{label}".' if folded[index] else "This month has no label."
            yield Problem(f"{fault} Give each its own.", cell_address("Farms", 1, first + index), sheet="Farms")
    for name, table in network.tables.items():
        count = table.cells.shape[1] - len(table.sheet.columns)
        if table.sheet.months and count != len(network.months):
            yield Problem(f"{name} has {count} months, but the network has {len(network.months)}.", name, sheet=name)


@cached_by_table
def check_cells(table: Table, currency: str, version: int, orders: Table | None = None) -> Iterator[Problem]:
    """Checks each cell. `orders` goes with Farms, since a farm with orders may leave its demand blank."""
    may_be_blank = may_leave_months_blank(table, orders)
    for rows, columns, declared in table.blocks():
        if declared.since > version:
            continue
        column = declared.of(version)
        if isinstance(column.kind, Number):
            problems = _check_numbers(table, rows, columns, column, currency, may_be_blank)
        else:
            problems = _check_names(table, rows, columns.start, column)
        for problem in problems:
            is_allowed_later = column.blank != declared.blank and table.cells[problem.row, problem.column] is None
            yield replace(problem, message=f"{problem.message} {IN_FORMAT_2}") if is_allowed_later else problem


def ordering_farms(network: Network, sheet: str) -> Table | None:
    """Returns, for the sheet Farms, the table that names those with no need of a Demand."""
    return network["Farms" if network.is_for_orders else "Orders"] if sheet == "Farms" else None


def may_leave_months_blank(table: Table, orders: Table | None) -> NDArray[np.bool_]:
    """Marks the Production rows that have a Line, and the farms that have orders."""
    if table.sheet.name == "Farms" and orders:
        ordering = set(orders.names("Farm"))
        return np.array([farm in ordering for farm in table.names("Farm")], dtype=bool)
    return table.filled("Line") if table.sheet.name == "Production" else np.zeros(len(table), dtype=bool)


def _check_names(table: Table, rows: slice, position: int, column: Column) -> Iterator[Problem]:
    cells = table.cells[rows, position].tolist()
    faults = {cell: fault for cell in set(cells) if (fault := _name_fault(cell, column))}
    if faults:
        at_fault = [(rows.start + row, position) for row, cell in enumerate(cells) if cell in faults]
        yield from list_cells(table, at_fault, lambda row, at: faults[table.cells[row, at]])


def _name_fault(cell: Cell, column: Column) -> str | None:
    if cell is None or (isinstance(cell, str) and not fold(cell)):
        return f"{column.header} is blank. Fill it in, or remove the row." if column.blank is Blank.REQUIRED else None
    if not isinstance(cell, str):
        return f"{column.header} must be text, but is the number {cell:g}. Type it again."
    if column.header == NOTES:
        return None
    if len(cell) > LONGEST_NAME:
        return f"{column.header} is longer than the limit of {LONGEST_NAME} characters. Shorten it."
    if isinstance(column.kind, Choice) and cell not in column.kind.words and not fault_in(cell):
        return f'{column.header} cannot be "{cell}". Give {listed(column.kind.words, len(column.kind.words), "or")}.'
    return fault_in(cell)


def _check_numbers(
    table: Table, rows: slice, columns: slice, column: Column, currency: str, may_be_blank: NDArray[np.bool_]
) -> Iterator[Problem]:
    kind, cells = column.kind, table.cells[rows, columns]
    assert isinstance(kind, Number)

    def where(mask: NDArray[np.bool_]) -> list[list[int]]:
        return (np.argwhere(mask) + np.array([rows.start, columns.start])).tolist()

    text: NDArray[np.bool_] = np.zeros(cells.shape, dtype=bool)
    if any(issubclass(found, str) for found in set(map(type, cells.flat))):
        text = np.array([isinstance(cell, str) for cell in cells.flat]).reshape(cells.shape)
        unread = text.copy()
        unread[text] = [cell not in kind.words for cell in cells[text]]
        yield from list_cells(table, where(unread), lambda *at: why_not_a_number(table.cells[at], column, currency))
        cells = np.where(text, np.nan, cells)
    values = cells.astype(np.float64)
    blank = np.isnan(values) & ~text
    blank[blank] = [cell is None for cell in cells[blank]]

    if column.blank is Blank.REQUIRED:
        yield from list_cells(table, where(blank), f"{column.header} is blank. Type a number.")
    elif column.warn_if_blank:
        taken = f"{column.header} is blank, so it is taken as {column.blank_number:g}."
        yield from list_cells(table, where(blank & ~may_be_blank[rows, None]), taken, Severity.WARNING)

    fits = (values > kind.minimum) if kind.above_minimum else (values >= kind.minimum)
    fits &= values <= _highest(column, kind)
    if smallest := smallest_value(column):
        fits &= (values == 0) | (values >= smallest)
    if kind.whole:
        fits &= values == np.floor(values)
    yield from list_cells(
        table, where(~(fits | blank | text)), lambda *at: _out_of_range(table.cells[at], column, kind)
    )


def _highest(column: Column, kind: Number) -> float:
    return FORMAT_VERSION if column.header == "Format version" else min(kind.maximum, largest_value(column))


def _out_of_range(value: float, column: Column, kind: Number) -> str:
    found = f"{column.header} is {value:.12g}"
    if not math.isfinite(value):
        return f"{found}, which is not a number that can be planned with. Type a number."
    if column.header == "Format version":
        return f"{found}, but this release of PFSCM reads formats up to {FORMAT_VERSION}."
    if kind.minimum < 0:
        return f"{found}, which is out of range. Give it in decimal degrees, from {kind.minimum:g} to {kind.maximum:g}."
    if value < 0:
        return f"{found}, but it cannot be negative."
    if value > kind.maximum:
        return f"{found}, but it is a share, from 0 to 1. For 30%, type 0.3 or 30%."
    if value > largest_value(column):
        way_out = "For no limit, leave it blank." if column.blank is Blank.NO_LIMIT else "Check its unit."
        way_out = f"For no limit, type the words {NO_LIMIT}." if NO_LIMIT in kind.words else way_out
        return f"{found}, which is above the limit of {largest_value(column):,.0f}. {way_out}"
    if value < kind.minimum:
        return f"{found}, but it must be at least {kind.minimum:g}."
    if kind.whole:
        return f"{found}, but it must be a whole number."
    if value == 0:
        return f"{found}, but it must be above 0."
    return f"{found}, which is too small to plan with. The least is {smallest_value(column):f}."
