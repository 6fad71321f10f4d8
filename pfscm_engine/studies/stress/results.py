"""What one re-plan of the stress study loses against the same re-plan with no bad luck."""

import math
from dataclasses import dataclass
from typing import Any

from pfscm_engine.data.numeric import TOLERANCE
from pfscm_engine.model.arrays import Weights
from pfscm_engine.reports.report import Measure, Report
from pfscm_engine.reports.study_report import figure
from pfscm_engine.studies.running.trial import TrialResult
from pfscm_engine.studies.study import Subject

MARGIN = "Margin"
_LEAST_MONEY = 0.5


@dataclass(frozen=True, eq=False)
class StressRun:
    """A re-plan after a disruption, and the baseline re-plan without it. Both keep the same `kept_months`."""

    record: TrialResult
    baseline: TrialResult
    kept_months: int
    weights: Weights

    @property
    def cost(self) -> float:
        """The whole plan's cost. A price has no months, so the kept ones are taken at the baseline's prices."""
        return sum(self.baseline.monthly_cost[: self.kept_months]) + sum(self.record.monthly_cost[self.kept_months :])

    @property
    def extra_cost(self) -> float:
        return self.cost - self.baseline.cost

    @property
    def margin(self) -> float:
        return self.record.revenue - self.cost

    @property
    def lost_margin(self) -> float:
        return self.baseline.margin - self.margin

    @property
    def lost_yield(self) -> float:
        return self.baseline.crop_yield - self.record.crop_yield

    @property
    def extra_net_cost(self) -> float:
        """The margin lost, the extra safety charge, and the worth of the lost yield and PUE if cost has a weight."""
        weights = self.weights
        lost = weights.yield_worth * self.lost_yield + weights.pue_worth * (self.baseline.pue - self.record.pue)
        return self.lost_margin + self.record.safety_charge - self.baseline.safety_charge + weights.cost_factor * lost

    @property
    def falls_short(self) -> bool:
        """Whether more is missing or broken than with no bad luck, so that no saving counts."""
        return self.extra_missing_tons > 0 or self.extra_broken_tons > 0

    def unless_false_gain(self, loss: float) -> float:
        """Returns a loss, or NaN for a gain that comes of falling short."""
        return math.nan if self.falls_short and loss < 0 else loss

    @property
    def missing_tons(self) -> float:
        """The tons missing in the months that were planned again."""
        return _significant(sum(self.record.monthly_missing[self.kept_months :]))

    @property
    def extra_missing_tons(self) -> float:
        return _significant(self.record.missing_tons - self.baseline.missing_tons)

    @property
    def extra_broken_tons(self) -> float:
        return _significant(self.record.broken_tons - self.baseline.broken_tons)

    @property
    def gap_money(self) -> float:
        """The two proven gaps together, in money. The solver alone could cause a difference this large."""
        gaps = (
            each.objective - each.lower_bound for each in (self.record, self.baseline) if each.lower_bound is not None
        )
        return max(sum(gaps) * self.weights.money_scale, _LEAST_MONEY)

    @property
    def unproven_tons(self) -> float:
        """How many of the missing tons a better plan might yet deliver."""
        return _significant(self.record.missing_tons - (self.record.least_missing_tons or 0.0))


def for_network(fmt: Subject, report: Report) -> Report:
    """Returns a report without the figures that mean nothing in this network."""
    unused = [] if fmt.has_prices else [MARGIN, "Margin lost", "Revenue lost"]
    return report.without(*unused, *("Crop yield", "PUE", "Yield lost") * (not has_agronomy(fmt)))


def has_agronomy(fmt: Subject) -> bool:
    return not fmt.network.every_farm_orders or any(fmt.network.number(name) for name in ("Yield weight", "PUE weight"))


def run_columns(stressed: list[StressRun], currency: str) -> list[tuple[Measure, Any]]:
    return [
        (figure(MARGIN, currency), [each.margin for each in stressed]),
        (figure("Total cost", currency), [each.cost for each in stressed]),
        (figure("Extra cost", currency), [each.extra_cost for each in stressed]),
        (figure("Missing", "t", 1), [each.missing_tons for each in stressed]),
        (figure("Of which unproven", "t", 1), [each.unproven_tons for each in stressed]),
        (figure("Rules broken by", "t", 1), [each.record.broken_tons for each in stressed]),
        (figure("Crop yield", "t"), [each.record.crop_yield for each in stressed]),
        (figure("PUE", "t"), [each.record.pue for each in stressed]),
        (figure("Seconds", decimals=2), [each.record.seconds for each in stressed]),
    ]


def _significant(tons: float) -> float:
    return tons if abs(tons) > TOLERANCE else 0.0
