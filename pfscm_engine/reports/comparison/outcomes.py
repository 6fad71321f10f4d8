"""What came of each scenario, beside the plan that it is compared with."""

from dataclasses import dataclass

from pfscm_engine.reports.plan import Plan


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


@dataclass(frozen=True, eq=False)
class Comparison:
    base: Plan
    outcomes: tuple[Outcome, ...]
    base_name: str = "Base"

    @property
    def planned(self) -> list[tuple[str, Plan]]:
        """The outcomes that have a plan."""
        return [(outcome.name, outcome.plan) for outcome in self.outcomes if outcome.plan]
