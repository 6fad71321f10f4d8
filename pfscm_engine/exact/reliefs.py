"""The limits that the prices of a shortage point at, each with a way to loosen it in the model."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from pfscm_engine.data.numeric import Floats
from pfscm_engine.data.phrases import listed, months_of
from pfscm_engine.exact.formulation import TON_COST, Formulation
from pfscm_engine.exact.marginal import line_prices, nudged
from pfscm_engine.exact.programme import Programme
from pfscm_engine.exact.relaxation import shortage_objective
from pfscm_engine.exact.simplex import Basis, Simplex
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.explanations import Limit
from pfscm_engine.progress import Monitor

_LEAST_RATE = 1e-4
_MOST_OF_A_KIND = 3
_STORE_PARTS = {"Manufacturers": "plants", "Distributors": "distributors", "Recycling": "centre"}


@dataclass(frozen=True)
class Relief:
    """`apply(model, value)` does to a model what the scenario change to `limit` does to its network."""

    reason: str
    limit: Limit
    apply: Callable[[Model, float], Model]
    rate: float
    """The tons that the first ton restores, in the best place."""
    total_rate: float = 0.0
    """The tons that a ton more in every cell of the limit restores."""
    set_to: float | None = None
    """The value to set. None where tons are added."""


def _changed(model: Model, value: float, *, part: str | None, field: str, at: Any, add: bool = True) -> Model:
    owner: Any = getattr(model, part) if part else model
    values = getattr(owner, field).copy()
    values[at] = values[at] + value if add else value
    owner = replace(owner, **{field: values})
    return replace(model, **{part: owner}) if part else owner


def find_reliefs(formulation: Formulation, start: Basis, monitor: Monitor) -> list[Relief]:
    programme = nudged(formulation, formulation.programme)
    objective = shortage_objective(programme)
    duals = Simplex(programme, objective, monitor, start).solve().duals / TON_COST
    rates = -programme.reduced_costs(objective / TON_COST, duals)
    return [
        *_materials(formulation, -duals[formulation.supply]),
        *_lines(formulation.model, line_prices(formulation, programme, objective / TON_COST, duals)),
        *_stores(formulation, duals),
        *_closed_lanes(formulation, rates),
        *_farm_maximums(formulation, programme, rates),
    ]


def _binding_months(rates: Floats) -> tuple[int, ...]:
    return tuple(np.flatnonzero((rates > _LEAST_RATE).any(axis=0)).tolist())


def _strongest(rates: Floats) -> list[tuple[int, ...]]:
    order = (-rates).argsort(axis=None, kind="stable")[:_MOST_OF_A_KIND]
    places = np.transpose(np.unravel_index(order, rates.shape)).tolist()
    return [tuple(place) for place in places if rates[tuple(place)] > _LEAST_RATE]


def _materials(formulation: Formulation, rates: Floats) -> Iterator[Relief]:
    model, offers = formulation.model, formulation.model.offers
    is_mine = np.arange(len(offers.sellers)) < offers.mine_count
    for material, name in enumerate(model.materials):
        for table, item, kind in (("Mines", None, is_mine), ("Suppliers", name, ~is_mine)):
            sellers = np.flatnonzero(kind & (offers.material == material))
            if months := _binding_months(rates[sellers]):
                sold_out = sellers[(rates[sellers] > _LEAST_RATE).any(axis=1)]
                where = f" at {listed([offers.sellers[offer] for offer in sold_out])}" * (len(sold_out) < len(sellers))
                only, sellers = (offers.sellers[sold_out[0]], sold_out) if len(sold_out) == 1 else (None, sellers)
                yield Relief(
                    f"{name} is sold out{where} in {months_of(model.months, months)}",
                    Limit(table, only, item, "Months", months),
                    partial(_changed, part="offers", field="capacity", at=(sellers[:, None], months)),
                    rates[sellers].max(),
                    rates[sellers].sum(),
                )


def _lines(model: Model, rates: Floats) -> Iterator[Relief]:
    for product, name in enumerate(model.products):
        if months := _binding_months(rates[:, product]):
            plants = np.flatnonzero(model.lines.exists[:, product])
            full = np.flatnonzero((rates[:, product] > _LEAST_RATE).any(axis=1))
            where = f" at {listed([model.plants.names[plant] for plant in full])}" * (
                len(full) < len(plants) or len(full) == 1
            )
            only, plants = (model.plants.names[full[0]], full) if len(full) == 1 else (None, plants)
            yield Relief(
                f"Production of {name}{where} is at capacity in {months_of(model.months, months)}",
                Limit("Production", only, name, "Months", months),
                partial(_changed, part="lines", field="capacity", at=(plants[:, None], product, months)),
                rates[:, product].max(),
                rates[:, product].sum(),
            )


def _stores(formulation: Formulation, duals: Floats) -> Iterator[Relief]:
    model = formulation.model
    for table, block in formulation.store_blocks.items():
        stores, rates = block.stores, -duals[block.room]
        if months := _binding_months(rates):
            full = np.flatnonzero((rates > _LEAST_RATE).any(axis=1))
            names, when = listed([stores.names[site] for site in full]), months_of(model.months, months)
            alone = len(full) == 1
            yield Relief(
                f"The warehouse at {names} is full in {when}"
                if alone
                else f"The warehouses at {names} are full in {when}",
                Limit(table, names if alone else None, None, "Warehouse capacity", months),
                partial(_changed, part=_STORE_PARTS[table], field="room", at=full if alone else slice(None)),
                rates.sum(axis=1).max(),
                rates.sum(),
            )
        rates = duals[block.closing]
        for site, item in _strongest(rates * stores.closing):
            name = model.materials[0] if block is formulation.centre else model.products[item]
            yield Relief(
                f"The closing stock of {name} at {stores.names[site]} is kept from the farms",
                Limit("Closing stock", stores.names[site], name, "Tons"),
                partial(_changed, part=_STORE_PARTS[table], field="closing", at=(site, item), add=False),
                rates[site, item],
                set_to=0.0,
            )


def _closed_lanes(formulation: Formulation, rates: Floats) -> Iterator[Relief]:
    model, plants = formulation.model, formulation.model.plants.names
    recycled = model.recycled_freight[None, :][: len(model.centre.names)]
    for origins, targets, freight, columns, part, field in (
        (plants, model.distributors.names, model.shipping, formulation.shipments, None, "shipping"),
        (model.offers.sellers, plants, model.offers.freight, formulation.purchases, "offers", "freight"),
        (model.centre.names, plants, recycled, formulation.recycled[None], None, "recycled_freight"),
    ):
        if not (closed := np.isinf(freight)).any():
            continue
        gains = rates[columns].clip(min=0).reshape(*freight.shape, -1) * closed[..., None]
        usual = float(np.median(freight[~closed])) if not closed.all() else 0.0
        # The best lane into each site, so that one cut-off site does not hide another.
        best = gains.sum(axis=2) * (np.arange(len(origins))[:, None] == gains.sum(axis=2).argmax(axis=0))
        for origin, target in _strongest(best):
            rows = [row for row, name in enumerate(origins) if name == origins[origin]]
            yield Relief(
                f"There is no open lane from {origins[origin]} to {targets[target]}",
                Limit("Lanes", origins[origin], targets[target], "Cost per ton"),
                partial(
                    _changed, part=part, field=field, at=target if freight is recycled else (rows, target), add=False
                ),
                gains[origin, target].max(),
                set_to=usual,
            )


def _farm_maximums(formulation: Formulation, programme: Programme, rates: Floats) -> Iterator[Relief]:
    """Maximums that keep farms from a product that there is plenty of, while others are short."""
    model, batches = formulation.model, formulation.farms.batches
    shape = (len(model.farms.names), len(model.months), len(model.products))
    limited = np.isfinite(programme.upper[batches]).reshape(shape) & np.isfinite(model.farms.freight)[:, None, None]
    per_ton = (rates[batches].clip(min=0) / model.batch).reshape(shape) * limited
    for product, name in enumerate(model.products):
        own = per_ton[..., product]
        if months := _binding_months(own):
            held = np.flatnonzero((own > _LEAST_RATE).any(axis=1))
            names, alone = listed([model.farms.names[farm] for farm in held]), len(held) == 1
            farms = held if alone else np.arange(len(own))
            yield Relief(
                f"The maximum of {name} at {names} is reached in {months_of(model.months, months)}",
                Limit("Farm maximum", names if alone else None, name, "Months", months),
                partial(_changed, part="farms", field="maximum", at=(farms[:, None], product, months)),
                own.max(),
                own.sum(),
            )
