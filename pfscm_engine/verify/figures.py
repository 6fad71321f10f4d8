"""What a solution costs and achieves (equations 1–10), and what it leaves unmet."""

from dataclasses import dataclass

import numpy as np

from pfscm_engine.data.numeric import NEGLIGIBLE_TONS, Floats, finite, sum_by
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.solution import Solution

COST_PARTS = ("Phosphate", "Other materials", "Production", "Recycling", "Holding", "Transport")


@dataclass(frozen=True, eq=False)
class Figures:
    monthly_costs: Floats  # [part, month], in the order of COST_PARTS
    crop_yield: float
    pue: float
    objective: float
    delivered: Floats  # [farm, product, month]
    missing_uptake: Floats  # [farm, month]
    missing_minimum: Floats  # [farm, product, month]

    @property
    def costs(self) -> dict[str, float]:
        return dict(zip(COST_PARTS, self.monthly_costs.sum(axis=1).tolist(), strict=True))

    @property
    def total_cost(self) -> float:
        return float(self.monthly_costs.sum())

    @property
    def missing_by_month(self) -> Floats:
        return self.missing_uptake.sum(axis=0) + self.missing_minimum.sum(axis=(0, 1))

    @property
    def missing_tons(self) -> float:
        return float(self.missing_by_month.sum())


def measure(model: Model, solution: Solution) -> Figures:
    """Works out a solution's figures from its tons. Using a closed lane is a broken rule, and not a cost."""
    farms, offers, arcs = model.farms, model.offers, model.arcs
    delivered = model.at_farms(solution.flows)
    paid = offers.price * sum_by(arcs.offer, solution.flows, len(offers.site))
    freight = finite(model.lanes.cost) * sum_by(arcs.lane, solution.flows, len(model.lanes))
    is_phosphate = offers.item == model.items.phosphate
    monthly_costs = np.array(
        [
            paid[is_phosphate].sum(axis=0),
            paid[~is_phosphate].sum(axis=0),
            (model.processes.cost * solution.runs).sum(axis=0),
            model.recycling_cost * (farms.recovered * delivered).sum(axis=(0, 1)),
            (model.stores.holding_cost * solution.stocks).sum(axis=0),
            freight.sum(axis=0) + (farms.leachate_freight * delivered).sum(axis=(0, 1)),
        ]
    )
    crop_yield, pue = (float((per_ton * delivered.sum(axis=2)).sum()) for per_ton in (farms.crop_yield, farms.pue))
    return Figures(
        monthly_costs=monthly_costs,
        crop_yield=crop_yield,
        pue=pue,
        objective=model.weights.objective(float(monthly_costs.sum()), crop_yield, pue),
        delivered=delivered,
        missing_uptake=_unmet(farms.demand - np.einsum("fp,fpt->ft", farms.uptake, delivered)),
        missing_minimum=_unmet(farms.minimum - delivered),
    )


def _unmet(tons: Floats) -> Floats:
    return np.where(tons > NEGLIGIBLE_TONS, tons, 0.0)
