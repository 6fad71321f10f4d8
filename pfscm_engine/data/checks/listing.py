"""Turns the cells at fault into problems, without burying the reader under one mistake made many times."""

from collections.abc import Callable, Iterator, Sequence

from pfscm_engine.data.problems import Problem, Severity
from pfscm_engine.data.table import Table

_MOST_LISTED = {Severity.ERROR: 1000, Severity.WARNING: 20}


def list_cells(
    table: Table,
    cells: Sequence[Sequence[int]],
    message: Callable[[int, int], str],
    severity: Severity = Severity.ERROR,
) -> Iterator[Problem]:
    """A problem for each (row, column). The last one listed counts those left out."""
    most = _MOST_LISTED[severity]
    for count, (row, column) in enumerate(cells[:most], start=1):
        more = f" {len(cells) - most:,} more cells are like this." if count == most < len(cells) else ""
        yield Problem.at(table, row, column, message(row, column) + more, severity)


def place_of(table: Table, row: int, column: int = 0) -> str:
    return Problem.at(table, row, column, "").place
