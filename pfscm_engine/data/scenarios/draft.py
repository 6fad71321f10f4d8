"""Writes changes into the cells of a network, and into By month where they differ between months."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from pfscm_engine.data.checks import check_network
from pfscm_engine.data.lanes import distance_costs
from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import Floats
from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.problems import errors_in
from pfscm_engine.data.scales import SCALES, scales_used
from pfscm_engine.data.scenarios.change import SET, Change
from pfscm_engine.data.scenarios.operations import calculate, operation_of
from pfscm_engine.data.scenarios.targets import ChangeError, Target, TargetFinder
from pfscm_engine.data.schema import Blank, Cell, Column, Reference
from pfscm_engine.data.selection import text_of
from pfscm_engine.data.sheets import BY_MONTH, NO_LIMIT, SAFETY_COST_FACTOR, WEIGHTS
from pfscm_engine.data.table import Table


class Draft:
    """A network that changes are being applied to. Each table that they write to is copied once."""

    def __init__(self, base: Network) -> None:
        self._base, self._finder = base, TargetFinder(base)
        self._cells: dict[str, NDArray[np.object_]] = {}
        self._months: dict[tuple[str, str, int], tuple[list[Cell], Change]] = {}
        """By sheet, header and row: the months that By month is to gain, and the last change to them."""
        self._overrides: dict[tuple[str, str], dict[int, list[Cell]]] = {}
        self._implied: dict[tuple[str, str], Floats] = {}

    def apply(self, change: Change) -> Target:
        """Applies a change, and returns where. Raises ChangeError, and then leaves the draft as it was."""
        target = self._finder.target(change)
        sheet, position = target.sheet.name, target.columns[0]
        column = self._base[sheet].column_at(target.rows[0], position)
        if column.header in WEIGHTS and self._base.every_farm_orders:
            column = replace(column, blank=float(column.header == WEIGHTS[0]))
        operation, value = operation_of(change, column)
        if isinstance(column.kind, Reference):
            value = self._finder.spellings((sheet, position)).get(fold(text_of(value)), value)
        if sheet not in self._cells:
            self._cells[sheet] = self._base[sheet].cells.copy()
        if target.new_row:
            added = np.full((1, self._cells[sheet].shape[1]), None, dtype=object)
            added[0, : len(target.new_row)] = target.new_row
            self._cells[sheet] = np.vstack([self._cells[sheet], added])
            self._finder.add_row(sheet, target.new_row)
            self._overrides.clear()
        self._implied.clear()
        if column.varies:
            self._write_months(change, target, column, operation, value)
        if target.months is None:
            self._write_table(target, column, operation, value)
        return target

    def network(self) -> Network:
        rows = [row for row, _ in self.by_month_rows()]
        if not rows:
            return self._with_cells()
        table = self._base[BY_MONTH]
        return self._with_cells().with_tables(
            Table.from_rows(table.sheet, len(self._base.months), [*table.cells, *rows])
        )

    def by_month_rows(self) -> list[tuple[list[Cell], Change]]:
        """Returns the rows that By month gains, each with the change behind it."""
        return [
            ([sheet, *self._finder.index(sheet).selectors_of(row), header, *cells], change)
            for (sheet, header, row), (cells, change) in self._months.items()
            if cells.count(None) < len(cells)
        ]

    def _with_cells(self) -> Network:
        tables = []
        for sheet, cells in self._cells.items():
            before = self._base[sheet]
            # A table freezes its array, and later changes still write to this one.
            own = cells.view()
            after = replace(before, cells=own) if len(cells) == len(before) else Table(before.sheet, own)
            tables.append(before if after == before else after)
        return self._base.with_tables(*tables)

    def _write_table(self, target: Target, column: Column, operation: str, value: Cell) -> None:
        sheet, cells = target.sheet, self._cells[target.sheet.name]
        if operation == SET:
            cells[np.ix_(target.rows, target.columns)] = value
            return
        assert isinstance(value, float)
        for row in target.rows:
            on_line = sheet.name == "Production" and column is sheet.months and cells[row, sheet.position("Line")]
            meaning = replace(column, blank=Blank.NO_LIMIT) if on_line else column
            implied = partial(self._implied_by_blank, sheet.name, column.header, row)
            for position in target.columns:
                cells[row, position] = calculate(cells[row, position], operation, value, meaning, implied)

    def _write_months(self, change: Change, target: Target, column: Column, operation: str, value: Cell) -> None:
        """Changes the months that will differ from the table's cell: those in the range, or else those that do now."""
        sheet, header, count = target.sheet.name, column.header, len(self._base.months)
        if (sheet, header) not in self._overrides:
            self._overrides[sheet, header] = self._with_cells().month_overrides(sheet, header)
        blanks: list[Cell] = [None] * count
        for row in target.rows:
            typed, given = self._cells[sheet][row, target.columns[0]], self._overrides[sheet, header].get(row, blanks)
            written = self._months.get((sheet, header, row), (blanks, change))[0]
            if target.months is None and operation == SET:
                written = blanks
            elif target.months is None and typed is None and (sheet, header) == ("Storage", "Holding cost"):
                # The blank takes the site's cost, which may vary. The table's cell can hold only the first month's.
                own = self._implied_by_month(sheet, header)[row]
                given = [
                    float(cost) if cell is None and cost != own[0] else cell
                    for cell, cost in zip(given, own, strict=True)
                ]
            now = [old if new is None else new for old, new in zip(given, written, strict=True)]
            months = target.months or [month for month, cell in enumerate(now) if cell is not None]
            written = list(written)
            for month in months:
                implied = partial(self._implied_by_blank, sheet, header, row, month)
                cell = value
                if operation != SET:
                    assert isinstance(value, float)
                    cell = calculate(typed if now[month] is None else now[month], operation, value, column, implied)
                if cell is None and (typed is not None or now[month] is not None):
                    # In By month a blank keeps the table's value, so what the blank means is written out.
                    cell = NO_LIMIT if column.blank is Blank.NO_LIMIT else implied()
                written[month] = cell
            if months or (sheet, header, row) in self._months:
                self._months[sheet, header, row] = written, change

    def _implied_by_blank(self, sheet: str, header: str, row: int, month: int = 0) -> float:
        """Returns the number that a blank cell takes from elsewhere in the network, or NaN."""
        if header in SCALES:
            if errors_in(check_network(self._base)):
                raise ChangeError(
                    "Value", "This scale is worked out from the base, which has errors. Mend those first."
                )
            return scales_used(self._base)[header]
        return float(self._implied_by_month(sheet, header)[row, month])

    def _implied_by_month(self, sheet: str, header: str) -> Floats:
        if (sheet, header) not in self._implied:
            network = self.network()
            table, values = network[sheet], np.array(math.nan)
            if sheet == "Farm response":
                products = dict(
                    zip(network["Products"].names("Product"), network["Products"].numbers(header), strict=True)
                )
                values = np.array([[products.get(name, math.nan)] for name in table.names("Product")])
            elif (sheet, header) == ("Lanes", "Cost per ton"):
                values = distance_costs(network, table.columns("From", "To"))[:, None]
            elif (sheet, header) == ("Storage", "Holding cost"):
                values = network.site_holding_costs()
            elif (sheet, header) == ("Storage", "Cost below safety"):
                values = SAFETY_COST_FACTOR * network.holding_costs().mean(axis=1, keepdims=True)
            self._implied[sheet, header] = np.broadcast_to(values, (len(table), max(len(network.months), 1)))
        return self._implied[sheet, header]
