"""Shortages that a farm's own limits force, however much there is to deliver."""

from collections.abc import Iterator

import numpy as np

from pfscm_engine.data.numeric import NEGLIGIBLE_TONS, Floats
from pfscm_engine.data.phrases import listed, months_of, tons
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.explanations import Cause, Limit

_MOST_FARMS = 10
"""Of each kind of cause, this many farms get a sentence of their own. The rest share one."""


def farm_causes(model: Model) -> list[Cause]:
    farms, batch = model.farms, model.batch[:, None]
    served, responds = np.isfinite(farms.freight), farms.uptake > 0
    allowed = model.most_batches * batch
    most_uptake = (np.where(responds[..., None], allowed, 0.0) * farms.uptake[..., None]).sum(axis=1)
    uptake_lack, minimum_lack = _lack(farms.demand - most_uptake), _lack(farms.minimum - allowed)
    asked = farms.demand.sum(axis=1) + farms.minimum.sum(axis=(1, 2))

    def closed_lane(farm: int, lack: float) -> Iterator[Cause]:
        name, depot = farms.names[farm], model.distributors.names[farms.distributor[farm]]
        sentence = (
            f"{name} goes {tons(lack)} short: the lane from {depot} is closed, or one of them has no coordinates."
        )
        freight = float(np.median(farms.freight[served])) if served.any() else 0.0
        yield Cause(sentence, Limit("Lanes", depot, name, "Cost per ton"), lack, "set", freight)

    def no_uptake(farm: int, lack: float) -> Iterator[Cause]:
        sentence = f"{farms.names[farm]} goes {tons(lack)} of uptake short: no product has any uptake there."
        yield Cause(f"{sentence} Give one an uptake in Products or Farm response.", None, lack)

    def low_maximums(farm: int, lack: float) -> Iterator[Cause]:
        name, months = farms.names[farm], tuple(np.flatnonzero(uptake_lack[farm]).tolist())
        product = int(farms.uptake[farm].argmax())
        batches = np.ceil(uptake_lack[farm].max() / farms.uptake[farm, product] / model.batch[product])
        sentence = (
            f"{name} goes {tons(lack)} of uptake short in {months_of(model.months, months)}: "
            "its own maximums, in whole batches, allow less than its demand."
        )
        limit = Limit("Farm maximum", name, model.products[product], "Months", months)
        yield Cause(sentence, limit, lack, "add", float(batches * model.batch[product]))

    def minimum_over_maximum(farm: int, _: float) -> Iterator[Cause]:
        for product in np.flatnonzero(minimum_lack[farm].any(axis=1)):
            name, item, lacks = farms.names[farm], model.products[product], minimum_lack[farm, product]
            months, size = tuple(np.flatnonzero(lacks).tolist()), model.batch[product]
            sentence = (
                f"{name} goes {tons(lacks.sum())} short of its minimum of {item} in {months_of(model.months, months)}: "
                f"in whole batches of {tons(size)}, that minimum is above its maximum."
            )
            more = float((model.least_batches - model.most_batches)[farm, product].max() * size)
            yield Cause(sentence, Limit("Farm maximum", name, item, "Months", months), float(lacks.sum()), "add", more)

    causes: list[Cause] = []
    can_respond = responds.any(axis=1)
    for describe, lacks, reason in (
        (closed_lane, asked * ~served, "no open lane from the distributor"),
        (no_uptake, uptake_lack.sum(axis=1) * (served & ~can_respond), "no product with any uptake"),
        (low_maximums, uptake_lack.sum(axis=1) * (served & can_respond), "maximums that allow less than the demand"),
        (minimum_over_maximum, minimum_lack.sum(axis=(1, 2)) * served, "a minimum that rounds above the maximum"),
    ):
        affected = (-lacks).argsort(kind="stable")[: np.count_nonzero(lacks)]
        for farm in affected[:_MOST_FARMS]:
            causes += describe(farm, float(lacks[farm]))
        if len(rest := affected[_MOST_FARMS:]):
            names, total = listed([farms.names[farm] for farm in rest]), float(lacks[rest].sum())
            causes.append(Cause(f"A further {tons(total)} are missing at {names}, with {reason}.", None, total))
    return causes


def _lack(amounts: Floats) -> Floats:
    return np.where(amounts > NEGLIGIBLE_TONS, amounts, 0.0)
