"""Finds where an edit changed a network, and where the problems of its file now stand."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pfscm_engine.data.network import Network
from pfscm_engine.data.problems import Problem
from pfscm_engine.data.references import NAMING_SHEETS
from pfscm_engine.data.table import Table


def changed_sheets(before: Network, after: Network) -> list[str]:
    """Returns the sheets that differ. Those that declare names come first, since the others may only have followed."""
    changed = (sheet for sheet, table in after.tables.items() if table != before[sheet])
    return sorted(changed, key=lambda sheet: sheet not in NAMING_SHEETS)


def first_change(before: Table, after: Table) -> tuple[int, int] | None:
    """Returns the first row and column of `after` that differ, or None if it only lacks some at its end."""
    rows, columns = np.minimum(before.cells.shape, after.cells.shape)
    differing = np.argwhere(before.cells[:rows, :columns] != after.cells[:rows, :columns])
    if len(differing):
        return int(differing[0, 0]), int(differing[0, 1])
    return (int(rows), 0) if len(after) > rows else None


def follow_problems(problems: Sequence[Problem], before: Network, after: Network) -> list[Problem | None]:
    """Returns each problem at its cell's new position, or None where that cell has been changed or removed."""
    new_rows: dict[str, list[int | None]] = {}

    def follow(problem: Problem) -> Problem | None:
        if problem.sheet is None or problem.row is None or before[problem.sheet] is after[problem.sheet]:
            return problem
        old, new = before[problem.sheet], after[problem.sheet]
        if problem.sheet not in new_rows:
            new_rows[problem.sheet] = _new_rows(old, new)
        row = new_rows[problem.sheet][problem.row]
        if row is None or problem.column is None:
            return None if row is None else replace(problem, row=row)
        column = _new_column(problem.column, len(old.sheet.columns), before.months, after.months)
        if column is None or new.cells[row, column] != old.cells[problem.row, problem.column]:
            return None
        return replace(problem, row=row, column=column)

    return [follow(problem) for problem in problems]


def _new_rows(old: Table, new: Table) -> list[int | None]:
    """Returns where each row went, by name. One whose name is gone was renamed, if a new name stands in its place."""
    width = max(old.sheet.keys, 1)
    old_keys, new_keys = ([tuple(key) for key in table.cells[:, :width].tolist()] for table in (old, new))
    known, position = set(old_keys), {key: row for row, key in enumerate(new_keys)}

    def find(row: int, key: tuple[object, ...]) -> int | None:
        if row < len(new_keys) and new_keys[row] == key:
            return row
        return position.get(key, row if row < len(new_keys) and new_keys[row] not in known else None)

    return [find(row, key) for row, key in enumerate(old_keys)]


def _new_column(column: int, fixed: int, before: Sequence[str], after: Sequence[str]) -> int | None:
    if column < fixed or before == after:
        return column
    if (label := before[column - fixed]) in after:
        return fixed + after.index(label)
    return column if len(before) == len(after) else None
