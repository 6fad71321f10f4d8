"""Names that clash, and stock of the wrong kind for its site."""

from collections.abc import Iterator

from pfscm_engine.data.checks.caching import cached_by_table
from pfscm_engine.data.checks.listing import list_cells, place_of
from pfscm_engine.data.network import Network
from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.problems import Problem
from pfscm_engine.data.sheets import PHOSPHATE
from pfscm_engine.data.table import Table


def _folded(table: Table, position: int) -> list[str]:
    """A column's names in their comparable form, with "" for anything that is no name."""
    cells = table.cells[:, position].tolist()
    forms = {cell: fold(cell) if isinstance(cell, str) else "" for cell in set(cells)}
    return [forms[cell] for cell in cells]


@cached_by_table
def check_repeats(table: Table) -> Iterator[Problem]:
    keys = list(zip(*(_folded(table, position) for position in range(table.sheet.keys)), strict=True))
    if len(set(keys)) == len(keys):
        return
    first: dict[tuple[str, ...], int] = {}
    repeats = [(row, 0) for row, key in enumerate(keys) if all(key) and first.setdefault(key, row) != row]

    def message(row: int, _: int) -> str:
        names = " with ".join(f'"{name}"' for name in table.cells[row, : table.sheet.keys])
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


def check_stock_items(network: Network) -> Iterator[Problem]:
    sheets = ("Recycling", "Products", "Manufacturers", "Distributors")
    for stock in ("Opening stock", "Closing stock"):
        yield from _check_stock(network[stock], *(network[sheet] for sheet in sheets))


@cached_by_table
def _check_stock(stock: Table, centres: Table, products: Table, *stores: Table) -> Iterator[Problem]:
    centre_names, product_names = set(centres.cells[:, 0]) - {None}, set(products.cells[:, 0]) - {None}
    store_names = {name for table in stores for name in table.cells[:, 0]} - {None}
    for row, (site, item) in enumerate(stock.cells[:, :2].tolist()):
        if site in centre_names and item != PHOSPHATE and item in product_names:
            yield Problem.at(stock, row, 1, f'The recycling centre stores only {PHOSPHATE}, not "{item}".')
        elif site in store_names and item == PHOSPHATE and item not in product_names:
            yield Problem.at(
                stock, row, 1, f'"{site}" stores only products. {PHOSPHATE} is kept at the recycling centre.'
            )
