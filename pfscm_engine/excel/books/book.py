"""The base class of the readers of each file format."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext, suppress
from functools import partial
from typing import TypeAlias

from pfscm_engine.data.limits import MOST_CELLS
from pfscm_engine.data.problems import InputError
from pfscm_engine.excel.grid import Grid, Row

AddRow: TypeAlias = Callable[[int, Row], None]

LAST_ROW = 1_048_576
LAST_COLUMN = 16_384


class Book(ABC):
    """An open file. A sheet is read only when it is asked for."""

    def __init__(self) -> None:
        self.titles: list[str] = []
        self.hidden: set[str] = set()
        self.extras: list[str] = []
        """What the file holds besides cells, such as "macros"."""
        self.properties: dict[str, str] = {}
        self.calculated_by_hand = False
        self.guard: Callable[[], AbstractContextManager[None]] = nullcontext
        """Explains damage, which may first show when a sheet is read."""
        self._cells = 0

    def grid(self, title: str, most_rows: int = LAST_ROW) -> Grid:
        """Reads the sheet's cells, stopping after `most_rows` filled rows."""
        grid = Grid(title)
        with self.guard(), suppress(_EnoughRows):
            self._fill(grid, partial(self._add_row, grid, most_rows))
        return grid

    def features(self) -> list[str]:
        """Lists the labels, protection and settings that a save would lose. This takes a pass over every sheet."""
        return []

    def refuse_too_many_cells(self, titles: Iterable[str]) -> None:
        """Raises InputError at once for sheets that would pass the limit on cells as they were read."""
        with self.guard():
            least = self._least_cells(titles)
        self.count_cells(least)
        self.count_cells(-least)

    def _least_cells(self, _: Iterable[str], /) -> int:
        return 0

    @abstractmethod
    def _fill(self, grid: Grid, add_row: AddRow) -> None:
        """Hands each filled row to `add_row`, and notes on the grid what else the sheet holds."""

    def _add_row(self, grid: Grid, most_rows: int, number: int, row: Row) -> None:
        if len(grid.rows) >= most_rows:
            grid.cut_short = True
            raise _EnoughRows
        self.count_cells(len(row))
        grid.rows[number] = {**grid.rows[number], **row} if number in grid.rows else row

    def count_cells(self, cells: int) -> None:
        self._cells += cells
        if self._cells > MOST_CELLS:
            raise InputError(
                f"The file has more than {MOST_CELLS:,} filled cells, which is the limit. Remove some data."
            )


class _EnoughRows(Exception):
    """Stops a parser from within."""
