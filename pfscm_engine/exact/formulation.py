"""The planning model as a programme. Its layout depends on the model's shape alone, so a basis outlives an edit."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pfscm_engine.data.numeric import Floats, Indices, Mask
from pfscm_engine.exact.assembly import Assembly
from pfscm_engine.exact.farm_problems import FarmProblems
from pfscm_engine.exact.programme import NOISE, Programme, dot
from pfscm_engine.model.arrays import Model, Stores
from pfscm_engine.reports.figures import open_lanes
from pfscm_engine.reports.flows import Flows
from pfscm_engine.reports.rank import Rank

TON_COST = 1000.0
"""Costs are scaled so that a ton of product comes to about this, whatever the currency and the weights."""
_LIKELY_LANES = 5
_SPECK = 1e-9


@dataclass(frozen=True, eq=False)
class StoreBlock:
    stores: Stores
    balance: Indices  # rows [site, item, month]
    room: Indices  # rows [site, month]
    closing: Indices  # rows [site, item]
    stock: Indices  # columns [site, item, month]


@dataclass(frozen=True, eq=False)
class FarmBlock:
    """A cell is one farm in one month. Its batches are `batches - last_short - more_short`.

    `batches` never falls below the minimum. The first batch under it can miss less than a whole batch's tons.
    """

    problems: FarmProblems
    demand: Indices  # rows [cell]
    batches: Indices  # columns [cell, product]
    last_short: Indices  # columns [cell, product]
    more_short: Indices  # columns [cell, product]
    unmet: Indices  # columns [cell]

    @property
    def columns(self) -> Indices:
        """[cell, column]: every column of each cell."""
        return np.hstack([self.batches, self.last_short, self.more_short, self.unmet[:, None]])

    def delivered(self, values: Floats) -> Floats:
        return values[self.batches] - values[self.last_short] - values[self.more_short]


@dataclass(frozen=True, eq=False)
class Formulation:
    """The farms' rows and columns come last. What is before them is called upstream."""

    model: Model
    programme: Programme
    money: float
    """The money in one unit of `programme.cost`."""
    supply: Indices  # rows [offer, month]
    material: Indices  # rows [plant, material, month]
    purchases: Indices  # columns [offer, plant, month]
    recycled: Indices  # columns [plant, month]
    production: Indices  # columns [plant, product, month]
    shipments: Indices  # columns [plant, distributor, product, month]
    plants: StoreBlock
    distributors: StoreBlock
    centre: StoreBlock
    farms: FarmBlock

    @property
    def store_blocks(self) -> dict[str, StoreBlock]:
        """By the sheet that lists the sites."""
        return {"Manufacturers": self.plants, "Distributors": self.distributors, "Recycling": self.centre}

    @property
    def upstream_rows(self) -> int:
        return len(self.programme.row_lower) - len(self.farms.demand)

    @property
    def upstream_columns(self) -> int:
        return len(self.programme.lower) - 3 * self.farms.batches.size - len(self.farms.unmet)

    @cached_property
    def certain_missing(self) -> float:
        """The tons by which minimums exceed what may be delivered. No column carries them."""
        beyond = self.model.farms.minimum - self.model.most_batches * self.model.batch[:, None]
        return float(beyond[beyond > NOISE].sum())

    def batch_prices(self, programme: Programme, objective: Floats, duals: Floats) -> Floats:
        """[cell, product]: what a batch costs its farm, with everything upstream valued at `duals`."""
        upstream = duals.copy()
        upstream[self.farms.demand] = 0
        return programme.reduced_costs(objective, upstream)[self.farms.batches]

    def objective(self, cost: float) -> float:
        return self.model.weights.objective_of_net_cost(cost * self.money)

    def cost_of(self, objective_difference: float) -> float:
        return objective_difference * self.model.weights.money_scale / self.money

    def rank(self, values: Floats) -> Rank:
        programme = self.programme
        missing = dot(programme.missing, values) + self.certain_missing
        return Rank(dot(programme.broken, values), missing, self.objective(dot(programme.cost, values)))

    def values(self, upstream: Floats, batches: Floats) -> Floats:
        """Every column's value, given the upstream ones and each cell's batches."""
        farms, values = self.farms, np.zeros(len(self.programme.lower))
        values[: self.upstream_columns] = upstream[: self.upstream_columns]
        values[farms.batches] = np.maximum(batches, self.programme.lower[farms.batches])
        short = values[farms.batches] - batches
        values[farms.last_short] = np.minimum(short, 1)
        values[farms.more_short] = np.maximum(short - 1, 0)
        values[farms.unmet] = farms.problems.unmet(batches)
        return values

    def flows(self, values: Floats) -> Flows:
        model = self.model
        tons: Floats = np.where(values > _SPECK, values, 0.0)
        batches = np.round(self.farms.delivered(values)).reshape(-1, len(model.months), len(model.products))
        return Flows.with_stock(
            model,
            purchases=tons[self.purchases],
            recycled=tons[self.recycled],
            production=np.rint(tons[self.production]),
            shipments=tons[self.shipments],
            deliveries=np.ascontiguousarray((batches * model.batch).transpose(0, 2, 1)) + 0.0,
        )


