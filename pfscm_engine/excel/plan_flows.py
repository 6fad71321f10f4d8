"""Places the rows of a plan workbook among a network's lanes, processes and stores."""

from collections.abc import Collection, Iterator, Mapping, Sequence

import numpy as np

from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import Floats, positions
from pfscm_engine.data.parsing.names import closest, fold
from pfscm_engine.excel.plan_tables import PlanTable
from pfscm_engine.model.arrays import Key, Model
from pfscm_engine.model.build import build_model
from pfscm_engine.model.sites import CENTRE, DISTRIBUTORS, FARMS, MINES, PLANTS, SUPPLIERS
from pfscm_engine.model.solution import Solution
from pfscm_engine.reports.tables import DELIVERIES, INVENTORY, PRODUCTION, PURCHASES, SHIPMENTS

_MOST_SUGGESTIONS = 10
"""Each one searches every name, and the plan of another network has thousands of unknown ones."""


class _Names:
    """One kind of name, found as it is written or else in any case and spacing."""

    def __init__(self, noun: str, names: Sequence[str]) -> None:
        self._noun, self._names = noun, names
        self._exact, self._folded = set(names), {fold(name): name for name in names}
        self._reported: set[str] = set()

    def find(self, table: PlanTable, row: int, key: int) -> str | None:
        """Returns the network's spelling. It reports an unknown name at its first cell only."""
        name = table.names[row][key]
        found = name if name in self._exact else self._folded.get(fold(name))
        if found is None and not name.strip():
            table.error(row, key, f"This row has tons but no {self._noun}. Fill it in, or remove the row.")
        elif found is None and name not in self._reported:
            self._reported.add(name)
            meant = closest(name, self._names) if len(self._reported) <= _MOST_SUGGESTIONS else None
            way_out = f'Did you mean "{meant}"?' if meant else "Correct it, or open the network of this plan."
            table.error(row, key, f'The network has no {self._noun} "{name[:80]}". {way_out}')
        return found


def place_tons(network: Network, tables: Mapping[str, PlanTable], closed: Collection[str]) -> tuple[Model, Solution]:
    """Returns the plan's solution, and a model with a place for each of its rows.

    Stock is as the Inventory sheet states it, so that the check can hold it against the movements.
    """
    model = build_model(network)
    reader = _Reader(model, network.format_version)
    flows, runs = dict(reader.flows(tables)), dict(reader.runs(tables[PRODUCTION]))
    arcs, processes = sorted(flows.keys() - set(model.arc_keys)), sorted(runs.keys() - set(model.process_keys))
    if arcs or processes:
        model = build_model(network, arcs, processes)

    def placed(rows: dict[Key, Floats], keys: list[Key]) -> Floats:
        tons = np.zeros((len(keys), len(model.months)))
        tons[positions(rows, keys)] = np.array(list(rows.values())).reshape(-1, len(model.months))
        return tons

    sites, folded = model.sites, set(map(fold, closed))
    is_closed = sites.closed | sites.optional & np.array([fold(name) in folded for name in sites.names])
    solution = Solution.with_stock(model, placed(flows, model.arc_keys), placed(runs, model.process_keys), is_closed)
    if INVENTORY in tables:
        solution.stocks[:] = placed(
            dict(_Reader(model, network.format_version).stocks(tables[INVENTORY])), model.store_keys
        )
    return model, solution


