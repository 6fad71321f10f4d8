"""Tries moves on one solution, and scores each incrementally. WOA, VNS and annealing all run on this loop."""

import math

import numpy as np

from pfscm_engine.kernels.basics import Floats, copy, differ, fill, random_index, total, uniform
from pfscm_engine.kernels.compiler import entry, inline, inner
from pfscm_engine.kernels.decoding import route, score_of
from pfscm_engine.kernels.genotype import PLANT_ORDER, Genotype, member, source_choice
from pfscm_engine.kernels.layout import FarmData, ProblemData
from pfscm_engine.kernels.marginals import estimate_marginals
from pfscm_engine.kernels.materials import buy_all
from pfscm_engine.kernels.moves import FIRST_GUIDED, make_move
from pfscm_engine.kernels.references import by_reference
from pfscm_engine.kernels.repair import add_up_block
from pfscm_engine.kernels.screening import limit_missing, loses_at_prices, routes_alike
from pfscm_engine.kernels.state import DecoderState
from pfscm_engine.kernels.walk import (
    BEST,
    CURRENT,
    ESTIMATE_AGE,
    SHAKES_LEFT,
    STATE,
    TRIAL,
    TRIES_SINCE_GAIN,
    TURN,
    MoveParams,
    Walk,
)
from pfscm_engine.kernels.whales import move_whale

ESTIMATE_INTERVAL = 80
EMPTY_MOVES_ALLOWED = 20
REACTION_FACTOR = 0.02
LONGEST_SHAKE = 4
LEAST_GAIN = 1e-12
UNCHANGED, SOURCES, ROUTES, DELIVERIES = range(4)


@inline
def _next_move(walk: Walk, guided_share: float) -> int:
    """Draws a guided move by roulette wheel, or else returns the paper's operator whose turn it is."""
    if uniform(walk.scratch.stream) >= guided_share:
        turn = walk.counters[TURN]
        walk.counters[TURN] = (turn + 1) % FIRST_GUIDED
        return turn
    ticket = uniform(walk.scratch.stream) * total(walk.move_weights[FIRST_GUIDED:])
    move = FIRST_GUIDED
    while move < len(walk.move_weights) - 1 and ticket >= walk.move_weights[move]:
        ticket -= walk.move_weights[move]
        move += 1
    return move


@inline
def _update_weight(walk: Walk, move: int, won: bool) -> None:
    """Updates a move's weight. An improvement is rewarded by its size against the recent ones."""
    walk.tries[move] += 1
    reward = 0.0
    if won:
        gain, reward = walk.scores[CURRENT, 2] - walk.scores[TRIAL, 2], 1.0
        if gain > 0:
            walk.mean_gain[0] += REACTION_FACTOR * (gain - walk.mean_gain[0])
            reward = gain / walk.mean_gain[0]
        if move < FIRST_GUIDED:
            walk.counters[TURN] = 0
    walk.move_weights[move] += REACTION_FACTOR * (reward + walk.least_weights[move] - walk.move_weights[move])


@inner
def _add_up_changes(farms: FarmData, walk: Walk) -> bool:
    """Adds up the trial's touched blocks, and returns whether any of them differs from the current solution's."""
    current, trial, changed = walk.solutions.deliveries[CURRENT], walk.solutions.deliveries[TRIAL], False
    for month in range(len(trial)):
        for distributor in range(len(farms.first) - 1):
            if walk.scratch.touched[month, distributor]:
                first, last = farms.first[distributor], farms.first[distributor + 1]
                for product in range(len(farms.batch)):
                    changed = changed or differ(current[month, product, first:last], trial[month, product, first:last])
                add_up_block(farms, trial, walk.sums, month, distributor)
    return changed


@inner
def _commit_or_revert(farms: FarmData, walk: Walk, accept: bool) -> None:
    """Copies the trial solution over the current one if `accept`, and otherwise the other way."""
    kept = member(walk.solutions, TRIAL if accept else CURRENT)
    dropped = member(walk.solutions, CURRENT if accept else TRIAL)
    copy(kept.production, dropped.production)
    copy(kept.orders, dropped.orders)
    for month in range(len(kept.deliveries)):
        for distributor in range(len(farms.first) - 1):
            if walk.scratch.touched[month, distributor]:
                walk.scratch.touched[month, distributor] = False
                first, last = farms.first[distributor], farms.first[distributor + 1]
                for product in range(len(farms.batch)):
                    for farm in range(first, last):
                        dropped.deliveries[month, product, farm] = kept.deliveries[month, product, farm]
                if accept:
                    copy(walk.scratch.prices[month, distributor], walk.marginals.accepted[month, distributor])
                else:
                    add_up_block(farms, kept.deliveries, walk.sums, month, distributor)


@inline
def _extent_of_change(data: ProblemData, walk: Walk, current: Genotype, trial: Genotype) -> int:
    sites = data.sites
    if _add_up_changes(data.farms, walk):
        return DELIVERIES
    if differ(current.production, trial.production):
        return ROUTES
    after_pld, after_plm = sites.first_choice[PLANT_ORDER], sites.first_choice[PLANT_ORDER + 1]
    after_slm = sites.first_choice[source_choice(data.sites, 0, 0)]
    old, new = current.orders, trial.orders
    if differ(old[:after_pld], new[:after_pld]) or differ(old[after_plm:after_slm], new[after_plm:after_slm]):
        return ROUTES
    return SOURCES if differ(old, new) else UNCHANGED


