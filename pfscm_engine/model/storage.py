"""The places where an item's tons must balance, and what may be kept in each."""

from dataclasses import dataclass

import numpy as np

from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import Floats, Indices, Mask, positions
from pfscm_engine.data.sheets import SAFETY_COST_FACTOR
from pfscm_engine.data.table import Table
from pfscm_engine.model.sites import CENTRE, DISTRIBUTORS, PLANTS, Items, Sites


@dataclass(frozen=True, eq=False)
class Stores:
    """One for each item at each plant, distributor or recycling centre that it can reach."""

    site: Indices
    item: Indices
    keeps: Mask
    """Whether stock can stay over a month's end. Elsewhere all that comes in must be used or sent on."""
    in_warehouse: Mask
    opening: Floats
    closing: Floats
    in_transit: Floats  # [store, month]: tons that arrive whatever the plan does
    holding_cost: Floats  # [store, month]
    capacity: Floats  # [store, month]
    safety_stock: Floats  # [store, month]
    safety_cost: Floats  # [store, month]: for each ton under the safety stock

    @classmethod
    def of(cls, network: Network, sites: Sites, items: Items, reached: Mask) -> "Stores":
        """`reached` is [site, item]: where the item is made, used, sent or received."""
        housed = in_warehouse(sites, items)
        site, item = np.nonzero(housed | reached & sites.are(PLANTS, DISTRIBUTORS, CENTRE)[:, None])

        def rows_in(sheet: str) -> Indices:
            cells = (each.tolist() for each in cells_of(network[sheet], sites, items))
            return positions(zip(site.tolist(), item.tolist(), strict=True), zip(*cells, strict=True))

        def column(sheet: str, header: str, blank: float) -> Floats:
            values = network[sheet].monthly if header == "Months" else network.by_month(sheet, header)
            return np.pad(values, ((0, 1), (0, 0)), constant_values=blank)[rows_in(sheet)]

        holding, charge = (column("Storage", header, np.nan) for header in ("Holding cost", "Cost below safety"))
        holding = np.where(np.isnan(holding), sites.holding_cost[site], holding)
        return cls(
            site=site,
            item=item,
            keeps=housed[site, item] | (rows_in("Storage") >= 0),
            in_warehouse=housed[site, item],
            opening=column("Opening stock", "Tons", 0.0)[:, 0],
            closing=column("Closing stock", "Tons", 0.0)[:, 0],
            in_transit=column("In transit", "Months", 0.0),
            holding_cost=holding,
            capacity=column("Storage", "Capacity", np.inf),
            safety_stock=column("Storage", "Safety stock", 0.0),
            safety_cost=np.where(np.isnan(charge), SAFETY_COST_FACTOR * holding, charge),
        )

    @property
    def given(self) -> Floats:
        """[store, month]: the opening stock and what is in transit."""
        return self.in_transit + self.opening[:, None] * (np.arange(self.in_transit.shape[1]) == 0)

    def __len__(self) -> int:
        return len(self.site)


def in_warehouse(sites: Sites, items: Items) -> Mask:
    """Returns [site, item]: products at plants and distributors, and phosphate at the recycling centre."""
    housed = sites.are(PLANTS, DISTRIBUTORS)[:, None] & items.is_product
    housed[sites.are(CENTRE), items.phosphate] = True
    return housed


def cells_of(table: Table, sites: Sites, items: Items) -> tuple[Indices, Indices]:
    """Returns the site and item of each row of a table that has those two columns."""
    site = sites.find(table.names("Site"))
    return site, np.where(sites.are(CENTRE)[site], items.phosphate, items.products(table.names("Item")))
