"""What a plan does for the farms: uptake against demand, and how much of its phosphate is recycled."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pfscm_engine.data.numeric import Floats
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.sites import CENTRE
from pfscm_engine.model.solution import Solution
from pfscm_engine.reports.report import Measure, Report
from pfscm_engine.verify.figures import PAPER_PARTS, Figures

SUGGESTED_CEILING = 1.05
_NEARLY_ALL = 1 - 1e-8
NOTABLE_EXCESS = 0.05
"""The ceiling is offered where it would cut more than this share of demand."""


@dataclass(frozen=True, eq=False)
class Achievement:
    """A plan's totals for the farms. A share of nothing is None."""

    delivered_tons: float
    monthly_demand: Floats
    monthly_uptake: Floats
    monthly_missing: Floats
    asked_tons: float
    """Uptake demand and minimums together."""
    missing_tons: float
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
        """The share of demand and minimums that is not missing. A surplus elsewhere makes up for nothing."""
        return min(1 - self.missing_tons / self.asked_tons, _NEARLY_ALL) if self.missing_tons else 1.0

    @property
    def recycled_share(self) -> float | None:
        return self.recycled_tons / self.phosphate_tons if self.phosphate_tons > 0 else None

    @property
    def over_delivers(self) -> bool:
        return self.avoidable_uptake > NOTABLE_EXCESS * self.demand

    def per_ton(self, figure: float) -> float | None:
        return figure / self.delivered_tons if self.delivered_tons > 0 else None


def shown_parts(model: Model, parts: Sequence[str]) -> list[str]:
    """Returns the cost parts to report: all, but for recycling where orders are planned without it."""
    unused = model.only_orders and not model.sites.are(CENTRE).any()
    return [part for part in parts if not (unused and part == "Recycling")]


def achievement_of(model: Model, solution: Solution, figures: Figures) -> Achievement:
    farms, arcs = model.farms, model.arcs
    uptake = np.einsum("fp,fpt->ft", farms.uptake, figures.delivered)
    allowed = replace(
        model, farms=replace(farms, ceiling=np.where(farms.has_orders, np.inf, SUGGESTED_CEILING))
    ).most_uptake
    recycled = float(solution.flows[np.isin(arcs.source, model.centre)].sum())
    return Achievement(
        delivered_tons=float(figures.delivered.sum()),
        asked_tons=float(farms.demand.sum() + farms.minimum.sum()),
        missing_tons=figures.missing_tons,
        monthly_demand=model.farms.demand.sum(axis=0),
        monthly_uptake=uptake.sum(axis=0),
        monthly_missing=figures.missing_uptake.sum(axis=0),
        recycled_tons=recycled,
        phosphate_tons=recycled + float(solution.flows[(arcs.offer >= 0) & (arcs.item == model.items.phosphate)].sum()),
        avoidable_uptake=float(np.maximum(uptake - allowed, 0).sum()),
    )


def ceiling_to_offer(model: Model, achievement: Achievement) -> float | None:
    """Returns a ceiling to suggest. None where the plan is near demand anyway, or the planner has chosen one."""
    return SUGGESTED_CEILING if achievement.over_delivers and np.isinf(model.farms.ceiling).all() else None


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
    note = "Phosphate is what mines and suppliers are paid for it. Transport covers every lane."
    like = Measure("", currency)
    report = Report.monthly("Costs", {"Cost": figures.parts}, model.months, figures.monthly_costs, like, note=note)
    return report.take(np.isin(figures.parts, shown_parts(model, figures.parts)))


def cost_shares(figures: Figures, currency: str, model: Model | None = None) -> Report:
    """Returns each cost and its share of the total. With a model, only its `shown_parts`."""
    parts = list(figures.parts) if model is None else shown_parts(model, figures.parts)
    costs, total = np.array([figures.costs[part] for part in parts]), figures.total_cost
    share = Measure("Share", decimals=1, percent=True)
    measures = [(Measure("Amount", currency), costs), (share, costs / total if total else np.nan)]
    return Report.of("The six costs" if tuple(parts) == PAPER_PARTS else "The costs", {"Cost": parts}, measures)
