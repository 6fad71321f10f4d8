"""Made-up networks of any shape, each with a complete plan.

It works back from the farms to the mines, makes a plain plan on the way, and sizes each limit to let it through.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import cycle, islice

import numpy as np
from numpy.typing import NDArray

from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import Floats
from pfscm_engine.data.schema import Cell
from pfscm_engine.data.sheets import CLOSED, PHOSPHATE
from pfscm_engine.examples import paper
from pfscm_engine.examples.draws import Draws
from pfscm_engine.model.build import build_model

_MIDDLE = (35.0, 51.0)
_CENTRE = "Recycling centre"


@dataclass(frozen=True, kw_only=True)
class Shape:
    """The size and features of a made-up network."""

    materials: int = 3
    """Phosphate counts as one. With no mines and no centre, no recipe uses it."""
    products: int = 2
    mines: int = 2
    """With none, the centre opens with the phosphate that recycling cannot give in time."""
    suppliers: int = 4
    """With none, phosphate is the only material."""
    manufacturers: int = 3
    distributors: int = 3
    farms: int = 10
    months: int = 6
    centre: bool = True
    batch: float = 1.0
    tightness: float = 0.6
    """The share of each line's and seller's capacity that a plain, complete plan needs."""
    peak: float = 1.5
    """The demand of the peak month, as a multiple of an ordinary month's."""
    build_ahead: bool = False
    """Sizes the lines for the months up to the peak together, not for the peak alone."""
    closed_lanes: float = 0.0
    """The share of lanes into and out of plants to close, where another lane remains."""
    ceiling: float | None = None
    closing_stock: bool = False

    def __post_init__(self) -> None:
        for name in ("materials", "products", "manufacturers", "distributors", "farms", "months", "peak"):
            if getattr(self, name) < 1:
                raise ValueError(f"{name} is {getattr(self, name)}. Give at least 1.")
        allowed = {
            "mines": (self.mines >= 0, "0 or more"),
            "suppliers": (self.suppliers >= 0, "0 or more"),
            "batch": (self.batch > 0, "more than 0"),
            "tightness": (0 < self.tightness <= 1, "a share above 0 and up to 1"),
            "closed_lanes": (0 <= self.closed_lanes <= 1, "a share from 0 to 1"),
            "ceiling": (self.ceiling is None or self.ceiling >= 1, "None, or at least 1"),
        }
        for name, (holds, wanted) in allowed.items():
            if not holds:
                raise ValueError(f"{name} is {getattr(self, name)}. Give {wanted}.")


def synthetic_network(shape: Shape, seed: int = 1) -> Network:
    maker = _Generator(shape, Draws(seed))
    delivered, recovered = maker.add_farms()
    production = maker.add_plants(maker.add_distributors(delivered))
    used = np.einsum("pr,mpt->rmt", maker.add_recipes(), production)
    maker.add_sellers(used)
    if shape.centre:
        maker.add_centre(recovered, used[0].sum(axis=0))

    settings = {"Name": "Synthetic network", "Uptake ceiling": shape.ceiling}
    network = Network.from_rows(_numbered("Month", shape.months), maker.rows, settings)
    weights = build_model(network).weights
    scales = {"Cost scale": weights.cost_scale, "Yield scale": weights.yield_scale, "PUE scale": weights.pue_scale}
    notes = (
        f"Every figure is made up, from seed {seed}. Prices and coefficients follow the ranges in: {paper.CITATION}",
    )
    return replace(network.with_settings({name: float(f"{scale:.3g}") for name, scale in scales.items()}), notes=notes)


def _numbered(noun: str, count: int) -> list[str]:
    return [f"{noun} {number}" for number in range(1, count + 1)]


def _whole(tons: float) -> int:
    """Rounds up, but not on the last digits of a sum, which vary with numpy's version."""
    return math.ceil(round(float(tons), 6))


