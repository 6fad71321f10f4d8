"""Causes of a shortage that need no solver. Each is certain: no plan can avoid it."""

from collections.abc import Iterator

import numpy as np

from pfscm_engine.data.numeric import NEGLIGIBLE_TONS, TOLERANCE, Floats, finite, sum_by
from pfscm_engine.data.phrases import listed, months_of, tons
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.availability import Availability
from pfscm_engine.model.explanations import MONTHS, Cause, CellRange
from pfscm_engine.model.sites import DISTRIBUTORS

_MOST_FARMS = 10
"""Of each kind of cause, this many farms get a sentence of their own. The rest share one."""


def obvious_causes(model: Model) -> list[Cause]:
    """Returns the causes, largest first. For supply and stock, `tons_restored` is the least that the cause costs."""
    available = Availability(model)
    causes = [*farm_causes(model), *_supply_causes(model, available), *_stock_causes(model, available)]
    return sorted(causes, key=lambda cause: -cause.tons_restored)


def farm_causes(model: Model) -> list[Cause]:
    """Returns the shortages that a farm's own limits force, however much there is to deliver."""
    farms, lanes, names, batch = model.farms, model.lanes, model.farm_names, model.items.batch
    served = sum_by(lanes.target, lanes.is_open.astype(float), len(model.sites))[farms.site] > 0  # [farm, month]
    responds, allowed = farms.uptake > 0, model.most_batches * batch[:, None]
    most_uptake = (np.where(responds[..., None], allowed, 0.0) * farms.uptake[..., None]).sum(axis=1)
    uptake_lack = _lack(farms.demand - most_uptake) * served
    minimum_lack = _lack(farms.minimum - allowed) * model.can_receive
    unserved = farms.demand * ~served + (farms.minimum * ~model.can_receive).sum(axis=1)

    def closed_lane(farm: int, lack: float) -> Iterator[Cause]:
        name, depot = names[farm], model.main_sources[farm]
        fault = f"the lane from {depot} is closed, or one of them has no coordinates"
        when = np.flatnonzero(unserved[farm]).tolist()
        if (
            len(when) < np.count_nonzero(farms.demand[farm] + farms.minimum[farm].sum(axis=0))
            or served[farm].any()
            or not depot
        ):
            fault = f"no open lane brings what it needs in {months_of(model.months, when)}"
        usual = usual_freight(lanes.cost[np.isin(lanes.target, farms.site)])
        cells = CellRange("Lanes", depot, name, "Cost per ton") if depot else None
        yield Cause(f"{name} goes {tons(lack)} short: {fault}.", cells, lack, "set", usual)

    def no_uptake(farm: int, lack: float) -> Iterator[Cause]:
        sentence = f"{names[farm]} goes {tons(lack)} of uptake short: no product has any uptake there."
        yield Cause(f"{sentence} Give one an uptake in Products or Farm response.", None, lack)

    def low_maximums(farm: int, lack: float) -> Iterator[Cause]:
        months, product = tuple(np.flatnonzero(uptake_lack[farm]).tolist()), int(farms.uptake[farm].argmax())
        batches = np.ceil(uptake_lack[farm].max() / farms.uptake[farm, product] / batch[product])
        sentence = (
            f"{names[farm]} goes {tons(lack)} of uptake short in {months_of(model.months, months)}: "
            f"its own {'orders' if farms.has_orders[farm] else 'maximums'}, in whole batches, "
            "allow less than its demand."
        )
        cells = CellRange("Farm maximum", names[farm], model.products[product], MONTHS, months)
        yield Cause(sentence, None if farms.has_orders[farm] else cells, lack, "add", float(batches * batch[product]))

    def minimum_over_maximum(farm: int, _: float) -> Iterator[Cause]:
        for product in np.flatnonzero(minimum_lack[farm].any(axis=1)):
            name, item, lacks = names[farm], model.products[product], minimum_lack[farm, product]
            months, size = tuple(np.flatnonzero(lacks).tolist()), batch[product]
            sentence = (
                f"{name} goes {tons(lacks.sum())} short of its minimum of {item} in {months_of(model.months, months)}: "
                f"in whole batches of {tons(size)}, that minimum is above its maximum."
            )
            more = float((model.least_batches - model.most_batches)[farm, product].max() * size)
            yield Cause(
                sentence, CellRange("Farm maximum", name, item, MONTHS, months), float(lacks.sum()), "add", more
            )

    causes: list[Cause] = []
    can_respond = responds.any(axis=1)
    for describe, lacks, reason in (
        (closed_lane, unserved.sum(axis=1), "no open lane from the distributor"),
        (no_uptake, uptake_lack.sum(axis=1) * ~can_respond, "no product with any uptake"),
        (low_maximums, uptake_lack.sum(axis=1) * can_respond, "maximums that allow less than the demand"),
        (minimum_over_maximum, minimum_lack.sum(axis=(1, 2)), "a minimum that rounds above the maximum"),
    ):
        affected = (-lacks).argsort(kind="stable")[: np.count_nonzero(lacks)]
        for farm in affected[:_MOST_FARMS]:
            causes += describe(farm, float(lacks[farm]))
        if len(rest := affected[_MOST_FARMS:]):
            where, total = listed(names[rest].tolist()), float(lacks[rest].sum())
            causes.append(Cause(f"A further {tons(total)} are missing at {where}, with {reason}.", None, total))
    return causes


