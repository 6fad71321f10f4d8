"""The paper's five-stage view of a format 1 network, and the adapters to and from the general one.

The paper's search works on it. Plans that release 0.1 saved carry a hash of these fields, so their order must stay.
"""

from dataclasses import dataclass

import numpy as np

from pfscm_engine.data.lanes import LEGS
from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import Floats, Indices, Mask, finite, positions
from pfscm_engine.data.sheets import PHOSPHATE, SITE_COLUMNS
from pfscm_engine.model.arrays import Model, Weights, numbered
from pfscm_engine.model.sites import CENTRE, DISTRIBUTORS, FARMS, MINES, PLANTS
from pfscm_engine.model.solution import Solution

_SHORTAGE_COLUMNS = ("Priority", "Shortage rule")


@dataclass(frozen=True, eq=False)
class StageOffers:
    """Each material that a mine or a supplier sells, mines first."""

    sellers: tuple[str, ...]
    mine_count: int
    material: Indices  # [offer]
    price: Floats  # [offer]
    capacity: Floats  # [offer, month]
    freight: Floats  # [offer, plant]


@dataclass(frozen=True, eq=False)
class StageStores:
    """Sites with a warehouse. The recycling centre is zero or one of them, with phosphate as its one item."""

    names: tuple[str, ...]
    room: Floats  # [site]
    holding_cost: Floats  # [site]
    opening: Floats  # [site, item]
    closing: Floats  # [site, item]


@dataclass(frozen=True, eq=False)
class StageLines:
    """What each plant can make."""

    exists: Mask  # [plant, product]
    cost: Floats  # [plant, product]
    capacity: Floats  # [plant, product, month], in whole tons


@dataclass(frozen=True, eq=False)
class StageFarms:
    """The farms, each with one distributor. Coefficients are per ton delivered."""

    names: tuple[str, ...]
    distributor: Indices  # [farm]
    demand: Floats  # [farm, month]
    minimum: Floats  # [farm, product, month], as typed
    maximum: Floats  # [farm, product, month], as typed
    uptake: Floats  # [farm, product]
    crop_yield: Floats  # [farm, product]
    pue: Floats  # [farm, product]
    recovered: Floats  # [farm, product]; 0 where leachate is not collected
    freight: Floats  # [farm]
    leachate_freight: Floats  # [farm, product]; 0 where leachate is not collected


@dataclass(frozen=True, eq=False)
class StageModel:
    """A format 1 network by stages."""

    months: tuple[str, ...]
    products: tuple[str, ...]
    materials: tuple[str, ...]  # phosphate first
    batch: Floats  # [product]
    recipe: Floats  # [product, material]
    offers: StageOffers
    plants: StageStores
    lines: StageLines
    shipping: Floats  # [plant, distributor]
    distributors: StageStores
    farms: StageFarms
    centre: StageStores
    recycling_cost: float
    recycled_freight: Floats  # [plant]; infinite with no centre
    uptake_ceiling: float  # times demand
    weights: Weights


@dataclass(frozen=True, eq=False)
class StageFlows:
    """A plan's tons by stages. Stock is at the month's end."""

    purchases: Floats  # [offer, plant, month]
    recycled: Floats  # [plant, month], sent by the recycling centre
    production: Floats  # [plant, product, month]
    shipments: Floats  # [plant, distributor, product, month]
    deliveries: Floats  # [farm, product, month]
    plant_stock: Floats  # [plant, product, month]
    distributor_stock: Floats  # [distributor, product, month]
    centre_stock: Floats  # [centre, 1, month]


def obstacle_to_search(network: Network) -> str:
    """Returns what a checked network uses that the five stages have no place for, or an empty string.

    Priorities and fair shares are left out, since they matter only in a shortage.
    """
    if network.format_version == 1:
        return ""
    for name, table in network.tables.items():
        if table.sheet.since > 1 and len(table):
            return f"the {name} sheet"
        for rows, at, column in table.blocks() if name != "Scenarios" else ():
            typed = set(table.cells[rows, at].ravel().tolist()) - {None, column.blank}
            if column.header not in _SHORTAGE_COLUMNS and typed and (column.since > 1 or typed & column.new_words):
                return (
                    f"{column.header} in {name}" if column.since > 1 else f'"{min(typed & column.new_words)}" in {name}'
                )
    products, lanes = set(network["Products"].names("Product")), network["Lanes"]
    kinds = {name: sheet for sheet, header in SITE_COLUMNS for name in network[sheet].names(header)}
    usual = set(zip(network["Farms"].names("Distributor"), network["Farms"].names("Farm"), strict=True))
    pairs = list(zip(lanes.names("From"), lanes.names("To"), strict=True))
    obstacles = {
        "a farm with no distributor": None in network["Farms"].names("Distributor"),
        "a chain with no production": not len(network["Production"]),
        "materials that are made": not {*network["Production"].names("Product"), *network["Recipes"].names("Product")}
        <= products,
        "products that are bought or used": products
        & {PHOSPHATE, *network["Suppliers"].names("Material"), *network["Recipes"].names("Material")},
        "lanes outside its five stages": any(
            (kinds[a], kinds[b]) not in LEGS or (kinds[b] == FARMS and (a, b) not in usual) for a, b in pairs
        ),
    }
    return next((words for words, applies in obstacles.items() if applies), "")


