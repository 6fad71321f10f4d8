"""The filter by name that every table in the window has."""

import re
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from pfscm_engine.data.parsing.names import fold


def matching(texts: NDArray[np.object_], wanted: str, declared: Iterable[str] = ()) -> list[int]:
    """Returns the rows in which each comma-separated part of `wanted` is found in some cell.

    A whole name, from the cells or from `declared`, finds only itself, and a number is never found within a longer
    one. So a bulk edit of "Plant 1" leaves Plant 10 alone.
    """
    rows = list(range(len(texts)))
    if not fold(wanted):
        return rows
    keys = {cell: fold(cell) for cell in set(texts.ravel().tolist()) if isinstance(cell, str)}
    names, listed, parts = {*keys.values(), *map(fold, declared)}, texts.tolist(), fold(wanted).split(",")
    while parts:
        # A name may have commas of its own.
        length = next((n for n in range(len(parts), 1, -1) if ",".join(parts[:n]).strip() in names), 1)
        part, parts = ",".join(parts[:length]).strip(), parts[length:]
        pattern = re.compile(r"(?<!\d)" * part[:1].isdigit() + re.escape(part) + r"(?![.,]?\d)" * part[-1:].isdigit())
        found = {cell for cell, key in keys.items() if (key == part if part in names else pattern.search(key))}
        rows = [row for row in rows if not part or not found.isdisjoint(listed[row])]
    return rows
