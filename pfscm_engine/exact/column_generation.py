"""Chooses whole batches for all farms together, by column generation.

A pattern is one farm's whole batches for one month. The master programme is the upstream model, with a base pattern
for every cell and a column for each switch to another. Its prices call up better patterns. Only about as many cells
end up split between patterns as there are limits that bind.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
from scipy import sparse

from pfscm_engine.data.numeric import ROUNDING, Floats, Mask
from pfscm_engine.exact.bound import FORBIDDING, Bound
from pfscm_engine.exact.formulation import TON_COST
from pfscm_engine.exact.programme import NOISE, Programme, dot
from pfscm_engine.exact.proximity import PROXIMITY_SHARE
from pfscm_engine.exact.relaxation import Relaxation
from pfscm_engine.exact.simplex import Basis, LpSolution, Simplex
from pfscm_engine.exact.subproblems import cheapest_near
from pfscm_engine.progress import Monitor

_STEPS = 5
"""How many batches a pattern may stray from the relaxation. Where products tie, prices alone would allow any mix."""
_SCARCE_SHARE = 0.02
"""A product is scarce where a ton of it costs this share of the penalty for a missing ton."""
_ARTIFICIAL_WEIGHT = 2.0
_LEAST_GAIN = 1e-6 * TON_COST
FREE, BASE = -2, -1


class _Loaded(NamedTuple):
    simplex: Simplex
    objective: Floats
    fixed: np.ndarray
    """`Master.fixed`, as the solver's bounds have it."""