def formulate(model: Model) -> Formulation:
    assembly, months, factor = Assembly(), len(model.months), model.weights.cost_factor
    offers, lines = model.offers, model.lines
    plant_count, product_count = lines.cost.shape
    opening = model.plants.opening.sum(axis=0) + model.distributors.opening.sum(axis=0)
    in_existence = opening[:, None] + lines.capacity.sum(axis=0).cumsum(axis=1)  # [product, month]
    recoverable = model.centre.opening.sum() + model.farms.recovered.max(axis=0, initial=0) @ in_existence

    plants = _add_stores(assembly, model.plants, in_existence, factor)
    distributors = _add_stores(assembly, model.distributors, in_existence, factor)
    centre = _add_stores(assembly, model.centre, recoverable[None, :], factor)

    def lanes(shape: tuple[int, ...], cost: Floats, reach: Floats, likely: Mask | bool) -> Indices:
        upper = np.where(np.isfinite(cost), np.inf, 0.0)
        return assembly.columns(shape, cost=factor * open_lanes(cost), upper=upper, reach=reach, likely=likely)

    # Equations 20–22
    production = assembly.columns(
        lines.capacity.shape, cost=factor * lines.cost[..., None], upper=lines.capacity, whole=True
    )
    material = assembly.rows((plant_count, len(model.materials), months), 0.0, 0.0)
    assembly.add(plants.balance, production)
    assembly.add(material[:, None], production[:, :, None], -model.recipe[..., None])

    # Equations 27 and 28
    landed = offers.price[:, None] + offers.freight
    likely = _among_cheapest(landed, axis=1)
    for sold in np.unique(offers.material):
        likely[offers.material == sold] |= _among_cheapest(landed[offers.material == sold], axis=0)
    purchases = lanes((*landed.shape, months), landed[..., None], offers.capacity[:, None], likely[..., None])
    supply = assembly.rows(offers.capacity.shape, upper=offers.capacity)
    assembly.add(supply[:, None], purchases)
    assembly.add(material[:, offers.material].transpose(1, 0, 2), purchases)

    # Equations 30–34
    recycled = lanes((plant_count, months), model.recycled_freight[:, None], recoverable, True)
    on_hand = assembly.rows(centre.room.shape, upper=model.centre.opening * (np.arange(months) == 0))
    assembly.add(material[:, 0], recycled)
    assembly.add(centre.balance, recycled, -1.0)
    assembly.add(on_hand, recycled[:, None])
    assembly.add(on_hand[:, 1:], centre.stock[:, 0, :-1], -1.0)

    made_and_shipped = model.shipping[..., None] + np.where(lines.exists, lines.cost, np.inf)[:, None]
    likely = _among_cheapest(made_and_shipped, axis=0) | _among_cheapest(made_and_shipped, axis=1)
    shape = (*model.shipping.shape, product_count, months)
    shipments = lanes(shape, model.shipping[..., None, None], in_existence, likely[..., None])
    assembly.add(plants.balance[:, None], shipments, -1.0)
    assembly.add(distributors.balance, shipments)

    farms = _add_farms(assembly, model, distributors, centre, in_existence)
    programme = assembly.programme()
    money = _ton_cost(model) / TON_COST
    programme = replace(programme, cost=programme.cost / money)
    return Formulation(
        model,
        programme,
        money,
        supply,
        material,
        purchases,
        recycled,
        production,
        shipments,
        plants,
        distributors,
        centre,
        farms,
    )


