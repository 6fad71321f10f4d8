"""The kinds of value that a scenario can change, and the names that each can be asked for by."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from pfscm_engine.data.in_use import Extras
from pfscm_engine.data.network import Network
from pfscm_engine.data.scenarios.change import MONTHS, SCENARIOS, Change
from pfscm_engine.data.scenarios.targets import FIXED_SETTINGS, ChangeError, columns_of, month_range, sheet_of
from pfscm_engine.data.schema import FORMAT_VERSION, Number
from pfscm_engine.data.sheets import BY_MONTH, SETTINGS, SHEETS, VARYING, sheets_of


@dataclass(frozen=True)
class Lever:
    """A field that a scenario or a sweep can change, under the title that the window offers."""

    title: str
    table: str
    header: str

    @property
    def is_number(self) -> bool:
        sheet = SHEETS[self.table]
        if self.header == MONTHS or self.table == "Settings":
            return True
        return isinstance(sheet.columns[sheet.position(self.header)].kind, Number)

    @property
    def takes_months(self) -> bool:
        return self.header == MONTHS or (self.table, self.header) in VARYING


PLANT_CAPACITY = Lever("Plant capacity", "Production", MONTHS)
CAPACITIES = (
    PLANT_CAPACITY,
    Lever("Line hours", "Lines", MONTHS),
    Lever("Mine capacity", "Mines", MONTHS),
    Lever("Supplier capacity", "Suppliers", MONTHS),
    Lever("Plant warehouse", "Manufacturers", "Warehouse capacity"),
    Lever("Distributor warehouse", "Distributors", "Warehouse capacity"),
    Lever("Plant throughput", "Manufacturers", "Throughput"),
    Lever("Distributor throughput", "Distributors", "Throughput"),
    Lever("Storage capacity", "Storage", "Capacity"),
    Lever("Lane capacity", "Lanes", "Capacity"),
)
DEMAND = Lever("Demand", "Farms", MONTHS)
DEMANDS = (DEMAND, Lever("Farm minimum", "Farm minimum", MONTHS), Lever("Orders", "Orders", MONTHS))
PRICES = (
    Lever("Supplier price", "Suppliers", "Price"),
    Lever("Mine price", "Mines", "Price"),
    Lever("Production cost", "Production", "Production cost"),
    Lever("Recycling cost", "Recycling", "Recycling cost"),
    Lever("Selling price", "Orders", "Price"),
    Lever("Lane cost", "Lanes", "Cost per ton"),
)
_NAMED = (
    *CAPACITIES,
    *DEMANDS,
    *PRICES,
    Lever("Freight rate, weight or other setting", "Settings", "Value"),
    Lever("Farm maximum", "Farm maximum", MONTHS),
    Lever("Opening stock", "Opening stock", "Tons"),
    Lever("Closing stock", "Closing stock", "Tons"),
    Lever("In transit", "In transit", MONTHS),
)


def _others() -> Iterator[Lever]:
    named = {(lever.table, lever.header) for lever in _NAMED}
    for sheet in sheets_of(FORMAT_VERSION).values():
        for column in sheet.columns[sheet.keys :] if sheet.name not in (SCENARIOS, BY_MONTH) else ():
            if (sheet.name, column.header) not in named:
                yield Lever(f"{sheet.name}: {column.header}", sheet.name, column.header)


LEVERS = (*_NAMED, *_others())
"""All of them, the usual ones first."""


def levers_for(network: Network, levers: Iterable[Lever]) -> list[Lever]:
    """Returns those that have something to change in this network. Plant capacity comes last if no plant has one."""

    def suits(lever: Lever) -> bool:
        sheet = SHEETS[lever.table]
        column = sheet.months if lever.header == MONTHS else sheet.columns[sheet.position(lever.header)]
        has_rows = len(network[lever.table]) > 0 or lever.table == "Lanes"
        return has_rows and column is not None and Extras(columns=True).shows_column(network, lever.table, column)

    is_unlimited = bool(np.isinf(network["Production"].monthly).all())
    return sorted(filter(suits, levers), key=lambda lever: is_unlimited and lever == PLANT_CAPACITY)


def setting_names(network: Network) -> list[str]:
    """Returns the settings that a scenario of this network may have a use for changing."""
    shown = (each.header for each in SETTINGS if Extras(columns=True).shows_setting(network, each))
    return [name for name in shown if name not in FIXED_SETTINGS]


def lever_of(change: Change, months: tuple[str, ...]) -> tuple[Lever | None, range | None]:
    """Returns the change's lever and its months from 0, each None where the change does not make it plain."""
    try:
        sheet = sheet_of(change)
        position = columns_of(Change(sheet.name, header=change.header), sheet, months)[0]
    except ChangeError:
        return None, None
    fixed = len(sheet.columns)
    header = MONTHS if position >= fixed else sheet.columns[position].header
    lever = next(lever for lever in LEVERS if (lever.table, lever.header) == (sheet.name, header))
    try:
        columns = columns_of(change, sheet, months)
        if header != MONTHS:
            return lever, month_range(change, months) if lever.takes_months else None
    except ChangeError:
        return lever, None
    return lever, range(columns.start - fixed, columns.stop - fixed)


def row_names(network: Network, table: str, name: str | None = None) -> tuple[list[str], list[str]]:
    """Returns the names in a table, and the items in the rows of `name`, or of all names."""
    rows = network[table].cells[:, : network[table].sheet.keys].tolist()
    fixed = FIXED_SETTINGS if table == "Settings" else ()
    names = [row[0] for row in rows if isinstance(row[0], str) and row[0] not in fixed]
    items = [item for row in rows if name in (None, row[0]) for item in row[1:2] if isinstance(item, str)]
    return list(dict.fromkeys(names)), list(dict.fromkeys(items))


def row_details(network: Network, table: str, name: str | None = None, item: str | None = None) -> list[str]:
    """Returns the Details that tell apart the rows of a name and item: their lines, modes or recipes."""
    index = network[table].index
    details = (index.selectors_of(row)[2] for row in index.matching(name, item) if network[table].sheet.keys > 2)
    return list(dict.fromkeys(detail for detail in details if isinstance(detail, str)))
