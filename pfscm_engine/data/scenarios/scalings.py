"""Recognises an edit that moved unlike numbers by one factor, as Adjust by % does."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from pfscm_engine.data.network import Network
from pfscm_engine.data.scenarios.applying import apply_changes
from pfscm_engine.data.scenarios.change import MONTHS, MULTIPLY, Change, month_spans
from pfscm_engine.data.schema import Cell
from pfscm_engine.data.table import Table


def scaling_to(network: Network, wanted: Table) -> list[Change]:
    """The fewest `multiply` changes that give exactly the wanted table, or none if no one factor does."""
    name = wanted.sheet.name
    for changes in _candidates(network[name], wanted):
        if apply_changes(network, changes).network[name] == wanted:
            return changes
    return []


def _candidates(shown: Table, wanted: Table) -> Iterator[list[Change]]:
    """Shortest first. A wide one may catch rows that did not move."""
    sheet, fixed = shown.sheet, len(shown.sheet.columns)
    if wanted.cells.shape != shown.cells.shape or sheet.name in ("Settings", "Lanes"):
        return
    differs = shown.cells != wanted.cells
    pairs = set(zip(shown.cells[differs], wanted.cells[differs], strict=True))
    if len(pairs) < 2 or not all(isinstance(cell, float) and cell for pair in pairs for cell in pair):
        return
    if len(factors := {round(new / old, 8) for old, new in pairs}) > 1:
        return
    factor = factors.pop()

    def changes(name: Cell, item: Cell, columns: set[int]) -> Iterator[Change]:
        for column in sorted(column for column in columns if column < fixed):
            yield Change(sheet.name, name, item, sheet.columns[column].header, None, None, MULTIPLY, factor)
        if months := [column - fixed for column in columns if column >= fixed]:
            for span in month_spans(months, shown.cells.shape[1] - fixed):
                yield Change(sheet.name, name, item, MONTHS, *span, MULTIPLY, factor)

    keys = [(*key, None)[:2] for key in shown.cells[:, : sheet.keys].tolist()]
    touched = {row: set(np.flatnonzero(columns).tolist()) for row, columns in enumerate(differs) if columns.any()}
    for by_name, by_item in ((False, False), (True, False), (False, True), (True, True)):
        groups: dict[tuple[Cell, Cell], set[int]] = defaultdict(set)
        for row, columns in touched.items():
            groups[keys[row][0] if by_name else None, keys[row][1] if by_item else None] |= columns
        if len(touched) > 1 or (by_name and by_item):
            yield [change for (name, item), columns in groups.items() for change in changes(name, item, columns)]
