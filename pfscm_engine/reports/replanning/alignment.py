"""Carries a plan's first months over to another model, by name, so that sites may be added or reordered."""

from collections.abc import Hashable, Sequence
from dataclasses import fields

import numpy as np

from pfscm_engine.data.numeric import TOLERANCE, Floats
from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.problems import InputError
from pfscm_engine.model.arrays import Model
from pfscm_engine.reports.flows import Flows

_WAY_OUT = "Keep a plan that was made for this network."


def months_of_flows(flows: Flows, months: slice) -> Flows:
    return Flows(*(getattr(flows, part.name)[..., months] for part in fields(Flows)))


def joined(first: Flows, second: Flows) -> Flows:
    pairs = ((getattr(first, part.name), getattr(second, part.name)) for part in fields(Flows))
    return Flows(*(np.concatenate(pair, axis=-1) for pair in pairs))


def carried_over(source: Model, flows: Flows, model: Model, count: int) -> Flows:
    """The first `count` months in the shape of `model`. Raises InputError if they use something that it lacks."""
    had, has = source.months[:count], model.months[:count]
    if list(map(fold, had)) != list(map(fold, has)):
        fault = f"The plan to keep starts with {', '.join(had)}, but the network starts with {', '.join(has)}."
        raise InputError(f"{fault} {_WAY_OUT}")
    old, new = _axes(source), _axes(model)
    kept = months_of_flows(flows, slice(count))

    def moved(tons: Floats, *axes: str, opening: Floats | None = None) -> Floats:
        if not np.isfinite(tons).all():
            raise InputError("The plan to keep holds an amount that is not a number. Mend it, or keep another plan.")
        for axis, noun in enumerate(axes):
            tons = _along(tons, axis, noun, old[noun], new[noun])
        if opening is not None:
            # A store that the plan never knew has held its opening stock all along.
            is_new = np.array([name not in old[axes[0]] for name in new[axes[0]]], dtype=bool)
            tons[is_new] = opening[is_new][..., None]
        return tons

    return Flows(
        purchases=moved(kept.purchases, "seller", "plant"),
        recycled=moved(kept.recycled, "plant"),
        production=moved(kept.production, "plant", "product"),
        shipments=moved(kept.shipments, "plant", "distributor", "product"),
        deliveries=moved(kept.deliveries, "farm", "product"),
        plant_stock=moved(kept.plant_stock, "plant", "product", opening=model.plants.opening),
        distributor_stock=moved(kept.distributor_stock, "distributor", "product", opening=model.distributors.opening),
        centre_stock=moved(kept.centre_stock, "recycling centre", opening=model.centre.opening),
    )


def _axes(model: Model) -> dict[str, Sequence[str]]:
    offers = zip(model.offers.sellers, model.offers.material, strict=True)
    return {
        "seller": [f"{seller} ({model.materials[material]})" for seller, material in offers],
        "plant": model.plants.names,
        "distributor": model.distributors.names,
        "farm": model.farms.names,
        "product": model.products,
        "recycling centre": model.centre.names,
    }


def _along(tons: Floats, axis: int, noun: str, old: Sequence[Hashable], new: Sequence[Hashable]) -> Floats:
    rows, position = np.moveaxis(tons, axis, 0), {name: at for at, name in enumerate(new)}
    placed = np.zeros((len(new), *rows.shape[1:]))
    for name, row in zip(old, rows, strict=True):
        if name in position:
            placed[position[name]] = row
        elif (np.abs(row) > TOLERANCE).any():
            raise InputError(f'The plan to keep uses the {noun} "{name}", which this network does not have. {_WAY_OUT}')
    return np.moveaxis(placed, 0, axis)