def _add_stores(assembly: Assembly, stores: Stores, in_existence: Floats, factor: float) -> StoreBlock:
    """Equations 16–19 and 23–26, and the closing stock."""
    months = in_existence.shape[1]
    shape = (*stores.opening.shape, months)
    opening = stores.opening[..., None] * (np.arange(months) == 0)
    balance = assembly.rows(shape, -opening, -opening)
    room = assembly.rows((shape[0], months), upper=stores.room[:, None])
    closing = assembly.rows(stores.closing.shape, lower=stores.closing)
    stock = assembly.columns(shape, cost=factor * stores.holding_cost[:, None, None], reach=in_existence)
    overflow = assembly.columns(room.shape, broken=1.0, reach=in_existence.sum(axis=0), likely=False)
    closing_gap = assembly.columns(closing.shape, broken=1.0, upper=stores.closing, likely=False)
    assembly.add(balance, stock, -1.0)
    assembly.add(balance[..., 1:], stock[..., :-1])
    assembly.add(room[:, None], stock)
    assembly.add(room, overflow, -1.0)
    assembly.add(closing, stock[..., -1])
    assembly.add(closing, closing_gap)
    return StoreBlock(stores, balance, room, closing, stock)


def _add_farms(
    assembly: Assembly, model: Model, distributors: StoreBlock, centre: StoreBlock, in_existence: Floats
) -> FarmBlock:
    """Equations 11–15 and 29."""
    farms, batch, months = model.farms, model.batch, len(model.months)

    def by_cell(values: np.ndarray) -> np.ndarray:
        """From [farm, product, month], or what broadcasts to it."""
        return np.broadcast_to(values, farms.minimum.shape).transpose(0, 2, 1).reshape(-1, len(batch))

    least = np.minimum(model.least_batches, model.most_batches)
    reach = np.minimum(model.most_batches, np.maximum(np.ceil(in_existence / batch[:, None]), least))
    problems = FarmProblems(
        batch=batch,
        uptake=by_cell(farms.uptake[..., None]) * batch,
        minimum=by_cell(np.minimum(farms.minimum, least * batch[:, None])),
        most=by_cell(reach),
        demand=farms.demand.ravel(),
        ceiling=model.most_uptake.ravel(),
    )
    least, cost = by_cell(least), by_cell(model.delivery_net_cost[..., None]) * batch
    last_tons = np.clip(problems.minimum - (least - 1) * batch, 0, batch)
    short = {"cost": -cost, "whole": True, "likely": False}
    block = FarmBlock(
        problems,
        demand=assembly.rows(problems.demand.shape, problems.demand, problems.ceiling),
        batches=assembly.columns(
            cost.shape, cost=cost, lower=least, upper=by_cell(model.most_batches), reach=problems.most, whole=True
        ),
        last_short=assembly.columns(cost.shape, upper=np.minimum(least, 1), missing=last_tons, **short),
        more_short=assembly.columns(cost.shape, upper=np.maximum(least - 1, 0), missing=batch, **short),
        unmet=assembly.columns(problems.demand.shape, upper=problems.demand, missing=1.0, likely=False),
    )
    depot = by_cell(distributors.balance[farms.distributor])
    leachate = np.tile(centre.balance.reshape(-1, months), len(farms.names))[..., None]
    recovered = by_cell(farms.recovered[..., None]) * batch
    for columns, sign in ((block.batches, 1.0), (block.last_short, -1.0), (block.more_short, -1.0)):
        assembly.add(depot, columns, -sign * batch)
        assembly.add(leachate, columns, sign * recovered)
        assembly.add(block.demand[:, None], columns, sign * problems.uptake)
    assembly.add(block.demand, block.unmet)
    return block


def _among_cheapest(cost: Floats, axis: int) -> Mask:
    return cost.argsort(axis=axis, kind="stable").argsort(axis=axis) < _LIKELY_LANES


def _ton_cost(model: Model) -> float:
    """The order of magnitude of the net cost of a ton, from its materials to its farm."""

    def typical(values: Floats) -> float:
        finite = np.abs(values[np.isfinite(values)])
        return float(np.median(finite)) if finite.size else 0.0

    materials = typical(model.recipe.sum(axis=1)) * typical(model.offers.price[:, None] + model.offers.freight)
    upstream = materials + typical(model.lines.cost[model.lines.exists]) + typical(model.shipping)
    return model.weights.cost_factor * upstream + typical(model.delivery_net_cost) or TON_COST
