"""A new network, and what it still needs before its first plan, in a good order to enter it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

from pfscm_engine.data.checks.cells import may_leave_months_blank, ordering_farms
from pfscm_engine.data.edits.months import check_labels, labels_from
from pfscm_engine.data.edits.rows import with_rows
from pfscm_engine.data.lanes import placed_sites
from pfscm_engine.data.network import Network
from pfscm_engine.data.parsing.names import clean_name
from pfscm_engine.data.phrases import listed
from pfscm_engine.data.problems import EditError, Problem
from pfscm_engine.data.references import names_in
from pfscm_engine.data.schema import FORMAT_VERSION, Cell
from pfscm_engine.data.sheets import DEFAULT_CURRENCY, PHOSPHATE, WEIGHTS
from pfscm_engine.data.table import Table, is_blank

FREIGHT_SETTINGS = (
    "Truck size",
    "Road factor",
    *(f"{leg} freight" for leg in ("Mine", "Supplier", "Manufacturer", "Distributor")),
)
"""What prices a lane by distance, but for the two legs of recycling."""
_PLACE = "Latitude and longitude give its freight."
_ADVICE = {
    "Products": "Add each fertilizer that you make, and what a ton of it does on a typical farm.",
    "Recipes": "List the materials in a ton of each product. Without a recipe, no materials are bought for it.",
    "Mines": f"Add a mine, with its price and the phosphate that it can sell each month. {_PLACE}",
    "Suppliers": f"Add a seller for each other material in the recipes, with its price and monthly capacity. {_PLACE}",
    "Manufacturers": f"Add each plant. {_PLACE}",
    "Production": "Say which plant makes which product, at what cost, and how many tons a month.",
    "Distributors": f"Add each depot between the plants and the farms. {_PLACE}",
    "Farms": f"Add each farm, its distributor, and the phosphorus uptake that it needs each month. {_PLACE}",
}
_ADVICE_WITH_ORDERS = _ADVICE | {
    "Products": "Add each fertilizer that you sell.",
    "Suppliers": "Add a seller for each other material in the recipes, and for any product that you buy in, "
    f"with its price and monthly capacity. {_PLACE}",
    "Distributors": f"Add each depot or port. {_PLACE} Skip this if your plants ship straight to customers.",
    "Farms": "Add each customer, with its latitude and longitude, and its distributor unless you ship to it direct.",
    "Orders": "Give each customer's tons of each product by month, and the price. Import reads a list from your ERP.",
}
GUIDED_SHEETS = (*_ADVICE_WITH_ORDERS, "Settings")


def new_network(first_month: str, month_count: int, currency: str, *, orders: bool, name: str = "") -> Network:
    """Returns an empty network with fair shares. With `orders`, only margin counts.

    Freight rates that the planner is to confirm are left blank, so that each has a warning until then.
    """
    if not (first_month := clean_name(first_month)):
        raise EditError("Type the first month, such as Jan 2027.")
    if not (currency := clean_name(currency)):
        raise EditError("Type the currency of your prices and costs, such as USD.")
    check_labels(months := labels_from(first_month, month_count))
    settings: dict[str, Cell] = {"Name": clean_name(name) or None, "Currency": currency}
    settings |= {"Format version": FORMAT_VERSION, "Shortage rule": "fair shares"}
    if orders:
        settings |= dict(zip(WEIGHTS, (1.0, 0.0, 0.0), strict=True))
    elif currency != DEFAULT_CURRENCY:
        settings |= dict.fromkeys(("Recycling freight", "Leachate freight"))
    if orders or currency != DEFAULT_CURRENCY:
        settings |= dict.fromkeys(FREIGHT_SETTINGS)
    return Network.from_rows(months, {}, settings)


def advice_for(network: Network) -> dict[str, str]:
    """Returns what to put in each table that a first plan needs."""
    return _ADVICE_WITH_ORDERS if network.is_for_orders else _ADVICE


def needs_guide(network: Network) -> bool:
    """Whether the network still lacks a table that its plan needs."""
    if network.is_for_orders and not len(network["Orders"]) + len(network["Farm minimum"]):
        return True
    sheets = (table.sheet.of(network.format_version) for table in network.tables.values() if not len(table))
    return not all(sheet.optional for sheet in sheets)


@dataclass(frozen=True)
class Remedy:
    title: str
    edit: Callable[[Network], Network]


@dataclass(frozen=True)
class Step:
    """One table that the guide to a new network asks for."""

    sheet: str
    advice: str
    started: bool
    error: Problem | None
    """The first one in its rows."""
    optional: bool
    gap: str = ""
    """What its rows still lack. That is allowed, but would hardly give the plan that is meant."""
    remedy: Remedy | None = None
    """The edit that would close the gap."""

    @property
    def title(self) -> str:
        return "Freight" if self.sheet == "Settings" else self.sheet

    @property
    def skippable(self) -> bool:
        return self.error is None and (self.started or self.optional)

    @property
    def done(self) -> bool:
        return self.started and self.error is None and not self.gap


def first_steps(network: Network, errors: Iterable[Problem]) -> list[Step]:
    """Returns the steps. Mines, and without orders Suppliers, are among them only once a recipe calls for them."""
    materials = set(names_in(network, ("Recipes", 1)))
    needed = {"Mines": PHOSPHATE in materials, "Suppliers": bool(materials - {PHOSPHATE})}
    first_error: dict[str | None, Problem] = {}
    for error in errors:
        if error.row is not None:
            first_error.setdefault(error.sheet, error)
    # A trader makes nothing, and a plant may ship straight to its customers.
    optional: tuple[str, ...] = ("Recipes", *("Manufacturers", "Production", "Distributors") * network.is_for_orders)
    if network.is_for_orders and not needed["Suppliers"]:
        needed["Suppliers"], optional = True, (*optional, "Suppliers")
    steps = [
        Step(sheet, advice, len(network[sheet]) > 0, first_error.get(sheet), sheet in optional, *_gap(network, sheet))
        for sheet, advice in advice_for(network).items()
        if needed.get(sheet, True)
    ]
    is_open = any(network.setting(name) is None for name in FREIGHT_SETTINGS)
    if is_open or network.is_for_orders:
        advice = (
            "Check the truck size, road factor and freight rates: they price every lane that has no cost of its own. "
            f"The defaults are from a study of Iran, in {DEFAULT_CURRENCY}. Type your own over them."
        )
        steps.append(Step("Settings", advice, not is_open, first_error.get("Settings"), optional=False))
    return steps


def confirm_freight(network: Network) -> Network:
    """Writes in the defaults of the freight settings that are still blank."""
    return network.with_settings(
        {name: network.number(name) for name in FREIGHT_SETTINGS if network.setting(name) is None}
    )


def repeat_last_months(network: Network, sheet: str) -> Network:
    """Fills the blank months at the end of each row with its last figure."""
    table = network[sheet]
    cells, first, needed = (
        table.cells.copy(),
        len(table.sheet.columns),
        ~may_leave_months_blank(table, ordering_farms(network, sheet)),
    )
    for month in range(first + 1, cells.shape[1]):
        rest_is_blank = is_blank(table.cells[:, month:]).all(axis=1) & needed
        cells[rest_is_blank, month] = cells[rest_is_blank, month - 1]
    return network.with_tables(Table(table.sheet, cells))


def add_direct_lanes(network: Network) -> Network:
    """Gives each customer with no distributor and no lane a lane from every source of products, priced by distance."""
    farms = _unserved(network)
    return with_rows(network, "Lanes", [(source, farm) for source in _product_sources(network) for farm in farms])


def _product_sources(network: Network) -> list[str]:
    products = set(names_in(network, ("Products", 0)))
    rows = (row for sheet in ("Production", "Suppliers") for row in network[sheet].cells[:, :2].tolist())
    return list(dict.fromkeys(site for site, item in rows if site and item in products))


def _unserved(network: Network) -> list[str]:
    ends = set(names_in(network, ("Lanes", 1)))
    farms = network["Farms"].columns("Farm", "Distributor")
    return list(dict.fromkeys(farm for farm, distributor in farms if farm and not distributor and farm not in ends))


def _gap_in_farms(network: Network) -> tuple[str, Remedy | None]:
    def lack(farms: list[str], what: str) -> str:
        names = [f'"{farm}"' for farm in farms]
        return f"{listed(names)} {'has' if len(names) == 1 else 'have'} no {what}."

    if farms := _unserved(network):
        gap = lack(farms, "distributor and no lane")
        if not _product_sources(network):
            return gap, None
        return f"{gap} Choose a Distributor, or ship direct.", Remedy("Add direct lanes", add_direct_lanes)
    priced = {end for end, cost in network["Lanes"].columns("To", "Cost per ton") if cost is not None}
    known = priced | placed_sites(network)
    if farms := [farm for farm in names_in(network, ("Farms", 0)) if farm not in known]:
        return f"{lack(farms, 'latitude and longitude')} Type them, or a cost on each Lanes tab.", None
    return "", None


def _gap_in_orders(orders: Table) -> str:
    for (farm, product, price), tons in zip(orders.columns("Farm", "Product", "Price"), orders.monthly, strict=True):
        if not tons.any() and price is None:
            return f'The order of "{farm}" for "{product}" has no price and no tons yet.'
    if len(orders) and not orders.monthly.any():
        return "No order has any tons yet. Type them under their months."
    if len(orders) and not orders.filled("Price").any():
        return "No order has a price, so the plan will show no revenue."
    return ""


def _gap(network: Network, sheet: str) -> tuple[str, Remedy | None]:
    table = network[sheet]
    if sheet == "Farms" and network.is_for_orders:
        return _gap_in_farms(network)
    if sheet == "Orders":
        return _gap_in_orders(table), None
    if months := table.sheet.months:
        needed = ~may_leave_months_blank(table, ordering_farms(network, sheet))
        for row in table.cells[is_blank(table.cells[:, -1]) & needed][:1].tolist():
            filled = [month for month, cell in enumerate(row[len(table.sheet.columns) :]) if cell is not None]
            subject = f'The {months.header.lower()} of "{row[0]}"'
            if not filled:
                return f"{subject} is still blank. Type it for the first month, or for each month.", None
            repeat = Remedy("Repeat the last figure", partial(repeat_last_months, sheet=sheet))
            return f"{subject} is blank from {network.months[filled[-1] + 1]} on, which counts as 0.", repeat
    if sheet == "Suppliers":
        sold = {PHOSPHATE, *names_in(network, ("Suppliers", 1), *[("Production", 1)] * (network.format_version > 1))}
        if unsold := [f'"{name}"' for name in names_in(network, ("Recipes", 1)) if name not in sold]:
            return f"The recipes still need a seller of {', '.join(unsold)}.", None
    return "", None
