"""Shares a shortage out by priority and fair shares, and gives a model in which each farm needs only its share.

That model is then solved like any other, so whole batches move each share by no more than rounding.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from pfscm_engine.data.numeric import Floats, Indices
from pfscm_engine.exact.branch_and_bound import branch
from pfscm_engine.exact.formulation import TON_COST, Formulation
from pfscm_engine.exact.programme import NOISE, RULE_WEIGHT, dot
from pfscm_engine.exact.simplex import Basis, LpSolution, Simplex
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.solution import Solution
from pfscm_engine.progress import Monitor
from pfscm_engine.rules.builder import by_cell

_PIECE_RATIO = 1.25
"""Each straight piece of the square ends this far beyond the last, which keeps it within 1.3%."""
_FIRST_PIECE = 1 / 6
"""As a share of the typical share that is missed. Less than that adds next to nothing to the sum of squares."""
_LIKELY_SHARE = 0.1
_EARLIER_WEIGHT = 30.0
MOST_WHOLE_COLUMNS = 400
_NODE_WORK = 100_000


class Rationing:
    """Takes the priorities in turn, each with the earlier ones held to their least.

    After `run`, `solution` is the last relaxed answer: to `objective`, over `programme`.
    """

    solution: LpSolution
    objective: Floats

    def __init__(self, formulation: Formulation, penalty: float, start: Basis | None, monitor: Monitor) -> None:
        self._formulation, self.penalty, self._monitor = formulation, penalty, monitor
        self._basis = start and replace(start, active=np.ones(len(start.active), dtype=bool))
        source = formulation.programme
        # Columns that join later call for the primal simplex method, which crawls through straight pieces.
        self.programme = replace(source, initial=np.ones(len(source.lower), dtype=bool))
        self._is_small = 0 < int((source.integer & (source.lower < source.upper)).sum()) <= MOST_WHOLE_COLUMNS
        self._whole: Floats | None = None

    def run(self) -> tuple[Model, Solution | None]:
        """Returns the rationed model. Where it is small enough to share out in whole batches, also a plan for it."""
        model, farms = self._formulation.model, self._formulation.model.farms
        priorities = np.unique(farms.priority).tolist()
        if self._is_small:
            self._hold(self._least(RULE_WEIGHT * self.programme.broken))
        # Mostly only the last priority goes short, and one solve then settles them all.
        if self._is_small or not self._serve_all_before(priorities[-1]):
            for priority in priorities:
                self._hold(self._least_missed(priority))
            self._least(self.programme.cost / self.penalty)
        values = self.solution.values if self._whole is None else self._whole
        values, shape = values[: len(self._formulation.programme.lower)], (len(farms), len(model.months), -1)
        tons = by_cell(self._formulation.farms.delivered(values).reshape(shape)) * model.items.batch[:, None]
        demand, minimum = _cut(farms.demand, np.einsum("fp,fpt->ft", farms.uptake, tons)), _cut(farms.minimum, tons)
        rationed = replace(model, farms=replace(farms, demand=demand, minimum=minimum), unrationed=model)
        return rationed, None if self._whole is None else self._formulation.solution(values)

    def _serve_all_before(self, last: float) -> bool:
        """Shares the shortage among the last priority, and returns whether the others then miss nothing."""
        before, earlier = self.programme, self._missing(self._formulation.model.farms.priority < last)
        self._least_missed(last, _EARLIER_WEIGHT * earlier)
        if dot(earlier, self.solution.values[: len(earlier)]) <= NOISE:
            return True
        self.programme = before
        return False

    def _least_missed(self, priority: float, besides: Floats | None = None) -> Floats:
        """Minimises what one priority misses, and returns that goal."""
        is_own = self._formulation.model.farms.priority == priority
        before, tons = self.programme, self._missing(is_own)
        besides = np.zeros(len(tons)) if besides is None else besides
        if not self._formulation.model.fair_shares:
            return self._least(tons + besides)
        share = _LIKELY_SHARE
        while True:
            self.programme = before
            squares, needed = self._squares(is_own, share)
            goal = self._least(squares + np.pad(besides, (0, len(squares) - len(besides))))
            missing = dot(tons, self._values[: len(tons)])
            if missing <= NOISE or missing >= share / 2 * needed:
                return goal
            share = missing / needed

    def _missing(self, farms: np.ndarray) -> Floats:
        """Returns the tons that these farms miss, as a goal."""
        columns = self._formulation.farms.columns[farms.repeat(len(self._formulation.model.months))]
        goal = np.zeros(len(self.programme.lower))
        goal[columns] = self.programme.missing[columns]
        return goal

    @property
    def _values(self) -> Floats:
        return self.solution.values if self._whole is None else self._whole

    def _hold(self, goal: Floats) -> None:
        self.programme = self.programme.with_cap(goal, dot(goal, self._values) * (1 + 1e-9))

    def _least(self, goal: Floats) -> Floats:
        """Minimises a goal, and returns it. Costs stay in at a small weight, or every pivot would tie."""
        programme = self.programme
        self.objective = programme.cost + self.penalty * (goal + RULE_WEIGHT * _EARLIER_WEIGHT * programme.broken)
        self.solution = Simplex(programme, self.objective, self._monitor, self._basis, far=True).solve()
        self._basis = self.solution.basis
        if self._is_small:
            # If branching finds nothing, the rest is shared out with fractions.
            self._whole = branch(
                programme, self.penalty * goal, self._values, _NODE_WORK, NOISE * TON_COST, self._monitor
            ).values
            self._is_small = self._whole is not None
        return goal

    def _squares(self, is_own: np.ndarray, typical_share: float) -> tuple[Floats, float]:
        """Adds the straight pieces of missing² / needed for these farms. Returns their sum as a goal, and the tons."""
        formulation, source, farms = self._formulation, self.programme, self._formulation.farms
        model, cells = formulation.model, is_own.repeat(len(formulation.model.months))
        typed = by_cell(model.farms.minimum).reshape(farms.batches.shape)[cells]

        def by_need(uptake: np.ndarray | float, products: np.ndarray) -> np.ndarray:
            own = np.column_stack([np.broadcast_to(uptake, len(typed)), np.broadcast_to(products, typed.shape)])
            return own[np.column_stack([farms.problems.demand[cells], typed]) > 0]

        needed, beyond_reach = (
            by_need(farms.problems.demand[cells], typed),
            by_need(0, typed - farms.problems.minimum[cells]),
        )
        # A need's missing tons are on one column for uptake, and on two for a product.
        columns: Indices = np.append(
            by_need(farms.unmet[cells], farms.last_short[cells]), by_need(-1, farms.more_short[cells])
        )
        rows, columns = np.tile(np.arange(len(needed)), 2)[columns >= 0], columns[columns >= 0]
        taken = sparse.csc_array((-source.missing[columns], (rows, columns)), (len(needed), len(source.lower)))

        first = typical_share * _FIRST_PIECE
        ends = np.outer(needed, np.geomspace(first, 1, int(np.log(1 / first) / np.log(_PIECE_RATIO)) + 2))
        # Pieces that end on whole batches give shares in whole batches.
        batch = by_need(0, model.items.batch * model.items.whole)[:, None]
        left = np.round(np.divide(needed[:, None] - ends, batch, out=np.zeros(ends.shape), where=batch > 0))
        ends = np.pad(np.where(batch > 0, (needed[:, None] - left * batch).clip(min=0), ends), ((0, 0), (1, 0)))
        widths, slopes = np.diff(ends), (ends[:, 1:] + ends[:, :-1]) / (needed[:, None] * typical_share)
        need, piece = np.nonzero(widths > 0)
        programme = source.with_rows(taken, beyond_reach, np.full(len(needed), np.inf))
        places = need + len(source.row_lower), np.arange(len(need))
        pieces = sparse.csc_array((np.ones(len(need)), places), (len(programme.row_lower), len(need)))
        self.programme = programme.with_columns(pieces, widths[need, piece])
        if self._whole is not None:
            whole = self._whole[: len(source.lower)]
            self._whole = np.append(
                whole, ((beyond_reach - taken @ whole)[:, None] - ends[:, :-1]).clip(0, widths)[need, piece]
            )
        if self._basis:
            self._basis = self._basis.resized(len(source.lower), len(source.row_lower))
        return np.append(np.zeros(len(source.lower)), slopes[need, piece] / 10), float(needed.sum())


def _cut(needed: Floats, given: Floats) -> Floats:
    """Returns the need as it is where it is met, and else what is given, less the solver's noise."""
    return np.where(given < needed - NOISE / 10, np.round(given, 8).clip(min=0), needed)
