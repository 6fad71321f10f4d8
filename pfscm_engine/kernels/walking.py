"""Tries moves on one solution, scoring each from what it changed. WOA, VNS and annealing all run on this."""

import math

import numpy as np

from pfscm_engine.kernels.basics import below, copy, differ, uniform
from pfscm_engine.kernels.buying import buy
from pfscm_engine.kernels.compiler import entry, inline, inner
from pfscm_engine.kernels.decoding import member, route, score_of
from pfscm_engine.kernels.deliveries import add_up_block
from pfscm_engine.kernels.layout import (
    BEST,
    CURRENT,
    LEDGER,
    PLANT_ORDER,
    SHAKES_LEFT,
    TRIAL,
    TRIES_SINCE_GAIN,
    TRIES_SINCE_GUIDE,
    TURN,
    Chain,
    Farms,
    Floats,
    Ledger,
    Solution,
    Tactics,
    Walk,
)
from pfscm_engine.kernels.moves import FIRST_GUIDED, make_move
from pfscm_engine.kernels.orderings import source_choice
from pfscm_engine.kernels.pricing import refresh_guide
from pfscm_engine.kernels.screening import plainly_loses
from pfscm_engine.kernels.whales import move_whale

GUIDE_LIFETIME = 80
EMPTY_MOVES_ALLOWED = 20
FAVOUR_MEMORY = 0.02
LEAST_FAVOUR = 0.015
LONGEST_SHAKE = 4
LEAST_GAIN = 1e-12
UNCHANGED, SOURCES, ROUTES = range(3)


@inline
def _next_move(walk: Walk, guided_share: float) -> int:
    """A guided move, in proportion to its recent wins, or else the paper's operator whose turn it is."""
    if uniform(walk.draft.stream) >= guided_share:
        turn = walk.counters[TURN]
        walk.counters[TURN] = (turn + 1) % FIRST_GUIDED
        return turn
    ticket = uniform(walk.draft.stream) * walk.favour[FIRST_GUIDED:].sum()
    move = FIRST_GUIDED
    while move < len(walk.favour) - 1 and ticket >= walk.favour[move]:
        ticket -= walk.favour[move]
        move += 1
    return move


@inline
def _judge_move(walk: Walk, move: int, won: bool) -> None:
    """A win earns favour by how its gain compares with the recent ones."""
    walk.tries[move] += 1
    reward = 0.0
    if won:
        walk.wins[move] += 1
        gain, reward = walk.scores[CURRENT, 2] - walk.scores[TRIAL, 2], 1.0
        if gain > 0:
            walk.usual_gain[0] += FAVOUR_MEMORY * (gain - walk.usual_gain[0])
            reward = gain / walk.usual_gain[0]
        if move < FIRST_GUIDED:
            walk.counters[TURN] = 0
    walk.favour[move] += FAVOUR_MEMORY * (reward + LEAST_FAVOUR - walk.favour[move])


@inner
def _add_up_changes(farms: Farms, walk: Walk) -> bool:
    """Adds up the trial's touched blocks, and returns whether any of them differs from the current solution's."""
    current, trial, changed = walk.solutions.deliveries[CURRENT], walk.solutions.deliveries[TRIAL], False
    for month in range(len(trial)):
        for distributor in range(len(farms.first) - 1):
            if walk.draft.touched[month, distributor]:
                first, last = farms.first[distributor], farms.first[distributor + 1]
                for product in range(len(farms.batch)):
                    changed = changed or differ(current[month, product, first:last], trial[month, product, first:last])
                add_up_block(farms, trial, walk.needs, month, distributor)
    return changed


@inner
def _settle(farms: Farms, walk: Walk, accept: bool) -> None:
    """Makes the current and the trial solution the same again."""
    kept, dropped = (
        member(walk.solutions, TRIAL if accept else CURRENT),
        member(walk.solutions, CURRENT if accept else TRIAL),
    )
    copy(kept.production, dropped.production)
    copy(kept.orders, dropped.orders)
    for month in range(len(kept.deliveries)):
        for distributor in range(len(farms.first) - 1):
            if walk.draft.touched[month, distributor]:
                walk.draft.touched[month, distributor] = False
                first, last = farms.first[distributor], farms.first[distributor + 1]
                for product in range(len(farms.batch)):
                    for farm in range(first, last):
                        dropped.deliveries[month, product, farm] = kept.deliveries[month, product, farm]
                if accept:
                    copy(walk.draft.prices[month, distributor], walk.guide.accepted[month, distributor])
                else:
                    add_up_block(farms, kept.deliveries, walk.needs, month, distributor)


