"""The array types, tolerances and arithmetic that the whole engine shares."""

import math
from collections.abc import Hashable, Iterable
from decimal import Decimal
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]
Names: TypeAlias = NDArray[np.object_]

TOLERANCE = 1e-3
"""Rules hold to this many tons."""
NEGLIGIBLE_TONS = 1e-6
"""Less than this is arithmetic noise, and is not reported as missing."""
ROUNDING = 1e-9
"""Keeps 0.3 / 0.1 at three batches."""


def adjusted(value: float, percent: float) -> float:
    """Moves a value by a percentage, in decimals, so that 1.1 raised by 10% is 1.21 and not 1.2100000000000002."""
    return float(Decimal(repr(float(value))) * (100 + Decimal(repr(float(percent)))) / 100)


def finite(values: Floats) -> Floats:
    """Returns the values with infinity as 0, such as the cost of a closed lane before it is multiplied by tons."""
    return np.where(np.isfinite(values), values, 0.0)


def sum_by(groups: Indices, values: Floats, count: int) -> Floats:
    """Adds up the rows of `values` by group. Rows of group -1 count nowhere."""
    width = math.prod(values.shape[1:])
    cells = (groups[:, None] + 1) * width + np.arange(width)
    sums = np.bincount(cells.ravel(), values.ravel(), (count + 1) * width).astype(float, copy=False)
    return sums[width:].reshape(count, *values.shape[1:])


def positions(names: Iterable[Hashable], among: Iterable[Hashable]) -> Indices:
    """Returns where each name stands among the others, or -1."""
    position = {name: at for at, name in enumerate(among)}
    return np.array([position.get(name, -1) for name in names], dtype=np.intp)
