"""Small seeded networks that mix the features a solver is likely to get wrong."""

import math
import random
from itertools import product as pairs

import numpy as np

from pfscm_engine.data.network import Network
from pfscm_engine.model.build import build_model
from pfscm_engine.model.stages import StageView


def awkward_network(
    seed, *, products=2, months=3, mines=1, suppliers=2, plants=2, distributors=2, farms=3, centre=True, stock_fits=True
):
    """See `tests.networks.networks`. Each awkward feature is in only some networks, so that none hides the others."""
    rng = random.Random(seed)
    counts = {"Product": products, "Mine": mines, "Supplier": suppliers, "Plant": plants, "Depot": distributors}
    counts |= {"Farm": farms, "Centre": int(centre), "Month": months}
    names = {kind: [f"{kind} {number + 1}" for number in range(count)] for kind, count in counts.items()}
    rows = _supply(rng, names) | _demand(rng, names)
    rows["Lanes"] = _lanes(rng, names, last_legs=[(depot, farm) for farm, depot, *_ in rows["Farms"]])
    weights = rng.choice([(0.5, 0.3, 0.2)] * 4 + [(1, 0, 0), (0.1, 0.5, 0.4), (0, 0.5, 0.5)])
    settings = dict(zip(("Cost weight", "Yield weight", "PUE weight"), weights, strict=True))
    settings["Uptake ceiling"] = rng.choice([None, None, 1, 1.1, 1.5])
    model = StageView(build_model(Network.from_rows(names["Month"], rows, settings))).stages()
    return Network.from_rows(names["Month"], rows | _stock(rng, model, stock_fits), settings)


def _figure(rng, low, high, digits=2):
    return round(rng.uniform(low, high), digits)


def _place(rng):
    return _figure(rng, 34, 36), _figure(rng, 50, 52)


def _supply(rng, names):
    plenty = 60 * len(names["Farm"]) * rng.choice([0.15, 0.5, 1, 3, 3])
    outages = rng.choice([0, 0, 0.25])

    def capacity():
        return [0 if rng.random() < outages else _figure(rng, plenty / 2, plenty, 1) for _ in names["Month"]]

    def warehouse():
        return rng.choice([None, None, 0, 7.5, 40, 400]), rng.choice([None, 0, 1.5, 2.5, 30])

    offers = []
    for supplier in names["Supplier"]:
        place = _place(rng)
        for material in rng.choice([["Acid"], ["Ammonia"], ["Acid", "Ammonia"]]):
            offers.append((supplier, material, *place, _figure(rng, 20, 370), *capacity()))
    materials = ["Phosphate"] * bool(names["Mine"] or names["Centre"]) + sorted({offer[1] for offer in offers})
    lines = [pair for pair in pairs(names["Plant"], names["Product"]) if rng.random() < 0.8]
    return {
        "Recipes": [(*use, _figure(rng, 0.1, 0.7)) for use in pairs(names["Product"], materials) if rng.random() < 0.7],
        "Mines": [(mine, *_place(rng), _figure(rng, 80, 95), *capacity()) for mine in names["Mine"]],
        "Suppliers": offers,
        "Manufacturers": [(plant, *_place(rng), *warehouse()) for plant in names["Plant"]],
        "Production": [
            (*line, _figure(rng, 100, 280), *capacity()) for line in lines or [(names["Plant"][0], names["Product"][0])]
        ],
        "Distributors": [(depot, *_place(rng), *warehouse()) for depot in names["Depot"]],
        "Recycling": [(centre, *_place(rng), 20, *warehouse()) for centre in names["Centre"]],
    }


