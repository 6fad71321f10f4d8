"""Chooses whole batches for all farms together, by column generation.

A pattern is one farm's whole batches for one month. The master programme is the upstream model, with a base pattern
for every cell and a column for each switch to another. Its prices call up better patterns. Only about as many cells
end up split between patterns as there are limits that bind.
"""

import numpy as np
from scipy import sparse

from pfscm_engine.data.numeric import ROUNDING, Floats, Mask
from pfscm_engine.exact.anchor import MOVING_FEE
from pfscm_engine.exact.bound import FORBIDDING, Bound
from pfscm_engine.exact.farm_problems import cheapest_near
from pfscm_engine.exact.formulation import TON_COST
from pfscm_engine.exact.programme import NOISE, Programme, dot
from pfscm_engine.exact.relaxation import Relaxation
from pfscm_engine.exact.simplex import Simplex, Solution
from pfscm_engine.progress import Monitor

_STEPS = 5
"""How many batches a pattern may stray from the relaxation. Where products tie, prices alone would allow any mix."""
_SCARCE_SHARE = 0.02
"""A product is scarce where a ton of it costs this share of the penalty for a missing ton."""
_PHANTOM_WEIGHT = 2.0
_LEAST_GAIN = 1e-6 * TON_COST
UNPINNED, BASE = -2, -1


