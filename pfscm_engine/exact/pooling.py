"""A coarse model, with each distributor's farms pooled into one. It is quick to solve, and its prices are close."""

from dataclasses import replace

import numpy as np

from pfscm_engine.data.numeric import Floats
from pfscm_engine.model.arrays import Farms, Model


def pooled(model: Model) -> Model:
    farms = model.farms
    served = np.isfinite(farms.freight)
    depots, group = np.unique(farms.distributor, return_inverse=True)

    def total(values: Floats) -> Floats:
        sums = np.zeros((len(depots), *values.shape[1:]))
        np.add.at(sums, group[served], values[served])
        return sums

    size = farms.demand.sum(axis=1, keepdims=True) + 1.0

    def mean(values: Floats) -> Floats:
        return total(values * size) / np.maximum(total(size), 1.0)

    batch = model.batch[:, None]
    return replace(
        model,
        farms=Farms(
            names=tuple(model.distributors.names[depot] for depot in depots),
            distributor=depots,
            demand=total(farms.demand),
            minimum=total(np.minimum(model.least_batches, model.most_batches) * batch),
            maximum=total(model.most_batches * batch),
            uptake=mean(farms.uptake),
            crop_yield=mean(farms.crop_yield),
            pue=mean(farms.pue),
            recovered=mean(farms.recovered),
            freight=mean(farms.freight[:, None])[:, 0],
            leachate_freight=mean(farms.leachate_freight),
        ),
    )
