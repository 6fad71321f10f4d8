"""The exact side of one run: the bound first, then the exact finish, then a plan's proof."""

import contextlib
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields, is_dataclass, replace
from functools import partial
from typing import TypeAlias

import numpy as np

from pfscm_engine.data.numeric import Floats
from pfscm_engine.exact import order_shortage
from pfscm_engine.exact.bound import Bound, cost_bound, least_missing_tons
from pfscm_engine.exact.finish import Finish
from pfscm_engine.exact.formulation import Formulation, formulate
from pfscm_engine.exact.infeasibility import Suspects, causes_of_shortage
from pfscm_engine.exact.proximity import proximity_to
from pfscm_engine.exact.rationing import Rationing
from pfscm_engine.exact.relaxation import Relaxation, relax, relax_if_complete
from pfscm_engine.exact.sensitivity import marginal_values
from pfscm_engine.exact.simplex import Basis
from pfscm_engine.exact.warm_start import WarmStart
from pfscm_engine.model.arrays import Model, Weights
from pfscm_engine.model.obvious_causes import obvious_causes
from pfscm_engine.model.solution import Solution
from pfscm_engine.progress import ChildMonitor, Monitor, Stopped
from pfscm_engine.reports.plan import Plan, Proof
from pfscm_engine.verify.check import Rank
from pfscm_engine.verify.figures import Figures, measure

Show: TypeAlias = Callable[[Solution, Proof], object]

_COMPLETE = Rank(0.0, 0.0, 0.0)
_WIDEST_MARGIN = 5e-6
"""The largest share of the objective that is given up so that a starting plan may stay whole."""
_TIED = 1e-9
_TIE_BREAKING_WEIGHT = 1e-4
"""The worth of a plan's cost, as a share of that of its yield and PUE, where cost only breaks ties."""


@dataclass(frozen=True, eq=False)
class SolverState:
    """What one run hands on to the next."""

    model: Model
    start: WarmStart
    answer: tuple[Solution, Proof] | None
    """What a finish that ran to its end made and proved. A second try could end elsewhere, for no edit's sake."""
    root: WarmStart | None = None
    """Where `start` has decisions fixed, the basis with them free."""

    def answer_for(self, model: Model) -> tuple[Solution, Proof] | None:
        return self.answer if _equal(model, self.model) else None


