"""The grid model of a sheet of the open network, or of one site's rows in it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from pfscm_desktop.document.document import Document
from pfscm_desktop.pages.network.document_model import DocumentModel
from pfscm_desktop.widgets.formatting import counted, format_number
from pfscm_desktop.widgets.grid.heading import ColumnHeading
from pfscm_desktop.widgets.grid.model import Entries
from pfscm_engine import Network
from pfscm_engine.facade.scenarios import GROWING
from pfscm_engine.facade.tables import (
    BY_MONTH,
    NO_LIMIT,
    NOTES,
    VARYING,
    Cell,
    Column,
    Sheet,
    changed_sheets,
    choices,
    row_noun,
    set_cells,
    worded_for,
)

_IF_BLANK = {
    ("Lanes", "Cost per ton"): "by distance",
    ("Storage", "Holding cost"): "the site's",
    ("Contracts", "From month"): "first",
    ("Contracts", "To month"): "last",
    ("Farms", "Priority"): "last",
}
"""What a blank means, where that is no fixed value."""


class SheetModel(DocumentModel):
    """Shows a sheet's rows. With an `owner_column`, only those that name the `owner` there, without that column."""

    def __init__(self, document: Document, sheet: str, owner_column: int | None = None) -> None:
        super().__init__(document, sheet)
        self.owner_column = owner_column
        self._choices: dict[int, list[str] | None] = {}
        self._inherited: dict[Cell, dict[str, Cell]] = {}
        self._file_rows: Sequence[int] | None = None
        self._on_line: NDArray[np.bool_] | None = None
        """In Production, the sources that have a Line, whose blank months have no limit."""
        self.table_rows: Sequence[int] = ()
        self.table_columns: Sequence[int] = ()

    @property
    def holds_sheet_rows(self) -> bool:
        return True

    @property
    def given(self) -> dict[int, Cell]:
        """The values that every new row gets in the column that is left out."""
        return {} if self.owner_column is None else {self.owner_column: self.owner}

    def rebuild(self, network: Network) -> None:
        table = network[self.sheet]
        headings = sheet_headings(table.sheet, network.months)
        shown = {column: self.shows(column) for column in {heading.column for heading in headings}}
        self.table_columns = [
            at for at, heading in enumerate(headings) if at != self.owner_column and shown[heading.column]
        ]
        keys = table.sheet.position(NOTES) if self.sheet == BY_MONTH else table.sheet.keys
        self.frozen = sum(position < keys for position in self.table_columns)
        self._choices, self._file_rows = {}, table.origin.rows if table.origin else None
        if self.sheet == "Farm response":
            products = network["Products"]
            headers = [column.header for column in products.sheet.columns]
            self._inherited = {row[0]: dict(zip(headers, row, strict=True)) for row in products.cells.tolist()}
        if self.owner_column is None:
            self.table_rows = range(len(table))
            cells = table.cells if len(self.table_columns) == len(headings) else table.cells[:, self.table_columns]
        else:
            owned = np.flatnonzero(table.cells[:, self.owner_column] == self.owner) if self.owner else np.arange(0)
            self.table_rows, cells = owned.tolist(), table.cells[owned][:, self.table_columns]
        full = (self.sheet == "Recycling" and len(table)) or (self.owner_column is not None and not self.owner)
        full = full or (self.document.scenario is not None and self.sheet not in GROWING and len(cells))
        hint = "" if full else f"Type or paste here to add {_with_article(row_noun(self.sheet))}"
        self._on_line = table.filled("Line")[self.table_rows] if self.sheet == "Production" else None
        worded = {column: worded_for(network, self.sheet, column) for column in shown}
        kept = (headings[position] for position in self.table_columns)
        self.show_cells([replace(heading, column=worded[heading.column]) for heading in kept], cells, hint)

    def edited(self, entries: Entries) -> Network:
        network = self.document.network
        values: dict[tuple[int, int], Cell] = {}
        for (source, column), value in entries.items():
            if source < len(self.table_rows):
                values[self.table_rows[source], self.table_columns[column]] = value
            elif value is not None:
                row = len(network[self.sheet]) + source - len(self.table_rows)
                values[row, self.table_columns[column]] = value
                values.update(((row, position), name) for position, name in self.given.items())
        return set_cells(network, self.sheet, values)

    def store(self, label: str, entries: Entries) -> None:
        before = self.document.network
        super().store(label, entries)
        if self.document.scenario is None and before.notes == self.document.network.notes:
            self._report_side_effects(before, self.document.network)

    def declaration(self, source: int, column: int) -> Column:
        if self.sheet == BY_MONTH and source < len(self.table_rows):
            return self.document.network[BY_MONTH].column_at(self.table_rows[source], self.table_columns[column])
        return super().declaration(source, column)

    def blank_is_unlimited(self) -> NDArray[np.bool_]:
        mask = super().blank_is_unlimited()
        if self._on_line is None:
            return mask
        return mask | np.outer(self._on_line, [heading.month is not None for heading in self.headings])

    def _report_side_effects(self, before: Network, after: Network) -> None:
        """Says what an edit did beyond its own cells."""
        old, new, noun = before[self.sheet], after[self.sheet], row_noun(self.sheet)
        if followed := ", ".join(sheet for sheet in changed_sheets(before, after) if sheet != self.sheet):
            renamed = len({*old.cells[:, 0].tolist()} - {*new.cells[:, 0].tolist()})
            if renamed > 1:
                self.warned.emit(
                    f"That renamed {counted(renamed, noun)}, which keep their rows in {followed}. "
                    f"If you meant new {noun}s, undo it and paste into the last row."
                )
            else:
                self.status_message.emit(f"Renamed in {followed} too")
        elif len(new) > len(old) + 1:
            self.status_message.emit(f"Added {counted(len(new) - len(old), noun)}")

    def choices(self, column: int) -> list[str] | None:
        if column not in self._choices:
            offered = choices(self.document.network, (self.sheet, self.table_columns[column]))
            if self.sheet == BY_MONTH and (header := self.headings[column].column.header) in ("Table", "Field"):
                in_use = (pair for pair in VARYING if len(self.document.network[pair[0]]))
                offered = list(dict.fromkeys(pair[header == "Field"] for pair in in_use))
            self._choices[column] = offered
        return self._choices[column]

    def placeholder(self, source: int, column: int) -> str:
        if self._inherited and self.headings[column].numeric:
            product = self.cells[source, self.table_columns.index(1)]
            value = self._inherited.get(product, {}).get(self.headings[column].title)
            return f"{format_number(value)} (product)" if isinstance(value, float) else ""
        if self._on_line is not None and self.headings[column].month and self._on_line[source]:
            return NO_LIMIT
        header = self.headings[column].column.header
        if self.headings[column].month is None and (meaning := _IF_BLANK.get((self.sheet, header))):
            return meaning
        return super().placeholder(source, column)

    def row_label(self, source: int) -> str:
        """Returns the row's number in the workbook, which is the one that problems cite."""
        row = self.table_rows[source]
        return str(row + 2 if self._file_rows is None else self._file_rows[row])


def sheet_headings(sheet: Sheet, months: Sequence[str], editable: bool = True) -> list[ColumnHeading]:
    headings = [ColumnHeading(column, None, editable, _is_tonnage(column)) for column in sheet.columns]
    return headings + (
        [ColumnHeading(sheet.months, label, editable, sheet.name != BY_MONTH) for label in months]
        if sheet.months
        else []
    )


def _is_tonnage(column: Column) -> bool:
    return column.header in ("Warehouse capacity", "Tons")


def _with_article(noun: str) -> str:
    return f"{'an' if noun[0] in 'aeiou' else 'a'} {noun}"
