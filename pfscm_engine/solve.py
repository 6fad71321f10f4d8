"""Wires the parts of a run together."""

import importlib
import math
import threading
from collections.abc import Callable
from dataclasses import asdict, replace
from numbers import Integral
from typing import TYPE_CHECKING

from pfscm_engine.cores import core_count
from pfscm_engine.data.checks import check_network
from pfscm_engine.data.network import Network
from pfscm_engine.data.problems import InputError, Severity
from pfscm_engine.data.scenarios.change import is_base
from pfscm_engine.data.scenarios.checking import Scenario, scenario_network, scenario_of
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.build import build_model
from pfscm_engine.model.solution import Solution
from pfscm_engine.model.stages import obstacle_to_search
from pfscm_engine.progress import ChildMonitor, Monitor, Progress, Stopped
from pfscm_engine.reports.plan import Plan, Proof, Run
from pfscm_engine.reports.replanning.keeping import Keep, SplitYear
from pfscm_engine.reports.replanning.replan import RestOfPlan, follows_a_roll
from pfscm_engine.search.settings import SEARCH_METHODS, SearchSettings
from pfscm_engine.verify.check import Rank

if TYPE_CHECKING:
    from pfscm_engine.exact.solver import ExactSolver

DEFAULT_SEED = 1
_DEFAULT_METHOD, _EXACT = "h-woa-vns", "exact"
METHODS = {
    _DEFAULT_METHOD: SEARCH_METHODS[_DEFAULT_METHOD],
    _EXACT: "The quick run: the exact solver, with at most a short search of set-ups and loads.",
    **SEARCH_METHODS,
}
"""Each method's name, with a line about it."""


def prepare(stop: threading.Event | None = None) -> None:
    """Compiles and loads what a run needs, so that the first one starts at once. Raises `Stopped` on `stop`."""
    _load(_DEFAULT_METHOD, Monitor(stop=stop))


def solve(
    network: Network,
    *,
    method: str = _DEFAULT_METHOD,
    seed: int = DEFAULT_SEED,
    finish: bool = True,
    time_limit: float | None = None,
    settings: SearchSettings | None = None,
    scenario: str | Scenario | None = None,
    keep: Keep | None = None,
    start: Plan | None = None,
    threads: int | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
    on_plan: Callable[[Plan], object] | None = None,
) -> Plan:
    """Plans a network. `stop` and `time_limit`, in seconds, end the run early with the best plan so far.

    `scenario` is applied first, on the base's scales. `keep` fixes the first months as they are in another plan.
    `start` is an earlier plan, whose solver state is reused as far as the names match. `on_progress` may be
    called from another thread, and so may `on_plan`, with each better plan while set-ups and loads are still
    searched. Raises `InputError` for bad input, and `Stopped` if stopped before there is a plan.
    """
    _check_arguments(method, seed, finish, time_limit, threads)
    base, (network, name, warnings) = network, _network_to_plan(network, scenario)
    year = SplitYear(network, base, keep) if keep else None
    if year:
        network, start, on_progress = year.remainder, year.start_from(start), year.relay(on_progress)
    elif isinstance(start, RestOfPlan):
        start = start.over(network)
    monitor = Monitor(on_progress, stop, time_limit)

    def completed(plan: Plan) -> Plan:
        earlier = start.earlier if start and follows_a_roll(start) else None
        plan = replace(plan, warnings=(*warnings, *plan.warnings), earlier=earlier)
        return year.join(plan) if year else plan

    run, model = Run(method, seed, scenario=name), build_model(network)
    if not model.has_decisions:
        return completed(_plan(network, model, run, finish, settings, start, threads, monitor))
    on_better = (lambda plan: on_plan(completed(plan))) if on_plan else None
    return completed(_plan_decisions(network, model, run, finish, settings, start, threads, monitor, on_better))


def _network_to_plan(base: Network, scenario: str | Scenario | None) -> tuple[Network, str | None, list[str]]:
    """Returns the checked network, its scenario's name, and the warnings that the scenario adds."""
    if errors := [problem for problem in check_network(base) if problem.severity is Severity.ERROR]:
        raise InputError(errors)
    found = None if scenario is None else scenario_of(base, scenario)
    if found is None or (is_base(found.name) and not found.changes):
        return base, None, []
    network, warnings = scenario_network(base, found)
    return network, found.name, list(map(str, warnings))


