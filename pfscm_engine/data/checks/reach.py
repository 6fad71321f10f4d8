"""Follows the lanes of a format 2 network, to find orders that nothing can reach and supply that nothing limits."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import product
from typing import Any

import numpy as np

from pfscm_engine.data.checks.common import cached_by_sheets, list_column
from pfscm_engine.data.lanes import distance_costs, ordinary_lanes
from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import ROUNDING, Floats
from pfscm_engine.data.problems import Problem, Severity
from pfscm_engine.data.scales import scales_used
from pfscm_engine.data.sheets import BY_MONTH, CLOSED, PHOSPHATE, SITE_COLUMNS, WEIGHTS

_STORES = ("Manufacturers", "Distributors")
_SOURCES = {
    "Suppliers": ("Supplier", "Material"),
    "Production": ("Manufacturer", "Product"),
    "Opening stock": ("Site", "Item"),
    "In transit": ("Site", "Item"),
}


@cached_by_sheets(*dict(SITE_COLUMNS), *_SOURCES, "Products", "Orders", "Lanes", BY_MONTH)
def check_orders_reached(network: Network) -> Iterator[Problem]:
    """Finds orders that no lane reaches. Closing a lane is a decision, so one behind closed lanes is a warning."""
    orders, lanes, farms = network["Orders"], network["Lanes"], set(network["Farms"].names("Farm")) - {None}
    if not len(orders):
        return
    products = set(network["Products"].names("Product")) - {None}
    sources = [pair for sheet, headers in _SOURCES.items() for pair in network[sheet].columns(*headers)]
    sources += [(site, PHOSPHATE) for sheet in ("Mines", "Recycling") for site in network[sheet].cells[:, 0]]
    sources = [(site, item) for site, item in sources if item in products]
    ordinary = [(start, end, None) for start, end in ordinary_lanes(network) if start not in farms]
    listed, is_closed = (
        lanes.columns("From", "To", "Item"),
        np.asarray(np.isinf(network.by_month("Lanes", "Cost per ton")).all(1)),
    )
    reached = _reached(sources, [*ordinary, *listed], farms)
    is_open = [lane for lane, closed in zip(listed, is_closed, strict=True) if not closed]
    still_reached = _reached(sources, [*ordinary, *is_open], farms) if is_closed.any() else reached
    obtainable, unreached, closed_off = {item for _, item in sources}, {}, {}
    ordered = set(np.flatnonzero((orders.monthly > 0).any(axis=1)).tolist())
    for row, (farm, item) in enumerate(orders.columns("Farm", "Product")):
        if row not in ordered or item in still_reached[farm] or farm not in farms or item not in products:
            continue
        if item in reached[farm]:
            closed_off[row] = f'Every way to bring "{item}" to "{farm}" is closed in Lanes, so this order is missed.'
        elif item in obtainable:
            unreached[row] = (
                f'No lane can bring "{item}" to "{farm}" from where it is made, sold or held. Add the missing row to '
                "Lanes, or give the farm a Distributor that can get it, with coordinates for both."
            )
        else:
            unreached[row] = (
                f'No lane can bring "{item}" to "{farm}", because nobody makes, sells or holds it. '
                "Add it to Production or Suppliers, or remove the order."
            )
    yield from list_column(orders, "Farm", unreached)
    yield from list_column(orders, "Farm", closed_off, severity=Severity.WARNING)


def _reached(
    sources: Iterable[tuple[str, ...]], lanes: Iterable[tuple[Any, ...]], farms: set[str]
) -> dict[str, set[str]]:
    """Returns the items that can get to each site. A lane is its two ends, and its one item or None."""
    items: dict[str, set[str]] = defaultdict(set)
    leaving = defaultdict(list)
    for site, item in sources:
        items[site].add(item)
    for start, end, only in lanes:
        leaving[start].append((end, only))
    waiting = set(items)
    while waiting:
        start_site = waiting.pop()
        for end, only in leaving[start_site]:
            carried = items[start_site] & {only} if only else items[start_site]
            if not carried <= items[end]:
                items[end] |= carried
                waiting.update(() if end in farms else (end,))
    return items


def check_growth(network: Network) -> Iterator[Problem]:
    """Finds a farm whose next ton always improves the objective and can always be had, in a network with no errors."""
    farms, products = network["Farms"], network["Products"]
    cost_weight, yield_weight, pue_weight = map(network.number, WEIGHTS)
    is_unlimited = any(np.isinf(network[sheet].monthly).any() for sheet in ("Mines", "Suppliers", "Production"))
    if not is_unlimited or not (yield_weight or pue_weight) or network.every_farm_orders:
        return
    supply, names, ordering = _UnlimitedSupply(network), products.names("Product"), set(network["Orders"].names("Farm"))
    cost_scale, yield_scale, pue_scale = scales_used(network).values()
    uptake, crop, recyclable = map(network.farm_response, ("Uptake", "Yield gain", "Recyclable share"))
    pue = (1 - products.numbers("Production loss")) * (uptake + recyclable)
    gain = yield_weight * crop / yield_scale + pue_weight * pue / pue_scale
    gain[(uptake > 0) & np.isfinite(network.number("Uptake ceiling"))] = 0
    maximums = dict(
        zip(network["Farm maximum"].columns("Farm", "Product"), network["Farm maximum"].monthly, strict=True)
    )
    leachate_content, faults = products.numbers("Leachate P content"), {}
    for row, farm in enumerate(farms.names("Farm")):
        delivered = supply.delivered(farm) if farm not in ordering else {}
        for at, name in enumerate(names):
            if name not in delivered or not gain[row, at]:
                continue
            cost = delivered[name] + supply.recycling(farm, recyclable[row, at], leachate_content[at])
            cost = cost[np.isfinite(cost) & np.isinf(maximums.get((farm, name), np.inf))]
            if (cost_weight * cost / cost_scale < gain[row, at] * (1 - ROUNDING)).any():
                faults[row] = (
                    f'The plan could grow without limit: nothing limits the "{name}" that "{farm}" can get, and each '
                    "ton gains more in yield and PUE than it costs. Give the farm a Farm maximum or Orders, give its "
                    "supply a capacity, or set an Uptake ceiling."
                )
                break
    yield from list_column(farms, "Farm", faults)


class _UnlimitedSupply:
    """The least cost of a ton of each item at each site, by month, using only what has no limit. Otherwise infinity."""

    def __init__(self, network: Network) -> None:
        self._network, self._never = network, np.full(len(network.months), np.inf)
        self._costs: dict[str, dict[str, Floats]] = defaultdict(dict)
        self._products = set(network["Products"].names("Product"))
        self._closed = {
            name
            for sheet in _STORES
            for name, optional in zip(network[sheet].cells[:, 0], network[sheet].names("Optional"), strict=True)
            if optional == CLOSED
        }
        self._into = self._lanes()
        self._buy()
        stores, holding = [name for sheet in _STORES for name in network[sheet].cells[:, 0]], self._holding()
        # No cost is negative and no recipe needs itself, so this ends.
        while any([*self._make(), *(self._receive(site) for site in stores), *self._store(holding)]):
            pass

    def delivered(self, site: str) -> dict[str, Floats]:
        costs: dict[str, Floats] = {}
        for start, only, lead, freight in self._into[site]:
            for item, cost in self._costs[start].items():
                if only is None or item in only:
                    arriving = np.concatenate([self._never[:lead], cost + freight])[: len(freight)]
                    costs[item] = np.minimum(costs.get(item, self._never), arriving)
        return costs

    def recycling(self, farm: str, share: float, content: float) -> Floats | float:
        """Returns the most that recycling adds to a ton's cost, which is where its phosphate is stored to the end."""
        freight = self._leachate.get(farm)
        if freight is None or not share:
            return 0.0
        cost, holding, room = (
            self._network.by_month("Recycling", header)[0]
            for header in ("Recycling cost", "Holding cost", "Warehouse capacity")
        )
        to_the_end = np.where(np.isinf(room), holding, np.inf)[::-1].cumsum()[::-1]
        return np.where(np.isinf(freight), 0.0, share * (cost + freight / content + to_the_end))

    def _lanes(self) -> dict[str, list[tuple[str, set[str] | None, int, Floats]]]:
        """Returns the lanes into each site: their start, their items or None for any, lead time and cost of leaving."""
        network, lanes = self._network, self._network["Lanes"]
        ordinary, farms = ordinary_lanes(network), set(network["Farms"].names("Farm"))
        plants, pairs = set(network["Manufacturers"].names("Manufacturer")), lanes.columns("From", "To")
        typed = network.by_month("Lanes", "Cost per ton")
        listed = np.where(np.isnan(typed), distance_costs(network, pairs)[:, None], typed)
        listed += network.by_month("Lanes", "Cost per load") / lanes.numbers("Load size")[:, None]
        listed[np.isfinite(network.by_month("Lanes", "Capacity"))] = np.inf
        freights = [*listed, *np.repeat(distance_costs(network, ordinary)[:, None], len(self._never), axis=1)]
        carried = [{item} if item else None for item in lanes.names("Item")]
        carried += [self._products if start in plants else None for start, _ in ordinary]
        leads = [*lanes.numbers("Lead time").astype(int).tolist(), *[0] * len(ordinary)]
        leaving = self._priced_while_unlimited("Handling cost", "Throughput")
        into, self._leachate = defaultdict(list), {}
        for (start, end), only, lead, freight in zip([*pairs, *ordinary], carried, leads, freights, strict=True):
            if start in farms:
                self._leachate[start] = freight
            elif end not in self._closed:
                into[end].append((start, only, lead, freight + leaving.get(start, 0.0)))
        return into

    def _priced_while_unlimited(self, price: str, limit: str) -> dict[str, Floats]:
        network = self._network
        return {
            name: np.where(np.isinf(most), cost, np.inf)
            for sheet in _STORES
            for name, cost, most in zip(
                network[sheet].cells[:, 0], network.by_month(sheet, price), network.by_month(sheet, limit), strict=True
            )
        }

    def _holding(self) -> dict[tuple[str, str], Floats]:
        network, warehouses = self._network, self._priced_while_unlimited("Holding cost", "Warehouse capacity")
        holding = {(site, item): warehouses[site] for site, item in product(warehouses, self._products)}
        own = np.where(np.isinf(network.by_month("Storage", "Capacity")), network.holding_costs(), np.inf)
        for store, cost in zip(network["Storage"].columns("Site", "Item"), own, strict=True):
            holding[store] = np.where(np.isinf(holding.get(store, 0.0)), np.inf, cost)
        return holding

    def _buy(self) -> None:
        network = self._network
        offers = [(mine, PHOSPHATE) for mine in network["Mines"].names("Mine")]
        offers += network["Suppliers"].columns("Supplier", "Material")
        prices = [
            np.where(np.isinf(network[s].monthly), network.by_month(s, "Price"), np.inf) for s in ("Mines", "Suppliers")
        ]
        for (seller, item), price in zip(offers, np.vstack(prices), strict=True):
            self._costs[seller][item] = price
        for seller, item, first, last, most in network["Contracts"].columns(
            "Seller", "Material", "From month", "To month", "Maximum"
        ):
            if most is not None:
                self._costs[seller][item][int(first or 1) - 1 : int(last or len(self._never))] = np.inf

    def _make(self) -> Iterator[bool]:
        production = self._network["Production"]
        recipes: dict[tuple[str, str], list[tuple[str, float]]] = defaultdict(list)
        for item, recipe, material, tons in self._network["Recipes"].columns(
            "Product", "Recipe", "Material", "Tons per ton"
        ):
            recipes[item, recipe] += [(material, tons)] if tons else []
        costs = np.where(np.isinf(production.monthly), self._network.by_month("Production", "Production cost"), np.inf)
        for (plant, item, line, recipe), cost in zip(production.cells[:, :4].tolist(), costs, strict=True):
            if line is None and plant not in self._closed:
                used = (
                    tons * self._costs[plant].get(material, self._never) for material, tons in recipes[item, recipe]
                )
                yield self._lower(plant, item, sum(used, cost))

    def _receive(self, site: str) -> bool:
        return sum(self._lower(site, item, cost) for item, cost in self.delivered(site).items()) > 0

    def _store(self, holding: dict[tuple[str, str], Floats]) -> Iterator[bool]:
        for (site, item), cost in holding.items():
            if item in self._costs[site]:
                yield self._lower(site, item, np.append(np.inf, (self._costs[site][item] + cost)[:-1]))

    def _lower(self, site: str, item: str, cost: Floats) -> bool:
        """Takes the cost in the months in which it is the least so far, and returns whether there were any."""
        known = self._costs[site].get(item, self._never)
        if is_lower := bool((cost < known).any()):
            self._costs[site][item] = np.minimum(known, cost)
        return is_lower
