"""What it costs to serve each farm: average costs, carried along the flows and through stock.

Each store pools the cost of an item's stock and arrivals, and every ton that leaves takes an equal share of it.
Opening stock and goods in transit were paid for before the plan, so they come free. A set-up is spread over its
run, a load over its tons, and a fixed cost over all that leaves its site. Recycling, leachate freight and the centre's
holding cost travel with the recovered phosphate to whoever uses it.

Arrays of costs end in an axis of the cost parts, and then the tons of opening stock, which travel the same way.
"""

from dataclasses import replace

import numpy as np

from pfscm_engine.data.numeric import Floats, Indices, finite, sum_by
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.solution import Solution
from pfscm_engine.reports.achievement import shown_parts
from pfscm_engine.reports.report import TOTAL, Measure, Report
from pfscm_engine.verify.figures import COST_PARTS, PAPER_PARTS, cost_parts

CLOSING_STOCK = "(closing stock)"
UNUSED_MATERIALS = "(unused materials)"
IDLE = "(idle sites and contracts)"
UNSERVED = (CLOSING_STOCK, UNUSED_MATERIALS, IDLE)
"""The costs that reach no farm."""

_PHOSPHATE, _MATERIALS, _PRODUCTION, _RECYCLING, _HOLDING, _TRANSPORT = range(len(PAPER_PARTS))
_SETUPS, _HANDLING, _FIXED, _PENALTIES, _OPENING = range(len(PAPER_PARTS), len(COST_PARTS) + 1)
_CARRIED = _OPENING + 1
_MOST_PASSES = 100
"""Each pass carries costs one step along the chain. Only goods that go round in a circle use them all."""
_NOTE = (
    "Average costs, carried along the flows and through stock. With what stays in closing stock, they add up to the "
    "total cost. {}Opening stock was paid for before the plan, so a site that draws on it looks cheaper."
)
_RECYCLING_NOTE = "Recycling is charged to the products that use the recovered phosphate. "


def farm_cost_to_serve(model: Model, solution: Solution, currency: str) -> Report:
    """Returns a row for each farm, then one for each site whose closing stock carries cost."""
    farms, shown = model.farms, shown_parts(model, cost_parts(model))
    served, opening, unserved = served_costs(model, solution)
    costs, groups, names = [served.sum(axis=1)], model.main_sources.tolist(), model.farm_names.tolist()
    for group, cost in unserved.items():
        kept = np.flatnonzero(np.abs(cost).sum(axis=1) > 1e-6)
        groups += [group] * len(kept)
        names += model.sites.names[kept].tolist()
        costs.append(cost[kept])
    parts, tons = np.vstack(costs).T, model.at_farms(solution.flows).sum(axis=2)
    no_tons = (0, len(names) - len(farms))
    measures = [
        (Measure("Delivered", "t"), np.pad(tons.sum(axis=1), no_tons)),
        (Measure("Uptake", "t", 1), np.pad((tons * farms.uptake).sum(axis=1), no_tons)),
        (Measure(TOTAL, currency), parts.sum(axis=0)),
        (Measure("Per ton", f"{currency}/t", 2, ratio_of=(2, 0)), None),
        (Measure("Per ton of uptake", f"{currency}/t", 2, ratio_of=(2, 1)), None),
        *((Measure(part, currency), cost) for part, cost in zip(COST_PARTS, parts, strict=True) if part in shown),
    ]
    if opening.any():
        measures.insert(5, (Measure("Opening stock", "t"), np.pad(opening, no_tons)))
    note = _NOTE.format(_RECYCLING_NOTE if "Recycling" in shown else "")
    report = Report.of("Cost to serve farms", {"Distributor": groups, "Farm": names}, measures, note)
    return report.without("Uptake", "Per ton of uptake") if model.only_orders else report


def distributor_cost_to_serve(farms: Report) -> Report:
    return replace(farms.grouped("Distributor"), title="Cost to serve distributors")


def served_costs(model: Model, solution: Solution) -> tuple[Floats, Floats, dict[str, Floats]]:
    """Returns the costs [farm, product, part] and the tons of opening stock [farm] that reach the farms.

    Then come the costs [site, part] of each of `UNSERVED`.
    """
    (served, left), stores = carry_costs(model, solution), model.stores
    kept = (sum_by(stores.site[own], left[own], len(model.sites)) for own in (stores.keeps, ~stores.keeps))
    unserved = zip(UNSERVED, (*kept, _overheads(model, solution)[1]), strict=True)
    opening = served[..., _OPENING].sum(axis=1)
    return served[..., :_OPENING], opening, {name: costs[:, :_OPENING] for name, costs in unserved}


def taken_under_contracts(model: Model, solution: Solution) -> Floats:
    """Returns [contract]: the tons that are bought in its months."""
    bought = sum_by(model.arcs.offer, solution.flows, len(model.offers.site))
    return (bought[model.contracts.offer] * model.contracts.window).sum(axis=1)


