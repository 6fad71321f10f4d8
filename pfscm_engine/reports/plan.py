"""The result of a run."""

from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import TYPE_CHECKING

from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import Floats
from pfscm_engine.data.problems import InputError
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.explanations import Bottleneck, Cause
from pfscm_engine.model.solution import Solution
from pfscm_engine.model.stages import StageFlows, StageView
from pfscm_engine.progress import Progress
from pfscm_engine.reports import tables
from pfscm_engine.reports.achievement import Achievement, achievement_of
from pfscm_engine.reports.wording import Wording, rounded_up
from pfscm_engine.verify.check import BrokenRule, broken_rules
from pfscm_engine.verify.figures import Figures, measure

if TYPE_CHECKING:
    import pandas as pd

_BOUND_PRECISION = 1e-7
_PROVEN_BEST = 0.005
"""A gap under this much money is rounding, not a gap."""

StoreTons = tuple[str, str, int, float]
"""A site, an item, a month from 0, and tons."""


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
    counted: tuple[StoreTons, ...] = ()
    """The stock that was counted at the ends of kept months."""
    goes_on: bool = False
    """It is the best plan so far of a run that had not ended."""
    under_way: tuple[StoreTons, ...] = ()
    """What the kept months sent that arrives after them."""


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
    site_savings: dict[str, float] = field(default_factory=dict)
    """For each site that the plan could open or close: the money by which the objective would be worse the other way.

    It is infinite where demand would then go missing. A site is absent where that was not worked out.
    """


