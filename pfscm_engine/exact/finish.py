"""The exact finish: from the relaxation's prices to a plan in whole batches and tons, with its bound."""

from collections.abc import Callable

import numpy as np

from pfscm_engine.data.numeric import Floats
from pfscm_engine.exact.bound import Bound, capped, cost_bound, lagrangian_bound, least_missing_tons
from pfscm_engine.exact.branch_and_bound import branch, tightened
from pfscm_engine.exact.column_generation import Master
from pfscm_engine.exact.diving import dive
from pfscm_engine.exact.formulation import TON_COST
from pfscm_engine.exact.incumbent import Incumbent
from pfscm_engine.exact.neighbourhood_search import NeighbourhoodSearch, neighbourhood
from pfscm_engine.exact.programme import NOISE, Programme, is_fractional
from pfscm_engine.exact.proximity import Proximity, ProximityProgramme
from pfscm_engine.exact.relaxation import Relaxation
from pfscm_engine.exact.repair import deliver_less, meet_demand
from pfscm_engine.exact.rounding import round_in_waves, round_runs
from pfscm_engine.exact.simplex import LpSolution, Simplex
from pfscm_engine.progress import Monitor, Stopped
from pfscm_engine.verify.check import Rank

_CLOSE = 2e-6
"""The share of the objective that is not worth another round of patterns."""
_NEGLIGIBLE_STEP = 2e-7
_WORTH_BRANCHING = 1e-4
"""The proven gap, as a share of the objective, above which a model that is not tiny goes to branch and bound."""
_MISSING_WORTH_BRANCHING = 1e-3
_PATTERN_ROUNDS = 20
_ATTEMPTS = 6
_TINY_WHOLE_COLUMNS = 80
_SMALL_CELLS = 240
_SMALL_COLUMNS = 12_000
_NEIGHBOURING_CELLS = 120
_NODE_WORK = 300_000
"""Nodes times free columns, for one branch and bound."""
_PROOF_WORK = 20_000
"""The same, where the plan is close already and only a full proof is left to win."""
_SHORT_WORK = 60_000
"""The same, for the missing tons after a neighbourhood search."""
_PROVEN = 1e-9
_SEARCHED_CELLS = 400
_WORTH_SEARCHING = 2e-4
"""The same as `_WORTH_BRANCHING`, for a model with no quick root. Its rounds are slow, and seldom gain more."""
_SEARCH_WORK = 4_000_000
_PERSISTENCE, _THOROUGH = 4, 20
"""Factors on that work: while tons are missing that the relaxation delivers, and in a thorough run."""
_QUICK_ROOT_COLUMNS, _BEARABLE_ROOT_COLUMNS = 650, 1500
"""The free columns up to which the first node of the whole model takes under a second, and a few seconds."""