def _plan_decisions(
    network: Network,
    model: Model,
    run: Run,
    finish: bool,
    settings: SearchSettings | None,
    start: Plan | None,
    threads: int | None,
    monitor: Monitor,
    on_plan: Callable[[Plan], object] | None,
) -> Plan:
    from pfscm_engine.decide import DecisionRun

    def on_better(solution: Solution, proof: Proof) -> None:
        if on_plan:
            on_plan(
                Plan(network, model, solution, replace(run, seconds=monitor.seconds, stopped=True, goes_on=True), proof)
            )

    monitor.restart_clock()
    method, settings = None if run.method == _EXACT else run.method, settings or SearchSettings()
    own = DecisionRun(model, start, threads or core_count(), monitor, on_better)
    solution, proof, state = own.run(method, run.seed, settings, finish=finish)
    rank, searched = Rank.of(model, solution), own.searched
    monitor.report(fraction=1.0, objective=rank.objective, missing_tons=rank.missing, lower_bound=proof.lower_bound)
    run = replace(
        run,
        seconds=monitor.seconds,
        evaluations=own.evaluations,
        stopped=own.was_stopped,
        history=tuple(monitor.history),
    )
    if searched:
        run = replace(
            run, search_objective=searched.objective, search_missing_tons=searched.missing, settings=asdict(settings)
        )
    run = replace(run, finished_exactly=finish)
    return Plan(network, model, solution, run, proof, warm_start=state)


def _plan(
    network: Network,
    model: Model,
    run: Run,
    finish: bool,
    settings: SearchSettings | None,
    start: Plan | None,
    threads: int | None,
    monitor: Monitor,
) -> Plan:
    obstacle = "" if run.method == _EXACT else obstacle_to_search(network)
    if obstacle:
        run, finish = replace(run, method=_EXACT), True
    _load(run.method, monitor)
    monitor.restart_clock()

    from pfscm_engine.exact.solver import ExactSolver

    side = ChildMonitor(monitor)
    solver = ExactSolver(model, side, start)
    solution = None
    if run.method == _EXACT:
        monitor.report(phase="Bound")
        solver.find_bound()
    else:
        # A time limit could leave the finish no time after the search, so it then runs beside it.
        with side.in_background(
            solver.work_ahead if finish and math.isfinite(monitor.seconds_left) else solver.find_bound
        ):
            solution, run = _search(model, run, settings or SearchSettings(), monitor, threads)
    if solution and model.shares_shortage and Rank.of(model, solution).missing:
        obstacle, finish, solution = "priorities or fair shares in a shortage", True, None
        run = Run(_EXACT, run.seed, scenario=run.scenario)
    if finish:
        solution, run = _finish(model, solver, solution, run, monitor)
    if solution is None:
        raise Stopped

    proof, rank = solver.proof(solution), Rank.of(model, solution)
    monitor.report(fraction=1.0, objective=rank.objective, missing_tons=rank.missing, lower_bound=proof.lower_bound)
    stopped = run.stopped or solver.was_stopped
    run = replace(run, seconds=monitor.seconds, stopped=stopped, history=tuple(monitor.history))
    notes = (f"The search cannot hold {obstacle}, so this is the exact plan.",) if obstacle else ()
    return Plan(network, model, solution, run, proof, notes, solver.warm_start)


def _check_arguments(method: str, seed: int, finish: bool, time_limit: float | None, threads: int | None) -> None:
    if method not in METHODS:
        raise InputError(f'There is no method "{method}". Choose one of {", ".join(METHODS)}.')
    if method == _EXACT and not finish:
        raise InputError("The exact method is the finish alone. Keep the finish, or choose a search method.")
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"The seed is {seed}. Give a whole number from 0.")
    if time_limit is not None and not time_limit > 0:
        raise InputError(f"The time limit is {time_limit}. Give a number of seconds above 0.")
    if threads is not None and (not isinstance(threads, Integral) or threads < 1):
        raise InputError(f"The number of threads is {threads}. Give a whole number from 1.")


def _load(method: str, monitor: Monitor) -> None:
    """Imports the solvers, which are slow to load. `exact` needs no compiled search."""
    importlib.import_module("pfscm_engine.exact.solver")
    if method != _EXACT:
        from pfscm_engine.search.compiling import ensure_compiled

        ensure_compiled(monitor)


def _search(
    model: Model, run: Run, settings: SearchSettings, monitor: Monitor, threads: int | None
) -> tuple[Solution, Run]:
    from pfscm_engine.search.run import run_search

    result = run_search(model, run.method, settings, run.seed, monitor, threads)
    rank = Rank.of(model, result.solution)
    return result.solution, replace(
        run,
        evaluations=result.evaluations,
        stopped=monitor.should_stop,
        search_objective=rank.objective,
        search_missing_tons=rank.missing,
        settings=asdict(settings),
    )


def _finish(
    model: Model, solver: "ExactSolver", searched: Solution | None, run: Run, monitor: Monitor
) -> tuple[Solution | None, Run]:
    """Returns the better of the search's plan and the exact finish's."""
    to_beat = Rank(math.inf, math.inf, math.inf) if searched is None else Rank.of(model, searched)

    def report(rank: Rank) -> None:
        if rank.beats(to_beat):
            monitor.report(objective=rank.objective, missing_tons=rank.missing)

    if not monitor.should_stop or solver.has_finished:
        monitor.report(phase="Exact solver", fraction=0.7 if searched is None else 0.95)
    finished = solver.finish(report)
    # With no weight on cost, the finish has also broken the ties by cost.
    if finished is not None and (
        Rank.of(model, finished).beats(to_beat) or not (model.weights.cost or to_beat.beats(Rank.of(model, finished)))
    ):
        return finished, replace(run, finished_exactly=True)
    return searched, run
