"""What it costs to serve each farm: average costs, carried along the flows and through stock.

Each store pools the cost of an item's stock and arrivals, and every ton that leaves takes an equal share of it.
Opening stock was paid for before the plan, so it comes free. Recycling, leachate freight and the centre's holding
cost travel with the recovered phosphate to whoever uses it.

Arrays of costs end in an axis of the cost parts, and then the tons of opening stock, which travel the same way.
"""

from dataclasses import replace

import numpy as np

from pfscm_engine.data.numeric import Floats, finite, sum_by
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.solution import Solution
from pfscm_engine.reports.report import TOTAL, Measure, Report
from pfscm_engine.verify.figures import COST_PARTS

CLOSING_STOCK = "(closing stock)"
UNUSED_MATERIALS = "(unused materials)"

_PHOSPHATE, _MATERIALS, _PRODUCTION, _RECYCLING, _HOLDING, _TRANSPORT, _OPENING = range(len(COST_PARTS) + 1)
_CARRIED = _OPENING + 1
_MOST_PASSES = 100
"""Each pass carries costs one step along the chain. Only goods that go round in a circle use them all."""
_NOTE = (
    "Average costs, carried along the flows and through stock. With what stays in closing stock, they add up to the "
    "total cost. Recycling is charged to the products that use the recovered phosphate. Opening stock was paid "
    "for before the plan, so a site that draws on it looks cheaper."
)


def farm_cost_to_serve(model: Model, solution: Solution, currency: str) -> Report:
    """Returns a row for each farm, then one for each site whose closing stock carries cost."""
    farms, sites, stores = model.farms, model.sites, model.stores
    by_product, left = carry_costs(model, solution)
    served, groups, names = by_product.sum(axis=1), model.main_sources.tolist(), model.farm_names.tolist()
    costs = [served]
    for group, chosen in ((CLOSING_STOCK, stores.keeps), (UNUSED_MATERIALS, ~stores.keeps)):
        cost = sum_by(stores.site[chosen], left[chosen], len(sites))
        kept = np.flatnonzero(np.abs(cost[:, :_OPENING]).sum(axis=1) > 1e-6)
        groups += [group] * len(kept)
        names += sites.names[kept].tolist()
        costs.append(cost[kept])
    parts, tons = np.vstack(costs)[:, :_OPENING].T, model.at_farms(solution.flows).sum(axis=2)
    no_tons = (0, len(names) - len(farms))
    measures = [
        (Measure("Delivered", "t"), np.pad(tons.sum(axis=1), no_tons)),
        (Measure("Uptake", "t", 1), np.pad((tons * farms.uptake).sum(axis=1), no_tons)),
        (Measure(TOTAL, currency), parts.sum(axis=0)),
        (Measure("Per ton", f"{currency}/t", 2, ratio_of=(2, 0)), None),
        (Measure("Per ton of uptake", f"{currency}/t", 2, ratio_of=(2, 1)), None),
        *((Measure(part, currency), cost) for part, cost in zip(COST_PARTS, parts, strict=True)),
    ]
    if served[:, _OPENING].any():
        measures.insert(5, (Measure("Opening stock", "t"), np.pad(served[:, _OPENING], no_tons)))
    return Report.of("Cost to serve farms", {"Distributor": groups, "Farm": names}, measures, _NOTE)


def distributor_cost_to_serve(farms: Report) -> Report:
    return replace(farms.grouped("Distributor"), title="Cost to serve distributors")


def carry_costs(model: Model, solution: Solution) -> tuple[Floats, Floats]:
    """Returns the costs that reach each [farm, product], and those that are left in each store after the last month."""
    arcs, stores, count = model.arcs, model.stores, len(model.stores)
    user, used_from, per_ton = model.uses
    made_in, centre = model.store_at[model.processes.site, model.processes.item], model.centre
    pool, held, served = np.zeros((count, _CARRIED)), stores.opening.copy(), np.zeros((len(arcs), _CARRIED))
    pool[:, _OPENING] = held * model.items.is_product[stores.item]
    delivered = model.at_farms(solution.flows)
    recovered, leachate = (
        (each * delivered).sum(axis=(0, 1)) for each in (model.farms.recovered, model.farms.leachate_freight)
    )
    for month in range(len(model.months)):
        moving, made = np.flatnonzero(solution.flows[:, month]), solution.runs[:, month]
        moved, sink, own = solution.flows[moving, month], arcs.sink[moving], _arc_costs(model, solution, month)[moving]
        pool += sum_by(sink, own, count)
        pool[:, _PRODUCTION] += sum_by(made_in, model.processes.cost[:, month] * made, count)
        held += sum_by(sink, moved, count) + sum_by(made_in, made, count)

        # A step is tons that take cost from one store to another, or to a farm: over a lane, or into a process.
        source, target = np.append(arcs.source[moving], used_from), np.append(sink, made_in[user])
        tons = np.append(moved, per_ton * made[user])
        leaving = sum_by(source, tons, count)
        # A plan that breaks rules can send more than is there. That then takes the whole cost, and no more.
        whole = np.append(np.maximum(held, leaving), 0.0)[source]
        share = np.divide(tons, whole, out=np.zeros(len(tons)), where=whole > 0)[:, None]
        taken = np.zeros((len(tons), _CARRIED))
        for _ in range(_MOST_PASSES):
            before, taken = taken, share * (pool + sum_by(target, taken, count))[source]
            taken[len(moving) :, _OPENING] = 0
            if np.array_equal(before, taken):
                break
        pool += sum_by(target, taken, count) - sum_by(source, taken, count)
        held -= leaving
        served[moving] += own + taken[: len(moving)]

        # The centre sends only last month's stock, so it receives after it has sent.
        pool[centre, _RECYCLING] += model.recycling_cost[month] * recovered[month]
        pool[centre, _TRANSPORT] += leachate[month]
        held[centre] += recovered[month]
        pool[:, _HOLDING] += stores.holding_cost[:, month] * solution.stocks[:, month]
    return model.at_farms(served), pool


def _arc_costs(model: Model, solution: Solution, month: int) -> Floats:
    """Returns [arc, part]: what is paid for the month's tons at the seller's gate and on the way."""
    arcs, tons = model.arcs, solution.flows[:, month]
    costs, part = np.zeros((len(arcs), _CARRIED)), np.where(arcs.item == model.items.phosphate, _PHOSPHATE, _MATERIALS)
    costs[np.arange(len(arcs)), part] = np.append(model.offers.price[:, month], 0.0)[arcs.offer] * tons
    costs[:, _TRANSPORT] = finite(model.lanes.cost[:, month])[arcs.lane] * tons
    return costs
