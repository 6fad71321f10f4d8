"""The sheets and settings of a network. The reader, writer, checks, editors and reference all follow from these.

`since=2` puts a column, sheet or setting in format 2, and `widened` lets a column allow more there.
"""

import math
from dataclasses import replace
from functools import partial

from pfscm_engine.data.parsing.names import fold_title
from pfscm_engine.data.parsing.units import split_unit
from pfscm_engine.data.schema import NOTES, Blank, Cell, Choice, Column, Number, Reference, Sheet, Text

PHOSPHATE = "Phosphate"
CLOSED = "closed"
NO_LIMIT = Blank.NO_LIMIT.value
BY_MONTH = "By month"
WEIGHTS = ("Cost weight", "Yield weight", "PUE weight")
AGRONOMY = ("Production loss", "Leachate P content", "Uptake", "Yield gain", "Recyclable share")
"""The columns of Products that only yield, PUE and recycling need."""
SAFETY_COST_FACTOR = 20
DEFAULT_CURRENCY = "USD"

_AMOUNT = Number()
_POSITIVE = Number(above_minimum=True)
_SHARE = Number(maximum=1)
_FROM_ONE = Number(1, whole=True)

_new = partial(Column, since=2)
_new_monthly = partial(_new, varies=True)

_PLACE_HELP = "In decimal degrees. Without coordinates, a site is reached only by the lanes listed for it."
_PLACE = (
    Column("Latitude", Number(-90, 90), _PLACE_HELP, blank=Blank.NOT_SET),
    Column("Longitude", Number(-180, 180), _PLACE_HELP, blank=Blank.NOT_SET),
)
_WAREHOUSE = (
    Column(
        "Warehouse capacity",
        _AMOUNT,
        "The most stock at a month's end, all items together.",
        "t",
        Blank.NO_LIMIT,
        varies=True,
    ),
    Column(
        "Holding cost", _AMOUNT, "Paid on the stock that is left when each month ends.", "per t-month", 0.0, varies=True
    ),
)
_PLANT_OR_DISTRIBUTOR = (
    *_PLACE,
    *_WAREHOUSE,
    _new_monthly(
        "Throughput", _AMOUNT, "The most that leaves over lanes, all items together.", "t per month", Blank.NO_LIMIT
    ),
    _new_monthly("Handling cost", _AMOUNT, "Paid on every ton that leaves.", "per t", 0.0),
    _new_monthly("Fixed cost", _AMOUNT, "Paid for each month, unless the site is closed.", "per month", 0.0),
    _new(
        "Optional",
        Choice(("no", "yes", CLOSED)),
        "With yes, the plan may close it for all the months. With closed, it is closed, whatever that costs. "
        "A closed site makes and receives nothing, and what it holds may still leave.",
        blank="no",
    ),
)
_RESPONSE = (
    Column("Uptake", _SHARE, "Tons of phosphorus that crops take up from a ton of product."),
    Column("Yield gain", _AMOUNT, "Tons of extra crop from a ton of product."),
    Column("Recyclable share", _SHARE, "Tons of phosphate that can be recovered from a ton of product."),
)
_PRICE = Column("Price", _AMOUNT, "The price at the seller's gate, before freight.", "per t", varies=True)

_STORES = (("Manufacturers", "Manufacturer"), ("Distributors", "Distributor"), ("Recycling", "Centre"))
SITE_COLUMNS = (("Mines", "Mine"), ("Suppliers", "Supplier"), *_STORES, ("Farms", "Farm"))
"""Where sites are declared. Their names are unique across these sheets."""

ITEM = Reference("item", (("Products", "Product"), ("Recipes", "Material"), ("Suppliers", "Material")), (PHOSPHATE,))
"""A product, or a material that a recipe uses or a supplier sells."""

_PRODUCT = Column("Product", Reference("product", (("Products", "Product"),)), "A product from Products.")
_MADE = _PRODUCT.widened(kind=ITEM, help="What is made: a product, or in format 2 a material too.")
_FARM = Column("Farm", Reference("farm", (("Farms", "Farm"),)), "A farm from Farms.")
_PLANT = Column("Manufacturer", Reference("manufacturer", _STORES[:1]), "A plant from Manufacturers.")
_STOCK_KEYS = (
    Column("Site", Reference("site with a warehouse", _STORES), "A manufacturer, distributor or the recycling centre."),
    Column(
        "Item",
        Reference("product", (("Products", "Product"),), (PHOSPHATE,)),
        "A product, or Phosphate at the recycling centre.",
    ).widened(kind=ITEM, help="A product, Phosphate at the recycling centre, or a material with a row in Storage."),
)
_SITE_AND_ITEM = (
    Column("Site", Reference("plant or distributor", _STORES[:2]), "A manufacturer or distributor."),
    Column("Item", ITEM, "A product or a material."),
)
_MONTH_RANGE = (
    Column("From month", _FROM_ONE, "Counted from 1. Blank: the first month.", blank=Blank.NOT_SET),
    Column("To month", _FROM_ONE, "Counted from 1. Blank: the last month.", blank=Blank.NOT_SET),
)


