"""What the farms ask for, and what a ton does on each."""

from dataclasses import dataclass

import numpy as np

from pfscm_engine.data.lanes import LaneCosts
from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import Floats, Indices, finite
from pfscm_engine.data.table import Table
from pfscm_engine.model.sites import CENTRE, Sites


@dataclass(frozen=True, eq=False)
class Farms:
    """The customers. Coefficients are per ton delivered."""

    site: Indices
    demand: Floats  # [farm, month]: tons of uptake
    minimum: Floats  # [farm, product, month], as typed
    maximum: Floats  # [farm, product, month], as typed
    ceiling: Floats  # [farm]: the most uptake, as a multiple of demand
    uptake: Floats  # [farm, product]
    crop_yield: Floats  # [farm, product]
    pue: Floats  # [farm, product]
    recyclable: Floats  # [farm, product]: tons of phosphate
    leachate: Floats  # [farm, product]: the tons that carry that phosphate
    leachate_cost: Floats  # [farm, month]: per ton of leachate; infinite where none is collected

    @classmethod
    def of(cls, network: Network, sites: Sites, lanes: LaneCosts) -> "Farms":
        table, products, overrides = network["Farms"], network["Products"], network["Farm response"]
        names, months = table.names("Farm"), len(network.months)

        def cells(rows: Table) -> tuple[Indices, Indices]:
            return table.positions("Farm", rows.names("Farm")), products.positions("Product", rows.names("Product"))

        def response(header: str) -> Floats:
            values, own = np.tile(products.numbers(header), (len(names), 1)), overrides.numbers(header)
            values[overridden] = np.where(np.isnan(own), values[overridden], own)
            return values

        def limit(sheet: str, unlisted: float) -> Floats:
            values = np.full((len(names), len(products), months), unlisted)
            values[cells(network[sheet])] = network[sheet].monthly
            return values

        overridden = cells(overrides)
        uptake, recyclable = response("Uptake"), response("Recyclable share")
        centres = sites.names[sites.are(CENTRE)].tolist()
        to_centre = lanes.matrix(names, centres, "Leachate freight").min(axis=1, initial=np.inf)
        return cls(
            site=sites.find(names),
            demand=table.monthly,
            minimum=limit("Farm minimum", 0.0),
            maximum=limit("Farm maximum", np.inf),
            ceiling=np.full(len(names), network.number("Uptake ceiling")),
            uptake=uptake,
            crop_yield=response("Yield gain"),
            pue=(1 - products.numbers("Production loss")) * (uptake + recyclable),
            recyclable=recyclable,
            leachate=recyclable / products.numbers("Leachate P content"),
            leachate_cost=np.tile(to_centre[:, None], months),
        )

    def __len__(self) -> int:
        return len(self.site)

    @property
    def recovered(self) -> Floats:
        """[farm, product, month]: the phosphate that reaches the recycling centre."""
        return self.recyclable[..., None] * np.isfinite(self.leachate_cost)[:, None]

    @property
    def leachate_freight(self) -> Floats:
        """[farm, product, month]: the cost of carrying it there."""
        return self.leachate[..., None] * finite(self.leachate_cost)[:, None]
