"""The result of a run."""

from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import TYPE_CHECKING

from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import Floats
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.explanations import Bottleneck, Cause
from pfscm_engine.progress import Progress
from pfscm_engine.reports import tables
from pfscm_engine.reports.achievement import Achievement, achievement_of
from pfscm_engine.reports.figures import Figures, measure
from pfscm_engine.reports.flows import Flows
from pfscm_engine.reports.rules import BrokenRule, broken_rules
from pfscm_engine.reports.sentences import PROVEN_BEST, Sentences

if TYPE_CHECKING:
    import pandas as pd

_BOUND_PRECISION = 1e-7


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
    kept_months: int = 0
    """How many months were kept from an earlier plan. The proof is then about plans that keep them too."""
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
    """Every figure is worked out from `flows`. The DataFrames are in tons, indexed by names, with a column a month."""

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

    @property
    def currency(self) -> str:
        return self.network.text("Currency")

    @cached_property
    def achievement(self) -> Achievement:
        return achievement_of(self.model, self.flows, self.figures)

    @cached_property
    def broken_rules(self) -> tuple[BrokenRule, ...]:
        return tuple(broken_rules(self.model, self.flows))

    @property
    def status(self) -> Status:
        if self.broken_rules:
            return Status.BROKEN
        return Status.SHORTFALL if self.missing_tons else Status.COMPLETE

    @property
    def gap(self) -> float | None:
        """How far the objective may be above the best possible. None where that is not proven."""
        if self.lower_bound is None or self.broken_rules:
            return None
        gap = self.objective - self.lower_bound
        # A bound that lies above a valid plan proves nothing, and must not read as a perfect plan.
        return max(gap, 0.0) if gap > -_BOUND_PRECISION * max(1.0, abs(self.objective)) else None

    @property
    def gap_share(self) -> float | None:
        return self.gap / abs(self.lower_bound) if self.gap is not None and self.lower_bound else None

    @property
    def gap_money(self) -> float | None:
        """None also where cost has no weight, since the objective then has no worth in money."""
        return None if self.gap is None else self._money(self.gap)

    @property
    def is_proven_best(self) -> bool:
        return self.gap is not None and self.gap * self.model.weights.money_scale < PROVEN_BEST

    @property
    def gap_sentence(self) -> str:
        return Sentences(self).gap

    @property
    def finish_gain_money(self) -> float | None:
        """What the exact finish gained on the search's plan."""
        if self.run.search_objective is None or not self.run.finished_exactly:
            return None
        return self._money(self.run.search_objective - self.objective)

    @property
    def production(self) -> "pd.DataFrame":
        return tables.production(self.model, self.flows).to_frame()

    @property
    def purchases(self) -> "pd.DataFrame":
        return tables.purchases(self.model, self.flows).to_frame()

    @property
    def shipments(self) -> "pd.DataFrame":
        return tables.shipments(self.model, self.flows).to_frame()

    @property
    def deliveries(self) -> "pd.DataFrame":
        return tables.deliveries(self.model, self.flows).to_frame()

    @property
    def inventory(self) -> "pd.DataFrame":
        return tables.inventory(self.model, self.flows).to_frame()

    @property
    def shortfall(self) -> "pd.DataFrame":
        return tables.shortfall(self.model, self.figures).to_frame()

    def _money(self, objective: float) -> float | None:
        return objective * self.model.weights.money_scale if self.model.weights.cost else None
