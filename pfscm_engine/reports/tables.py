"""The six tables that make up a plan, with the titles and columns of the plan workbook."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pfscm_engine.data.numeric import Floats, Mask, Names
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
UPTAKE = "Uptake"

_NOTES = {
    PRODUCTION: "What each plant makes.",
    PURCHASES: "What each plant takes from mines, suppliers and the recycling centre.",
    SHIPMENTS: "What each plant sends to each distributor.",
    DELIVERIES: "What each farm receives from its distributor.",
    INVENTORY: "What is in store when each month ends.",
    SHORTFALL: "Uptake that is not delivered, and product that is short of a farm's minimum.",
}
_NOISE = 1e-9


def production(model: Model, solution: Solution) -> Report:
    processes = model.processes
    return _table(
        PRODUCTION, model, [model.sites.names[processes.site], model.items.names[processes.item]], solution.runs
    )


def purchases(model: Model, solution: Solution) -> Report:
    return _flows(PURCHASES, model, solution, (model.arcs.farm < 0) & ~_from_stores(model))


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


def shortfall(model: Model, figures: Figures) -> Report:
    tons = np.concatenate([figures.missing_uptake[:, None], figures.missing_minimum], axis=1)
    items = np.array([UPTAKE, *model.products], dtype=object)
    labels = [model.farm_names.repeat(len(items)), np.tile(items, len(model.farms))]
    return _table(SHORTFALL, model, labels, tons.reshape(-1, len(model.months)))


def _from_stores(model: Model) -> Mask:
    return model.sites.are(PLANTS, DISTRIBUTORS)[model.arcs.origin]


def _flows(title: str, model: Model, solution: Solution, chosen: Mask) -> Report:
    sites, arcs = model.sites.names, model.arcs
    labels = [sites[arcs.origin[chosen]], sites[arcs.target[chosen]], model.items.names[arcs.item[chosen]]]
    return _table(title, model, labels, solution.flows[chosen])


def _table(title: str, model: Model, labels: Sequence[Names], tons: Floats) -> Report:
    """Returns the rows that are not all zeros."""
    used = (np.abs(tons) > _NOISE).any(axis=1)
    labels, tons = [names[used] for names in labels], np.where(np.abs(tons[used]) > _NOISE, tons[used], 0.0)
    like = Measure("", "t")
    if not np.allclose(tons, tons.round(), rtol=0, atol=1e-6):
        like = replace(like, decimals=2 if title == SHORTFALL else 1)
    named = dict(zip(KEYS[title], labels, strict=True))
    return Report.monthly(title, named, model.months, tons, like, total=title != INVENTORY, note=_NOTES[title])
