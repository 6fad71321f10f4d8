"""Finds shadow prices by Lagrangian relaxation, and the solutions that follow from them.

Each limit on lines, offers, stock and warehouses is replaced by a premium. Every buyer then takes the cheapest way, and
each premium rises or falls with its limit's use. "Cheapest" is a soft minimum whose temperature falls, as in Sinkhorn's
algorithm, so that use changes smoothly with price. Arrays have months first, and every price is net cost per ton.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from pfscm_engine.kernels.basics import NONE, TINY, Floats
from pfscm_engine.kernels.delivery_moves import choose_deliveries
from pfscm_engine.kernels.genotype import FIRST_PLANT_CHOICE, Genotype
from pfscm_engine.kernels.walk import Prices
from pfscm_engine.search.encoding import Encoding
from pfscm_engine.search.scoring import new_block_sums, pick
from pfscm_engine.search.walker import new_marginals, new_scratch

HOTTEST, COLDEST = 0.05, 0.001
"""Temperatures, as shares of a typical price."""
MOMENTUM, MOMENTUM_AFTER_A_TURN = 0.95, 0.5
STEP = 0.7
"""A premium moves by this many temperatures for each unit of the logarithm of use over limit."""
LARGEST_LOG_RATIO = 1.5
SLACK = 0.02
"""The share by which P exceeds what a line with no premium makes."""
UNAVAILABLE = 1e3
"""The price of what cannot be had, as a multiple of a typical price. It is finite so that differences are defined."""

Split: TypeAlias = Callable[[Floats], Floats]
"""Given the tons that are wanted, returns those that each way supplies."""


def cheapest_way(costs: Floats, temperature: float) -> tuple[Floats, Split]:
    """Returns the soft minimum of costs [..., way], and how it splits tons [...] between the ways."""
    least = costs.min(axis=-1, keepdims=True)
    weights = np.exp(np.maximum((least - costs) / temperature, -50))
    total = weights.sum(axis=-1)
    return least[..., 0] - temperature * np.log(total), lambda tons: weights * (tons / total)[..., None]


def cheapest_month(costs: Floats, holding: Floats, temperature: float) -> tuple[Floats, Split]:
    """Returns the soft minimum, for each month, of its cost and each earlier month's plus the holding since.

    `holding` is the cost of keeping a ton from each month to the next.
    """
    held = np.cumsum(holding, axis=0) - holding
    own = (held - costs) / temperature
    so_far = np.logaddexp.accumulate(own, axis=0)

    def split(tons: Floats) -> Floats:
        later = np.logaddexp.accumulate((np.log(tons + TINY**2) - so_far)[::-1], axis=0)[::-1]
        return np.asarray(np.exp(own + later))

    return held - temperature * so_far, split


class Premium:
    """The Lagrange multipliers of one family of limits."""

    def __init__(self, limit: Floats, start: Floats | float = 0.0) -> None:
        self.value = np.zeros(limit.shape) + start
        self.limit, self._velocity = limit, np.zeros(limit.shape)

    def adjust(self, used: Floats, temperature: float) -> None:
        ratio = np.maximum(used, TINY) / np.clip(self.limit, TINY, 1 / TINY**2)
        step = STEP * temperature * np.clip(np.log(ratio), -LARGEST_LOG_RATIO, LARGEST_LOG_RATIO)
        momentum = np.where(step * self._velocity > 0, MOMENTUM, MOMENTUM_AFTER_A_TURN)
        value = np.maximum(self.value + momentum * self._velocity + step, 0.0)
        self.value, self._velocity = value, value - self.value


class Stores:
    """Stores' opening stock, room and closing stock. Stock that is not used pays its holding to the end."""

    def __init__(self, opening: Floats, closing: Floats, room: Floats, holding: Floats, months: int) -> None:
        self._closing, self._holding, self._months = closing, holding[:, None], months
        self.opening, self._room = Premium(opening), Premium(np.tile(room, (months, 1)))

    def price(self, arriving: Floats, unavailable: float, temperature: float) -> tuple[Floats, Split]:
        """Returns the price [month, store, item] of a ton that leaves, and the tons that must arrive for those that do.

        The split also adjusts the premiums.
        """
        none = np.full_like(arriving[:1], unavailable)
        opening = np.where(self.opening.limit > 0, self.opening.value - self._months * self._holding, unavailable)
        keeping = self._holding + self._room.value[..., None]
        free = np.zeros_like(keeping[:1])
        costs, holding = np.concatenate([opening[None], arriving, none]), np.concatenate([free, keeping, free])
        prices, split = cheapest_month(costs, holding, temperature)

        def supply(leaving: Floats) -> Floats:
            used = split(np.concatenate([np.zeros_like(none), leaving, self._closing[None]]))
            stock = np.maximum(used[0], self.opening.limit) + np.cumsum(used[1:-1] - leaving, axis=0)
            self.opening.adjust(used[0], temperature)
            self._room.adjust(stock.sum(axis=-1), temperature)
            return used[1:-1]

        return prices[1:-1], supply


