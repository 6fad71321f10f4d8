"""Wires the parts of a run together."""

import math
import threading
from collections.abc import Callable
from dataclasses import asdict, replace
from numbers import Integral
from typing import TYPE_CHECKING, NamedTuple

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
from pfscm_engine.progress import REPORT_INTERVAL, ChildMonitor, Monitor, Progress, Stopped
from pfscm_engine.reports.plan import Plan, Proof, Run
from pfscm_engine.reports.replanning.keeping import Keep, SplitYear
from pfscm_engine.reports.replanning.replan import RestOfPlan, follows_a_roll
from pfscm_engine.search.settings import SEARCH_METHODS, SearchSettings, default_settings
from pfscm_engine.verify.check import Rank

if TYPE_CHECKING:
    from pfscm_engine.exact.solver import ExactSolver

DEFAULT_SEED = 1
_PATIENCE_SECONDS = 1.0
_DEFAULT_METHOD, _EXACT = "h-woa-vns", "exact"
METHODS = {
    _DEFAULT_METHOD: SEARCH_METHODS[_DEFAULT_METHOD],
    _EXACT: "The quick run: the exact solver, with at most a short search of set-ups and loads.",
    **SEARCH_METHODS,
}
"""Each method's name, with a line about it."""
_search_is_loaded = threading.Event()


class _Options(NamedTuple):
    finish: bool
    thorough: bool
    settings: SearchSettings
    start: Plan | None
    threads: int
    monitor: Monitor
    show: Callable[[Solution, Proof], None] | None
    """Hands on a plan while the run goes on."""


class _FirstPlans:
    """Shows the exact solver's plans while a search goes on. If the first is slow to come, the search's stands in."""

    def __init__(self, model: Model, options: _Options) -> None:
        self._model, self._options = model, options
        self._lock, self._has_shown = threading.Lock(), False
        self.has_exact = threading.Event()

    def busy_threads(self) -> int:
        return int(self._options.finish and not self.has_exact.is_set())

    def show_exact(self, solution: Solution, proof: Proof) -> None:
        with self._lock:
            self._has_shown = True
            if self._options.show:
                self._options.show(solution, proof)
        self.has_exact.set()

    def offer_searched(self, best: Callable[[], Solution]) -> None:
        show = self._options.show
        if not show or self._has_shown or self._options.monitor.seconds < _PATIENCE_SECONDS:
            return
        with self._lock:
            if not self._has_shown:
                self._has_shown, solution = True, best()
                # The search takes no account of who goes short.
                if not (self._model.shares_shortage and Rank.of(self._model, solution).missing):
                    show(solution, Proof())


def prepare(stop: threading.Event | None = None) -> None:
    """Compiles and loads what a run needs, so that the first one starts at once. Raises `Stopped` on `stop`."""
    import pfscm_engine.exact.solver  # noqa: F401

    _load_search(Monitor(stop=stop))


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
    thorough: bool = False,
) -> Plan:
    """Plans a network. `stop` and `time_limit`, in seconds, end the run early with the best plan so far.

    `scenario` is applied first, on the base's scales. `keep` fixes the first months as they are in another plan.
    `start` is an earlier plan, whose solver state is reused as far as the names match. `on_progress` may be
    called from another thread, and so may `on_plan`, with each better plan while the run goes on. `thorough`
    spends minutes more on the plan and its proof, where they are in doubt.
    Raises `InputError` for bad input, and `Stopped` if stopped before there is a plan.
    """
    _check_arguments(method, seed, finish, thorough, time_limit, threads)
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

    def show(solution: Solution, proof: Proof) -> None:
        assert on_plan
        so_far = replace(run, seconds=monitor.seconds, stopped=True, goes_on=True)
        on_plan(completed(Plan(network, model, solution, so_far, proof)))

    settings, threads = settings or default_settings(has_decisions=model.has_decisions), threads or core_count()
    options = _Options(finish, thorough, settings, start, threads, monitor, show if on_plan else None)
    return completed((_plan_decisions if model.has_decisions else _plan)(network, model, run, options))


def _network_to_plan(base: Network, scenario: str | Scenario | None) -> tuple[Network, str | None, list[str]]:
    """Returns the checked network, its scenario's name, and the warnings that the scenario adds."""
    if errors := [problem for problem in check_network(base) if problem.severity is Severity.ERROR]:
        raise InputError(errors)
    found = None if scenario is None else scenario_of(base, scenario)
    if found is None or (is_base(found.name) and not found.changes):
        return base, None, []
    network, warnings = scenario_network(base, found)
    return network, found.name, list(map(str, warnings))


def _plan_decisions(network: Network, model: Model, run: Run, options: _Options) -> Plan:
    from pfscm_engine.decide import DecisionRun

    finish, thorough, settings, start, threads, monitor, show = options
    monitor.restart_clock()
    own = DecisionRun(model, start, threads, monitor, show or (lambda _solution, _proof: None))
    method = None if run.method == _EXACT else run.method
    solution, proof, state = own.run(method, run.seed, settings, finish=finish, thorough=thorough)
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


