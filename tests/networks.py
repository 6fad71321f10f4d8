"""Networks and plans for tests: a tiny one to vary, and a hypothesis strategy for awkward ones."""

from itertools import product

from hypothesis import strategies as st

from pfscm_engine.data.network import Network
from pfscm_engine.data.table import Table
from pfscm_engine.model.build import build_model
from pfscm_engine.model.stages import StageView
from tests.awkward_networks import awkward_network

TINY = {
    "Products": [("SSP", 1, 0.5, 0.1, 0.25, 0.3, 0.2)],
    "Recipes": [("SSP", "Phosphate", 0.6), ("SSP", "Acid", 0.4)],
    "Mines": [("Mine", 35.0, 50.0, 80, 1000, 1000)],
    "Suppliers": [("Supplier", "Acid", 35.0, 51.0, 60, 1000, 1000)],
    "Manufacturers": [("Plant", 35.5, 50.5, 500, 1.5)],
    "Production": [("Plant", "SSP", 110, 200, 200)],
    "Distributors": [("Depot", 36.0, 50.5, 100, 2.5)],
    "Farms": [("Farm", "Depot", 36.1, 50.6, 10, 20)],
    "Recycling": [("Centre", 35.8, 50.5, 20, 300, 2)],
}


def tiny_network(settings=None, months=("Jan", "Feb"), **sheets):
    """One site of each kind over two months. `Farm_minimum=[...]` replaces the rows of the sheet Farm minimum."""
    rows = {**TINY, **{name.replace("_", " "): listed for name, listed in sheets.items()}}
    return Network.from_rows(months, rows, settings)


def with_rows(network, sheet, *rows):
    """Adds rows to a sheet."""
    table = network[sheet]
    return network.with_tables(Table.from_rows(table.sheet, len(network.months), [*table.cells, *rows]))


def with_cells(network, sheet, keys, header, value):
    """Sets a column, a month by its label, or all "Months", in the rows that start with `keys`."""
    table = network[sheet]
    keys = [keys] if isinstance(keys, str) else list(keys)
    fixed = len(table.sheet.columns)
    if header == "Months":
        columns = range(fixed, table.cells.shape[1])
    else:
        columns = [fixed + network.months.index(header) if header in network.months else table.sheet.position(header)]
    rows = table.cells.tolist()
    chosen = [row for row in rows if row[: len(keys)] == keys]
    assert chosen, f"{sheet} has no row {keys}"
    for row in chosen:
        for column in columns:
            row[column] = value
    return network.with_tables(Table.from_rows(table.sheet, len(network.months), rows))


def stages_of(network):
    return StageView(build_model(network)).stages()


def dense_model(network):
    """The model with every lane and line of the five stages, so that a test can put tons anywhere."""
    model, stages = build_model(network), stages_of(network)
    products, keys = model.items.keys[: len(model.products)], model.items.keys
    sold = [(seller, keys[item]) for seller, item in zip(stages.offers.sellers, model.offers.item, strict=True)]
    sold += [(centre, keys[model.items.phosphate]) for centre in stages.centre.names]
    lane = {key[:2]: key for key in model.lane_keys}
    arcs = [(lane[seller, plant], item) for seller, item in sold for plant in stages.plants.names]
    arcs += [
        (lane[pair], item) for pair in product(stages.plants.names, stages.distributors.names) for item in products
    ]
    known = {key[:2] for key in model.process_keys}
    return build_model(
        network, arcs, [(*key, "", "") for key in product(stages.plants.names, products) if key not in known]
    )


def flows_of(model, **tons):
    """A solution from the named movements, each broadcast to its shape. The others are zero, and stock follows."""
    return StageView(model).solution(**{"production": 0} | tons)


def networks(*, stock_fits=True, max_products=3, max_months=4, max_sites=3, max_farms=5):
    """Small networks with no errors and every awkward feature. Demand often cannot be met.

    With `stock_fits`, some plan keeps every rule: opening stock fits, and closing stock is surely reachable.
    """
    return st.builds(
        awkward_network,
        seed=st.integers(0, 2**32),
        products=st.integers(1, max_products),
        months=st.integers(1, max_months),
        mines=st.integers(0, min(2, max_sites)),
        suppliers=st.integers(0, max_sites),
        plants=st.integers(1, max_sites),
        distributors=st.integers(1, max_sites),
        farms=st.integers(1, max_farms),
        centre=st.booleans(),
        stock_fits=st.just(stock_fits),
    )
