"""Plans a queue of scenarios, each from the base's plan."""

import logging
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any

from pfscm_engine.cores import core_count
from pfscm_engine.data.network import Network
from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.problems import InputError, Problem
from pfscm_engine.data.scenarios.applying import on_scales_of
from pfscm_engine.data.scenarios.change import BASE, is_base, scenario_names
from pfscm_engine.data.scenarios.checking import Scenario, scenario_network, scenario_of
from pfscm_engine.data.scenarios.differences import edits_between, same_inputs
from pfscm_engine.data.scenarios.wording import describe
from pfscm_engine.progress import Monitor, Progress, Stopped
from pfscm_engine.reports.comparison.outcomes import Comparison, Outcome
from pfscm_engine.reports.plan import Plan
from pfscm_engine.reports.replanning.keeping import Keep
from pfscm_engine.search.settings import SearchSettings, default_settings
from pfscm_engine.solve import DEFAULT_SEED, solve
from pfscm_engine.whatif.base_deliveries import price_base_deliveries
from pfscm_engine.whatif.queueing import Listener, QueueProgress, results_in_order

_log = logging.getLogger(__name__)
_MOST_AT_ONCE = 4
"""Each run holds a solver's memory, and part of it holds the GIL."""


def compare(
    network: Network,
    scenarios: Sequence[str | Scenario] | None = None,
    *,
    against: str | Scenario | None = None,
    method: str = "exact",
    seed: int = DEFAULT_SEED,
    finish: bool = True,
    time_limit: float | None = None,
    settings: SearchSettings | None = None,
    keep: Keep | None = None,
    start: Plan | Comparison | None = None,
    base_deliveries: bool = True,
    threads: int | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    on_outcome: Callable[[Comparison], object] | None = None,
    stop: threading.Event | None = None,
    thorough: bool = False,
) -> Comparison:
    """Plans the base and then each scenario: by default, all in the Scenarios sheet. `time_limit` is for each run.

    `against` is a scenario to compare with in place of the base. `start` is an earlier plan or comparison: what it
    made in the same way from the same inputs is not planned again. `on_outcome` gets the comparison so far after each
    run. A scenario that fails, or that `stop` overtakes, has an outcome that says so. Raises `InputError` for an
    unknown name or a base with errors, and `Stopped` if stopped before the base has a plan. `base_deliveries`
    makes one more run where a scenario's deliveries differ, to find what the base's would now cost.
    """
    reference = Scenario(BASE) if against is None else scenario_of(network, against)
    queue = [scenario for scenario in _looked_up(network, scenarios) if scenario != reference]
    options: dict[str, Any] = {"method": method, "seed": seed, "finish": finish, "time_limit": time_limit}
    options |= {"settings": settings, "keep": keep, "threads": threads, "stop": stop, "thorough": thorough}
    earlier = Comparison(start, ()) if isinstance(start, Plan) else start
    inputs = network if reference == Scenario(BASE) else scenario_network(network, reference)[0]
    if earlier and not _stands_for(earlier.base, reference.name, inputs, options):
        options["start"], earlier = earlier.base, None
    lead = [] if earlier else [reference.name]
    progress = QueueProgress([*lead, *(scenario.name for scenario in queue)], on_progress)
    if earlier is None:
        earlier = Comparison(solve(network, scenario=reference, on_progress=progress.listener(0), **options), ())
    options["start"] = earlier.base
    # With decisions that run is slow, and the base may yet change, so it waits until every scenario has its plan.
    has_decisions = earlier.base.model.has_decisions
    prices_at_once = base_deliveries and not has_decisions
    runner = _ScenarioSolver(network, reference, on_scales_of(inputs, network), earlier, options, prices_at_once)
    runs = [partial(runner.outcome, each, progress.listener(at)) for at, each in enumerate(queue, start=len(lead))]
    # A search has threads of its own, and a run against the clock should not share its cores.
    at_once = min(threads or core_count(), _MOST_AT_ONCE) if method == "exact" and time_limit is None else 1
    comparison = Comparison(earlier.base, (), reference.name)
    for outcome in results_in_order(runs, at_once):
        comparison = replace(comparison, outcomes=(*comparison.outcomes, outcome))
        if on_outcome:
            on_outcome(comparison)

    def updated(later: Comparison) -> Comparison:
        if on_outcome and later is not comparison:
            on_outcome(later)
        return later

    if has_decisions and not keep:
        with suppress(Stopped):
            comparison = updated(_with_best_decisions(comparison, options))
    if has_decisions and base_deliveries:
        comparison = updated(_with_base_deliveries(comparison, options, at_once))
    return comparison


def _with_base_deliveries(comparison: Comparison, options: dict[str, Any], at_once: int) -> Comparison:
    def priced(outcome: Outcome) -> Outcome:
        if outcome.plan is None or outcome.base_deliveries:
            return outcome
        same = price_base_deliveries(comparison.base, outcome.plan, options)
        return replace(outcome, base_deliveries=same) if same else outcome

    outcomes = tuple(results_in_order([partial(priced, each) for each in comparison.outcomes], at_once))
    is_same = all(new is old for new, old in zip(outcomes, comparison.outcomes, strict=True))
    return comparison if is_same else replace(comparison, outcomes=outcomes)