class PriceAdjustment:
    """The premiums of one network, with the flows and prices of their latest step."""

    def __init__(self, encoding: Encoding) -> None:
        self._encoding = encoding
        farms, sites, supply = encoding.data
        plants, products, months = sites.capacity.shape
        self._marginals, self._scratch = new_marginals(encoding.data), new_scratch(encoding.data)
        self._sums, self._deliveries = new_block_sums(encoding.data), farms.least.copy()
        self._recipe = np.zeros((products, len(supply.first_offer) - 1))
        users = np.repeat(np.arange(products), np.diff(supply.first_ingredient))
        self._recipe[users, supply.ingredient] = supply.input_rate
        self._lines = Premium(np.moveaxis(sites.capacity, -1, 0).astype(float))
        self._offers = Premium(supply.capacity)
        self._recovered = Premium(np.zeros(months))
        self._plants, self._distributors = (
            Stores(sites.opening[part], sites.closing[part], sites.room[part], sites.holding[part], months)
            for part in (slice(plants), slice(plants, None))
        )
        self._scale = _typical_price(encoding, self._recipe)
        # Opening stock is worth about what it saves.
        self._plants.opening.value += self._scale
        self._distributors.opening.value += self._scale
        self._unavailable = UNAVAILABLE * self._scale
        self._made = np.zeros(0)  # [month, plant, product]
        self._landed = self._shipped = np.zeros(0)  # [month, distributor, product, plant]: prices and tons
        self._offered = self._bought = np.zeros(0)  # [month, plant, offer]: prices and tons
        self._premiums = np.zeros(0)  # [month, offer], the centre included

    @property
    def prices(self) -> Prices:
        """A copy of the prices at which the farms chose."""
        return Prices(self._marginals.price.copy(), self._marginals.recovered_worth.copy(), self._premiums.mean(axis=0))

    def step(self, progress: float, margin: float = 0.0) -> None:
        """Prices every way forwards from the mines, draws tons backwards from the farms, and adjusts the premiums.

        `progress` runs from 0 to 1. Lines and offers are priced as if their use were higher by the share `margin`.
        """
        farms, sites, _ = self._encoding.data
        temperature, unavailable = self._scale * HOTTEST * (COLDEST / HOTTEST) ** progress, self._unavailable
        material_prices, buy = self._price_materials(temperature, margin)
        making = sites.making + np.einsum("tmk,pk->tmp", material_prices, self._recipe) + self._lines.value
        making = np.where(self._lines.limit > 0, np.minimum(making, unavailable), unavailable)
        ex_works, make = self._plants.price(making, unavailable, temperature)
        freight = np.minimum(sites.freight[len(sites.plants) :], unavailable)
        self._landed = np.ascontiguousarray(ex_works.transpose(0, 2, 1))[:, None] + freight[:, None]
        arriving, ship = cheapest_way(self._landed, temperature)
        self._marginals.price[:], order = self._distributors.price(arriving, unavailable, temperature)

        choose_deliveries(farms, self._deliveries, self._marginals, self._scratch, self._sums)
        self._shipped = ship(order(self._sums.tons))
        self._made = make(self._shipped.sum(axis=1).transpose(0, 2, 1))
        self._lines.adjust(self._made * (1 + margin), temperature)
        buy(np.einsum("tmp,pk->tmk", self._made, self._recipe))

    def _price_materials(self, temperature: float, margin: float) -> tuple[Floats, Callable[[Floats], None]]:
        """Returns prices [month, plant, material], and a function that buys such tons and adjusts the premiums."""
        supply, unavailable = self._encoding.data.supply, self._unavailable
        months, centre = len(supply.capacity), int(supply.first_offer[1]) - 1
        self._premiums, is_open = self._offers.value.copy(), supply.capacity > 0
        if has_centre := supply.centre_group != NONE:
            # What is recovered in one month can be used from the next, and pays its holding to the end if it is not.
            holding = np.full(months, supply.centre_holding)
            worth = self._recovered.value - np.cumsum(holding)[::-1]
            self._premiums[:, centre], draw = cheapest_month(worth, holding, temperature)
            is_open[:, centre] = True
            self._marginals.recovered_worth[:] = np.append(worth[1:], 0.0) - holding
        premiums = np.where(is_open, self._premiums, unavailable)
        self._offered = np.minimum(supply.landed + premiums[:, None], unavailable)
        prices, splits = np.full((months, len(supply.landed), self._recipe.shape[1]), unavailable), {}
        for material, (first, last) in enumerate(pairwise(supply.first_offer)):
            if first < last:
                prices[..., material], splits[material] = cheapest_way(self._offered[..., first:last], temperature)

        def buy(tons: Floats) -> None:
            bought = [split(tons[..., material]) for material, split in splits.items()]
            self._bought = np.concatenate([self._offered[..., :0], *bought], axis=-1)
            sold = self._bought.sum(axis=1) * (1 + margin)
            self._offers.adjust(sold, temperature)
            if has_centre:
                self._recovered.limit = np.append(supply.centre_opening, self._sums.recovered.sum(axis=1)[:-1])
                self._recovered.adjust(draw(sold[:, centre]), temperature)

        return prices, buy

    def solution(self, start: Genotype) -> Genotype:
        """Returns the latest step's solution, as a population of one. `start` gives the items of each ordering."""
        sites, supply = self._encoding.data.sites, self._encoding.data.supply
        solution, plants = pick(start, [0]), len(sites.plants)
        solution.deliveries[0] = self._deliveries
        allowed = np.where(self._lines.value > 0, np.inf, np.rint(self._made * (1 + SLACK)))
        solution.production[0] = np.moveaxis(np.minimum(allowed, self._lines.limit), 0, -1)

        # Buyers that keep to one source go first, so that those who split can take what is left of each.
        shipped, bought = self._shipped.sum(axis=0), self._bought.sum(axis=0)
        phosphate = bought[:, None, : supply.first_offer[1]]
        served = [np.argsort(-_share_of_main_source(tons), kind="stable") for tons in (shipped, phosphate)]
        solution.orders[0, : sites.first_choice[FIRST_PLANT_CHOICE]] = np.concatenate(served)

        # Sources are ordered by their use, and the unused ones by price.
        shares = (self._shipped / (self._shipped.sum(axis=-1, keepdims=True) + 1)).sum(axis=0)
        materials = self._recipe.shape[1]
        uses = [*np.round(shares, 3).reshape(-1, plants), *list(np.floor(bought)) * materials]
        prices = [*self._landed.mean(axis=0).reshape(-1, plants), *list(self._offered.mean(axis=0)) * materials]
        spans = pairwise(sites.first_choice[FIRST_PLANT_CHOICE:])
        for use, price, (first, last) in zip(uses, prices, spans, strict=True):
            items = solution.orders[0, first:last]
            items[:] = items[np.lexsort((price[items], -use[items]))]
        return solution


def _share_of_main_source(tons: Floats) -> Floats:
    """Returns the share of each buyer's tons [buyer, item, source] that come from each item's main source."""
    return np.asarray(tons.max(axis=-1, initial=0).sum(axis=1) / (tons.sum(axis=(1, 2)) + 1))


def _typical_price(encoding: Encoding, recipe: Floats) -> float:
    """Returns about what a ton of product costs to make, or what it is worth to a farm if that is more."""
    farms, sites, supply = encoding.data
    cheapest = np.array(
        [supply.landed[:, first:last].min(initial=np.inf) for first, last in pairwise(supply.first_offer)]
    )
    making = sites.making.mean() + (recipe * np.where(np.isfinite(cheapest), cheapest, 0.0)).sum(axis=1).mean()
    return float(max(making, np.abs(farms.cost / farms.batch[:, None]).mean(), 1e-6))
