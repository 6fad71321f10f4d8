"""What sites can hold, what they must leave, and when recovered phosphate is ready."""

import numpy as np

from pfscm_engine.data.sheets import PHOSPHATE
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.sites import CENTRE, DISTRIBUTORS, PLANTS
from pfscm_engine.rules.builder import Builder
from pfscm_engine.rules.declaration import STOCKS, Limit, Rule, Term, Usage, rows_among

ALL_PRODUCTS = "All products"
BELOW_SAFETY = "Below safety"


def _warehouses(model: Model) -> Usage:
    sites, stores = model.sites, model.stores
    own = sites.of_kind(PLANTS, DISTRIBUTORS, CENTRE)
    term = Term(STOCKS, rows_among(len(sites), own)[np.where(stores.in_warehouse, stores.site, -1)])
    held = np.where(sites.are(CENTRE)[own], PHOSPHATE, ALL_PRODUCTS).tolist()
    return Usage(sites.room[own], (term,), sites.kind[own], sites.names[own], shown_item=held)


def _stores(model: Model) -> Usage:
    stores = model.stores
    own = np.flatnonzero(np.isfinite(stores.capacity).any(axis=1))
    names = model.sites.names[stores.site[own]], model.items.names[stores.item[own]]
    return Usage(stores.capacity[own], (Term(STOCKS, rows_among(len(stores), own)[:-1]),), "Storage", *names)


WAREHOUSE = Limit(
    name="Warehouse",
    meaning="A site's products fit its warehouse at each month's end (19, 26, 34). Goods may pass through a full one.",
    algebra="Σ stock[site, item, month] over the warehouse's items ≤ warehouse capacity",
    over=("site", "month"),
    set_by=("Manufacturers, Distributors, Recycling", "Warehouse capacity"),
    usage=_warehouses,
    subject="{name}'s warehouse",
    label="{name} · warehouse",
    reached="The warehouse is full{at}",
    can_overflow=True,
)
STORAGE = Limit(
    name="Storage",
    meaning="An item's stock fits its own capacity. A material has no stock at all without a row in Storage.",
    algebra="stock[site, item, month] ≤ capacity",
    over=("site", "item", "month"),
    set_by=("Storage", "Capacity"),
    usage=_stores,
    subject="{name}'s storage for {item}",
    label="{name} · {item} storage",
    reached="Storage for {item}{at} is full",
    can_overflow=True,
)
SAFETY_STOCK = Rule(
    name="Safety stock",
    meaning="Each ton under the safety stock at a month's end is charged. It lapses where the site is closed.",
    algebra="stock[site, item, month] + below ≥ safety stock × open[site]",
    over=("site", "item", "month"),
    set_by=("Storage", "Safety stock"),
)
CLOSING_STOCK = Rule(
    name="Closing stock",
    meaning="After the last month, a site holds at least what Closing stock lists.",
    algebra="stock[site, item, last month] ≥ closing stock",
    over=("site", "item"),
    set_by=("Closing stock", "Tons"),
)
RECYCLING_DELAY = Rule(
    name="Recycling delay",
    meaning="The recycling centre sends out only what it held at the end of the month before (30–34).",
    algebra="Σ flow[lane, phosphate, month] over the lanes that leave the centre ≤ stock[centre, phosphate, month − 1]",
    over=("month",),
)


def add_safety_stock(model: Model, lp: Builder) -> None:
    """Charges for stock under the safety stock."""
    stores, axes = model.stores, (model.store_keys, model.months)
    safety, opens = stores.safety_stock, lp.opens[stores.site, None]
    rows = lp.rows(SAFETY_STOCK, axes, lower=safety * (opens < 0), where=safety > 0)
    lp.add(rows, lp.stocks)
    lp.add(rows, opens, -safety)
    lp.slack(BELOW_SAFETY, axes, rows, model.weights.cost_factor * stores.safety_cost, safety)


def add_closing_stock(model: Model, lp: Builder) -> None:
    """Holds the last month's stock up to the closing stock."""
    closing, axes = model.stores.closing, (model.store_keys,)
    rows = lp.rows(CLOSING_STOCK, axes, lower=closing, where=closing > 0)
    lp.add(rows, lp.stocks[:, -1])
    lp.give_way("Closing stock gap", axes, rows, 1.0, upper=closing)


def add_recycling_delay(model: Model, lp: Builder) -> None:
    """Keeps recovered phosphate at the centre until the next month."""
    for centre in model.centre:
        opening = model.stores.opening[centre] * (np.arange(len(model.months)) == 0)
        rows = lp.rows(RECYCLING_DELAY, (model.months,), upper=opening)
        lp.add(rows, lp.flows[model.arcs.source == centre])
        lp.add(rows[1:], lp.stocks[centre, :-1], -1.0)
