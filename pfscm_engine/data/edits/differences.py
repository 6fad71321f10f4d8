"""Where two networks differ, so that an undo can be shown."""

import numpy as np

from pfscm_engine.data.edits.references import NAMING_SHEETS
from pfscm_engine.data.network import Network
from pfscm_engine.data.table import Table


def changed_sheets(before: Network, after: Network) -> list[str]:
    """Sheets that declare names come first, since the others may only have followed them."""
    changed = (sheet for sheet, table in after.tables.items() if table != before[sheet])
    return sorted(changed, key=lambda sheet: sheet not in NAMING_SHEETS)


def first_change(before: Table, after: Table) -> tuple[int, int] | None:
    """The row and column in `after`, or None if it only lacks rows or columns at its end."""
    rows, columns = np.minimum(before.cells.shape, after.cells.shape)
    differing = np.argwhere(before.cells[:rows, :columns] != after.cells[:rows, :columns])
    if len(differing):
        return int(differing[0, 0]), int(differing[0, 1])
    return (int(rows), 0) if len(after) > rows else None
