"""Plans a model that has set-ups, loads or optional sites: a plan at once, then better ones, and a bound."""

import copy
import math
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace

import numpy as np

from pfscm_engine.data.numeric import TOLERANCE, Floats
from pfscm_engine.data.phrases import tons
from pfscm_engine.exact.bound import capped, cost_bound, lagrangian_bound, least_missing_tons
from pfscm_engine.exact.branch_and_bound import branch
from pfscm_engine.exact.cuts import with_cuts
from pfscm_engine.exact.decision_lp import is_small
from pfscm_engine.exact.decision_problem import DecisionProblem
from pfscm_engine.exact.formulation import Formulation, formulate
from pfscm_engine.exact.programme import NOISE, Programme, dot
from pfscm_engine.exact.rationing import MOST_WHOLE_COLUMNS, Rationing
from pfscm_engine.exact.relaxation import Relaxation, relax
from pfscm_engine.exact.simplex import Infeasible, LpSolution
from pfscm_engine.exact.solver import ExactSolver, SolverState
from pfscm_engine.exact.warm_start import WarmStart
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.explanations import Cause
from pfscm_engine.model.solution import Solution
from pfscm_engine.progress import ChildMonitor, Monitor, Stopped
from pfscm_engine.reports.plan import Plan, Proof
from pfscm_engine.rules.decisions import decisions_of
from pfscm_engine.search.decision_search import DecisionSearch
from pfscm_engine.search.settings import SearchSettings
from pfscm_engine.verify.check import Rank
from pfscm_engine.verify.figures import measure, missed_by_priority

_QUICK_SHARE = 0.15
"""The share of a search's work, cuts and branching that the quick run and a what-if get."""
_THOROUGH_SHARE = 5.0
"""The same of cuts and branching, in a thorough run."""
_BRANCHING_WORK, _NODE_OVERHEAD = 7e7, 1200
"""The nodes of one branch and bound, times a node's cost, which grows with the entries and the whole columns."""
_SHALLOW_COLUMNS = 100
_QUICK_ROOT = 1e6
"""Decisions times matrix entries up to which branch and bound goes before the search. It may settle all in seconds."""
_SEARCH_TIME, _SMALL_SEARCH_TIME = 0.85, 0.55
"""The share of a time limit after which the search ends, to leave time for whole tons or for branch and bound."""
_LEAST_GAIN = 5e-9
"""As a share of the objective. Less than this comes from the solver's tolerances."""
_KEPT_COST, _NEW_COST = 0.05, 3.0
"""Factors on the cost of a count that an earlier plan has, and of one that it lacks, where that plan must be mended."""


@dataclass(frozen=True, eq=False)
class WholePlan:
    solution: Solution
    rank: Rank
    solver: ExactSolver
    """The one that made it, with its decisions fixed."""
    missed: tuple[float, ...]

    def beats(self, other: "WholePlan | None") -> bool:
        if other is None:
            return True
        pairs = zip((self.rank.broken, *self.missed), (other.rank.broken, *other.missed), strict=True)
        for own, others in pairs:
            if abs(own - others) > NOISE * max(1, 10 * others):
                return own < others
        return self.rank.objective < other.rank.objective - _LEAST_GAIN * max(abs(other.rank.objective), 1e-3)


def whole_plan(
    model: Model, decisions: dict[str, Floats], start: WarmStart | None, near: Solution | None, monitor: Monitor
) -> WholePlan | None:
    """Returns the best plan in whole tons for fixed decisions, or None where they allow none."""
    solver = ExactSolver.with_decisions(model, monitor.silent(), decisions, start, near)
    try:
        solution = solver.solved_alone()
    except Infeasible:
        return None
    if solution is None:
        return None
    return WholePlan(solution, Rank.of(model, solution), solver, missed_by_priority(model, measure(model, solution)))


def with_decisions_of(plan: Plan, other: Plan, monitor: Monitor) -> Plan:
    """Returns the plan, or a better one for its network that has another plan's set-ups, loads and open sites."""
    model, state = plan.model, plan.warm_start
    if (
        not (model.has_decisions and isinstance(state, SolverState))
        or plan.run.kept_months
        or other.model.months != model.months
    ):
        return plan
    theirs = other.solution.moved(other.model, model)
    decisions, own = (decisions_of(model, each) for each in (theirs, plan.solution))
    if all(np.array_equal(decisions[name], own[name]) for name in own):
        return plan
    found = whole_plan(model, decisions, state.start, theirs, monitor)
    if found is None or not found.beats(
        replace(found, rank=Rank.of(model, plan.solution), missed=missed_by_priority(model, plan.figures))
    ):
        return plan
    # A bound holds among plans that miss no more tons than the plan that it was proven for.
    bound = plan.lower_bound if found.rank.missing <= plan.missing_tons + NOISE else None
    proof = _with_bounds(found, bound, plan.proof.least_missing_tons, plan.proof.site_savings)
    return replace(plan, solution=found.solution, proof=proof, warm_start=_state(found, proof, state.root))


