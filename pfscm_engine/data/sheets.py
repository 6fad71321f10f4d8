"""The sheets and settings of a network. The reader, writer, checks, editors and reference all follow from these.

`since=2` puts a column, sheet or setting in format 2, and `widened` lets a column allow more there.
"""

import math
from dataclasses import replace

from pfscm_engine.data.schema import Blank, Choice, Column, Number, Reference, Sheet, Text

PHOSPHATE = "Phosphate"
CLOSED = "closed"
DEFAULT_CURRENCY = "USD"

_AMOUNT = Number()
_POSITIVE = Number(above_minimum=True)
_SHARE = Number(maximum=1)

_PLACE_HELP = "In decimal degrees. Without coordinates, a site is reached only by the lanes listed for it."
_PLACE = (
    Column("Latitude", Number(-90, 90), _PLACE_HELP, blank=Blank.NOT_SET),
    Column("Longitude", Number(-180, 180), _PLACE_HELP, blank=Blank.NOT_SET),
)
_WAREHOUSE = (
    Column("Warehouse capacity", _AMOUNT, "The most stock at a month's end, all items together.", "t", Blank.NO_LIMIT),
    Column("Holding cost", _AMOUNT, "Paid on the stock that is left when each month ends.", "per t-month", 0.0),
)
_PLANT_OR_DISTRIBUTOR = (
    *_PLACE,
    *_WAREHOUSE,
    Column(
        "Throughput",
        _AMOUNT,
        "The most that leaves over lanes, all items together.",
        "t per month",
        Blank.NO_LIMIT,
        since=2,
    ),
)
_RESPONSE = (
    Column("Uptake", _SHARE, "Tons of phosphorus that crops take up from a ton of product."),
    Column("Yield gain", _AMOUNT, "Tons of extra crop from a ton of product."),
    Column("Recyclable share", _SHARE, "Tons of phosphate that can be recovered from a ton of product."),
)
_PRICE = Column("Price", _AMOUNT, "The price at the seller's gate, before freight.", "per t")

_STORES = (("Manufacturers", "Manufacturer"), ("Distributors", "Distributor"), ("Recycling", "Centre"))
SITE_COLUMNS = (("Mines", "Mine"), ("Suppliers", "Supplier"), *_STORES, ("Farms", "Farm"))
"""Where sites are declared. Their names are unique across these sheets."""

_PRODUCT = Column("Product", Reference("product", (("Products", "Product"),)), "A product from Products.")
_FARM = Column("Farm", Reference("farm", (("Farms", "Farm"),)), "A farm from Farms.")
_STOCK_KEYS = (
    Column("Site", Reference("site with a warehouse", _STORES), "A manufacturer, distributor or the recycling centre."),
    Column(
        "Item",
        Reference("product", (("Products", "Product"),), (PHOSPHATE,)),
        "A product, or Phosphate at the recycling centre.",
    ),
)


def _capacity(help_text: str) -> Column:
    return Column("Capacity", _AMOUNT, help_text, "t", 0.0, warn_if_blank=True)


def _freight(leg: str, route: str, default: float) -> Column:
    help_text = f"The cost of one truck for one kilometre, {route}."
    return Column(f"{leg} freight", _AMOUNT, help_text, "per truck-km", default, warn_if_blank=True)


def _scale(figure: str, unit: str) -> Column:
    help_text = f"The {unit} that counts as 1 in the objective. Blank: worked out from the demand."
    return Column(f"{figure} scale", _POSITIVE, help_text, blank=Blank.NOT_SET)