class ExactSolver:
    """Solves one model in steps. After a stop, each returns with what it has. One thread at a time may use it."""

    def __init__(self, model: Model, monitor: Monitor, start: Plan | None = None, *, thorough: bool = False) -> None:
        self._model, self._monitor, self._thorough = model, monitor, thorough
        self._decisions: dict[str, Floats] | None = None
        self._earlier: tuple[Solution, float] | None = None
        """A solution to keep near, and the gain in objective that is no reason to leave it."""
        if start and start.model.months == model.months:
            margin = min(start.gap or 0.0, _WIDEST_MARGIN * abs(start.objective)) if start.run.finished_exactly else 0.0
            self._earlier = start.solution.moved(start.model, model), margin
        self._rationed_bound: float | None = None
        self._shortage: order_shortage.OrderShortage | None = None
        self._solved: tuple[Relaxation, Bound] | None = None
        self._finish: Finish | None = None
        self._ranks: dict[Solution, Rank] = {}
        self._suspects: Suspects | None = None
        self._shown: Solution | None = None
        self._on_plan: Show | None = None
        self._if_complete = Proof()
        self._unpriced: tuple[Relaxation, Basis] | None = None
        """What the bottlenecks of a complete plan come from, until they are worked out."""
        self._prices, self._pricing = Proof(), threading.Lock()
        state = start.warm_start if start and isinstance(start.warm_start, SolverState) else None
        self._warm_start = state.start if state else None
        self._known = state.answer_for(model) if state and not thorough else None
        self._proofs: dict[Solution, Proof] = dict([self._known]) if self._known else {}
        self._best = self._known[0] if self._known else None
        self.was_stopped = False

    @classmethod
    def with_decisions(
        cls,
        model: Model,
        monitor: Monitor,
        decisions: dict[str, Floats] | None,
        start: WarmStart | None,
        near: Solution | None,
    ) -> "ExactSolver":
        """Returns a solver with the set-ups, loads and open sites fixed, whose plan keeps near another."""
        solver = cls(model, monitor)
        solver._decisions, solver._warm_start, solver._earlier = decisions, start, (near, 0.0) if near else None
        return solver

    @property
    def warm_start(self) -> SolverState | None:
        best, answer, start = self._best, self._known, self._warm_start if self._shortage else None
        if self._solved:
            start = self._solved[0].warm_start
        if best is not None and best in self._proofs and not self.was_stopped:
            answer = best, self._proofs[best]
        return SolverState(self._model, start, answer) if start else None

    def run(self, threads: int, on_rank: Callable[[Rank], object], on_plan: Show | None) -> None:
        """Does every step, and keeps the results for when they are asked for.

        `on_rank` hears of each improvement, and `on_plan` of a plan that is worth showing while the work goes on.
        """
        self._on_plan = on_plan
        self._find_bound()
        side = ChildMonitor(self._monitor)
        work: Callable[[], object] | None = None
        if self._solved and self._unpriced:
            work = partial(self._price, side)
        elif self._solved and not self._best and threads > 1:
            self._suspects = Suspects(self._solved[0], side)
            work = self._suspects.tried
        with contextlib.ExitStack() as beside:
            if work and threads > 1:
                beside.enter_context(side.in_background(self._until_stopped()(work)))
            elif work:
                self._until_stopped()(work)()
            if (solution := self.finish(on_rank)) is not None:
                self._show(solution)
                self.proof(solution)

    def _show(self, solution: Solution | None) -> None:
        if self._on_plan and solution is not None and solution is not self._shown:
            self._shown, is_complete = solution, self.rank(solution).is_complete
            self._on_plan(solution, self._if_complete if is_complete else Proof())

    def find_bound(self) -> None:
        """Reports the bound, unless tons must go missing: it then depends on how many the plan misses."""
        self._find_bound()
        with self._until_stopped():
            self._price(self._monitor)

    def _find_bound(self) -> None:
        with self._until_stopped():
            self._relax(last_resorts=False)

    def _price(self, monitor: Monitor) -> None:
        with self._pricing:
            if unpriced := self._unpriced:
                bottlenecks, farm_cost = marginal_values(unpriced[0], _COMPLETE, unpriced[1], monitor)
                self._prices = Proof(bottlenecks=bottlenecks, farm_marginal_cost=farm_cost)
                self._unpriced = None

    def _relax(self, *, last_resorts: bool) -> None:
        formulation = formulate(self._model, last_resorts=last_resorts)
        formulation = formulation.with_decisions(self._decisions) if self._decisions else formulation
        if (relaxation := self._relaxation(formulation, last_resorts)) is None:
            return
        is_complete = formulation.rank(relaxation.solution.values).is_complete
        is_dear = formulation.last_resorts
        if not last_resorts and (relaxation.solution.values[is_dear].any() if is_complete else is_dear.any()):
            return self._relax(last_resorts=True)
        bound, solution = cost_bound(relaxation, _COMPLETE, self._monitor)
        self._solved = relaxation, bound
        if is_complete and not formulation.farms.problems.missing(bound.choice.batches).any():
            self._if_complete = Proof(formulation.objective(bound.value), least_missing_tons=0.0)
            self._monitor.report(lower_bound=self._if_complete.lower_bound)
            with self._pricing:
                self._unpriced = relaxation, solution.basis

    def _relaxation(self, formulation: Formulation, last_resorts: bool) -> Relaxation | None:
        """Returns the relaxation, or None where a large network with orders is short, and has been planned apart."""
        start, monitor = self._warm_start, self._monitor
        if order_shortage.suits(formulation) and not self._model.unrationed:
            basis = start.basis_for(formulation) if start else None
            if relaxation := relax_if_complete(formulation, monitor, basis):
                return relaxation
            if not last_resorts and formulation.last_resorts.any():
                self._relax(last_resorts=True)
                return None
            shortage = order_shortage.OrderShortage(formulation, basis, monitor)
            start = WarmStart.of(formulation, shortage.basis)
            if not shortage.relaxed_rank.is_complete and (plan := shortage.plan()):
                self._best, self._warm_start, self._shortage = self._best or plan, start, shortage
                return None
        return relax(formulation, monitor, start)

    def finish(self, on_rank: Callable[[Rank], object]) -> Solution | None:
        """Returns the exact finish's plan. It is made once, and `on_rank` hears of each improvement."""
        if self._solved and not self._finish and not self._best:
            with self._until_stopped():
                relaxation, shares = self._solved[0], self._model.shares_shortage
                is_short = shares and not relaxation.formulation.rank(relaxation.solution.values).is_complete
                if not self._model.weights.cost and (cheap := self._cheap_and_best()):
                    self._best = cheap
                    return cheap
                if (
                    not is_short
                    and not self._run_finish(on_rank).is_complete
                    and relaxation.formulation.last_resorts.any()
                ):
                    self._relax(last_resorts=True)
                    self._run_finish(on_rank)
                if shares and not (self._finish and self._finish.best.rank.is_complete):
                    self._share_out(on_rank)
                if self._best and not self._model.weights.cost:
                    self._best = self._cheapest_tie(self._best)
        return self._best

    def _run_finish(self, on_rank: Callable[[Rank], object]) -> Rank:
        assert self._solved
        formulation = self._solved[0].formulation
        proximity = proximity_to(formulation, *self._earlier) if self._earlier else None
        finish = Finish(*self._solved, proximity, self._monitor, on_rank, thorough=self._thorough)

        def show() -> None:
            # A shortage that is yet to be shared out or met from a last resort would mislead, and so would waste.
            is_final = not (self._model.shares_shortage or formulation.last_resorts.any())
            if (finish.best.rank.is_complete or is_final) and self._model.weights.cost:
                self._show(finish.best.solution)

        try:
            finish.run(show)
        finally:
            if self._finish is None or finish.best.rank.beats(self._finish.best.rank):
                self._finish, self._best = finish, finish.best.solution
        return finish.best.rank

    def _share_out(self, on_rank: Callable[[Rank], object]) -> None:
        """Plans a shortage by priorities and fair shares. It replaces any plan that only counted the tons."""
        assert self._solved
        relaxation, self._finish, self._best = self._solved[0], None, None
        rationed, whole = Rationing(
            relaxation.formulation, relaxation.penalty, relaxation.solution.basis, self._monitor
        ).run()
        solver = self._solver_for(rationed)
        solver._earlier = (whole, 0.0) if whole else self._earlier
        self._best = solver.solved_alone()
        self.was_stopped |= solver.was_stopped
        if self._best and solver._finish:
            self._rationed_bound = solver._finish.lower_bound
            on_rank(self.rank(self._best))

    def _solver_for(self, model: Model) -> "ExactSolver":
        assert self._solved
        solver = self.with_decisions(model, self._monitor.silent(), self._decisions, self._solved[0].warm_start, None)
        solver._thorough = self._thorough
        return solver

    def _plan_for(self, model: Model) -> Solution | None:
        solver = self._solver_for(model)
        found = solver.solved_alone()
        self.was_stopped |= solver.was_stopped
        return found

    def solved_alone(self) -> Solution | None:
        """Returns the finish's plan, with no word of its progress."""
        self._find_bound()
        return self.finish(lambda _: None)

    def _cheap_and_best(self) -> Solution | None:
        """Returns the plan with a tiny weight on cost, if the bound proves it best where cost has none.

        That spares a finish in which every lane ties with every other.
        """
        assert self._solved
        relaxation, bound = self._solved[0], self._if_complete.lower_bound
        if bound is None:
            return None
        relaxed = measure(self._model, relaxation.formulation.solution(relaxation.solution.values))
        found = self._plan_for(replace(self._model, weights=_with_light_cost(self._model.weights, relaxed)))
        is_best = found and self.rank(found).is_complete and self.rank(found).objective <= bound + _TIED
        return found if is_best else None

    def _cheapest_tie(self, best: Solution) -> Solution:
        """Returns the cheapest plan found that is as good as `best`, where cost has no weight.

        It tries a tiny weight on cost, and then the same deliveries at the least cost.
        """
        model, figures, rank = self._model, measure(self._model, best), self.rank(best)
        light, to_beat = _with_light_cost(model.weights, figures), rank._replace(objective=rank.objective + 1e-10)

        def solved(other: Model) -> list[Solution]:
            found = self._plan_for(other)
            return [found] if found and self.rank(found).beats(to_beat) else []

        no_demand = np.zeros(model.farms.demand.shape)
        same = replace(model.farms, minimum=figures.delivered, maximum=figures.delivered, demand=no_demand)
        ties = solved(replace(model, weights=light))
        ties = ties or solved(replace(model, farms=same, weights=replace(light, cost=1.0, crop_yield=0.0, pue=0.0)))
        return min([best, *ties], key=lambda solution: measure(model, solution).charged_cost)

    def rank(self, solution: Solution) -> Rank:
        """Returns a plan's rank by the plain check, which is made once."""
        if solution not in self._ranks:
            self._ranks[solution] = Rank.of(self._model, solution)
        return self._ranks[solution]

    def bounds(self, solution: Solution) -> Proof:
        """Returns a plan's proof, less the bottlenecks if it is complete."""
        rank = self.rank(solution)
        return self._finished(self._if_complete, rank) if rank.is_complete else self.proof(solution)

    def proof(self, solution: Solution) -> Proof:
        """Returns what can be shown of any plan for this model, whoever made it."""
        if solution not in self._proofs:
            rank = self.rank(solution)
            self._proofs[solution] = self._finished(self._complete_proof() if rank.is_complete else Proof(), rank)
            if not rank.is_complete:
                self._explain_shortage(solution, rank)
        return self._proofs[solution]

    def _complete_proof(self) -> Proof:
        with self._until_stopped():
            # A search over decisions prices only its last plan, and that is often after Stop.
            self._price(Monitor() if self._decisions else self._monitor)
        bounds = self._if_complete
        return replace(self._prices, lower_bound=bounds.lower_bound, least_missing_tons=bounds.least_missing_tons)

    def _finished(self, proof: Proof, rank: Rank) -> Proof:
        """Adds what the finish has proven, which holds for plans that miss no more than its own."""
        finish = self._finish
        if finish is None or finish.best.rank._replace(objective=rank.objective).beats(rank):
            return proof
        return replace(
            proof,
            lower_bound=_higher(proof.lower_bound, finish.lower_bound, rank.objective),
            least_missing_tons=_higher(proof.least_missing_tons, finish.least_missing, rank.missing),
        )

    def _explain_shortage(self, plan: Solution, rank: Rank) -> None:
        proofs, monitor = self._proofs, self._monitor
        proofs[plan] = replace(proofs[plan], causes=tuple(obvious_causes(self._model)))
        if self._shortage and plan is self._best:
            with self._until_stopped():
                proofs[plan] = replace(self._shortage.bounds(rank), causes=proofs[plan].causes)
                proofs[plan] = replace(proofs[plan], causes=tuple(self._shortage.causes(plan)))
        if self._solved is None:
            return
        relaxation, formulation = self._solved[0], self._solved[0].formulation
        # The plain check forgives a kilogram, so a plan can seem to break less than the relaxation must.
        relaxed = formulation.rank(relaxation.solution.values)
        allowed = relaxed._replace(missing=max(relaxed.missing, rank.missing)) if rank.broken < relaxed.broken else rank
        with self._until_stopped():
            least = least_missing_tons(relaxation, allowed.broken, monitor)
            least = max(least, proofs[plan].least_missing_tons or 0.0)
            proofs[plan] = replace(proofs[plan], least_missing_tons=min(least, rank.missing))
            if self._suspects is None or self._suspects.relaxation is not relaxation:
                self._suspects = Suspects(relaxation, monitor)
            proofs[plan] = replace(proofs[plan], causes=tuple(causes_of_shortage(self._suspects, plan, least, monitor)))
            bound, solution = cost_bound(relaxation, allowed, monitor)
            shared = self._rationed_bound if plan is self._best else None
            lower_bound = _higher(
                shared or proofs[plan].lower_bound, formulation.objective(bound.value), rank.objective
            )
            proofs[plan] = replace(proofs[plan], lower_bound=lower_bound)
            bottlenecks, farm_cost = marginal_values(relaxation, allowed, solution.basis, monitor)
            proofs[plan] = replace(proofs[plan], bottlenecks=bottlenecks, farm_marginal_cost=farm_cost)

    @contextlib.contextmanager
    def _until_stopped(self) -> Iterator[None]:
        try:
            yield
        except Stopped:
            self.was_stopped = True


def _with_light_cost(weights: Weights, figures: Figures) -> Weights:
    """Returns weights at which cost only breaks the ties between plans with about these figures."""
    worth = weights.objective(0, 0, 0) - figures.objective
    return replace(weights, cost=_TIE_BREAKING_WEIGHT * max(worth, 1e-3), cost_scale=max(figures.total_cost, 1.0))


def _higher(first: float | None, second: float | None, reached: float) -> float | None:
    """Returns the higher of two lower bounds. One that passes what was `reached` by rounding is brought back to it."""
    known = [bound for bound in (first, second) if bound is not None]
    if not known:
        return None
    return reached if 0 < max(known) - reached < 1e-9 * max(abs(reached), 1.0) else max(known)


def _equal(first: object, second: object) -> bool:
    if is_dataclass(first):
        return all(_equal(getattr(first, field.name), getattr(second, field.name)) for field in fields(first))
    if isinstance(first, dict) and isinstance(second, dict):
        return first.keys() == second.keys() and all(_equal(first[key], second[key]) for key in first)
    if isinstance(first, np.ndarray):
        return np.array_equal(first, np.asarray(second), equal_nan=first.dtype == float)
    return first == second