def _capacity(help_text: str, in_format_2: str = "") -> Column:
    column = Column("Capacity", _AMOUNT, help_text, "t", 0.0, warn_if_blank=True)
    return column.widened(kind=Number(words=(NO_LIMIT,)), help=f"{help_text} {in_format_2}".strip())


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
    Column("Cost weight", _SHARE, "How much cost counts. The three weights add up to 1.", blank=0.5).widened(
        help="How much cost counts. The three weights add up to 1. Where every farm has orders, blanks are 1, 0 and 0."
    ),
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
    _new(
        "Whole amounts",
        Choice(("yes", "no")),
        "With no, production need not be whole tons, and Batch size counts nowhere. Materials are never whole.",
        blank="yes",
    ),
    _new(
        "Shortage rule",
        Choice(("fewest tons", "fair shares")),
        "With fair shares, farms of one priority that compete for the same tons miss the same share.",
        blank="fewest tons",
    ),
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
            Column("Production loss", _SHARE, "The share of phosphorus lost in making it. It lowers PUE only.").widened(
                blank=0.0
            ),
            Column(
                "Leachate P content",
                Number(maximum=1, above_minimum=True),
                "Tons of phosphate in a ton of its leachate.",
            ).widened(
                kind=_SHARE, blank=0.0, help="Tons of phosphate in a ton of its leachate. A Recyclable share needs it."
            ),
            *(column.widened(blank=0.0) for column in _RESPONSE),
        ),
    ),
    Sheet(
        "Recipes",
        "The materials in a ton of each product.",
        (
            _MADE,
            Column(
                "Material", Text(), "Phosphate comes from mines and recycling; anything else from Suppliers."
            ).widened(help="Phosphate comes from mines and recycling; anything else is bought, or in format 2 made."),
            _new(
                "Recipe", Text(), "Names another recipe for the same item. Blank: the usual one.", blank=Blank.NOT_SET
            ),
            Column("Tons per ton", _AMOUNT, "Tons of the material in a ton of the product."),
        ),
        keys=3,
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
            Column("Material", Text(), "What it sells, as named in Recipes.").widened(
                help="What it sells, as named in Recipes. In format 2 it may be a product."
            ),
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
        optional_since=2,
    ),
    Sheet(
        "Lines",
        "The hours of each production line, which its rows in Production share.",
        (_PLANT, Column("Line", Text(), "The line's name.")),
        keys=2,
        months=Column("Hours", _AMOUNT, "The hours that it can run in the month.", "h", 0.0, warn_if_blank=True),
        optional=True,
        since=2,
    ),
    Sheet(
        "Production",
        "The production lines. A plant makes only the products that have a row here.",
        (
            _PLANT,
            _MADE,
            _new(
                "Line",
                Reference("line", (("Lines", "Line"),)),
                "The line from Lines that makes it.",
                blank=Blank.NOT_SET,
            ),
            _new(
                "Recipe",
                Reference("recipe", (("Recipes", "Recipe"),)),
                "The recipe that this row uses. Blank: the usual one.",
                blank=Blank.NOT_SET,
            ),
            Column(
                "Production cost", _AMOUNT, "The cost of making a ton, without its materials.", "per t", varies=True
            ),
            _new_monthly(
                "Rate", _POSITIVE, "Needed with a Line. Tons / Rate are hours of the line.", "t per hour", Blank.NOT_SET
            ),
            _new_monthly("Set-up cost", _AMOUNT, "Paid in each month in which the row makes anything.", blank=0.0),
            _new(
                "Set-up hours", _AMOUNT, "Taken from the line in each month in which the row makes anything.", blank=0.0
            ),
            _new("Minimum run", _AMOUNT, "In a month the row makes nothing, or at least this.", "t", 0.0),
        ),
        keys=4,
        months=_capacity("The most that the line makes in the month.", "On a row with a Line, a blank is no limit."),
        optional_since=2,
    ),
    Sheet(
        "Distributors",
        "The depots between plants and farms.",
        (Column("Distributor", Text(), "The distributor's name."), *_PLANT_OR_DISTRIBUTOR),
        optional_since=2,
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
            ).widened(
                blank=Blank.NOT_SET,
                help="The distributor that serves it. In format 2, Lanes may serve it too, or instead.",
            ),
            *_PLACE,
            _new("Priority", _FROM_ONE, "In a shortage, 1 is served first.", blank=Blank.LAST),
        ),
        months=Column("Demand", _AMOUNT, "The phosphorus uptake that it needs in the month.", "t", 0.0, True),
    ),
    Sheet(
        "Orders",
        "Tons of product that farms have ordered. A farm with any row here receives only what it orders.",
        (
            _FARM,
            _PRODUCT,
            Column("Price", _AMOUNT, "The revenue on each ton delivered.", "per t", 0.0, varies=True),
            Column("Firm share", _SHARE, "The share that must be delivered. The rest is, where it pays.", blank=1.0),
        ),
        keys=2,
        months=Column("Order", _AMOUNT, "The tons ordered for the month.", "t", 0.0),
        optional=True,
        since=2,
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
        "Storage",
        "Lets a site store a material, outside its Warehouse capacity, and sets the terms for one product there.",
        (
            *_SITE_AND_ITEM,
            Column(
                "Capacity",
                _AMOUNT,
                "The most stock of it. A product must fit the warehouse too.",
                "t",
                Blank.NO_LIMIT,
                varies=True,
            ),
            Column(
                "Holding cost",
                _AMOUNT,
                "Paid on its stock. Blank: the site's cost.",
                "per t-month",
                Blank.NOT_SET,
                varies=True,
            ),
            Column(
                "Safety stock",
                _AMOUNT,
                "The stock to hold at each month's end. It gives way to firm demand.",
                "t",
                0.0,
                varies=True,
            ),
            Column(
                "Cost below safety",
                _AMOUNT,
                f"Charged on the tons under safety stock, but no part of Total cost. "
                f"Blank: {SAFETY_COST_FACTOR} × the holding cost.",
                "per t-month",
                Blank.NOT_SET,
            ),
        ),
        keys=2,
        optional=True,
        since=2,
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
        "In transit",
        "Tons that are paid for and will arrive, whatever the plan does.",
        _SITE_AND_ITEM,
        keys=2,
        months=Column("Arrivals", _AMOUNT, "The tons that arrive in the month.", "t", 0.0),
        optional=True,
        since=2,
    ),
    Sheet(
        "Contracts",
        "Terms on the tons of a material that are bought from one seller over some months together.",
        (
            Column("Seller", Reference("seller", SITE_COLUMNS[:2]), "A mine or supplier."),
            Column("Material", ITEM, "What it sells."),
            *_MONTH_RANGE,
            Column("Minimum", _AMOUNT, "Each ton under this costs the Penalty.", "t", 0.0),
            Column("Maximum", _AMOUNT, "The most that can be bought.", "t", Blank.NO_LIMIT),
            Column("Penalty", _AMOUNT, "Needed with a Minimum.", "per t", Blank.NOT_SET),
        ),
        keys=2,
        optional=True,
        since=2,
        repeats=True,
    ),
    Sheet(
        "Recycling",
        "The one centre that turns the farms' leachate into phosphate for the next month.",
        (
            Column("Centre", Text(), "The centre's name."),
            *_PLACE,
            Column("Recycling cost", _AMOUNT, "The cost of recovering a ton of phosphate.", "per t", varies=True),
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
            _new(
                "Mode",
                Text(),
                "Tells apart two lanes between the same sites, such as Rail and Road.",
                blank=Blank.NOT_SET,
            ),
            _new("Item", ITEM, "The one item that it carries. Blank: any.", blank=Blank.NOT_SET),
            Column(
                "Cost per ton", Number(words=(CLOSED,)), "The freight for a ton, or the word closed.", varies=True
            ).widened(
                blank=Blank.NOT_SET,
                help="The freight for a ton, or the word closed. A blank is priced by distance, at the freight setting "
                "of the site where it starts.",
            ),
            _new(
                "Lead time",
                Number(whole=True),
                "Loads arrive this much later, and are paid for on leaving.",
                "months",
                0.0,
            ),
            _new_monthly(
                "Capacity", _AMOUNT, "The most that it carries, all items together.", "t per month", Blank.NO_LIMIT
            ),
            _new(
                "Load size", _POSITIVE, "The most in one load. Blank: a month's tons are one load.", "t", Blank.NO_LIMIT
            ),
            _new_monthly("Cost per load", _AMOUNT, "Paid for each load, full or not.", blank=0.0),
            _new("Minimum load", _AMOUNT, "In a month the lane carries nothing, or at least this.", "t", 0.0),
        ),
        keys=3,
        optional=True,
    ),
)


