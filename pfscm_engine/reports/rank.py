"""Which of two plans is the better."""

from typing import NamedTuple

from pfscm_engine.data.numeric import NEGLIGIBLE_TONS
from pfscm_engine.model.arrays import Model
from pfscm_engine.reports.figures import measure
from pfscm_engine.reports.flows import Flows
from pfscm_engine.reports.rules import broken_rules


class Rank(NamedTuple):
    """Plans rank by tons of broken rules, then by missing tons, then by objective."""

    broken: float
    missing: float
    objective: float

    @classmethod
    def of(cls, model: Model, flows: Flows) -> "Rank":
        """By the plain check, which shares nothing with any solver."""
        figures = measure(model, flows)
        return cls(sum(abs(rule.tons) for rule in broken_rules(model, flows)), figures.missing_tons, figures.objective)

    @property
    def is_complete(self) -> bool:
        return max(self.broken, self.missing) <= NEGLIGIBLE_TONS

    def beats(self, other: "Rank") -> bool:
        for own, others in ((self.broken, other.broken), (self.missing, other.missing)):
            if abs(own - others) > NEGLIGIBLE_TONS:
                return own < others
        return self.objective < other.objective - 1e-13
