"""A grid's selection as rectangles of cells, and where Excel's keys move the cursor."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QItemSelectionRange, Qt
from PySide6.QtWidgets import QAbstractItemView

from pfscm_desktop.widgets.formatting import format_number
from pfscm_desktop.widgets.grid.model import CellModel

_Key = Qt.Key
_STEPS: dict[int, tuple[int, int]] = {
    _Key.Key_Up: (-1, 0),
    _Key.Key_Down: (1, 0),
    _Key.Key_Left: (0, -1),
    _Key.Key_Right: (0, 1),
}
MOVING_KEYS = (*_STEPS, _Key.Key_Home, _Key.Key_End, _Key.Key_PageUp, _Key.Key_PageDown)


class CellBlock(NamedTuple):
    rows: range
    columns: range

    @property
    def size(self) -> int:
        return len(self.rows) * len(self.columns)


def blocks_of(view: QAbstractItemView) -> list[CellBlock]:
    parts: Iterable[QItemSelectionRange] = view.selectionModel().selection()  # type: ignore[assignment]
    return [CellBlock(range(part.top(), part.bottom() + 1), range(part.left(), part.right() + 1)) for part in parts]


def selected_mask(model: CellModel, blocks: Sequence[CellBlock]) -> NDArray[np.bool_]:
    """Returns the selection as a mask [row, column], without the empty last row. Blocks may overlap."""
    mask = np.zeros((len(model.rows), len(model.headings)), dtype=bool)
    for rows, columns in blocks:
        mask[rows.start : rows.stop, columns.start : columns.stop] = True
    return mask


def selected_cells(model: CellModel, blocks: Sequence[CellBlock]) -> list[tuple[int, int]]:
    return [(row, column) for row, column in np.argwhere(selected_mask(model, blocks)).tolist()]


def selected_rows(model: CellModel, blocks: Sequence[CellBlock]) -> list[int]:
    return np.flatnonzero(selected_mask(model, blocks).any(axis=1)).tolist()


def selected_columns(blocks: Sequence[CellBlock]) -> list[int]:
    return sorted({column for block in blocks for column in block.columns})


def summary(model: CellModel, blocks: Sequence[CellBlock]) -> str:
    """Returns the status bar's sum, average and so on of several selected cells."""
    if sum(block.size for block in blocks) < 2:
        return ""
    mask = selected_mask(model, blocks)
    numbers = model.numbers[mask]
    numbers = numbers[~np.isnan(numbers)]
    if not numbers.size:
        return ""
    figures = {"Sum": numbers.sum(), "Average": round(numbers.mean(), 4), "Min": numbers.min(), "Max": numbers.max()}
    figures["Count"] = numbers.size
    if unlimited := np.count_nonzero(model.unlimited & mask):
        figures["With no limit"] = unlimited
    return "    ".join(f"{name}: {format_number(value)}" for name, value in figures.items())


def moved(model: CellModel, cell: tuple[int, int], key: int, far: bool, page: int) -> tuple[int, int]:
    """Returns the cell that a key moves to. `far` is Ctrl: to the data's edge, or with Home and End a corner."""
    row, column = cell
    last_row, last_column = max(len(model.rows) - 1, 0), len(model.headings) - 1
    if key == _Key.Key_Home:
        return (0 if far else row), 0
    if key == _Key.Key_End:
        return (last_row if far else row), last_column
    down, right = _STEPS.get(key, (page if key == _Key.Key_PageDown else -page, 0))
    if far and key in _STEPS:
        return _edge(model, row, column, down, right)
    return min(max(row + down, 0), model.rowCount() - 1), min(max(column + right, 0), last_column)


def next_within(block: CellBlock, cell: tuple[int, int], across: bool, step: int) -> tuple[int, int]:
    """Returns the next cell in a block, wrapping round. Tab goes `across` it, and Enter down."""
    row, column = cell[0] - block.rows.start, cell[1] - block.columns.start
    if across:
        row, column = divmod((row * len(block.columns) + column + step) % block.size, len(block.columns))
    else:
        column, row = divmod((column * len(block.rows) + row + step) % block.size, len(block.rows))
    return block.rows[row], block.columns[column]


def _edge(model: CellModel, row: int, column: int, down: int, right: int) -> tuple[int, int]:
    """Returns the end of a run of filled cells, or from there the start of the next."""

    def next_is_inside() -> bool:
        return 0 <= row + down < len(model.rows) and 0 <= column + right < len(model.headings)

    def filled(steps: int) -> bool:
        return model.value(row + steps * down, column + steps * right) is not None

    in_run = next_is_inside() and filled(0) and filled(1)
    while next_is_inside() and (filled(1) or not in_run):
        row, column = row + down, column + right
        if not in_run and filled(0):
            break
    return row, column
