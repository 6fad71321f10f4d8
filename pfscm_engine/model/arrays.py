"""A checked network as columns of arrays, which every solver and every report works from.

Axes are named in brackets. Infinity stands for the cost of a closed lane, and for no limit.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pfscm_engine.data.numeric import ROUNDING, Floats, Indices, Mask, Names, finite, positions, sum_by
from pfscm_engine.model.demand import Farms
from pfscm_engine.model.sites import CENTRE, Items, Sites
from pfscm_engine.model.storage import Stores
from pfscm_engine.model.supply import Contracts, Lines, Offers, Processes
from pfscm_engine.model.transport import Arcs, Lanes

Key = tuple[Any, ...]
"""The names that tell an arc, a process or a store from the others, in this model or another."""


@dataclass(frozen=True)
class Weights:
    """The weights and scales of the objective (equation 10)."""

    cost: float
    crop_yield: float
    pue: float
    cost_scale: float
    yield_scale: float
    pue_scale: float

    def objective(self, cost: float, crop_yield: float, pue: float) -> float:
        return (
            self.cost * cost / self.cost_scale
            + self.crop_yield * (1 - crop_yield / self.yield_scale)
            + self.pue * (1 - pue / self.pue_scale)
        )

    @property
    def money_scale(self) -> float:
        """The money that 1 of objective is worth. With no weight on cost it is only a scale for the solvers."""
        return self.cost_scale / (self.cost or 1.0)

    @property
    def cost_factor(self) -> float:
        """The factor on cost in net cost, which is cost less the worth of yield and PUE. Solvers minimise that."""
        return 1.0 if self.cost else 0.0

    @property
    def yield_worth(self) -> float:
        return self.money_scale * self.crop_yield / self.yield_scale

    @property
    def pue_worth(self) -> float:
        return self.money_scale * self.pue / self.pue_scale

    def objective_of_net_cost(self, net_cost: float) -> float:
        return self.crop_yield + self.pue + net_cost / self.money_scale


@dataclass(frozen=True, eq=False)
class Model:
    """The general network: sites hold items, lanes move them, and processes turn them into other items."""

    months: tuple[str, ...]
    sites: Sites
    items: Items
    offers: Offers
    contracts: Contracts
    lines: Lines
    processes: Processes
    lanes: Lanes
    arcs: Arcs
    stores: Stores
    farms: Farms
    recycling_cost: Floats  # [month]
    weights: Weights
    fair_shares: bool
    unrationed: "Model | None" = None
    """Where a shortage has been shared out and the needs cut to each farm's share: the model as it was."""

    @property
    def products(self) -> tuple[str, ...]:
        return tuple(self.items.names[self.items.is_product])

    @property
    def has_decisions(self) -> bool:
        """Whether there are set-ups, loads or optional sites to decide on."""
        lanes, may_close = self.lanes, self.sites.optional & ~self.sites.closed
        return any(each.any() for each in (self.processes.has_setup, lanes.load_cost, lanes.minimum_load, may_close))

    @property
    def only_orders(self) -> bool:
        """Whether every farm orders and none asks for uptake, so that no farm's products stand in for each other."""
        return bool(self.farms.has_orders.all() and not self.farms.demand.any())

    @property
    def shares_shortage(self) -> bool:
        """Whether it matters who goes short, and not only by how many tons."""
        return not self.unrationed and (self.fair_shares or len(set(self.farms.priority.tolist())) > 1)

    @property
    def minimums_name(self) -> str:
        """What the tons of product that farms must get are called."""
        orders, minimums = (self.farms.minimum[own].any() for own in (self.farms.has_orders, ~self.farms.has_orders))
        return "firm orders and farm minimums" if orders and minimums else "firm orders" if orders else "farm minimums"

    @property
    def farm_names(self) -> Names:
        return self.sites.names[self.farms.site]

    @property
    def main_sources(self) -> Names:
        """[farm]: the site where its first lane starts, which is its distributor if it has one."""
        return np.append(self.sites.names[self.lanes.origin], "")[self.first_lanes]

    @cached_property
    def first_lanes(self) -> Indices:
        """[farm]: the first lane into it, or the number of lanes if it has none."""
        return len(self.lanes) - 1 - positions(self.farms.site.tolist(), self.lanes.target[::-1].tolist())

    @cached_property
    def store_at(self) -> Indices:
        """[site, item]: the store, or -1."""
        return numbered((len(self.sites), len(self.items)), self.stores.site, self.stores.item)

    @property
    def centre(self) -> Indices:
        """The store that receives recovered phosphate, if there is one."""
        return self.store_at[self.sites.are(CENTRE), self.items.phosphate]

    @cached_property
    def uses(self) -> tuple[Indices, Indices, Floats]:
        """The process, the store and the tons per ton of each input."""
        process, item = np.nonzero(self.processes.inputs)
        return process, self.store_at[self.processes.site[process], item], self.processes.inputs[process, item]

    @cached_property
    def is_open(self) -> Mask:
        """[arc, month]: whether anything may leave over it."""
        return (self.lanes.is_open & ~self.sites.closed[self.lanes.target, None])[self.arcs.lane]

    @cached_property
    def arc_cost(self) -> Floats:
        """[arc, month]: the freight, the handling and the seller's price of a ton. A closed lane has no freight."""
        prices = np.pad(self.offers.price, ((0, 1), (0, 0)))
        return (
            finite(self.lanes.cost)[self.arcs.lane]
            + prices[self.arcs.offer]
            + self.sites.handling_cost[self.arcs.origin]
        )

    def at_farms(self, values: Floats) -> Floats:
        """Adds values [arc, ...] up to [farm, product, ...]."""
        shape, arcs = self.farms.uptake.shape, self.arcs
        cells = np.where(arcs.farm < 0, -1, arcs.farm * shape[1] + arcs.item)
        return sum_by(cells, values, shape[0] * shape[1]).reshape(*shape, *values.shape[1:])

    @cached_property
    def can_receive(self) -> Mask:
        """[farm, product, month]: whether an open lane can bring it."""
        return self.at_farms(self.is_open.astype(float)) > 0

    def on_arrival(self, values: np.ndarray) -> np.ndarray:
        """Moves values [arc, month] from the month of leaving to that of arriving. What would come too late is lost."""
        left = np.arange(len(self.months)) - self.lanes.lead_time[self.arcs.lane, None]
        return np.where(left >= 0, np.take_along_axis(values, left.clip(min=0), axis=1), 0)

    def batches_in(self, tons: Floats, *, up: bool) -> Floats:
        """Converts tons [farm, product, month] to batches, which are rounded where they must be whole."""
        if not self.items.whole:
            return tons
        batches = tons / self.items.batch[:, None]
        return np.ceil(batches - ROUNDING) + 0.0 if up else np.floor(batches + ROUNDING)

    @cached_property
    def least_batches(self) -> Floats:
        """[farm, product, month]: the fewest batches that meet the minimum. It can exceed `most_batches`."""
        return self.batches_in(self.farms.minimum, up=True)

    @cached_property
    def most_batches(self) -> Floats:
        """[farm, product, month]: the most batches allowed, which is none where no lane is open."""
        return np.where(self.can_receive, self.batches_in(self.farms.maximum, up=False), 0.0)

    @cached_property
    def most_uptake(self) -> Floats:
        """[farm, month]: the uptake ceiling, widened so that whole batches and minimums always fit under it."""
        if self.unrationed:
            return self.unrationed.most_uptake
        demand, ceiling = self.farms.demand, self.farms.ceiling[:, None]
        per_batch = self.farms.uptake * self.items.batch
        forced = np.einsum("fp,fpt->ft", per_batch, self.least_batches)
        most = np.maximum.reduce(
            [finite(ceiling) * demand, demand + self.items.whole * per_batch.max(axis=1)[:, None], forced]
        )
        return np.where(np.isinf(ceiling), np.inf, most)

    @cached_property
    def delivery_net_cost(self) -> Floats:
        """[farm, product, month]: the recycling of a ton, less its price and the worth of its yield and PUE."""
        farms, weights = self.farms, self.weights
        worth = weights.yield_worth * farms.crop_yield + weights.pue_worth * farms.pue
        return (
            weights.cost_factor * (farms.leachate_freight + self.recycling_cost * farms.recovered - farms.price)
            - worth[..., None]
        )

    @cached_property
    def lane_keys(self) -> list[Key]:
        return list(
            zip(self.sites.names[self.lanes.origin], self.sites.names[self.lanes.target], self.lanes.mode, strict=True)
        )

    @cached_property
    def arc_keys(self) -> list[Key]:
        lanes, items, arcs = self.lane_keys, self.items.keys, self.arcs
        return [(lanes[lane], items[item]) for lane, item in zip(arcs.lane.tolist(), arcs.item.tolist(), strict=True)]

    @cached_property
    def process_keys(self) -> list[Key]:
        own = self.processes
        keys = zip(self._keys(own.site, own.item), own.line_name, own.recipe_name, strict=True)
        return [(*key, line, recipe) for key, line, recipe in keys]

    @cached_property
    def store_keys(self) -> list[Key]:
        return self._keys(self.stores.site, self.stores.item)

    def _keys(self, sites: Indices, items: Indices) -> list[Key]:
        keys = self.items.keys
        return [(site, keys[item]) for site, item in zip(self.sites.names[sites], items.tolist(), strict=True)]


def numbered(shape: tuple[int, int], rows: Indices, columns: Indices) -> Indices:
    """Returns a grid that holds the number of each (row, column) pair, and -1 elsewhere."""
    grid = np.full(shape, -1, dtype=np.intp)
    grid[rows, columns] = np.arange(len(rows))
    return grid
