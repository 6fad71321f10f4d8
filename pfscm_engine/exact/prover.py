"""The linear-programming side of one run: the bound first, then the exact finish, then a plan's proof."""

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import replace

from pfscm_engine.exact.anchor import Anchor, anchor_at
from pfscm_engine.exact.bottlenecks import marginal_values
from pfscm_engine.exact.bound import Bound, cost_bound, least_missing_tons
from pfscm_engine.exact.causes import causes_of_shortage
from pfscm_engine.exact.finish import Finish
from pfscm_engine.exact.relaxation import Relaxation, relax
from pfscm_engine.exact.simplex import Basis
from pfscm_engine.exact.warm_start import Answer, WarmStart
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.obvious_causes import obvious_causes
from pfscm_engine.progress import Monitor, Stopped
from pfscm_engine.reports.flows import Flows
from pfscm_engine.reports.plan import Plan, Proof
from pfscm_engine.reports.rank import Rank

_COMPLETE = Rank(0.0, 0.0, 0.0)
_WIDEST_MARGIN = 5e-6
"""The largest share of the objective that is given up so that a starting plan may stay whole."""


class Prover:
    """One thread at a time may use it. When the monitor says stop, each step returns with what it has."""

    def __init__(self, model: Model, monitor: Monitor, start: Plan | None = None) -> None:
        self._model, self._monitor, self._start = model, monitor, start
        self._solved: tuple[Relaxation, Bound] | None = None
        self._finish: Finish | None = None
        self._if_complete = Proof()
        warm = start.warm_start if start and isinstance(start.warm_start, WarmStart) else None
        self._basis = warm.basis_for(model) if warm else None
        self._known = warm.answer_for(model) if warm else None
        self._proofs: dict[Flows, Proof] = {self._known.flows: self._known.proof} if self._known else {}
        self.was_stopped = False

    @property
    def warm_start(self) -> WarmStart | None:
        if self._solved is None:
            return None
        flows, answer = self._finished_flows, self._known
        if flows in self._proofs and flows is not None and not self.was_stopped:
            answer = Answer(flows, self._proofs[flows])
        return WarmStart(self._model, self._solved[0].solution.basis, answer)

    @property
    def has_finished(self) -> bool:
        return self._finished_flows is not None

    @property
    def _finished_flows(self) -> Flows | None:
        if self._known:
            return self._known.flows
        return self._finish.best.flows if self._finish else None

    def work_ahead(self) -> None:
        """Does every step now, silently but for the bound, and keeps the results for when they are asked for."""
        self.find_bound()
        if (flows := self.finish(lambda _: None)) is not None:
            self.proof(flows)

    def find_bound(self) -> None:
        """Reports the bound, unless tons must go missing: it then depends on how many the plan misses."""
        with self._until_stopped():
            relaxation = relax(self._model, self._monitor, self._basis)
            bound, solution = cost_bound(relaxation, _COMPLETE, self._monitor)
            self._solved, formulation = (relaxation, bound), relaxation.formulation
            farms_can = not formulation.farms.problems.missing(bound.choice.batches).any()
            if farms_can and formulation.rank(solution.values).is_complete:
                self._if_complete = Proof(formulation.objective(bound.value), least_missing_tons=0.0)
                self._monitor.report(lower_bound=self._if_complete.lower_bound)
                self._if_complete = self._with_prices(self._if_complete, relaxation, _COMPLETE, solution.basis)

    def finish(self, on_plan: Callable[[Rank], object]) -> Flows | None:
        """The exact finish's plan. It is made once, and `on_plan` hears of each improvement."""
        if self._solved and not self._finish and not self._known:
            self._finish = Finish(*self._solved, self._anchor(self._solved[0]), self._monitor, on_plan)
            with self._until_stopped():
                self._finish.run()
        return self._finished_flows

    def _anchor(self, relaxation: Relaxation) -> Anchor | None:
        if (start := self._start) is None:
            return None
        margin = min(start.gap or 0.0, _WIDEST_MARGIN * abs(start.objective)) if start.run.finished_exactly else 0.0
        return anchor_at(relaxation.formulation, start.flows, margin)

    def proof(self, flows: Flows) -> Proof:
        """What can be shown of any plan for this model, whoever made it."""
        if flows not in self._proofs:
            rank = Rank.of(self._model, flows)
            self._proofs[flows] = self._finished(self._if_complete if rank.is_complete else Proof(), rank)
            if not rank.is_complete:
                self._explain_shortage(flows, rank)
        return self._proofs[flows]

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

    def _explain_shortage(self, flows: Flows, rank: Rank) -> None:
        proofs, monitor = self._proofs, self._monitor
        proofs[flows] = replace(proofs[flows], causes=tuple(obvious_causes(self._model)))
        if self._solved is None:
            return
        relaxation, formulation = self._solved[0], self._solved[0].formulation
        # The plain check forgives a kilogram, so a plan can seem to break less than the relaxation must.
        relaxed = formulation.rank(relaxation.solution.values)
        allowed = relaxed._replace(missing=max(relaxed.missing, rank.missing)) if rank.broken < relaxed.broken else rank
        with self._until_stopped():
            least = least_missing_tons(relaxation, allowed.broken, monitor)
            least = max(least, proofs[flows].least_missing_tons or 0.0)
            proofs[flows] = replace(proofs[flows], least_missing_tons=min(least, rank.missing))
            causes = causes_of_shortage(relaxation, flows, least, monitor)
            proofs[flows] = replace(proofs[flows], causes=tuple(causes))
            bound, solution = cost_bound(relaxation, allowed, monitor)
            lower_bound = _higher(proofs[flows].lower_bound, formulation.objective(bound.value), rank.objective)
            proofs[flows] = replace(proofs[flows], lower_bound=lower_bound)
            proofs[flows] = self._with_prices(proofs[flows], relaxation, allowed, solution.basis)

    def _with_prices(self, proof: Proof, relaxation: Relaxation, rank: Rank, start: Basis) -> Proof:
        bottlenecks, farm_cost = marginal_values(relaxation, rank, start, self._monitor)
        return replace(proof, bottlenecks=bottlenecks, farm_marginal_cost=farm_cost)

    @contextlib.contextmanager
    def _until_stopped(self) -> Iterator[None]:
        try:
            yield
        except Stopped:
            self.was_stopped = True


def _higher(first: float | None, second: float | None, reached: float) -> float | None:
    """The higher of two lower bounds. One that passes what was `reached` by rounding alone is brought back to it."""
    known = [bound for bound in (first, second) if bound is not None]
    if not known:
        return None
    return reached if 0 < max(known) - reached < 1e-9 * max(abs(reached), 1.0) else max(known)