class DecisionRun:
    """One run. `on_better` hears of each whole plan that beats those before it, perhaps on another thread."""

    def __init__(
        self,
        model: Model,
        start: Plan | None,
        threads: int,
        monitor: Monitor,
        on_better: Callable[[Solution, Proof], object],
    ) -> None:
        self._model, self._threads, self._monitor, self._on_better = model, threads, monitor, on_better
        self._state = start.warm_start if start and isinstance(start.warm_start, SolverState) else None
        self._earlier = (
            start.solution.moved(start.model, model) if start and start.model.months == model.months else None
        )
        self._best: WholePlan | None = None
        self._root: Relaxation | None = None
        self._with_cuts: Programme | None = None
        self._bound, self._least_missing = -math.inf, 0.0
        self._savings: dict[str, float] = {}
        self._pending: list[Future[None]] = []
        self._shares: tuple[Model, Solution | None] | None = None
        self._has_branched = False
        self._bounded_missing = -math.inf
        """The most tons that a plan may miss, for the bound of branch and bound to hold."""
        self.evaluations, self.was_stopped = 0, False
        self.searched: Rank | None = None
        """What the search reached before branch and bound."""

    def run(
        self, method: str | None, seed: int, settings: SearchSettings, *, finish: bool, thorough: bool = False
    ) -> tuple[Solution, Proof, SolverState | None]:
        """Returns the best plan with its proof. With no method it is the quick run. Raises `Stopped` if it has none."""
        if not (method or thorough) and self._state and (known := self._state.answer_for(self._model)):
            return *known, self._state
        share, monitor = _THOROUGH_SHARE if thorough else 1.0 if method else _QUICK_SHARE, self._monitor
        with suppress(Stopped), ThreadPoolExecutor(1, "pfscm-finish") as self._finisher:
            monitor.report(phase="Bound")
            problem, side = self._relaxed(), ChildMonitor(monitor)
            programme = problem.formulation.programme
            with ExitStack() as beside:

                def prove() -> bool:
                    # Two threads in Python slow each other, so the cuts wait for the first dive.
                    if is_small(programme):
                        return self._prove_early(problem, share, wanted=finish)
                    beside.enter_context(side.in_background(lambda: self._tighten(share, side, wanted=finish)))
                    return False

                # A small model's time goes to Python more than to HiGHS.
                self._threads = 1 if is_small(programme) else self._threads
                self._search(problem, method, seed, settings, prove)
            self._await_plans()
            self.searched = self._best.rank if self._best and method else None
            is_short = not (self._best and self._best.rank.is_complete)
            if (
                finish
                and (method or thorough or (is_short and not self._has_branched))
                and is_small(programme)
                and not self._is_proven()
            ):
                monitor.report(phase="Exact solver", fraction=0.95)
                self._branch(share)
        self.was_stopped |= monitor.should_stop
        if self._best is None:
            raise Stopped
        proof = self._proof(self._best)
        root = WarmStart.of(self._root.formulation, self._root.solution.basis) if self._root else None
        return self._best.solution, proof, _state(self._best, None if self.was_stopped else proof, root)

    def _relaxed(self) -> DecisionProblem:
        """Solves the relaxation, and returns the problem to search. In a shortage each farm needs only its share."""
        formulation, monitor = _formulated(self._model), self._monitor
        self._root = relaxation = relax(
            formulation, monitor, self._state.root or self._state.start if self._state else None
        )
        if self._model.shares_shortage and not formulation.rank(relaxation.solution.values).is_complete:
            rationed = self._rationed()[0]
            relaxation = relax(_formulated(rationed), monitor, relaxation.warm_start)
        return DecisionProblem(relaxation, monitor)

    def _rationed(self) -> tuple[Model, Solution | None]:
        root = self._root
        assert root
        if self._shares is None:
            self._shares = Rationing(root.formulation, root.penalty, root.solution.basis, self._monitor).run()
        return self._shares

    def _tighten(self, share: float, monitor: Monitor, *, wanted: bool) -> LpSolution | None:
        """Lifts the relaxation's bound with cuts, if they are `wanted`. Returns the last answer."""
        assert self._root
        formulation, solution = self._root.formulation, None
        if formulation.rank(self._root.solution.values).is_complete:
            with suppress(Stopped, Infeasible):
                for programme, solution in with_cuts(formulation, self._root.solution.basis, share, monitor):
                    bound = lagrangian_bound(formulation, programme, programme.cost, solution.duals, monitor)
                    self._with_cuts, self._bound = programme, max(self._bound, formulation.objective(bound.value))
                    if self._best is None or self._best.rank.is_complete:
                        monitor.report(lower_bound=self._bound)
                    if not wanted:
                        break
        return solution

    def _search(
        self,
        problem: DecisionProblem,
        method: str | None,
        seed: int,
        settings: SearchSettings,
        prove: Callable[[], bool],
    ) -> None:
        """Makes a first plan, chooses the sites, and searches the counts unless `prove` finds that there is no need."""
        grid, monitor = problem.grid, self._monitor
        free, every = np.full(grid.most.shape, np.nan), np.ones_like(grid.is_load)
        monitor.report(phase="Heuristic", fraction=0.05)
        if self._earlier:
            counts, problem.opens = problem.counts_of(self._earlier)
            sites = copy.copy(problem)
            counts = problem.mended(
                counts, np.where(counts > 0, _KEPT_COST, _NEW_COST), self._state.start if self._state else None
            )
        else:
            problem.move_to(free)
            sites = copy.copy(problem)
            counts = problem.dived(free, every)
        self._finish_later(problem, counts)
        if not self._earlier:
            self._await_plans()  # The search would take the cores that the first plan needs.

        searching = monitor.until(_SMALL_SEARCH_TIME if is_small(problem.formulation.programme) else _SEARCH_TIME)
        search = DecisionSearch(
            problem, settings, seed, self._threads, searching, lambda found: self._finish_later(problem, found)
        )
        try:
            if len(grid.sites):
                sites.monitor = searching
                savings = sites.choose_sites(free, self._threads)
                self._savings = {self._model.sites.names[site]: saving for site, saving in savings.items()}
                if (self._earlier or not len(every)) and not np.array_equal(sites.opens, problem.opens):
                    counts = problem.with_better_sites(sites, counts, np.where(counts > 0, _KEPT_COST, 1.0))
                    self._finish_later(problem, counts)
                elif not self._earlier:
                    problem.take_sites(sites)
            if prove():
                return
            if self._best and is_small(problem.formulation.programme):
                counts, problem.opens = problem.counts_of(self._best.solution)
            problem.monitor = searching
            if len(every) and self._earlier and not method:
                search.improve(counts, _QUICK_SHARE)
            elif len(every):
                search.run(method or "vns", counts, 1.0 if method else _QUICK_SHARE)
        except Stopped:
            self.was_stopped = True
            if search.best.score < np.inf:
                self._finish_later(problem, search.best.counts)
        self.evaluations = search.evaluations

    def _finish_later(self, problem: DecisionProblem, counts: Floats) -> None:
        """Makes a whole plan from these counts on a thread of its own, while the search goes on."""
        own = copy.copy(problem)
        own.monitor = self._monitor

        def finish() -> None:
            with suppress(Stopped):
                loads = np.asarray(np.isnan(counts).any(axis=1))
                whole = (
                    own.dived(counts, loads) if loads.any() and own.move_to(counts) < np.inf else np.nan_to_num(counts)
                )
                self._offer(own.decisions(whole), own.warm_start(), self._earlier)

        self._pending.append(self._finisher.submit(finish))

    def _prove_early(self, problem: DecisionProblem, share: float, *, wanted: bool) -> bool:
        """Runs the cuts and a short branch and bound on a small model. Returns whether the plan is proven best."""
        self._await_plans()
        tightest = self._tighten(share, self._monitor, wanted=wanted)
        cut = None if self._is_proven() else self._with_cuts
        if cut and tightest and (counts := problem.dived_with_cuts(cut, tightest)) is not None:
            self._finish_later(problem, counts)
            self._await_plans()
        programme = problem.formulation.programme
        if wanted and np.count_nonzero(programme.decision) * programme.matrix.nnz <= _QUICK_ROOT:
            self._branch(2 * _QUICK_SHARE)
        return self._is_proven()

    def _is_proven(self) -> bool:
        best = self._best
        if best is None or best.rank.broken or best.rank.missing > self._least_missing + TOLERANCE:
            return False
        if self._model.shares_shortage and not best.rank.is_complete:
            return False  # The bounds say nothing of who goes short.
        return best.rank.objective - self._bound <= 1e-8 * max(abs(best.rank.objective), 1e-3)

    def _await_plans(self) -> None:
        for pending in self._pending:
            pending.result()

    def _offer(self, decisions: dict[str, Floats], start: WarmStart | None, near: Solution | None) -> None:
        found = whole_plan(self._model, decisions, start, near, self._monitor)
        if found and found.beats(self._best):
            self._best, bound = found, self._bound if found.rank.is_complete and self._bound > -math.inf else None
            self._monitor.report(objective=found.rank.objective, missing_tons=found.rank.missing)
            self._on_better(found.solution, Proof(bound))

    def _branch(self, share: float) -> None:
        """Runs branch and bound on a small model: on the decisions, and then on the tons too if they are few."""
        assert self._root
        formulation, root, monitor, self._has_branched = self._root.formulation, self._root, self._monitor, True
        source, start = formulation.programme, root.warm_start
        whole_tons = np.count_nonzero(
            source.integer & ~source.decision & (source.lower < source.upper) & (source.missing == 0)
        )
        is_tiny = whole_tons <= MOST_WHOLE_COLUMNS

        def improve(programme: Programme, objective: Floats) -> tuple[float, bool]:
            """Offers what branching finds. Returns its bound, and whether it has closed its gap."""
            values = formulation.values_of(self._best.solution) if self._best else root.solution.values
            is_free = programme.lower < programme.upper
            depth = math.sqrt(max(int((programme.integer & is_free).sum()), _SHALLOW_COLUMNS))
            nodes = share * _BRANCHING_WORK / (depth * (programme.matrix[:, is_free].nnz + _NODE_OVERHEAD))
            tolerance = 1e-10 * dot(np.abs(source.cost), values)
            found, bound, _ = branch(programme, objective, values, int(nodes * is_free.sum()), tolerance, monitor)
            if found is not None:
                self._offer(
                    formulation.decisions_in(found),
                    start,
                    formulation.solution(found) if whole_tons and programme.integer is source.integer else None,
                )
            return bound, found is not None and dot(objective, found) - bound <= 1e4 * tolerance + NOISE

        def complete() -> bool:
            return bool(self._best and self._best.rank.is_complete)

        integer = source.integer if is_tiny else source.decision
        if not complete():
            programme = replace(source, integer=integer)
            if self._best is None or self._best.rank.broken:
                improve(programme, formulation.ton_cost * source.broken)
            programme = programme.with_cap(source.broken, self._best.rank.broken if self._best else 0.0)
            least = improve(programme, formulation.ton_cost * source.missing)[0] / formulation.ton_cost
            self._least_missing = max(least + formulation.certain_missing, 0.0)
        if not complete() and self._model.shares_shortage and (whole := self._rationed()[1]):
            self._offer(decisions_of(self._model, whole), start, whole)
        if self._best:
            self._bounded_missing = self._best.rank.missing
            programme = self._with_cuts if complete() and self._with_cuts else capped(formulation, self._best.rank)
            self._bound = self._bound if complete() else -math.inf
            for own in [source.decision] + [source.integer] * bool(is_tiny and whole_tons):
                bound, is_settled = improve(replace(programme, integer=own), source.cost)
                self._bound = max(self._bound, formulation.objective(bound))
                if not is_settled:
                    break

    def _proof(self, best: WholePlan) -> Proof:
        assert self._root
        bound, least, rank = self._bound, self._least_missing, best.rank
        if not rank.is_complete:
            bound = bound if rank.missing <= self._bounded_missing + NOISE else -math.inf
            with suppress(Stopped, Infeasible):
                least = max(least, least_missing_tons(self._root, rank.broken, self._monitor))
                bound = max(
                    bound, self._root.formulation.objective(cost_bound(self._root, rank, self._monitor)[0].value)
                )
        proof = _with_bounds(best, bound if bound > -math.inf else None, least, self._savings)
        self.was_stopped |= best.solver.was_stopped
        return proof


