"""Where a plan's sites are, what moves between them, and each site's own share of the plan."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from pfscm_engine.data.lanes import Lanes
from pfscm_engine.data.numeric import Floats
from pfscm_engine.model.arrays import Model
from pfscm_engine.reports import tables
from pfscm_engine.reports.plan import Plan
from pfscm_engine.reports.report import TOTAL, Measure, Report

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

_STORES = "Stores"


@dataclass(frozen=True, eq=False)
class Sites:
    names: tuple[str, ...]
    kinds: tuple[str, ...]
    latitude: Floats
    longitude: Floats

    @property
    def placed(self) -> NDArray[np.bool_]:
        return np.isfinite(self.latitude) & np.isfinite(self.longitude)


class PlanMap:
    """`movements` holds every load on all six legs. Leachate counts by its own weight."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self.kinds, places = _kinds(plan.model), Lanes(plan.network).places
        latitude, longitude = np.array([places[name] for name in self.kinds]).T
        self.sites = Sites(tuple(self.kinds), tuple(self.kinds.values()), latitude, longitude)
        self.movements = _movements(plan, self.kinds)
        self.legs = set(self.movements.names("Leg"))
        moved = set(self.movements.names("Item"))
        self.items = [
            item for item in dict.fromkeys((*plan.model.products, *plan.model.materials, LEACHATE)) if item in moved
        ]

    def find(self, text: str) -> str | None:
        """The site of that name, in any case."""
        if text in self.kinds:
            return text
        wanted = text.strip().casefold()
        return next((name for name in self.kinds if name.casefold() == wanted), None) if wanted else None

    def lanes(self, legs: Collection[str] = LEGS, item: str | None = None, month: int | None = None) -> Report:
        """The tons on each lane in use, of one item or all, in one month or all."""
        chosen = self.movements if item is None else self.movements.where("Item", item)
        tons = chosen.values[:, [chosen.month_count if month is None else month]]
        chosen = replace(chosen, measures=(Measure("Tons", decimals=_decimals(tons)),), values=tons, month_count=0)
        on_legs = np.array([leg in legs for leg in chosen.names("Leg").tolist()], dtype=bool)
        return chosen.take(on_legs & (tons[:, 0] > 0)).grouped("Leg", "From", "To")

    def site_plan(self, site: str) -> Report:
        """All that one site asks for, makes, stores, receives and sends. Its total comes before its months."""
        plan, model = self._plan, self._plan.model
        rows: list[tuple[str, str, Floats]] = []

        def add(table: Report, key: str, activity: str, partner: str = "") -> None:
            own = table.where(key, site)
            partners = own.names(partner) if partner else [""] * len(own)
            for other, item, tons in zip(partners, own.labels[:, -1], own.by_month, strict=True):
                rows.append((f"{activity} {other}".strip(), item, tons))

        if self.kinds[site] == "Farm":
            farm = model.farms.names.index(site)
            rows.append(("Asks for", tables.UPTAKE, model.farms.demand[farm]))
            rows.append(("Gets", tables.UPTAKE, model.farms.uptake[farm] @ plan.flows.deliveries[farm]))
            add(tables.shortfall(model, plan.figures), "Farm", "Misses")
        add(tables.production(model, plan.flows), "Manufacturer", "Makes")
        add(tables.inventory(model, plan.flows), "Site", _STORES)
        add(self.movements, "To", "From", "From")
        add(self.movements, "From", "To", "To")
        activities, items = ([row[at] for row in rows] for at in (0, 1))
        tons = np.array([row[2] for row in rows]).reshape(-1, len(model.months))
        total = np.where([activity == _STORES for activity in activities], np.nan, tons.sum(axis=1))
        like = Measure("", decimals=_decimals(tons), adds_up=False)
        columns = zip((TOTAL, *model.months), (total, *tons.T), strict=True)
        measures = [(replace(like, header=header), values) for header, values in columns]
        return Report.of(site, {"Activity": activities, "Item": items}, measures)


def _decimals(tons: Floats) -> int:
    return 0 if tons.max(initial=0) >= 1000 else 1


def _movements(plan: Plan, kinds: dict[str, str]) -> Report:
    model, flows = plan.model, plan.flows
    parts = [table(model, flows) for table in (tables.purchases, tables.shipments, tables.deliveries)]
    leachate_per_ton = model.farms.recovered / plan.network["Products"].numbers("Leachate P content")
    leachate = np.einsum("fp,fpt->ft", leachate_per_ton, flows.deliveries)
    sending = np.flatnonzero(leachate.any(axis=1))
    returned = np.array([(model.farms.names[farm], *model.centre.names, LEACHATE) for farm in sending], dtype=object)
    origins, targets, items = np.vstack([*(part.labels for part in parts), returned.reshape(-1, 3)]).T
    leg_from = dict(zip(SITE_KINDS, LEGS, strict=True))
    labels = {"Leg": [leg_from[kinds[name]] for name in origins], "From": origins, "To": targets, "Item": items}
    tons = np.vstack([*(part.by_month for part in parts), leachate[sending]])
    return Report.monthly("Movements", labels, model.months, tons, Measure("", "t", 1))


def _kinds(model: Model) -> dict[str, str]:
    mines = model.offers.mine_count
    sellers = (model.offers.sellers[:mines], model.offers.sellers[mines:], model.centre.names)
    groups = (*sellers, model.plants.names, model.distributors.names, model.farms.names)
    return {name: kind for kind, names in zip(SITE_KINDS, groups, strict=True) for name in names}
