"""The lanes between sites, and the items that each can carry."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from pfscm_engine.data.lanes import LEGS, LaneCosts
from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import Floats, Indices, Mask, Names, positions
from pfscm_engine.model.sites import CENTRE, DISTRIBUTORS, FARMS, MINES, PLANTS, SUPPLIERS, Items, Sites


@dataclass(frozen=True, eq=False)
class Lanes:
    """The ways from one site to another. Those that carry leachate belong to `Farms`."""

    origin: Indices
    target: Indices
    mode: Names
    carries: Mask  # [lane, item]: what it is allowed to
    cost: Floats  # [lane, month]; infinite where it is closed
    lead_time: Indices
    capacity: Floats  # [lane, month]
    load_size: Floats
    load_cost: Floats  # [lane, month]
    minimum_load: Floats

    @classmethod
    def of(
        cls, network: Network, sites: Sites, items: Items, costs: LaneCosts, unlisted: Sequence[tuple[str, str, str]]
    ) -> "Lanes":
        """Makes the listed lanes, one for each other pair of sites on a leg, and a closed one for each `unlisted`."""
        table, farms = network["Lanes"], network["Farms"]
        plants, depots = (sites.names[sites.are(kind)].tolist() for kind in (PLANTS, DISTRIBUTORS))
        sellers = sites.names[sites.are(MINES, SUPPLIERS, CENTRE)].tolist()
        pairs = [(seller, plant) for seller in sellers for plant in plants]
        pairs += [(plant, depot) for plant in plants for depot in depots]
        pairs += [pair for pair in zip(farms.names("Distributor"), farms.names("Farm"), strict=True) if pair[0]]
        listed = [(*row[:2], row[2] or "") for row in zip(*map(table.names, ("From", "To", "Mode")), strict=True)]
        by_pair: dict[tuple[str, ...], list[tuple[str, ...]]] = {pair: [] for pair in pairs}
        for key in compress(listed, ~sites.are(FARMS)[sites.find(table.names("From"))]):
            by_pair.setdefault(key[:2], []).append(key)
        keys = [key for pair, own in by_pair.items() for key in own or [(*pair, "")]]
        count, keys = len(keys), list(dict.fromkeys([*keys, *unlisted]))
        origin, target = (sites.find([key[end] for key in keys]) for end in (0, 1))
        row, exists = positions(keys, listed), np.arange(len(keys)) < count

        def column(header: str, blank: float) -> Floats:
            return np.pad(network.by_month("Lanes", header), ((0, 1), (0, 0)), constant_values=blank)[row]

        cost = np.where(exists[:, None], column("Cost per ton", np.nan), np.inf)
        for (kind, _), rate in LEGS.items():
            leg = np.flatnonzero(sites.are(kind)[origin])
            by_distance = costs.by_distance(sites.names[origin[leg]].tolist(), sites.names[target[leg]].tolist(), rate)
            cost[leg] = np.where(np.isnan(cost[leg]), by_distance[:, None], cost[leg])
        only = np.append(positions(table.names("Item"), items.names), -1)[row, None]
        carries = items.is_product | ((row >= 0) | ~sites.are(PLANTS)[origin])[:, None]
        return cls(
            origin=origin,
            target=target,
            mode=np.array([key[2] for key in keys], dtype=object),
            carries=carries & exists[:, None] & ((only < 0) | (only == np.arange(len(items)))),
            cost=cost,
            lead_time=column("Lead time", 0)[:, 0].clip(max=len(network.months)).astype(np.intp),
            capacity=column("Capacity", np.inf),
            load_size=column("Load size", np.inf)[:, 0],
            load_cost=column("Cost per load", 0.0),
            minimum_load=column("Minimum load", 0.0)[:, 0],
        )

    @property
    def is_open(self) -> Mask:
        """[lane, month]: whether a load may leave. None does that would arrive after the last month."""
        months = self.cost.shape[1]
        return np.isfinite(self.cost) & (np.arange(months) + self.lead_time[:, None] < months)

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
