"""Where names are declared, and where they are used."""

from collections.abc import Iterable
from functools import cache
from itertools import count
from typing import TypeAlias

from pfscm_engine.data.network import Network
from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.schema import FORMAT_VERSION, Cell, Choice, Reference
from pfscm_engine.data.sheets import BY_MONTH, ITEM, PHOSPHATE, SHEETS, SITE_COLUMNS

Place: TypeAlias = tuple[str, int]
"""A sheet's name and the position of one of its columns."""

SITE_SHEETS = tuple(sheet for sheet, _ in SITE_COLUMNS)
NAMING_SHEETS = (*SITE_SHEETS, "Products")
"""The first column of each declares names that other sheets use."""
MATERIAL_PLACES: tuple[Place, ...] = (("Recipes", 1), ("Suppliers", 1))

MATERIALS = "Materials"
"""Stands for the sheet of a material's name, since no one sheet declares it."""

_ROW_NOUNS = {
    "Settings": "setting",
    "Lines": "line",
    "Orders": "order",
    "Storage": "storage row",
    "In transit": "in-transit row",
    "Contracts": "contract",
    BY_MONTH: "by-month row",
    MATERIALS: "material",
    "Recipes": "recipe row",
    "Production": "production line",
    "Farm response": "farm response",
    "Farm minimum": "farm minimum",
    "Farm maximum": "farm maximum",
    "Opening stock": "opening stock row",
    "Closing stock": "closing stock row",
    "Recycling": "recycling centre",
    "Lanes": "listed lane",
    "Scenarios": "scenario change",
}


def row_noun(sheet: str) -> str:
    """Returns what one row of a sheet is called. Its plural takes an s."""
    return _ROW_NOUNS.get(sheet) or SHEETS[sheet].columns[0].header.lower()


@cache
def uses(sheet: str, version: int = FORMAT_VERSION) -> tuple[Place, ...]:
    """Returns the columns that refer, in that format, to the names in the first column of `sheet`."""
    declaring = (sheet, SHEETS[sheet].columns[0].header)
    return tuple(
        (other.name, position)
        for other in SHEETS.values()
        for position, column in enumerate(other.columns)
        if isinstance(kind := column.of(version).kind, Reference) and declaring in kind.targets
    )


def places_of(sheet: str, version: int) -> tuple[Place, ...]:
    """As `uses`, with the columns of materials too where a product may be bought or used as one."""
    return (*uses(sheet, version), *(MATERIAL_PLACES if sheet == "Products" and version > 1 else ()))


def item_places(version: int) -> tuple[Place, ...]:
    """Returns the columns that may name a material."""
    others = (place for place in uses("Products") if SHEETS[place[0]].columns[place[1]].kind == ITEM)
    return (*MATERIAL_PLACES, *(others if version > 1 else ()))


def names_in(network: Network, *places: Place) -> list[str]:
    """Returns the names in those columns, each once, in the order of their rows."""
    cells = (cell for sheet, position in places for cell in network[sheet].cells[:, position].tolist())
    return [cell for cell in dict.fromkeys(cells) if isinstance(cell, str)]


def taken_names(network: Network, sheet: str) -> dict[str, str]:
    """Returns the folded names that a new one on `sheet` must differ from, each with its sheet."""
    rivals = SITE_SHEETS if sheet in SITE_SHEETS else (sheet,)
    materials = names_in(network, *MATERIAL_PLACES) if sheet == "Products" and network.format_version > 1 else ()
    taken = dict.fromkeys(map(fold, materials), MATERIALS)
    return taken | {fold(name): rival for rival in rivals for name in names_in(network, (rival, 0))}


def free_name(wanted: str, taken: Iterable[str], pattern: str = "{} {}") -> str:
    """Returns `wanted`, with a number from 2 after it if that name is taken."""
    keys = set(map(fold, taken))
    names = (wanted if number == 1 else pattern.format(wanted, number) for number in count(1))
    return next(name for name in names if fold(name) not in keys)


def shared_names(network: Network) -> list[str]:
    """Returns the products whose name is also a material's."""
    materials = set(map(fold, (PHOSPHATE, *names_in(network, *MATERIAL_PLACES))))
    return [name for name in names_in(network, ("Products", 0)) if fold(name) in materials]


def declaring_sheet(network: Network, place: Place, name: Cell) -> str | None:
    """Returns the sheet that declares the site or product named in a column, if any does."""
    sheet, position = place
    if position == 0 and sheet in NAMING_SHEETS:
        return sheet
    targets = (target for target in NAMING_SHEETS if place in places_of(target, network.format_version))
    return next((target for target in targets if name in names_in(network, (target, 0))), None)


def choices(network: Network, place: Place, version: int | None = None) -> list[str] | None:
    """Returns what a column's drop-down offers, or None if it has none."""
    sheet, position = place
    columns, version = SHEETS[sheet].columns, version or network.format_version
    kind = columns[position].of(version).kind if position < len(columns) else None
    if isinstance(kind, Reference):
        names = names_in(network, *((target, SHEETS[target].position(header)) for target, header in kind.targets))
        return list(dict.fromkeys([*names, *kind.words]))
    if isinstance(kind, Choice):
        return list(kind.words)
    if place in MATERIAL_PLACES:
        places = (*MATERIAL_PLACES, *[("Products", 0)] * (version > 1))
        bought = [name for name in names_in(network, *places) if name != PHOSPHATE]
        return [PHOSPHATE, *bought] if sheet == "Recipes" else bought
    return None
