"""Where a plan's sites are, what moves between them, and each site's own share of the plan."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import Floats
from pfscm_engine.model.sites import CENTRE, DISTRIBUTORS, FARMS, MINES, PLANTS, SUPPLIERS
from pfscm_engine.reports import tables
from pfscm_engine.reports.plan import Plan
from pfscm_engine.reports.report import TOTAL, Measure, Report
from pfscm_engine.reports.service import Service

SITE_KINDS = ("Mine", "Supplier", "Recycling centre", "Manufacturer", "Distributor", "Farm", "Port")
LEGS = (
    "Mine to plant",
    "Supplier to plant",
    "Recycling to plant",
    "Plant to distributor",
    "Distributor to farm",
    "Farm to recycling",
)
"""The paper's six. A network with listed lanes has more, which `PlanMap` names in the same way."""
LEACHATE = "Leachate"

_KIND_OF = dict(zip((MINES, SUPPLIERS, CENTRE, PLANTS, DISTRIBUTORS, FARMS), SITE_KINDS, strict=False))
_LEG_ENDS = {
    "Mine": "mine",
    "Supplier": "supplier",
    "Recycling centre": "recycling",
    "Port": "port",
    "Manufacturer": "plant",
    "Distributor": "distributor",
    "Farm": "farm",
}
LEG_ORIGINS = {
    f"{start.capitalize()} to {end}": kind for kind, start in _LEG_ENDS.items() for end in _LEG_ENDS.values()
}
"""Every leg in the order of the chain, with the kind of site that it starts from."""
_STORES = "Stores"


def ports_of(network: Network) -> set[str]:
    """Returns the distributors that have rows in Storage and a lane to a plant."""
    plants, storing = set(network[PLANTS].names("Manufacturer")), set(network["Storage"].names("Site"))
    feeding = {start for start, end in network["Lanes"].columns("From", "To") if end in plants}
    return {name for name in network[DISTRIBUTORS].names("Distributor") if name in feeding and name in storing}


@dataclass(frozen=True, eq=False)
class MapSites:
    names: tuple[str, ...]
    kinds: tuple[str, ...]
    latitude: Floats
    longitude: Floats

    @property
    def placed(self) -> NDArray[np.bool_]:
        return np.isfinite(self.latitude) & np.isfinite(self.longitude)

    @property
    def unplaced(self) -> list[str]:
        """The sites that have no coordinates."""
        return [name for name, placed in zip(self.names, self.placed, strict=True) if not placed]


class PlanMap:
    """A plan's sites, and every load between them in `movements`. Leachate counts by its own weight."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        sites = plan.model.sites
        self.kinds = {name: _KIND_OF[sheet] for name, sheet in zip(sites.names, sites.kind, strict=True)}
        self.kinds |= dict.fromkeys(ports_of(plan.network), "Port")
        latitude, longitude = sites.place.T
        self.sites = MapSites(tuple(self.kinds), tuple(self.kinds.values()), latitude, longitude)
        self.movements = _movements(plan, self.kinds)
        used = set(self.movements.names("Leg"))
        self.legs = [leg for leg in LEG_ORIGINS if leg in used]
        moved = set(self.movements.names("Item"))
        self.items = [item for item in dict.fromkeys((*plan.model.items.names, LEACHATE)) if item in moved]

    def find(self, text: str) -> str | None:
        """Returns the site of that name, in any case."""
        if text in self.kinds:
            return text
        wanted = text.strip().casefold()
        return next((name for name in self.kinds if name.casefold() == wanted), None) if wanted else None

    def lanes(self, legs: Collection[str] = LEG_ORIGINS, item: str | None = None, month: int | None = None) -> Report:
        """Returns the tons on each lane in use, of one item or all, in one month or all."""
        chosen = self.movements if item is None else self.movements.where("Item", item)
        tons = chosen.values[:, [chosen.month_count if month is None else month]]
        chosen = replace(chosen, measures=(Measure("Tons", decimals=_decimals(tons)),), values=tons, month_count=0)
        on_legs = np.array([leg in legs for leg in chosen.names("Leg").tolist()], dtype=bool)
        return chosen.take(on_legs & (tons[:, 0] > 0)).grouped("Leg", "From", "To")

    def site_plan(self, site: str) -> Report:
        """Returns all that one site asks for, makes, stores, receives and sends. Its total comes before its months."""
        plan, model = self._plan, self._plan.model
        rows: list[tuple[str, str, Floats]] = []

        def add(table: Report, key: str, activity: str, partner: str = "") -> None:
            own = table.where(key, site)
            partners = own.names(partner) if partner else [""] * len(own)
            for other, item, tons in zip(partners, own.labels[:, -1], own.by_month, strict=True):
                rows.append((f"{activity} {other}".strip(), item, tons))

        if self.kinds[site] == "Farm":
            farm = model.farm_names.tolist().index(site)
            orders = zip(model.products, model.farms.orders[farm], strict=True)
            rows += [("Orders", product, tons) for product, tons in orders if tons.any()]
            if not model.farms.has_orders[farm] or model.farms.demand[farm].any():
                rows.append(("Asks for", tables.UPTAKE, model.farms.demand[farm]))
                rows.append(("Gets", tables.UPTAKE, model.farms.uptake[farm] @ plan.figures.delivered[farm]))
            add(Service(plan).shortfall(), "Farm", "Misses")
        add(tables.summed(tables.production(model, plan.solution)), "Manufacturer", "Makes")
        add(tables.inventory(model, plan.solution), "Site", _STORES)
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
    model, farms = plan.model, plan.model.farms
    parts = [
        tables.summed(table(model, plan.solution)) for table in (tables.purchases, tables.shipments, tables.deliveries)
    ]
    leachate = np.einsum("fp,fpt->ft", farms.leachate, plan.figures.delivered) * np.isfinite(farms.leachate_cost)
    sending, centre = np.flatnonzero(leachate.any(axis=1)), model.sites.names[model.stores.site[model.centre]]
    returned = np.array([(name, *centre, LEACHATE) for name in model.farm_names[sending]], dtype=object)
    origins, targets, items = np.vstack([*(part.labels for part in parts), returned.reshape(-1, 3)]).T
    legs = [
        f"{_LEG_ENDS[kinds[a]].capitalize()} to {_LEG_ENDS[kinds[b]]}" for a, b in zip(origins, targets, strict=True)
    ]
    labels = {"Leg": legs, "From": origins, "To": targets, "Item": items}
    tons = np.vstack([*(part.by_month for part in parts), leachate[sending]])
    return Report.monthly("Movements", labels, model.months, tons, Measure("", "t", 1))
