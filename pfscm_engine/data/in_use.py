"""Which sheets, columns and settings a network has a use for. Editors leave out the rest until it is asked for."""

from dataclasses import dataclass, replace

from pfscm_engine.data.network import Network
from pfscm_engine.data.scales import SCALES
from pfscm_engine.data.schema import NOTES, Column
from pfscm_engine.data.sheets import AGRONOMY, SHEETS, WEIGHTS

_UPTAKE_SHEETS = ("Recycling", "Farm response", "Farm minimum", "Farm maximum")
_UPTAKE_COLUMNS = (*AGRONOMY, "Demand")
_UPTAKE_SETTINGS = (*WEIGHTS, *SCALES, "Uptake ceiling", "Recycling freight", "Leachate freight")
_STOCK_HELP = {"Site": "A manufacturer or distributor.", "Item": "A product, or a material with a row in Storage."}
_HELP_WITH_ORDERS = {
    "Settings": {"": "The currency, the freight rates, and how a shortage is shared."},
    "Products": {"": "The fertilizers that you sell."},
    "Farms": {"": "Your customers. What each buys is in Orders."},
    "Production": {"": "What each plant can make, and at what cost. Rows with the same Line share its hours."},
    "Lanes": {"": "Lanes with a cost, lead time, capacity or loads of their own. The others are priced by distance."},
    "Recipes": {"Material": "Phosphate comes from mines. Anything else is bought from a supplier, or made."},
    "Opening stock": _STOCK_HELP,
    "Closing stock": _STOCK_HELP,
}
"""By sheet and header, where the usual words do not suit a network of orders. The sheet's own are under ""."""


@dataclass(frozen=True)
class Extras:
    """What the planner has asked to see, beyond what the network uses."""

    columns: bool = False
    """Format 2's columns and settings, and Notes."""
    notes: bool = False
    agronomy: bool = False
    """What a network of orders has no use for."""

    def shows_sheet(self, network: Network, sheet: str) -> bool:
        return sheet not in _UPTAKE_SHEETS or len(network[sheet]) > 0 or self._shows_agronomy(network)

    def shows_column(self, network: Network, sheet: str, column: Column) -> bool:
        """Takes a fixed column, or the sheet's months."""
        table = network[sheet]
        if column is not table.sheet.months and table.is_filled(table.sheet.position(column.header)):
            return True
        if column.header in _UPTAKE_COLUMNS:
            return self._shows_agronomy(network)
        if sheet == "Production" and column.header in ("Line", "Rate") and len(network["Lines"]):
            return True
        if (sheet, column.header) in network.varied_columns:
            return True
        return not column.is_shown_on_request or self.columns or (self.notes and column.header == NOTES)

    def shows_setting(self, network: Network, setting: Column) -> bool:
        if setting.header in _UPTAKE_SETTINGS:
            return self._shows_agronomy(network)
        return setting.header != "Format version" and (setting.since <= network.format_version or self.columns)

    def _shows_agronomy(self, network: Network) -> bool:
        return self.agronomy or not network.is_for_orders


def sheet_help(network: Network, sheet: str) -> str:
    return _own_help(network, sheet, "") or SHEETS[sheet].help


def worded_for(network: Network, sheet: str, column: Column) -> Column:
    """Returns the column with the help that suits this network."""
    own = _own_help(network, sheet, column.header)
    return replace(column, help=own) if own else column


def _own_help(network: Network, sheet: str, header: str) -> str | None:
    return _HELP_WITH_ORDERS.get(sheet, {}).get(header) if network.is_for_orders else None
