"""Sheets with too few or too many rows, and the months."""

from collections.abc import Iterator

from pfscm_engine.data.checks.listing import list_cells
from pfscm_engine.data.network import Network
from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.problems import Problem, cell_address


def check_row_counts(network: Network) -> Iterator[Problem]:
    for name, table in network.tables.items():
        if not len(table) and not table.sheet.optional:
            yield Problem(f"{name} has no rows. Add at least one.", cell_address(name, 2, 1), sheet=name)
    centres = network["Recycling"]
    message = "A network has at most one recycling centre. Remove this row."
    yield from list_cells(centres, [(row, 0) for row in range(1, len(centres))], lambda *_: message)


def check_months(network: Network) -> Iterator[Problem]:
    first = len(network["Farms"].sheet.columns) + 1
    if not network.months:
        yield Problem("There are no months. Add at least one.", cell_address("Farms", 1, first), sheet="Farms")
    folded = [fold(label) for label in network.months]
    for index, label in enumerate(network.months):
        if not folded[index] or folded[index] in folded[:index]:
            fault = f'Two months are called "{label}".' if folded[index] else "This month has no label."
            yield Problem(f"{fault} Give each its own.", cell_address("Farms", 1, first + index), sheet="Farms")
    for name, table in network.tables.items():
        count = table.cells.shape[1] - len(table.sheet.columns)
        if table.sheet.months and count != len(network.months):
            yield Problem(f"{name} has {count} months, but the network has {len(network.months)}.", name, sheet=name)
