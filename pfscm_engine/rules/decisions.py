"""The yes/no decisions: set-ups, loads and optional sites. Each big-M is the most tons that can be worthwhile."""

from dataclasses import replace

import numpy as np

from pfscm_engine.data.numeric import ROUNDING, Floats, Mask, sum_by
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.availability import Availability
from pfscm_engine.model.solution import Solution
from pfscm_engine.rules.builder import Builder
from pfscm_engine.rules.declaration import SETUPS, Rule

LOADS, OPENS = "loads", "opens"
DECISIONS = (SETUPS, LOADS, OPENS)
"""The blocks of columns."""

SETUP = Rule(
    name="Set-up",
    meaning="A process that makes anything in a month pays its set-up cost, and takes its set-up hours from the line.",
    algebra="run[process, month] ≤ M × set-up[process, month], with set-up 0 or 1",
    over=("process", "month"),
    set_by=("Production", "Set-up cost"),
)
MINIMUM_RUN = Rule(
    name="Minimum run",
    meaning="In a month a process makes nothing, or at least its minimum run.",
    algebra="run[process, month] ≥ minimum run × set-up[process, month]",
    over=("process", "month"),
    set_by=("Production", "Minimum run"),
)
LOAD = Rule(
    name="Loads",
    meaning="A month's tons on a lane fit a whole number of loads, each of which is paid for.",
    algebra="Σ flow[lane, item, month] over items ≤ load size × loads[lane, month]",
    over=("lane", "month"),
    set_by=("Lanes", "Load size"),
)
MINIMUM_LOAD = Rule(
    name="Minimum load",
    meaning="In a month a lane carries nothing, or at least its minimum load.",
    algebra="minimum load × in use[lane, month] ≤ Σ flow[lane, item, month] over items ≤ M × in use[lane, month]",
    over=("lane", "month"),
    set_by=("Lanes", "Minimum load"),
)
CLOSED_PLANT = Rule(
    name="Closed plant",
    meaning="A closed plant makes nothing. Only an open site pays its fixed cost.",
    algebra="run[process, month] ≤ M × open[site], with open 0 or 1",
    over=("process", "month"),
    set_by=("Manufacturers", "Optional"),
)
CLOSED_SITE = Rule(
    name="Closed site",
    meaning="A closed site receives nothing over lanes. What it holds may still leave.",
    algebra="Σ flow[lane, item, month − lead time] over the lanes into the site ≤ M × open[site]",
    over=("site", "month"),
    set_by=("Manufacturers, Distributors", "Optional"),
)

FIRST, FURTHER = 0, 1
"""Along the last axis of the loads: whether the lane is in use at all, and the loads beyond those that this needs."""


def add_setups(model: Model, lp: Builder, available: Availability) -> None:
    """Ties each run to its set-up."""
    own, axes = model.processes, (model.process_keys, model.months)
    least = np.where(own.whole, np.ceil(own.minimum_run - ROUNDING), own.minimum_run)[:, None]
    most, cost = available.most_runs, model.weights.cost_factor * own.setup_cost
    can_run = (most > 0) & (most >= least - ROUNDING)
    lp.setups = lp.columns(SETUPS, axes, own.has_setup, cost=cost, upper=1.0 * can_run, integer=True, decision=True)
    for rule, tons, bound, where in ((SETUP, most, "upper", True), (MINIMUM_RUN, least, "lower", least > 0)):
        rows = lp.rows(rule, axes, where=own.has_setup & where, **{bound: 0.0})
        lp.add(rows, lp.runs)
        lp.add(rows, lp.setups, -tons)


def loads_in_first(model: Model) -> Floats:
    """Returns [lane]: the loads that its minimum load needs, which is one where it has none."""
    return np.maximum(np.ceil(model.lanes.minimum_load / model.lanes.load_size - ROUNDING), 1)


def _has_first(model: Model) -> Mask:
    lanes = model.lanes
    return (lanes.minimum_load > 0)[:, None] | (lanes.load_cost > 0) & np.isinf(lanes.load_size)[:, None]


def decisions_of(model: Model, solution: Solution) -> dict[str, Floats]:
    """Returns the values that a solution gives each block of decisions."""
    loads = solution.loads(model)
    in_use = (loads > 0) & _has_first(model)
    further = np.maximum(loads - in_use * loads_in_first(model)[:, None], 0)
    return {
        SETUPS: solution.setups,
        LOADS: np.stack([in_use, further], axis=-1),
        OPENS: (~solution.closed).astype(float),
    }


