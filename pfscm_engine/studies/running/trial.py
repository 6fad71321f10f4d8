"""Defines one run of a study and its result, and carries it out."""

import functools
import hashlib
import threading
from dataclasses import asdict, dataclass, field, fields
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from pfscm_engine.data.network import Network
from pfscm_engine.data.problems import InputError
from pfscm_engine.data.scenarios.change import SCENARIOS
from pfscm_engine.data.scenarios.checking import Scenario
from pfscm_engine.model.build import build_model
from pfscm_engine.model.solution import Solution
from pfscm_engine.progress import Monitor, Progress, Stopped
from pfscm_engine.reports.plan import Plan, Run
from pfscm_engine.reports.replanning.keeping import Keep
from pfscm_engine.search.settings import SearchSettings
from pfscm_engine.solve import DEFAULT_SEED, solve
from pfscm_engine.verify.check import Rank
from pfscm_engine.version import __version__

if TYPE_CHECKING:
    from pfscm_engine.exact.warm_start import WarmStart

EXACT = "exact"
_CURVE_POINTS = 200
_PACKAGES = ("data", "model", "rules", "verify", "reports", "kernels", "search", "exact")
_SOLVING = (*(f"{package}/**/*.py" for package in _PACKAGES), "solve.py", "decide.py", "**/trial.py")


@dataclass(frozen=True, eq=False)
class Trial:
    """A checked network and how to plan it: all that its result depends on. A search has no exact finish."""

    name: str
    network: Network
    method: str = EXACT
    seed: int = DEFAULT_SEED
    settings: SearchSettings = field(default_factory=SearchSettings)
    scenario: Scenario | None = None
    earlier: Solution | None = None
    """A plan to stay near, whose first `kept_months` are fixed."""
    kept_months: int = 0
    wants_solution: bool = False
    kind: str = ""
    """Trials of a kind take about as long as each other."""
    start: "WarmStart | None" = None
    """For an exact run of the network as it is. It must follow from that network, as it is no part of the key."""


@dataclass(frozen=True, eq=False)
class TrialResult:
    seconds: float
    evaluations: int
    objective: float
    monthly_cost: list[float]
    crop_yield: float
    pue: float
    monthly_missing: list[float]
    broken_tons: float
    lower_bound: float | None
    least_missing_tons: float | None
    is_proven_best: bool
    curve: list[list[float]]
    """Evaluations, iterations, objective and missing tons of a search's best plan so far."""
    solution: Solution | None = None
    revenue: float = 0.0
    safety_charge: float = 0.0

    @property
    def cost(self) -> float:
        return sum(self.monthly_cost)

    @property
    def margin(self) -> float:
        return self.revenue - self.cost

    @property
    def missing_tons(self) -> float:
        return sum(self.monthly_missing)

    @property
    def rank(self) -> Rank:
        return Rank(self.broken_tons, self.missing_tons, self.objective)


class TrialKeys:
    """Hashes each trial by all that its result depends on."""

    def __init__(self) -> None:
        self._tables: dict[int, tuple[object, str]] = {}

    def of(self, trial: Trial) -> str:
        tables = [self._digest(table.cells) for name, table in trial.network.tables.items() if name != SCENARIOS]
        how = (
            trial.method,
            trial.seed,
            asdict(trial.settings),
            trial.scenario,
            trial.kept_months,
            trial.wants_solution,
        )
        digest = hashlib.sha256(ascii((code_version(), trial.network.months, tables, how)).encode())
        for part in fields(Solution) if trial.earlier else ():
            digest.update(getattr(trial.earlier, part.name).tobytes())
        return digest.hexdigest()

    def _digest(self, cells: np.ndarray) -> str:
        # Trials share nearly all their tables. Holding the cells keeps their id from being used again.
        if id(cells) not in self._tables:
            self._tables[id(cells)] = cells, hashlib.sha256(ascii(cells.tolist()).encode()).hexdigest()
        return self._tables[id(cells)][1]