def usual_freight(costs: Floats) -> float:
    """Returns the median cost of the open lanes among these: a fair guess for one that is to be opened."""
    return float(np.median(costs[np.isfinite(costs)])) if np.isfinite(costs).any() else 0.0


def unmakeable_products(model: Model, available: Availability) -> dict[int, str]:
    """Returns why no plant can make a product in any month, by product. One that is on sale is left out."""
    processes, items, reasons = model.processes, model.items, {}
    is_had = np.isin(np.arange(len(items)), model.stores.item[available.obtainable])
    for product, name in enumerate(model.products):
        own = processes.listed & (processes.item == product)
        if available.makeable[own].any() or model.offers.capacity[model.offers.item == product].any():
            continue
        if not own.any() and (model.offers.item == product).any():
            reasons[product] = f"the sellers of {name} have no capacity, and no plant makes it"
        elif not own.any():
            reasons[product] = f"no plant has a production line for {name}"
        elif not available.capacity[own].any():
            reasons[product] = f"the lines for {name} have no capacity"
        elif (unsold := (processes.inputs[own] > 0).all(axis=0) & ~is_had).any():
            reasons[product] = f"no plant can buy {listed(items.names[unsold].tolist())} for {name}"
        else:
            reasons[product] = f"no plant that makes {name} can buy all of its materials"
    return reasons


def _sources(model: Model) -> str:
    bought = model.items.is_product[model.offers.item].any() or model.stores.in_transit.any()
    return "opening stock, what can be bought or is in transit, and all" if bought else "opening stock and all"


def _lack(amounts: Floats) -> Floats:
    return np.where(amounts > NEGLIGIBLE_TONS, amounts, 0.0)


def _supply_causes(model: Model, available: Availability) -> Iterator[Cause]:
    farms, lanes, sites, products = model.farms, model.lanes, model.sites, len(model.products)
    is_open = np.isfinite(lanes.cost).any(axis=1)
    ways_in, source = np.bincount(lanes.target[is_open], minlength=len(sites)), np.full(len(sites), -1)
    source[lanes.target[is_open]] = lanes.origin[is_open]
    served, only_source = ways_in[farms.site] > 0, np.where(ways_in == 1, source, -1)[farms.site]
    best_uptake = farms.uptake[served].max(axis=0, initial=0)
    for depot in np.flatnonzero(sites.are(DISTRIBUTORS) & (ways_in == 0)):
        stock, own = (
            np.array([available.within_reach(at) for at in model.store_at[depot, :products]]),
            only_source == depot,
        )
        lack = max(farms.demand[own].sum() - best_uptake @ stock, 0.0)
        lack += np.maximum(farms.minimum[own].sum(axis=(0, 2)) - stock, 0).sum()
        served &= ~own
        if lack > TOLERANCE:
            sentence = (
                f"No plant has an open lane to {sites.names[depot]}, so its farms go at least {tons(lack)} short."
            )
            yield Cause(f"{sentence} Open a lane in Lanes, or give it coordinates.", None, float(lack))

    in_existence, reasons = available.in_existence[:products], unmakeable_products(model, available)
    allowed = model.most_batches * model.items.batch[:, None]
    minimums = np.minimum(farms.minimum, allowed)[served].sum(axis=0).cumsum(axis=1)
    for product, lacks in enumerate(minimums - in_existence):
        if (lack := lacks.max()) > TOLERANCE:
            name, month = model.products[product], int(lacks.argmax())
            why = reasons.get(product, f"{_sources(model)} its lines give {tons(in_existence[product, month])}")
            span = months_of(model.months, range(month + 1))
            asked = f"{model.minimums_name.capitalize()} call for {tons(minimums[product, month])} of {name}"
            sentence = f"{asked} in {span}, but {why}."
            cells = CellRange("Production", None, name, MONTHS, tuple(range(month + 1)))
            yield Cause(sentence, None if product in reasons or len(model.lines.site) else cells, float(lack))

    responds = best_uptake > 0
    demand, most = farms.demand[served].sum(axis=0).cumsum(), best_uptake[responds] @ in_existence[responds]
    if (lack := (demand - most).max()) > TOLERANCE and responds.any():
        month = int((demand - most).argmax())
        sentence = (
            f"Farms ask for {tons(demand[month])} of uptake in {months_of(model.months, range(month + 1))}, but "
            f"{_sources(model)} production lines give at most {tons(most[month])}"
        )
        cells = CellRange("Production", None, None, MONTHS, tuple(range(month + 1)))
        why = f": {'; '.join(reasons.values())}." if reasons else "."
        yield Cause(sentence + why, None if reasons or len(model.lines.site) else cells, float(lack))


