"""What the checks share: listing the cells at fault, and caching results by table."""

import threading
import weakref
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import wraps
from typing import ParamSpec, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from pfscm_engine.data.network import Network
from pfscm_engine.data.problems import Problem, Severity
from pfscm_engine.data.table import Table

IN_FORMAT_2 = "Format 2 allows this: to use it, set Format version to 2 in Settings."
_MOST_LISTED = {Severity.ERROR: 1000, Severity.WARNING: 20}
_Arguments = ParamSpec("_Arguments")
_Check: TypeAlias = Callable[[Network], Iterable[Problem]]
_REMEMBERED = 64


def list_cells(
    table: Table,
    cells: Sequence[Sequence[int]],
    message: str | Callable[[int, int], str],
    severity: Severity = Severity.ERROR,
) -> Iterator[Problem]:
    """Yields a problem for each (row, column), up to a limit. The last one listed counts those left out."""
    most = _MOST_LISTED[severity]
    for count, (row, column) in enumerate(cells[:most], start=1):
        more = f" {len(cells) - most:,} more cells are like this." if count == most < len(cells) else ""
        yield Problem.at(
            table, row, column, (message if isinstance(message, str) else message(row, column)) + more, severity
        )


def list_column(
    table: Table,
    header: str,
    rows: Mapping[int, str] | ArrayLike,
    message: str = "",
    severity: Severity = Severity.ERROR,
) -> Iterator[Problem]:
    """As `list_cells`, in one column. `rows` gives each row's message, or marks those that get `message`."""
    faults = rows if isinstance(rows, Mapping) else dict.fromkeys(np.flatnonzero(rows).tolist(), message)
    at = table.sheet.position(header)
    return list_cells(table, [(row, at) for row in faults], lambda row, _: faults[row], severity)


def cached_by_sheets(*sheets: str) -> Callable[[_Check], _Check]:
    """As `cached_by_table`, for a check of a network. It is given only these sheets, so it cannot depend on others."""

    def decorate(check: _Check) -> _Check:
        @cached_by_table
        def on_tables(months: tuple[str, ...], *tables: Table) -> Iterable[Problem]:
            return check(Network(months, {table.sheet.name: table for table in tables}))

        return wraps(check)(lambda network: on_tables(network.months, *(network[sheet] for sheet in sheets)))

    return decorate


def cached_by_table(check: Callable[_Arguments, Iterable[Problem]]) -> Callable[_Arguments, tuple[Problem, ...]]:
    """Caches a check, since an edit replaces one table and leaves the others as they were.

    Tables count by identity and are not kept alive. Other arguments count by value. All are passed by position.
    """
    results: dict[tuple[object, ...], tuple[list[weakref.ref[Table]], tuple[Problem, ...]]] = {}
    lock = threading.Lock()

    @wraps(check)
    def cached(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> tuple[Problem, ...]:
        key = tuple(id(argument) if isinstance(argument, Table) else argument for argument in arguments)
        with lock:
            entry = results.pop(key, None)
        # A dead table's id can be given to a new one.
        if entry is None or any(table() is None for table in entry[0]):
            tables = [weakref.ref(argument) for argument in arguments if isinstance(argument, Table)]
            entry = (tables, tuple(check(*arguments, **keywords)))
        with lock:
            results[key] = entry
            if len(results) > _REMEMBERED:
                del results[next(iter(results))]
        return entry[1]

    return cached
