"""Finds the Pareto front of plans made with different weights."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pfscm_engine.data.network import Network
from pfscm_engine.model.build import build_model
from pfscm_engine.progress import Monitor
from pfscm_engine.reports.plan import Plan, Run
from pfscm_engine.studies.running.trial import EXACT, Trial, TrialResult
from pfscm_engine.studies.samples import falls_short

WEIGHTS = ("Cost weight", "Yield weight", "PUE weight")
KEY = "Cost / yield / PUE"
"""The column that names a point."""
_SAME = 1e-9
_REAL_LEAD = 1e-6
"""Runs that reach the same deliveries round their production apart, by less than this share of the cost."""


def weights_of(network: Network) -> dict[str, float]:
    return {name: network.number(name) for name in WEIGHTS}


def name_of(network: Network) -> str:
    return " / ".join(f"{100 * weight:.6g}" for weight in weights_of(network).values())


@dataclass(frozen=True, eq=False)
class Point:
    trial: Trial
    record: TrialResult

    @property
    def name(self) -> str:
        return name_of(self.trial.network)

    @property
    def weights(self) -> dict[str, float]:
        return weights_of(self.trial.network)

    def dominates(self, other: "Point") -> bool:
        """Returns whether it misses less, or misses no more and Pareto-dominates in margin, yield and PUE."""
        ours, theirs = self.record, other.record
        if falls_short(ours.rank, theirs.rank) or falls_short(theirs.rank, ours.rank):
            return ours.rank.beats(theirs.rank)
        aims = np.array([(each.margin, each.crop_yield, each.pue) for each in (ours, theirs)])
        lead, size = aims[0] - aims[1], np.abs(aims).max(axis=0)
        size[0] = max(ours.cost, theirs.cost)
        return bool((lead >= -_SAME * size).all() and (lead > _REAL_LEAD * size).any())

    def plan(self, scenario: str | None = None, stop: threading.Event | None = None) -> Plan:
        """Rebuilds the plan that was measured, with the bottlenecks and causes that a study does not keep."""
        from pfscm_engine.exact.solver import ExactSolver

        trial, record, model = self.trial, self.record, build_model(self.trial.network)
        assert record.solution is not None
        solver = ExactSolver(model, Monitor(stop=stop))
        solver.find_bound()
        proof = solver.proof(record.solution)
        for name in ("lower_bound", "least_missing_tons"):
            if known := [bound for bound in (getattr(proof, name), getattr(record, name)) if bound is not None]:
                proof = replace(proof, **{name: max(known)})
        run = Run(trial.method, trial.seed, record.seconds, record.evaluations, scenario=scenario)
        if trial.method == EXACT:
            run = replace(run, finished_exactly=True)
        else:
            run = replace(run, search_objective=record.objective, settings=vars(trial.settings).copy())
        return Plan(trial.network, model, record.solution, run, proof, warm_start=solver.warm_start)


def dominated_by(point: Point, points: Sequence[Point]) -> Point | None:
    return next((other for other in points if other.dominates(point)), None)
