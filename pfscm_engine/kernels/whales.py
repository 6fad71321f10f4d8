"""Applies WOA's three moves (equations 45–47), which all have the form leader + step × |pull × leader − whale|."""

import math
from typing import TypeAlias

import numpy as np

from pfscm_engine.kernels.basics import (
    LARGEST_COUNT,
    NONE,
    Floats,
    Indices,
    Stream,
    Whole,
    copy,
    random_index,
    sort_by,
    uniform,
)
from pfscm_engine.kernels.compiler import inline, inner
from pfscm_engine.kernels.delivery_moves import touch
from pfscm_engine.kernels.genotype import member, ordering
from pfscm_engine.kernels.layout import ProblemData
from pfscm_engine.kernels.moves import any_ordering
from pfscm_engine.kernels.repair import repair_deliveries
from pfscm_engine.kernels.walk import TRIAL, TURN, MoveParams, Walk

P_SHARE = 0.6
"""Of the moves on routing. The others are on an ordering."""
ONE_MONTH_OF_R, ONE_DISTRIBUTOR, ONE_MONTH_OF_P, ONE_PLANT = 0.9, 0.93, 0.5, 0.8
"""The chances that a part spans one of these, and not all. It always has one product."""

Coefficients: TypeAlias = tuple[float, float]
"""The step and the pull."""


@inner
def draw_coefficients(stream: Stream, params: MoveParams, whales: int) -> tuple[int, Coefficients]:
    """Draws the leader and coefficients of a spiral, an encircling or a search. NONE is the best solution."""
    if uniform(stream) >= 0.5:
        turn = 2 * uniform(stream) - 1
        return NONE, (math.exp(params.spiral * turn) * math.cos(2 * math.pi * turn), 1.0)
    amplitude = params.amplitude * (2 * uniform(stream) - 1)
    return NONE if abs(amplitude) < 1 else random_index(stream, whales), (-amplitude, 2 * uniform(stream))


@inline
def move_counts(whale: Whole, leader: Whole, moved: Whole, coefficients: Coefficients) -> None:
    """Applies the move to counts. Single precision is twice as quick, and rounds off far less than a step."""
    step, pull = np.float32(coefficients[0]), np.float32(coefficients[1])
    for cell in range(len(whale)):
        lead = np.float32(leader[cell])
        position = lead + step * abs(pull * lead - np.float32(whale[cell])) + np.float32(0.5)
        moved[cell] = np.int32(min(max(position, np.float32(0)), np.float32(LARGEST_COUNT)))


@inner
def move_order(whale: Indices, leader: Indices, coefficients: Coefficients, key: Floats) -> None:
    """Applies the move to an ordering, with each item's place as its random key. `leader` may be `whale`."""
    step, pull = coefficients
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
    one = random_index(stream, count)
    return one, one + 1


@inner
def _move_deliveries(
    data: ProblemData, walk: Walk, whale: Whole, leader: Whole, coefficients: Coefficients, in_part: float
) -> None:
    farms, trial, stream = data.farms, walk.solutions.deliveries[TRIAL], walk.scratch.stream
    months = _one_or_all(stream, len(trial), in_part * ONE_MONTH_OF_R)
    products = _one_or_all(stream, len(farms.batch), in_part)
    distributors = _one_or_all(stream, len(farms.first) - 1, in_part * ONE_DISTRIBUTOR)
    first, last = farms.first[distributors[0]], farms.first[distributors[1]]
    for month in range(*months):
        for distributor in range(*distributors):
            touch(walk.marginals, walk.scratch, month, distributor)
        for product in range(*products):
            own, moved = whale[month, product, first:last], trial[month, product, first:last]
            move_counts(own, leader[month, product, first:last], moved, coefficients)
        repair_deliveries(farms, trial, month, first, last, walk.scratch.uptake)
        for product in range(*products):
            copy(trial[month, product, first:last], whale[month, product, first:last])


@inner
def _move_production(
    data: ProblemData, walk: Walk, whale: Whole, leader: Whole, coefficients: Coefficients, in_part: float
) -> None:
    """Moves a whale's P. A whole whale keeps half of capacity, since no move can leave a P of 0 everywhere."""
    capacity, trial, stream = data.sites.capacity, walk.solutions.production[TRIAL], walk.scratch.stream
    products = _one_or_all(stream, capacity.shape[1], in_part)
    first, last = _one_or_all(stream, capacity.shape[2], in_part * ONE_MONTH_OF_P)
    for plant in range(*_one_or_all(stream, len(capacity), in_part * ONE_PLANT)):
        for product in range(*products):
            own, moved = whale[plant, product, first:last], trial[plant, product, first:last]
            move_counts(own, leader[plant, product, first:last], moved, coefficients)
            for month in range(first, last):
                most = capacity[plant, product, month]
                tons = min(max(trial[plant, product, month], 0 if in_part else most // 2), most)
                whale[plant, product, month] = trial[plant, product, month] = tons


@inner
def move_whale(data: ProblemData, walk: Walk, params: MoveParams) -> None:
    """Moves the next whale, and writes what moved into the trial solution, which was a copy of the best.

    In the paper all of a whale moves. That is slow to score and seldom gains, so with guidance mostly one part does.
    """
    sites, stream, whales = data.sites, walk.scratch.stream, len(walk.subpopulation.orders)
    trial, whale = member(walk.solutions, TRIAL), member(walk.subpopulation, walk.counters[TURN])
    walk.counters[TURN] = (walk.counters[TURN] + 1) % whales
    number, coefficients = draw_coefficients(stream, params, whales)
    leader = trial if number == NONE else member(walk.subpopulation, number)
    is_whole = uniform(stream) < (1 - params.guided_share) ** 2
    on_routing, on_p = uniform(stream) < params.routing_share, uniform(stream) < P_SHARE
    in_part = 0.0 if is_whole else 1.0
    if is_whole or not on_routing:
        _move_deliveries(data, walk, whale.deliveries, leader.deliveries, coefficients, in_part)
    if is_whole or (on_routing and on_p):
        _move_production(data, walk, whale.production, leader.production, coefficients, in_part)
    if is_whole or (on_routing and not on_p):
        chosen = any_ordering(data, walk.scratch)
        for number in range(len(sites.first_choice) - 1) if is_whole else range(chosen, chosen + 1):
            own = ordering(sites, whale.orders, number)
            move_order(own, ordering(sites, leader.orders, number), coefficients, walk.scratch.key)
            copy(own, ordering(sites, trial.orders, number))