class Master:
    """Phantom tons, dearer than any broken rule, can appear at each distributor, so that it always has prices."""

    def __init__(self, relaxation: Relaxation, bound: Bound, monitor: Monitor, earlier: Floats | None = None) -> None:
        """`earlier` has an earlier plan's batches, which win every tie."""
        self._formulation = formulation = relaxation.formulation
        self._relaxation, self._monitor = relaxation, monitor
        programme, farms = formulation.programme, formulation.farms
        rows, columns = formulation.upstream_rows, formulation.upstream_columns
        self._problems, self._centre = farms.problems, farms.delivered(relaxation.solution.values)
        self._per_batch = programme.matrix[:rows, farms.batches.ravel()]
        depots = formulation.distributors.balance.ravel()
        self._phantoms = slice(columns, columns + len(depots))
        phantoms = sparse.csc_array((np.ones(len(depots)), (depots, np.arange(len(depots)))), shape=(rows, len(depots)))
        self._upstream = sparse.hstack([programme.matrix[:rows, :columns], phantoms], format="csc")
        self._reserve = np.zeros(rows)

        # A farm may go short only where products are scarce. Elsewhere no saving buys a missing ton.
        self._penalty = np.full(len(self._centre), FORBIDDING)
        prices = self._prices(relaxation.solution.duals)
        self._allow_shortage(prices)
        self._base = self._first_patterns(prices, bound)
        self._cells, self._patterns = np.zeros(0, np.intp), self._base[:0]
        self.pins = np.full(len(self._base), UNPINNED)
        """[cell]: the switch that the cell is held to, or `BASE`."""
        self.cost = np.inf
        """Of the last solution, penalties included."""
        self._earlier = earlier
        if earlier is not None:
            self._cells = np.flatnonzero(self._still_allowed(earlier) & (earlier != self._base).any(axis=1))
            self._patterns = earlier[self._cells]
        self._basis = relaxation.solution.basis.resized(columns, rows).resized(self._phantoms.stop, rows)
        self._basis.active[self._phantoms] = False
        self._allowed_broken = dot(programme.broken, relaxation.solution.values)

    def _first_patterns(self, prices: Floats, bound: Bound) -> Floats:
        """The bound's own batches, unless they are far from the relaxation's and nearer ones miss no more."""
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

    def optimise(self, bound: float, tolerance: float, rounds: int) -> Solution:
        """Adds patterns until the cost is within `tolerance` of `bound`, or new ones promise less than that."""
        for _ in range(rounds):
            programme = self._programme(self._base, self._reserve, len(self._cells))
            objective = programme.penalised(self._relaxation.penalty)
            solution = Simplex(programme, objective, self._monitor, self._basis).solve()
            self._basis = solution.basis
            self.cost = dot(objective, solution.values) + self._cost(self._base).sum()
            if self.cost <= bound + tolerance:
                break
            prices = self._prices(solution.duals)
            if self._add_patterns(prices) <= tolerance:
                if self.excess(solution.values) <= NOISE or not self._allow_shortage(prices):
                    break
                self._add_patterns(prices)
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
        new = np.flatnonzero((gain > _LEAST_GAIN) & (self.pins == UNPINNED))
        self._cells, self._patterns = np.concatenate([cells, new]), np.vstack([self._patterns, found[new]])
        return float(gain[new].sum())

    def _programme(self, base: Floats, reserve: Floats, switches: int) -> Programme:
        source, problems = self._formulation.programme, self._problems
        cells, patterns = self._cells[:switches], self._patterns[:switches]
        change, products = patterns - base[cells], base.shape[1]
        places = (cells[:, None] * products + np.arange(products)).ravel(), np.repeat(np.arange(switches), products)
        effect = self._per_batch @ sparse.csc_array((change.ravel(), places), shape=(base.size, switches))
        # One row for each cell that has switches, in order of first appearance so that the basis carries over.
        _, first, row = np.unique(cells, return_index=True, return_inverse=True)
        places = first.argsort().argsort()[row], np.arange(switches)
        at_most_one = sparse.csc_array((np.ones(switches), places), shape=(len(first), switches))
        taken = self._per_batch @ base.ravel() - reserve
        phantoms = self._phantoms.stop - self._phantoms.start

        def columns(upstream: np.ndarray, phantom: float, switch: np.ndarray | float) -> np.ndarray:
            parts = upstream[: self._phantoms.start], np.full(phantoms, phantom), np.broadcast_to(switch, switches)
            return np.concatenate(parts).astype(upstream.dtype)

        cost = (source.cost[self._formulation.farms.batches[cells]] * change).sum(axis=1)
        if self._earlier is not None:
            further = np.abs(patterns - self._earlier[cells]) - np.abs(base - self._earlier)[cells]
            cost += MOVING_FEE * (further * problems.batch).sum(axis=1)
        missing = problems.subset(cells).missing(patterns) - problems.missing(base)[cells]
        is_pinned = self.pins[cells] == np.arange(switches)
        return Programme(
            matrix=sparse.block_array([[self._upstream, effect], [None, at_most_one]], format="csc"),
            row_lower=np.concatenate([source.row_lower[: len(taken)] - taken, np.full(len(first), -np.inf)]),
            row_upper=np.concatenate([source.row_upper[: len(taken)] - taken, np.ones(len(first))]),
            lower=columns(source.lower, 0, is_pinned),
            upper=columns(source.upper, np.inf, is_pinned | (self.pins[cells] == UNPINNED)),
            reach=columns(source.reach, np.inf, 1),
            whole=columns(source.whole, False, False),
            cost=columns(source.cost, 0, cost),
            missing=columns(source.missing, 0, missing),
            broken=columns(source.broken, _PHANTOM_WEIGHT, 0),
            likely=columns(source.likely, False, True),
        )

    def rounded(self, solution: Solution) -> tuple[Floats, Floats]:
        """Each cell's heaviest pattern, and the share of its weight that lay on others."""
        weights = solution.values[self._phantoms.stop :]
        cells = self._cells[: len(weights)]
        heaviest = np.ones(len(self._base))
        np.subtract.at(heaviest, cells, weights)
        np.maximum.at(heaviest, cells, weights)
        batches, chosen = self._base.copy(), np.flatnonzero(weights >= heaviest[cells])
        batches[cells[chosen]] = self._patterns[chosen]
        return batches, 1 - heaviest

    def weighed(self, solution: Solution, cell: int) -> list[int]:
        """What the cell is split between, heaviest first, as values for `pins`."""
        weights = solution.values[self._phantoms.stop :]
        own = np.flatnonzero(self._cells[: len(weights)] == cell)
        shares = {BASE: 1 - weights[own].sum(), **dict(zip(own.tolist(), weights[own], strict=True))}
        return sorted((pin for pin in shares if shares[pin] > NOISE), key=lambda pin: -shares[pin])

    def serving(self, batches: Floats) -> Programme:
        """The upstream programme for exactly these batches."""
        return self._programme(batches, np.zeros_like(self._reserve), 0)

    def phantom_tons(self, values: Floats) -> float:
        return float(values[self._phantoms].sum())

    def excess(self, values: Floats) -> float:
        """Phantom tons, and broken tons that the relaxation did without."""
        upstream = slice(self._phantoms.start)
        broken = dot(self._formulation.programme.broken[upstream], values[upstream])
        return self.phantom_tons(values) + max(broken - self._allowed_broken, 0)

    def reserve_for(self, values: Floats, factor: float) -> None:
        """Holds back `factor` times what rounding overdrew, in the same places, from the next choice of patterns."""
        upstream = slice(self._phantoms.start)
        overdrawn = values[: self._phantoms.stop].copy()
        beyond = np.maximum(values[upstream] - self._relaxation.solution.values[upstream], 0)
        overdrawn[upstream] = beyond * self._formulation.programme.broken[upstream]
        self._reserve += factor * (self._upstream @ overdrawn)
