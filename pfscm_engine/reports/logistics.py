"""Stock against safety stock, goods in transit, loads, contracts and optional sites."""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np

from pfscm_engine.data.numeric import TOLERANCE, Floats, Indices, Mask, Names, sum_by
from pfscm_engine.data.phrases import span_of
from pfscm_engine.data.sheets import CLOSED
from pfscm_engine.model.arrays import Model
from pfscm_engine.reports.cost_to_serve import taken_under_contracts
from pfscm_engine.reports.plan import Plan
from pfscm_engine.reports.report import STATUS, Measure, Report
from pfscm_engine.reports.tables import OPEN

SAFETY_STOCK, IN_TRANSIT, LOADS = "Safety stock", "Goods in transit", "Loads"
CONTRACTS, OPTIONAL_SITES = "Contracts taken", "Optional sites"
STOCK, BELOW = "Stock", "Below safety"

_UNDER, _OVER = "under the minimum", "over the maximum"
_BEFORE = "(before the plan)"


def safety_stock(plan: Plan) -> Report:
    """Returns the stock, the safety stock and any tons below it for each store that has one, the lowest first."""
    model, stores, stock = plan.model, plan.model.stores, plan.solution.stocks
    safety = stores.safety_stock * ~plan.solution.closed[stores.site, None]
    below = np.where(safety - stock > TOLERANCE, safety - stock, 0.0)
    own = np.flatnonzero(safety.any(axis=1))
    own = own[np.argsort(-below[own].sum(axis=1) / safety[own].sum(axis=1), kind="stable")]
    figures = {STOCK: stock, SAFETY_STOCK: safety, BELOW: below}
    rows = [(store, name) for store in own.tolist() for name in figures if name != BELOW or below[store].any()]
    at = np.array([store for store, _ in rows], dtype=np.intp)
    labels = {
        "Site": model.sites.names[stores.site[at]],
        "Item": model.items.names[stores.item[at]],
        "Figure": [name for _, name in rows],
    }
    tons = np.array([figures[name][store] for store, name in rows]).reshape(-1, len(model.months))
    note = (
        "Stock at each month's end, the furthest below safety first. The plan goes below where firm demand needs it, "
        "or where that saves more than the Cost below safety in Storage, as it often does in the last month."
    )
    like = Measure("", "t", adds_up=False)
    report = Report.monthly(SAFETY_STOCK, labels, model.months, tons, like, total=False, note=note)
    return replace(report, alarms=(BELOW,))


def in_transit(plan: Plan) -> Report:
    """Returns all that is on its way over a month's end, by the month of arriving."""
    model, arcs, stores = plan.model, plan.model.arcs, plan.model.stores
    arc, left = np.nonzero((plan.solution.flows > TOLERANCE) & (model.lanes.lead_time[arcs.lane, None] > 0))
    store, due = np.nonzero(stores.in_transit)
    before = {"From": _BEFORE, "To": model.sites.names[stores.site[store]], "Arrives": _months(model)[due]}
    before["Item"] = model.items.names[stores.item[store]]
    labels = {
        key: [*np.broadcast_to(np.array(before.get(key, ""), dtype=object), len(store)), *names]
        for key, names in _journeys(model, arcs.lane[arc], left, model.items.names[arcs.item[arc]]).items()
    }
    tons = np.append(stores.in_transit[store, due], plan.solution.flows[arc, left])
    note = "What is on its way at a month's end: over lanes with a lead time, or listed in the network's In transit."
    report = replace(
        Report.of(IN_TRANSIT, labels, [(Measure("Amount", "t"), tons)], note), months_in_order=model.months
    )
    return report.take(np.argsort(np.append(due, left + model.lanes.lead_time[arcs.lane[arc]]), kind="stable"))


def goes_by_the_load(model: Model) -> Mask:
    """Returns [lane]: whether it has a load size, a cost per load or a minimum load."""
    lanes = model.lanes
    return np.isfinite(lanes.load_size) | lanes.load_cost.any(axis=1) | (lanes.minimum_load > 0)


def load_count(plan: Plan) -> int:
    return int(plan.solution.loads(plan.model)[goes_by_the_load(plan.model)].sum())