def run_trial(trial: Trial, stop: threading.Event | None = None) -> TrialResult:
    """Runs a trial. Raises `Stopped` on `stop`, because a run that was cut short is no measurement."""
    plan = _exact(trial, stop) if trial.method == EXACT else _search(trial, stop)
    if stop and stop.is_set():
        raise Stopped
    return TrialResult(
        seconds=plan.run.seconds,
        evaluations=plan.run.evaluations,
        objective=plan.objective,
        monthly_cost=plan.figures.monthly_costs.sum(axis=0).tolist(),
        crop_yield=plan.figures.crop_yield,
        pue=plan.figures.pue,
        monthly_missing=plan.figures.missing_by_month.tolist(),
        broken_tons=float(sum(abs(rule.tons) for rule in plan.broken_rules)),
        lower_bound=None if plan.gap is None else plan.lower_bound,
        least_missing_tons=plan.proof.least_missing_tons,
        is_proven_best=bool(plan.is_proven_best),
        curve=_curve(plan.run.history),
        solution=plan.solution if trial.wants_solution else None,
        revenue=plan.revenue,
        safety_charge=plan.figures.safety_charge,
    )


def _exact(trial: Trial, stop: threading.Event | None) -> Plan:
    network = trial.network
    if trial.start:
        return _exact_from(trial.start, network, stop)
    start = Plan(network, build_model(network), trial.earlier, Run(EXACT, trial.seed)) if trial.earlier else None
    keep = Keep(start, trial.kept_months) if start and trial.kept_months else None
    return solve(network, method=EXACT, scenario=trial.scenario, keep=keep, start=start, threads=1, stop=stop)


def shared_start(network: Network, stop: threading.Event) -> "WarmStart | None":
    """Returns a start for exact runs that differ from this network only in their weights, where it would help."""
    from pfscm_engine.exact.aggregation import aggregated
    from pfscm_engine.exact.formulation import formulate
    from pfscm_engine.exact.relaxation import relax

    model = build_model(network)
    if model.has_decisions or aggregated(model) is None:
        return None
    try:
        return relax(formulate(model), Monitor(stop=stop)).warm_start
    except Stopped:
        return None


def _exact_from(start: "WarmStart", network: Network, stop: threading.Event | None) -> Plan:
    from pfscm_engine.exact.solver import ExactSolver

    model, monitor = build_model(network), Monitor(stop=stop)
    solver = ExactSolver.with_decisions(model, monitor, None, start, None)
    if (solution := solver.solved_alone()) is None:
        raise Stopped
    run = Run(EXACT, DEFAULT_SEED, monitor.seconds, finished_exactly=True)
    return Plan(network, model, solution, run, solver.bounds(solution))


def _search(trial: Trial, stop: threading.Event | None) -> Plan:
    """Searches as `solve` does with no finish, but leaves out the bound, which would add to the time."""
    from pfscm_engine.search.compiling import ensure_compiled
    from pfscm_engine.search.run import run_search

    model, monitor = build_model(trial.network), Monitor(stop=stop)
    if model.has_decisions:
        options = {"method": trial.method, "seed": trial.seed, "settings": trial.settings}
        return solve(trial.network, finish=False, threads=1, stop=stop, **options)  # type: ignore[arg-type]
    ensure_compiled(monitor)
    monitor.restart_clock()
    solution, evaluations = run_search(model, trial.method, trial.settings, trial.seed, monitor, threads=1)
    run = Run(trial.method, trial.seed, monitor.seconds, evaluations, history=tuple(monitor.history))
    return Plan(trial.network, model, solution, run)


def _curve(history: tuple[Progress, ...]) -> list[list[float]]:
    steps = [
        [step.evaluations, step.iteration, step.objective, step.missing_tons or 0.0]
        for step in history
        if step.evaluations and step.objective is not None
    ]
    if not steps:
        return []
    spent = [step[0] for step in steps]
    chosen = np.searchsorted(spent, np.linspace(spent[0], spent[-1], _CURVE_POINTS), side="right") - 1
    return [steps[at] for at in np.unique(chosen)]


class WorkerMismatch(InputError):
    """A worker or the scheduler lacks PFSCM, or has another version."""


@functools.cache
def code_version() -> str:
    """Returns a stamp of the solving code and its libraries, so that runs by different code are never mixed."""
    root, digest = Path(__file__).parents[2], hashlib.sha256()
    for source in sorted(path.relative_to(root).as_posix() for pattern in _SOLVING for path in root.glob(pattern)):
        digest.update((root / source).read_bytes().replace(b"\r\n", b"\n"))
    libraries = ", ".join(f"{name} {version(name)}" for name in ("highspy", "numba", "numpy"))
    return f"PFSCM {__version__} ({digest.hexdigest()[:8]}) with {libraries}"
