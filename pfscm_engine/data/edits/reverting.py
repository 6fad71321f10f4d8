"""Takes cells of the scenario on view back to the base's values, with their months."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from pfscm_engine.data.edits.by_month import vary
from pfscm_engine.data.network import Network
from pfscm_engine.data.sheets import BY_MONTH
from pfscm_engine.data.table import Table


def reverted(base: Network, shown: Network, sheet: str, cells: Iterable[tuple[int, int]]) -> Network:
    """Returns `shown` with the base's values in these cells, by row and column. A lane that the base lacks goes."""
    own, values, added = base[sheet], shown[sheet].cells.copy(), set()
    varying: dict[str, list[int]] = defaultdict(list)
    for row, column in cells:
        if row < len(own):
            values[row, column] = own.cells[row, column]
            if (declared := own.column_at(row, column)).varies and column < len(own.sheet.columns):
                varying[declared.header].append(row)
        else:
            added.add(row)
    shown = shown.with_tables(Table(own.sheet, np.delete(values, sorted(added), axis=0)))
    for header, rows in varying.items() if sheet != BY_MONTH else ():
        given = base.month_overrides(sheet, header)
        shown = vary(shown, sheet, header, {row: given.get(row, [None] * len(base.months)) for row in rows})
    return shown
