"""Shares a shortage out by priority and fair shares, and gives a model in which each farm needs only its share.

That model is then solved like any other, so whole batches move each share by no more than rounding.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from pfscm_engine.data.numeric import Floats, Indices
from pfscm_engine.exact.branch_and_bound import branch
from pfscm_engine.exact.formulation import TON_COST
from pfscm_engine.exact.programme import NOISE, RULE_WEIGHT, dot
from pfscm_engine.exact.relaxation import Relaxation
from pfscm_engine.exact.simplex import Basis, Simplex
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.solution import Solution
from pfscm_engine.progress import Monitor
from pfscm_engine.rules.builder import by_cell

_PIECE_RATIO = 1.2
"""Each straight piece of the square ends this far beyond the last, which keeps it within 0.9%."""
_FIRST_PIECE = 1 / 8
"""As a share of the mean share that is missed. Less than that adds next to nothing to the sum of squares."""
_MOST_WHOLE_COLUMNS = 400
_NODE_WORK = 100_000


def ration(relaxation: Relaxation, monitor: Monitor) -> tuple[Model, Solution | None]:
    """Returns the rationed model. Where it is small enough to share out in whole batches, also a plan that meets it."""
    formulation = relaxation.formulation
    sharing = _Sharing(relaxation, monitor)
    for priority in np.unique(formulation.model.farms.priority):
        sharing.hold(priority)
    values, is_whole = sharing.cheapest()
    model, farms = formulation.model, formulation.model.farms
    shape = (len(farms), len(model.months), -1)
    tons = by_cell(formulation.farms.delivered(values).reshape(shape)) * model.items.batch[:, None]
    demand, minimum = _cut(farms.demand, np.einsum("fp,fpt->ft", farms.uptake, tons)), _cut(farms.minimum, tons)
    rationed = replace(model, farms=replace(farms, demand=demand, minimum=minimum), unrationed=model)
    return rationed, formulation.solution(values) if is_whole else None


def _cut(needed: Floats, given: Floats) -> Floats:
    """Returns the need as it is where it is met, and else what is given, less the solver's noise."""
    return np.where(given < needed - NOISE / 10, np.round(given, 8).clip(min=0), needed)


class _Sharing:
    """Takes the priorities in turn, each with the earlier ones held to their least."""

    def __init__(self, relaxation: Relaxation, monitor: Monitor) -> None:
        self._formulation = formulation = relaxation.formulation
        self._monitor, self._penalty = monitor, 10 * relaxation.penalty
        self._basis: Basis = relaxation.solution.basis
        self._values, source = relaxation.solution.values, formulation.programme
        self._programme = source
        self._is_small = 0 < np.count_nonzero(source.integer & (source.lower < source.upper)) <= _MOST_WHOLE_COLUMNS
        self._whole: Floats | None = None
        if self._is_small or dot(source.broken, self._values) <= NOISE:
            self._hold(source.broken * RULE_WEIGHT, minimise=self._is_small)

    def hold(self, priority: float) -> None:
        """Holds one priority to the least that it must miss."""
        formulation, farms = self._formulation, self._formulation.farms
        cells = np.flatnonzero(formulation.model.farms.priority.repeat(len(formulation.model.months)) == priority)
        goal = np.zeros(len(self._programme.lower))
        goal[farms.columns[cells]] = self._programme.missing[farms.columns[cells]]
        if not formulation.model.fair_shares:
            return self._hold(goal)
        missing = dot(goal, self._solved(goal))
        if self._is_small and missing <= NOISE:
            missing = dot(goal, self._branched(goal))
        self._hold(self._squares(cells, missing) if missing > NOISE else goal, minimise=missing > NOISE)

    def cheapest(self) -> tuple[Floats, bool]:
        """Returns the values of least cost within all that is held, and whether they are whole."""
        self._solved(np.zeros(len(self._programme.lower)))
        if self._whole is not None:
            self._branched(self._programme.cost / TON_COST)
        values = self._values if self._whole is None else self._whole
        return values[: len(self._formulation.programme.lower)], self._whole is not None

    def _hold(self, goal: Floats, *, minimise: bool = True) -> None:
        least = 0.0
        if minimise:
            values = self._solved(goal)
            least = dot(goal, self._branched(goal) if self._is_small else values)
        self._programme = self._programme.with_cap(goal, least * (1 + 1e-9))

    def _solved(self, goal: Floats) -> Floats:
        """Solves the relaxation for a goal. Costs stay in at a small weight, or every pivot would tie."""
        programme = self._programme
        objective = programme.cost + self._penalty * (goal + RULE_WEIGHT * goal.max(initial=1) * programme.broken)
        solution = Simplex(programme, objective, self._monitor, self._basis, far=True).solve()
        self._basis, self._values = solution.basis, solution.values
        return solution.values

    def _branched(self, goal: Floats) -> Floats:
        """Solves for a goal in whole batches. If that finds nothing, the rest is shared out with fractions."""
        start = self._values if self._whole is None else self._whole
        self._whole = branch(self._programme, TON_COST * goal, start, _NODE_WORK, NOISE, self._monitor).values
        self._is_small = self._whole is not None
        return self._values if self._whole is None else self._whole

    def _squares(self, cells: Indices, missing: float) -> Floats:
        """Adds the straight pieces of missing² / needed for these cells' needs, and returns their sum as a goal."""
        formulation, source, farms = self._formulation, self._programme, self._formulation.farms
        typed = by_cell(formulation.model.farms.minimum).reshape(farms.batches.shape)[cells]
        needed = np.column_stack([farms.problems.demand[cells], typed])
        beyond_reach = np.column_stack([np.zeros(len(cells)), typed - farms.problems.minimum[cells]])
        # A need's missing tons are on one column for uptake, and on two for a product.
        first = np.column_stack([farms.unmet[cells], farms.last_short[cells]])
        second = np.column_stack([np.full(len(cells), -1), farms.more_short[cells]])
        needed, beyond_reach, first, second = (each[needed > 0] for each in (needed, beyond_reach, first, second))
        rows, columns = np.tile(np.arange(len(needed)), 2), np.append(first, second)
        rows, columns = rows[columns >= 0], columns[columns >= 0]
        shape = len(needed), len(source.lower)
        taken = sparse.csc_array((-source.missing[columns], (rows, columns)), shape=shape)

        mean = missing / needed.sum()
        count = int(np.log(1 / (mean * _FIRST_PIECE)) / np.log(_PIECE_RATIO)) + 2
        shares = np.append(0, np.geomspace(mean * _FIRST_PIECE, 1, count))
        widths, slopes = np.outer(needed, np.diff(shares)), (shares[1:] + shares[:-1]) / mean
        places = np.arange(len(needed)).repeat(count) + len(source.row_lower), np.arange(widths.size)
        programme = source.with_rows(taken, beyond_reach, np.full(len(needed), np.inf))
        pieces = sparse.csc_array((np.ones(widths.size), places), shape=(len(programme.row_lower), widths.size))
        self._programme = programme.with_columns(pieces, widths.ravel())
        if self._whole is not None:
            short = beyond_reach - taken @ self._whole
            self._whole = np.append(self._whole, (short[:, None] - widths.cumsum(axis=1) + widths).clip(0, widths))
        return np.append(np.zeros(len(source.lower)), np.tile(slopes, len(needed)))
