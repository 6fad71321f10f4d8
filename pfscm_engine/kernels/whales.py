"""WOA's three moves (equations 45–47), which all have the form: leader + step × |pull × leader − whale|."""

import math
from typing import TypeAlias

import numpy as np

from pfscm_engine.kernels.basics import Stream, below, copy, sort_by, uniform
from pfscm_engine.kernels.compiler import inline, inner
from pfscm_engine.kernels.decoding import member
from pfscm_engine.kernels.deliveries import repair_deliveries
from pfscm_engine.kernels.delivery_moves import touch
from pfscm_engine.kernels.layout import NONE, TRIAL, TURN, Chain, Floats, Indices, Tactics, Walk, Whole
from pfscm_engine.kernels.moves import any_ordering
from pfscm_engine.kernels.orderings import ordering

LARGEST_COUNT = 1e9
P_SHARE = 0.6
"""Of the moves on routing. The others are on an ordering."""
ONE_MONTH_OF_R, ONE_DISTRIBUTOR, ONE_MONTH_OF_P, ONE_PLANT = 0.9, 0.93, 0.5, 0.8
"""The chances that a part spans one of these, and not all. It always has one product."""

Course: TypeAlias = tuple[float, float]
"""The step and the pull."""


@inner
def choose_course(stream: Stream, tactics: Tactics, whales: int) -> tuple[int, Course]:
    """The bubble net or encircling, led by the best solution (NONE), or a search led by any whale."""
    if uniform(stream) >= 0.5:
        turn = 2 * uniform(stream) - 1
        return NONE, (math.exp(tactics.spiral * turn) * math.cos(2 * math.pi * turn), 1.0)
    reach = tactics.reach * (2 * uniform(stream) - 1)
    return NONE if abs(reach) < 1 else below(stream, whales), (-reach, 2 * uniform(stream))


@inline
def move_counts(whale: Whole, leader: Whole, moved: Whole, course: Course) -> None:
    """Single precision is twice as quick, and what it rounds off is far less than a step."""
    step, pull = np.float32(course[0]), np.float32(course[1])
    for cell in range(len(whale)):
        lead = np.float32(leader[cell])
        position = lead + step * abs(pull * lead - np.float32(whale[cell])) + np.float32(0.5)
        moved[cell] = np.int32(min(max(position, np.float32(0)), np.float32(LARGEST_COUNT)))


@inner
def move_order(whale: Indices, leader: Indices, course: Course, key: Floats) -> None:
    """An item's random key is its place in the ordering. `leader` may be the whale itself."""
    step, pull = course
    for place, item in enumerate(whale):
        key[item] = place + 1
    for place, item in enumerate(leader):
        key[item] = place + 1 + step * abs(pull * (place + 1) - key[item])
        whale[place] = item
    sort_by(whale, key)


@inner
def _one_or_all(stream: Stream, count: int, chance_of_one: float) -> tuple[int, int]:
    if uniform(stream) >= chance_of_one:
        return 0, count
    one = below(stream, count)
    return one, one + 1


@inner
def _move_deliveries(chain: Chain, walk: Walk, whale: Whole, leader: Whole, course: Course, in_part: float) -> None:
    farms, trial, stream = chain.farms, walk.solutions.deliveries[TRIAL], walk.draft.stream
    months = _one_or_all(stream, len(trial), in_part * ONE_MONTH_OF_R)
    products = _one_or_all(stream, len(farms.batch), in_part)
    distributors = _one_or_all(stream, len(farms.first) - 1, in_part * ONE_DISTRIBUTOR)
    first, last = farms.first[distributors[0]], farms.first[distributors[1]]
    for month in range(*months):
        for distributor in range(*distributors):
            touch(walk.guide, walk.draft, month, distributor)
        for product in range(*products):
            own, moved = whale[month, product, first:last], trial[month, product, first:last]
            move_counts(own, leader[month, product, first:last], moved, course)
        repair_deliveries(farms, trial, month, first, last, walk.draft.uptake)
        for product in range(*products):
            copy(trial[month, product, first:last], whale[month, product, first:last])


@inner
def _move_production(chain: Chain, walk: Walk, whale: Whole, leader: Whole, course: Course, in_part: float) -> None:
    """A whole whale stays in the heuristic's range. A P of 0 everywhere decodes well, but no move can leave it."""
    capacity, trial, stream = chain.sites.capacity, walk.solutions.production[TRIAL], walk.draft.stream
    products = _one_or_all(stream, capacity.shape[1], in_part)
    first, last = _one_or_all(stream, capacity.shape[2], in_part * ONE_MONTH_OF_P)
    for plant in range(*_one_or_all(stream, len(capacity), in_part * ONE_PLANT)):
        for product in range(*products):
            own, moved = whale[plant, product, first:last], trial[plant, product, first:last]
            move_counts(own, leader[plant, product, first:last], moved, course)
            for month in range(first, last):
                most = capacity[plant, product, month]
                tons = min(max(trial[plant, product, month], 0 if in_part else most // 2), most)
                whale[plant, product, month] = trial[plant, product, month] = tons


@inner
def move_whale(chain: Chain, walk: Walk, tactics: Tactics) -> None:
    """Moves the next whale, and writes what moved into the trial solution, which was a copy of the best.

    In the paper all of a whale moves. That is slow to score and seldom gains, so with guidance mostly one part does.
    """
    sites, stream, whales = chain.sites, walk.draft.stream, len(walk.school.orders)
    trial, whale = member(walk.solutions, TRIAL), member(walk.school, walk.counters[TURN])
    walk.counters[TURN] = (walk.counters[TURN] + 1) % whales
    number, course = choose_course(stream, tactics, whales)
    leader = trial if number == NONE else member(walk.school, number)
    is_whole = uniform(stream) < (1 - tactics.guided_share) ** 2
    on_routing, on_p = uniform(stream) < tactics.routing_share, uniform(stream) < P_SHARE
    in_part = 0.0 if is_whole else 1.0
    if is_whole or not on_routing:
        _move_deliveries(chain, walk, whale.deliveries, leader.deliveries, course, in_part)
    if is_whole or (on_routing and on_p):
        _move_production(chain, walk, whale.production, leader.production, course, in_part)
    if is_whole or (on_routing and not on_p):
        chosen = any_ordering(chain, walk.draft)
        for number in range(len(sites.first_choice) - 1) if is_whole else range(chosen, chosen + 1):
            own = ordering(sites, whale.orders, number)
            move_order(own, ordering(sites, leader.orders, number), course, walk.draft.key)
            copy(own, ordering(sites, trial.orders, number))
