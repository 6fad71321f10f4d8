"""Lagrangian lower bounds. They are added up here from prices, and hold however inexact the solver was."""

from dataclasses import dataclass

import numpy as np

from pfscm_engine.data.numeric import Floats, finite
from pfscm_engine.exact.formulation import TON_COST, Formulation
from pfscm_engine.exact.programme import NOISE, Programme
from pfscm_engine.exact.relaxation import Relaxation, shortage_objective
from pfscm_engine.exact.simplex import LpSolution, Simplex
from pfscm_engine.exact.subproblems import Patterns, cheapest_batches
from pfscm_engine.progress import Monitor
from pfscm_engine.verify.check import Rank

FORBIDDING = 1e9 * TON_COST
"""A price for a missing ton at which a farm misses only what its own limits force it to."""
_ROUNDING_ERROR = 1e-13
"""The share of the terms' total size that is given away, to cover floating-point error in their sum."""


@dataclass(frozen=True, eq=False)
class Bound:
    """A lower bound on the objective within a programme's caps, and the prices that show it."""

    value: float
    reduced_costs: Floats  # [upstream column]
    prices: Floats  # [cell, product]
    penalty: float
    choice: Patterns


def lagrangian_bound(
    formulation: Formulation, programme: Programme, objective: Floats, duals: Floats, monitor: Monitor
) -> Bound:
    """Prices every row but the farms' demand, and solves what is left exactly, in whole batches.

    `programme` is the formulation's, perhaps with caps.
    """
    farms, upstream = formulation.farms, slice(formulation.upstream_columns)
    limit = np.where(duals > 0, programme.row_lower, programme.row_upper)
    duals = np.where(np.isfinite(limit), duals, 0.0)
    if not formulation.model.items.whole:
        # With no batches there is nothing to solve exactly, and this is the relaxation's own bound.
        reduced, none = programme.reduced_costs(objective, duals), np.zeros(farms.batches.shape)
        value = _safe_sum(
            duals * finite(limit), reduced * np.where(reduced < 0, programme.implied_upper, programme.lower)
        )
        return Bound(value, reduced[upstream], none, 0.0, Patterns(farms.problems.most, none[:, 0]))
    duals[farms.demand] = 0
    reduced = programme.reduced_costs(objective, duals)
    may_miss = (programme.upper[programme.missing > 0] > 0).any()
    penalty = float((reduced[farms.unmet] / farms.problems.weight).max(initial=0)) if may_miss else FORBIDDING
    prices = reduced[farms.batches]
    choice = cheapest_batches(farms.problems, prices, np.full(len(prices), penalty), monitor)
    at_bounds = (reduced * np.where(reduced < 0, programme.implied_upper, programme.lower))[upstream]
    return Bound(_safe_sum(duals * finite(limit), at_bounds, choice.bound), reduced[upstream], prices, penalty, choice)


def _safe_sum(*parts: Floats) -> float:
    terms = np.concatenate(parts)
    return float(terms.sum() - _ROUNDING_ERROR * np.abs(terms).sum())


def capped(formulation: Formulation, rank: Rank) -> Programme:
    """Returns the programme of the plans that break and miss no more than `rank`."""
    programme = formulation.programme
    missing = rank.missing - formulation.certain_missing
    return programme.with_cap(programme.broken, rank.broken).with_cap(programme.missing, missing)


def cost_bound(relaxation: Relaxation, rank: Rank, monitor: Monitor) -> tuple[Bound, LpSolution]:
    """Returns the bound for plans that break and miss no more than `rank`, and the relaxed solution behind it."""
    formulation, solution = relaxation.formulation, relaxation.solution
    programme = capped(formulation, rank)
    if len(programme.row_lower) > len(solution.duals):
        start = relaxation.capped.get(len(programme.row_lower), solution.basis)
        solution = Simplex(programme, programme.cost, monitor, start).solve()
        relaxation.capped[len(programme.row_lower)] = solution.basis
    return lagrangian_bound(formulation, programme, programme.cost, solution.duals, monitor), solution


def least_missing_tons(relaxation: Relaxation, broken: float, monitor: Monitor) -> float:
    """Returns a lower bound on the missing tons of plans that break at most `broken` tons."""
    formulation = relaxation.formulation
    programme = formulation.programme.with_cap(formulation.programme.broken, broken)
    objective = shortage_objective(programme) * (programme.missing > 0)
    duals = Simplex(programme, objective, monitor, relaxation.solution.basis).solve().duals
    least = lagrangian_bound(formulation, programme, objective, duals, monitor).value / TON_COST
    return (least if least > NOISE else 0.0) + formulation.certain_missing