class StageView:
    """Finds each stage's cells among a model's lanes, arcs, processes and stores. -1 stands for one that it lacks."""

    def __init__(self, model: Model) -> None:
        self.model, sites, lanes, arcs, offers = model, model.sites, model.lanes, model.arcs, model.offers
        self._plants, self._depots, self._centre = map(sites.of_kind, (PLANTS, DISTRIBUTORS, CENTRE))
        plants, products = self._plants, np.arange(len(model.products))
        pairs = list(zip(lanes.origin.tolist(), lanes.target.tolist(), strict=True))
        arc_at = numbered((len(lanes) + 1, len(model.items)), arcs.lane, arcs.item)

        def between(origins: Indices, targets: Indices) -> Indices:
            wanted = [(origin, target) for origin in origins.tolist() for target in targets.tolist()]
            return positions(wanted, pairs).reshape(len(origins), len(targets))

        self._buying, self._shipping = between(offers.site, plants), between(plants, self._depots)
        self._recycling = between(self._centre, plants).max(axis=0, initial=-1)
        self._delivering = model.first_lanes
        self._arcs = {
            "purchases": arc_at[self._buying, offers.item[:, None]],
            "recycled": arc_at[self._recycling, model.items.phosphate],
            "shipments": arc_at[self._shipping[..., None], products],
            "deliveries": arc_at[self._delivering[:, None], products],
        }
        process_at = numbered(model.store_at.shape, model.processes.site, model.processes.item)
        self._processes = process_at[plants[:, None], products]
        self._stores = [model.store_at[each[:, None], products] for each in (plants, self._depots)]
        self._stores.append(model.centre[:, None])

    def stages(self) -> StageModel:
        model, sites, farms, offers = self.model, self.model.sites, self.model.farms, self.model.offers
        processes, count = model.processes, len(model.products)
        freight = np.append(model.lanes.cost.min(axis=1), np.inf)

        def stores(own: Indices, at: Indices) -> StageStores:
            stock = model.stores.opening[at], model.stores.closing[at]
            return StageStores(tuple(sites.names[own]), sites.room[own, 0], sites.holding_cost[own, 0], *stock)

        plants, depots, centre = map(stores, (self._plants, self._depots, self._centre), self._stores)
        lines = (_taken(each, self._processes) for each in (processes.listed, processes.cost[:, 0], processes.capacity))
        return StageModel(
            months=model.months,
            products=model.products,
            materials=tuple(model.items.names[count:]),
            batch=model.items.batch,
            recipe=np.array([model.items.inputs(product)[count:] for product in range(count)]),
            offers=StageOffers(
                tuple(sites.names[offers.site]),
                len(sites.of_kind(MINES)),
                offers.item - count,
                offers.price[:, 0],
                offers.capacity,
                freight[self._buying],
            ),
            plants=plants,
            lines=StageLines(*lines),
            shipping=freight[self._shipping],
            distributors=depots,
            farms=StageFarms(
                tuple(model.farm_names),
                np.searchsorted(self._depots, model.lanes.origin[self._delivering]),
                *(farms.demand, farms.minimum, farms.maximum, farms.uptake, farms.crop_yield, farms.pue),
                farms.recovered[..., 0],
                freight[self._delivering],
                farms.leachate_freight[..., 0],
            ),
            centre=centre,
            recycling_cost=float(model.recycling_cost[0]),
            recycled_freight=freight[self._recycling],
            uptake_ceiling=float(farms.ceiling[0]),
            weights=model.weights,
        )

    def delivery_net_cost(self) -> Floats:
        """Returns [farm, product]: the model's figure with the last leg's freight."""
        freight = finite(self.model.lanes.cost[self._delivering, :1])
        return self.model.delivery_net_cost[..., 0] + self.model.weights.cost_factor * freight

    def flows(self, solution: Solution) -> StageFlows:
        plant, depot, centre = (solution.stocks[at] for at in self._stores)
        return StageFlows(
            **{name: _taken(solution.flows, at) for name, at in self._arcs.items()},
            production=_taken(solution.runs, self._processes),
            plant_stock=plant,
            distributor_stock=depot,
            centre_stock=centre,
        )

    def solution(self, production: Floats, **movements: Floats) -> Solution:
        """Returns the solution with these tons, named as in `StageFlows`, and the stock that they leave."""
        model = self.model
        flows, runs = (np.zeros((len(each) + 1, len(model.months))) for each in (model.arcs, model.processes.site))
        runs[self._processes] = production
        for name, tons in movements.items():
            flows[self._arcs[name]] = tons
        return Solution.with_stock(model, flows[:-1], runs[:-1])


def _taken(values: np.ndarray, at: Indices) -> np.ndarray:
    """Returns the rows `at`, with zeros for -1."""
    return np.concatenate([values, np.zeros((1, *values.shape[1:]), values.dtype)])[at]
