"""Lays a model out for the kernels."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from pfscm_engine.data.numeric import NEGLIGIBLE_TONS, ROUNDING
from pfscm_engine.kernels.basics import LARGEST_COUNT, NONE, Flags, Floats, Indices, Signed, Whole
from pfscm_engine.kernels.layout import FarmData, ProblemData, SiteData, SupplyData
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.stages import StageModel, StageView

CENTRE = -1


@dataclass(frozen=True, eq=False)
class Encoding:
    view: StageView
    model: StageModel
    data: ProblemData
    farm_numbers: Signed
    """The model's number for each of the kernels' farms."""
    offer_numbers: Signed
    """The model's number for each of the kernels' offers, or CENTRE."""
    cheapest_orders: Indices
    """Every ordering, with plants and sources cheapest first."""


def encode(general: Model) -> Encoding:
    view = StageView(general)
    model = view.stages()
    farm_numbers = np.argsort(model.farms.distributor, kind="stable")
    offer_numbers, supply = _supply(model)
    price = np.array([_cheapest(supply, material) for material in range(len(model.materials))]).T
    ex_works = model.weights.cost_factor * model.lines.cost + price @ model.recipe.T
    freight = _weighted(model, model.shipping.T)
    orderings = _orderings(model, supply, ex_works, freight)
    plant_count = len(model.plants.names)
    stores = (model.plants, model.distributors)
    sites = SiteData(
        capacity=_whole(model.lines.capacity),
        making=_weighted(model, model.lines.cost),
        freight=_floats(np.vstack([np.where(np.eye(plant_count), 0, np.inf), freight])),
        room=np.concatenate([store.room for store in stores]),
        holding=_weighted(model, np.concatenate([store.holding_cost for store in stores])),
        opening=_floats(np.vstack([store.opening for store in stores])),
        closing=_floats(np.vstack([store.closing for store in stores])),
        first_choice=_starts([len(ordering) for ordering in orderings]),
        plants=_indices(np.arange(plant_count)),
    )
    lines = model.lines.exists
    product_cost = (ex_works * lines).sum(axis=0) / np.maximum(lines.sum(axis=0), 1)
    data = ProblemData(_farms(view, model, farm_numbers, product_cost), sites, supply)
    return Encoding(view, model, data, farm_numbers, offer_numbers, _indices(np.concatenate(orderings)))


def _floats(values: ArrayLike) -> Floats:
    """Returns a writable copy in C order, so that every network has the same types and needs no new compilation."""
    return np.array(values, dtype=np.float64, order="C")


def _whole(values: ArrayLike) -> Whole:
    return np.array(np.minimum(values, LARGEST_COUNT), dtype=np.int32, order="C")


def _indices(values: ArrayLike) -> Indices:
    return np.array(values, dtype=np.uint32, order="C")


def _starts(lengths: ArrayLike) -> Indices:
    return _indices(np.concatenate([[0], np.cumsum(lengths)]))


def _weighted(model: StageModel, cost: Floats) -> Floats:
    """Returns a cost as net cost, with closed lanes still closed when cost has no weight."""
    return _floats(cost if model.weights.cost_factor else np.where(np.isinf(cost), np.inf, 0.0))


def _cheapest(supply: SupplyData, material: int) -> Floats:
    """Returns a material's lowest landed price [plant], without recycled phosphate, of which there is little."""
    last = supply.first_offer[material + 1] - (material == 0 and supply.centre_group != NONE)
    price = supply.landed[:, supply.first_offer[material] : last].min(axis=1, initial=np.inf)
    return np.where(np.isfinite(price), price, 0.0)


def _farms(view: StageView, model: StageModel, numbers: Signed, product_cost: Floats) -> FarmData:
    farms, batch = model.farms, model.batch
    plant_supply = model.plants.opening[..., None] + model.lines.capacity.cumsum(axis=-1)
    reachable = np.einsum("md,mpt->dpt", np.isfinite(model.shipping), plant_supply)
    reachable += model.distributors.opening[..., None]
    most = np.minimum(view.model.most_batches, np.floor(reachable / batch[:, None] + ROUNDING)[farms.distributor])
    most = np.minimum(most, LARGEST_COUNT)
    least = np.minimum(view.model.least_batches, most)
    least_batches = np.zeros(reachable.shape)
    np.add.at(least_batches, farms.distributor, least)
    uptake = farms.uptake * batch

    def unmet(tons: Floats) -> Floats:
        return np.where(tons > NEGLIGIBLE_TONS, tons, 0.0)

    unavoidable = np.zeros((len(model.distributors.names), len(model.months)))
    short = unmet(farms.demand - np.einsum("fp,fpt->ft", uptake, most))
    np.add.at(unavoidable, farms.distributor, short + unmet(farms.minimum - most * batch[:, None]).sum(axis=1))
    uptake_cost = (product_cost + view.delivery_net_cost().mean(axis=0)) / np.maximum(
        farms.uptake.mean(axis=0), ROUNDING
    )
    return FarmData(
        first=_starts(np.bincount(farms.distributor, minlength=len(unavoidable))).astype(np.int64),
        batch=_floats(batch),
        least=_whole(least[numbers].T),
        most=_whole(most[numbers].T),
        minimum=_floats(farms.minimum[numbers].T),
        demand=_floats(farms.demand[numbers].T),
        ceiling=_floats(view.model.most_uptake[numbers].T),
        uptake=_floats(uptake[numbers].T),
        per_uptake=_floats(np.divide(1, uptake, out=np.zeros_like(uptake), where=uptake > 0)[numbers].T),
        cost=_floats((view.delivery_net_cost() * batch)[numbers].T),
        recovered=_floats((farms.recovered * batch)[numbers].T),
        cost_order=_indices(np.argsort(uptake_cost, kind="stable")),
        least_tons=_floats(least_batches.transpose(2, 0, 1) * batch),
        unavoidable=_floats(unavoidable.T),
    )