def add_loads(model: Model, lp: Builder, available: Availability) -> None:
    """Ties each lane's tons to its loads. A lane with a minimum load, or with no load size, is first in use or not."""
    lanes, arcs, axes = model.lanes, model.arcs, (model.lane_keys, model.months)
    is_paid, least = lanes.load_cost > 0, lanes.minimum_load[:, None]
    if not (is_paid.any() or least.any()):
        lp.columns(LOADS, (*axes, (FIRST, FURTHER)), False)
        return
    most = np.minimum(sum_by(arcs.lane, available.most_flows, len(lanes)), lanes.capacity)
    most = np.minimum(most, model.sites.throughput[lanes.origin])
    size, first = np.where(is_paid, lanes.load_size[:, None], np.inf), loads_in_first(model)[:, None]
    has_first = _has_first(model)
    in_first = np.minimum(first * size, most)
    further = np.ceil((most - in_first * has_first) / size - ROUNDING) + 0.0
    can_go = (most > 0) & (most >= least - ROUNDING)
    loads = lp.columns(
        LOADS,
        (*axes, (FIRST, FURTHER)),
        np.stack([has_first, is_paid & (further > 0)], axis=-1),
        cost=model.weights.cost_factor * np.stack([first * lanes.load_cost, lanes.load_cost], axis=-1),
        upper=np.stack([can_go, further * can_go], axis=-1),
        integer=True,
        decision=True,
    )
    rows = lp.rows(LOAD, axes, upper=0.0, where=loads.max(axis=-1) >= 0)
    lp.add(rows[arcs.lane], lp.flows)
    lp.add(rows, loads[..., FIRST], -in_first)
    lp.add(rows, loads[..., FURTHER], -np.minimum(size, most))
    rows = lp.rows(replace(LOAD, name="Further loads"), axes, upper=0.0, where=loads.min(axis=-1) >= 0)
    lp.add(rows, loads[..., FURTHER])
    lp.add(rows, loads[..., FIRST], -further)
    rows = lp.rows(MINIMUM_LOAD, axes, lower=0.0, where=least > 0)
    lp.add(rows[arcs.lane], lp.flows)
    lp.add(rows, loads[..., FIRST], -least)
    # Rounding down must always leave an answer, whatever loads it is held to.
    lp.give_way("Under minimum load", axes, rows, 1.0, upper=least)


def add_optional_sites(model: Model, lp: Builder, available: Availability) -> None:
    """Charges each open site's fixed cost, and keeps tons out of a closed one."""
    sites, arcs, processes, stores = model.sites, model.arcs, model.processes, model.stores
    names, may_close = sites.names.tolist(), sites.optional & ~sites.closed
    lp.opens = lp.columns(
        OPENS,
        (names,),
        sites.optional | sites.fixed_cost.any(axis=1),
        cost=model.weights.cost_factor * sites.fixed_cost.sum(axis=1),
        lower=1.0 * ~sites.optional,
        upper=1.0 * ~sites.closed,
        integer=may_close,
        decision=may_close,
    )
    if not may_close.any():
        return
    rows = lp.rows(CLOSED_PLANT, (model.process_keys, model.months), upper=0.0, where=may_close[processes.site, None])
    lp.add(rows, lp.runs)
    lp.add(rows, lp.opens[processes.site, None], -available.most_runs)

    def by_site(site: np.ndarray, tons: Floats) -> Floats:
        return sum_by(site, tons, len(sites))

    # What comes in must leave, be used, or be kept.
    kept = np.minimum(stores.capacity, available.most_tons[stores.item]) * stores.keeps[:, None]
    room = np.minimum(by_site(stores.site, kept * stores.in_warehouse[:, None]), sites.room)
    room += by_site(stores.site, kept * ~stores.in_warehouse[:, None])
    room += by_site(processes.site, processes.inputs.sum(axis=1, keepdims=True) * available.most_runs)
    room += np.minimum(by_site(arcs.origin, available.most_flows), sites.throughput)
    most = np.minimum(room, by_site(arcs.target, model.on_arrival(available.most_flows)))
    rows = lp.rows(CLOSED_SITE, (names, model.months), upper=0.0, where=may_close[:, None])
    lp.add(rows[arcs.target], model.on_arrival(lp.flows + 1) - 1)
    lp.add(rows, lp.opens[:, None], -most)
