"""What a solution costs and achieves (equations 1–10), and what it leaves unmet."""

from dataclasses import dataclass

import numpy as np

from pfscm_engine.data.numeric import NEGLIGIBLE_TONS, Floats, finite, sum_by
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.solution import Solution

PAPER_PARTS = ("Phosphate", "Other materials", "Production", "Recycling", "Holding", "Transport")
COST_PARTS = (*PAPER_PARTS, "Set-ups", "Handling", "Fixed costs", "Contract penalties")


@dataclass(frozen=True, eq=False)
class Figures:
    parts: tuple[str, ...]
    """The paper's six costs, and those of the others that the network can have."""
    monthly_costs: Floats  # [part, month]
    revenue: float
    safety_charge: float
    """For stock under the safety stock. It steers the plan, but is not cash."""
    crop_yield: float
    pue: float
    objective: float
    delivered: Floats  # [farm, product, month]
    missing_uptake: Floats  # [farm, month]
    missing_minimum: Floats  # [farm, product, month]

    @property
    def costs(self) -> dict[str, float]:
        return dict(zip(self.parts, self.monthly_costs.sum(axis=1).tolist(), strict=True))

    @property
    def total_cost(self) -> float:
        return float(self.monthly_costs.sum())

    @property
    def margin(self) -> float:
        return self.revenue - self.total_cost

    @property
    def charged_cost(self) -> float:
        """What the objective takes for cost."""
        return self.safety_charge - self.margin

    @property
    def missing_by_month(self) -> Floats:
        return self.missing_uptake.sum(axis=0) + self.missing_minimum.sum(axis=(0, 1))

    @property
    def missing_tons(self) -> float:
        return float(self.missing_by_month.sum())


def part_title(part: str) -> str:
    """Names a cost part where it stands among other figures."""
    return f"{part} cost" if part in (*PAPER_PARTS, "Handling") else part


def cost_parts(model: Model) -> tuple[str, ...]:
    """Returns the paper's six costs, and those of the others that a network can have."""
    others = model.processes.setup_cost, model.sites.handling_cost, model.sites.fixed_cost, model.contracts.minimum
    return (
        *PAPER_PARTS,
        *(part for part, own in zip(COST_PARTS[len(PAPER_PARTS) :], others, strict=True) if own.any()),
    )


def measure(model: Model, solution: Solution) -> Figures:
    """Works out a solution's figures from its tons. Using a closed lane is a broken rule, and not a cost."""
    farms, offers, arcs = model.farms, model.offers, model.arcs
    delivered = model.at_farms(solution.flows)
    sites, stores, contracts = model.sites, model.stores, model.contracts
    bought = sum_by(arcs.offer, solution.flows, len(offers.site))
    paid = offers.price * bought
    freight = finite(model.lanes.cost) * sum_by(arcs.lane, solution.flows, len(model.lanes))
    freight += model.lanes.load_cost * solution.loads(model)
    # A penalty falls due in its contract's last month.
    last_month = len(model.months) - 1 - contracts.window[:, ::-1].argmax(axis=1)
    untaken = np.maximum(contracts.minimum - (bought[contracts.offer] * contracts.window).sum(axis=1), 0)
    is_phosphate = offers.item == model.items.phosphate
    monthly_costs = np.array(
        [
            paid[is_phosphate].sum(axis=0),
            paid[~is_phosphate].sum(axis=0),
            (model.processes.cost * solution.runs).sum(axis=0),
            model.recycling_cost * (farms.recovered * delivered).sum(axis=(0, 1)),
            (model.stores.holding_cost * solution.stocks).sum(axis=0),
            freight.sum(axis=0) + (farms.leachate_freight * delivered).sum(axis=(0, 1)),
            (model.processes.setup_cost * solution.setups).sum(axis=0),
            (sites.handling_cost * sum_by(arcs.origin, solution.flows, len(sites))).sum(axis=0),
            sites.fixed_cost[~solution.closed].sum(axis=0),
            sum_by(last_month, contracts.penalty * untaken, len(model.months)),
        ]
    )
    crop_yield, pue = (float((per_ton * delivered.sum(axis=2)).sum()) for per_ton in (farms.crop_yield, farms.pue))
    revenue, parts = float((farms.price * delivered).sum()), cost_parts(model)
    below = np.maximum(stores.safety_stock - solution.stocks, 0) * ~solution.closed[stores.site, None]
    safety_charge = float((stores.safety_cost * below).sum())
    return Figures(
        parts=parts,
        monthly_costs=monthly_costs[[COST_PARTS.index(part) for part in parts]],
        revenue=revenue,
        safety_charge=safety_charge,
        crop_yield=crop_yield,
        pue=pue,
        objective=model.weights.objective(float(monthly_costs.sum()) - revenue + safety_charge, crop_yield, pue),
        delivered=delivered,
        missing_uptake=_unmet(farms.demand - np.einsum("fp,fpt->ft", farms.uptake, delivered)),
        missing_minimum=_unmet(farms.minimum - delivered),
    )


def _unmet(tons: Floats) -> Floats:
    return np.where(tons > NEGLIGIBLE_TONS, tons, 0.0)


def missed_by_priority(model: Model, figures: Figures) -> tuple[float, ...]:
    """Returns what each priority misses, from the first: its tons, or with fair shares the sum of missing² / needed."""
    farms, missed = model.farms, np.zeros(len(model.farms))
    for missing, needed in ((figures.missing_uptake, farms.demand), (figures.missing_minimum, farms.minimum)):
        share = np.divide(missing, needed, out=np.zeros(needed.shape), where=needed > 0) if model.fair_shares else 1
        missed += (missing * share).reshape(len(farms), -1).sum(axis=1)
    return tuple(float(missed[farms.priority == priority].sum()) for priority in np.unique(farms.priority))
