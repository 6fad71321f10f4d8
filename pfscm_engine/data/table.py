"""One sheet of a network, as an immutable grid of cells."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pfscm_engine.data.schema import Cell, Column, Sheet
from pfscm_engine.data.sheets import SETTING_BY_NAME

_is_text = np.frompyfunc(lambda cell: isinstance(cell, str), 1, 1)


@dataclass(frozen=True)
class Origin:
    """Where a table stood in the file that it was read from. Rows and columns count from 1."""

    title: str
    rows: Sequence[int]
    columns: Sequence[int]


@dataclass(frozen=True, eq=False)
class Table:
    """Cells are the sheet's fixed columns, then one column a month.

    An edit makes a new table, so a snapshot or an undo step is just a reference, and results can be cached by identity.
    """

    sheet: Sheet
    cells: NDArray[np.object_]
    origin: Origin | None = None

    def __post_init__(self) -> None:
        self.cells.flags.writeable = False

    @classmethod
    def from_rows(cls, sheet: Sheet, month_count: int, rows: Iterable[Sequence[Cell]] = ()) -> "Table":
        """Short rows are padded with blanks, and numbers of any type become floats."""
        listed = [[cell if cell is None or isinstance(cell, str) else float(cell) for cell in row] for row in rows]
        cells = np.full((len(listed), len(sheet.columns) + (month_count if sheet.months else 0)), None, dtype=object)
        for index, row in enumerate(listed):
            cells[index, : len(row)] = row
        return cls(sheet, cells)

    def __len__(self) -> int:
        return len(self.cells)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Table):
            return NotImplemented
        return self is other or (self.sheet.name == other.sheet.name and np.array_equal(self.cells, other.cells))

    def column_at(self, row: int, position: int) -> Column:
        """The declaration that governs a cell. In Settings, each value has its own."""
        if self.sheet.name == "Settings" and position == 1:
            return SETTING_BY_NAME[self.cells[row, 0]]
        if position >= len(self.sheet.columns) and self.sheet.months:
            return self.sheet.months
        return self.sheet.columns[position]

    def names(self, header: str) -> list[str]:
        return self.cells[:, self.sheet.position(header)].tolist()

    def positions(self, header: str, names: Iterable[str]) -> NDArray[np.intp]:
        """Returns the row of each name in a column that holds them all."""
        row_of = {name: row for row, name in enumerate(self.names(header))}
        return np.array([row_of[name] for name in names], dtype=np.intp)

    def numbers(self, header: str) -> NDArray[np.float64]:
        """A column with each blank replaced by what it means, and text by NaN."""
        position = self.sheet.position(header)
        return _as_numbers(self.cells[:, position], self.sheet.columns[position])

    @cached_property
    def monthly(self) -> NDArray[np.float64]:
        """The month columns as [row, month], with blanks and text as in `numbers`."""
        assert self.sheet.months is not None
        numbers = _as_numbers(self.cells[:, len(self.sheet.columns) :], self.sheet.months)
        numbers.flags.writeable = False
        return numbers


def _as_numbers(cells: NDArray[np.object_], column: Column) -> NDArray[np.float64]:
    has_text = any(issubclass(kind, str) for kind in set(map(type, cells.ravel().tolist())))
    text = np.asarray(_is_text(cells), dtype=bool) if has_text else np.zeros(cells.shape, dtype=bool)
    numbers = np.where(text, 0.0, cells).astype(np.float64)
    numbers[np.isnan(numbers)] = column.blank_number
    numbers[text] = np.nan
    return numbers