def carry_costs(model: Model, solution: Solution) -> tuple[Floats, Floats]:
    """Returns the costs that reach each [farm, product], and those that are left in each store after the last month."""
    arcs, stores, count = model.arcs, model.stores, len(model.stores)
    user, used_from, per_ton = model.uses
    made_in, centre = model.store_at[model.processes.site, model.processes.item], model.centre
    pool, held, served = np.zeros((count, _CARRIED)), np.zeros(count), np.zeros((len(arcs), _CARRIED))
    coming = np.zeros((len(model.months), count, _CARRIED))
    coming[..., _OPENING] = stores.given.T * model.items.is_product[stores.item]
    arriving = stores.given + sum_by(arcs.sink, model.on_arrival(solution.flows), count)
    overheads, lead = _overheads(model, solution)[0], model.lanes.lead_time[arcs.lane]
    lane_tons = sum_by(arcs.lane, solution.flows, len(model.lanes))
    per_load = _per_ton(model.lanes.load_cost * solution.loads(model), lane_tons)
    delivered = model.at_farms(solution.flows)
    recovered, leachate = (
        (each * delivered).sum(axis=(0, 1)) for each in (model.farms.recovered, model.farms.leachate_freight)
    )
    for month in range(len(model.months)):
        moving, made = np.flatnonzero(solution.flows[:, month]), solution.runs[:, month]
        moved, due = solution.flows[moving, month], month + lead[moving]
        own = (_arc_costs(model, moving, month) + overheads[moving]) * moved[:, None]
        own[:, _TRANSPORT] += per_load[arcs.lane[moving], month] * moved
        sink = np.where(due == month, arcs.sink[moving], -1)
        pool += coming[month] + sum_by(sink, own, count)
        pool[:, _PRODUCTION] += sum_by(made_in, model.processes.cost[:, month] * made, count)
        pool[:, _SETUPS] += sum_by(made_in, (model.processes.setup_cost * solution.setups)[:, month], count)
        held += arriving[:, month] + sum_by(made_in, made, count)

        # A step is tons that take cost from one store to another, or to a farm: over a lane, or into a process.
        source, target = np.append(arcs.source[moving], used_from), np.append(sink, made_in[user])
        tons = np.append(moved, per_ton * made[user])
        leaving = sum_by(source, tons, count)
        # A plan that breaks rules can send more than is there. That then takes the whole cost, and no more.
        whole = np.append(np.maximum(held, leaving), 0.0)[source]
        share = np.divide(tons, whole, out=np.zeros(len(tons)), where=whole > 0)[:, None]
        taken = np.zeros((len(tons), _CARRIED))
        for _ in range(_MOST_PASSES):
            # The extra row is for goods straight from a seller, which leave no store. A trader may have none at all.
            pooled = np.pad(pool + sum_by(target, taken, count), ((0, 1), (0, 0)))
            before, taken = taken, share * pooled[source]
            taken[len(moving) :, _OPENING] = 0
            if np.array_equal(before, taken):
                break
        pool += sum_by(target, taken, count) - sum_by(source, taken, count)
        held -= leaving
        own += taken[: len(moving)]
        served[moving] += own
        later = (due > month) & (arcs.sink[moving] >= 0)
        np.add.at(coming, (np.minimum(due[later], len(coming) - 1), arcs.sink[moving[later]]), own[later])

        # The centre sends only last month's stock, so it receives after it has sent.
        pool[centre, _RECYCLING] += model.recycling_cost[month] * recovered[month]
        pool[centre, _TRANSPORT] += leachate[month]
        held[centre] += recovered[month]
        pool[:, _HOLDING] += stores.holding_cost[:, month] * solution.stocks[:, month]
    return model.at_farms(served), pool


def _arc_costs(model: Model, arcs: Indices, month: int) -> Floats:
    """Returns [arc, part]: what a ton pays in the month at the seller's gate, on leaving, and on the way."""
    own, costs = model.arcs, np.zeros((len(arcs), _CARRIED))
    part = np.where(own.item[arcs] == model.items.phosphate, _PHOSPHATE, _MATERIALS)
    costs[np.arange(len(arcs)), part] = np.append(model.offers.price[:, month], 0.0)[own.offer[arcs]]
    costs[:, _TRANSPORT] = finite(model.lanes.cost[own.lane[arcs], month])
    costs[:, _HANDLING] = model.sites.handling_cost[own.origin[arcs], month]
    return costs


def _overheads(model: Model, solution: Solution) -> tuple[Floats, Floats]:
    """Spreads each fixed cost over all that leaves its site, and each penalty over all that is bought of its offer.

    Returns [arc, part] per ton, and [site, part] for those that have no tons to carry them.
    """
    arcs, sites, offers, contracts = model.arcs, model.sites, model.offers, model.contracts
    untaken = np.maximum(contracts.minimum - taken_under_contracts(model, solution), 0)
    per_ton, idle = np.zeros((len(arcs), _CARRIED)), np.zeros((len(sites), _CARRIED))
    for part, costs, site, payer in (
        (_FIXED, sites.fixed_cost.sum(axis=1) * ~solution.closed, np.arange(len(sites)), arcs.origin),
        (_PENALTIES, sum_by(contracts.offer, contracts.penalty * untaken, len(offers.site)), offers.site, arcs.offer),
    ):
        tons = sum_by(payer, solution.flows.sum(axis=1), len(costs))
        per_ton[:, part] = np.append(_per_ton(costs, tons), 0.0)[payer]
        idle[:, part] = sum_by(site, costs * (tons <= 0), len(sites))
    return per_ton, idle


def _per_ton(costs: Floats, tons: Floats) -> Floats:
    return np.divide(costs, tons, out=np.zeros(costs.shape), where=tons > 0)
