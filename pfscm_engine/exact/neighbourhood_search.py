"""Large neighbourhood search: frees a few cells of a whole plan at a time, and branches on those alone.

Branch and bound on a whole model of a few thousand columns can spend a minute on its first node.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pfscm_engine.data.numeric import Floats, Indices, Mask
from pfscm_engine.exact.bound import lagrangian_bound
from pfscm_engine.exact.branch_and_bound import branch
from pfscm_engine.exact.formulation import Formulation
from pfscm_engine.exact.incumbent import Incumbent
from pfscm_engine.exact.programme import NOISE, Programme, dot
from pfscm_engine.exact.relaxation import Relaxation
from pfscm_engine.progress import Monitor, Stopped

_NEIGHBOURING_STEPS = 3
_FREE_BATCHES = 50
"""Cells times products, in one neighbourhood."""
_NODES = 10
_LOST_TOLERANCES = 10
"""What rounding the runs may lose, in tolerances."""
_DEAREST_LANE = 50.0
"""The reduced cost above which an idle lane stays shut."""
_ROUND_ITERATIONS, _ITERATION_COLUMNS = 250, 400
"""What setting up a round counts for, and what an iteration costs besides its free columns."""


class NeighbourhoodSearch:
    """Improves the incumbent. Runs stay fractional while it branches, and `supply` then rounds them for the batches.

    Once that rounding has undone a gain, it branches on the runs too.
    """

    def __init__(
        self,
        relaxation: Relaxation,
        best: Incumbent,
        unsettled: Floats,
        supply: Callable[[Floats], object],
        monitor: Monitor,
    ) -> None:
        """`unsettled` [cell] says how far each cell was in doubt when the plan was rounded."""
        self._relaxation, self._best, self._supply, self._monitor = relaxation, best, supply, monitor
        self._formulation = formulation = relaxation.formulation
        self._unsettled = _shares(unsettled)
        self._objective = formulation.programme.penalised(relaxation.penalty)
        duals = relaxation.solution.duals
        self._prices = lagrangian_bound(formulation, formulation.programme, self._objective, duals, monitor)
        self._random = np.random.default_rng(0)
        self._work = self._last_round = 0
        self._has_whole_runs = False

    def run(self, work: int, tolerance: float, is_enough: Callable[[], bool]) -> None:
        """Searches until the plan `is_enough`, with about `work` in all: simplex iterations times columns.

        Gains below `tolerance` are not sought.
        """
        formulation, relaxed, best = self._formulation, self._relaxation.solution, self._best
        source, upstream = formulation.programme, slice(formulation.upstream_columns)
        is_batches = source.integer & (np.arange(len(source.integer)) >= upstream.stop)
        while self._work + self._last_round / 2 < work and not is_enough():
            values = best.values
            assert values is not None
            programme = self._with_runs_near(values) if self._has_whole_runs else replace(source, integer=is_batches)
            for goal in (source.broken, source.missing):
                programme = programme if dot(goal, values) > NOISE else programme.with_cap(goal, 0.0)
            lanes = ((relaxed.reduced_costs < _DEAREST_LANE) & relaxed.basis.active | (values > 0))[upstream]
            programme = neighbourhood(formulation, programme, values, self._drawn_cells(values), lanes)
            free = int(np.count_nonzero(programme.lower < programme.upper))
            found, _, iterations = branch(
                programme, self._objective, values, _NODES * free, tolerance, self._monitor, brief=True
            )
            self._last_round = (iterations + _ROUND_ITERATIONS) * (free + _ITERATION_COLUMNS)
            self._work += self._last_round
            if self._monitor.should_stop:
                raise Stopped
            if found is None:
                continue
            if self._has_whole_runs:
                best.offer(found, formulation.farms.delivered(found))
            elif not np.array_equal(found[is_batches], values[is_batches]):
                self._supply(formulation.farms.delivered(found))
                assert best.values is not None
                self._has_whole_runs = dot(self._objective, best.values - found) > _LOST_TOLERANCES * tolerance

    def _with_runs_near(self, values: Floats) -> Programme:
        """Returns the programme with each run close to these values. Wide ranges of whole tons slow HiGHS badly."""
        source, runs = self._formulation.programme, self._formulation.runs
        lower, upper = source.lower.copy(), source.upper.copy()
        reach = np.ceil(2 * _NEIGHBOURING_STEPS * self._formulation.farms.problems.batch.max())
        lower[runs] = np.maximum(lower[runs], values[runs] - reach)
        upper[runs] = np.minimum(upper[runs], values[runs] + reach)
        return replace(source, lower=lower, upper=upper)

    def _drawn_cells(self, values: Floats) -> Indices:
        """Draws cells at random, favouring those that were in doubt and those that cost more than their best."""
        farms, prices = self._formulation.farms, self._prices
        batches = farms.delivered(values)
        cost = (prices.prices * batches).sum(axis=1) + prices.penalty * farms.problems.missing(batches)
        weight = _shares((cost - prices.choice.bound).clip(min=0)) + self._unsettled + 1 / len(cost)
        order = (self._random.exponential(size=len(cost)) / weight).argsort(kind="stable")
        return order[: max(_FREE_BATCHES // batches.shape[1], 1)]


def _shares(amounts: Floats) -> Floats:
    return amounts / max(amounts.sum(), NOISE)


def neighbourhood(
    formulation: Formulation, programme: Programme, values: Floats, cells: Indices, lanes: Mask
) -> Programme:
    """Restricts plans to differ from `values` only by a few batches in `cells`, and upstream over `lanes`."""
    farms = formulation.farms
    steps = np.zeros(len(values))
    steps[: formulation.upstream_columns] = np.where(lanes, np.inf, 0.0)
    steps[farms.columns[cells]] = _NEIGHBOURING_STEPS
    steps[farms.unmet[cells]] = np.inf
    lower, upper = np.maximum(programme.lower, values - steps), np.minimum(programme.upper, values + steps)
    return replace(programme, lower=np.minimum(lower, upper), upper=upper)