@dataclass(frozen=True, eq=False)
class Plan:
    """A solution with its figures and proof. The DataFrames are in tons, indexed by names, with a column a month."""

    network: Network
    model: Model
    solution: Solution
    run: Run
    proof: Proof = field(default_factory=Proof)
    warnings: tuple[str, ...] = ()
    warm_start: object = field(default=None, repr=False)
    """The solver's state, for `solve(..., start=plan)`."""
    earlier: "Plan | None" = field(default=None, repr=False, kw_only=True)
    """The plan that a re-plan, or the plan of a rolled network, replaces."""

    @cached_property
    def figures(self) -> Figures:
        return measure(self.model, self.solution)

    @cached_property
    def flows(self) -> StageFlows:
        """The tons of a format 1 network's plan as the paper's five-stage arrays."""
        return StageView(self.model).flows(self.solution)

    @property
    def objective(self) -> float:
        return self.figures.objective

    @property
    def total_cost(self) -> float:
        return self.figures.total_cost

    @property
    def revenue(self) -> float:
        return self.figures.revenue

    @property
    def margin(self) -> float:
        return self.figures.margin

    @property
    def missing_tons(self) -> float:
        return self.figures.missing_tons

    @property
    def lower_bound(self) -> float | None:
        return self.proof.lower_bound

    @property
    def currency(self) -> str:
        return self.network.text("Currency")

    @property
    def money_unit(self) -> str:
        """The unit of a change in the objective, which is not money where cost has no weight."""
        return self.currency if self.model.weights.cost else "points"

    @cached_property
    def achievement(self) -> Achievement:
        return achievement_of(self.model, self.solution, self.figures)

    @cached_property
    def broken_rules(self) -> tuple[BrokenRule, ...]:
        return tuple(broken_rules(self.model, self.solution))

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
        """The gap in money. None also where cost has no weight, since the objective then has no such worth."""
        return None if self.gap is None else self._money(self.gap)

    @property
    def gap_share_of_cost(self) -> float | None:
        """The gap as a share of total cost. Unlike `gap_share`, it means something where revenue offsets the cost."""
        return self.gap_money / self.total_cost if self.gap_money is not None and self.total_cost else None

    @property
    def is_proven_best(self) -> bool:
        return self.gap is not None and self.gap * self.model.weights.money_scale < _PROVEN_BEST

    @property
    def gap_sentence(self) -> str:
        return self.gap_in_words(Wording(self.currency))

    @property
    def kept_span(self) -> str:
        """The kept months, such as "Jan–Mar". Empty where there are none."""
        kept = self.model.months[: self.run.kept_months]
        return "–".join(kept if len(kept) < 2 else (kept[0], kept[-1]))

    @property
    def objective_name(self) -> str:
        """What the plan makes as good as it can, in a planner's words. The gap is a gap in this."""
        model, weights = self.model, self.model.weights
        if not weights.cost:
            return "yield and PUE at their weights"
        if weights.crop_yield or weights.pue:
            return "net cost"
        if model.farms.price.any():
            return "margin" + " less the safety charge" * bool(model.stores.safety_stock.any())
        return "total cost" + " plus the safety charge" * bool(model.stores.safety_stock.any())

    def gap_amounts(self, say: Wording) -> tuple[str | None, str | None]:
        """Returns the gap in money and as a percentage of a named figure, each rounded up."""
        money = self.gap_money
        share, whole = (self.gap_share, "the objective") if money is None else (self.gap_share_of_cost, "total cost")
        amount = None if money is None else say.money(*(rounded_up(money) if money >= _PROVEN_BEST else (0, 0)))
        return amount, f"{say.number(*rounded_up(100 * share))}% of {whole}" if share else None

    def gap_in_words(self, say: Wording) -> str:
        if self.broken_rules:
            return "A plan that breaks rules cannot be compared with the best possible."
        if self.gap is None:
            return "How far this plan is from the best possible is not proven."
        terms = [f"keep {self.kept_span}"] if self.kept_span else []
        terms += (
            ["leave no farm shorter" if self.model.shares_shortage else "miss no more tons"]
            if self.missing_tons
            else []
        )
        among = f" among plans that {' and '.join(terms)}" if terms else ""
        if self.is_proven_best:
            return f"This plan is proven to be the best possible{among}."
        amount, percent = self.gap_amounts(say)
        distance = f"{amount} ({percent})" if amount and percent else amount or percent or f"{self.gap:.2g}"
        return f"In {self.objective_name}, this plan is at most {distance} from the best possible{among}."

    @property
    def finish_gain_money(self) -> float | None:
        """What the exact finish gained on the search's plan."""
        if self.run.search_objective is None or not self.run.finished_exactly:
            return None
        return self._money(self.run.search_objective - self.objective)

    @property
    def production(self) -> "pd.DataFrame":
        return tables.summed(tables.production(self.model, self.solution)).to_frame()

    @property
    def purchases(self) -> "pd.DataFrame":
        return tables.summed(tables.purchases(self.model, self.solution)).to_frame()

    @property
    def shipments(self) -> "pd.DataFrame":
        return tables.summed(tables.shipments(self.model, self.solution)).to_frame()

    @property
    def deliveries(self) -> "pd.DataFrame":
        return tables.summed(tables.deliveries(self.model, self.solution)).to_frame()

    @property
    def inventory(self) -> "pd.DataFrame":
        return tables.inventory(self.model, self.solution).to_frame()

    @property
    def shortfall(self) -> "pd.DataFrame":
        return tables.shortfall(self.model, self.figures).to_frame()

    def in_detail(self, table: str) -> "pd.DataFrame":
        """Returns "production", "purchases", "shipments" or "deliveries" by line, recipe and mode too."""
        makers = {make.__name__: make for title, make in tables.TONS.items() if title in tables.DETAILS}
        if table not in makers:
            raise InputError(f'There is no detail of "{table}". Choose one of {", ".join(makers)}.')
        return makers[table](self.model, self.solution).to_frame()

    @property
    def closed_sites(self) -> tuple[str, ...]:
        return tuple(self.model.sites.names[self.solution.closed])

    def _money(self, objective: float) -> float | None:
        return objective * self.model.weights.money_scale if self.model.weights.cost else None
