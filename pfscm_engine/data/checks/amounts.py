"""Checks numbers that are each in range, but contradict one another."""

from collections.abc import Iterator

import numpy as np

from pfscm_engine.data.checks.common import cached_by_sheets, cached_by_table, list_cells, list_column
from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import ROUNDING
from pfscm_engine.data.problems import Problem, Severity, place_of
from pfscm_engine.data.sheets import BY_MONTH, CLOSED, PHOSPHATE, SETTING_BY_NAME, WEIGHTS
from pfscm_engine.data.table import Table

_WEIGHT_TOLERANCE = 1e-6


def check_weights(network: Network) -> Iterator[Problem]:
    weights = [network.number(name) for name in WEIGHTS]
    if all(0 <= weight <= 1 for weight in weights) and abs(sum(weights) - 1) > _WEIGHT_TOLERANCE:
        terms = " + ".join(f"{weight:g}" for weight in weights)
        message = f"The weights of cost, yield and PUE must add up to 1, but {terms} is {sum(weights):.7g}."
        yield Problem.at(network["Settings"], list(SETTING_BY_NAME).index(WEIGHTS[0]), 1, message)


@cached_by_table
def check_farm_limits(minimum: Table, maximum: Table, products: Table) -> Iterator[Problem]:
    if not len(minimum) or not len(maximum) or minimum.cells.shape[1] != maximum.cells.shape[1]:
        return
    partner = _partner_rows(minimum, maximum)
    least = minimum.monthly
    most = np.where(partner[:, None] >= 0, maximum.monthly[partner], np.inf)
    sizes = dict(zip(products.names("Product"), products.numbers("Batch size").tolist(), strict=True))
    batch = np.array([sizes.get(product, np.nan) for product in minimum.names("Product")])[:, None]
    first = len(minimum.sheet.columns)

    def between(row: int, column: int) -> tuple[str, str]:
        there = place_of(maximum, partner[row], column)
        return f"{least[row, column - first]:.12g} t", f"{most[row, column - first]:.12g} t at {there}"

    def above(row: int, column: int) -> str:
        return "The minimum of {} is above the maximum of {}. Change one of them.".format(*between(row, column))

    def no_batch(row: int, column: int) -> str:
        low, high = between(row, column)
        return f"No whole number of {batch[row, 0]:g} t batches lies between this minimum of {low} and {high}."

    crossed = (least > most + ROUNDING) & (most >= 0)
    with np.errstate(all="ignore"):
        tight = (least <= most) & (batch > 0) & (np.ceil(least / batch - ROUNDING) > np.floor(most / batch + ROUNDING))
    offset = np.array([0, first])
    yield from list_cells(minimum, (np.argwhere(crossed) + offset).tolist(), above)
    yield from list_cells(minimum, (np.argwhere(tight) + offset).tolist(), no_batch, Severity.WARNING)


def check_farms_order(network: Network) -> Iterator[Problem]:
    """Warns of the farms that ask for nothing, in a network of orders."""
    if network.is_for_orders:
        asking = {*network["Orders"].names("Farm"), *network["Farm minimum"].names("Farm"), None}
        names = network["Farms"].names("Farm")
        yield from list_cells(
            network["Farms"],
            [(row, 0) for row, name in enumerate(names) if name not in asking],
            lambda row, _: f'"{names[row]}" has no orders, so it receives nothing. Add them in Orders.',
            Severity.WARNING,
        )


def _partner_rows(minimum: Table, maximum: Table) -> np.ndarray:
    """Returns, for each minimum, the row of the same farm and product among the maximums, or -1."""
    if np.array_equal(minimum.cells[:, :2], maximum.cells[:, :2]):
        return np.arange(len(minimum))
    rows = {key: row for row, key in enumerate(zip(maximum.names("Farm"), maximum.names("Product"), strict=True))}
    return np.array([rows.get(key, -1) for key in zip(minimum.names("Farm"), minimum.names("Product"), strict=True)])


@cached_by_table
def check_limits_beside_orders(limits: Table, orders: Table) -> Iterator[Problem]:
    ordering = set(orders.names("Farm")) - {None}
    faults = {
        row: f'"{farm}" has orders, which set the least and the most that it gets. Remove this row, or its orders.'
        for row, farm in enumerate(limits.names("Farm"))
        if farm in ordering
    }
    yield from list_column(limits, "Farm", faults)


@cached_by_table
def check_leachate_content(products: Table, response: Table) -> Iterator[Problem]:
    on_a_farm = set(response.cells[response.numbers("Recyclable share") > 0, 1].tolist())
    is_recycled = (products.numbers("Recyclable share") > 0) | np.array(
        [name in on_a_farm for name in products.names("Product")], dtype=bool
    )
    message = "A product with a Recyclable share needs a Leachate P content above 0. Type one, or clear the share."
    yield from list_column(
        products, "Leachate P content", is_recycled & (products.numbers("Leachate P content") == 0), message
    )