def _one_of_the_sheets(version: int) -> Choice:
    return Choice(tuple(sheet.name for sheet in _DATA_SHEETS if sheet.since <= version))


_SELECTORS = (
    Column("Name", Text(), "The row's first name, or the setting. Blank: every row.", blank=Blank.NOT_SET),
    Column("Item", Text(), "The row's second name. Blank: every row.", blank=Blank.NOT_SET),
    _new("Detail", Text(), "The row's Line, Mode or Recipe. Blank: every row.", blank=Blank.NOT_SET),
)
VARYING = {(sheet.name, column.header): column for sheet in _DATA_SHEETS for column in sheet.columns if column.varies}
"""The columns that By month may vary, by sheet and header."""
_BY_MONTH = Sheet(
    BY_MONTH,
    "Gives a column a value for each month. A later row wins.",
    (
        Column("Table", _one_of_the_sheets(2), "The column's sheet."),
        replace(_SELECTORS[0], help="The row's first name. Blank: every row."),
        *(replace(column, since=1) for column in _SELECTORS[1:]),
        Column("Field", Text(), "The column's header."),
    ),
    keys=0,
    months=Column(
        "Value", Number(words=(CLOSED, NO_LIMIT)), "The value in the month. Blank: the table's.", blank=Blank.NOT_SET
    ),
    optional=True,
    since=2,
)
_VALUE_HELP = "The new value, factor or step. For a tenth more, add 10% or multiply by 1.1."
_SCENARIOS = Sheet(
    "Scenarios",
    "Named lists of changes to the base network, applied from top to bottom.",
    (
        Column("Scenario", Text(), "The scenario that this change belongs to."),
        Column("Table", _one_of_the_sheets(1), "The sheet to change.", blank=Blank.NOT_SET).widened(
            kind=_one_of_the_sheets(2)
        ),
        *_SELECTORS,
        Column("Field", Text(), "The column's header, or Months.", blank=Blank.NOT_SET),
        *_MONTH_RANGE,
        Column("Change", Choice(("set", "multiply", "add")), "What to do with the value.", blank=Blank.NOT_SET),
        Column(
            "Value", Number(-math.inf, words=(CLOSED,), keeps_percent=True), _VALUE_HELP, blank=Blank.NOT_SET
        ).widened(kind=Number(-math.inf, words=(CLOSED, NO_LIMIT), keeps_percent=True)),
    ),
    keys=0,
    optional=True,
)

