"""Gives each name the spelling with which it was declared."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from pfscm_engine.data.network import Network
from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.schema import Cell, Reference
from pfscm_engine.data.sheets import PHOSPHATE
from pfscm_engine.data.table import Table


def known_names(network: Network, table: Table, position: int) -> list[Cell]:
    """Returns the names that a column's cells should be spelt like, best first, or none if it declares names."""
    column = table.sheet.columns[position].of(network.format_version)
    if isinstance(column.kind, Reference):
        declared = [name for sheet, header in column.kind.targets for name in network[sheet].names(header)]
        return [*declared, *column.kind.words]
    if column.header == "Material":
        products = network["Products"].names("Product") * (network.format_version > 1)
        return [PHOSPHATE, *products, *network["Recipes"].names("Material"), *network["Suppliers"].names("Material")]
    return [*network["Suppliers"].names("Supplier")] if column.header == "Supplier" else []


def respellings(cells: Iterable[Cell], known: Iterable[Cell], exact_wins: bool) -> dict[Cell, str]:
    """Returns the spelling for each cell that has another. With `exact_wins`, any known name is left as it is."""
    names = [name for name in dict.fromkeys(known) if isinstance(name, str)]
    strays = {cell for cell in set(cells).difference(names if exact_wins else ()) if isinstance(cell, str)}
    first = {fold(name): name for name in reversed(names)} if strays else {}
    return {cell: first[fold(cell)] for cell in strays if first.get(fold(cell), cell) != cell}


def column_respellings(network: Network, table: Table, position: int) -> dict[Cell, str]:
    known = known_names(network, table, position)
    is_reference = isinstance(table.sheet.columns[position].of(network.format_version).kind, Reference)
    return respellings(table.cells[:, position].tolist(), known, is_reference) if known else {}


def respelt(network: Network, table: Table, untouched: Collection[tuple[int, int]] = ()) -> Table:
    """Returns the table with each name spelt as declared, except in the rows and positions of `untouched`."""
    cells = table.cells
    for position in range(len(table.sheet.columns)):
        if spellings := column_respellings(network, table, position):
            cells = cells.copy()
            for row, cell in enumerate(cells[:, position].tolist()):
                if cell in spellings and (row, position) not in untouched:
                    cells[row, position] = spellings[cell]
    return table if cells is table.cells else replace(table, cells=cells)