SETTINGS = (
    Column("Format version", Number(1, whole=True), "With 2, the newer sheets and columns are read too.", blank=1),
    Column("Name", Text(), "What this network is called in plans and reports.", blank=""),
    Column("Currency", Text(), "The currency of every price and cost.", blank=DEFAULT_CURRENCY),
    Column("Cost weight", _SHARE, "How much cost counts. The three weights add up to 1.", blank=0.5),
    Column("Yield weight", _SHARE, "How much crop yield counts.", blank=0.3),
    Column("PUE weight", _SHARE, "How much phosphorus use efficiency counts.", blank=0.2),
    _scale("Cost", "total cost"),
    _scale("Yield", "crop yield"),
    _scale("PUE", "PUE"),
    Column("Truck size", _POSITIVE, "The load of one truck.", "t", 25.0, warn_if_blank=True),
    Column("Road factor", _POSITIVE, "Road distance over straight-line distance.", blank=1.3, warn_if_blank=True),
    Column(
        "Uptake ceiling",
        Number(1),
        "The most uptake that a farm may be sent in a month, as a multiple of its demand.",
        "times demand",
        Blank.NO_LIMIT,
    ),
    _freight("Mine", "from a mine to a manufacturer", 1.75),
    _freight("Supplier", "from a supplier to a manufacturer", 2.5),
    _freight("Recycling", "from the recycling centre to a manufacturer", 1.75),
    _freight("Manufacturer", "from a manufacturer to a distributor", 2.25),
    _freight("Distributor", "from a distributor to a farm", 2.25),
    _freight("Leachate", "from a farm to the recycling centre", 2.75),
)
"""Newer settings go last, so that each keeps its row in every format."""
SETTING_BY_NAME = {setting.header: setting for setting in SETTINGS}

_DATA_SHEETS = (
    Sheet(
        "Settings",
        "Weights, scales and freight rates.",
        (
            Column("Setting", Choice(tuple(SETTING_BY_NAME)), "The setting's name."),
            Column("Value", Text(), "The setting's value.", blank=Blank.NOT_SET),
        ),
    ),
    Sheet(
        "Products",
        "The fertilizers, and what a ton of each does on a typical farm.",
        (
            Column("Product", Text(), "The product's name."),
            Column("Batch size", _POSITIVE, "Farms receive whole multiples of this.", "t", 1.0),
            Column("Production loss", _SHARE, "The share of phosphorus lost in making it. It lowers PUE only."),
            Column(
                "Leachate P content",
                Number(maximum=1, above_minimum=True),
                "Tons of phosphate in a ton of its leachate.",
            ),
            *_RESPONSE,
        ),
    ),
    Sheet(
        "Recipes",
        "The materials in a ton of each product.",
        (
            _PRODUCT,
            Column("Material", Text(), "Phosphate comes from mines and recycling; anything else from Suppliers."),
            Column("Tons per ton", _AMOUNT, "Tons of the material in a ton of the product."),
        ),
        keys=2,
        optional=True,
    ),
    Sheet(
        "Mines",
        "Where phosphate is bought.",
        (Column("Mine", Text(), "The mine's name."), *_PLACE, _PRICE),
        months=_capacity("The most phosphate that it sells in the month."),
        optional=True,
    ),
    Sheet(
        "Suppliers",
        "Where the other materials are bought: one row for each supplier and material.",
        (
            Column("Supplier", Text(), "The supplier's name."),
            Column("Material", Text(), "What it sells, as named in Recipes."),
            *_PLACE,
            _PRICE,
        ),
        keys=2,
        months=_capacity("The most of this material that it sells in the month."),
        optional=True,
    ),
    Sheet(
        "Manufacturers",
        "The plants and their warehouses.",
        (Column("Manufacturer", Text(), "The plant's name."), *_PLANT_OR_DISTRIBUTOR),
    ),
    Sheet(
        "Production",
        "The production lines. A plant makes only the products that have a row here.",
        (
            Column(
                "Manufacturer",
                Reference("manufacturer", (("Manufacturers", "Manufacturer"),)),
                "A plant from Manufacturers.",
            ),
            _PRODUCT,
            Column("Production cost", _AMOUNT, "The cost of making a ton, without its materials.", "per t"),
        ),
        keys=2,
        months=_capacity("The most that the line makes in the month."),
    ),
    Sheet(
        "Distributors",
        "The depots between plants and farms.",
        (Column("Distributor", Text(), "The distributor's name."), *_PLANT_OR_DISTRIBUTOR),
    ),
    Sheet(
        "Farms",
        "The farms and their demand. This sheet's month columns set the months of the plan.",
        (
            Column("Farm", Text(), "The farm's name."),
            Column(
                "Distributor",
                Reference("distributor", (("Distributors", "Distributor"),)),
                "The one distributor that serves it.",
            ),
            *_PLACE,
        ),
        months=Column("Demand", _AMOUNT, "The phosphorus uptake that it needs in the month.", "t", 0.0, True),
    ),
    Sheet(
        "Farm response",
        "Farms that respond differently from the figures in Products. A blank keeps the product's figure.",
        (_FARM, _PRODUCT, *(replace(column, blank=Blank.NOT_SET) for column in _RESPONSE)),
        keys=2,
        optional=True,
    ),
    Sheet(
        "Farm minimum",
        "The least of a product that a farm must receive.",
        (_FARM, _PRODUCT),
        keys=2,
        months=Column("Minimum", _AMOUNT, "The least of the product to deliver in the month.", "t", 0.0),
        optional=True,
    ),
    Sheet(
        "Farm maximum",
        "The most of a product that a farm may receive.",
        (_FARM, _PRODUCT),
        keys=2,
        months=Column("Maximum", _AMOUNT, "The most of the product to deliver in the month.", "t", Blank.NO_LIMIT),
        optional=True,
    ),
    Sheet(
        "Opening stock",
        "What is in store before the first month.",
        (*_STOCK_KEYS, Column("Tons", _AMOUNT, "The stock on hand.", blank=0.0)),
        keys=2,
        optional=True,
    ),
    Sheet(
        "Closing stock",
        "What must be left after the last month. Without it, the best plan empties every store.",
        (*_STOCK_KEYS, Column("Tons", _AMOUNT, "The least stock to leave.", blank=0.0)),
        keys=2,
        optional=True,
    ),
    Sheet(
        "Recycling",
        "The one centre that turns the farms' leachate into phosphate for the next month.",
        (
            Column("Centre", Text(), "The centre's name."),
            *_PLACE,
            Column("Recycling cost", _AMOUNT, "The cost of recovering a ton of phosphate.", "per t"),
            *_WAREHOUSE,
        ),
        optional=True,
    ),
    Sheet(
        "Lanes",
        "Freight that differs from the cost by distance, and closed lanes.",
        (
            Column("From", Reference("site", SITE_COLUMNS), "Where the load starts."),
            Column("To", Reference("site", SITE_COLUMNS[2:]), "Where the load ends."),
            Column("Cost per ton", Number(words=(CLOSED,)), "The freight for a ton, or the word closed."),
        ),
        keys=2,
        optional=True,
    ),
)


