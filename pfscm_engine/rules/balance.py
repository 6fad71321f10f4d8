"""The variables, and the one balance that ties them together."""

import numpy as np

from pfscm_engine.data.numeric import Floats, Indices, Mask
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.sites import CENTRE
from pfscm_engine.rules.builder import SUBSTITUTED, Builder, by_cell, with_none
from pfscm_engine.rules.declaration import FLOWS, RUNS, STOCKS, Rule

_INITIAL_LANES = 5
_TRACE = 1e-3
"""An item of which no recipe uses this much is counted in smaller units, or the solver would take it for noise."""

BALANCE = Rule(
    name="Balance",
    meaning="What a site has, receives and makes is used, sent on or kept (16–19, 21–26, 29). Stock is never below 0.",
    algebra="stock[month − 1] + in transit + Σ flow in[month − lead time] + Σ run + recovered\n    "
    "= Σ tons per ton × run + Σ flow out + stock[month]",
    over=("site", "item", "month"),
    set_by=("Recipes", "Tons per ton"),
)


def add_variables(model: Model, lp: Builder, most_tons: Floats) -> None:
    """Adds the runs, flows and stocks with their costs. `most_tons` is [item, month]."""
    processes, stores, arcs, months = model.processes, model.stores, model.arcs, model.months
    factor, doses = model.weights.cost_factor, processes.inputs.max(axis=0, initial=0)
    units = np.where((doses > 0) & (doses < _TRACE) & ~model.items.is_product, doses, 1.0)

    def sized(items: Indices) -> dict[str, Floats]:
        return {"implied_upper": most_tons[items] / units[items, None], "unit": units[items, None]}

    lp.stocks = lp.columns(STOCKS, (model.store_keys, months), stores.keeps[:, None], **sized(stores.item))
    whole, made = processes.whole[:, None], most_tons[processes.item]
    upper = np.where((model.sites.closed[processes.site] | ~processes.listed)[:, None], 0.0, np.inf)
    lp.runs = lp.columns(RUNS, (model.process_keys, months), integer=whole, upper=upper, implied_upper=made)
    main, delivers = _main_arcs(model), arcs.farm >= 0
    is_main, most = main == np.arange(len(arcs))[:, None], np.full(main.shape, np.inf)
    most[delivers] = model.farms.maximum[arcs.farm[delivers], arcs.item[delivers]]
    fields = {"upper": np.where(model.is_open, most, 0.0), "initial": _initial_arcs(model)[:, None]}
    lp.flows = lp.columns(FLOWS, (model.arc_keys, months), ~is_main, **fields, **sized(arcs.item)).copy()
    lp.flows[is_main] = SUBSTITUTED + np.arange(np.count_nonzero(is_main))
    arc, month = np.nonzero(main >= 0)
    own, flow = is_main[arc, month], lp.flows[main[arc, month], month] - SUBSTITUTED
    columns = np.where(own, lp.batches[arcs.farm[arc], month, arcs.item[arc]], lp.flows[arc, month])
    lp.main_flows = [flow, columns, np.where(own, 1.0, -1.0)]
    for columns, cost in ((lp.stocks, stores.holding_cost), (lp.runs, processes.cost), (lp.flows, model.arc_cost)):
        lp.charge(columns, factor * cost)


def add_balance(model: Model, lp: Builder) -> None:
    """Balances each item at each site in each month."""
    arcs, processes = model.arcs, model.processes
    stores, given = model.stores, model.stores.given
    balance = lp.rows(BALANCE, (model.store_keys, model.months), -given, -given)
    lp.add(balance, lp.stocks, -1.0)
    lp.add(balance[:, 1:], lp.stocks[:, :-1])
    lp.add(with_none(balance)[arcs.sink], model.on_arrival(lp.flows + 1) - 1)
    # What is in transit comes even where it can be neither used nor stored.
    stranded = np.where((given > 0) & ~stores.keeps[:, None], balance, -1)
    lp.give_way("Stranded", (model.store_keys, model.months), stranded, -1.0, upper=given)
    lp.add(with_none(balance)[arcs.source], lp.flows, -1.0)
    lp.add(balance[model.store_at[processes.site, processes.item]], lp.runs)
    process, store, tons = model.uses
    lp.add(balance[store], lp.runs[process], -tons[:, None])
    for centre in model.centre:
        lp.add(balance[centre, :, None], lp.batches, by_cell(model.farms.recovered))


def _main_arcs(model: Model) -> Indices:
    """Returns [arc, month]: the cheapest open arc that brings the same product to the same farm, or -1 for no farm."""
    arcs = model.arcs
    own = np.flatnonzero(arcs.farm >= 0)
    _, first, group = np.unique(
        arcs.farm[own] * len(model.items) + arcs.item[own], return_index=True, return_inverse=True
    )
    main = np.full(model.is_open.shape, -1)
    main[own] = own[:, None]
    if len(first) < len(own):
        for month, cost in enumerate(np.where(model.is_open, model.arc_cost, np.inf)[own].T):
            main[own, month] = own[np.lexsort((cost, group))[first]][group]
    return main


def _initial_arcs(model: Model) -> Mask:
    """Returns the few cheapest arcs into and out of each place. The others join when their reduced costs say so."""
    arcs, processes = model.arcs, model.processes
    making = np.full(len(model.stores) + 1, np.inf)
    np.minimum.at(making, model.store_at[processes.site, processes.item], processes.cost.mean(axis=1))
    cost = model.arc_cost.mean(axis=1) + np.where(np.isinf(making), 0.0, making)[arcs.source]
    cost[~model.is_open.any(axis=1)] = np.inf
    initial = model.sites.are(CENTRE)[arcs.origin]
    for end in (arcs.origin, arcs.target):
        group = end * len(model.items) + arcs.item
        order = np.lexsort((cost, group))
        initial[order] |= np.arange(len(order)) - np.searchsorted(group[order], group[order]) < _INITIAL_LANES
    return initial & (arcs.farm < 0)