@inline
def _is_better(one: Floats, other: Floats, allowance: float) -> bool:
    """Returns whether `one` is the better score, forgiving it `allowance` of cost."""
    if one[0] != other[0]:
        return one[0] < other[0]
    if one[1] != other[1]:
        return one[1] < other[1]
    return one[2] < other[2] + allowance - LEAST_GAIN * abs(other[2])


@inner
def _keep_if_best(walk: Walk) -> None:
    if _is_better(walk.scores[CURRENT], walk.scores[BEST], 0.0):
        copy(walk.solutions.production[CURRENT], walk.solutions.production[BEST])
        copy(walk.solutions.deliveries[CURRENT], walk.solutions.deliveries[BEST])
        copy(walk.solutions.orders[CURRENT], walk.solutions.orders[BEST])
        copy(walk.scores[CURRENT], walk.scores[BEST])


@inline
def _is_screened_out(
    data: ProblemData, state: DecoderState, walk: Walk, change: int, tolerance: float, allowance: float
) -> bool:
    if change == DELIVERIES:
        return loses_at_prices(data.farms, walk, tolerance)
    # A walk that accepts losses also accepts ties.
    return change == UNCHANGED or (change == ROUTES and allowance == 0 and routes_alike(data.sites, state.stock, walk))


@inner
def _route_trial(
    data: ProblemData, state: DecoderState, walk: Walk, trial: Genotype, precautions: int, allowance: float
) -> None:
    """Routes and scores the trial in `state`, or gives it an infinite score once it is seen to lose.

    It will most likely need the current plan's `precautions`, so it is first tried with them. That spares a loser the
    restarts, and only a winner is then routed from the start.
    """
    scores = walk.scores
    while route(data, state, trial, walk.sums, precautions):
        buy_all(data, state.materials, trial.orders)
        scores[TRIAL, 0], scores[TRIAL, 1], scores[TRIAL, 2] = score_of(state)
        if not precautions:
            return
        if not _is_better(scores[TRIAL], scores[CURRENT], allowance):
            break
        precautions = 0
        fill(state.service.most_missing, np.inf)
    scores[TRIAL, 0] = np.inf


@entry
def try_moves(
    data: ProblemData, states: tuple[DecoderState, DecoderState], walk: Walk, count: int, params: MoveParams
) -> None:
    """Scores `count` candidates.

    A worse one is taken by Metropolis's rule at the temperature, or as a shake when patience runs out.
    Only touched blocks are added up again, and a move that changes only where materials are bought is not routed again.
    """
    _try_moves(
        by_reference(data), (by_reference(states[0]), by_reference(states[1])), by_reference(walk), count, params
    )


@inner
def _try_moves(
    data: ProblemData, states: tuple[DecoderState, DecoderState], walk: Walk, count: int, params: MoveParams
) -> None:
    counters, scores, stream = walk.counters, walk.scores, walk.scratch.stream
    current, trial = by_reference(member(walk.solutions, CURRENT)), by_reference(member(walk.solutions, TRIAL))
    is_woa = len(walk.subpopulation.orders) > 0
    for _ in range(count):
        state = states[counters[STATE]]
        if counters[ESTIMATE_AGE] >= ESTIMATE_INTERVAL:
            estimate_marginals(data, state, walk.marginals)
            counters[ESTIMATE_AGE] = 0
        counters[ESTIMATE_AGE] += 1
        move = change = 0
        for _ in range(EMPTY_MOVES_ALLOWED):
            if is_woa:
                move_whale(data, walk, params)
            else:
                move = _next_move(walk, params.guided_share)
                make_move(data, state.stock, trial, walk.marginals, walk.scratch, move)
            change = _extent_of_change(data, walk, current, trial)
            if change != UNCHANGED:
                break
            _commit_or_revert(data.farms, walk, False)
            walk.move_weights[move] += REACTION_FACTOR * (walk.least_weights[move] - walk.move_weights[move])

        allowance = np.inf if counters[SHAKES_LEFT] else -params.temperature * math.log(1 - uniform(stream))
        if _is_screened_out(data, state, walk, change, params.tolerance, allowance):
            scores[TRIAL, 0] = np.inf
        elif change == SOURCES:
            buy_all(data, state.materials, trial.orders)
            scores[TRIAL, 0], scores[TRIAL, 1], scores[TRIAL, 2] = score_of(state)
        else:
            other = states[1 - counters[STATE]]
            limit_missing(state.service.missing, scores[CURRENT, 0], params.shortage_slack, other.service.most_missing)
            _route_trial(data, other, walk, trial, state.precautions[0], allowance)

        won = _is_better(scores[TRIAL], scores[CURRENT], 0.0)
        if not is_woa:
            _update_weight(walk, move, won)
        counters[TRIES_SINCE_GAIN] = 0 if won else counters[TRIES_SINCE_GAIN] + 1
        if counters[TRIES_SINCE_GAIN] > params.patience:
            counters[SHAKES_LEFT], counters[TRIES_SINCE_GAIN] = 1 + random_index(stream, LONGEST_SHAKE), 0
        accept = won or (allowance > 0 and _is_better(scores[TRIAL], scores[CURRENT], allowance))
        if accept and not won:
            _keep_if_best(walk)
            counters[SHAKES_LEFT] -= counters[SHAKES_LEFT] > 0 and scores[TRIAL, 2] != scores[CURRENT, 2]
        _commit_or_revert(data.farms, walk, accept)
        if accept:
            copy(scores[TRIAL], scores[CURRENT])
            counters[STATE] ^= change >= ROUTES
        elif change == SOURCES:
            buy_all(data, state.materials, current.orders)
    _keep_if_best(walk)
