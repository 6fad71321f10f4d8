"""The array types and tolerances that the whole engine shares."""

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
