"""What the checks share: listing the cells at fault, and caching results by table."""

import threading
import weakref
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import wraps
from typing import ParamSpec

from pfscm_engine.data.problems import Problem, Severity
from pfscm_engine.data.table import Table

_MOST_LISTED = {Severity.ERROR: 1000, Severity.WARNING: 20}
_Arguments = ParamSpec("_Arguments")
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
