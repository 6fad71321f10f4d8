"""The model behind a grid: cells, the rows that a filter and a sort show, and one way to write."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt, Signal

from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.formatting import decimal_mark, format_exact, format_number, usual_decimals
from pfscm_desktop.widgets.grid.heading import ColumnHeading, blank_meaning, explanation
from pfscm_engine import Problem
from pfscm_engine.facade.tables import (
    Blank,
    Cell,
    Column,
    EditError,
    Number,
    adjusted,
    evaluate,
    fold,
    matching,
    parse_cell,
)

Index: TypeAlias = QModelIndex | QPersistentModelIndex
Entries: TypeAlias = Mapping[tuple[int, int], Cell]
"""Values by row and column."""
_ROOT = QModelIndex()
_Role = Qt.ItemDataRole
_READ_ONLY = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _READ_ONLY | Qt.ItemFlag.ItemIsEditable
_number_or_nan = np.frompyfunc(lambda cell: cell if isinstance(cell, float) else np.nan, 1, 1)
_DIGITS = re.compile(r"(\d+)")


class VariedCell(NamedTuple):
    text: str
    """Shown in place of the cell's own value: the range of its months."""
    months: str
    """Each month's value, for a tooltip."""


class CellModel(QAbstractTableModel):
    """A table model with a filter and a sort. `rows` maps each `row` on screen to its `source` row in `cells`.

    As in Excel, an edit neither re-sorts nor re-filters, so no row moves from under the planner's hands.
    Subclasses call `show_cells` and implement `store`.
    """

    refused = Signal(str)
    warned = Signal(str)
    """Emitted when an edit did more or less than the user may have meant."""
    updated = Signal()
    """Emitted when cells, rows or marks have changed."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.headings: list[ColumnHeading] = []
        self.cells: NDArray[np.object_] = np.empty((0, 0), dtype=object)
        self.rows: list[int] = []
        self.frozen = 1
        self.new_row_hint = ""
        """The text of a last, empty row that takes typing. With none, rows cannot be added."""
        self.if_empty = ""
        """The text shown in place of the rows when there are none."""
        self.marks: dict[tuple[int, int], Problem] = {}
        """Each cell's problem, by source and column."""
        self.varied: dict[tuple[int, int], VariedCell] = {}
        """The cells that vary by month, by source and column."""
        self.has_changes = False
        """Whether `changed_from` may have anything to tell."""
        self.filter_text = ""
        self.sorted_by: tuple[int, bool] | None = None
        """The column, and whether it descends."""
        self.currency = ""
        self.decimals: list[int] = []
        """The fewest that each column shows."""
        self._numbers: NDArray[np.float64] = np.empty((0, 0))

    def store(self, label: str, entries: Entries) -> None:
        """Applies `entries`, by source and column, as one undo step. Sources past the end are new rows."""
        raise NotImplementedError

    def declaration(self, source: int, column: int) -> Column:  # noqa: ARG002 (for subclasses)
        return self.headings[column].column

    def choices(self, column: int) -> list[str] | None:  # noqa: ARG002
        """Returns the items of the column's drop-down, or None if it has none."""
        return None

    def placeholder(self, source: int, column: int) -> str:
        """Returns the text of a blank cell. One that means zero shows nothing, so that it differs from a typed 0."""
        declared = self.declaration(source, column)
        meaning = blank_meaning(declared) if declared.blank else ""
        return f"{meaning} (default)" if meaning and not isinstance(declared.blank, Blank) else meaning

    def changed_from(self, source: int, column: int) -> str | None:  # noqa: ARG002
        """Returns the base's value in words, if the scenario on view has changed the cell."""
        return None

    def row_label(self, source: int) -> str:
        return str(source + 1)

    def show_cells(self, headings: list[ColumnHeading], cells: NDArray[np.object_], hint: str = "") -> None:
        rows = None
        if headings == self.headings and bool(hint) == bool(self.new_row_hint):
            shared = min(len(cells), len(self.cells))
            names = np.s_[:shared, : max(self.frozen, 1)]
            if len(cells) == len(self.cells) or np.array_equal(cells[names], self.cells[names]):
                rows = [source for source in self.rows if source < shared] + list(range(shared, len(cells)))
        reset = rows != self.rows
        if reset:
            self.beginResetModel()
        if len(headings) != len(self.headings):
            self.sorted_by = None
        if cells is not self.cells:
            self._numbers = _as_numbers(cells)
        self.headings, self.cells, self.new_row_hint = headings, cells, hint
        self.decimals = _decimals(headings, self._numbers)
        self.rows = self._ordered() if rows is None else rows
        if reset:
            self.endResetModel()
        elif self.rows:
            self.dataChanged.emit(self.index(0, 0), self.index(len(self.rows) - 1, len(headings) - 1))
        self.updated.emit()

    def arrange(self, filter_text: str, sorted_by: tuple[int, bool] | None) -> None:
        self.beginResetModel()
        self.filter_text, self.sorted_by = filter_text, sorted_by
        self.rows = self._ordered()
        self.endResetModel()
        self.updated.emit()

    @property
    def numbers(self) -> NDArray[np.float64]:
        """The shown cells as floats [row, column], with NaN for blanks and text."""
        return self._numbers[self.rows]

    @property
    def unlimited(self) -> NDArray[np.bool_]:
        """A mask [row, column] of the shown cells that mean no limit, in words or by being blank."""
        mask = np.isnan(self._numbers) & np.array([heading.numeric for heading in self.headings], dtype=bool)
        cells, if_blank = self.cells[mask], np.broadcast_to(self.blank_is_unlimited(), mask.shape)[mask]
        mask[mask] = (np.equal(cells, np.array(None)) & if_blank) | (cells == Blank.NO_LIMIT.value)
        return mask[self.rows]

    def blank_is_unlimited(self) -> NDArray[np.bool_]:
        """Returns a mask, by column or by [source, column], of where a blank means no limit."""
        return np.array([heading.column.blank is Blank.NO_LIMIT for heading in self.headings], dtype=bool)

    def adjust(self, cells: Iterable[tuple[int, int]], percent: float) -> None:
        """Moves the numbers among `cells`, by row and column, by a percentage."""
        numbers = {cell: value for cell in cells if isinstance(value := self.value(*cell), float)}
        self.write("Adjust by %", {cell: adjusted(value, percent) for cell, value in numbers.items()})

    def source(self, row: int) -> int:
        """Maps a row on screen to its row in `cells`. Rows past the end are new ones, never hidden ones."""
        return self.rows[row] if row < len(self.rows) else len(self.cells) + row - len(self.rows)

    def value(self, row: int, column: int) -> Cell:
        return self.cells[self.rows[row], column] if row < len(self.rows) else None

    def write(self, label: str, entries: Entries) -> bool:
        """Reads `entries`, by row and column, as typed values and applies them. If it cannot, it says why."""
        read = partial(_read, mark=decimal_mark(), currency=self.currency)
        spellings = {
            column: {fold(name): name for name in self.choices(column) or ()}
            for column in {column for _, column in entries}
        }
        values: dict[tuple[int, int], Cell] = {}
        try:
            for (row, column), entry in entries.items():
                if row >= len(self.rows) and not self.new_row_hint:
                    raise EditError("That runs past the last row, and this table takes no more rows.")
                if self.headings[column].editable:
                    source = self.source(row)
                    values[source, column] = read(entry, self.declaration(source, column), spellings[column])
            self.store(label, values)
        except EditError as error:
            self.refused.emit(str(error))
            return False
        return True

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows) + bool(self.new_row_hint)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.headings)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE if index.isValid() and self.headings[index.column()].editable else _READ_ONLY

    def data(self, index: Index, role: int = _Role.DisplayRole) -> str | None:
        row, column = index.row(), index.column()
        if not 0 <= row < len(self.rows):
            return None
        value = self.value(row, column)
        if role == _Role.EditRole:
            return format_exact(value) if isinstance(value, float) else value
        varied = self.varied.get((self.rows[row], column))
        if role in (_Role.DisplayRole, _Role.AccessibleTextRole):
            if varied:
                return varied.text if role == _Role.DisplayRole else f"{varied.text}, varies by month"
            return (
                format_number(value) if isinstance(value, float) else value or self.placeholder(self.rows[row], column)
            )
        if role == _Role.ToolTipRole:
            problem = self.marks.get((self.rows[row], column))
            text = (
                f"{problem.severity.capitalize()}: {problem.message}" if problem else self.data(index, _Role.EditRole)
            )
            if varied and not problem:
                text = f"It varies by month. Double-click to open its months.\n{varied.months}"
            if (in_base := self.changed_from(self.rows[row], column)) is not None:
                text = f"{text or 'Blank'}\nBase: {in_base}"
            return theme.tooltip(text or "")
        return None

    def setData(self, index: Index, value: Cell, role: int = _Role.EditRole) -> bool:
        return role == _Role.EditRole and self.write("Edit cell", {(index.row(), index.column()): value})

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> str | None:
        if orientation is Qt.Orientation.Vertical:
            if role == _Role.DisplayRole and section >= 0:
                return self.row_label(self.rows[section]) if section < len(self.rows) else "+"
        elif 0 <= section < len(self.headings):
            if role == _Role.DisplayRole:
                return self.headings[section].title
            if role == _Role.ToolTipRole:
                return theme.tooltip(explanation(self.headings[section].column))
        return None

    def _ordered(self) -> list[int]:
        named = [column for column, heading in enumerate(self.headings) if not heading.numeric]
        declared = (name for column in named for name in self.choices(column) or ())
        rows = matching(self.cells[:, named], self.filter_text, declared)
        if self.sorted_by is None:
            return rows
        column, descending = self.sorted_by
        values = self.cells[:, column].tolist()
        if self.headings[column].column.blank is Blank.NO_LIMIT:
            values = [np.inf if value is None else value for value in values]
        return sorted_rows(values, rows, descending)


