"""Causes of a shortage that need no solver. Each is certain: no plan can avoid it."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from pfscm_engine.data.numeric import TOLERANCE, Floats
from pfscm_engine.data.phrases import listed, months_of, tons
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.explanations import Cause, Limit
from pfscm_engine.model.farm_causes import farm_causes


def obvious_causes(model: Model) -> list[Cause]:
    """Largest first. For supply and stock, `tons_restored` is the least that the cause costs."""
    causes = [*farm_causes(model), *_supply_causes(model), *_stock_causes(model)]
    return sorted(causes, key=lambda cause: -cause.tons_restored)


def unmakeable_products(model: Model) -> dict[int, str]:
    """Why no plant can make a product in any month, by product."""
    reasons = {}
    for product in np.flatnonzero(_makeable(model).sum(axis=(0, 2)) == 0).tolist():
        name, unsold = model.products[product], (model.recipe[product] > 0) & (_obtainable(model).sum(axis=0) == 0)
        if not model.lines.exists[:, product].any():
            reasons[product] = f"no plant has a production line for {name}"
        elif not model.lines.capacity[:, product].any():
            reasons[product] = f"the lines for {name} have no capacity"
        elif unsold.any():
            reasons[product] = (
                f"no plant can buy {listed([model.materials[m] for m in np.flatnonzero(unsold)])} for {name}"
            )
        else:
            reasons[product] = f"no plant that makes {name} can buy all of its materials"
    return reasons


def _obtainable(model: Model) -> NDArray[np.bool_]:
    """[plant, material]: whether any of it can ever get there."""
    offers = model.offers
    reaches = np.isfinite(offers.freight) & (offers.capacity.sum(axis=1, keepdims=True) > 0)
    obtainable = reaches.T @ (offers.material[:, None] == np.arange(len(model.materials)))
    obtainable[:, 0] |= np.isfinite(model.recycled_freight)
    return obtainable


def _makeable(model: Model) -> Floats:
    """[plant, product, month]: the capacity of the lines that can get their materials."""
    lacks = ~_obtainable(model) @ (model.recipe > 0).T
    return model.lines.capacity * ~lacks[..., None]


def _within_reach(model: Model) -> Floats:
    """[distributor, product, month]: the most that could have got there by then, were it the only one served."""
    at_plants = model.plants.opening[..., None] + _makeable(model).cumsum(axis=2)
    return model.distributors.opening[..., None] + np.einsum(
        "md,mpt->dpt", np.isfinite(model.shipping) * 1.0, at_plants
    )


def _supply_causes(model: Model) -> Iterator[Cause]:
    farms, batch = model.farms, model.batch[:, None]
    served = np.isfinite(farms.freight)
    cut_off = np.isfinite(model.shipping).sum(axis=0) == 0
    best_uptake = farms.uptake[served].max(axis=0, initial=0)
    for depot in np.flatnonzero(cut_off):
        stock, own = model.distributors.opening[depot], served & (farms.distributor == depot)
        lack = max(farms.demand[own].sum() - best_uptake @ stock, 0.0)
        lack += np.maximum(farms.minimum[own].sum(axis=(0, 2)) - stock, 0).sum()
        if lack > TOLERANCE:
            name = model.distributors.names[depot]
            sentence = f"No plant has an open lane to {name}, so its farms go at least {tons(lack)} short."
            yield Cause(f"{sentence} Open a lane in Lanes, or give it coordinates.", None, float(lack))

    served &= ~cut_off[farms.distributor]
    opening = model.plants.opening.sum(axis=0) + model.distributors.opening.sum(axis=0)
    in_existence = opening[:, None] + _makeable(model).sum(axis=0).cumsum(axis=1)
    reasons = unmakeable_products(model)
    minimums = np.minimum(farms.minimum, model.most_batches * batch)[served].sum(axis=0).cumsum(axis=1)
    for product, lacks in enumerate(minimums - in_existence):
        if (lack := lacks.max()) > TOLERANCE:
            name, month = model.products[product], int(lacks.argmax())
            why = reasons.get(product, f"opening stock and all its lines give {tons(in_existence[product, month])}")
            span = months_of(model.months, range(month + 1))
            sentence = f"Farm minimums call for {tons(minimums[product, month])} of {name} in {span}, but {why}."
            limit = Limit("Production", None, name, "Months", tuple(range(month + 1)))
            yield Cause(sentence, None if product in reasons else limit, float(lack))

    demand, most = farms.demand[served].sum(axis=0).cumsum(), best_uptake @ in_existence
    if (lack := (demand - most).max()) > TOLERANCE and best_uptake.any():
        month = int((demand - most).argmax())
        sentence = (
            f"Farms ask for {tons(demand[month])} of uptake in {months_of(model.months, range(month + 1))}, but "
            f"opening stock and all production lines give at most {tons(most[month])}"
        )
        limit = Limit("Production", None, None, "Months", tuple(range(month + 1)))
        why = f": {'; '.join(reasons.values())}." if reasons else "."
        yield Cause(sentence + why, None if reasons else limit, float(lack))


def _stock_causes(model: Model) -> Iterator[Cause]:
    farms, makeable = model.farms, _makeable(model)
    takes = model.most_batches[..., 0] * model.batch
    under_ceiling = np.divide(model.most_uptake[:, :1], farms.uptake, out=takes.copy(), where=farms.uptake > 0)
    depot_outlet = np.zeros_like(model.distributors.opening)
    np.add.at(depot_outlet, farms.distributor, np.minimum(takes, under_ceiling))
    onward = np.where(np.isfinite(model.shipping)[..., None], depot_outlet + model.distributors.room[:, None], 0.0)
    centre_outlet = (makeable[..., 0] @ model.recipe[:, 0])[np.isfinite(model.recycled_freight)].sum()
    recoverable = np.inf if farms.recovered.any() else 0.0
    for table, stores, items, outlet, reach in (
        (
            "Manufacturers",
            model.plants,
            model.products,
            onward.sum(axis=1),
            model.plants.opening + makeable.sum(axis=2),
        ),
        ("Distributors", model.distributors, model.products, depot_outlet, _within_reach(model)[..., -1]),
        ("Recycling", model.centre, model.materials[:1], centre_outlet, model.centre.opening + recoverable),
    ):
        left, closing = np.maximum(stores.opening - outlet, 0).sum(axis=1), stores.closing.sum(axis=1)
        for site in np.flatnonzero(np.maximum(left, closing) > stores.room + TOLERANCE):
            name, room, needed = stores.names[site], stores.room[site], max(left[site], closing[site])
            if left[site] >= closing[site]:
                what = (
                    f"Opening stock at {name} cannot be placed: at least {tons(needed)} are left after the first month"
                )
            else:
                what = f"Closing stock at {name} cannot be kept: it comes to {tons(needed)}"
            limit, excess = Limit(table, name, None, "Warehouse capacity"), float(needed - room)
            yield Cause(f"{what}, and its warehouse holds {tons(room)}.", limit, excess, "add", excess)
        for site, item in np.argwhere(stores.closing > reach + TOLERANCE):
            name, wanted, most = stores.names[site], stores.closing[site, item], float(reach[site, item])
            sentence = (
                f"Closing stock at {name} cannot be reached: it asks for {tons(wanted)} of {items[item]}, "
                f"and at most {tons(most)} can get there."
            )
            yield Cause(sentence, Limit("Closing stock", name, items[item], "Tons"), float(wanted - most), "set", most)
