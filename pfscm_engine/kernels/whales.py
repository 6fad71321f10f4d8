"""WOA's three moves (equations 45–47), which all have the form: leader + step × |pull × leader − whale|."""

import numpy as np

from pfscm_engine.kernels.basics import sort_by
from pfscm_engine.kernels.compiler import entry, inline
from pfscm_engine.kernels.layout import Floats, Indices, Signed, Solution, Whole

LARGEST_COUNT = 1e9


@inline
def _move_counts(whale: Whole, leader: Whole, moved: Whole, step: float, pull: float) -> None:
    old, lead, new = whale.flat, leader.flat, moved.flat
    for cell in range(whale.size):
        position = lead[cell] + step * abs(pull * lead[cell] - old[cell])
        new[cell] = np.int32(min(max(position + 0.5, 0.0), LARGEST_COUNT))


@inline
def _move_order(whale: Indices, leader: Indices, moved: Indices, step: float, pull: float, key: Floats) -> None:
    """An item's random key is its place in the ordering."""
    for place, item in enumerate(whale):
        key[item] = place + 1
    for place, item in enumerate(leader):
        key[item] = place + 1 + step * abs(pull * (place + 1) - key[item])
        moved[place] = item
    sort_by(moved, key)


@entry
def move_whales(
    first_choice: Indices,
    pod: Solution,
    moved: Solution,
    first: int,
    last: int,
    leaders: Signed,
    steps: Floats,
    pulls: Floats,
    key: Floats,
) -> None:
    """Writes some whales' next positions to `moved`. `key` is scratch space."""
    for whale in range(first, last):
        leader, step, pull = leaders[whale], steps[whale], pulls[whale]
        _move_counts(pod.production[whale], pod.production[leader], moved.production[whale], step, pull)
        _move_counts(pod.deliveries[whale], pod.deliveries[leader], moved.deliveries[whale], step, pull)
        own, lead, new = pod.orders[whale], pod.orders[leader], moved.orders[whale]
        for number in range(len(first_choice) - 1):
            start, end = first_choice[number], first_choice[number + 1]
            _move_order(own[start:end], lead[start:end], new[start:end], step, pull, key)
