"""Where items come from: what sellers offer, and the processes that turn items into others."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import ROUNDING, Floats, Indices, Mask, Names, positions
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
class Contracts:
    """Terms on what is bought of one offer over some months together."""

    offer: Indices
    window: Mask  # [contract, month]
    minimum: Floats
    maximum: Floats
    penalty: Floats

    @classmethod
    def of(cls, network: Network, sites: Sites, items: Items, offer_at: Indices) -> "Contracts":
        table, months = network["Contracts"], np.arange(len(network.months)) + 1
        first, last = (table.numbers(header)[:, None] for header in ("From month", "To month"))
        return cls(
            offer=offer_at[sites.find(table.names("Seller")), items.materials(table.names("Material"))],
            window=~((months < first) | (months > last)),
            minimum=table.numbers("Minimum"),
            maximum=table.numbers("Maximum"),
            penalty=np.nan_to_num(table.numbers("Penalty")),
        )


@dataclass(frozen=True, eq=False)
class Lines:
    """The production lines, whose hours their processes share."""

    site: Indices
    names: Names
    hours: Floats  # [line, month]

    @classmethod
    def of(cls, network: Network, sites: Sites) -> "Lines":
        table = network["Lines"]
        return cls(sites.find(table.names("Manufacturer")), np.array(table.names("Line"), dtype=object), table.monthly)


@dataclass(frozen=True, eq=False)
class Processes:
    """The ways to make an item at a site, one for each row of Production."""

    site: Indices
    item: Indices
    line: Indices
    """The line whose hours it takes, or -1."""
    line_name: Names
    recipe_name: Names
    inputs: Floats  # [process, item]: tons used for a ton made
    cost: Floats  # [process, month]
    capacity: Floats  # [process, month]
    hours_per_ton: Floats  # [process, month]
    setup_cost: Floats  # [process, month]
    setup_hours: Floats
    minimum_run: Floats
    whole: Mask
    """Whether it runs in whole tons. Its capacity is then rounded down."""
    listed: Mask
    """False for a process that only a plan names, and that has no capacity."""

    @classmethod
    def of(
        cls, network: Network, sites: Sites, items: Items, unlisted: Sequence[tuple[str, int, str, str]]
    ) -> "Processes":
        table, lines = network["Production"], network["Lines"]
        made = items.products(table.names("Product")).tolist()
        details = ([name or "" for name in table.names(header)] for header in ("Line", "Recipe"))
        rows = [*zip(table.names("Manufacturer"), made, *details, strict=True), *unlisted]
        site, item = sites.find([row[0] for row in rows]), np.array([row[1] for row in rows], dtype=np.intp)
        order = np.lexsort((item, site))
        rows, whole = [rows[at] for at in order], items.is_product[item[order]] & items.whole

        def column(header: str) -> Floats:
            values = table.monthly if header == "Months" else network.by_month("Production", header)
            return np.pad(values, ((0, len(unlisted)), (0, 0)))[order]

        capacity, rate = column("Months"), column("Rate")
        line = positions([row[::2] for row in rows], zip(lines.names("Manufacturer"), lines.names("Line"), strict=True))
        return cls(
            site=site[order],
            item=item[order],
            line=line,
            line_name=np.array([row[2] for row in rows], dtype=object),
            recipe_name=np.array([row[3] for row in rows], dtype=object),
            inputs=np.array([items.inputs(row[1], row[3]) for row in rows]).reshape(-1, len(items)),
            cost=column("Production cost"),
            capacity=np.where(whole[:, None], np.floor(capacity + ROUNDING), capacity),
            hours_per_ton=np.divide(1, rate, out=np.zeros(rate.shape), where=(rate > 0) & (line >= 0)[:, None]),
            setup_cost=column("Set-up cost"),
            setup_hours=column("Set-up hours")[:, 0] * (line >= 0),
            minimum_run=column("Minimum run")[:, 0],
            whole=whole,
            listed=order < len(table),
        )

    @property
    def has_setup(self) -> Mask:
        """[process, month]: whether making anything at all is a yes/no decision."""
        return (self.setup_cost > 0) | ((self.setup_hours > 0) | (self.minimum_run > 0))[:, None]
