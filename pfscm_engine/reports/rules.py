"""Tests any plan against every rule of the model.

It shares nothing with the solvers, and works from the limits as the planner typed them, so that a solver's mistake
is not repeated here. Unmet demand and minimums are a shortfall, which `figures` measures, and not broken rules.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from enum import StrEnum

import numpy as np

from pfscm_engine.data.numeric import TOLERANCE, Floats
from pfscm_engine.model.arrays import Model, Stores
from pfscm_engine.reports.flows import Flows


class Rule(StrEnum):
    NUMBER = "Tons are numbers"
    NOT_NEGATIVE = "No negative tons"
    CLOSED_LANE = "Closed lane"
    WHOLE_BATCHES = "Whole batches"
    FARM_MAXIMUM = "Farm maximum"
    UPTAKE_CEILING = "Uptake ceiling"
    WHOLE_TONS = "Whole tons"
    PRODUCTION_CAPACITY = "Production capacity"
    RECIPE = "Recipe"
    SELLER_CAPACITY = "Seller capacity"
    RECYCLING_DELAY = "Recycling delay"
    STOCK_BALANCE = "Stock balance"
    STOCK_ON_HAND = "Stock on hand"
    WAREHOUSE = "Warehouse capacity"
    CLOSING_STOCK = "Closing stock"


_FAULTS = {
    Rule.NUMBER: "the amount is not a number",
    Rule.NOT_NEGATIVE: "{} t below zero",
    Rule.CLOSED_LANE: "{} t go over a lane that is closed or does not exist",
    Rule.WHOLE_BATCHES: "{} t away from a whole number of batches",
    Rule.FARM_MAXIMUM: "{} t more than the farm may receive",
    Rule.UPTAKE_CEILING: "{} t of uptake above the ceiling",
    Rule.WHOLE_TONS: "production is {} t away from whole tons",
    Rule.PRODUCTION_CAPACITY: "{} t more than the plant can make",
    Rule.RECIPE: "purchases differ by {} t from what production needs",
    Rule.SELLER_CAPACITY: "{} t more than it can sell",
    Rule.RECYCLING_DELAY: "{} t more are sent than it held at the end of the month before",
    Rule.STOCK_BALANCE: "the stock differs by {} t from what came in and went out",
    Rule.STOCK_ON_HAND: "{} t more have left than it ever had",
    Rule.WAREHOUSE: "{} t more than the warehouse holds",
    Rule.CLOSING_STOCK: "{} t less than must be left",
}


@dataclass(frozen=True)
class BrokenRule:
    rule: Rule
    site: str
    """A site, or a lane as "A to B"."""
    item: str
    """The product or material. Empty where the rule counts them together."""
    month: str
    tons: float
    """By how much."""

    def __str__(self) -> str:
        place = ", ".join(part for part in (self.site, self.item, self.month) if part)
        tons = f"{self.tons:,.4f}".rstrip("0").rstrip(".")
        return f"{self.rule}: {place}: {_FAULTS[self.rule].format(tons)}."


_Labels = Sequence[tuple[str, str]]
"""The site and item of each row of an array, once all its axes but the month are flattened."""
_Excess = tuple[Rule, Floats, _Labels]
"""The tons by which each cell passes a rule's limit. Zero or less keeps the rule."""


def broken_rules(model: Model, flows: Flows) -> list[BrokenRule]:
    """Every rule that the plan breaks by more than the tolerance, in each place and month."""
    labels = _labels(model)
    amounts = {field.name: getattr(flows, field.name) for field in fields(flows)}
    unreadable: list[_Excess] = [
        (Rule.NUMBER, np.where(np.isfinite(tons), 0.0, np.inf), labels[name]) for name, tons in amounts.items()
    ]
    # No other rule can be judged then: a NaN passes every comparison.
    if broken := _listed(model, unreadable):
        return broken
    negative: list[_Excess] = [
        (Rule.STOCK_ON_HAND if name.endswith("_stock") else Rule.NOT_NEGATIVE, -tons, labels[name])
        for name, tons in amounts.items()
    ]
    groups = (_lanes, _farms, _plants, _stores)
    return _listed(model, [*negative, *(excess for group in groups for excess in group(model, flows, labels))])


def _listed(model: Model, excesses: Sequence[_Excess]) -> list[BrokenRule]:
    broken = []
    for rule, excess, labels in excesses:
        by_row = excess.reshape(len(labels), len(model.months))
        # The slack keeps a difference of exactly the tolerance from failing on its binary digits.
        for row, month in np.argwhere(~(by_row <= TOLERANCE + 1e-9)):
            site, item = labels[row]
            broken.append(BrokenRule(rule, site, item, model.months[month], float(by_row[row, month])))
    return broken


def _each(sites: Sequence[str], items: Sequence[str] = ("",)) -> _Labels:
    return [(site, item) for site in sites for item in items]


