"""What it costs to serve each farm: average costs, carried along the flows and through stock.

Each store pools the cost of a product's stock and arrivals, and every ton that leaves takes an equal share of it.
Opening stock was paid for before the plan, so it comes free. Recycling, leachate freight and the centre's holding
cost travel with the recovered phosphate to whoever uses it.

Arrays of costs have the six parts as their first axis, and then the tons of opening stock, which travel the same way.
"""

from dataclasses import dataclass, replace

import numpy as np

from pfscm_engine.data.numeric import Floats
from pfscm_engine.model.arrays import Model, Stores
from pfscm_engine.reports.figures import COST_PARTS, open_lanes
from pfscm_engine.reports.flows import Flows
from pfscm_engine.reports.report import TOTAL, Measure, Report

CLOSING_STOCK = "(closing stock)"
UNUSED_MATERIALS = "(unused materials)"

_PHOSPHATE, _MATERIALS, _PRODUCTION, _RECYCLING, _HOLDING, _TRANSPORT, _OPENING = range(len(COST_PARTS) + 1)
_CARRIED = _OPENING + 1
_NOTE = (
    "Average costs, carried along the flows and through stock. With what stays in closing stock, they add up to the "
    "total cost. Recycling is charged to the products that use the recovered phosphate. Opening stock was paid "
    "for before the plan, so a site that draws on it looks cheaper."
)


@dataclass
class _Pool:
    """The cost and the tons that a kind of store holds."""

    stores: Stores
    cost: Floats  # [part, site, item]
    tons: Floats  # [site, item]

    @classmethod
    def opening(cls, stores: Stores) -> "_Pool":
        return cls(stores, np.zeros((_CARRIED, *stores.opening.shape)), stores.opening.copy())

    def receive(self, cost: Floats, tons: Floats) -> None:
        self.cost += cost
        self.tons += tons

    def issue(self, tons: Floats) -> Floats:
        """Takes tons out, and returns the cost of each."""
        # A plan that breaks rules can issue more than is there. It then takes the whole cost, and no more.
        per_ton = _share(self.cost, np.maximum(self.tons, tons))
        self.cost -= per_ton * tons
        self.tons -= tons
        return per_ton

    def hold(self, stock: Floats) -> None:
        self.cost[_HOLDING] += self.stores.holding_cost[:, None] * stock


def farm_cost_to_serve(model: Model, flows: Flows, currency: str) -> Report:
    """A row for each farm, then one for each site whose closing stock carries cost."""
    farms = model.farms
    served, pools, unused = _carry_costs(model, flows)
    left = [(CLOSING_STOCK, pool.stores.names, pool.cost.sum(axis=2)) for pool in pools]
    left.append((UNUSED_MATERIALS, model.plants.names, unused))
    groups = [model.distributors.names[distributor] for distributor in farms.distributor]
    names, costs = list(farms.names), [served[:_OPENING]]
    for group, sites, cost in left:
        kept = np.flatnonzero(np.abs(cost[:_OPENING]).sum(axis=0) > 1e-6)
        groups += [group] * len(kept)
        names += [sites[site] for site in kept]
        costs.append(cost[:_OPENING, kept])
    parts, tons = np.hstack(costs), flows.deliveries.sum(axis=2)
    no_tons = (0, len(names) - len(farms.names))
    measures = [
        (Measure("Delivered", "t"), np.pad(tons.sum(axis=1), no_tons)),
        (Measure("Uptake", "t", 1), np.pad((tons * farms.uptake).sum(axis=1), no_tons)),
        (Measure(TOTAL, currency), parts.sum(axis=0)),
        (Measure("Per ton", f"{currency}/t", 2, ratio_of=(2, 0)), None),
        (Measure("Per ton of uptake", f"{currency}/t", 2, ratio_of=(2, 1)), None),
        *((Measure(part, currency), cost) for part, cost in zip(COST_PARTS, parts, strict=True)),
    ]
    if served[_OPENING].any():
        measures.insert(5, (Measure("Opening stock", "t"), np.pad(served[_OPENING], no_tons)))
    return Report.of("Cost to serve farms", {"Distributor": groups, "Farm": names}, measures, _NOTE)


def distributor_cost_to_serve(farms: Report) -> Report:
    return replace(farms.grouped("Distributor"), title="Cost to serve distributors")


def _carry_costs(model: Model, flows: Flows) -> tuple[Floats, list[_Pool], Floats]:
    """The cost that reaches each farm, the stores after the last month, and each plant's unused materials."""
    farms = model.farms
    plants, depots, centre = pools = [_Pool.opening(s) for s in (model.plants, model.distributors, model.centre)]
    plants.cost[_OPENING], depots.cost[_OPENING] = plants.tons, depots.tons
    served, unused = np.zeros((_CARRIED, len(farms.names))), np.zeros(plants.cost.shape[:2])
    for month in range(len(model.months)):
        made, shipped, delivered = (t[..., month] for t in (flows.production, flows.shipments, flows.deliveries))

        # The centre sends only last month's stock, so it issues before it receives.
        recycled = centre.issue(np.full(centre.tons.shape, flows.recycled[:, month].sum())).sum(axis=(1, 2))
        materials = _material_costs(model, flows, month, recycled)
        needed = made @ model.recipe
        unused += (materials * (needed <= 0)).sum(axis=2)
        making = _share(materials, needed) @ model.recipe.T * made
        making[_PRODUCTION] += model.lines.cost * made
        plants.receive(making, made)

        arriving = np.einsum("cmp,mdp->cdp", plants.issue(shipped.sum(axis=1)), shipped)
        arriving[_TRANSPORT] += np.einsum("md,mdp->dp", open_lanes(model.shipping), shipped)
        depots.receive(arriving, shipped.sum(axis=0))

        leaving = np.zeros(depots.tons.shape)
        np.add.at(leaving, farms.distributor, delivered)
        served += np.einsum("cfp,fp->cf", depots.issue(leaving)[:, farms.distributor], delivered)
        served[_TRANSPORT] += open_lanes(farms.freight) * delivered.sum(axis=1)

        recovered, recycling = (farms.recovered * delivered).sum(), np.zeros(centre.cost.shape)
        recycling[_RECYCLING] = model.recycling_cost * recovered
        recycling[_TRANSPORT] = (farms.leachate_freight * delivered).sum()
        centre.receive(recycling, recovered)

        for pool, stock in zip(pools, (flows.plant_stock, flows.distributor_stock, flows.centre_stock), strict=True):
            pool.hold(stock[..., month])
    return served, pools, unused


def _material_costs(model: Model, flows: Flows, month: int, recycled_per_ton: Floats) -> Floats:
    """[part, plant, material]: what the month's materials cost at the plant's gate."""
    offers, bought, recycled = model.offers, flows.purchases[..., month], flows.recycled[:, month]
    sells = np.eye(len(model.materials))[offers.material]
    paid = (offers.price[:, None] * bought).T @ sells
    costs = np.zeros((_CARRIED, *paid.shape))
    costs[_PHOSPHATE, :, 0] = paid[:, 0]
    costs[_MATERIALS, :, 1:] = paid[:, 1:]
    costs[_TRANSPORT] = (open_lanes(offers.freight) * bought).T @ sells
    costs[_TRANSPORT, :, 0] += open_lanes(model.recycled_freight) * recycled
    costs[:, :, 0] += np.outer(recycled_per_ton, recycled)
    return costs


def _share(cost: Floats, tons: Floats) -> Floats:
    return np.divide(cost, tons, out=np.zeros(cost.shape), where=tons > 0)
