"""The result of a run."""

from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property

from pfscm_engine.model.arrays import Floats, Model
from pfscm_engine.model.network import Network
from pfscm_engine.progress import Progress
from pfscm_engine.results.explanations import Bottleneck, Cause
from pfscm_engine.results.figures import Figures, measure
from pfscm_engine.results.flows import Flows


class Status(StrEnum):
    COMPLETE = "complete"
    SHORTFALL = "shortfall"
    BROKEN = "rules broken"


@dataclass(frozen=True)
class Run:
    """How a plan was made."""

    method: str
    seed: int
    seconds: float = 0.0
    evaluations: int = 0
    stopped: bool = False
    """Stop or the time limit cut it short."""
    search_objective: float | None = None
    """What the search reached before the exact finish. None where there was no search."""
    search_missing_tons: float | None = None
    finished_exactly: bool = False
    """The plan is the exact finish's, not the search's."""
    scenario: str | None = None
    settings: dict[str, float] = field(default_factory=dict)
    """The search's settings, by name."""
    history: tuple[Progress, ...] = ()


@dataclass(frozen=True, eq=False)
class Proof:
    """What the relaxation shows. Each part is absent if the run ended before it was known."""

    lower_bound: float | None = None
    """No plan that misses as little as this one has a lower objective."""
    least_missing_tons: float | None = None
    """No plan misses fewer tons."""
    bottlenecks: tuple[Bottleneck, ...] = ()
    farm_marginal_cost: Floats | None = None  # [farm, month]: money for one more ton of uptake demand
    causes: tuple[Cause, ...] = ()


@dataclass(frozen=True, eq=False)
class Plan:
    network: Network
    model: Model
    flows: Flows
    run: Run
    proof: Proof = field(default_factory=Proof)
    warnings: tuple[str, ...] = ()
    warm_start: object = field(default=None, repr=False)
    """The solver's state, for `solve(..., start=plan)`."""

    @cached_property
    def figures(self) -> Figures:
        return measure(self.model, self.flows)

    @property
    def objective(self) -> float:
        return self.figures.objective

    @property
    def total_cost(self) -> float:
        return self.figures.total_cost

    @property
    def missing_tons(self) -> float:
        return self.figures.missing_tons

    @property
    def lower_bound(self) -> float | None:
        return self.proof.lower_bound
