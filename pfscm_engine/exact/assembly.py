"""Collects blocks of rows and columns into a programme."""

from math import prod

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from pfscm_engine.data.numeric import Indices
from pfscm_engine.exact.programme import Programme

_COLUMN_DEFAULTS = {"lower": 0.0, "upper": np.inf, "reach": np.inf, "cost": 0.0, "missing": 0.0, "broken": 0.0}
_COLUMN_DEFAULTS |= {"whole": False, "likely": True}


class Assembly:
    """Each block is known by an array of its indices, and values broadcast over that array's shape."""

    def __init__(self) -> None:
        self._fields: dict[str, list[np.ndarray]] = {name: [] for name in (*_COLUMN_DEFAULTS, "row_lower", "row_upper")}
        self._terms: list[list[np.ndarray]] = []

    def rows(self, shape: tuple[int, ...], lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf) -> Indices:
        return self._block(shape, {"row_lower": lower, "row_upper": upper})

    def columns(self, shape: tuple[int, ...], **fields: ArrayLike) -> Indices:
        """`fields` are those of `Programme` that have a value for each column."""
        return self._block(shape, {**_COLUMN_DEFAULTS, **fields})

    def add(self, rows: Indices, columns: Indices, coefficient: ArrayLike = 1.0) -> None:
        self._terms.append([part.ravel() for part in np.broadcast_arrays(rows, columns, coefficient)])

    def programme(self) -> Programme:
        fields = {name: np.concatenate(blocks) for name, blocks in self._fields.items()}
        fields["reach"] = np.minimum(fields["reach"], fields["upper"])
        rows, columns, values = map(np.concatenate, zip(*self._terms, strict=True))
        used = values != 0
        shape = (len(fields["row_lower"]), len(fields["lower"]))
        places = (rows[used].astype(np.int32), columns[used].astype(np.int32))
        return Programme(matrix=sparse.csc_array((values[used], places), shape=shape), **fields)

    def _block(self, shape: tuple[int, ...], fields: dict[str, ArrayLike]) -> Indices:
        first = sum(map(len, self._fields[next(iter(fields))]))
        for name, value in fields.items():
            self._fields[name].append(np.broadcast_to(value, shape).ravel())
        return np.arange(first, first + prod(shape)).reshape(shape)
