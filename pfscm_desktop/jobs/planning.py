"""What the window asks of the engine on a worker. Nothing here touches a widget."""

from dataclasses import dataclass, field

import pfscm_engine
from pfscm_desktop.jobs.job import Task
from pfscm_engine import Network, Plan, Problem, SearchSettings
from pfscm_engine.model.arrays import Weights
from pfscm_engine.model.build import build_model
from pfscm_engine.model.edits.shortages import shortage_warnings

QUICK_METHOD = "exact"


@dataclass(frozen=True)
class RunOptions:
    method: str = "h-woa-vns"
    seed: int = pfscm_engine.DEFAULT_SEED
    finish: bool = True
    time_limit: float | None = None
    settings: SearchSettings = field(default_factory=SearchSettings)


@dataclass(frozen=True)
class Outlook:
    """What can be said of a network before it is run."""

    network: Network
    weights: Weights
    shortages: tuple[Problem, ...]


def look_ahead(network: Network) -> Outlook:
    model = build_model(network)
    return Outlook(network, model.weights, tuple(shortage_warnings(network, model)))


def make_plan(network: Network, options: RunOptions, last: Plan | None, task: Task) -> Plan:
    """Only the quick run starts from the last plan: a search's plan depends on its seed and on nothing else."""
    is_quick = options.method == QUICK_METHOD
    plan = pfscm_engine.solve(
        network,
        method=options.method,
        seed=options.seed,
        finish=options.finish or is_quick,
        time_limit=options.time_limit,
        settings=None if is_quick else options.settings,
        start=last if is_quick else None,
        on_progress=task.report,
        stop=task.stop,
    )
    return ready_to_show(plan)


def ready_to_show(plan: Plan) -> Plan:
    """Works out the figures that the plan caches, so that the GUI thread need not."""
    _ = plan.status, plan.achievement
    return plan