def _first_month_outlet(model: Model, available: Availability) -> Floats:
    """Returns the most that can leave each store, or be used there, in the first month."""
    arcs, farms, stores, count = model.arcs, model.farms, model.stores, len(model.stores)
    takes = model.most_batches[..., 0] * model.items.batch
    takes = np.minimum(
        takes, np.divide(model.most_uptake[:, :1], farms.uptake, out=takes.copy(), where=farms.uptake > 0)
    )
    process, store, per_ton = model.uses
    own = sum_by(store, per_ton * available.makeable[process, 0], count)
    last, onward = (np.flatnonzero(model.is_open[:, 0] & (end >= 0)) for end in (arcs.farm, arcs.sink))
    own += sum_by(arcs.source[last], takes[arcs.farm[last], arcs.item[last]], count)
    room = np.where(stores.in_warehouse, model.sites.room[stores.site, 0], np.where(stores.keeps, np.inf, 0.0))
    # Where the next store can pass goods on in its turn, this gives up on a bound.
    beyond = np.where(np.isin(np.arange(count), arcs.source[onward]), np.inf, own + room)[arcs.sink[onward]]
    return own + sum_by(arcs.source[onward], np.where(model.lanes.lead_time[arcs.lane[onward]], np.inf, beyond), count)


def _stock_causes(model: Model, available: Availability) -> Iterator[Cause]:
    stores, sites = model.stores, model.sites
    housed_at = np.where(stores.in_warehouse, stores.site, -1)
    left = sum_by(housed_at, finite(stores.opening - _first_month_outlet(model, available)).clip(min=0), len(sites))
    for amounts, rooms, words in (
        (left, sites.room[:, 0], "Opening stock at {} cannot be placed: at least {} are left after the first month"),
        (
            sum_by(housed_at, stores.closing, len(sites)),
            sites.room[:, -1],
            "Closing stock at {} cannot be kept: it comes to {}",
        ),
    ):
        for site in np.flatnonzero(amounts > rooms + TOLERANCE):
            name, excess = sites.names[site], float(amounts[site] - rooms[site])
            sentence = f"{words.format(name, tons(amounts[site]))}, and its warehouse holds {tons(rooms[site])}."
            yield Cause(sentence, CellRange(sites.kind[site], name, None, "Warehouse capacity"), excess, "add", excess)
    for store in np.flatnonzero(stores.closing > stores.opening + TOLERANCE).tolist():
        if (wanted := stores.closing[store]) > (most := available.within_reach(store)) + TOLERANCE:
            name, item = sites.names[stores.site[store]], model.items.names[stores.item[store]]
            sentence = (
                f"Closing stock at {name} cannot be reached: it asks for {tons(wanted)} of {item}, "
                f"and at most {tons(most)} can get there."
            )
            yield Cause(sentence, CellRange("Closing stock", name, item, "Tons"), float(wanted - most), "set", most)
