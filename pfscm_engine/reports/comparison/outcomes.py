"""What came of each scenario, beside the plan that it is compared with."""

from dataclasses import dataclass

from pfscm_engine.reports.comparison.difference import Difference
from pfscm_engine.reports.plan import Plan


@dataclass(frozen=True)
class BaseDeliveries:
    """What delivering just what the base's plan delivers comes to in a scenario."""

    total_cost: float
    missing_tons: float
    doubt: float
    """Its proven gap and the base's together, in money."""


@dataclass(frozen=True, eq=False)
class Outcome:
    """A plan, or else why there is none."""

    name: str
    changes: tuple[str, ...] = ()
    """How its network differs from the base's, in words."""
    plan: Plan | None = None
    failure: str = ""
    stopped: bool = False
    """Stop came before it had a plan."""
    base_deliveries: BaseDeliveries | None = None
    """Known where its deliveries differ from the base's."""


@dataclass(frozen=True, eq=False)
class Comparison:
    base: Plan
    outcomes: tuple[Outcome, ...]
    base_name: str = "Base"

    @property
    def planned(self) -> list[tuple[str, Plan]]:
        """The outcomes that have a plan."""
        return [(outcome.name, outcome.plan) for outcome in self.outcomes if outcome.plan]

    def difference(self, plan: Plan) -> Difference:
        """Returns a plan beside the base, with the same figures as every other plan here."""
        return Difference(self.base, plan, tuple(other for _, other in self.planned))
