"""Turns a network that has no errors into a model."""

from collections.abc import Collection
from itertools import compress

import numpy as np

from pfscm_engine.data.lanes import LaneCosts
from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import TOLERANCE, positions
from pfscm_engine.data.problems import InputError
from pfscm_engine.data.scales import scales_used
from pfscm_engine.model.arrays import Key, Model, Weights, numbered
from pfscm_engine.model.demand import Farms
from pfscm_engine.model.sites import CENTRE, MINES, SUPPLIERS, Items, Sites
from pfscm_engine.model.solution import Solution
from pfscm_engine.model.storage import Stores, cells_of, in_warehouse
from pfscm_engine.model.supply import Contracts, Lines, Offers, Processes
from pfscm_engine.model.transport import Arcs, Lanes, carried_items

KEEP_ANOTHER = "Keep a plan that was made for this network."


def build_model(network: Network, arcs: Collection[Key] = (), processes: Collection[Key] = ()) -> Model:
    """Builds the model. It also gets the `arcs` and `processes` of these keys, which it would otherwise lack.

    They give a place to tons that a saved plan has where the network allows none, so that the check can name them.
    """
    costs = LaneCosts(network)
    sites, items = Sites.of(network, costs), Items.of(network)
    item_at = {key: at for at, key in enumerate(items.keys)}
    offers, farms = Offers.of(network, sites, items), Farms.of(network, sites, items, costs)
    made = Processes.of(network, sites, items, [(key[0], item_at[key[1]], key[2], key[3]) for key in processes])
    lanes = Lanes.of(network, sites, items, costs, [lane for lane, _ in arcs])

    has, wants = np.zeros((len(sites), len(items)), dtype=bool), in_warehouse(sites, items)
    has[offers.site, offers.item] = has[made.site, made.item] = has[sites.are(CENTRE), items.phosphate] = True
    for found, sheet in ((has, "Opening stock"), (has, "In transit"), (wants, "Storage")):
        found[cells_of(network[sheet], sites, items)] = True
    process, used = np.nonzero(made.inputs)
    wants[made.site[process], used] = True
    wants[farms.site, : len(items.batch)] = ~farms.has_orders[:, None] | farms.orders.any(axis=2)
    carried = carried_items(sites, lanes, has, wants)
    if arcs:
        named = zip(sites.names[lanes.origin], sites.names[lanes.target], lanes.mode, strict=True)
        carried[positions([lane for lane, _ in arcs], named), [item_at[item] for _, item in arcs]] = True

    lane, item = np.nonzero(carried)
    reached = has | wants
    reached[lanes.origin[lane], item] = reached[lanes.target[lane], item] = True
    stores = Stores.of(network, sites, items, reached)
    offer_at, store_at = (numbered(has.shape, each.site, each.item) for each in (offers, stores))
    weights = [network.number(name) for name in ("Cost weight", "Yield weight", "PUE weight")]
    return Model(
        months=network.months,
        sites=sites,
        items=items,
        offers=offers,
        contracts=Contracts.of(network, sites, items, offer_at),
        lines=Lines.of(network, sites),
        processes=made,
        lanes=lanes,
        arcs=Arcs.of(sites, lanes, carried, offer_at, store_at, farms.site),
        stores=stores,
        farms=farms,
        recycling_cost=network.by_month("Recycling", "Recycling cost").sum(axis=0),
        weights=Weights(*weights, *scales_used(network).values()),
        fair_shares=network.text("Shortage rule") == "fair shares",
    )


def model_holding(network: Network, *plans: tuple[Model, Solution]) -> Model:
    """Builds the model with a place for the tons of these plans. Raises InputError if it lacks one of their names."""
    model, arcs, processes = build_model(network), set(), set()
    for source, solution in plans:
        arcs |= set(compress(source.arc_keys, np.abs(solution.flows).max(axis=1) > TOLERANCE))
        processes |= set(compress(source.process_keys, np.abs(solution.runs).max(axis=1) > TOLERANCE))
    arcs, processes = arcs - set(model.arc_keys), processes - set(model.process_keys)
    sites = {site for lane, _ in arcs for site in lane[:2]} | {key[0] for key in processes}
    items = {key[1] for key in arcs | processes} - set(model.items.keys)
    if lacking := sorted(sites - set(model.sites.names)) + sorted(name for name, _ in items):
        raise InputError(f'The plan to keep uses "{lacking[0]}", which this network does not have. {KEEP_ANOTHER}')
    sellers = {site: set[str]() for site in model.sites.names[model.sites.are(MINES, SUPPLIERS)]}
    for site, item in zip(model.offers.site, model.offers.item, strict=True):
        sellers[model.sites.names[site]].add(model.items.names[item])
    for (seller, *_), (item, _) in sorted(arcs):
        if item not in sellers.get(seller, {item}):
            raise InputError(f"The plan to keep buys {item} from {seller}, who does not sell it here. {KEEP_ANOTHER}")
    return build_model(network, sorted(arcs), sorted(processes)) if arcs or processes else model
