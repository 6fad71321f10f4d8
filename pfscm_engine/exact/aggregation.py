"""A coarse model, with each distributor's farms aggregated into one. It is quick to solve, and its prices are close."""

from dataclasses import fields, replace

import numpy as np

from pfscm_engine.data.numeric import Floats, finite, sum_by
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.demand import Farms
from pfscm_engine.model.transport import Arcs

_FEWEST_CELLS = 600
_FEWEST_FARMS_IN_A_GROUP = 3


def aggregated(model: Model) -> Model | None:
    """Returns the coarse model. None where it would save little, or a farm has several lanes."""
    farms, lanes, arcs = model.farms, model.lanes, model.arcs
    into_farms = np.flatnonzero(np.isin(lanes.target, farms.site))
    lane = into_farms[lanes.target[into_farms].argsort()]
    if farms.demand.size < _FEWEST_CELLS or not np.array_equal(lanes.target[lane], farms.site):
        return None
    _, first, group = np.unique(lanes.origin[lane], return_index=True, return_inverse=True)
    if len(farms) < _FEWEST_FARMS_IN_A_GROUP * len(first):
        return None
    served = np.where(np.isfinite(lanes.cost[lane]).any(axis=1), group, -1)
    size, batch = farms.demand.sum(axis=1, keepdims=True) + 1.0, model.items.batch[:, None]

    def total(values: Floats) -> Floats:
        return sum_by(served, values, len(first))

    def mean(values: Floats) -> Floats:
        return total(values * size) / np.maximum(total(size), 1.0)

    # The first farm of each group stands for it, with its lane.
    cost, kept = lanes.cost.copy(), (arcs.farm < 0) | np.isin(arcs.farm, first)
    cost[lane[first]] = mean(finite(cost[lane]))
    arcs = replace(arcs, farm=np.append(group, -1)[arcs.farm])
    return replace(
        model,
        lanes=replace(lanes, cost=cost),
        arcs=Arcs(*(getattr(arcs, field.name)[kept] for field in fields(arcs))),
        farms=replace(
            Farms(*(getattr(farms, field.name)[first] for field in fields(farms))),
            demand=total(farms.demand),
            minimum=total(np.minimum(model.least_batches, model.most_batches) * batch),
            maximum=total(model.most_batches * batch),
            uptake=mean(farms.uptake),
            crop_yield=mean(farms.crop_yield),
            pue=mean(farms.pue),
            recyclable=mean(farms.recovered.mean(axis=2)),
            leachate=mean(farms.leachate_freight.mean(axis=2)),
            leachate_cost=np.ones((len(first), len(model.months))),
        ),
    )
