"""Applies the paper's seven operators. Its figures of them are lost, so each has its usual meaning."""

from pfscm_engine.kernels.basics import Indices, Stream, Whole, random_index, uniform
from pfscm_engine.kernels.compiler import inner

LONGEST_OR_OPT = 3


@inner
def neighbour_cell(stream: Stream, shape: tuple[int, int, int], cell: tuple[int, int, int]) -> tuple[int, int, int]:
    """Draws a cell that shares two of its three indices with `cell`."""
    axis = random_index(stream, 3)
    other = random_index(stream, shape[axis])
    return other if axis == 0 else cell[0], other if axis == 1 else cell[1], other if axis == 2 else cell[2]


@inner
def integer_swap(counts: Whole, one: tuple[int, int, int], other: tuple[int, int, int]) -> None:
    """Swaps the values of two cells (I-Swap)."""
    counts[one], counts[other] = counts[other], counts[one]


@inner
def integer_exchange(stream: Stream, counts: Whole, one: tuple[int, int, int], other: tuple[int, int, int]) -> None:
    """Moves a random part of one cell's value to another (I-Exchange)."""
    amount = min(1 + int(uniform(stream) * counts[one]), counts[one])
    counts[one] -= amount
    counts[other] += amount


@inner
def exchange(order: Indices, one: int, other: int) -> None:
    """Swaps two items."""
    order[one], order[other] = order[other], order[one]


@inner
def relocate(order: Indices, source: int, target: int) -> None:
    """Moves one item to another place."""
    step = 1 if target > source else -1
    for place in range(source, target, step):
        exchange(order, place, place + step)


@inner
def or_opt(order: Indices, source: int, length: int, target: int) -> None:
    """Moves a short run of items to another place, in the same order."""
    for step in range(length):
        offset = length - 1 - step if target > source else step
        relocate(order, source + offset, target + offset)


@inner
def two_opt(order: Indices, one: int, other: int) -> None:
    """Reverses the items between two places."""
    first, last = min(one, other), max(one, other)
    for step in range((last - first + 1) // 2):
        exchange(order, first + step, last - step)


@inner
def reverse(order: Indices) -> None:
    """Reverses the whole ordering."""
    two_opt(order, 0, len(order) - 1)


@inner
def reorder(stream: Stream, order: Indices, operator: int) -> None:
    """Applies Exchange, Relocate, OrOpt, TwoOpt or Reverse, numbered from 0, at random places."""
    count = len(order)
    if count < 2:
        return
    one = random_index(stream, count)
    other = (one + 1 + random_index(stream, count - 1)) % count
    if operator == 0:
        exchange(order, one, other)
    elif operator == 1:
        relocate(order, one, other)
    elif operator == 2:
        length = min(2 + random_index(stream, LONGEST_OR_OPT - 1), count - 1)
        places = count - length + 1
        or_opt(order, one % places, length, (one + 1 + random_index(stream, places - 1)) % places)
    elif operator == 3:
        two_opt(order, one, other)
    else:
        reverse(order)
