"""What the window asks of the engine on a worker. Nothing here touches a widget."""

from contextlib import suppress
from dataclasses import dataclass, field

import pfscm_engine
from pfscm_desktop.jobs.job import Task
from pfscm_engine import InputError, Keep, Network, Plan, Problem, SearchSettings
from pfscm_engine.data.scenarios.applying import on_scales_of
from pfscm_engine.model.arrays import Weights
from pfscm_engine.model.build import build_model
from pfscm_engine.model.shortages import shortage_warnings

QUICK_METHOD = "exact"


@dataclass(frozen=True)
class RunOptions:
    method: str = "h-woa-vns"
    seed: int = pfscm_engine.DEFAULT_SEED
    finish: bool = True
    time_limit: float | None = None
    settings: SearchSettings = field(default_factory=SearchSettings)
    scenario: str | None = None
    keep: Keep | None = None


@dataclass(frozen=True)
class Outlook:
    """What can be said of a network before it is run."""

    network: Network
    weights: Weights
    shortages: tuple[Problem, ...]


def look_ahead(network: Network, base: Network) -> Outlook:
    """`network` is the base or one of its scenarios, which has the base's scales."""
    model = build_model(network)
    if network is not base:
        with suppress(InputError):
            model = build_model(on_scales_of(network, base))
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
        scenario=options.scenario,
        keep=options.keep,
        start=last if is_quick else None,
        on_progress=task.report,
        stop=task.stop,
    )
    return ready_to_show(plan)


def ready_to_show(plan: Plan) -> Plan:
    """Works out the figures that the plan caches, so that the GUI thread need not."""
    _ = plan.status, plan.achievement
    return plan