def _labels(model: Model) -> dict[str, _Labels]:
    plants, phosphate = model.plants.names, model.materials[:1]
    centre = model.centre.names[0] if model.centre.names else "a recycling centre"
    offers = _offer_labels(model)
    lanes = [f"{plant} to {distributor}" for plant in plants for distributor in model.distributors.names]
    return {
        "purchases": [(f"{seller} to {plant}", material) for seller, material in offers for plant in plants],
        "recycled": _each([f"{centre} to {plant}" for plant in plants], phosphate),
        "production": _each(plants, model.products),
        "shipments": _each(lanes, model.products),
        "deliveries": _each(model.farms.names, model.products),
        "plant_stock": _each(plants, model.products),
        "distributor_stock": _each(model.distributors.names, model.products),
        "centre_stock": _each(model.centre.names, phosphate),
    }


def _offer_labels(model: Model) -> _Labels:
    offers = zip(model.offers.sellers, model.offers.material, strict=True)
    return [(seller, model.materials[material]) for seller, material in offers]


def _lanes(model: Model, flows: Flows, labels: dict[str, _Labels]) -> Iterator[_Excess]:
    for name, freight in (
        ("purchases", model.offers.freight[:, :, None]),
        ("recycled", model.recycled_freight[:, None]),
        ("shipments", model.shipping[:, :, None, None]),
        ("deliveries", model.farms.freight[:, None, None]),
    ):
        yield Rule.CLOSED_LANE, np.where(np.isfinite(freight), 0.0, getattr(flows, name)), labels[name]


def _farms(model: Model, flows: Flows, labels: dict[str, _Labels]) -> Iterator[_Excess]:
    """Equations 12–15, and the uptake ceiling."""
    farms, tons, batch = model.farms, flows.deliveries, model.batch[:, None]
    yield Rule.WHOLE_BATCHES, np.abs(tons - batch * np.rint(tons / batch)), labels["deliveries"]
    yield Rule.FARM_MAXIMUM, tons - farms.maximum, labels["deliveries"]
    if np.isfinite(model.uptake_ceiling):
        uptake = farms.uptake[:, :, None]
        minimum_in_batches = batch * np.ceil(np.round(farms.minimum / batch, 9))
        one_batch_over = farms.demand + (uptake * batch).max(axis=1)
        ceiling = np.maximum(model.uptake_ceiling * farms.demand, one_batch_over)
        ceiling = np.maximum(ceiling, (uptake * minimum_in_batches).sum(axis=1))
        yield Rule.UPTAKE_CEILING, (uptake * tons).sum(axis=1) - ceiling, _each(farms.names)


def _plants(model: Model, flows: Flows, labels: dict[str, _Labels]) -> Iterator[_Excess]:
    """Equations 20–22, 27 and 28."""
    made = flows.production
    yield Rule.WHOLE_TONS, np.abs(made - np.rint(made)), labels["production"]
    capacity = np.where(model.lines.exists[:, :, None], model.lines.capacity, 0.0)
    yield Rule.PRODUCTION_CAPACITY, made - capacity, labels["production"]

    needed = np.einsum("pr,mpt->mrt", model.recipe, made)
    bought = np.zeros_like(needed)
    bought[:, 0] = flows.recycled
    for material, tons in zip(model.offers.material, flows.purchases, strict=True):
        bought[:, material] += tons
    yield Rule.RECIPE, np.abs(bought - needed), _each(model.plants.names, model.materials)
    yield Rule.SELLER_CAPACITY, flows.purchases.sum(axis=1) - model.offers.capacity, _offer_labels(model)


def _stores(model: Model, flows: Flows, labels: dict[str, _Labels]) -> Iterator[_Excess]:
    """Equations 16–19, 23–26 and 29–34, and the closing stock."""
    gain = flows.production - flows.shipments.sum(axis=1)
    yield from _stock(model.plants, flows.plant_stock, gain, labels["plant_stock"])

    gain = flows.shipments.sum(axis=0)
    for distributor, tons in zip(model.farms.distributor, flows.deliveries, strict=True):
        gain[distributor] -= tons
    yield from _stock(model.distributors, flows.distributor_stock, gain, labels["distributor_stock"])

    if model.centre.names:
        sent = flows.recycled.sum(axis=0)
        gain = (model.farms.recovered[:, :, None] * flows.deliveries).sum(axis=(0, 1)) - sent
        yield from _stock(model.centre, flows.centre_stock, gain[None, None], labels["centre_stock"])
        held = np.concatenate([model.centre.opening[0], model.centre.opening[0] + gain.cumsum()[:-1]])
        yield Rule.RECYCLING_DELAY, sent - np.maximum(held, 0.0), labels["centre_stock"]


def _stock(stores: Stores, stated: Floats, gain: Floats, labels: _Labels) -> Iterator[_Excess]:
    """The balance runs from the opening stock, so that small errors cannot add up unseen from month to month."""
    yield Rule.STOCK_BALANCE, np.abs(stated - stores.opening[:, :, None] - gain.cumsum(axis=2)), labels
    on_hand = np.maximum(stated, 0.0)
    yield Rule.WAREHOUSE, on_hand.sum(axis=1) - stores.room[:, None], _each(stores.names)
    lacking = np.zeros(stated.shape)
    lacking[:, :, -1] = stores.closing - on_hand[:, :, -1]
    yield Rule.CLOSING_STOCK, lacking, labels
