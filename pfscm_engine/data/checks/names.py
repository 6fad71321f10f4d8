"""Checks names: duplicates, references to other sheets, and the spelling of materials."""

import re
from collections.abc import Iterator

from pfscm_engine.data.checks.common import cached_by_table, list_cells
from pfscm_engine.data.network import Network
from pfscm_engine.data.parsing.cells import fault_in
from pfscm_engine.data.parsing.names import closest, fold
from pfscm_engine.data.phrases import listed
from pfscm_engine.data.problems import Problem, Severity, place_of
from pfscm_engine.data.references import names_in, shared_names
from pfscm_engine.data.schema import Reference
from pfscm_engine.data.sheets import PHOSPHATE
from pfscm_engine.data.table import Table

_COMPARISONS = 6000
"""Looking for a likely spelling is slow, so among many names only the first few unknown ones get a suggestion."""


def _folded(table: Table, position: int) -> list[str]:
    """Returns a column's names in their comparable form, with "" for anything that is no name."""
    cells = table.cells[:, position].tolist()
    forms = {cell: fold(cell) if isinstance(cell, str) else "" for cell in set(cells)}
    return [forms[cell] for cell in cells]


@cached_by_table
def check_repeats(table: Table) -> Iterator[Problem]:
    keys = list(zip(*(_folded(table, position) for position in range(table.sheet.keys)), strict=True))
    if table.sheet.repeats or len(set(keys)) == len(keys):
        return
    first: dict[tuple[str, ...], int] = {}
    named = table.sheet.of(table.sheet.since).keys  # Newer keys may be blank.
    repeats = [(row, 0) for row, key in enumerate(keys) if all(key[:named]) and first.setdefault(key, row) != row]

    def message(row: int, _: int) -> str:
        names = " with ".join(f'"{name}"' for name in table.cells[row, : table.sheet.keys] if name)
        return f"{names} is a duplicate of {place_of(table, first[keys[row]])}. Rename or remove one of the two rows."

    yield from list_cells(table, repeats, message)


@cached_by_table
def check_site_names(*sites: Table) -> Iterator[Problem]:
    first: dict[str, tuple[Table, int]] = {}
    for table in sites:
        for row, name in enumerate(_folded(table, 0)):
            other, other_row = first.setdefault(name, (table, row))
            if not name or (other is table and other_row == row):
                continue
            here, there = table.cells[row, 0], place_of(other, other_row)
            if other is not table:
                yield Problem.at(
                    table, row, 0, f'"{here}" is also the name of the site at {there}. Rename one of them.'
                )
            elif table.sheet.name == "Suppliers" and here != other.cells[other_row, 0]:
                yield Problem.at(table, row, 0, f'"{here}" is spelt differently at {there}. Use one spelling.')


def check_shared_names(network: Network) -> Iterator[Problem]:
    """Finds a material and a product that would become one item, in a network that has only now outgrown format 1."""
    if network.format_version > 1 and network.setting("Format version") != network.format_version:
        for name in shared_names(network):
            message = (
                f'A material is also called "{name}", and this network now needs format 2, where the two are one item. '
                "Rename one of them, or set Format version to 2 if they are the same."
            )
            yield Problem.at(network["Products"], network["Products"].names("Product").index(name), 0, message)


def check_stock_items(network: Network) -> Iterator[Problem]:
    sheets = ("Storage", "Recycling", "Products", "Manufacturers", "Distributors")
    for stock in ("Opening stock", "Closing stock"):
        yield from _check_stock(network.format_version, network[stock], *(network[sheet] for sheet in sheets))


@cached_by_table
def _check_stock(
    version: int, stock: Table, storage: Table, centres: Table, products: Table, *stores: Table
) -> Iterator[Problem]:
    centre_names, product_names = set(centres.cells[:, 0]) - {None}, set(products.cells[:, 0]) - {None}
    store_names = {name for table in stores for name in table.cells[:, 0]} - {None}
    stored = set(storage.columns("Site", "Item"))
    for row, (site, item) in enumerate(stock.columns("Site", "Item")):
        if site in centre_names and item not in (PHOSPHATE, None) and (item in product_names or version > 1):
            yield Problem.at(stock, row, 1, f'The recycling centre stores only {PHOSPHATE}, not "{item}".')
        elif version > 1 and site in store_names and item and item not in product_names and (site, item) not in stored:
            message = f'"{site}" does not store the material "{item}". Give it a row in Storage, or remove this one.'
            yield Problem.at(stock, row, 1, message)
        elif version == 1 and site in store_names and item == PHOSPHATE and item not in product_names:
            yield Problem.at(
                stock, row, 1, f'"{site}" stores only products. {PHOSPHATE} is kept at the recycling centre.'
            )


