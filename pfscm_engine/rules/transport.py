"""What lanes can carry, and what sites can send."""

import numpy as np

from pfscm_engine.model.arrays import Model
from pfscm_engine.rules.declaration import FLOWS, Limit, Rule, Term, Usage, rows_among

CLOSED_LANE = Rule(
    name="Closed lane",
    meaning="Nothing moves over a lane that is closed, or that has neither a cost nor coordinates.",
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