def loads(plan: Plan) -> Report:
    """Returns the schedule of vessels and trains: a row for each lane and month with loads, by the month of leaving."""
    model, lanes, flows = plan.model, plan.model.lanes, plan.solution.flows
    counts = plan.solution.loads(model) * goes_by_the_load(model)[:, None]
    month, lane = np.nonzero(counts.T)
    on_board: dict[tuple[int, int], list[str]] = defaultdict(list)
    for arc, at in np.argwhere((flows > 0) & (counts[model.arcs.lane] > 0)).tolist():
        on_board[model.arcs.lane[arc], at].append(model.items.names[model.arcs.item[arc]])
    cargoes = [", ".join(on_board[cell]) for cell in zip(lane.tolist(), month.tolist(), strict=True)]
    items: Names = np.array(cargoes, dtype=object)
    count, room = counts[lane, month], counts[lane, month] * lanes.load_size[lane]
    measures = [
        (Measure(LOADS), count),
        (Measure("Amount", "t"), sum_by(model.arcs.lane, flows, len(lanes))[lane, month]),
        (Measure("Room", "t"), _blank_if_infinite(room)),
        (Measure("Fill", decimals=1, percent=True, ratio_of=(1, 2)), None),
        (Measure("Cost of loads", plan.currency), count * lanes.load_cost[lane, month]),
    ]
    note = "The vessels, trains and other loads that leave in each month. Fill is blank where a load has no size."
    return replace(Report.of(LOADS, _journeys(model, lane, month, items), measures, note), months_in_order=model.months)


def contracts(plan: Plan) -> Report:
    """Returns what is taken under each contract, against its terms."""
    model, terms, offers = plan.model, plan.model.contracts, plan.model.offers
    taken = taken_under_contracts(model, plan.solution)
    untaken = np.maximum(terms.minimum - taken, 0)
    # Whole tons leave the last of a contract's figure unreached, which is no news.
    near = 1.0 if model.items.whole else TOLERANCE
    cases = {
        _OVER: taken > terms.maximum + TOLERANCE,
        _UNDER: untaken >= near,
        "at the maximum": taken > terms.maximum - near,
        "at the minimum": (terms.minimum > 0) & (taken < terms.minimum + near),
    }
    labels = {
        "Seller": model.sites.names[offers.site[terms.offer]],
        "Material": model.items.names[offers.item[terms.offer]],
        "Months": [span_of(model.months, np.flatnonzero(window).tolist()) for window in terms.window],
        STATUS: np.select(list(cases.values()), list(cases), "within its terms").tolist(),
    }
    tons = {"Minimum": terms.minimum, "Maximum": _blank_if_infinite(terms.maximum), "Taken": taken, "Untaken": untaken}
    measures = [(Measure(header, "t", adds_up=False), values) for header, values in tons.items()]
    measures.append((Measure("Penalty", plan.currency), terms.penalty * untaken))
    note = (
        "What is bought under each contract, over its months together. Each untaken ton of a minimum costs a penalty."
    )
    return replace(Report.of(CONTRACTS, labels, measures, note), alarms=(_UNDER, _OVER))


def optional_sites(plan: Plan) -> Report:
    """Returns whether each optional site is open or closed, and what that saves."""
    sites, closed, known = plan.model.sites, plan.solution.closed, plan.proof.site_savings
    own = np.flatnonzero(sites.optional)
    savings = np.array([known.get(name, np.nan) for name in sites.names[own]], dtype=float)

    def reason(site: int, saving: float) -> str:
        other_way = "Opening it" if closed[site] else "Closing it"
        if sites.closed[site]:
            return "The network closes it"
        if math.isnan(saving):
            return "Not worked out"
        if math.isinf(saving):
            return f"{other_way} would leave demand unmet"
        return f"{other_way} would be {'worse' if saving >= 0.5 else 'better' if saving <= -0.5 else 'no worse'}"

    labels = {
        "Site": sites.names[own],
        STATUS: [CLOSED if each else OPEN for each in closed[own]],
        "Why": list(map(reason, own.tolist(), savings.tolist())),
    }
    measures = [
        (Measure("Fixed cost if open", plan.currency, adds_up=False), sites.fixed_cost[own].sum(axis=1)),
        (Measure("Saves", plan.money_unit, adds_up=False), _blank_if_infinite(savings)),
    ]
    note = "Saves estimates how much worse the plan would be with that one site the other way, so they do not add up."
    return Report.of(OPTIONAL_SITES, labels, measures, note)


def _journeys(model: Model, lane: Indices, left: Indices, items: Names) -> dict[str, Names]:
    lanes, months = model.lanes, _months(model)
    return {
        "From": model.sites.names[lanes.origin[lane]],
        "To": model.sites.names[lanes.target[lane]],
        **({"Mode": lanes.mode[lane]} if any(lanes.mode[lane]) else {}),
        "Item": items,
        "Leaves": months[left],
        "Arrives": months[np.minimum(left + lanes.lead_time[lane], len(model.months))],
    }


def _months(model: Model) -> Names:
    """Returns the months, and then a name for any later one, which only a plan that breaks rules needs."""
    return np.array([*model.months, "(after the plan)"], dtype=object)


def _blank_if_infinite(values: Floats) -> Floats:
    return np.where(np.isfinite(values), values, np.nan)
