"""The lanes between sites, and the items that each can carry."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pfscm_engine.data.lanes import LEGS, LaneCosts
from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import Floats, Indices, Mask, positions
from pfscm_engine.model.sites import CENTRE, DISTRIBUTORS, FARMS, MINES, PLANTS, SUPPLIERS, Items, Sites


@dataclass(frozen=True, eq=False)
class Lanes:
    """The ways from one site to another. Those that carry leachate belong to `Farms`."""

    origin: Indices
    target: Indices
    carries: Mask  # [lane, item]: what it is allowed to
    cost: Floats  # [lane, month]; infinite where it is closed

    @classmethod
    def of(
        cls, network: Network, sites: Sites, items: Items, costs: LaneCosts, unlisted: Sequence[tuple[str, str]]
    ) -> "Lanes":
        """Makes a lane for each pair of sites on a leg, and a closed one for each other pair in `unlisted`."""
        plants, depots = (sites.names[sites.are(kind)].tolist() for kind in (PLANTS, DISTRIBUTORS))
        sellers = sites.names[sites.are(MINES, SUPPLIERS, CENTRE)].tolist()
        pairs = [(seller, plant) for seller in sellers for plant in plants]
        pairs += [(plant, depot) for plant in plants for depot in depots]
        pairs += zip(network["Farms"].names("Distributor"), network["Farms"].names("Farm"), strict=True)
        ends = list(dict.fromkeys([*pairs, *unlisted]))
        origin, target = (sites.find([pair[end] for pair in ends]) for end in (0, 1))
        cost = np.full(len(ends), np.inf)
        for (kind, _), rate in LEGS.items():
            leg = np.flatnonzero(sites.kind[origin[: len(pairs)]] == kind)
            cost[leg] = costs.pairs(sites.names[origin[leg]].tolist(), sites.names[target[leg]].tolist(), rate)
        carries = (items.is_product | ~sites.are(PLANTS)[origin, None]) & (np.arange(len(ends)) < len(pairs))[:, None]
        return cls(origin, target, carries, np.tile(cost[:, None], len(network.months)))

    def __len__(self) -> int:
        return len(self.origin)


def carried_items(sites: Sites, lanes: Lanes, has: Mask, wants: Mask) -> Mask:
    """Returns [lane, item]: the items that a lane's origin can have, and its target can use, store or pass on.

    `has` and `wants` are [site, item], before anything has moved.
    """
    lane, item = np.nonzero(lanes.carries)
    origin, target, has, wants = lanes.origin[lane], lanes.target[lane], has.copy(), wants.copy()
    while (arrives := has[origin, item] & ~has[target, item]).any():
        has[target[arrives], item[arrives]] = True
    while (leaves := wants[target, item] & ~wants[origin, item]).any():
        wants[origin[leaves], item[leaves]] = True
    # A farm keeps its lanes for a product that is made nowhere, so that the shortage is laid to production.
    is_unmade = sites.are(FARMS)[target] & ~has[target, item] & sites.are(PLANTS, DISTRIBUTORS)[origin]
    carried = np.zeros(lanes.carries.shape, dtype=bool)
    carried[lane, item] = (has[origin, item] | is_unmade) & wants[target, item]
    return carried


@dataclass(frozen=True, eq=False)
class Arcs:
    """Each item on each lane that can carry it.

    An arc starts at an offer or a store, and ends at a store or a farm. The other index at each end is -1.
    """

    lane: Indices
    item: Indices
    origin: Indices
    target: Indices
    offer: Indices
    source: Indices
    sink: Indices
    farm: Indices

    @classmethod
    def of(
        cls, sites: Sites, lanes: Lanes, carried: Mask, offer_at: Indices, store_at: Indices, farm_sites: Indices
    ) -> "Arcs":
        """Lists them in the order of a plan's tables. `offer_at` and `store_at` are [site, item]."""
        lane, item = np.nonzero(carried)
        origin, target = lanes.origin[lane], lanes.target[lane]
        offer, farm = offer_at[origin, item], positions(range(len(sites)), farm_sites.tolist())[target]
        order = np.lexsort((item, target, np.where(offer < 0, len(offer_at.flat) + origin, offer) * (farm < 0), farm))
        columns = lane, item, origin, target, offer, store_at[origin, item], store_at[target, item], farm
        return cls(*(column[order] for column in columns))

    def __len__(self) -> int:
        return len(self.lane)
