"""What the farms ask for, and what a ton does on each."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pfscm_engine.data.lanes import LaneCosts
from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import ROUNDING, Floats, Indices, Mask, finite, positions
from pfscm_engine.data.table import Table
from pfscm_engine.model.sites import CENTRE, Items, Sites


@dataclass(frozen=True, eq=False)
class Farms:
    """The customers. Coefficients are per ton delivered."""

    site: Indices
    demand: Floats  # [farm, month]: tons of uptake
    minimum: Floats  # [farm, product, month], as typed, or the firm share of an order
    maximum: Floats  # [farm, product, month], as typed, or an order rounded up to whole batches
    orders: Floats  # [farm, product, month]
    price: Floats  # [farm, product, month]
    has_orders: Mask
    priority: Floats  # [farm]: the lowest is served first
    ceiling: Floats  # [farm]: the most uptake, as a multiple of demand
    uptake: Floats  # [farm, product]
    crop_yield: Floats  # [farm, product]
    pue: Floats  # [farm, product]
    recyclable: Floats  # [farm, product]: tons of phosphate
    leachate: Floats  # [farm, product]: the tons that carry that phosphate
    leachate_cost: Floats  # [farm, month]: per ton of leachate; infinite where none is collected

    @classmethod
    def of(cls, network: Network, sites: Sites, items: Items, lanes: LaneCosts) -> "Farms":
        table, products, overrides = network["Farms"], network["Products"], network["Farm response"]
        names, months = table.names("Farm"), len(network.months)

        def cells(rows: Table) -> tuple[Indices, Indices]:
            return table.positions("Farm", rows.names("Farm")), products.positions("Product", rows.names("Product"))

        def response(header: str) -> Floats:
            values, own = np.tile(products.numbers(header), (len(names), 1)), overrides.numbers(header)
            values[overridden] = np.where(np.isnan(own), values[overridden], own)
            return values

        def placed(sheet: str, unlisted: float, given: Floats | None = None) -> Floats:
            values = np.full((len(names), len(products), months), unlisted)
            values[cells(network[sheet])] = network[sheet].monthly if given is None else given
            return values

        overridden = cells(overrides)
        uptake, recyclable = response("Uptake"), response("Recyclable share")
        centres = sites.names[sites.are(CENTRE)].tolist()
        to_centre = lanes.matrix(names, centres, "Leachate freight").min(axis=1, initial=np.inf)
        leachate_cost, listed = np.tile(to_centre[:, None], months), network.by_month("Lanes", "Cost per ton")
        sender = positions(network["Lanes"].names("From"), names)
        rows, sender = listed[sender >= 0], sender[sender >= 0]
        leachate_cost[sender] = np.where(np.isnan(rows), leachate_cost[sender], rows)
        orders, has_orders = placed("Orders", 0.0), positions(names, network["Orders"].names("Farm")) >= 0
        batch, content = items.batch[:, None], products.numbers("Leachate P content")
        most = np.ceil(orders / batch - ROUNDING) * batch + 0.0 if items.whole else orders
        firm = orders * placed("Orders", 0.0, network["Orders"].numbers("Firm share")[:, None])
        return cls(
            site=sites.find(names),
            demand=table.monthly,
            minimum=placed("Farm minimum", 0.0) + firm,
            maximum=np.where(has_orders[:, None, None], most, placed("Farm maximum", np.inf)),
            orders=orders,
            price=placed("Orders", 0.0, network.by_month("Orders", "Price")),
            has_orders=has_orders,
            priority=table.numbers("Priority"),
            ceiling=np.where(has_orders, np.inf, network.number("Uptake ceiling")),
            uptake=uptake,
            crop_yield=response("Yield gain"),
            pue=(1 - products.numbers("Production loss")) * (uptake + recyclable),
            recyclable=recyclable,
            leachate=np.divide(recyclable, content, out=np.zeros(recyclable.shape), where=content > 0),
            leachate_cost=leachate_cost,
        )

    def __len__(self) -> int:
        return len(self.site)

    @cached_property
    def recovered(self) -> Floats:
        """[farm, product, month]: the phosphate that reaches the recycling centre."""
        return self.recyclable[..., None] * np.isfinite(self.leachate_cost)[:, None]

    @property
    def leachate_freight(self) -> Floats:
        """[farm, product, month]: the cost of carrying it there."""
        return self.leachate[..., None] * finite(self.leachate_cost)[:, None]
