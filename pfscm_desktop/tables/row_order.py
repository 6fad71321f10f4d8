"""Which rows a filter leaves, and the order that a sort gives them."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.schema import Cell

_DIGITS = re.compile(r"(\d+)")


def matching(texts: NDArray[np.object_], wanted: str) -> list[int]:
    """The rows in which each comma-separated part of `wanted` is found in some cell."""
    rows = range(len(texts))
    parts = [key for part in wanted.split(",") if (key := fold(part))]
    if not parts:
        return list(rows)
    keys = {cell: fold(cell) for cell in set(texts.ravel().tolist()) if isinstance(cell, str)}
    listed = texts.tolist()

    def matches(row: int) -> bool:
        line = "\t".join(keys.get(cell, "") for cell in listed[row])
        return all(part in line for part in parts)

    return list(filter(matches, rows))


def sorted_rows(column: Sequence[Cell], rows: Sequence[int], descending: bool) -> list[int]:
    """Numbers come before text, and blanks last in either direction, as in Excel."""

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
