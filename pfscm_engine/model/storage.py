"""The places where an item's tons must balance, and what may be kept in each."""

from dataclasses import dataclass

import numpy as np

from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import Floats, Indices, Mask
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
    holding_cost: Floats  # [store, month]

    @classmethod
    def of(cls, network: Network, sites: Sites, items: Items, reached: Mask) -> "Stores":
        """`reached` is [site, item]: where the item is made, used, sent or received."""
        housed = in_warehouse(sites, items)
        site, item = np.nonzero(housed | reached & sites.are(PLANTS, DISTRIBUTORS, CENTRE)[:, None])

        def stock(sheet: str) -> Floats:
            tons = np.zeros(reached.shape)
            tons[cells_of(network[sheet], sites, items)] = network[sheet].numbers("Tons")
            return tons[site, item]

        keeps = housed[site, item]
        return cls(site, item, keeps, keeps, stock("Opening stock"), stock("Closing stock"), sites.holding_cost[site])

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
