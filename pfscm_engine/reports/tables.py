"""The six tables that make up a plan, with the titles and columns of the plan workbook."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from pfscm_engine.data.numeric import Floats
from pfscm_engine.data.sheets import PHOSPHATE
from pfscm_engine.model.arrays import Model
from pfscm_engine.reports.figures import Figures
from pfscm_engine.reports.flows import Flows
from pfscm_engine.reports.report import Measure, Report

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


def production(model: Model, flows: Flows) -> Report:
    (plant, product), tons = _used(flows.production)
    return _table(PRODUCTION, model, [_named(model.plants.names, plant), _named(model.products, product)], tons)


def purchases(model: Model, flows: Flows) -> Report:
    sellers = (*model.offers.sellers, *model.centre.names)
    materials = (*_named(model.materials, model.offers.material), PHOSPHATE)
    (offer, plant), tons = _used(np.concatenate([flows.purchases, flows.recycled[None]])[: len(sellers)])
    labels = [_named(sellers, offer), _named(model.plants.names, plant), _named(materials, offer)]
    return _table(PURCHASES, model, labels, tons)


def shipments(model: Model, flows: Flows) -> Report:
    (plant, distributor, product), tons = _used(flows.shipments)
    ends = [_named(model.plants.names, plant), _named(model.distributors.names, distributor)]
    return _table(SHIPMENTS, model, [*ends, _named(model.products, product)], tons)


def deliveries(model: Model, flows: Flows) -> Report:
    (farm, product), tons = _used(flows.deliveries)
    ends = [_named(model.distributors.names, model.farms.distributor[farm]), _named(model.farms.names, farm)]
    return _table(DELIVERIES, model, [*ends, _named(model.products, product)], tons)


def inventory(model: Model, flows: Flows) -> Report:
    (site, product), tons = _used(np.concatenate([flows.plant_stock, flows.distributor_stock]))
    (centre, _), phosphate = _used(flows.centre_stock)
    sites = [*_named((*model.plants.names, *model.distributors.names), site), *_named(model.centre.names, centre)]
    items = [*_named(model.products, product), *[PHOSPHATE] * len(centre)]
    return _table(INVENTORY, model, [sites, items], np.concatenate([tons, phosphate]))


def shortfall(model: Model, figures: Figures) -> Report:
    (farm, item), tons = _used(np.concatenate([figures.missing_uptake[:, None], figures.missing_minimum], axis=1))
    return _table(SHORTFALL, model, [_named(model.farms.names, farm), _named((UPTAKE, *model.products), item)], tons)


def _used(tons: Floats) -> tuple[tuple[NDArray[np.intp], ...], Floats]:
    """The index and the months of each row that is not all zeros."""
    index = np.nonzero((np.abs(tons) > _NOISE).any(axis=-1))
    rows = tons[index]
    return index, np.where(np.abs(rows) > _NOISE, rows, 0.0)


def _named(names: Sequence[str], index: NDArray[np.intp]) -> NDArray[np.object_]:
    return np.array(names, dtype=object)[index]


def _table(title: str, model: Model, labels: Sequence[object], tons: Floats) -> Report:
    like = Measure("", "t")
    if not np.allclose(tons, tons.round(), rtol=0, atol=1e-6):
        like = replace(like, decimals=2 if title == SHORTFALL else 1)
    named = dict(zip(KEYS[title], labels, strict=True))
    return Report.monthly(title, named, model.months, tons, like, total=title != INVENTORY, note=_NOTES[title])
