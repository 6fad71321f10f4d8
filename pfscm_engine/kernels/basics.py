"""Array types, and copying, sorting and random numbers that need no allocation."""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pfscm_engine.kernels.compiler import inline, inner

Floats: TypeAlias = NDArray[np.float64]
Whole: TypeAlias = NDArray[np.int32]
Indices: TypeAlias = NDArray[np.uint32]
Signed: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
Index3: TypeAlias = tuple[int, int, int]
Span: TypeAlias = tuple[int, int]

TINY = 1e-7
NONE = -1
LARGEST_COUNT = 1e9
"""Tons and batches are 32-bit in a solution."""

Stream: TypeAlias = NDArray[np.uint64]
"""The one-word state of a SplitMix64 generator."""


@inline
def fill(target: NDArray[Any], value: float) -> None:
    cells = target.flat
    for cell in range(target.size):
        cells[cell] = value


@inline
def copy(source: NDArray[Any], target: NDArray[Any]) -> None:
    old, new = source.flat, target.flat
    for cell in range(source.size):
        new[cell] = old[cell]


@inline
def total(values: Floats) -> float:
    cells, result = values.flat, 0.0
    for cell in range(values.size):
        result += cells[cell]
    return result


@inline
def differ(one: NDArray[Any], other: NDArray[Any]) -> bool:
    these, those, found = one.flat, other.flat, False
    for cell in range(one.size):
        found |= these[cell] != those[cell]
    return found


@inner
def sort_by(order: Indices, key: Floats) -> None:
    """Sorts items by `key[item]`. Insertion sort suits orderings, which are short and nearly sorted."""
    for position in range(1, len(order)):
        item, place = order[position], position
        while place > 0 and key[order[place - 1]] > key[item]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = item


@inner
def uniform(stream: Stream) -> float:
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = stream[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) / 2.0**53


@inner
def random_index(stream: Stream, count: int) -> int:
    return int(uniform(stream) * count)


@inner
def log_uniform(stream: Stream, low: float, high: float) -> float:
    """Draws from a log-uniform distribution, so that one move serves for both coarse and fine steps."""
    return low * math.exp(uniform(stream) * math.log(max(high, low) / low))


@inner
def random_sign(stream: Stream) -> int:
    return 1 if uniform(stream) < 0.5 else -1
