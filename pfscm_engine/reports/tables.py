"""The six tables that make up a plan, with the titles and columns of the plan workbook."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pfscm_engine.data.numeric import Floats, Mask, Names
from pfscm_engine.data.sheets import CLOSED
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.sites import DISTRIBUTORS, PLANTS
from pfscm_engine.model.solution import Solution
from pfscm_engine.reports.report import Measure, Report
from pfscm_engine.verify.figures import Figures

PRODUCTION, PURCHASES, SHIPMENTS = "Production plan", "Purchases", "Shipments"
DELIVERIES, INVENTORY, SHORTFALL = "Deliveries", "Inventory", "Shortfall"
KEYS = {
    PRODUCTION: ("Manufacturer", "Product"),
    PURCHASES: ("From", "To", "Material"),
    SHIPMENTS: ("From", "To", "Product"),
    DELIVERIES: ("Distributor", "Farm", "Product"),
    INVENTORY: ("Site", "Item"),
    SHORTFALL: ("Farm", "Item"),
}
DETAILS = {PRODUCTION: ("Line", "Recipe"), PURCHASES: ("Mode",), SHIPMENTS: ("Mode",), DELIVERIES: ("Mode",)}
"""The keys that follow, where the network has any."""
SITES, OPEN = "Sites", "open"
UPTAKE = "Uptake"

_NOTES = {
    PRODUCTION: "What each plant makes.",
    PURCHASES: "What leaves mines, suppliers and the recycling centre for plants and distributors.",
    SHIPMENTS: "What moves between plants and distributors, by the month of leaving.",
    DELIVERIES: "What each farm receives and from where.",
    INVENTORY: "What is in store when each month ends.",
    SHORTFALL: "Uptake that is not delivered, and product that is short of a minimum or a firm order.",
}
_NOISE = 1e-9


def production(model: Model, solution: Solution) -> Report:
    processes = model.processes
    labels = [model.sites.names[processes.site], model.items.names[processes.item]]
    details = zip(DETAILS[PRODUCTION], (processes.line_name, processes.recipe_name), strict=True)
    return _table(PRODUCTION, model, labels, solution.runs, {key: names for key, names in details if any(names)})


def purchases(model: Model, solution: Solution) -> Report:
    report = _flows(PURCHASES, model, solution, (model.arcs.farm < 0) & ~_from_stores(model))
    if model.only_orders and not len(model.centre):
        return replace(report, note="What leaves mines and suppliers for plants and distributors.")
    return report


def shipments(model: Model, solution: Solution) -> Report:
    return _flows(SHIPMENTS, model, solution, (model.arcs.farm < 0) & _from_stores(model))


def deliveries(model: Model, solution: Solution) -> Report:
    return _flows(DELIVERIES, model, solution, model.arcs.farm >= 0)


def inventory(model: Model, solution: Solution) -> Report:
    stores = model.stores
    return _table(INVENTORY, model, [model.sites.names[stores.site], model.items.names[stores.item]], solution.stocks)


TONS = {
    PRODUCTION: production,
    PURCHASES: purchases,
    SHIPMENTS: shipments,
    DELIVERIES: deliveries,
    INVENTORY: inventory,
}
"""The tables that hold a solution, by title."""


def summed(report: Report) -> Report:
    """Returns one of these tables with its lines, recipes and modes added up."""
    return report if report.keys == KEYS[report.title] else report.grouped(*KEYS[report.title])


def sites(model: Model, solution: Solution) -> Report:
    """Returns whether each optional site is open or closed."""
    own = np.flatnonzero(model.sites.optional)
    labels = {"Site": model.sites.names[own], "Status": [CLOSED if closed else OPEN for closed in solution.closed[own]]}
    return Report.of(SITES, labels, [], "Whether each optional site is open or closed, for all the months.")


def shortfall(model: Model, figures: Figures) -> Report:
    tons = np.concatenate([figures.missing_uptake[:, None], figures.missing_minimum], axis=1)
    items = np.array([UPTAKE, *model.products], dtype=object)
    labels = [model.farm_names.repeat(len(items)), np.tile(items, len(model.farms))]
    report = _table(SHORTFALL, model, labels, tons.reshape(-1, len(model.months)))
    return replace(report, note="Product that is short of a firm order.") if model.only_orders else report


def _from_stores(model: Model) -> Mask:
    return model.sites.are(PLANTS, DISTRIBUTORS)[model.arcs.origin]


def _flows(title: str, model: Model, solution: Solution, chosen: Mask) -> Report:
    sites, arcs = model.sites.names, model.arcs
    labels = [sites[arcs.origin[chosen]], sites[arcs.target[chosen]], model.items.names[arcs.item[chosen]]]
    modes = {"Mode": model.lanes.mode[arcs.lane[chosen]]} if any(model.lanes.mode) else {}
    return _table(title, model, labels, solution.flows[chosen], modes)


def _table(
    title: str, model: Model, labels: Sequence[Names], tons: Floats, details: dict[str, Names] | None = None
) -> Report:
    """Returns the rows that are not all zeros."""
    used = (np.abs(tons) > _NOISE).any(axis=1)
    labels, tons = [names[used] for names in labels], np.where(np.abs(tons[used]) > _NOISE, tons[used], 0.0)
    like = Measure("", "t")
    if not np.allclose(tons, tons.round(), rtol=0, atol=1e-6):
        like = replace(like, decimals=2 if title == SHORTFALL else 1)
    named = dict(zip(KEYS[title], labels, strict=True)) | {key: names[used] for key, names in (details or {}).items()}
    return Report.monthly(title, named, model.months, tons, like, total=title != INVENTORY, note=_NOTES[title])