def _as_numbers(cells: NDArray[np.object_]) -> NDArray[np.float64]:
    """Converts cells to floats, with NaN for blanks and text. Only a mixed column is looked through in Python."""
    numbers = np.full(cells.shape, np.nan)
    for column, values in enumerate(cells.T):
        kinds = set(map(type, values.tolist()))
        if kinds - {str, type(None)}:
            numbers[:, column] = _number_or_nan(values) if str in kinds else values
    return numbers


def _decimals(headings: list[ColumnHeading], numbers: NDArray[np.float64]) -> list[int]:
    """Returns the decimals to show in each column. The months share theirs."""
    monthly = usual_decimals(numbers[:, [heading.month is not None for heading in headings]])
    return [
        0 if not heading.numeric else usual_decimals(numbers[:, column]) if heading.month is None else monthly
        for column, heading in enumerate(headings)
    ]


def _read(entry: Cell, declared: Column, spellings: Mapping[str, str], mark: str, currency: str) -> Cell:
    """Parses an entry for its column. A drop-down's name may be typed in any case, and is stored as declared."""
    if entry is None:
        return None
    if not isinstance(entry, str):
        if isinstance(declared.kind, Number):
            return float(entry)
        entry = format_exact(entry)
    if entry.startswith("=") and isinstance(declared.kind, Number) and (result := evaluate(entry, mark)) is not None:
        return result
    value = parse_cell(entry, declared, mark, currency)
    if declared.blank is Blank.NO_LIMIT and isinstance(value, str) and fold(value) == Blank.NO_LIMIT.value:
        return None
    return spellings.get(fold(value), value) if spellings and isinstance(value, str) else value


def sorted_rows(column: Sequence[Cell], rows: Sequence[int], descending: bool) -> list[int]:
    """Sorts rows by a column: numbers before text, and blanks last in either direction, as in Excel."""

    def key(cell: Cell) -> tuple[bool, float | list[str | int]]:
        return (True, natural_key(cell)) if isinstance(cell, str) else (False, cell or 0.0)

    ranks = {cell: rank for rank, cell in enumerate(sorted(dict.fromkeys(column), key=key))}
    filled = sorted(
        (row for row in rows if column[row] is not None), key=lambda row: ranks[column[row]], reverse=descending
    )
    return filled + [row for row in rows if column[row] is None]


def natural_key(text: str) -> list[str | int]:
    """Puts "Farm 2" before "Farm 10"."""
    return [int(part) if index % 2 else part for index, part in enumerate(_DIGITS.split(text.casefold()))]