def _plan(network: Network, model: Model, run: Run, options: _Options) -> Plan:
    from pfscm_engine.exact.solver import ExactSolver

    finish, monitor, solution = options.finish, options.monitor, None
    obstacle = "" if run.method == _EXACT else obstacle_to_search(network)
    if obstacle:
        run, finish = replace(run, method=_EXACT), True
    monitor.restart_clock()
    side = ChildMonitor(monitor)
    solver = ExactSolver(model, side, options.start, thorough=options.thorough)
    if run.method == _EXACT:
        _solve_exactly(solver, options)
    else:
        solution, run = _search_beside(model, solver, side, run, options)
    if solution and model.shares_shortage and Rank.of(model, solution).missing:
        obstacle, finish, solution = "priorities or fair shares in a shortage", True, None
        run = Run(_EXACT, run.seed, scenario=run.scenario)
    if finish:
        solution, run = _better_of(model, solver, solution, run)
    if solution is None:
        raise Stopped

    proof, rank = solver.proof(solution), solver.rank(solution)
    monitor.report(fraction=1.0, objective=rank.objective, missing_tons=rank.missing, lower_bound=proof.lower_bound)
    stopped = run.stopped or solver.was_stopped
    run = replace(run, seconds=monitor.seconds, stopped=stopped, history=tuple(monitor.history))
    notes = (f"The search cannot hold {obstacle}, so this is the exact plan.",) if obstacle else ()
    return Plan(network, model, solution, run, proof, notes, solver.warm_start)


def _check_arguments(
    method: str, seed: int, finish: bool, thorough: bool, time_limit: float | None, threads: int | None
) -> None:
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
    if thorough and not finish:
        raise InputError("A thorough run does more of the exact finish. Keep the finish, or make an ordinary run.")


def _load_search(monitor: Monitor) -> None:
    """Imports the search, which is slow to load, and waits until it is compiled."""
    from pfscm_engine.search.compiling import ensure_compiled

    ensure_compiled(monitor)
    _search_is_loaded.set()


def _solve_exactly(solver: "ExactSolver", options: _Options) -> None:
    """Runs the exact solver alone, and reports each better plan."""
    monitor = options.monitor

    def report(rank: Rank) -> None:
        monitor.report(phase="Exact solver", fraction=0.7, objective=rank.objective, missing_tons=rank.missing)

    monitor.report(phase="Bound")
    solver.run(options.threads, report, options.show)


def _search_beside(
    model: Model, solver: "ExactSolver", side: ChildMonitor, run: Run, options: _Options
) -> tuple[Solution | None, Run]:
    """Searches, while the exact solver works on a thread. Its plan is shown even while the search is compiled."""
    monitor, first = options.monitor, _FirstPlans(model, options)

    def work() -> None:
        try:
            solver.run(1, lambda _: None, first.show_exact)
        finally:
            first.has_exact.set()

    with side.in_background(work if options.finish else solver.find_bound):
        # Loading the search would hold up the first plan. Against a time limit it cannot afford to wait.
        if options.finish and not _search_is_loaded.is_set() and math.isinf(monitor.seconds_left):
            monitor.report(phase="Bound")
            while not first.has_exact.wait(REPORT_INTERVAL):
                pass  # A wait with no end would be deaf to Ctrl+C on Windows.
        try:
            with monitor.off_the_clock():
                _load_search(monitor)
        except Stopped:
            return None, replace(run, stopped=True)
        solution, run = _search(model, run, options, first)
        if options.finish and not monitor.should_stop:
            monitor.report(phase="Exact solver", fraction=0.95)
    return solution, run


def _search(model: Model, run: Run, options: _Options, first: _FirstPlans) -> tuple[Solution, Run]:
    from pfscm_engine.search.run import run_search

    result = run_search(
        model,
        run.method,
        options.settings,
        run.seed,
        options.monitor,
        options.threads,
        first.busy_threads,
        first.offer_searched,
    )
    rank = Rank.of(model, result.solution)
    return result.solution, replace(
        run,
        evaluations=result.evaluations,
        stopped=options.monitor.should_stop,
        search_objective=rank.objective,
        search_missing_tons=rank.missing,
        settings=asdict(options.settings),
    )


def _better_of(model: Model, solver: "ExactSolver", searched: Solution | None, run: Run) -> tuple[Solution | None, Run]:
    """Returns the better of the exact finish's plan and the search's."""
    if (finished := solver.finish(lambda _: None)) is None:
        return searched, run
    rank, to_beat = solver.rank(finished), solver.rank(searched) if searched else Rank(*[math.inf] * 3)
    # With no weight on cost, the finish has also broken the ties by cost.
    if rank.beats(to_beat) or not (model.weights.cost or to_beat.beats(rank)):
        return finished, replace(run, finished_exactly=True)
    return searched, run
