"""A re-plan after bad luck, beside the same re-plan with none."""

from dataclasses import dataclass
from typing import Any

from pfscm_engine.data.numeric import TOLERANCE
from pfscm_engine.model.arrays import Weights
from pfscm_engine.reports.report import Measure
from pfscm_engine.studies.running.trial import Record
from pfscm_engine.studies.tables import figure

_LEAST_MONEY = 0.5


@dataclass(frozen=True, eq=False)
class Setback:
    """Both records keep the same `kept_months`."""

    record: Record
    calm: Record
    kept_months: int
    weights: Weights

    @property
    def cost(self) -> float:
        """For the whole year. A price has no months, so the kept ones are taken at the prices that were paid."""
        return sum(self.calm.monthly_cost[: self.kept_months]) + sum(self.record.monthly_cost[self.kept_months :])

    @property
    def extra_cost(self) -> float:
        return self.cost - self.calm.cost

    @property
    def lost_yield(self) -> float:
        return self.calm.crop_yield - self.record.crop_yield

    @property
    def extra_net_cost(self) -> float:
        """With the worth of the yield and PUE that are lost. Where cost has no weight, they have no worth in money."""
        weights = self.weights
        lost = weights.yield_worth * self.lost_yield + weights.pue_worth * (self.calm.pue - self.record.pue)
        return self.extra_cost + weights.cost_factor * lost

    @property
    def missing_tons(self) -> float:
        """In the months that were planned again."""
        return _significant(sum(self.record.monthly_missing[self.kept_months :]))

    @property
    def extra_missing_tons(self) -> float:
        return _significant(self.record.missing_tons - self.calm.missing_tons)

    @property
    def extra_broken_tons(self) -> float:
        return _significant(self.record.broken_tons - self.calm.broken_tons)

    @property
    def doubt(self) -> float:
        """The two proven gaps together, in money. The solver alone could cause a difference this large."""
        gaps = (each.objective - each.lower_bound for each in (self.record, self.calm) if each.lower_bound is not None)
        return max(sum(gaps) * self.weights.money_scale, _LEAST_MONEY)

    @property
    def unproven_tons(self) -> float:
        """How many of the missing tons a better plan might yet deliver."""
        return _significant(self.record.missing_tons - (self.record.least_missing_tons or 0.0))


def run_columns(setbacks: list[Setback], currency: str) -> list[tuple[Measure, Any]]:
    return [
        (figure("Total cost", currency), [each.cost for each in setbacks]),
        (figure("Extra cost", currency), [each.extra_cost for each in setbacks]),
        (figure("Missing", "t", 1), [each.missing_tons for each in setbacks]),
        (figure("Of which unproven", "t", 1), [each.unproven_tons for each in setbacks]),
        (figure("Rules broken by", "t", 1), [each.record.broken_tons for each in setbacks]),
        (figure("Crop yield", "t"), [each.record.crop_yield for each in setbacks]),
        (figure("PUE", "t"), [each.record.pue for each in setbacks]),
        (figure("Seconds", decimals=2), [each.record.seconds for each in setbacks]),
    ]


def _significant(tons: float) -> float:
    return tons if abs(tons) > TOLERANCE else 0.0
