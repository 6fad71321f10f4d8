"""What sites can hold, what they must leave, and when recovered phosphate is ready."""

import numpy as np

from pfscm_engine.data.sheets import PHOSPHATE
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.sites import CENTRE, DISTRIBUTORS, PLANTS
from pfscm_engine.rules.builder import Builder
from pfscm_engine.rules.declaration import STOCKS, Limit, Rule, Term, Usage, rows_among

ALL_PRODUCTS = "All products"


def _warehouses(model: Model) -> Usage:
    sites, stores = model.sites, model.stores
    own = sites.of_kind(PLANTS, DISTRIBUTORS, CENTRE)
    term = Term(STOCKS, rows_among(len(sites), own)[np.where(stores.in_warehouse, stores.site, -1)])
    held = np.where(sites.are(CENTRE)[own], PHOSPHATE, ALL_PRODUCTS).tolist()
    return Usage(sites.room[own], (term,), sites.kind[own], sites.names[own], shown_item=held)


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
