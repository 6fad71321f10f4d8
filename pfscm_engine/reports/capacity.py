"""How full each plant, seller and warehouse is."""

from dataclasses import dataclass

import numpy as np

from pfscm_engine.data.numeric import Floats
from pfscm_engine.data.sheets import PHOSPHATE
from pfscm_engine.model.arrays import Model
from pfscm_engine.reports.flows import Flows
from pfscm_engine.reports.report import Measure, Report, label_grid, quotient

PLANT, LINE, MINE, SUPPLIER, WAREHOUSE = "Plant", "Production line", "Mine", "Supplier", "Warehouse"
ALL_PRODUCTS = "All products"
FULL = 0.9995
"""From this share on, a limit is shown as full."""


@dataclass(frozen=True, eq=False)
class CapacityUse:
    """The table holds shares. `used` and `capacity` are the tons behind them, as [row, month]."""

    table: Report
    used: Floats
    capacity: Floats

    def of_kinds(self, *kinds: str) -> "CapacityUse":
        rows = np.array([kind in kinds for kind in self.table.names("Kind")], dtype=bool)
        return CapacityUse(self.table.take(rows), self.used[rows], self.capacity[rows])


def limit_name(kind: str, site: str, item: str | None) -> str:
    """A limit in a few words, such as "Plant 2 · DAP"."""
    if kind == WAREHOUSE:
        return f"{site} · warehouse"
    return site if kind in (PLANT, MINE) else f"{site} · {item}"


def capacity_use(model: Model, flows: Flows) -> CapacityUse:
    offers, plants = model.offers, model.plants.names
    rows: list[tuple[str, str, str, Floats, Floats]] = []
    for plant, name in enumerate(plants):
        rows.append((PLANT, name, ALL_PRODUCTS, flows.production[plant].sum(0), model.lines.capacity[plant].sum(0)))
    for plant, product in np.argwhere(model.lines.exists):
        line = (plant, product)
        rows.append((LINE, plants[plant], model.products[product], flows.production[line], model.lines.capacity[line]))
    for offer, seller in enumerate(offers.sellers):
        kind, material = MINE if offer < offers.mine_count else SUPPLIER, model.materials[offers.material[offer]]
        rows.append((kind, seller, material, flows.purchases[offer].sum(0), offers.capacity[offer]))
    for stores, stock, item in (
        (model.plants, flows.plant_stock, ALL_PRODUCTS),
        (model.distributors, flows.distributor_stock, ALL_PRODUCTS),
        (model.centre, flows.centre_stock, PHOSPHATE),
    ):
        for name, room, held in zip(stores.names, stores.room, stock, strict=True):
            rows.append((WAREHOUSE, name, item, held.sum(0), np.full(len(model.months), room)))

    *labels, used_rows, capacity_rows = zip(*rows, strict=True)
    used, capacity = np.array(used_rows), np.array(capacity_rows)
    table = Report(
        "Capacity use",
        ("Kind", "Site", "Item"),
        label_grid(labels),
        tuple(Measure(header, percent=True, adds_up=False) for header in (*model.months, "Overall")),
        np.column_stack([quotient(used, capacity), quotient(used.sum(axis=1), capacity.sum(axis=1))]),
        month_count=len(model.months),
        note="Tons made, sold or stored as a share of capacity. Blank: no capacity, or no limit.",
    )
    return CapacityUse(table, used, capacity)