@cached_by_sheets("Storage", "Closing stock", "Manufacturers", "Distributors", BY_MONTH)
def check_stock_targets(network: Network) -> Iterator[Problem]:
    storage, closing = network["Storage"], network["Closing stock"]
    safety, typed = network.by_month("Storage", "Safety stock"), storage.numbers("Cost below safety")
    is_free = np.where(storage.filled("Cost below safety")[:, None], typed[:, None], network.holding_costs()) == 0
    message = (
        "The Cost below safety comes to 0, so the plan would ignore this safety stock. "
        "Type a cost above 0, or leave it blank and give a holding cost."
    )
    yield from list_column(storage, "Cost below safety", ((safety > 0) & is_free).any(axis=1), message)
    too_much = (safety > network.by_month("Storage", "Capacity")).any(axis=1)
    message = "The Safety stock is above the Capacity, so it cannot be held. Change one of them."
    yield from list_column(storage, "Safety stock", too_much, message, Severity.WARNING)

    sites = [
        *network["Manufacturers"].columns("Manufacturer", "Optional"),
        *network["Distributors"].columns("Distributor", "Optional"),
    ]
    optional = {site for site, word in sites if site and word in ("yes", CLOSED)}
    faults = {
        row: f'"{site}" is optional, and a Closing stock there would make closing it look like a saving. '
        "Remove this row, or use a Safety stock in Storage, or set Optional to no."
        for row, (site, tons) in enumerate(zip(closing.names("Site"), closing.numbers("Tons"), strict=True))
        if site in optional and tons > 0
    }
    yield from list_column(closing, "Site", faults)


@cached_by_sheets("Contracts", "Mines", "Suppliers")
def check_contracts(network: Network) -> Iterator[Problem]:
    contracts, count = network["Contracts"], len(network.months)
    offers = {
        *network["Suppliers"].columns("Supplier", "Material"),
        *((mine, PHOSPHATE) for mine in network["Mines"].names("Mine")),
    }
    sellers = {seller for seller, _ in offers if seller}
    unsold = {
        row: f'"{seller}" does not sell "{material}". Correct the material, or add that row to Suppliers.'
        for row, (seller, material) in enumerate(contracts.columns("Seller", "Material"))
        if seller in sellers and material and (seller, material) not in offers
    }
    yield from list_column(contracts, "Material", unsold)
    first, last, least, most = map(contracts.numbers, ("From month", "To month", "Minimum", "Maximum"))
    too_late = f"The plan has only {count} months. Give the contract's months and tons that fall within it."
    for header, rows, message in (
        ("From month", first > count, too_late),
        ("To month", last > count, too_late),
        ("To month", last < first, "To month comes before From month. Swap them."),
        ("Minimum", least > most, "The Minimum is above the Maximum. Change one of them."),
        (
            "Penalty",
            (least > 0) & ~contracts.filled("Penalty"),
            "A Minimum needs a Penalty: the cost of each ton that is not taken. Type one, or clear the Minimum.",
        ),
    ):
        yield from list_column(contracts, header, rows, message)
    message = "The Penalty is 0, so the plan may ignore this Minimum. Give the cost of each ton that is not taken."
    yield from list_column(
        contracts, "Penalty", (least > 0) & (contracts.numbers("Penalty") == 0), message, Severity.WARNING
    )


@cached_by_sheets("In transit", "Storage", "Products", "Production", "Recipes", "Lanes")
def check_arrivals(network: Network) -> Iterator[Problem]:
    """Finds a material in transit to a site that cannot store it, use it or send it on."""
    arrivals, products = network["In transit"], set(network["Products"].names("Product"))
    made_at = set(network["Production"].columns("Manufacturer", "Product", "Recipe"))
    taken = {*network["Storage"].columns("Site", "Item"), *network["Lanes"].columns("From", "Item")}
    recipes, faults = network["Recipes"].columns("Product", "Recipe", "Material"), {}
    for row, (site, item) in enumerate(arrivals.columns("Site", "Item")):
        if not site or not item or item in products or not taken.isdisjoint([(site, item), (site, None)]):
            continue
        if (arrivals.monthly[row] > 0).any() and not any(
            used == item and (site, *made) in made_at for *made, used in recipes
        ):
            faults[row] = f'"{site}" cannot store "{item}", use it or send it on. Give it a row in Storage.'
    yield from list_column(arrivals, "Item", faults)
