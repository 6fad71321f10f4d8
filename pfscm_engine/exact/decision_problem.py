"""The whole programme of a model with decisions: its relaxation, its sites, and the tons for any counts."""

from dataclasses import replace

import numpy as np

from pfscm_engine.cores import in_parallel
from pfscm_engine.data.numeric import TOLERANCE, Floats, Indices, Mask
from pfscm_engine.exact.branch_and_bound import branch
from pfscm_engine.exact.decision_lp import (
    DecisionGrid,
    DecisionLp,
    column_labels,
    dive,
    is_small,
    kept_columns,
    scale_slopes,
)
from pfscm_engine.exact.programme import NOISE, Programme, dot
from pfscm_engine.exact.relaxation import Relaxation
from pfscm_engine.exact.simplex import BASIC, Basis, Infeasible, LpSolution, Simplex
from pfscm_engine.exact.warm_start import WarmStart
from pfscm_engine.model.solution import Solution
from pfscm_engine.progress import Monitor
from pfscm_engine.rules.decisions import LOADS
from pfscm_engine.rules.declaration import STOCKS
from pfscm_engine.rules.storage import BELOW_SAFETY

_MOST_SITE_PASSES = 3
_ACTIVE_PRICE = 0.02
_MOST_VESSEL_COLUMNS, _VESSEL_WORK, _VESSEL_GAP = 150, 100_000, 0.002