@inline
def _extent_of_change(chain: Chain, walk: Walk, current: Solution, trial: Solution) -> int:
    sites = chain.sites
    if _add_up_changes(chain.farms, walk) or differ(current.production, trial.production):
        return ROUTES
    after_pld, after_plm = sites.first_choice[PLANT_ORDER], sites.first_choice[PLANT_ORDER + 1]
    after_slm = sites.first_choice[source_choice(chain.sites, 0, 0)]
    old, new = current.orders, trial.orders
    if differ(old[:after_pld], new[:after_pld]) or differ(old[after_plm:after_slm], new[after_plm:after_slm]):
        return ROUTES
    return SOURCES if differ(old, new) else UNCHANGED


@inline
def _is_better(one: Floats, other: Floats, allowance: float) -> bool:
    """Compares scores, forgiving `allowance` of cost."""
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


@inner
def _buy_all(chain: Chain, ledger: Ledger, solution: Solution) -> None:
    for material in range(len(ledger.materials.cost)):
        buy(chain, ledger.materials, solution.orders, material)


@entry
def try_moves(chain: Chain, ledgers: tuple[Ledger, Ledger], walk: Walk, count: int, tactics: Tactics) -> None:
    """Scores `count` candidates.

    A worse one is taken by Metropolis's rule at the temperature, or as a shake when patience runs out.
    Only touched blocks are added up again, and a move that changes only where materials are bought is not routed again.
    """
    counters, scores, stream = walk.counters, walk.scores, walk.draft.stream
    current, trial = member(walk.solutions, CURRENT), member(walk.solutions, TRIAL)
    is_hunting = len(walk.school.orders) > 0
    for _ in range(count):
        ledger = ledgers[counters[LEDGER]]
        if counters[TRIES_SINCE_GUIDE] >= GUIDE_LIFETIME:
            refresh_guide(chain, ledger, walk.guide)
            counters[TRIES_SINCE_GUIDE] = 0
        counters[TRIES_SINCE_GUIDE] += 1
        move = change = 0
        for _ in range(EMPTY_MOVES_ALLOWED):
            if is_hunting:
                move_whale(chain, walk, tactics)
            else:
                move = _next_move(walk, tactics.guided_share)
                make_move(chain, ledger.stock, trial, walk.guide, walk.draft, move)
            change = _extent_of_change(chain, walk, current, trial)
            if change != UNCHANGED:
                break
            _settle(chain.farms, walk, False)
            walk.favour[move] += FAVOUR_MEMORY * (LEAST_FAVOUR - walk.favour[move])

        if is_hunting and tactics.guided_share > 0 and plainly_loses(chain.farms, walk):
            _settle(chain.farms, walk, False)
            continue
        if change == ROUTES:
            ledger = ledgers[1 - counters[LEDGER]]
            route(chain, ledger, trial, walk.needs)
        _buy_all(chain, ledger, trial)
        scores[TRIAL, 0], scores[TRIAL, 1], scores[TRIAL, 2] = score_of(ledger)

        won = _is_better(scores[TRIAL], scores[CURRENT], 0.0)
        if not is_hunting:
            _judge_move(walk, move, won)
        counters[TRIES_SINCE_GAIN] = 0 if won else counters[TRIES_SINCE_GAIN] + 1
        if counters[TRIES_SINCE_GAIN] > tactics.patience:
            counters[SHAKES_LEFT], counters[TRIES_SINCE_GAIN] = 1 + below(stream, LONGEST_SHAKE), 0
        allowance = np.inf if counters[SHAKES_LEFT] else -tactics.temperature * math.log(1 - uniform(stream))
        accept = won or (allowance > 0 and _is_better(scores[TRIAL], scores[CURRENT], allowance))
        if accept and not won:
            _keep_if_best(walk)
            counters[SHAKES_LEFT] -= counters[SHAKES_LEFT] > 0 and scores[TRIAL, 2] != scores[CURRENT, 2]
        _settle(chain.farms, walk, accept)
        if accept:
            copy(scores[TRIAL], scores[CURRENT])
            counters[LEDGER] ^= change == ROUTES
        elif change == SOURCES:
            _buy_all(chain, ledger, current)
    _keep_if_best(walk)