def _with_best_decisions(comparison: Comparison, options: dict[str, Any]) -> Comparison:
    """Tries each scenario's decisions on the base, and then the base's on each, so that luck is no effect."""
    from pfscm_engine.decide import with_decisions_of

    base, monitor = comparison.base, Monitor(None, options["stop"], None)
    for _, plan in comparison.planned:
        base = with_decisions_of(base, plan, monitor)
    if base is comparison.base:
        return comparison

    def renewed(outcome: Outcome) -> Outcome:
        if outcome.plan is None:
            return outcome
        return replace(outcome, plan=with_decisions_of(outcome.plan, base, monitor), base_deliveries=None)

    return replace(comparison, base=base, outcomes=tuple(map(renewed, comparison.outcomes)))


def compare_plans(base: tuple[str, Plan], others: Sequence[tuple[str, Plan]]) -> Comparison:
    """Compares named plans that are already made, with the edits that lie between their networks."""
    name, first = base
    if other := next((plan.currency for _, plan in others if fold(plan.currency) != fold(first.currency)), None):
        raise InputError(f"These plans are in {first.currency} and in {other}. Choose plans in one currency.")
    outcomes = (Outcome(title, tuple(edits_between(first.network, plan.network)), plan) for title, plan in others)
    return Comparison(first, tuple(outcomes), name)


def _looked_up(network: Network, scenarios: Sequence[str | Scenario] | None) -> list[Scenario]:
    found: list[Scenario] = []
    problems: list[Problem] = []
    for scenario in scenario_names(network) if scenarios is None else scenarios:
        try:
            found.append(scenario_of(network, scenario))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    return list(dict.fromkeys(found))


def _changes_in_words(scenario: Scenario, reference: Scenario, months: Sequence[str]) -> tuple[str, ...]:
    shared = len(reference.changes)
    if scenario.changes[:shared] == reference.changes:
        return tuple(describe(change, months) for change in scenario.changes[shared:])
    return (f'Without the changes of "{reference.name}"', *(describe(change, months) for change in scenario.changes))


def _stands_for(plan: Plan, name: str, inputs: Network, options: dict[str, Any]) -> bool:
    """Returns whether an earlier plan can stand in for a run.

    A plan with the exact finish is as good as a quick run's, whatever searched before it.
    One that was read from a file has no solver state for the others to start from.
    """
    run = plan.run
    if run.stopped or run.kept_months or options["keep"] or plan.warm_start is None or not options["finish"]:
        return False
    if (
        options["thorough"]
        or run.scenario != (None if is_base(name) else name)
        or not same_inputs(plan.network, inputs)
    ):
        return False
    if options["method"] == "exact" or not run.finished_exactly:
        return run.finished_exactly
    settings = asdict(options["settings"] or default_settings(has_decisions=plan.model.has_decisions))
    return (run.method, run.seed, run.settings) == (options["method"], options["seed"], settings)


@dataclass(frozen=True)
class _ScenarioSolver:
    network: Network
    reference: Scenario
    reference_inputs: Network
    earlier: Comparison
    options: dict[str, Any]
    base_deliveries: bool

    def outcome(self, scenario: Scenario, on_progress: Listener) -> Outcome:
        outcome = Outcome(scenario.name, _changes_in_words(scenario, self.reference, self.network.months))
        on_progress(Progress())
        try:
            plan = self._plan(scenario, on_progress)
            same = next((each.base_deliveries for each in self.earlier.outcomes if each.plan is plan), None)
            if self.base_deliveries and not same:
                same = price_base_deliveries(self.earlier.base, plan, self.options)
            return replace(outcome, plan=plan, base_deliveries=same)
        except InputError as error:
            return replace(outcome, failure=str(error))
        except Stopped:
            if self._is_stopped:
                return replace(outcome, failure="Stopped before it had a plan.", stopped=True)
            return replace(outcome, failure="The time ran out before it had a plan. Give it a longer time limit.")
        except Exception as error:
            _log.exception("The scenario %r failed.", scenario.name)
            return replace(outcome, failure=f"PFSCM failed on this scenario, through no fault of your input: {error!r}")
        finally:
            on_progress(Progress(fraction=1.0))

    @property
    def _is_stopped(self) -> bool:
        return bool(self.options["stop"] and self.options["stop"].is_set())

    def _plan(self, scenario: Scenario, on_progress: Listener) -> Plan:
        inputs, warnings = scenario_network(self.network, scenario)
        for _, plan in self.earlier.planned:
            if _stands_for(plan, scenario.name, inputs, self.options):
                return plan
        if same_inputs(inputs, self.reference_inputs):
            plan = replace(self.earlier.base, run=replace(self.earlier.base.run, seconds=0.0))
        elif self._is_stopped:
            raise Stopped
        elif self.options["keep"]:
            # Kept loads on a lane that the scenario closes are priced from the base.
            plan = solve(self.network, scenario=scenario, on_progress=on_progress, **self.options)
        else:
            plan = solve(inputs, on_progress=on_progress, **self.options)
        name = None if is_base(scenario.name) else scenario.name
        told = tuple(dict.fromkeys((*map(str, warnings), *plan.warnings)))
        return replace(
            plan, network=inputs if name else self.network, run=replace(plan.run, scenario=name), warnings=told
        )
