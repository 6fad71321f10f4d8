"""Turns a network that has no errors into arrays."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pfscm_engine.data.lanes import Lanes
from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import ROUNDING, Floats
from pfscm_engine.data.scales import scales_used
from pfscm_engine.data.sheets import PHOSPHATE
from pfscm_engine.data.table import Table
from pfscm_engine.model.arrays import Farms, Lines, Model, Offers, Stores, Weights


def build_model(network: Network) -> Model:
    lanes = Lanes(network)
    products = tuple(network["Products"].names("Product"))
    named = [PHOSPHATE, *network["Recipes"].names("Material"), *network["Suppliers"].names("Material")]
    materials = tuple(dict.fromkeys(named))
    recipe = np.zeros((len(products), len(materials)))
    recipe[_keys(network["Recipes"], products, materials)] = network["Recipes"].numbers("Tons per ton")

    plants = _stores(network, "Manufacturers", products)
    distributors = _stores(network, "Distributors", products)
    centre = _stores(network, "Recycling", (PHOSPHATE,))
    offers = _offers(network, lanes, materials, plants.names)
    lines = _lines(network, plants.names, products)
    farms = _farms(network, lanes, products, distributors.names, centre.names)
    return Model(
        months=network.months,
        products=products,
        materials=materials,
        batch=network["Products"].numbers("Batch size"),
        recipe=recipe,
        offers=offers,
        plants=plants,
        lines=lines,
        shipping=lanes.matrix(plants.names, distributors.names, "Manufacturer freight"),
        distributors=distributors,
        farms=farms,
        centre=centre,
        recycling_cost=float(network["Recycling"].numbers("Recycling cost").sum()),
        recycled_freight=lanes.matrix(centre.names, plants.names, "Recycling freight").min(axis=0, initial=np.inf),
        uptake_ceiling=network.number("Uptake ceiling"),
        weights=Weights(
            *map(network.number, ("Cost weight", "Yield weight", "PUE weight")), *scales_used(network).values()
        ),
    )


def _positions(names: Sequence[str], among: Sequence[str]) -> NDArray[np.intp]:
    position = {name: index for index, name in enumerate(among)}
    return np.array([position[name] for name in names], dtype=np.intp)


def _keys(table: Table, first: Sequence[str], second: Sequence[str]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The array index of each row of a table that has two key columns."""
    return _positions(table.cells[:, 0].tolist(), first), _positions(table.cells[:, 1].tolist(), second)


def _stores(network: Network, sheet: str, items: Sequence[str]) -> Stores:
    table = network[sheet]
    names = tuple(table.cells[:, 0])

    def stock(listed: Table) -> Floats:
        tons = dict(zip(map(tuple, listed.cells[:, :2]), listed.numbers("Tons"), strict=True))
        return np.array([tons.get((name, item), 0.0) for name in names for item in items]).reshape(-1, len(items))

    return Stores(
        names=names,
        room=table.numbers("Warehouse capacity"),
        holding_cost=table.numbers("Holding cost"),
        opening=stock(network["Opening stock"]),
        closing=stock(network["Closing stock"]),
    )


def _offers(network: Network, lanes: Lanes, materials: Sequence[str], plants: Sequence[str]) -> Offers:
    mines, suppliers = network["Mines"], network["Suppliers"]
    mine_freight = lanes.matrix(mines.names("Mine"), plants, "Mine freight")
    return Offers(
        sellers=(*mines.names("Mine"), *suppliers.names("Supplier")),
        mine_count=len(mines),
        material=_positions([PHOSPHATE] * len(mines) + suppliers.names("Material"), materials),
        price=np.concatenate([mines.numbers("Price"), suppliers.numbers("Price")]),
        capacity=np.vstack([mines.monthly, suppliers.monthly]),
        freight=np.vstack([mine_freight, lanes.matrix(suppliers.names("Supplier"), plants, "Supplier freight")]),
    )


def _lines(network: Network, plants: Sequence[str], products: Sequence[str]) -> Lines:
    table = network["Production"]
    listed = _keys(table, plants, products)
    shape = (len(plants), len(products))
    lines = Lines(np.zeros(shape, dtype=bool), np.zeros(shape), np.zeros((*shape, len(network.months))))
    lines.exists[listed] = True
    lines.cost[listed] = table.numbers("Production cost")
    lines.capacity[listed] = np.floor(table.monthly + ROUNDING)
    return lines


def _farms(
    network: Network, lanes: Lanes, products: Sequence[str], distributors: Sequence[str], centre: Sequence[str]
) -> Farms:
    table, catalogue, overrides = network["Farms"], network["Products"], network["Farm response"]
    names = tuple(table.names("Farm"))
    overridden = _keys(overrides, names, products)

    def response(header: str) -> Floats:
        values = np.tile(catalogue.numbers(header), (len(names), 1))
        own = overrides.numbers(header)
        values[overridden] = np.where(np.isnan(own), values[overridden], own)
        return values

    def limit(sheet: str, unlisted: float) -> Floats:
        values = np.full((len(names), len(products), len(network.months)), unlisted)
        values[_keys(network[sheet], names, products)] = network[sheet].monthly
        return values

    uptake, recyclable = response("Uptake"), response("Recyclable share")
    to_centre = lanes.matrix(names, centre, "Leachate freight").min(axis=1, initial=np.inf)[:, None]
    recovered = np.where(np.isfinite(to_centre), recyclable, 0.0)
    leachate = recovered / catalogue.numbers("Leachate P content")
    return Farms(
        names=names,
        distributor=_positions(table.names("Distributor"), distributors),
        demand=table.monthly,
        minimum=limit("Farm minimum", 0.0),
        maximum=limit("Farm maximum", np.inf),
        uptake=uptake,
        crop_yield=response("Yield gain"),
        pue=(1 - catalogue.numbers("Production loss")) * (uptake + recyclable),
        recovered=recovered,
        freight=lanes.pairs(table.names("Distributor"), names, "Distributor freight"),
        leachate_freight=leachate * np.where(np.isfinite(to_centre), to_centre, 0.0),
    )
