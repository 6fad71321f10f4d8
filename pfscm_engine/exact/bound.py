"""Lower bounds. They are worked out here from prices, and hold for any prices, however inexact the solver was."""

from dataclasses import dataclass

import numpy as np

from pfscm_engine.data.numeric import Floats
from pfscm_engine.exact.farm_problems import Choice, cheapest_batches
from pfscm_engine.exact.formulation import TON_COST, Formulation
from pfscm_engine.exact.programme import NOISE, Programme
from pfscm_engine.exact.relaxation import Relaxation, shortage_objective
from pfscm_engine.exact.simplex import Simplex, Solution
from pfscm_engine.progress import Monitor
from pfscm_engine.reports.rank import Rank

FORBIDDING = 1e9 * TON_COST
"""A price for a missing ton at which a farm misses only what its own limits force it to."""
_ROUNDING_ERROR = 1e-13
"""The share of the terms' total size that is given away, to cover floating-point error in their sum."""


@dataclass(frozen=True, eq=False)
class Bound:
    """No plan within the programme's caps has less than `value` of the objective. The rest is how that is shown."""

    value: float
    reduced_costs: Floats  # [upstream column]
    prices: Floats  # [cell, product]
    penalty: float
    choice: Choice


def lagrangian_bound(
    formulation: Formulation, programme: Programme, objective: Floats, duals: Floats, monitor: Monitor
) -> Bound:
    """Prices every row but the farms' demand, and solves what is left exactly, in whole batches.

    `programme` is the formulation's, perhaps with caps.
    """
    farms, upstream = formulation.farms, slice(formulation.upstream_columns)
    limit = np.where(duals > 0, programme.row_lower, programme.row_upper)
    duals = np.where(np.isfinite(limit), duals, 0.0)
    duals[farms.demand] = 0
    reduced = programme.reduced_costs(objective, duals)
    may_miss = (programme.upper[programme.missing > 0] > 0).any()
    penalty = float(reduced[farms.unmet].max(initial=0)) if may_miss else FORBIDDING
    prices = reduced[farms.batches]
    choice = cheapest_batches(farms.problems, prices, np.full(len(prices), penalty), monitor)
    terms = np.concatenate(
        [
            duals * np.where(duals != 0, limit, 0.0),
            (reduced * np.where(reduced < 0, programme.reach, programme.lower))[upstream],
            choice.bound,
        ]
    )
    return Bound(float(terms.sum() - _ROUNDING_ERROR * np.abs(terms).sum()), reduced[upstream], prices, penalty, choice)


def capped(formulation: Formulation, rank: Rank) -> Programme:
    """The programme of the plans that break and miss no more than `rank`."""
    programme = formulation.programme
    missing = rank.missing - formulation.certain_missing
    return programme.with_cap(programme.broken, rank.broken).with_cap(programme.missing, missing)


def cost_bound(relaxation: Relaxation, rank: Rank, monitor: Monitor) -> tuple[Bound, Solution]:
    """The bound for plans that break and miss no more than `rank`, and the relaxed solution behind it."""
    formulation, solution = relaxation.formulation, relaxation.solution
    programme = capped(formulation, rank)
    if len(programme.row_lower) > len(solution.duals):
        solution = Simplex(programme, programme.cost, monitor, solution.basis).solve()
    return lagrangian_bound(formulation, programme, programme.cost, solution.duals, monitor), solution


def least_missing_tons(relaxation: Relaxation, broken: float, monitor: Monitor) -> float:
    """No plan that breaks at most `broken` tons misses fewer tons than this."""
    formulation = relaxation.formulation
    programme = formulation.programme.with_cap(formulation.programme.broken, broken)
    objective = shortage_objective(programme) * (programme.missing > 0)
    duals = Simplex(programme, objective, monitor, relaxation.solution.basis).solve().duals
    least = lagrangian_bound(formulation, programme, objective, duals, monitor).value / TON_COST
    return (least if least > NOISE else 0.0) + formulation.certain_missing
