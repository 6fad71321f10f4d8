"""What sellers can sell and on what terms, and what plants can make."""

from functools import partial

import numpy as np

from pfscm_engine.data.numeric import Floats, Indices
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.sites import MINES, SUPPLIERS
from pfscm_engine.rules.builder import Builder, numbered_apart
from pfscm_engine.rules.declaration import FLOWS, RUNS, SETUPS, Limit, Rule, Term, Usage, rows_among


def _runs(model: Model) -> Usage:
    processes = model.processes
    own = np.flatnonzero(
        processes.listed & np.isfinite(processes.capacity).any(axis=1) & ~model.sites.closed[processes.site]
    )
    term = Term(RUNS, rows_among(len(processes.site), own)[:-1])
    names = model.sites.names[processes.site[own]], model.items.names[processes.item[own]]
    return Usage(processes.capacity[own], (term,), "Production", *names, processes.line_name[own])


def _sales(model: Model, sheet: str) -> Usage:
    offers = model.offers
    own = np.flatnonzero(model.sites.are(sheet)[offers.site])
    term, items = Term(FLOWS, rows_among(len(offers.site), own)[model.arcs.offer]), model.items.names[offers.item[own]]
    sellers = model.sites.names[offers.site[own]]
    return Usage(offers.capacity[own], (term,), sheet, sellers, None if sheet == MINES else items, shown_item=items)


def _hours(model: Model) -> Usage:
    own, lines = model.processes, model.lines
    terms = Term(RUNS, own.line, own.hours_per_ton), Term(SETUPS, own.line, own.setup_hours[:, None])
    return Usage(lines.hours, terms, "Lines", model.sites.names[lines.site], lines.names)


def _contracted(model: Model, own: Indices, capacity: Floats) -> Usage:
    contracts, offers = model.contracts, model.offers
    # An offer may be under several contracts at once, so each has a term of its own.
    terms = tuple(
        Term(FLOWS, np.where(model.arcs.offer == offer, row, -1)) for row, offer in enumerate(contracts.offer[own])
    )
    names = model.sites.names[offers.site[contracts.offer[own]]], model.items.names[offers.item[contracts.offer[own]]]
    return Usage(
        np.tile(capacity[own, None], len(model.months)), terms, "Contracts", *names, window=contracts.window[own]
    )


def _contract_maximums(model: Model) -> Usage:
    return _contracted(model, np.flatnonzero(np.isfinite(model.contracts.maximum)), model.contracts.maximum)


PRODUCTION = Limit(
    name="Production line",
    meaning="A plant makes no more than its capacity, and products in whole tons (20).",
    algebra="run[process, month] ≤ capacity",
    over=("process", "month"),
    set_by=("Production", "Months"),
    usage=_runs,
    subject="{name}'s {item} line",
    reached="Production of {item}{at} is at capacity",
    is_bound=True,
)
LINE_HOURS = Limit(
    name="Line hours",
    meaning="The runs and set-ups on a line fit its hours.",
    algebra="Σ (run[process, month] / rate + set-up hours × set-up[process, month]) over the line's processes ≤ hours",
    over=("line", "month"),
    unit="h",
    set_by=("Lines", "Months"),
    usage=_hours,
    subject="{name}'s {item}",
    reached="{item}{at} has no hours left",
)
MINE = Limit(
    name="Mine",
    meaning="A mine sells no more than its capacity, to all buyers together (27).",
    algebra="Σ flow[lane, phosphate, month] over the lanes that leave the mine ≤ capacity",
    over=("mine", "month"),
    set_by=(MINES, "Months"),
    usage=partial(_sales, sheet=MINES),
    subject="{name}",
    label="{name}",
    reached="{item} is sold out{at}",
)
SUPPLIER = Limit(
    name="Supplier",
    meaning="A supplier sells no more of an item than its capacity, to all buyers together (28).",
    algebra="Σ flow[lane, item, month] over the lanes that leave the supplier ≤ capacity",
    over=("supplier", "item", "month"),
    set_by=(SUPPLIERS, "Months"),
    usage=partial(_sales, sheet=SUPPLIERS),
    subject="{name}'s supply of {item}",
    reached="{item} is sold out{at}",
)
CONTRACT_MAXIMUM = Limit(
    name="Contract maximum",
    meaning="No more is bought under a contract than its maximum, over its months together.",
    algebra="Σ flow[lane, item, month] over the seller's lanes and the contract's months ≤ maximum",
    over=("contract",),
    set_by=("Contracts", "Maximum"),
    usage=_contract_maximums,
    subject="{name}'s contract for {item}",
    label="{name} · {item} contract",
    reached="The contract for {item}{at} is used up",
)
CONTRACT_MINIMUM = Rule(
    name="Contract minimum",
    meaning="Each ton that is not taken of a contract's minimum costs its penalty.",
    algebra="Σ flow[lane, item, month] over the seller's lanes and the contract's months + untaken ≥ minimum",
    over=("contract",),
    set_by=("Contracts", "Minimum"),
)


def add_contract_minimums(model: Model, lp: Builder) -> None:
    """Charges the penalty on what is not taken."""
    contracts = model.contracts
    own = np.flatnonzero(contracts.minimum > 0)
    usage, least = _contracted(model, own, contracts.minimum), contracts.minimum[own]
    axes = (numbered_apart(usage.keys()),)
    rows = lp.rows(CONTRACT_MINIMUM, axes, lower=least)
    for row, term, window in zip(rows, usage.terms, contracts.window[own], strict=True):
        lp.add(row, lp.flows[term.row >= 0][:, window])
    lp.slack("Untaken", axes, rows, model.weights.cost_factor * contracts.penalty[own], least)