class DecisionProblem:
    """Holds the last answer of the whole programme, which restricted ones start from. Every site starts open.

    A shallow copy can go its own way on another thread.
    """

    def __init__(self, relaxation: Relaxation, monitor: Monitor) -> None:
        self.formulation, self.monitor = relaxation.formulation, monitor
        programme = self.formulation.programme
        self.grid, self.objective = DecisionGrid(self.formulation), programme.penalised(relaxation.penalty)
        self.solution, self._labels = relaxation.solution, column_labels(self.formulation)
        self._last_whole = self.solution
        self._least_shortage = self._shortage(self.solution)
        self.jump = max(5 * self.grid.cost.max(initial=0), 100 * self.formulation.ton_cost)
        """More than any one decision should cost, unless it lets tons go missing."""
        self.opens = np.ones(len(self.grid.sites))

    def move_to(self, counts: Floats, start: Basis | None = None) -> float:
        """Solves the whole programme for these counts, and returns its objective. Infinite if they cannot be kept."""
        score, solution = self._solved(counts, self.opens, start)
        self.solution = self._last_whole = solution or self._last_whole
        return score

    def _solved(self, counts: Floats, opens: Floats, start: Basis | None = None) -> tuple[float, LpSolution | None]:
        # A restricted answer is no vertex of the whole programme, so only its columns are taken over.
        formulation, grid, last = self.formulation, self.grid, self._last_whole
        hint = start.active | (start.columns == BASIC) if start else False
        start = replace(
            last.basis, active=last.basis.active & (last.reduced_costs < _ACTIVE_PRICE * formulation.ton_cost)
        )
        active = start.active | formulation.programme.decision | hint
        # A site that opens or closes moves its farms to their other lanes.
        arcs, changed = formulation.model.arcs, grid.sites[opens != last.values[grid.site_columns]]
        active[formulation.flows[np.isin(arcs.farm, arcs.farm[np.isin(arcs.origin, changed) & (arcs.farm >= 0)])]] = (
            True
        )
        return self._solved_from(replace(start, active=active), counts, opens)

    def _solved_from(self, basis: Basis, counts: Floats, opens: Floats) -> tuple[float, LpSolution | None]:
        programme = self.formulation.programme.with_fixed(self.grid.site_columns, opens)
        programme.lower[self.grid.columns], programme.upper[self.grid.columns] = self.grid.fixed(counts)
        try:
            solution = Simplex(programme, self.objective, self.monitor, basis).solve()
        except Infeasible:
            return np.inf, None
        return dot(self.objective, solution.values), solution

    def restricted(
        self, products: Indices | None = None, months: range | None = None, *, whole: bool = False, wide: bool = True
    ) -> DecisionLp:
        """Returns a restricted programme around the last answer, in which only some products and months may change."""
        programme, (product, month) = self.formulation.programme, self._labels
        kept = kept_columns(self.formulation, self.grid, self.solution, whole=whole, wide=wide)
        if products is not None:
            kept &= (product < 0) | np.isin(product, products)
        if months is not None:
            kept &= (month < 0) | (month >= months.start) & (month < months.stop)
        return DecisionLp(programme, self.objective, self.grid, self.solution, kept, self.monitor)

    def joined(self, first: DecisionLp, second: DecisionLp) -> DecisionLp:
        """Returns a restricted programme with the columns of two others, which starts from the first one's answer."""
        return DecisionLp(
            self.formulation.programme,
            self.objective,
            self.grid,
            first.solution(),
            first.kept | second.kept,
            self.monitor,
        )

    def dived(self, counts: Floats, rows: Mask, factors: Floats | None = None) -> Floats:
        """Returns the counts with those of `rows` made whole. Their costs are times `factors`, or slope scaled."""
        for own in (own for own in (rows & ~self.grid.is_load, rows & self.grid.is_load) if own.any()):
            for whole in (False, True):
                lp = self.restricted(whole=whole, wide=False)
                if factors is None:
                    scale_slopes(lp, counts, own, None, rounds=2)
                else:
                    lp.scale_costs(factors)
                if (found := dive(lp, counts, own, None, self.jump)) is not None:
                    self.move_to(counts := found, lp.solution().basis)
                    break
            else:
                self.move_to(counts := np.where(own[:, None], 0.0, counts))
        return counts

    def with_best_vessels(self, counts: Floats) -> Floats:
        """Returns the counts with each material's loads chosen by branch and bound, for the last answer's production.

        With the runs held, a material is a small lot-sizing problem. One with no answer keeps its counts.
        """
        formulation, grid, values, counts = self.formulation, self.grid, self.solution.values, counts.copy()
        model, source, arcs = formulation.model, formulation.programme, formulation.model.arcs
        lanes = np.setdiff1d(grid.lanes, arcs.lane[model.items.is_product[arcs.item]])
        for item in np.unique(arcs.item[np.isin(arcs.lane, lanes)]):
            own = np.intersect1d(lanes, arcs.lane[arcs.item == item])
            is_free = np.zeros(len(values) + 1, dtype=bool)
            is_free[formulation.flows[arcs.item == item]] = is_free[formulation.columns[LOADS].index[own]] = True
            for name in (STOCKS, BELOW_SAFETY):
                is_free[formulation.columns[name].index[model.stores.item == item]] = True
            is_free = is_free[:-1]
            if np.count_nonzero(is_free & source.decision) > _MOST_VESSEL_COLUMNS:
                continue
            lower, upper = (np.where(is_free, bound, values) for bound in (source.lower, source.upper))
            programme = replace(source, lower=lower, upper=upper, integer=source.decision & is_free)
            found = branch(
                programme, self.objective, values, _VESSEL_WORK, _VESSEL_GAP * self.jump, self.monitor, brief=True
            ).values
            if found is not None:
                rows = np.flatnonzero(grid.is_load)[np.isin(grid.lanes, own)]
                values, counts[rows] = found, grid.counts(found[grid.columns])[rows]
        return counts

    def dived_with_cuts(self, programme: Programme, answer: LpSolution) -> Floats | None:
        """Returns whole counts from a dive on a small model's relaxation with cuts, or None at a dead end."""
        programme = programme.with_fixed(self.grid.site_columns, self.opens)
        near = replace(answer, values=programme.lower)
        lp = DecisionLp(programme, programme.cost, self.grid, near, programme.lower < programme.upper, self.monitor)
        free = np.full(self.grid.most.shape, np.nan)
        return dive(lp, free, np.ones_like(self.grid.is_load), None, self.jump) if free.size else None

    def choose_sites(self, counts: Floats, threads: int) -> dict[int, float]:
        """Opens or closes sites while that pays, and returns the money that the other way would cost at each.

        It is infinite where more tons would then go missing.
        """
        programme, count = self.formulation.programme, len(self.grid.sites)
        best, losses = self.move_to(counts), np.zeros(count)

        def flipped(*sites: int) -> Floats:
            return np.where(np.isin(np.arange(count), sites), 1 - self.opens, self.opens)

        def loss(at: int) -> float:
            score, solution = self._solved(counts, flipped(at))
            more = self._shortage(solution) - self._shortage(self.solution) if solution else 1
            return np.inf if more > TOLERANCE else score - best

        for _ in range(_MOST_SITE_PASSES if is_small(programme) else 1):
            losses = np.array(in_parallel(loss, count, threads))
            gainful = losses.argsort(kind="stable")[: np.count_nonzero(losses < -NOISE * self.formulation.ton_cost)]
            for at in gainful.tolist():
                score, solution = self._solved(counts, flipped(at))
                losses[at] = abs(score - best)
                if solution and score < best:
                    best, self.opens = score, flipped(at)
                    self.solution = self._last_whole = solution
            if not len(gainful):
                break
        return dict(zip(self.grid.sites.tolist(), (np.abs(losses) * self.formulation.money).tolist(), strict=True))

    def decisions(self, counts: Floats) -> dict[str, Floats]:
        """Returns whole counts and the open sites as `Formulation.with_decisions` takes them."""
        values = np.append(self.formulation.programme.lower, 0.0)
        values[self.grid.columns], values[self.grid.site_columns] = self.grid.fixed(counts)[0], self.opens
        return self.formulation.decisions_in(values[:-1])

    def counts_of(self, solution: Solution) -> tuple[Floats, Floats]:
        """Returns a solution's counts, as far as this model allows them, and its open sites."""
        values = self.formulation.values_of(solution)
        return np.minimum(self.grid.counts(values[self.grid.columns]), self.grid.most), values[self.grid.site_columns]

    def mended(self, counts: Floats, factors: Floats, start: WarmStart | None) -> Floats:
        """Returns the counts, or where they cause a shortage that others avoid, a dive at costs times `factors`.

        `start` is the basis of an earlier plan with these counts, which is far nearer than the relaxation's.
        """
        relaxed = self._last_whole
        if start and start.is_near(self.formulation):
            basis = start.basis_for(self.formulation)
            basis = replace(basis, active=basis.active | self.formulation.programme.decision)
            score, solution = self._solved_from(basis, counts, self.opens)
            self.solution = self._last_whole = solution or relaxed
        else:
            score = self.move_to(counts)
        kept = self._last_whole
        if score < np.inf and self._shortage(self.solution) <= self._least_shortage * (1 + 1e-6) + TOLERANCE:
            return counts
        free, self._last_whole = np.full(counts.shape, np.nan), relaxed
        self.move_to(free)
        found = self.dived(free, np.ones_like(self.grid.is_load), factors)
        if self.move_to(found) < score:
            return found
        self.solution = self._last_whole = kept
        return counts

    def with_better_sites(self, other: "DecisionProblem", counts: Floats, factors: Floats) -> Floats:
        """Takes another's open sites if whole counts near these then cost less, and returns the counts."""
        score = self.move_to(counts)
        found = other.dived(np.full(counts.shape, np.nan), np.ones_like(self.grid.is_load), factors)
        if other.move_to(found) >= score:
            return counts
        self.take_sites(other)
        return found

    def take_sites(self, other: "DecisionProblem") -> None:
        self.opens, self.solution, self._last_whole = other.opens, other.solution, other.solution

    def warm_start(self) -> WarmStart:
        return WarmStart.of(self.formulation, self._last_whole.basis)

    def _shortage(self, solution: LpSolution) -> float:
        programme = self.formulation.programme
        return dot(programme.missing + programme.broken, solution.values)