def _demand(rng, names):
    batches = rng.choice([[1], [1], [0.1, 0.25, 0.5, 2.5], [5, 10, 25], [0.3, 1, 7]])

    def response():
        return [_figure(rng, 0.2, 0.55), _figure(rng, 0.2, 0.5), rng.choice([0, 0.1, 0.17, 0.25])]

    def some_pairs():
        share = rng.choice([0, 0.4, 1])
        return [pair for pair in pairs(names["Farm"], names["Product"]) if rng.random() < share]

    def monthly(low, high, otherwise):
        return [_figure(rng, low, high, 1) if rng.random() < 0.8 else otherwise for _ in names["Month"]]

    minimum = {pair: monthly(0, 12, None) for pair in some_pairs()}
    maximum = {}
    for pair in some_pairs():
        leasts = minimum.get(pair, [None] * len(names["Month"]))
        spares = [rng.choice([None, 0, 0.4, 15, 60, 60]) for _ in leasts]
        maximum[pair] = [
            None if spare is None else round((least or 0) + spare, 1)
            for least, spare in zip(leasts, spares, strict=True)
        ]
    return {
        "Products": [
            (name, rng.choice(batches), _figure(rng, 0.3, 0.65), _figure(rng, 0.05, 0.2), *response())
            for name in names["Product"]
        ],
        "Farms": [(farm, rng.choice(names["Depot"]), *_place(rng), *monthly(1, 20, 0)) for farm in names["Farm"]],
        "Farm response": [
            (*pair, *(rng.choice([None, 0, *[value] * 8]) for value in response())) for pair in some_pairs()
        ],
        "Farm minimum": [(*pair, *tons) for pair, tons in minimum.items()],
        "Farm maximum": [(*pair, *tons) for pair, tons in maximum.items()],
    }


def _lanes(rng, names, last_legs):
    legs = [(source, "Plant") for source in ("Mine", "Supplier", "Centre")] + [("Plant", "Depot"), ("Farm", "Centre")]
    lanes = [lane for start, end in legs for lane in pairs(names[start], names[end])] + last_legs
    closed, priced = rng.choice([0, 0, 0.1, 0.3]), rng.choice([0, 0.3])
    listed = [(*lane, "closed" if rng.random() < closed else rng.choice([0, 3.5, 40])) for lane in lanes]
    return [row for row in listed if row[2] == "closed" or rng.random() < priced]


def _stock(rng, model, fits):
    share = rng.choice([0, 0.4, 0.8])
    opening, closing = {}, {}
    stores = ((model.plants, model.products), (model.distributors, model.products), (model.centre, ["Phosphate"]))
    for sites, items in stores:
        for (site, room), item in pairs(zip(sites.names, sites.room, strict=True), items):
            most = min(room / len(items), 60) if fits else 60
            if rng.random() < share:
                opening[site, item] = math.floor(10 * rng.uniform(0, most)) / 10
            if rng.random() < share / 2:
                closing[site, item] = math.floor(10 * rng.uniform(0, opening.get((site, item), 0) if fits else 60)) / 10
    if share:
        closing |= _stock_to_build(rng, model, opening)
    return {
        "Opening stock": [(*key, tons) for key, tons in opening.items()],
        "Closing stock": [(*key, tons) for key, tons in closing.items()],
    }


def _stock_to_build(rng, model, opening):
    """One closing stock above the opening stock, which one line can make and ship in the last month."""
    plant, product = rng.choice(np.argwhere(model.lines.exists).tolist())
    tons = model.lines.capacity[plant, product, -1]
    for material in np.flatnonzero(model.recipe[product]):
        usable = (model.offers.material == material) & np.isfinite(model.offers.freight[:, plant])
        tons = min(tons, model.offers.capacity[usable, -1].sum() / model.recipe[product, material])
    reached = np.flatnonzero(np.isfinite(model.shipping[plant]))
    sites, index = rng.choice([(model.plants, plant), *((model.distributors, depot) for depot in reached)])
    site, item = sites.names[index], model.products[product]
    free = sites.room[index] - sum(held for (where, _), held in opening.items() if where == site)
    return {(site, item): opening.get((site, item), 0) + math.floor(max(min(tons, free, 30), 0))}
