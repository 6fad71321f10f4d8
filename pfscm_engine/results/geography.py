"""Where a plan's sites are, what moves between them, and each site's own share of the plan."""

from dataclasses import dataclass, replace

import numpy as np

from pfscm_engine.model.arrays import Floats
from pfscm_engine.model.lanes import Lanes
from pfscm_engine.results import tables
from pfscm_engine.results.plan import Plan
from pfscm_engine.results.report import Measure, Report

SITE_KINDS = ("Mine", "Supplier", "Recycling centre", "Manufacturer", "Distributor", "Farm")
LEGS = (
    "Mine to plant",
    "Supplier to plant",
    "Recycling to plant",
    "Plant to distributor",
    "Distributor to farm",
    "Farm to recycling",
)
"""In the order of the kinds of site that they start from."""
LEACHATE = "Leachate"


@dataclass(frozen=True, eq=False)
class Sites:
    names: tuple[str, ...]
    kinds: tuple[str, ...]
    latitude: Floats
    longitude: Floats

    @property
    def placed(self) -> np.ndarray:
        return np.isfinite(self.latitude) & np.isfinite(self.longitude)


def sites_of(plan: Plan) -> Sites:
    kinds, places = _kinds(plan), Lanes(plan.network).places
    latitude, longitude = np.array([places[name] for name in kinds]).T
    return Sites(tuple(kinds), tuple(kinds.values()), latitude, longitude)


def movements(plan: Plan) -> Report:
    """Every load on all six legs. Leachate counts by its own weight."""
    model, flows = plan.model, plan.flows
    parts = [table(model, flows) for table in (tables.purchases, tables.shipments, tables.deliveries)]
    leachate_per_ton = model.farms.recovered / plan.network["Products"].numbers("Leachate P content")
    leachate = np.einsum("fp,fpt->ft", leachate_per_ton, flows.deliveries)
    sending = np.flatnonzero(leachate.any(axis=1))
    returned = np.array([(model.farms.names[farm], *model.centre.names, LEACHATE) for farm in sending], dtype=object)
    origins, targets, items = np.vstack([*(part.labels for part in parts), returned.reshape(-1, 3)]).T
    kinds, leg_from = _kinds(plan), dict(zip(SITE_KINDS, LEGS, strict=True))
    labels = {"Leg": [leg_from[kinds[name]] for name in origins], "From": origins, "To": targets, "Item": items}
    tons = np.vstack([*(part.by_month for part in parts), leachate[sending]])
    return Report.monthly("Movements", labels, model.months, tons, Measure("", "t", 1))


def lanes_in_use(moved: Report, item: str | None = None, month: int | None = None) -> Report:
    """The tons on each lane, of one item or all, in one month or all."""
    chosen = moved if item is None else moved.where("Item", item)
    tons = chosen.values[:, [chosen.month_count if month is None else month]]
    chosen = replace(chosen, measures=(Measure("Tons", decimals=1),), values=tons, month_count=0)
    return chosen.take(tons[:, 0] > 0).grouped("Leg", "From", "To")


def site_plan(plan: Plan, moved: Report, site: str) -> Report:
    """All that one site receives, makes, sends, stores and misses."""
    model = plan.model
    rows: list[tuple[str, str, Floats]] = []

    def add(table: Report, key: str, action: str, partner: str = "") -> None:
        own = table.where(key, site)
        partners = own.names(partner) if partner else [""] * len(own)
        for other, item, tons in zip(partners, own.labels[:, -1], own.by_month, strict=True):
            rows.append((f"{action} {other}".strip(), item, tons))

    if site in model.farms.names:
        farm = model.farms.names.index(site)
        rows.append(("Asks for", tables.UPTAKE, model.farms.demand[farm]))
        rows.append(("Gets", tables.UPTAKE, model.farms.uptake[farm] @ plan.flows.deliveries[farm]))
        add(tables.shortfall(model, plan.figures), "Farm", "Misses")
    add(tables.production(model, plan.flows), "Manufacturer", "Makes")
    stock_starts = len(rows)
    add(tables.inventory(model, plan.flows), "Site", "Stores")
    stock = slice(stock_starts, len(rows))
    add(moved, "To", "From", "From")
    add(moved, "From", "To", "To")
    labels = {"Activity": [row[0] for row in rows], "Item": [row[1] for row in rows]}
    tons = np.array([row[2] for row in rows]).reshape(-1, len(model.months))
    report = Report.monthly(site, labels, model.months, tons, Measure("", "t", 1, adds_up=False))
    report.values[stock, -1] = np.nan
    return report


def _kinds(plan: Plan) -> dict[str, str]:
    model, mines = plan.model, plan.model.offers.mine_count
    sellers = (model.offers.sellers[:mines], model.offers.sellers[mines:], model.centre.names)
    groups = (*sellers, model.plants.names, model.distributors.names, model.farms.names)
    return {name: kind for kind, names in zip(SITE_KINDS, groups, strict=True) for name in names}
