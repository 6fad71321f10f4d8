"""A checked network as arrays: what every solver and every report works from.

Axes are named in brackets. Infinity stands for the cost of a closed lane, and for no limit.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pfscm_engine.data.numeric import ROUNDING, Floats


@dataclass(frozen=True, eq=False)
class Offers:
    """Each material that a mine or a supplier sells, mines first."""

    sellers: tuple[str, ...]
    mine_count: int
    material: NDArray[np.intp]  # [offer]
    price: Floats  # [offer]
    capacity: Floats  # [offer, month]
    freight: Floats  # [offer, plant]


@dataclass(frozen=True, eq=False)
class Stores:
    """Sites with a warehouse. The recycling centre is zero or one of them, with phosphate as its one item."""

    names: tuple[str, ...]
    room: Floats  # [site]
    holding_cost: Floats  # [site]
    opening: Floats  # [site, item]
    closing: Floats  # [site, item]


@dataclass(frozen=True, eq=False)
class Lines:
    exists: NDArray[np.bool_]  # [plant, product]
    cost: Floats  # [plant, product]
    capacity: Floats  # [plant, product, month], in whole tons


@dataclass(frozen=True, eq=False)
class Farms:
    """Coefficients are per ton delivered."""

    names: tuple[str, ...]
    distributor: NDArray[np.intp]  # [farm]
    demand: Floats  # [farm, month]
    minimum: Floats  # [farm, product, month], as typed
    maximum: Floats  # [farm, product, month], as typed
    uptake: Floats  # [farm, product]
    crop_yield: Floats  # [farm, product]
    pue: Floats  # [farm, product]
    recovered: Floats  # [farm, product]; 0 where leachate is not collected
    freight: Floats  # [farm]
    leachate_freight: Floats  # [farm, product]; 0 where leachate is not collected


@dataclass(frozen=True)
class Weights:
    """Equation 10."""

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
        """Solvers minimise net cost: this factor times cost, less the worth of yield and PUE."""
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
    months: tuple[str, ...]
    products: tuple[str, ...]
    materials: tuple[str, ...]  # phosphate first
    batch: Floats  # [product]
    recipe: Floats  # [product, material]
    offers: Offers
    plants: Stores
    lines: Lines
    shipping: Floats  # [plant, distributor]
    distributors: Stores
    farms: Farms
    centre: Stores
    recycling_cost: float
    recycled_freight: Floats  # [plant]; infinite with no centre
    uptake_ceiling: float  # times demand
    weights: Weights

    @cached_property
    def least_batches(self) -> Floats:
        """[farm, product, month]: the fewest batches that meet the minimum. It can exceed `most_batches`."""
        return np.ceil(self.farms.minimum / self.batch[:, None] - ROUNDING) + 0.0

    @cached_property
    def most_batches(self) -> Floats:
        """[farm, product, month]: the most batches allowed, which is none over a closed lane."""
        most = np.floor(self.farms.maximum / self.batch[:, None] + ROUNDING)
        return np.where(np.isfinite(self.farms.freight)[:, None, None], most, 0.0)

    @cached_property
    def most_uptake(self) -> Floats:
        """[farm, month]: the uptake ceiling, widened so that whole batches and minimums always fit under it."""
        demand = self.farms.demand
        if np.isinf(self.uptake_ceiling):
            return np.full_like(demand, np.inf)
        per_batch = self.farms.uptake * self.batch
        forced = np.einsum("fp,fpt->ft", per_batch, self.least_batches)
        return np.maximum.reduce([self.uptake_ceiling * demand, demand + per_batch.max(axis=1)[:, None], forced])

    @cached_property
    def delivery_net_cost(self) -> Floats:
        """[farm, product]: the last leg and the recycling of a ton delivered, less the worth of its yield and PUE."""
        farms, weights = self.farms, self.weights
        freight = np.where(np.isfinite(farms.freight), farms.freight, 0.0)[:, None]
        cost = freight + farms.leachate_freight + self.recycling_cost * farms.recovered
        return weights.cost_factor * cost - weights.yield_worth * farms.crop_yield - weights.pue_worth * farms.pue
