"""The grid model of a sheet of the open network, or of one site's rows in it."""

from collections.abc import Iterable, Sequence

import numpy as np
from PySide6.QtCore import Signal

from pfscm_desktop.document.document import Document
from pfscm_desktop.widgets.formatting import counted, format_number
from pfscm_desktop.widgets.grid.heading import ColumnHeading, blank_meaning
from pfscm_desktop.widgets.grid.model import CellModel, Entries
from pfscm_engine import Network, Problem
from pfscm_engine.facade.tables import SHEETS, Cell, Column, Sheet, changed_sheets, choices, row_noun, set_cells


class DocumentModel(CellModel):
    """The base class of models of the document. Only one on screen is refreshed, so hidden tabs cost nothing."""

    status_message = Signal(str)
    warned = Signal(str)
    """Emitted when an edit did more than the user may have meant."""

    def __init__(self, document: Document, sheet: str) -> None:
        super().__init__()
        self.document, self.sheet = document, sheet
        self.owner: str | None = None
        """In a detail grid, the site or product whose rows are shown."""
        self.table_rows: Sequence[int | None] = ()
        """Each source's row in the sheet."""
        self.table_columns: Sequence[int | None] = ()
        """Each column's position in the sheet."""
        self.more_columns = False
        """Whether it also shows the format 2 columns and settings that the network does not use."""
        self._shown: tuple[Network, str | None, bool] | None = None
        self._tables = (self.cells, self.cells)
        """The sheet's cells in the base, and in the scenario on view."""

    @property
    def holds_sheet_rows(self) -> bool:
        """Whether rows can be added, duplicated and removed here."""
        return False

    def rebuild(self, network: Network) -> None:
        raise NotImplementedError

    def row_showing(self, table_row: int) -> int | None:
        try:
            return self.rows.index(self.table_rows.index(table_row))
        except ValueError:
            return None

    def refresh(self) -> None:
        network = self.document.network
        if self._shown is None or self._shown[0] is not network or self._shown[1:] != (self.owner, self.more_columns):
            self._shown, self.currency = (network, self.owner, self.more_columns), network.text("Currency")
            self._tables = (self.document.base[self.sheet].cells, network[self.sheet].cells)
            self.has_changes = self._tables[0] is not self._tables[1]
            self.rebuild(network)

    def cell_in_sheet(self, source: int, column: int) -> tuple[int, int] | None:
        row = self.table_rows[source] if source < len(self.table_rows) else None
        position = self.table_columns[column]
        return None if row is None or position is None else (row, position)

    def changed_from(self, source: int, column: int) -> str | None:
        cell = self.cell_in_sheet(source, column) if self.has_changes else None
        if cell is None:
            return None
        base, shown = self._tables
        if cell[0] >= len(base):
            return "priced by distance" if cell[1] >= SHEETS[self.sheet].keys else None
        if base[cell] == shown[cell]:
            return None
        value = base[cell]
        if value is None:
            return blank_meaning(self.declaration(source, column)) or "blank"
        return format_number(value) if isinstance(value, float) else value

    def mark(self, problems: Iterable[Problem]) -> None:
        """Attaches problems to their cells. Each cell shows its first."""
        own = [problem for problem in problems if problem.sheet == self.sheet and problem.row is not None]
        sources = {row: source for source, row in enumerate(self.table_rows)} if own else {}
        columns = {position: column for column, position in enumerate(self.table_columns)}
        self.marks = {
            (sources[problem.row], columns[problem.column or 0]): problem
            for problem in reversed(own)
            if problem.row in sources and (problem.column or 0) in columns
        }


class SheetModel(DocumentModel):
    """Shows a sheet's rows. With an `owner_column`, only those that name the `owner` there, without that column."""

    def __init__(self, document: Document, sheet: str, owner_column: int | None = None) -> None:
        super().__init__(document, sheet)
        self.owner_column = owner_column
        self._choices: dict[int, list[str] | None] = {}
        self._inherited: dict[Cell, dict[str, Cell]] = {}
        self._file_rows: Sequence[int] | None = None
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
        base = self.document.base[self.sheet]
        self.table_columns = [
            position
            for position, heading in enumerate(headings)
            if position != self.owner_column
            and (
                not heading.column.is_shown_on_request
                or self.more_columns
                or table.is_filled(position)
                or base.is_filled(position)
            )
        ]
        self.frozen = sum(position < table.sheet.keys for position in self.table_columns)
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
        full = full or (self.document.scenario is not None and self.sheet != "Lanes" and len(cells))
        hint = "" if full else f"Type or paste here to add {_with_article(row_noun(self.sheet))}"
        self.show_cells([headings[position] for position in self.table_columns], cells, hint)

    def store(self, label: str, entries: Entries) -> None:
        network = self.document.network
        values: dict[tuple[int, int], Cell] = {}
        for (source, column), value in entries.items():
            if source < len(self.table_rows):
                values[self.table_rows[source], self.table_columns[column]] = value
            elif value is not None:
                row = len(network[self.sheet]) + source - len(self.table_rows)
                values[row, self.table_columns[column]] = value
                values.update(((row, position), name) for position, name in self.given.items())
        edited = set_cells(network, self.sheet, values)
        self.document.apply(label, edited)
        self._report_side_effects(network, edited)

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
            self._choices[column] = choices(self.document.network, (self.sheet, self.table_columns[column]))
        return self._choices[column]

    def placeholder(self, source: int, column: int) -> str:
        if self._inherited and self.headings[column].numeric:
            product = self.cells[source, self.table_columns.index(1)]
            value = self._inherited.get(product, {}).get(self.headings[column].title)
            return f"{format_number(value)} (product)" if isinstance(value, float) else ""
        return super().placeholder(source, column)

    def row_label(self, source: int) -> str:
        """Returns the row's number in the workbook, which is the one that problems cite."""
        row = self.table_rows[source]
        return str(row + 2 if self._file_rows is None else self._file_rows[row])


def sheet_headings(sheet: Sheet, months: Sequence[str], editable: bool = True) -> list[ColumnHeading]:
    headings = [ColumnHeading(column, None, editable, _is_tonnage(column)) for column in sheet.columns]
    return headings + ([ColumnHeading(sheet.months, label, editable, True) for label in months] if sheet.months else [])


def _is_tonnage(column: Column) -> bool:
    return column.header in ("Warehouse capacity", "Tons")


def _with_article(noun: str) -> str:
    return f"{'an' if noun[0] in 'aeiou' else 'a'} {noun}"