def _one_of_the_sheets(version: int) -> Choice:
    return Choice(tuple(sheet.name for sheet in _DATA_SHEETS if sheet.since <= version))


_MONTH_NUMBER = Number(1, whole=True)
_VALUE_HELP = "The new value, factor or step. For a tenth more, add 10% or multiply by 1.1."
_SCENARIOS = Sheet(
    "Scenarios",
    "Named lists of changes to the base network, applied from top to bottom.",
    (
        Column("Scenario", Text(), "The scenario that this change belongs to."),
        Column("Table", _one_of_the_sheets(1), "The sheet to change.", blank=Blank.NOT_SET).widened(
            kind=_one_of_the_sheets(2)
        ),
        Column("Name", Text(), "The row's first name, or the setting. Blank: every row.", blank=Blank.NOT_SET),
        Column("Item", Text(), "The row's second name. Blank: every row.", blank=Blank.NOT_SET),
        Column("Field", Text(), "The column's header, or Months.", blank=Blank.NOT_SET),
        Column("From month", _MONTH_NUMBER, "Counted from 1. Blank: the first month.", blank=Blank.NOT_SET),
        Column("To month", _MONTH_NUMBER, "Counted from 1. Blank: the last month.", blank=Blank.NOT_SET),
        Column("Change", Choice(("set", "multiply", "add")), "What to do with the value.", blank=Blank.NOT_SET),
        Column("Value", Number(-math.inf, words=(CLOSED,), keeps_percent=True), _VALUE_HELP, blank=Blank.NOT_SET),
    ),
    keys=0,
    optional=True,
)

SHEETS = {sheet.name: sheet for sheet in (*_DATA_SHEETS, _SCENARIOS)}


def sheets_of(version: int) -> dict[str, Sheet]:
    """Returns the sheets as a workbook of that format has them."""
    return {name: sheet.of(version) for name, sheet in SHEETS.items() if sheet.since <= version}


def settings_of(version: int) -> list[Column]:
    return [setting.of(version) for setting in SETTINGS if setting.since <= version]
