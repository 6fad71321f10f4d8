"""The sites and items of a network."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pfscm_engine.data.lanes import LaneCosts
from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import Floats, Indices, Mask, Names, positions
from pfscm_engine.data.sheets import CLOSED, PHOSPHATE, SITE_COLUMNS

MINES, SUPPLIERS, PLANTS, DISTRIBUTORS, CENTRE, FARMS = (sheet for sheet, _ in SITE_COLUMNS)

_MATERIAL_COLUMNS = (("Recipes", "Material"), ("Suppliers", "Material"))
_ITEM_COLUMNS = (
    *((sheet, "Product") for sheet in ("Recipes", "Production")),
    *((sheet, "Item") for sheet in ("Storage", "In transit", "Opening stock", "Closing stock", "Lanes")),
)


@dataclass(frozen=True, eq=False)
class Sites:
    """Every place in the network. A site's kind is the name of the sheet that lists it."""

    names: Names
    kind: Names
    place: Floats  # [site, latitude or longitude]
    room: Floats  # [site, month]
    holding_cost: Floats  # [site, month]
    throughput: Floats  # [site, month]
    handling_cost: Floats  # [site, month]
    fixed_cost: Floats  # [site, month]
    optional: Mask
    """Whether the site may be closed, or is."""
    closed: Mask
    """Whether it is closed whatever that costs."""

    @classmethod
    def of(cls, network: Network, lanes: LaneCosts) -> "Sites":
        kinds = {name: sheet for sheet, header in SITE_COLUMNS for name in network[sheet].names(header)}

        def column(header: str, elsewhere: float) -> Floats:
            values = np.full((len(kinds), len(network.months)), elsewhere)
            for sheet, key in SITE_COLUMNS:
                if any(each.header == header for each in network[sheet].sheet.columns):
                    values[positions(network[sheet].names(key), kinds)] = network.by_month(sheet, header)
            return values

        status = {
            name: word
            for sheet in (PLANTS, DISTRIBUTORS)
            for name, word in zip(*map(network[sheet].names, (sheet[:-1], "Optional")), strict=True)
        }
        return cls(
            names=np.array(list(kinds), dtype=object),
            kind=np.array(list(kinds.values()), dtype=object),
            place=np.array([lanes.places[name] for name in kinds]).reshape(-1, 2),
            room=column("Warehouse capacity", np.inf),
            holding_cost=column("Holding cost", 0.0),
            throughput=column("Throughput", np.inf),
            handling_cost=column("Handling cost", 0.0),
            fixed_cost=column("Fixed cost", 0.0),
            optional=np.array([status.get(name) in ("yes", CLOSED) for name in kinds]),
            closed=np.array([status.get(name) == CLOSED for name in kinds]),
        )

    def __len__(self) -> int:
        return len(self.names)

    def are(self, *kinds: str) -> Mask:
        return np.logical_or.reduce([self.kind == kind for kind in kinds])

    def of_kind(self, *kinds: str) -> Indices:
        return np.flatnonzero(self.are(*kinds))

    def find(self, names: list[str]) -> Indices:
        return np.array([self._position[name] for name in names], dtype=np.intp)

    @cached_property
    def _position(self) -> dict[str, int]:
        return {name: at for at, name in enumerate(self.names.tolist())}


@dataclass(frozen=True, eq=False)
class Items:
    """Products, then materials. In format 1 a product and a material may have one name, and be different things."""

    names: Names
    batch: Floats  # [product]: the tons that a farm receives at a time, or 1 where amounts need not be whole
    whole: bool
    recipes: dict[tuple[int, str], Floats]
    """By item and recipe name, the tons of each item in a ton. The usual recipe has an empty name."""

    @classmethod
    def of(cls, network: Network) -> "Items":
        products, whole = network["Products"].names("Product"), network.text("Whole amounts") != "no"
        named = [PHOSPHATE, *(name for sheet, header in _MATERIAL_COLUMNS for name in network[sheet].names(header))]
        if network.format_version > 1:
            named += [name for sheet, header in _ITEM_COLUMNS for name in network[sheet].names(header) if name]
            named = [name for name in named if name not in products]
        names, table = np.array([*products, *dict.fromkeys(named)], dtype=object), network["Recipes"]
        items = cls(names, network["Products"].numbers("Batch size") if whole else np.ones(len(products)), whole, {})
        made, used = items.products(table.names("Product")).tolist(), items.materials(table.names("Material"))
        for item, recipe, each, tons in zip(
            made, table.names("Recipe"), used, table.numbers("Tons per ton"), strict=True
        ):
            items.recipes.setdefault((item, recipe or ""), np.zeros(len(names)))[each] = tons
        return items

    def inputs(self, item: int, recipe: str = "") -> Floats:
        """Returns the tons of each item in a ton of one. With no recipe it needs nothing."""
        return self.recipes.get((item, recipe), np.zeros(len(self)))

    def __len__(self) -> int:
        return len(self.names)

    @property
    def is_product(self) -> Mask:
        return np.arange(len(self)) < len(self.batch)

    @property
    def phosphate(self) -> int:
        return int(self.materials([PHOSPHATE])[0])

    @property
    def keys(self) -> list[tuple[str, bool]]:
        """Each item's name, and whether an earlier item has it too."""
        names = self.names.tolist()
        return [(name, name in names[:at]) for at, name in enumerate(names)]

    def products(self, names: list[str]) -> Indices:
        """Finds items by name, preferring the product where a material has the name too."""
        last = len(self) - 1
        return last - positions(names, self.names[::-1])

    def materials(self, names: list[str]) -> Indices:
        """Finds items by name, preferring the material where a product has the name too."""
        return positions(names, self.names)