def _supply(model: StageModel) -> tuple[Signed, SupplyData]:
    offers, centre, months = model.offers, model.centre, len(model.months)
    has_centre = len(centre.names)
    material = np.concatenate([offers.material, np.zeros(has_centre, dtype=np.intp)])
    numbers = np.argsort(material, kind="stable")
    material = material[numbers]
    landed = np.vstack([offers.price[:, None] + offers.freight, model.recycled_freight])[numbers]
    capacity = np.vstack([offers.capacity, np.zeros(months)])[numbers]
    numbers[numbers == len(offers.sellers)] = CENTRE

    # Groups that reach the fewest plants are reserved first, which leaves the others for plants with no choice.
    open_lanes: Flags = np.isfinite(landed)
    keys = [
        (kind, number == CENTRE, lanes.sum(), *lanes)
        for kind, number, lanes in zip(material, numbers, open_lanes, strict=True)
    ]
    groups = {key: index for index, key in enumerate(sorted(set(keys)))}
    group = _indices([groups[key] for key in keys])
    reaches = np.zeros((len(groups) + 1, len(model.plants.names)), dtype=bool)
    reaches[group] = open_lanes
    group_capacity = np.zeros((len(groups) + 1, months + 1))
    np.add.at(group_capacity[:, :months], group, capacity)
    centre_group = int(group[numbers == CENTRE][0]) if has_centre else NONE
    if has_centre:
        group_capacity[centre_group] = centre.opening.sum()
        group_capacity[centre_group, months] -= centre.closing.sum()

    product, ingredient = np.nonzero(model.recipe)
    material_count = len(model.materials)
    main_group = np.full((len(model.plants.names), material_count), len(groups))
    for key, index in reversed(groups.items()):
        if index != centre_group:
            main_group[reaches[index], key[0]] = index
    return numbers, SupplyData(
        first_ingredient=_starts(np.bincount(product, minlength=len(model.products))),
        ingredient=_indices(ingredient),
        input_rate=_floats(model.recipe[product, ingredient]),
        first_offer=_starts(np.bincount(material, minlength=material_count)),
        landed=_weighted(model, landed.T),
        capacity=_floats(capacity.T),
        group=group,
        first_group=_starts(np.bincount(np.array([key[0] for key in groups], dtype=np.intp), minlength=material_count)),
        main_group=_indices(main_group[:, ingredient]),
        group_capacity=group_capacity,
        reaches=reaches,
        centre_group=centre_group,
        centre_room=float(centre.room.sum()),
        centre_holding=float(_weighted(model, centre.holding_cost).sum()),
        centre_opening=float(centre.opening.sum()),
        centre_closing=float(centre.closing.sum()),
    )


def _orderings(model: StageModel, supply: SupplyData, ex_works: Floats, freight: Floats) -> list[Signed]:
    """Returns each ordering, cheapest first, with only the plants that have the product and the open sources."""

    def cheapest_first(cost: Floats) -> Signed:
        return np.argsort(cost, kind="stable")[: np.isfinite(cost).sum()]

    makes = model.lines.capacity.sum(axis=-1) > 0
    cost = np.where(makes | (model.plants.opening > 0), ex_works, np.inf)
    orderings = [np.arange(len(freight)), np.arange(len(makes))]
    orderings += [cheapest_first(lanes + product_cost) for lanes in freight for product_cost in cost.T]
    for (first, last), users in zip(pairwise(supply.first_offer), (makes @ model.recipe > 0).T, strict=True):
        for landed, is_user in zip(supply.landed, users, strict=True):
            orderings.append(first + cheapest_first(landed[first : last if is_user else first]))
    return orderings
