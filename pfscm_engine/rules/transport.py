"""What lanes can carry, and what sites can send."""

import numpy as np

from pfscm_engine.model.arrays import Model
from pfscm_engine.rules.declaration import FLOWS, Limit, Rule, Term, Usage, rows_among

CLOSED_LANE = Rule(
    name="Closed lane",
    meaning="Nothing moves over a lane that is closed, "
    "or that has neither a cost nor coordinates, or that would bring it after the last month.",
    algebra="flow[lane, item, month] = 0",
    over=("lane", "item", "month"),
    set_by=("Lanes", "Cost per ton"),
)


def _departures(model: Model) -> Usage:
    sites = model.sites
    own = np.flatnonzero(np.isfinite(sites.throughput).any(axis=1))
    term = Term(FLOWS, rows_among(len(sites), own)[model.arcs.origin])
    return Usage(sites.throughput[own], (term,), sites.kind[own], sites.names[own], shown_item="All items")


THROUGHPUT = Limit(
    name="Throughput",
    meaning="No more leaves a plant or distributor over its lanes than its throughput, all items together.",
    algebra="Σ flow[lane, item, month] over the lanes that leave the site ≤ throughput",
    over=("site", "month"),
    set_by=("Manufacturers, Distributors", "Throughput"),
    usage=_departures,
    subject="{name}",
    label="{name} · throughput",
    reached="Throughput is used up{at}",
)


def _loads(model: Model) -> Usage:
    lanes, sites = model.lanes, model.sites.names
    own = np.flatnonzero(np.isfinite(lanes.capacity).any(axis=1))
    term = Term(FLOWS, rows_among(len(lanes), own)[model.arcs.lane])
    return Usage(
        lanes.capacity[own], (term,), "Lanes", sites[lanes.origin[own]], sites[lanes.target[own]], lanes.mode[own]
    )


LANE = Limit(
    name="Lane",
    meaning="A lane carries no more than its capacity, all items together.",
    algebra="Σ flow[lane, item, month] over items ≤ capacity",
    over=("lane", "month"),
    set_by=("Lanes", "Capacity"),
    usage=_loads,
    subject="The lane from {name} to {item}",
    label="{name} to {item}",
    reached="The lane to {item} is full{at}",
)
