"""What sellers can sell, and what plants can make."""

from functools import partial

import numpy as np

from pfscm_engine.model.arrays import Model
from pfscm_engine.model.sites import MINES, SUPPLIERS
from pfscm_engine.rules.declaration import FLOWS, RUNS, Limit, Term, Usage, rows_among


def _runs(model: Model) -> Usage:
    processes = model.processes
    own = np.flatnonzero(processes.listed)
    term = Term(RUNS, rows_among(len(processes.site), own)[:-1])
    names = model.sites.names[processes.site[own]], model.items.names[processes.item[own]]
    return Usage(processes.capacity[own], (term,), "Production", *names)


def _sales(model: Model, sheet: str) -> Usage:
    offers = model.offers
    own = np.flatnonzero(model.sites.are(sheet)[offers.site])
    term, items = Term(FLOWS, rows_among(len(offers.site), own)[model.arcs.offer]), model.items.names[offers.item[own]]
    sellers = model.sites.names[offers.site[own]]
    return Usage(offers.capacity[own], (term,), sheet, sellers, None if sheet == MINES else items, items)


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
