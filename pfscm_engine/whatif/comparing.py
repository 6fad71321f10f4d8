"""Plans scenarios one after another, each from the base's plan."""

import logging
import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from pfscm_engine.model.network import Network
from pfscm_engine.model.parsing.names import fold
from pfscm_engine.model.problems import InputError, Problem
from pfscm_engine.model.scenarios.change import BASE, is_base, scenario_names
from pfscm_engine.model.scenarios.checking import Scenario, scenario_network, scenario_of
from pfscm_engine.model.scenarios.differences import edits_between, same_inputs
from pfscm_engine.model.scenarios.wording import describe
from pfscm_engine.progress import Progress, Stopped
from pfscm_engine.results.comparison.outcomes import Comparison, Outcome
from pfscm_engine.results.plan import Plan
from pfscm_engine.results.replanning.keeping import Keep
from pfscm_engine.search.settings import SearchSettings
from pfscm_engine.solve import DEFAULT_SEED, solve

_log = logging.getLogger(__name__)


def compare(
    network: Network,
    scenarios: Sequence[str | Scenario] | None = None,
    *,
    method: str = "exact",
    seed: int = DEFAULT_SEED,
    finish: bool = True,
    time_limit: float | None = None,
    settings: SearchSettings | None = None,
    keep: Keep | None = None,
    base: Plan | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    on_outcome: Callable[[Comparison], object] | None = None,
    stop: threading.Event | None = None,
) -> Comparison:
    """Plans the base and then each scenario: by default, all in the Scenarios sheet. `time_limit` is for each run.

    `base` is an earlier plan. It stands for the base if it was made in the same way from the same inputs, and is
    otherwise a warm start. `on_outcome` gets the comparison so far after each run. A scenario that fails, or that
    `stop` overtakes, has an outcome that says so. Raises `InputError` for an unknown name or a base with errors, and
    `Stopped` if stopped before the base has a plan.
    """
    queue = _queue(network, scenarios)
    options: dict[str, Any] = {"method": method, "seed": seed, "finish": finish, "time_limit": time_limit}
    options |= {"settings": settings, "keep": keep, "stop": stop}
    is_ready = base is not None and keep is None and _stands_for(base, network, method, seed, finish)
    steps = _Steps(len(queue) + (not is_ready), on_progress)
    if base is None or not is_ready:
        base = solve(network, start=base, on_progress=steps.begin(BASE), **options)
    comparison = Comparison(base, ())
    for scenario in queue:
        outcome = _outcome(network, scenario, base, steps.begin(scenario.name), options)
        comparison = replace(comparison, outcomes=(*comparison.outcomes, outcome))
        if on_outcome:
            on_outcome(comparison)
    return comparison


def compare_plans(base: tuple[str, Plan], others: Sequence[tuple[str, Plan]]) -> Comparison:
    """Named plans that are already made, with the edits that lie between their networks."""
    name, first = base
    if other := next((plan.currency for _, plan in others if fold(plan.currency) != fold(first.currency)), None):
        raise InputError(f"These plans are in {first.currency} and in {other}. Choose plans in one currency.")
    outcomes = (Outcome(title, tuple(edits_between(first.network, plan.network)), plan) for title, plan in others)
    return Comparison(first, tuple(outcomes), name)


def _queue(network: Network, scenarios: Sequence[str | Scenario] | None) -> list[Scenario]:
    found: list[Scenario] = []
    problems: list[Problem] = []
    for scenario in scenario_names(network) if scenarios is None else scenarios:
        try:
            found.append(scenario_of(network, scenario))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    return [scenario for scenario in dict.fromkeys(found) if scenario.changes or not is_base(scenario.name)]


def _stands_for(plan: Plan, network: Network, method: str, seed: int, finish: bool) -> bool:
    """A plan with the exact finish is as good as a quick run's, whatever searched before it."""
    run = plan.run
    if run.stopped or run.kept_months or run.scenario or plan.gap is None or not same_inputs(plan.network, network):
        return False
    return finish and (run.finished_exactly if method == "exact" else (run.method, run.seed) == (method, seed))


def _outcome(
    network: Network, scenario: Scenario, base: Plan, on_progress: Callable[[Progress], None], options: dict[str, Any]
) -> Outcome:
    outcome = Outcome(scenario.name, tuple(describe(change, network.months) for change in scenario.changes))
    try:
        if options["stop"] and options["stop"].is_set():
            raise Stopped
        changed, warnings = scenario_network(network, scenario)
        if same_inputs(changed, scenario_network(network, Scenario(BASE))[0]):
            run = replace(base.run, scenario=scenario.name, seconds=0.0)
            plan = replace(base, run=run, warnings=(*map(str, warnings), *base.warnings))
        else:
            plan = solve(network, scenario=scenario, start=base, on_progress=on_progress, **options)
    except InputError as error:
        return replace(outcome, failure=str(error))
    except Stopped:
        if options["stop"] and options["stop"].is_set():
            return replace(outcome, failure="Stopped before it had a plan.", stopped=True)
        return replace(outcome, failure="The time ran out before it had a plan. Give it a longer time limit.")
    except Exception as error:
        _log.exception("The scenario %r failed.", scenario.name)
        return replace(outcome, failure=f"PFSCM failed on this scenario, through no fault of your input: {error!r}")
    return replace(outcome, plan=plan)


class _Steps:
    """Turns each run's progress into the whole queue's, with the run's name as the phase."""

    def __init__(self, count: int, on_progress: Callable[[Progress], object] | None) -> None:
        self._count, self._on_progress, self._begun = count, on_progress, 0

    def begin(self, name: str) -> Callable[[Progress], None]:
        done, self._begun = self._begun, self._begun + 1

        def report(progress: Progress) -> None:
            if self._on_progress:
                fraction = (done + min(progress.fraction, 1.0)) / self._count
                self._on_progress(replace(progress, phase=f"{name} ({done + 1} of {self._count})", fraction=fraction))

        report(Progress())
        return report
