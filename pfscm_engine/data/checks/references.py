"""Names that must be declared on another sheet."""

from collections.abc import Iterator

from pfscm_engine.data.checks.caching import cached_by_table
from pfscm_engine.data.checks.listing import list_cells
from pfscm_engine.data.network import Network
from pfscm_engine.data.parsing.cells import fault_in
from pfscm_engine.data.parsing.names import closest, fold
from pfscm_engine.data.problems import Problem
from pfscm_engine.data.schema import Reference
from pfscm_engine.data.table import Table

_COMPARISONS = 6000
"""Looking for a likely spelling is slow, so among many names only the first few unknown ones get a suggestion."""


def check_references(table: Table, network: Network) -> Iterator[Problem]:
    for position, column in enumerate(table.sheet.columns):
        if isinstance(column.kind, Reference):
            targets = [network[sheet] for sheet, _ in column.kind.targets]
            # A required sheet with no rows is one error, not one for each name that should be in it.
            if all(len(target) or target.sheet.optional for target in targets):
                yield from _check_column(table, position, column.kind, *targets)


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
    sheets = " or ".join(sheet for sheet, _ in reference.targets)
    likely: dict[str, str | None] = {}

    def message(row: int, _: int) -> str:
        name = cells[row]
        if name not in likely and len(likely) * len(names) < _COMPARISONS:
            likely[name] = closest(name, names)
        way_out = f'Did you mean "{likely[name]}"?' if likely.get(name) else f"Add it to {sheets}, or correct the name."
        return f'There is no {reference.noun} "{name}". {way_out}'

    yield from list_cells(table, [(row, position) for row, name in enumerate(cells) if name in unknown], message)
