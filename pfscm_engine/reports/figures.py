"""What a plan costs and achieves (equations 1–10), and what it leaves unmet."""

from dataclasses import dataclass

import numpy as np

from pfscm_engine.data.numeric import NEGLIGIBLE_TONS, Floats
from pfscm_engine.model.arrays import Model
from pfscm_engine.reports.flows import Flows

COST_PARTS = ("Phosphate", "Other materials", "Production", "Recycling", "Holding", "Transport")


@dataclass(frozen=True, eq=False)
class Figures:
    monthly_costs: Floats  # [part, month], in the order of COST_PARTS
    crop_yield: float
    pue: float
    objective: float
    missing_uptake: Floats  # [farm, month]
    missing_minimum: Floats  # [farm, product, month]

    @property
    def costs(self) -> dict[str, float]:
        return dict(zip(COST_PARTS, self.monthly_costs.sum(axis=1).tolist(), strict=True))

    @property
    def total_cost(self) -> float:
        return float(self.monthly_costs.sum())

    @property
    def missing_tons(self) -> float:
        return float(self.missing_uptake.sum() + self.missing_minimum.sum())


def open_lanes(freight: Floats) -> Floats:
    """Freight with closed lanes at 0, for multiplying by tons. Using a closed lane is a broken rule, not a cost."""
    return np.where(np.isfinite(freight), freight, 0.0)


def measure(model: Model, flows: Flows) -> Figures:
    farms, offers = model.farms, model.offers

    def over_deliveries(per_ton: Floats) -> Floats:
        return np.einsum("fp,fpt->t", per_ton, flows.deliveries)

    bought = offers.price[:, None] * flows.purchases.sum(axis=1)
    holding = (
        model.plants.holding_cost @ flows.plant_stock.sum(axis=1)
        + model.distributors.holding_cost @ flows.distributor_stock.sum(axis=1)
        + model.centre.holding_cost @ flows.centre_stock.sum(axis=1)
    )
    transport = (
        np.einsum("om,omt->t", open_lanes(offers.freight), flows.purchases)
        + open_lanes(model.recycled_freight) @ flows.recycled
        + np.einsum("md,mdpt->t", open_lanes(model.shipping), flows.shipments)
        + over_deliveries(open_lanes(farms.freight)[:, None] + farms.leachate_freight)
    )
    monthly_costs = np.array(
        [
            bought[offers.material == 0].sum(axis=0),
            bought[offers.material != 0].sum(axis=0),
            np.einsum("mp,mpt->t", model.lines.cost, flows.production),
            model.recycling_cost * over_deliveries(farms.recovered),
            holding,
            transport,
        ]
    )
    crop_yield, pue = float(over_deliveries(farms.crop_yield).sum()), float(over_deliveries(farms.pue).sum())
    return Figures(
        monthly_costs=monthly_costs,
        crop_yield=crop_yield,
        pue=pue,
        objective=model.weights.objective(float(monthly_costs.sum()), crop_yield, pue),
        missing_uptake=_unmet(farms.demand - np.einsum("fp,fpt->ft", farms.uptake, flows.deliveries)),
        missing_minimum=_unmet(farms.minimum - flows.deliveries),
    )


def _unmet(tons: Floats) -> Floats:
    return np.where(tons > NEGLIGIBLE_TONS, tons, 0.0)