_NOTES = Column(NOTES, Text(), "Your own text. It is kept, and changes no plan.", blank=Blank.NOT_SET)
SHEETS = {
    sheet.name: replace(sheet, columns=(*sheet.columns, _NOTES)) for sheet in (*_DATA_SHEETS, _BY_MONTH, _SCENARIOS)
}


def sheets_of(version: int) -> dict[str, Sheet]:
    """Returns the sheets as a workbook of that format has them."""
    return {name: sheet.of(version) for name, sheet in SHEETS.items() if sheet.since <= version}


def settings_of(version: int) -> list[Column]:
    return [setting.of(version) for setting in SETTINGS if setting.since <= version]


def varying_column(sheet: Cell, field: Cell) -> Column | None:
    """Returns the column that a row of By month names, as that row's months must fit it, or None if it cannot vary."""
    return _BY_MONTH_COLUMNS.get((str(sheet), fold_title(split_unit(str(field))[0])))


def _in_by_month(column: Column) -> Column:
    """A blank month keeps the table's value, so no limit has to be written out."""
    kind = replace(_AMOUNT, words=(NO_LIMIT,)) if column.blank is Blank.NO_LIMIT else column.kind
    return replace(column, kind=kind, blank=Blank.NOT_SET, since=1, in_format_1=None)


_BY_MONTH_COLUMNS = {(sheet, fold_title(header)): _in_by_month(column) for (sheet, header), column in VARYING.items()}
