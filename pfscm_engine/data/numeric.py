"""The array types, tolerances and arithmetic that the whole engine shares."""

from decimal import Decimal
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]

TOLERANCE = 1e-3
"""Rules hold to this many tons."""
NEGLIGIBLE_TONS = 1e-6
"""Less than this is arithmetic noise, and is not reported as missing."""
ROUNDING = 1e-9
"""Keeps 0.3 / 0.1 at three batches."""


def adjusted(value: float, percent: float) -> float:
    """Moves a value by a percentage, in decimals, so that 1.1 raised by 10% is 1.21 and not 1.2100000000000002."""
    return float(Decimal(repr(float(value))) * (100 + Decimal(repr(float(percent)))) / 100)
