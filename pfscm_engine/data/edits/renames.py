"""Renames sites, products and materials in every table, and upgrades a network to format 2."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from pfscm_engine.data.edits.scenario_changes import (
    SELECTING_SHEETS,
    following_details,
    renamed_in_selectors,
)
from pfscm_engine.data.network import Network
from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.problems import EditError
from pfscm_engine.data.references import (
    MATERIAL_PLACES,
    Place,
    free_name,
    item_places,
    names_in,
    places_of,
    row_noun,
    shared_names,
    taken_names,
    uses,
)
from pfscm_engine.data.schema import FORMAT_VERSION, Cell
from pfscm_engine.data.sheets import PHOSPHATE
from pfscm_engine.data.table import Table


def rename(network: Network, sheet: str, old: str, new: str) -> Network:
    """Renames the site or product that `sheet` declares."""
    holder = taken_names(network, sheet).get(fold(new))
    _require_new(old, new, row_noun(holder) if holder else None)
    return follow_names(network, sheet, {old: new})


def rename_material(network: Network, old: str, new: str) -> Network:
    if old == PHOSPHATE:
        raise EditError(f"{PHOSPHATE} is what mines and the recycling centre supply, so it keeps its name.")
    products = names_in(network, ("Products", 0)) if network.format_version > 1 else []
    if old in products:
        return rename(network, "Products", old, new)
    taken = fold(new) in map(fold, (PHOSPHATE, *names_in(network, *MATERIAL_PLACES)))
    _require_new(old, new, "product" if fold(new) in map(fold, products) else "material" if taken else None)
    return _replace(network, item_places(network.format_version), {old: new})


def follow_names(network: Network, sheet: str, names: Mapping[str, str]) -> Network:
    """Replaces old `names` by new ones on `sheet`, and wherever its names are used."""
    if sheet == "Products" and PHOSPHATE in names.values():
        raise EditError(f"{PHOSPHATE} is the material that mines supply. Give the product another name.")
    if sheet == "Products" and PHOSPHATE in names and network.format_version > 1:
        raise EditError(f"{PHOSPHATE} is what mines and the recycling centre supply, so it keeps its name.")
    return _replace(network, ((sheet, 0), *places_of(sheet, network.format_version)), names)


def follow_details(before: Network, after: Network, sheet: str) -> Network:
    """Carries a new name for a line, recipe or mode into Production, By month and Scenarios. No row may have moved."""
    if sheet in ("Lines", "Recipes"):
        headers = ("Manufacturer", "Line") if sheet == "Lines" else ("Product", "Recipe")
        old, new = before[sheet].columns(*headers), after[sheet].columns(*headers)
        successors: dict[tuple[Cell, ...], set[tuple[Cell, ...]]] = defaultdict(set)
        for was, now in zip(old, new, strict=False):
            successors[was].add(now)
        production = after["Production"]
        cells, remaining = production.cells.copy(), set(new)
        for row, key in enumerate(production.columns(*headers)):
            (owner, name), *others = successors.get(key) or [key]
            is_rename = key not in remaining and not others and owner == key[0]
            if is_rename and (sheet == "Recipes" or (name and key[1])):
                cells[row, production.sheet.position(headers[1])] = name
        if not np.array_equal(cells, production.cells):
            after = after.with_tables(Table(production.sheet, cells))
    for changed in ("Lines", "Recipes", "Production", "Lanes"):
        if before[changed] is not after[changed]:
            after = after.with_tables(
                *(following_details(after[name], before[changed], after[changed]) for name in SELECTING_SHEETS)
            )
    return after


def upgrade(network: Network) -> tuple[Network, list[str]]:
    """Returns a format 1 network in format 2, and a sentence on each rename. Those are added to its notes too.

    In format 2 one name is one item, so a material that shares a product's name gets another.
    """
    if network.setting("Format version") == FORMAT_VERSION:
        return network, []
    said = []
    for name in shared_names(network):
        taken, noun = (
            names_in(network, ("Products", 0), *MATERIAL_PLACES),
            "product" if fold(name) == fold(PHOSPHATE) else "material",
        )
        new = free_name(f"{name} {noun}", taken)
        if noun == "material":
            own = [material for material in names_in(network, *MATERIAL_PLACES) if fold(material) == fold(name)]
            network = _replace(network, MATERIAL_PLACES, dict.fromkeys(own, new))
        else:
            network = _with_phosphate_product_as(network, name, new)
        said.append(f'In format 2 a material and a product cannot share a name, so the {noun} "{name}" is now "{new}".')
    return replace(network, notes=(*network.notes, *said)).with_settings({"Format version": FORMAT_VERSION}), said


def kept_apart(before: Network, after: Network) -> Network:
    """Upgrades `after` if the edit took it to format 2 while a material and a product share a name."""
    if before.format_version < after.format_version and shared_names(before):
        return upgrade(after.with_settings({"Format version": 1}))[0]
    return after


def _with_phosphate_product_as(network: Network, old: str, new: str) -> Network:
    """Renames a product called Phosphate. The recycling centre's stock is the material, so it keeps the name."""
    renamed, centres = (
        _replace(network, (("Products", 0), *uses("Products", 1)), {old: new}),
        names_in(network, ("Recycling", 0)),
    )
    for stock in (renamed["Opening stock"], renamed["Closing stock"]):
        rows = [[site, PHOSPHATE if site in centres else item, *rest] for site, item, *rest in stock.cells.tolist()]
        renamed = renamed.with_tables(Table.from_rows(stock.sheet, 0, rows))
    return renamed


def _require_new(old: str, new: str, taken_by: str | None) -> None:
    if not fold(new):
        raise EditError(f'Type a name for "{old}".')
    if taken_by and fold(new) != fold(old):
        raise EditError(f'There is already a {taken_by} called "{new}". Choose another name for "{old}".')


def _replace(network: Network, places: Sequence[Place], names: Mapping[str, str]) -> Network:
    for sheet, position in places:
        table = network[sheet]
        column = table.cells[:, position].tolist()
        if not names.keys().isdisjoint(column):
            cells = table.cells.copy()
            cells[:, position] = [names.get(name, name) for name in column]
            network = network.with_tables(Table(table.sheet, cells))
    return network.with_tables(*(renamed_in_selectors(network[name], places, names) for name in SELECTING_SHEETS))
