"""A grid's selection, as rectangles of rows and columns on screen."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QItemSelectionRange
from PySide6.QtWidgets import QAbstractItemView

from pfscm_desktop.tables.cell_model import CellModel
from pfscm_desktop.tables.number_format import format_number


class Block(NamedTuple):
    rows: range
    columns: range

    @property
    def size(self) -> int:
        return len(self.rows) * len(self.columns)


def blocks_of(view: QAbstractItemView) -> list[Block]:
    parts: Iterable[QItemSelectionRange] = view.selectionModel().selection()  # type: ignore[assignment]
    return [Block(range(part.top(), part.bottom() + 1), range(part.left(), part.right() + 1)) for part in parts]


def selected_mask(model: CellModel, blocks: Sequence[Block]) -> NDArray[np.bool_]:
    """[row, column], without the empty last row. Blocks may overlap."""
    mask = np.zeros((len(model.rows), len(model.headings)), dtype=bool)
    for rows, columns in blocks:
        mask[rows.start : rows.stop, columns.start : columns.stop] = True
    return mask


def selected_cells(model: CellModel, blocks: Sequence[Block]) -> list[tuple[int, int]]:
    return [(row, column) for row, column in np.argwhere(selected_mask(model, blocks)).tolist()]


def selected_rows(model: CellModel, blocks: Sequence[Block]) -> list[int]:
    return np.flatnonzero(selected_mask(model, blocks).any(axis=1)).tolist()


def selected_columns(blocks: Sequence[Block]) -> list[int]:
    return sorted({column for block in blocks for column in block.columns})


def summary(model: CellModel, blocks: Sequence[Block]) -> str:
    """The status bar's line about several selected cells."""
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
