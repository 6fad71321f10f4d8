"""Places the rows of a plan workbook among a network's sites and products."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from pfscm_engine.data.numeric import Floats
from pfscm_engine.data.parsing.names import closest, fold
from pfscm_engine.data.sheets import PHOSPHATE
from pfscm_engine.excel.plan_tables import PlanTable
from pfscm_engine.model.arrays import Model
from pfscm_engine.reports.flows import Flows
from pfscm_engine.reports.tables import DELIVERIES, INVENTORY, PRODUCTION, PURCHASES, SHIPMENTS

_MOST_SUGGESTIONS = 10
"""Each one searches every name, and the plan of another network has thousands of unknown ones."""


class _Names:
    """One kind of name, found as it is written or else in any case and spacing."""

    def __init__(self, noun: str, names: Sequence[str]) -> None:
        self._noun, self._names = noun, names
        self._exact = {name: at for at, name in enumerate(names)}
        self._folded = {fold(name): at for at, name in enumerate(names)}
        self._reported: set[str] = set()

    def find(self, table: PlanTable, row: int, key: int) -> int | None:
        """Reports an unknown name at its first cell only."""
        name = table.names[row][key]
        position = self._exact[name] if name in self._exact else self._folded.get(fold(name))
        if position is None and not name.strip():
            table.error(row, key, f"This row has tons but no {self._noun}. Fill it in, or remove the row.")
        elif position is None and name not in self._reported:
            self._reported.add(name)
            meant = closest(name, self._names) if len(self._reported) <= _MOST_SUGGESTIONS else None
            way_out = f'Did you mean "{meant}"?' if meant else "Correct it, or open the network of this plan."
            table.error(row, key, f'The network has no {self._noun} "{name[:80]}". {way_out}')
        return position


def place_flows(model: Model, tables: Mapping[str, PlanTable]) -> Flows:
    """Stock is as the Inventory sheet states it, so that the check can hold it against the movements."""
    plants, products = _Names("manufacturer", model.plants.names), _Names("product", model.products)
    distributors = _Names("distributor", model.distributors.names)
    production = np.zeros(model.lines.capacity.shape)
    for _, index, tons in _rows(tables[PRODUCTION], plants, products):
        production[index] = tons
    shipments = np.zeros((*model.shipping.shape, *production.shape[1:]))
    for _, index, tons in _rows(tables[SHIPMENTS], plants, distributors, products):
        shipments[index] = tons
    purchases, recycled = _purchases(model, tables[PURCHASES], plants)
    flows = Flows.with_stock(
        model,
        purchases=purchases,
        recycled=recycled,
        production=production,
        shipments=shipments,
        deliveries=_deliveries(model, tables[DELIVERIES], distributors, products),
    )
    return _with_stated_stock(model, flows, tables[INVENTORY]) if INVENTORY in tables else flows


def _rows(table: PlanTable, *kinds: _Names) -> Iterator[tuple[int, tuple[int, ...], Floats]]:
    """Each row whose names are all known, with their positions and its tons."""
    seen: dict[tuple[int, ...], int] = {}
    for row, tons in enumerate(table.tons):
        index = tuple(at for key, names in enumerate(kinds) if (at := names.find(table, row, key)) is not None)
        if len(index) < len(kinds):
            continue
        if seen.setdefault(index, row) == row:
            yield row, index, tons
        else:
            first = table.row_numbers[seen[index]]
            table.error(row, 0, f"Row {first} is for {', '.join(table.names[row])} too. Put their tons in one row.")


def _purchases(model: Model, table: PlanTable, plants: _Names) -> tuple[Floats, Floats]:
    offers = [*zip(model.offers.sellers, model.offers.material.tolist(), strict=True)]
    offers += [(centre, 0) for centre in model.centre.names]
    position = {offer: at for at, offer in enumerate(offers)}
    sellers = list(dict.fromkeys(seller for seller, _ in offers))
    bought = np.zeros((len(model.offers.sellers) + 1, len(model.plants.names), len(model.months)))
    kinds = _Names("mine, supplier or recycling centre", sellers), plants, _Names("material", model.materials)
    for row, (seller, plant, material), tons in _rows(table, *kinds):
        if (offer := position.get((sellers[seller], material))) is None:
            fault = f"{sellers[seller]} does not sell {model.materials[material]} in this network."
            table.error(row, 2, f"{fault} Buy it elsewhere, or add it to Suppliers.")
        else:
            bought[offer, plant] = tons
    return bought[:-1], bought[-1]


def _deliveries(model: Model, table: PlanTable, distributors: _Names, products: _Names) -> Floats:
    farms, delivered = model.farms, np.zeros(model.farms.minimum.shape)
    for row, (distributor, farm, product), tons in _rows(table, distributors, _Names("farm", farms.names), products):
        if distributor != farms.distributor[farm]:
            own = model.distributors.names[farms.distributor[farm]]
            fault = f"{farms.names[farm]} is served by {own} in this network, not by {table.names[row][0]}."
            table.error(row, 0, f"{fault} Correct this row, or run again.")
        delivered[farm, product] = tons
    return delivered


def _with_stated_stock(model: Model, flows: Flows, table: PlanTable) -> Flows:
    sites = (*model.plants.names, *model.distributors.names, *model.centre.names)
    plants, stores = len(model.plants.names), len(sites) - len(model.centre.names)
    items = tuple(dict.fromkeys((*model.products, PHOSPHATE)))
    products, phosphate = np.zeros((stores, *flows.production.shape[1:])), np.zeros(flows.centre_stock.shape)
    for row, (site, item), tons in _rows(table, _Names("site with a warehouse", sites), _Names("product", items)):
        if site < stores and item < len(model.products):
            products[site, item] = tons
        elif site >= stores and items[item] == PHOSPHATE:
            phosphate[0, 0] = tons
        else:
            held = "products" if site < stores else PHOSPHATE
            table.error(row, 1, f"{sites[site]} stores only {held}. Correct the item, or remove the row.")
    return replace(flows, plant_stock=products[:plants], distributor_stock=products[plants:], centre_stock=phosphate)
