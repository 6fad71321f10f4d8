"""The three scales of the objective (equation 10), typed or worked out from the tables."""

import math
from collections import defaultdict
from functools import cache

import numpy as np

from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import Floats, Mask
from pfscm_engine.data.sheets import PHOSPHATE

SCALES = ("Cost scale", "Yield scale", "PUE scale")

COST_SCALE_FACTOR = 3.5
"""Brings the automatic cost scale near the one behind the paper's Table 8."""
PLACEHOLDER_FACTOR = 10.0
"""A price above this many times both the lowest for its item and the usual one is a placeholder."""


def scales_used(network: Network, *, every_price: bool = False) -> dict[str, float]:
    """Returns the scales by name, for a network with no errors.

    Blank ones come from the tons of product that demand and orders call for, and the mean cost of making one.
    `every_price` counts placeholders and idle rows too, as release 0.1 did: its saved proofs are on that scale.
    """
    typed = {name: network.number(name) for name in SCALES}
    if not any(map(math.isnan, typed.values())):
        return typed
    tons = _tons_called_for(network)
    automatic = (COST_SCALE_FACTOR * tons * _mean_making_cost(network, every_price), tons, tons)
    return {
        name: max(float(own), 1.0) if math.isnan(typed[name]) else typed[name]
        for name, own in zip(SCALES, automatic, strict=True)
    }


def _tons_called_for(network: Network) -> float:
    farms, uptake = network["Farms"], network.farm_response("Uptake")
    return (farms.monthly.sum() / uptake.mean() if uptake.any() else 0.0) + network["Orders"].monthly.sum()


def _mean_making_cost(network: Network, every_price: bool) -> float:
    """Returns the mean cost of making a ton. Each product counts once, however many plants make it."""
    mines, suppliers, lines, recipes = (network[name] for name in ("Mines", "Suppliers", "Production", "Recipes"))
    items = [PHOSPHATE] * len(mines) + suppliers.names("Material") + lines.names("Product")
    prices = np.concatenate([mines.numbers("Price"), suppliers.numbers("Price"), lines.numbers("Production cost")])
    is_line = np.arange(len(items)) >= len(items) - len(lines)
    counts: Mask = np.ones(len(items), dtype=bool)
    if not every_price:
        counts = np.vstack([mines.monthly, suppliers.monthly, lines.monthly]).sum(axis=1) > 0
        counts &= ~_placeholders(list(zip(is_line, items, strict=True)), prices, counts)
    names = np.array(items, dtype=object)

    def mean(item: str, rows: Mask) -> float:
        own = prices[rows & counts & (names == item)]
        return float(own.sum() / max(len(own), 1))

    made, bought = dict.fromkeys(names[is_line & counts]), set(names[~is_line & counts])
    is_one_item = network.format_version > 1  # In format 1, a material is never the product of the same name.
    uses: dict[str, list[tuple[str, str, float]]] = defaultdict(list)
    for item, *use in zip(*map(recipes.names, ("Product", "Recipe", "Material", "Tons per ton")), strict=True):
        uses[item].append(tuple(use))

    @cache
    def making(item: str) -> float:
        cost, recipe_count = mean(item, is_line), len({recipe for recipe, _, _ in uses[item]})
        for _, material, tons in uses[item]:
            in_house = is_one_item and material in made and material not in bought
            cost += tons * (making(material) if in_house else mean(material, ~is_line)) / recipe_count
        return cost

    products = dict.fromkeys(network["Products"].names("Product"))
    costs = [making(item) for item in made if item in products]
    costs += [mean(item, ~is_line) for item in products if is_one_item and item in bought and item not in made]
    return float(np.mean(costs)) if costs else 0.0


def _placeholders(groups: list[tuple[bool, str]], prices: Floats, counts: Mask) -> Mask:
    """Finds prices such as 999,999, by which planners mark a last resort.

    One that is alone in its group is judged against the other groups, with far more leeway.
    """
    cheapest: dict[tuple[bool, str], float] = {}
    for group, price in zip(groups, np.where(counts & (prices > 0), prices, np.inf), strict=True):
        cheapest[group] = min(cheapest.get(group, np.inf), price)
    known = sorted(price for price in cheapest.values() if price < np.inf)
    if not known:
        return np.zeros(len(prices), dtype=bool)
    usual = known[(len(known) - 1) // 2]
    lowest = np.array([cheapest[group] for group in groups])
    # A token price, such as 1 for a by-product, must not make the real ones look like placeholders.
    above_its_own = prices > PLACEHOLDER_FACTOR * np.maximum(lowest, usual)
    return above_its_own | (prices > PLACEHOLDER_FACTOR**3 * usual)
