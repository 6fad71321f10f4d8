"""The base of the grid models of the open network: their problems, varied cells and changes from the base."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import Signal

from pfscm_desktop.document.document import Document
from pfscm_desktop.widgets.formatting import format_number
from pfscm_desktop.widgets.grid.heading import ColumnHeading, blank_meaning
from pfscm_desktop.widgets.grid.model import CellModel, Entries, VariedCell
from pfscm_engine import Network, Problem
from pfscm_engine.facade.tables import (
    BY_MONTH,
    SHEETS,
    VARYING,
    Cell,
    Column,
    Extras,
    adjusted,
    table_value,
    vary,
)


class DocumentModel(CellModel):
    """The base class of models of the document. Only one on screen is refreshed, so hidden tabs cost nothing."""

    status_message = Signal(str)

    def __init__(self, document: Document, sheet: str) -> None:
        super().__init__()
        self.document, self.sheet = document, sheet
        self.owner: str | None = None
        """In a detail grid, the site or product whose rows are shown."""
        self.table_rows: Sequence[int | None] = ()
        """Each source's row in the sheet."""
        self.table_columns: Sequence[int | None] = ()
        """Each column's position in the sheet."""
        self.extras = Extras()
        self._shown: tuple[Network, str | None, Extras] | None = None
        self._tables = (self.cells, self.cells)
        """The sheet's cells in the base, and in the scenario on view."""
        self._has_month_changes = False
        self._base_months: dict[str, tuple[dict[int, list[Cell]], dict[int, list[Cell]]]] = {}
        """By header: what By month gives in the base, and in the scenario on view."""

    @property
    def holds_sheet_rows(self) -> bool:
        """Whether rows can be added, duplicated and removed here."""
        return False

    def rebuild(self, network: Network) -> None:
        raise NotImplementedError

    def edited(self, entries: Entries) -> Network:
        """Returns the network with `entries`, by source and column, written in."""
        raise NotImplementedError

    def with_rows_for(self, sources: Sequence[int]) -> tuple[Network, list[int]]:
        """Returns a network in which each source has a row of the sheet, and those rows."""
        return self.document.network, [row for source in sources if (row := self.table_rows[source]) is not None]

    def shows(self, column: Column) -> bool:
        """Whether a column is in use or asked for. One that a scenario has cleared still shows."""
        networks = (self.document.network, self.document.base)
        return any(self.extras.shows_column(network, self.sheet, column) for network in networks)

    def can_vary(self, column: int) -> bool:
        heading = self.headings[column]
        return heading.month is None and (self.sheet, heading.column.header) in VARYING

    def store(self, label: str, entries: Entries) -> None:
        overruled = not self.varied.keys().isdisjoint(entries)
        self.document.apply(label, self.edited(entries))
        if overruled:
            self.warned.emit(
                "That cell varies by month, so its own value counts only in the months that have none. "
                "Double-click it to change them."
            )

    def adjust(self, cells: Iterable[tuple[int, int]], percent: float) -> None:
        """Moves the months of a varied cell with it."""
        chosen = [(self.rows[row], column) for row, column in cells]
        values = {cell: adjusted(self.cells[cell], percent) for cell in chosen if isinstance(self.cells[cell], float)}
        network = self.edited(values)
        for column in {column for source, column in chosen if (source, column) in self.varied}:
            header = self.headings[column].column.header
            given = self.document.network.month_overrides(self.sheet, header)
            rows = (self.table_rows[source] for source, at in chosen if at == column)
            months = {
                row: [adjusted(cell, percent) if isinstance(cell, float) else cell for cell in given[row]]
                for row in rows
                if row in given
            }
            network = vary(network, self.sheet, header, months)
        self.document.apply("Adjust by %", network)

    def show_cells(self, headings: list[ColumnHeading], cells: NDArray[np.object_], hint: str = "") -> None:
        network, self.varied = self.document.network, {}
        for column, heading in enumerate(headings):
            if heading.month is None and (self.sheet, header := heading.column.header) in network.varied_columns:
                given = network.month_overrides(self.sheet, header)
                for source, row in enumerate(self.table_rows):
                    if row in given and given[row].count(None) < len(network.months):
                        usual = table_value(network[self.sheet], row, header)
                        months = [usual if cell is None else cell for cell in given[row]]
                        self.varied[source, column] = _varied_cell(network.months, months, self.sheet)
        super().show_cells(headings, cells, hint)

    def row_showing(self, table_row: int) -> int | None:
        try:
            return self.rows.index(self.table_rows.index(table_row))
        except ValueError:
            return None

    def refresh(self) -> None:
        network = self.document.network
        if self._shown is None or self._shown[0] is not network or self._shown[1:] != (self.owner, self.extras):
            self._shown, self.currency = (network, self.owner, self.extras), network.text("Currency")
            self._tables = (self.document.base[self.sheet].cells, network[self.sheet].cells)
            self._has_month_changes = self.document.base[BY_MONTH] is not network[BY_MONTH]
            self.has_changes = self._tables[0] is not self._tables[1] or self._has_month_changes
            self._base_months = {}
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
            in_base = "priced by distance" if self.sheet == "Lanes" else "no such row"
            return in_base if cell[1] >= SHEETS[self.sheet].keys else None
        if self._has_month_changes and self.can_vary(column):
            if (header := self.headings[column].column.header) not in self._base_months:
                old, new = (
                    each.month_overrides(self.sheet, header) for each in (self.document.base, self.document.network)
                )
                self._base_months[header] = old, new
            was, now = (months.get(cell[0]) for months in self._base_months[header])
            if was != now and was:
                return "other values by month"
            if was == now and base[cell] == shown[cell]:
                return None
        elif base[cell] == shown[cell]:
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


def _varied_cell(labels: Sequence[str], months: Sequence[Cell], sheet: str) -> VariedCell:
    """Describes a cell's months. None is a month whose value is worked out from elsewhere."""
    unset = "by distance" if sheet == "Lanes" else "usual"
    texts = [format_number(cell) if isinstance(cell, float) else cell or unset for cell in months]
    numbers = [cell for cell in months if isinstance(cell, float)]
    span = " – ".join(dict.fromkeys(map(format_number, (min(numbers), max(numbers))))) if numbers else ""
    words = dict.fromkeys(text for text, cell in zip(texts, months, strict=True) if not isinstance(cell, float))
    lines = (f"{label}: {text}" for label, text in zip(labels, texts, strict=True))
    return VariedCell(", ".join(filter(None, [span, *words])), "\n".join(lines))
