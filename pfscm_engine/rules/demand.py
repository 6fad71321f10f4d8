"""What farms receive: whole batches, between their minimums and maximums, for the uptake that they ask for."""

import numpy as np

from pfscm_engine.data.numeric import Floats
from pfscm_engine.model.arrays import Model
from pfscm_engine.rules.builder import SUBSTITUTED, Builder, by_cell
from pfscm_engine.rules.declaration import Rule

BATCHES, UNMET, LAST_SHORT, MORE_SHORT = "Batches", "Unmet uptake", "Last batch short", "More batches short"
_HEAVIEST_WEIGHT = 20.0

RECEIPTS = Rule(
    name="Whole batches",
    meaning="What a farm receives from all its sources is a whole number of the product's batches (12–15).",
    algebra="Σ flow[lane, product, month] over the lanes into the farm = batch size × batches[farm, product, month]",
    over=("farm", "product", "month"),
    set_by=("Products", "Batch size"),
)
MINIMUM = Rule(
    name="Farm minimum",
    meaning="A farm receives at least its minimum or the firm share of its order, or the rest is missing (12–15).",
    algebra="batch size × batches[farm, product, month] + missing ≥ minimum",
    over=("farm", "product", "month"),
    set_by=("Farm minimum", "Months"),
)
MAXIMUM = Rule(
    name="Farm maximum",
    meaning="A farm receives no more than its maximum (12–15), or its order rounded up to a batch.",
    algebra="batch size × batches[farm, product, month] ≤ maximum",
    over=("farm", "product", "month"),
    set_by=("Farm maximum", "Months"),
)
DEMAND = Rule(
    name="Demand",
    meaning="A farm's uptake reaches its demand, or the rest counts as missing (11). It stays under the ceiling.",
    algebra="demand ≤ Σ uptake × batch size × batches[farm, product, month] over products + missing ≤ ceiling",
    over=("farm", "month"),
    unit="t of uptake",
    set_by=("Farms", "Months"),
)


def shortage_weights(model: Model) -> Floats:
    """Returns [farm]: what a missing ton counts for. Once shares are set, rounding falls on the last served."""
    if not model.unrationed:
        return np.ones(len(model.farms))
    priorities, rank = np.unique(model.farms.priority, return_inverse=True)
    return np.geomspace(1, _HEAVIEST_WEIGHT, len(priorities))[::-1][rank]


def add_batches(model: Model, lp: Builder, most_tons: Floats) -> None:
    """Adds each farm's batches, their bounds and its demand. `most_tons` is [product, month].

    The batches never fall below the minimum here: what is short of it has columns of its own, which take batches back.
    The first batch under a minimum can miss less than a whole batch's tons.
    """
    farms, batch = model.farms, model.items.batch
    axes = model.farm_names.tolist(), model.months, model.products
    most = by_cell(model.most_batches)
    least = np.minimum(by_cell(model.least_batches), most)
    whole, weight = model.items.whole, shortage_weights(model)[:, None, None]
    implied = np.minimum(most, np.maximum(np.ceil(most_tons.T / batch), least))
    lp.batches = lp.columns(BATCHES, axes, lower=least, upper=most, implied_upper=implied, integer=whole, unit=batch)
    last_tons = np.clip(by_cell(farms.minimum) - (least - 1) * batch, 0, batch) if whole else batch
    lp.columns(LAST_SHORT, axes, upper=np.minimum(least, 1), missing=weight * last_tons, integer=whole, initial=False)
    lp.columns(MORE_SHORT, axes, upper=np.maximum(least - 1, 0), missing=weight * batch, integer=whole, initial=False)
    unmet = lp.columns(UNMET, axes[:2], upper=farms.demand, missing=weight[..., 0], initial=False)
    rows = lp.rows(
        DEMAND, axes[:2], farms.demand, model.most_uptake, lazy=farms.has_orders[:, None] & (farms.demand == 0)
    )
    lp.charge(lp.batches, by_cell(model.delivery_net_cost))
    lp.add(rows[..., None], lp.batches, farms.uptake[:, None])
    lp.add(rows, unmet)


def add_receipts(model: Model, lp: Builder) -> None:
    """Keeps the flow on a farm's main lane from falling below 0, where other lanes bring the product too."""
    is_shared = np.append(model.at_farms(np.ones(len(model.arcs))).ravel() > 1, False)
    is_shared = is_shared[np.where(model.arcs.farm < 0, -1, model.arcs.farm * len(model.products) + model.arcs.item)]
    where = is_shared[:, None] & (lp.flows >= SUBSTITUTED)
    lp.add(lp.rows(RECEIPTS, (model.arc_keys, model.months), upper=0.0, where=where, lazy=True), lp.flows, -1.0)
