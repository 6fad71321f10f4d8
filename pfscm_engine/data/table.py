"""One sheet of a network, as an immutable grid of cells."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pfscm_engine.data.schema import Cell, Column, Number, Sheet
from pfscm_engine.data.selection import RowIndex
from pfscm_engine.data.sheets import BY_MONTH, SETTING_BY_NAME, SETTINGS, varying_column

Row: TypeAlias = Sequence[Cell] | Mapping[str, Any]
"""Cells in order, or by header with the months' figures under "Months"."""

_is_text = np.frompyfunc(lambda cell: isinstance(cell, str), 1, 1)


@dataclass(frozen=True)
class Origin:
    """Where a table stood in the file that it was read from. Rows and columns count from 1."""

    title: str
    rows: Sequence[int]
    columns: Sequence[int]


@dataclass(frozen=True, eq=False)
class Table:
    """A sheet's cells: its fixed columns, then one column a month.

    An edit makes a new table, so a snapshot or an undo step is just a reference, and results can be cached by identity.
    """

    sheet: Sheet
    cells: NDArray[np.object_]
    origin: Origin | None = None

    def __post_init__(self) -> None:
        self.cells.flags.writeable = False

    @classmethod
    def from_rows(cls, sheet: Sheet, month_count: int, rows: Iterable[Row] = ()) -> "Table":
        """Makes a table from rows, with blanks for what they leave out. Numbers of any type become floats.

        A row gives its cells by header, or else in order: all of them, or those of the sheet's first format.
        """
        listed, width = list(rows), len(sheet.columns) + (month_count if sheet.months else 0)
        cells, first_format = np.full((len(listed), width), None, dtype=object), sheet.positions_of(sheet.since, width)
        for index, row in enumerate(listed):
            given = _in_order(row, sheet) if isinstance(row, Mapping) else row
            positions = np.s_[: len(given)] if given is not row or len(row) == width else first_format[: len(row)]
            cells[index, positions] = [cell if cell is None or isinstance(cell, str) else float(cell) for cell in given]
        return cls(sheet, cells)

    def __len__(self) -> int:
        return len(self.cells)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Table):
            return NotImplemented
        return self is other or (self.sheet.name == other.sheet.name and np.array_equal(self.cells, other.cells))

    def column_at(self, row: int, position: int) -> Column:
        """Returns the declaration that governs a cell. In Settings, each value has its own."""
        if self.sheet.name == "Settings" and position == 1:
            return SETTING_BY_NAME[self.cells[row, 0]]
        if position >= len(self.sheet.columns) and self.sheet.months:
            own = (
                varying_column(*self.cells[row, [0, self.sheet.position("Field")]])
                if self.sheet.name == BY_MONTH
                else None
            )
            return own or self.sheet.months
        return self.sheet.columns[position]

    def blocks(self) -> Iterator[tuple[slice, slice, Column]]:
        """Yields each declaration with the rows and columns that it governs."""
        if self.sheet.name == "Settings":
            yield from ((np.s_[row : row + 1], np.s_[1:2], self.column_at(row, 1)) for row in range(len(self)))
            return
        yield from ((np.s_[0:], np.s_[at : at + 1], column) for at, column in enumerate(self.sheet.columns))
        fixed = len(self.sheet.columns)
        if self.sheet.name == BY_MONTH:
            for column, run in groupby(range(len(self)), lambda row: self.column_at(row, fixed)):
                rows = list(run)
                yield np.s_[rows[0] : rows[-1] + 1], np.s_[fixed:], column
        elif self.sheet.months:
            yield np.s_[0:], np.s_[fixed:], self.sheet.months

    @cached_property
    def index(self) -> RowIndex:
        return RowIndex(self.cells[:, : self.sheet.keys].tolist())

    def is_filled(self, position: int) -> bool:
        return self.cells[:, position].tolist().count(None) < len(self)

    @cached_property
    def format_version(self) -> int:
        """The oldest format that can hold these cells."""
        version = self.sheet.since if len(self) else 1
        for rows, columns, column in self.blocks():
            if column.since > 1 or column.new_words:
                used = set(self.cells[rows, columns].ravel().tolist()) - {None}
                version = max(version, column.since if used else 1, 2 if used & column.new_words else 1)
        return version

    def in_format(self, version: int) -> "Table":
        """Returns the table as a workbook of that format has it, without the newer columns and settings."""
        rows = sum(setting.since <= version for setting in SETTINGS) if self.sheet.name == "Settings" else len(self)
        return Table(self.sheet.of(version), self.cells[:rows, self.sheet.positions_of(version, self.cells.shape[1])])

    def names(self, header: str) -> list[str]:
        """Returns a column's cells, with None for a blank."""
        return self.cells[:, self.sheet.position(header)].tolist()

    def columns(self, *headers: str) -> list[tuple[Any, ...]]:
        """Returns each row's cells under these headers."""
        return list(zip(*map(self.names, headers), strict=True))

    def filled(self, header: str) -> NDArray[np.bool_]:
        return ~is_blank(self.cells[:, self.sheet.position(header)])

    def positions(self, header: str, names: Iterable[str]) -> NDArray[np.intp]:
        """Returns the row of each name in a column that holds them all."""
        row_of = {name: row for row, name in enumerate(self.names(header))}
        return np.array([row_of[name] for name in names], dtype=np.intp)

    def numbers(self, header: str) -> NDArray[np.float64]:
        """Returns a column with each blank replaced by what it means, its words by infinity, and other text by NaN."""
        position = self.sheet.position(header)
        return _as_numbers(self.cells[:, position], self.sheet.columns[position])

    @cached_property
    def monthly(self) -> NDArray[np.float64]:
        """The month columns as [row, month], with blanks and text as in `numbers`."""
        assert self.sheet.months is not None
        cells = self.cells[:, len(self.sheet.columns) :]
        numbers = _as_numbers(cells, self.sheet.months)
        if self.sheet.name == "Production":
            numbers[is_blank(cells) & self.filled("Line")[:, None]] = np.inf
        numbers.flags.writeable = False
        return numbers


def is_blank(cells: NDArray[np.object_]) -> NDArray[np.bool_]:
    return np.equal(cells, np.array(None))


def _in_order(row: Mapping[str, Any], sheet: Sheet) -> list[Cell]:
    if unknown := row.keys() - {"Months", *(column.header for column in sheet.columns)}:
        raise KeyError(f"{sheet.name} has no column called {', '.join(sorted(unknown))}.")
    return [*(row.get(column.header) for column in sheet.columns), *row.get("Months", ())]


def _as_numbers(cells: NDArray[np.object_], column: Column) -> NDArray[np.float64]:
    has_text = any(issubclass(kind, str) for kind in set(map(type, cells.ravel().tolist())))
    text = np.asarray(_is_text(cells), dtype=bool) if has_text else np.zeros(cells.shape, dtype=bool)
    numbers = np.where(text, 0.0, cells).astype(np.float64)
    numbers[np.isnan(numbers)] = column.blank_number
    words = column.kind.words if isinstance(column.kind, Number) else ()
    numbers[text] = [np.inf if cell in words else np.nan for cell in cells[text]]
    return numbers