def _formulated(model: Model) -> Formulation:
    formulation = formulate(model)
    return formulate(model, last_resorts=True) if formulation.last_resorts.any() else formulation


def _with_bounds(plan: WholePlan, bound: float | None, least_missing: float | None, savings: dict[str, float]) -> Proof:
    """Returns the plan's bottlenecks and causes, which hold its decisions fixed, with bounds that hold for any."""
    proof, rank = plan.solver.proof(plan.solution), plan.rank
    if bound is not None and 0 < bound - rank.objective < 1e-8 * max(abs(rank.objective), 1.0):
        bound = rank.objective
    least, causes = None if least_missing is None else min(least_missing, rank.missing), proof.causes
    if (fixed := proof.least_missing_tons or 0.0) > (least or 0.0) + max(TOLERANCE, 0.01 * fixed):
        sentence = (
            f"Up to {tons(fixed - (least or 0.0))} are missing because runs and loads come whole. Set-up hours, "
            "minimum runs and minimum loads leave no room for them in this schedule, though another might."
        )
        causes = (*causes, Cause(sentence, None, fixed - (least or 0.0)))
    return replace(proof, lower_bound=bound, least_missing_tons=least, causes=causes, site_savings=savings)


def _state(plan: WholePlan, proof: Proof | None, root: WarmStart | None) -> SolverState | None:
    state = plan.solver.warm_start
    return state and replace(state, answer=(plan.solution, proof) if proof else None, root=root)
