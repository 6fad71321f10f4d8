"""Where items come from: what sellers offer, and the processes that turn items into others."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import ROUNDING, Floats, Indices, Mask
from pfscm_engine.data.sheets import PHOSPHATE
from pfscm_engine.model.sites import Items, Sites


@dataclass(frozen=True, eq=False)
class Offers:
    """Each item that a mine or a supplier sells, mines first."""

    site: Indices
    item: Indices
    price: Floats  # [offer, month]
    capacity: Floats  # [offer, month]

    @classmethod
    def of(cls, network: Network, sites: Sites, items: Items) -> "Offers":
        mines, suppliers = network["Mines"], network["Suppliers"]
        return cls(
            site=sites.find(mines.names("Mine") + suppliers.names("Supplier")),
            item=items.materials([PHOSPHATE] * len(mines) + suppliers.names("Material")),
            price=np.vstack([network.by_month(sheet, "Price") for sheet in ("Mines", "Suppliers")]),
            capacity=np.vstack([mines.monthly, suppliers.monthly]),
        )


@dataclass(frozen=True, eq=False)
class Processes:
    """The ways to make an item at a site, one for each row of Production."""

    site: Indices
    item: Indices
    inputs: Floats  # [process, item]: tons used for a ton made
    cost: Floats  # [process, month]
    capacity: Floats  # [process, month]
    whole: Mask
    """Whether it runs in whole tons. Its capacity is then rounded down."""
    listed: Mask
    """False for a process that only a plan names, and that has no capacity."""

    @classmethod
    def of(cls, network: Network, sites: Sites, items: Items, unlisted: Sequence[tuple[str, int]]) -> "Processes":
        table = network["Production"]
        site = sites.find(table.names("Manufacturer") + [name for name, _ in unlisted])
        item = np.array([*items.products(table.names("Product")), *(item for _, item in unlisted)], dtype=np.intp)
        whole = items.is_product[item]
        order = np.lexsort((item, site))

        def column(values: Floats) -> Floats:
            return np.pad(values, ((0, len(unlisted)), (0, 0)))[order]

        capacity = column(table.monthly)
        return cls(
            site=site[order],
            item=item[order],
            inputs=items.recipe[item[order]],
            cost=column(network.by_month("Production", "Production cost")),
            capacity=np.where(whole[order, None], np.floor(capacity + ROUNDING), capacity),
            whole=whole[order],
            listed=order < len(table),
        )
