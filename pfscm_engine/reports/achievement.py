"""What a plan does for the farms: uptake against demand, and how much of its phosphate is recycled."""

import math
from dataclasses import dataclass, replace

import numpy as np

from pfscm_engine.data.numeric import Floats
from pfscm_engine.model.arrays import Model
from pfscm_engine.reports.figures import COST_PARTS, Figures
from pfscm_engine.reports.flows import Flows
from pfscm_engine.reports.report import Measure, Report

SUGGESTED_CEILING = 1.05
NOTABLE_EXCESS = 0.05
"""The ceiling is offered where it would cut more than this share of demand."""


@dataclass(frozen=True, eq=False)
class Achievement:
    """A share of nothing is None."""

    delivered_tons: float
    monthly_demand: Floats
    monthly_uptake: Floats
    monthly_missing: Floats
    recycled_tons: float
    phosphate_tons: float
    avoidable_uptake: float
    """What lies above the suggested ceiling, so is not forced by whole batches or by minimums."""

    @property
    def demand(self) -> float:
        return float(self.monthly_demand.sum())

    @property
    def uptake(self) -> float:
        return float(self.monthly_uptake.sum())

    @property
    def demand_met(self) -> float:
        """One farm's surplus does not make up for another's shortage."""
        return 1 - float(self.monthly_missing.sum()) / self.demand if self.demand else 1.0

    @property
    def recycled_share(self) -> float | None:
        return self.recycled_tons / self.phosphate_tons if self.phosphate_tons > 0 else None

    @property
    def over_delivers(self) -> bool:
        return self.avoidable_uptake > NOTABLE_EXCESS * self.demand

    def per_ton(self, figure: float) -> float | None:
        return figure / self.delivered_tons if self.delivered_tons > 0 else None


def achievement_of(model: Model, flows: Flows, figures: Figures) -> Achievement:
    uptake = np.einsum("fp,fpt->ft", model.farms.uptake, flows.deliveries)
    allowed = replace(model, uptake_ceiling=SUGGESTED_CEILING).most_uptake
    recycled = float(flows.recycled.sum())
    return Achievement(
        delivered_tons=float(flows.deliveries.sum()),
        monthly_demand=model.farms.demand.sum(axis=0),
        monthly_uptake=uptake.sum(axis=0),
        monthly_missing=figures.missing_uptake.sum(axis=0),
        recycled_tons=recycled,
        phosphate_tons=recycled + float(flows.purchases[model.offers.material == 0].sum()),
        avoidable_uptake=float(np.maximum(uptake - allowed, 0).sum()),
    )


def ceiling_to_offer(model: Model, achievement: Achievement) -> float | None:
    """None where the plan is near demand anyway, or the planner has already chosen a ceiling."""
    return SUGGESTED_CEILING if achievement.over_delivers and math.isinf(model.uptake_ceiling) else None


def uptake_table(model: Model, achievement: Achievement) -> Report:
    rows = {"Demanded": achievement.monthly_demand, "Delivered": achievement.monthly_uptake}
    if achievement.monthly_missing.any():
        rows["Missing"] = achievement.monthly_missing
    return Report.monthly(
        "Uptake",
        {"Uptake": list(rows)},
        model.months,
        np.array(list(rows.values())),
        Measure("", "t", 0 if achievement.demand >= 1000 else 1, adds_up=False),
        note="Phosphorus that crops take up. One farm's surplus does not make up for another's shortage.",
    )


def cost_table(model: Model, figures: Figures, currency: str) -> Report:
    note = "Phosphate is what mines and suppliers are paid for it. Transport covers all six legs."
    like = Measure("", currency)
    return Report.monthly("Costs", {"Cost": COST_PARTS}, model.months, figures.monthly_costs, like, note=note)


def cost_shares(figures: Figures, currency: str) -> Report:
    costs, total = figures.monthly_costs.sum(axis=1), figures.total_cost
    share = Measure("Share", decimals=1, percent=True)
    measures = [(Measure("Amount", currency), costs), (share, costs / total if total else np.nan)]
    return Report.of("The six costs", {"Cost": COST_PARTS}, measures)