class _Generator:
    """Builds a network back from the farms. Each step adds its rows, and returns what it needs of the next."""

    def __init__(self, shape: Shape, draws: Draws) -> None:
        self.shape, self.draws = shape, draws
        self.rows: dict[str, list[tuple[Cell, ...]]] = defaultdict(list)
        kinds = cycle(paper.FERTILIZERS.values())
        self.products = dict(zip(_numbered("Product", shape.products), kinds, strict=False))
        self.materials = [PHOSPHATE, *_numbered("Material", shape.materials - 1 if shape.suppliers else 0)]
        self.plants = _numbered("Plant", shape.manufacturers)
        self.depots = {name: draws.near(_MIDDLE, 1.2) for name in _numbered("Distributor", shape.distributors)}
        for name, kind in self.products.items():
            typical = [draws.within(bounds, 3) for bounds in kind.response]
            self.rows["Products"].append((name, shape.batch, kind.production_loss, kind.leachate_content, *typical))

    def add_farms(self) -> tuple[Floats, Floats]:
        """Returns the deliveries [distributor, product, month] and the phosphate recovered [month]."""
        shape, draws = self.shape, self.draws
        delivered, recovered = np.zeros((shape.distributors, shape.products, shape.months)), np.zeros(shape.months)
        peak_month = shape.months * 2 // 3
        season = [1 + (shape.peak - 1) / 3 ** abs(month - peak_month) for month in range(shape.months)]
        depots = cycle(enumerate(self.depots.items()))
        for farm, (index, (depot, place)) in zip(_numbered("Farm", shape.farms), depots, strict=False):
            size = draws.within((30, 120))
            demand = [round(size * level * draws.within((0.85, 1.15)), 1) for level in season]
            self.rows["Farms"].append((farm, depot, *draws.near(place, 0.3), *demand))
            response = [[draws.within(bounds, 3) for bounds in kind.response] for kind in self.products.values()]
            uptake, _, recyclable = np.array(response).T
            even_split = np.outer(1 / (uptake * shape.products), demand)
            minimum = np.floor(np.round(0.4 * even_split, 6))
            tons = shape.batch * _batches(np.array(demand), uptake * shape.batch, minimum / shape.batch)
            maximum = np.ceil(np.round(np.maximum(2 * even_split, tons), 6))
            for row, product in enumerate(self.products):
                self.rows["Farm response"].append((farm, product, *response[row]))
                self.rows["Farm minimum"].append((farm, product, *minimum[row]))
                self.rows["Farm maximum"].append((farm, product, *maximum[row]))
            delivered[index] += tons
            recovered += recyclable @ tons
        return delivered, recovered

    def add_distributors(self, delivered: Floats) -> Floats:
        """Returns what each must be sent [distributor, product, month]."""
        needed = delivered.copy()
        for index, (depot, place) in enumerate(self.depots.items()):
            usual = delivered[index].mean(axis=1)
            opening = self._add_stock("Opening stock", depot, 0.1 * usual)
            closing = self._add_stock("Closing stock", depot, 0.2 * usual * self.shape.closing_stock)
            needed[index, :, -1] += closing
            room = _whole(opening.sum() + closing.sum() + 0.2 * usual.sum())
            self.rows["Distributors"].append((depot, *place, room, paper.DISTRIBUTOR_HOLDING_COST))
        return needed

    def add_plants(self, needed: Floats) -> Floats:
        """Returns the production [plant, product, month]."""
        shape, draws = self.shape, self.draws
        makes = np.array([[draws.chance(0.75) for _ in self.products] for _ in self.plants])
        for index in range(max(makes.shape)):
            makes[index % shape.manufacturers, index % shape.products] = True
        shipped = np.einsum("mdp,dpt->mpt", self._share_out(self.plants, list(self.depots), makes), needed)
        production = np.zeros_like(shipped)
        for index, plant in enumerate(self.plants):
            usual = shipped[index].mean(axis=1)
            opening = self._add_stock("Opening stock", plant, 0.15 * usual)
            due = shipped[index].copy()
            due[:, -1] += self._add_stock("Closing stock", plant, 0.1 * usual * shape.closing_stock)
            for row, (product, kind) in enumerate(self.products.items()):
                if makes[index, row]:
                    capacity, production[index, row] = self._schedule(due[row])
                    cost = draws.within(kind.production_cost)
                    self.rows["Production"].append((plant, product, cost, *[capacity] * shape.months))
            built = (production[index] - shipped[index]).sum(axis=0).cumsum().max()
            room = _whole(opening.sum() + built + 0.3 * usual.sum())
            self.rows["Manufacturers"].append((plant, *draws.near(_MIDDLE, 1.5), room, paper.PLANT_HOLDING_COST))
        return production

    def add_recipes(self) -> Floats:
        """Returns the recipes [product, material]."""
        shape, others = self.shape, len(self.materials) - 1
        recipe = np.zeros((shape.products, len(self.materials)))
        if shape.mines or shape.centre:
            recipe[:, 0] = [self.draws.within((0.4, 0.64)) for _ in self.products]
        for index in range(max(shape.products, others) if others else 0):
            recipe[index % shape.products, 1 + index % others] = self.draws.within((0.12, 0.4))
        for product, amounts in zip(self.products, recipe, strict=True):
            self.rows["Recipes"] += [(product, *use) for use in zip(self.materials, amounts, strict=True) if use[1]]
        return recipe

    def add_sellers(self, used: Floats) -> None:
        """Adds mines and suppliers that can supply `used` [material, plant, month]."""
        shape, draws = self.shape, self.draws
        prices = [material.price for material in paper.MATERIALS.values()]
        mines = _numbered("Mine", shape.mines)
        for mine, (capacity,) in zip(
            mines, self._capacities(mines, np.ones((len(mines), 1), bool), used[:1]), strict=True
        ):
            self.rows["Mines"].append(
                (mine, *draws.near(_MIDDLE, 2), draws.within(prices[0]), *[capacity] * shape.months)
            )

        others = self.materials[1:]
        suppliers = _numbered("Supplier", shape.suppliers if others else 0)
        sells = np.zeros((len(suppliers), len(others)), dtype=bool)
        for index in range(max(sells.shape)):
            sells[index % len(suppliers), index % len(others)] = True
        capacities = self._capacities(suppliers, sells, used[1:])
        for index, supplier in enumerate(suppliers):
            place = draws.near(_MIDDLE, 2)
            for column, price in enumerate(islice(cycle(prices[1:]), len(others))):
                if sells[index, column]:
                    monthly = [capacities[index][column]] * shape.months
                    self.rows["Suppliers"].append((supplier, others[column], *place, draws.within(price), *monthly))

    def add_centre(self, recovered: Floats, used: Floats) -> None:
        """Adds the recycling centre, given the phosphate recovered and used [month]."""
        beyond_recycling = (used.cumsum() - recovered.cumsum() + recovered).max()
        opening = 0 if self.shape.mines else _whole(beyond_recycling / self.shape.tightness)
        if opening:
            self.rows["Opening stock"].append((_CENTRE, PHOSPHATE, opening))
        stock = fullest = float(opening)
        for arriving, leaving in zip(recovered, used, strict=True):
            stock = max(stock - leaving, 0) + arriving
            fullest = max(fullest, stock)
        room = _whole(1.5 * fullest)
        self.rows["Recycling"].append((_CENTRE, *_MIDDLE, paper.RECYCLING_COST, room, paper.CENTRE_HOLDING_COST))

    def _add_stock(self, sheet: str, site: str, tons: Floats) -> Floats:
        whole = np.floor(np.round(tons, 6))
        self.rows[sheet] += [(site, *stock) for stock in zip(self.products, whole, strict=True) if stock[1]]
        return whole

    def _share_out(self, sources: Sequence[str], targets: Sequence[str], offers: NDArray[np.bool_]) -> Floats:
        """Closes lanes, and returns each source's share [source, target, item] of what each target needs."""
        sizes = np.array([self.draws.within((0.5, 1.5)) for _ in sources])
        shares = np.repeat((offers * sizes[:, None])[:, None, :], len(targets), axis=1)
        for source, target in np.ndindex(len(sources), len(targets)):
            others_serve = np.delete(shares[:, target], source, axis=0).any(axis=0).all()
            if self.draws.chance(self.shape.closed_lanes) and others_serve:
                shares[source, target] = 0
                self.rows["Lanes"].append((sources[source], targets[target], CLOSED))
        return shares / shares.sum(axis=0)

    def _capacities(self, sellers: Sequence[str], sells: NDArray[np.bool_], used: Floats) -> list[list[int]]:
        """Returns each seller's monthly capacity for each material."""
        sold = np.einsum("smr,rmt->srt", self._share_out(sellers, self.plants, sells), used)
        return [[_whole(tons / self.shape.tightness) for tons in most] for most in sold.max(axis=2)]

    def _schedule(self, due: Floats) -> tuple[int, Floats]:
        """Returns a line's capacity, and the latest production in whole tons that has `due` ready in each month."""
        made_by = np.ceil(np.round(due.cumsum(), 6))
        pace = made_by / np.arange(1, len(due) + 1) if self.shape.build_ahead else np.diff(made_by, prepend=0)
        capacity = _whole(pace.max() / self.shape.tightness)
        for month in reversed(range(len(due) - 1)):
            made_by[month] = max(made_by[month], made_by[month + 1] - capacity)
        return capacity, np.diff(made_by, prepend=0)


def _batches(demand: Floats, uptake: Floats, minimum: Floats) -> Floats:
    """Returns an even mix [product, month] that passes the demand by less than a batch, and so fits any ceiling."""
    batches = np.ceil(np.round(minimum, 6))
    unmet = np.maximum(demand - uptake @ batches, 0)
    batches += np.floor(np.round(np.outer(1 / (uptake * len(uptake)), unmet), 6))
    for product in range(len(uptake)):
        batches[product] += demand - uptake @ batches > 1e-7
    return batches