class Finish:
    """Rounds the relaxation, and then branches. The best plan and what is proven of it outlast a stop."""

    def __init__(
        self,
        relaxation: Relaxation,
        bound: Bound,
        proximity: Proximity | None,
        monitor: Monitor,
        on_plan: Callable[[Rank], object],
        *,
        thorough: bool = False,
    ) -> None:
        self._thorough = thorough
        self._relaxation, self._formulation = relaxation, relaxation.formulation
        self._bound, self._proximity, self._monitor = bound, proximity, monitor
        self._relaxed = self._formulation.rank(relaxation.solution.values)
        # Revenue can bring the objective near zero, so there the size of the costs themselves sets the tolerances.
        formulation, costs = self._formulation, self._formulation.programme.cost * relaxation.solution.values
        has_revenue = formulation.model.farms.price.any()
        size = formulation.cost_of(max(abs(self._relaxed.objective), 0.01))
        self._objective_size = max(costs[costs > 0].sum(), TON_COST) if has_revenue else size
        self._unsettled = np.zeros(len(bound.prices))
        self._lanes = relaxation.solution.basis.active[: self._formulation.upstream_columns].copy()
        self._master: tuple[Master, LpSolution] | None = None
        self._least_cost = -np.inf
        self.least_missing = 0.0
        self.best = Incumbent(self._formulation, proximity, on_plan)

    def run(self, on_rounded: Callable[[], object]) -> None:
        """Makes the plan. `on_rounded` is called once there is one, before the slower steps that improve it."""
        best, proximity = self.best, self._proximity
        if not self._formulation.model.items.whole:
            return self._take_relaxation()
        stands = proximity and best.rank.is_complete and self._gap() <= self._formulation.cost_of(proximity.margin)
        if not stands and not self._round_orders():
            self._round()
        on_rounded()
        self._branch()
        if proximity and not best.keeps_ties:
            self._undo_needless_moves(proximity)

    @property
    def lower_bound(self) -> float | None:
        """For plans that break and miss no more than this one."""
        return self._formulation.objective(self._least_cost) if self._least_cost > -np.inf else None

    def _take_relaxation(self) -> None:
        """Takes the relaxation's own answer, where nothing need be whole."""
        formulation, relaxed, monitor = self._formulation, self._relaxation.solution, self._monitor
        values = relaxed.values
        if self._proximity:
            near = ProximityProgramme(formulation.programme, self._proximity.values, self._proximity.fees)
            objective, basis = near.programme.penalised(self._relaxation.penalty), near.basis(relaxed.basis, values)
            values = near.joined(Simplex(near.programme, objective, monitor, basis).best_values())
        self.best.offer(values, formulation.farms.delivered(values), keeps_ties=True)
        if not self.best.rank.is_complete:
            self.least_missing = least_missing_tons(self._relaxation, self.best.rank.broken, monitor)
        self._bound_for_best()

    def _bound_for_best(self) -> None:
        """Takes the bound that holds among plans that miss what the best one does."""
        rank = self.best.rank
        if not rank.is_complete:
            self._bound = cost_bound(self._relaxation, rank, self._monitor)[0]
        self._least_cost = self._bound.value

    def _round_orders(self) -> bool:
        """Rounds by a dive where farms only order, so that no cell mixes products. Returns whether that is enough."""
        formulation, relaxation, best = self._formulation, self._relaxation, self.best
        if not formulation.model.only_orders:
            return False
        objective = formulation.programme.penalised(relaxation.penalty)
        values = round_in_waves(
            formulation, formulation.programme, objective, relaxation.solution, self._proximity, self._monitor
        )
        if values is None:
            return False
        self._unsettled += is_fractional(formulation.farms.delivered(relaxation.solution.values)).any(axis=1)
        best.offer(values, np.round(formulation.farms.delivered(values)), keeps_ties=True)
        return best.rank.is_complete if self._relaxed.is_complete else best.rank.broken <= self._relaxed.broken + NOISE

    def _round(self) -> None:
        formulation, monitor, best = self._formulation, self._monitor, self.best
        master = Master(self._relaxation, self._bound, monitor, self._proximity.batches if self._proximity else None)
        tolerance = _CLOSE * self._objective_size
        reachable = self._bound.value if self._relaxed.is_complete else -np.inf
        if not self._relaxed.is_complete:
            tolerance += 1e-5 * self._relaxed.missing * self._relaxation.penalty
        for attempt in range(_ATTEMPTS):
            solution = master.optimise(reachable, tolerance, _PATTERN_ROUNDS if attempt == 0 else 4)
            if attempt == 0:
                duals = np.pad(solution.duals[: formulation.upstream_rows], (0, len(self._unsettled)))
            self._unsettled += master.rounded(solution)[1]
            if attempt > 0:
                solution = dive(master, solution, 10 * tolerance, 60)
            batches = master.rounded(solution)[0]
            self._lanes |= solution.basis.active[: len(self._lanes)]
            self._master = master, solution
            values = self._supply(batches)
            if master.excess(values) <= NOISE:
                break
            is_hopeless = master.excess(solution.values) > NOISE or attempt == _ATTEMPTS - 1
            # In a large model a repair is slow, and where demand can be met the next attempt seldom needs one.
            if is_hopeless or self._is_small() or not self._relaxed.is_complete:
                cut = deliver_less(self._relaxation, formulation.values(values, batches), monitor)
                self._unsettled += (formulation.farms.delivered(cut) != batches).any(axis=1)
                best.offer(cut, formulation.farms.delivered(cut))
                if best.rank.is_complete or is_hopeless or self._misses_about_the_least():
                    break
            master.reserve_for(values, 1.0 + attempt)
        needs_repair = self._relaxed.is_complete and not best.rank.is_complete
        if needs_repair and (met := meet_demand(self._relaxation, monitor)) is not None:
            self._supply(met)
        if best.rank.is_complete and self._gap() > tolerance:
            programme = capped(formulation, best.rank)
            later = lagrangian_bound(formulation, programme, programme.cost, duals, monitor)
            self._bound = max(self._bound, later, key=lambda bound: bound.value)
        if best.rank.is_complete:
            self._least_cost = self._bound.value

    def _supply(self, batches: Floats) -> Floats:
        """Rounds production for these batches. It updates the incumbent, unless an artificial column is in use."""
        if self._master is None:
            master = Master(self._relaxation, self._bound, self._monitor)
            self._master = master, master.optimise(np.inf, 0.0, 1)
        master, start = self._master
        programme, penalty = master.serving(batches), self._relaxation.penalty
        basis, negligible = start.lean_basis, _NEGLIGIBLE_STEP * self._objective_size
        if self._proximity is None:
            values = round_runs(programme, penalty, negligible, basis, self._monitor)
        else:
            upstream = self._formulation.upstream_columns
            artificials = (0, len(programme.lower) - upstream)
            target, fees = (
                np.pad(part[:upstream], artificials) for part in (self._proximity.values, self._proximity.fees)
            )
            near = ProximityProgramme(programme, target, fees)
            basis = near.basis(basis, start.values)
            pieces = round_runs(near.programme, penalty, negligible, basis, self._monitor, near.target)
            values = near.joined(pieces)
        if master.artificial_tons(values) <= NOISE:
            self.best.offer(values, batches, keeps_ties=True)
        return values

    def _misses_about_the_least(self) -> bool:
        rank, relaxed = self.best.rank, self._relaxed
        most_missing = relaxed.missing * (1 + _MISSING_WORTH_BRANCHING)
        return rank.broken <= relaxed.broken + NOISE and rank.missing <= most_missing

    def _gap(self) -> float:
        return self._formulation.cost_of(self.best.rank.objective - self._formulation.objective(self._bound.value))

    def _branch(self) -> None:
        """Takes the goals in turn, each with the earlier ones held where they are."""
        formulation, source, best = self._formulation, self._formulation.programme, self.best
        if best.rank.broken > self._relaxed.broken + NOISE:
            self._improve(source, TON_COST * source.broken, NOISE * TON_COST)
        if best.rank.missing > NOISE:
            self.least_missing = least_missing_tons(self._relaxation, best.rank.broken, self._monitor)
        is_searched = not (self._is_tiny() or formulation.model.only_orders) and len(self._unsettled) <= _SEARCHED_CELLS
        may_branch = self._thorough or not is_searched
        if is_searched:
            self._search_neighbourhoods(_THOROUGH if self._thorough else 1.0)
        before, allowed = best.rank, self._allowed_missing()
        # A shortage where a complete plan may exist is worth a longer wait.
        insists = may_branch or (not self.least_missing and self._free_columns() <= _BEARABLE_ROOT_COLUMNS)
        if before.missing > self.least_missing + allowed and (insists or self._has_quick_root()):
            programme, work = source.with_cap(source.broken, before.broken), _NODE_WORK if insists else _SHORT_WORK
            least = self._improve(programme, TON_COST * source.missing, allowed * TON_COST, work) / TON_COST
            self.least_missing = max(self.least_missing, least + formulation.certain_missing)
            if is_searched and best.rank != before:
                # That was found with no eye on cost.
                self._search_neighbourhoods(0.5)
        self._bound_for_best()
        tolerance = (_PROVEN if self._is_tiny() or self._thorough else _WORTH_BRANCHING) * self._objective_size
        if (gap := self._gap()) > tolerance and (best.rank.is_complete or self._is_small()) and may_branch:
            programme = tightened(formulation, capped(formulation, best.rank), self._bound, gap)
            work = _NODE_WORK if gap > _WORTH_BRANCHING * self._objective_size or self._thorough else _PROOF_WORK
            self._least_cost = max(self._least_cost, self._improve(programme, source.cost, tolerance, work))

    def _allowed_missing(self) -> float:
        """Returns the tons beyond the proven least that are not worth more work."""
        model, is_exact = self._formulation.model, self._is_tiny() or self._thorough
        allowed = NOISE + (0.0 if is_exact else _MISSING_WORTH_BRANCHING * self.least_missing)
        if model.unrationed and not self._is_small():
            # Only the crumbs of rounding are missing here, so they are judged against the whole shortage.
            farms, rations = model.unrationed.farms, model.farms
            shortage = (farms.demand - rations.demand).sum() + (farms.minimum - rations.minimum).sum()
            allowed += _MISSING_WORTH_BRANCHING * shortage
        return allowed

    def _search_neighbourhoods(self, effort: float) -> None:
        """Improves a plan of up to a few hundred cells, with this multiple of the usual work."""
        best = self.best
        share = _CLOSE if self._thorough else _WORTH_BRANCHING if self._has_quick_root() else _WORTH_SEARCHING
        tolerance, work = share * self._objective_size, int(effort * _SEARCH_WORK)

        def is_enough() -> bool:
            if best.rank.missing > self.least_missing * (1 + min(share, _WORTH_BRANCHING)) + NOISE:
                return False
            self._bound_for_best()
            return self._gap() <= tolerance

        if not is_enough():
            search = NeighbourhoodSearch(self._relaxation, best, self._unsettled, self._supply, self._monitor)
            if not self.least_missing:
                search.run(_PERSISTENCE * work, tolerance / 10, lambda: best.rank.is_complete)
            search.run(work, tolerance / 10, is_enough)

    def _free_columns(self) -> int:
        programme = self._formulation.programme
        return int(np.count_nonzero(programme.lower < programme.upper))

    def _has_quick_root(self) -> bool:
        return self._free_columns() <= _QUICK_ROOT_COLUMNS

    def _is_tiny(self) -> bool:
        formulation, model = self._formulation, self._formulation.model
        return formulation.farms.batches.size + len(model.months) * model.processes.listed.sum() <= _TINY_WHOLE_COLUMNS

    def _is_small(self) -> bool:
        return len(self._unsettled) <= _SMALL_CELLS and len(self._formulation.programme.lower) <= _SMALL_COLUMNS

    def _improve(self, programme: Programme, objective: Floats, tolerance: float, work: int = _NODE_WORK) -> float:
        """Offers what branch and bound finds. Gives its bound, if it was free to change the whole plan."""
        formulation, values = self._formulation, self.best.values
        assert values is not None
        if not self._is_small():
            shifted = np.abs(formulation.farms.delivered(values) - self._bound.choice.batches).any(axis=1)
            need = self._unsettled + 0.01 * shifted
            cells = (-need).argsort(kind="stable")[:_NEIGHBOURING_CELLS]
            lanes = self._lanes | (programme.broken > 0)[: len(self._lanes)] | (values[: len(self._lanes)] > 0)
            programme = neighbourhood(formulation, programme, values, cells, lanes)
        found, bound, _ = branch(programme, objective, values, work, tolerance, self._monitor)
        if found is not None:
            self.best.offer(found, formulation.farms.delivered(found))
        if self._monitor.should_stop:
            raise Stopped
        return bound if self._is_small() else -np.inf

    def _undo_needless_moves(self, proximity: Proximity) -> None:
        """Applies the proximity penalty, which repair and branching ignore. In a large model, to the supply alone."""
        formulation, values = self._formulation, self.best.values
        assert values is not None
        if not (self._is_small() and (self._has_quick_root() or self._thorough or formulation.model.only_orders)):
            self._supply(formulation.farms.delivered(values))
            return
        near = ProximityProgramme(capped(formulation, self.best.rank), proximity.values, proximity.fees)
        found = branch(near.programme, near.programme.cost, near.split(values), _PROOF_WORK, 0.0, self._monitor).values
        if found is not None:
            values = near.joined(found)
            self.best.offer(values, formulation.farms.delivered(values), keeps_ties=True)