def check_references(table: Table, network: Network) -> Iterator[Problem]:
    for position, column in enumerate(table.sheet.columns):
        if isinstance(kind := column.of(network.format_version).kind, Reference):
            targets = [network[sheet] for sheet, _ in kind.targets]
            # A required sheet with no rows is one error, not one for each name that should be in it.
            if all(len(target) or target.sheet.of(network.format_version).optional for target in targets):
                yield from _check_column(table, position, kind, *targets)


@cached_by_table
def _check_column(table: Table, position: int, reference: Reference, *targets: Table) -> Iterator[Problem]:
    declared = [*reference.words]
    for target, (_, header) in zip(targets, reference.targets, strict=True):
        declared += target.names(header)
    cells = table.cells[:, position].tolist()
    unknown = {name for name in set(cells).difference(declared) if isinstance(name, str)}
    unknown = {name for name in unknown if fold(name) and not fault_in(name)}
    if not unknown:
        return
    names = [name for name in declared if isinstance(name, str)]
    sheets = listed([sheet for sheet, _ in reference.targets], len(reference.targets), "or")
    likely: dict[str, str | None] = {}

    def message(row: int, _: int) -> str:
        name = cells[row]
        if name not in likely and len(likely) * len(names) < _COMPARISONS:
            likely[name] = closest(name, names)
        way_out = f'Did you mean "{likely[name]}"?' if likely.get(name) else f"Add it to {sheets}, or correct the name."
        return f'There is no {reference.noun} "{name}". {way_out}'

    yield from list_cells(table, [(row, position) for row, name in enumerate(cells) if name in unknown], message)


def check_materials(network: Network) -> Iterator[Problem]:
    """Finds materials that nobody sells or uses. They are declared nowhere, so a misspelt one is another material."""
    sources = (("Production", 1), ("Opening stock", 1), ("In transit", 1))
    had, wanted = (
        tuple(names_in(network, *places) * (network.format_version > 1)) for places in (sources, [("Products", 0)])
    )
    yield from _check_spelling(
        had, wanted, *(network[sheet] for sheet in ("Recipes", "Suppliers", "Mines", "Recycling"))
    )
    recipes, products = network["Recipes"], network["Products"]
    with_recipe, made = set(recipes.names("Product")), set(network["Production"].names("Product"))
    for row, product in enumerate(products.names("Product")):
        if len(recipes) and product in made and product not in with_recipe:
            message = f'"{product}" has no row in Recipes, so it is made from no materials.'
            yield Problem.at(products, row, 0, message, Severity.WARNING)


@cached_by_table
def _check_spelling(
    had: tuple[str, ...], products: tuple[str, ...], recipes: Table, suppliers: Table, mines: Table, centres: Table
) -> Iterator[Problem]:
    """In format 2, a recipe may use what is `had` without buying it, and a supplier may sell one of the `products`."""
    used, sold = _materials(recipes), [*_materials(suppliers), *had]
    for table, other in ((recipes, sold), (suppliers, [*used, *products])):
        known = [PHOSPHATE, *other]
        lone = {
            name: None if name in products else _misspelling_of(name, known)
            for name in _materials(table)
            if name not in known
        }
        for row, name in enumerate(table.names("Material")):
            if name not in lone:
                continue
            fault = f'Nobody sells "{name}".' if table is recipes else f'No recipe uses "{name}".'
            if lone[name]:
                yield Problem.at(table, row, 1, f'{fault} Did you mean "{lone[name]}"?')
            elif table is recipes:
                yield Problem.at(table, row, 1, f"{fault} This product cannot be made.", Severity.WARNING)
            else:
                yield Problem.at(table, row, 1, f"{fault} Nothing is bought from this row.", Severity.WARNING)
    if PHOSPHATE in used and PHOSPHATE not in sold and not len(mines) and not len(centres):
        message = f"There is no mine or recycling centre, so products that need {PHOSPHATE} cannot be made."
        yield Problem.at(recipes, recipes.names("Material").index(PHOSPHATE), 1, message, Severity.WARNING)


def _materials(table: Table) -> list[str]:
    return [name for name in dict.fromkeys(table.names("Material")) if isinstance(name, str)]


def _misspelling_of(name: str, known: list[str]) -> str | None:
    """Returns the name that was probably meant. Acid 1 and Acid 2, or Acid A and Acid B, are meant to differ."""

    def marks(text: str) -> list[str]:
        return re.findall(r"\d+|\b\w\b", fold(text))

    return closest(name, [other for other in known if marks(other) == marks(name)], cutoff=0.82)