class _Reader:
    """Turns each table's rows into keys of the model, and reports those that can have none."""

    def __init__(self, model: Model, version: int) -> None:
        self._model, items, names = model, model.items, model.items.names.tolist()
        self._product = dict(zip(names, (items.keys[at] for at in items.products(names)), strict=True))
        self._material = dict(zip(names, (items.keys[at] for at in items.materials(names)), strict=True))
        self._plants, self._products = self._sites("manufacturer", PLANTS), _Names("product", model.products)
        self._modes = _Names("mode", ["", *model.lanes.mode])
        if version == 1:
            self._made, self._materials = self._products, _Names("material", names[len(model.products) :])
            self._senders, self._receivers = self._plants, self._sites("distributor", DISTRIBUTORS)
            self._buyers, self._sources = self._plants, self._receivers
        else:
            self._made = self._materials = _Names("product or material", names)
            self._senders = self._receivers = self._buyers = self._sites("plant or distributor", PLANTS, DISTRIBUTORS)
            self._sources = self._sites("source", MINES, SUPPLIERS, CENTRE, PLANTS, DISTRIBUTORS)

    def _sites(self, noun: str, *kinds: str) -> _Names:
        return _Names(noun, self._model.sites.names[self._model.sites.are(*kinds)].tolist())

    def runs(self, table: PlanTable) -> Iterator[tuple[Key, Floats]]:
        lines = _Names("line", ["", *self._model.lines.names])
        recipes = _Names("recipe", ["", *(name for _, name in self._model.items.recipes)])
        for _, (plant, item, *details), tons in _rows(table, self._plants, self._made, lines, recipes):
            yield (plant, self._product[item], *details), tons

    def flows(self, tables: Mapping[str, PlanTable]) -> Iterator[tuple[Key, Floats]]:
        model, sites, items = self._model, self._model.sites, self._model.items
        sellers, farms = (
            self._sites("mine, supplier or recycling centre", MINES, SUPPLIERS, CENTRE),
            self._sites("farm", FARMS),
        )
        sold = {*zip(sites.names[model.offers.site], items.names[model.offers.item], strict=True)}
        sold |= {(centre, items.names[items.phosphate]) for centre in sites.names[sites.are(CENTRE)]}
        is_seller, pairs = set(sites.names[sites.are(MINES, SUPPLIERS, CENTRE)]), {key[:2] for key in model.lane_keys}
        usual = dict(zip(model.farm_names, model.main_sources, strict=True))
        for title, kinds, keys in (
            (PURCHASES, (sellers, self._buyers, self._materials), self._material),
            (SHIPMENTS, (self._senders, self._receivers, self._made), self._product),
            (DELIVERIES, (self._sources, farms, self._products), self._product),
        ):
            for row, (origin, target, item, mode), tons in _rows(tables[title], *kinds, self._modes):
                if origin in is_seller and (origin, item) not in sold:
                    fault = f"{origin} does not sell {item} in this network."
                    tables[title].error(row, 2, f"{fault} Buy it elsewhere, or add it to Suppliers.")
                elif title == DELIVERIES and (origin, target) not in pairs:
                    fault = f"{target} is served by {usual[target] or 'no one'} in this network, not by {origin}."
                    tables[title].error(row, 0, f"{fault} Correct this row, or run again.")
                else:
                    yield ((origin, target, mode), keys[item]), tons

    def stocks(self, table: PlanTable) -> Iterator[tuple[Key, Floats]]:
        model, stores = self._model, self._model.stores
        kept = {
            (site, item[0]): (site, item)
            for (site, item), keeps in zip(model.store_keys, stores.keeps, strict=True)
            if keeps
        }
        sites = self._sites("site with a warehouse", PLANTS, DISTRIBUTORS, CENTRE)
        for row, (site, item), tons in _rows(table, sites, _Names("product", list(self._product))):
            if (site, item) in kept:
                yield kept[site, item], tons
            else:
                table.error(row, 1, f"{site} does not store {item}. Correct the item, or remove the row.")


def _rows(table: PlanTable, *kinds: _Names) -> Iterator[tuple[int, tuple[str, ...], Floats]]:
    """Yields each row whose names are all known, with their spelling in the network, and its tons."""
    seen: dict[tuple[str, ...], int] = {}
    for row, tons in enumerate(table.tons):
        names = tuple(name for key, kind in enumerate(kinds) if (name := kind.find(table, row, key)) is not None)
        if len(names) < len(kinds):
            continue
        if seen.setdefault(names, row) == row:
            yield row, names, tons
        else:
            first = table.row_numbers[seen[names]]
            table.error(
                row,
                0,
                f"Row {first} is for {', '.join(filter(None, table.names[row]))} too. Put their tons in one row.",
            )