class Master:
    """The restricted master. Artificial columns, dearer than any broken rule, keep it feasible."""

    def __init__(self, relaxation: Relaxation, bound: Bound, monitor: Monitor, earlier: Floats | None = None) -> None:
        """Starts from the bound's batches. Those of an `earlier` plan win every tie."""
        self._formulation = formulation = relaxation.formulation
        self._relaxation, self._monitor = relaxation, monitor
        programme, farms = formulation.programme, formulation.farms
        rows, columns = formulation.upstream_rows, formulation.upstream_columns
        self._problems, self._centre = farms.problems, farms.delivered(relaxation.solution.values)
        self._per_batch = programme.matrix[:rows, farms.batches.ravel()]
        # One for each row that a delivery can overdraw: a balance that it takes from, or a limit on it.
        entries, is_limit = self._per_batch.tocoo(), np.isinf(programme.row_lower)
        drawn = np.unique(entries.row[(entries.data > 0) == is_limit[entries.row]])
        self._artificials = slice(columns, columns + len(drawn))
        places = drawn, np.arange(len(drawn))
        artificials = sparse.csc_array((np.where(is_limit[drawn], -1.0, 1.0), places), shape=(rows, len(drawn)))
        self._upstream = sparse.hstack([programme.matrix[:rows, :columns], artificials], format="csc")
        self._reserve = np.zeros(rows)

        # A farm may go short only where products are scarce. Elsewhere no saving buys a missing ton.
        self._penalty = np.full(len(self._centre), FORBIDDING)
        prices = self._prices(relaxation.solution.duals)
        self._allow_shortage(prices)
        self._base = self._first_patterns(prices, bound)
        self._cells, self._patterns = np.zeros(0, np.intp), self._base[:0]
        self.fixed = np.full(len(self._base), FREE)
        """[cell]: the switch that the cell is held to, or `BASE`."""
        self.cost = np.inf
        """Of the last solution, penalties included."""
        self._earlier = earlier
        if earlier is not None:
            self._cells = np.flatnonzero(self._still_allowed(earlier) & (earlier != self._base).any(axis=1))
            self._patterns = earlier[self._cells]
        self._is_diving = False
        self._basis = self._lean(relaxation.solution).resized(columns, rows).resized(self._artificials.stop, rows)
        self._loaded: _Loaded | None = None
        self._allowed_broken = dot(programme.broken, relaxation.solution.values)

    def _first_patterns(self, prices: Floats, bound: Bound) -> Floats:
        """Returns the bound's own batches, unless they are far from the relaxation's and nearer ones miss no more."""
        batches = bound.choice.batches.copy()
        far = (np.abs(batches - self._centre) > _STEPS).any(axis=1) | (self._penalty < FORBIDDING)
        problems, penalty = self._problems.subset(far), self._penalty[far]
        near = cheapest_near(problems, prices[far], penalty, self._monitor, self._centre[far], 1)
        as_good = (problems.missing(near) <= problems.missing(batches[far])) | (penalty < FORBIDDING)
        batches[far] = np.where(as_good[:, None], near, batches[far])
        return batches

    def _still_allowed(self, batches: Floats) -> Mask:
        problems = self._problems
        uptake = (problems.uptake * batches).sum(axis=1)
        fits = (batches <= problems.most).all(axis=1) & (uptake <= problems.ceiling + ROUNDING)
        return fits & ((problems.missing(batches) <= problems.missing(self._base)) | (self._penalty < FORBIDDING))

    def _prices(self, duals: Floats) -> Floats:
        own = self._formulation.programme.cost[self._formulation.farms.batches]
        return own - (self._per_batch.T @ duals[: len(self._reserve)]).reshape(own.shape)

    def _allow_shortage(self, prices: Floats) -> bool:
        penalty = self._relaxation.penalty
        scarce = (prices / self._problems.batch > _SCARCE_SHARE * penalty).any(axis=1) & (self._penalty > penalty)
        self._penalty[scarce] = penalty
        return bool(scarce.any())

    def optimise(self, bound: float, tolerance: float, rounds: int) -> LpSolution:
        """Adds patterns until the cost is within `tolerance` of `bound`, or new ones promise less than that."""
        for _ in range(rounds):
            solution = self._solve()
            if self.cost <= bound + tolerance:
                break
            prices = self._prices(solution.duals)
            if self._add_patterns(prices) <= tolerance:
                if self.excess(solution.values) <= NOISE or not self._allow_shortage(prices):
                    break
                self._add_patterns(prices)
        return solution

    def _lean(self, solution: LpSolution) -> Basis:
        """Returns the basis to load next. Each column slows HiGHS, but in a shortage most may be needed."""
        return solution.basis if (self._penalty < FORBIDDING).any() else solution.lean_basis

    @contextmanager
    def diving(self) -> Iterator[None]:
        """Lets cells be fixed. A dive's solves are many and short, so every row of switches is lazy meanwhile."""
        self._is_diving, self._loaded = True, None
        try:
            yield
        finally:
            self.fixed[:], self._is_diving, self._loaded = FREE, False, None

    def _solve(self) -> LpSolution:
        """Solves with the cells as they are now fixed. The solver stays loaded until patterns or reserves change."""
        switches = np.arange(len(self._cells))
        if self._loaded is None:
            programme = self._programme(self._base, self._reserve, len(switches))
            objective = programme.penalised(self._relaxation.penalty)
            simplex = Simplex(programme, objective, self._monitor, self._basis)
            self._loaded = _Loaded(simplex, objective, np.full(len(self.fixed), FREE))
        simplex, objective, fixed = self._loaded
        changed = switches[(fixed != self.fixed)[self._cells]]
        choice = self.fixed[self._cells[changed]]
        is_chosen = choice == changed
        simplex.rebound(self._artificials.stop + changed, is_chosen * 1.0, (is_chosen | (choice == FREE)) * 1.0)
        fixed[:] = self.fixed
        solution = simplex.solve()
        self._basis, self.cost = self._lean(solution), dot(objective, solution.values) + self._cost(self._base).sum()
        return solution

    def _cost(self, batches: Floats) -> Floats:
        return (self._formulation.programme.cost[self._formulation.farms.batches] * batches).sum(axis=1)

    def _add_patterns(self, prices: Floats) -> float:
        """Adds each cell's best pattern at these prices if it is new, and gives what they would gain together."""
        problems, cells, penalty = self._problems, self._cells, self._penalty
        found = cheapest_near(problems, prices, penalty, self._monitor, self._centre, _STEPS)
        least_missing = problems.missing(self._base)

        def over_base(batches: Floats, at: np.ndarray | slice) -> Floats:
            more_missing = problems.subset(at).missing(batches) - least_missing[at]
            return (prices[at] * (batches - self._base[at])).sum(axis=1) + penalty[at] * more_missing

        known = np.zeros(len(found))
        np.minimum.at(known, cells, over_base(self._patterns, cells))
        gain = known - over_base(found, slice(None))
        new = np.flatnonzero((gain > _LEAST_GAIN) & (self.fixed == FREE))
        self._cells, self._patterns = np.concatenate([cells, new]), np.vstack([self._patterns, found[new]])
        self._loaded = None if len(new) else self._loaded
        return float(gain[new].sum())

    def _programme(self, base: Floats, reserve: Floats, switches: int) -> Programme:
        source, problems = self._formulation.programme, self._problems
        cells, patterns = self._cells[:switches], self._patterns[:switches]
        change, products = patterns - base[cells], base.shape[1]
        places = (cells[:, None] * products + np.arange(products)).ravel(), np.repeat(np.arange(switches), products)
        effect = self._per_batch @ sparse.csc_array((change.ravel(), places), shape=(base.size, switches))
        # One row for each cell that has switches, in order of first appearance so that the basis carries over.
        # A single switch has its own bound, so its row is left lazy.
        _, first, row, count = np.unique(cells, return_index=True, return_inverse=True, return_counts=True)
        places = first.argsort().argsort()[row], np.arange(switches)
        at_most_one = sparse.csc_array((np.ones(switches), places), shape=(len(first), switches))
        taken = self._per_batch @ base.ravel() - reserve
        artificials = self._artificials.stop - self._artificials.start

        def columns(upstream: np.ndarray, artificial: float, switch: np.ndarray | float) -> np.ndarray:
            parts = (
                upstream[: self._artificials.start],
                np.full(artificials, artificial),
                np.broadcast_to(switch, switches),
            )
            return np.concatenate(parts).astype(upstream.dtype)

        cost = (source.cost[self._formulation.farms.batches[cells]] * change).sum(axis=1)
        if self._earlier is not None:
            further = np.abs(patterns - self._earlier[cells]) - np.abs(base - self._earlier)[cells]
            cost += PROXIMITY_SHARE * self._formulation.ton_cost * (further * problems.batch).sum(axis=1)
        missing = problems.subset(cells).missing(patterns) - problems.missing(base)[cells]
        return Programme(
            matrix=sparse.block_array([[self._upstream, effect], [None, at_most_one]], format="csc"),
            row_lower=np.concatenate([source.row_lower[: len(taken)] - taken, np.full(len(first), -np.inf)]),
            row_upper=np.concatenate([source.row_upper[: len(taken)] - taken, np.ones(len(first))]),
            row_lazy=np.append(source.row_lazy[: len(taken)], (count[first.argsort()] == 1) | self._is_diving),
            lower=columns(source.lower, 0, 0),
            upper=columns(source.upper, np.inf, 1),
            implied_upper=columns(source.implied_upper, np.inf, 1),
            integer=columns(source.integer, False, False),
            decision=columns(source.decision, False, False),
            cost=columns(source.cost, 0, cost),
            missing=columns(source.missing, 0, missing),
            broken=columns(source.broken, _ARTIFICIAL_WEIGHT, 0),
            initial=columns(source.initial, False, True),
        )

    def rounded(self, solution: LpSolution) -> tuple[Floats, Floats]:
        """Returns each cell's heaviest pattern, and the share of its weight that lay on others."""
        weights = solution.values[self._artificials.stop :]
        cells = self._cells[: len(weights)]
        heaviest = np.ones(len(self._base))
        np.subtract.at(heaviest, cells, weights)
        np.maximum.at(heaviest, cells, weights)
        batches, chosen = self._base.copy(), np.flatnonzero(weights >= heaviest[cells])
        batches[cells[chosen]] = self._patterns[chosen]
        return batches, 1 - heaviest

    def weighed(self, solution: LpSolution, cell: int) -> list[int]:
        """Returns what the cell is split between, heaviest first, as values for `fixed`."""
        weights = solution.values[self._artificials.stop :]
        own = np.flatnonzero(self._cells[: len(weights)] == cell)
        shares = {BASE: 1 - weights[own].sum(), **dict(zip(own.tolist(), weights[own], strict=True))}
        return sorted((choice for choice in shares if shares[choice] > NOISE), key=lambda choice: -shares[choice])

    def serving(self, batches: Floats) -> Programme:
        """Returns the upstream programme for exactly these batches."""
        return self._programme(batches, np.zeros_like(self._reserve), 0)

    def artificial_tons(self, values: Floats) -> float:
        return float(values[self._artificials].sum())

    def excess(self, values: Floats) -> float:
        """Returns the artificial tons, and broken tons that the relaxation did without."""
        upstream = slice(self._artificials.start)
        broken = dot(self._formulation.programme.broken[upstream], values[upstream])
        return self.artificial_tons(values) + max(broken - self._allowed_broken, 0)

    def reserve_for(self, values: Floats, factor: float) -> None:
        """Holds back `factor` times what rounding overdrew, in the same places, from the next choice of patterns."""
        upstream = slice(self._artificials.start)
        overdrawn = values[: self._artificials.stop].copy()
        beyond = np.maximum(values[upstream] - self._relaxation.solution.values[upstream], 0)
        overdrawn[upstream] = beyond * self._formulation.programme.broken[upstream]
        self._reserve += factor * (self._upstream @ overdrawn)
        self._loaded = None
