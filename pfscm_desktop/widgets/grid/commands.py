"""Copies, fills and adjusts a grid's selection. Each command is one write, and so one undo step."""

from collections.abc import Collection, Sequence

from pfscm_desktop.widgets.grid.model import CellModel
from pfscm_desktop.widgets.grid.selection import CellBlock, selected_cells, selected_columns, selected_rows
from pfscm_engine.facade.tables import Cell, EditError

_NEVER_ADJUSTED = ("Latitude", "Longitude", "Format version")


def copied(model: CellModel, blocks: Sequence[CellBlock], with_headers: bool = False) -> list[list[Cell]]:
    rows, columns = selected_rows(model, blocks), selected_columns(blocks)
    if len(blocks) > 1 and len(selected_cells(model, blocks)) != len(rows) * len(columns):
        raise EditError("Separate selections can be copied only if they share their rows or their columns.")
    block = model.cells[[model.rows[row] for row in rows]][:, columns].tolist()
    headings = [model.headings[column] for column in columns]
    return [[heading.month or heading.column.title for heading in headings], *block] if with_headers else block


def fill(model: CellModel, blocks: Sequence[CellBlock], value: Cell, label: str) -> bool:
    return model.write(label, dict.fromkeys(selected_cells(model, blocks), value))


def fill_down(model: CellModel, blocks: Sequence[CellBlock]) -> None:
    """Fills each block from its top row, or a single row from the one above it."""
    entries: dict[tuple[int, int], Cell] = {}
    for rows, columns in blocks:
        origin = rows.start if len(rows) > 1 else max(rows.start - 1, 0)
        for row in range(origin + 1, min(rows.stop, len(model.rows))):
            entries |= {(row, column): model.value(origin, column) for column in columns}
    model.write("Fill down", entries)


def fill_right(model: CellModel, blocks: Sequence[CellBlock]) -> None:
    """Fills each block from its first column, or a single column from the one before it."""
    entries: dict[tuple[int, int], Cell] = {}
    for rows, columns in blocks:
        origin = columns.start if len(columns) > 1 else max(columns.start - 1, 0)
        for row in range(rows.start, min(rows.stop, len(model.rows))):
            entries |= {(row, column): model.value(row, origin) for column in range(origin + 1, columns.stop)}
    model.write("Fill right", entries)


def repeat(model: CellModel, source: CellBlock, target: CellBlock) -> None:
    """Tiles `target` with the block that it extends."""
    (rows, columns), height, width = source, len(source.rows), len(source.columns)
    entries = {
        (row, column): model.value(rows[(row - rows.start) % height], columns[(column - columns.start) % width])
        for row, column in selected_cells(model, [target])
        if row not in rows or column not in columns
    }
    model.write("Fill", entries)


def adjustable(model: CellModel, blocks: Sequence[CellBlock]) -> dict[str, dict[tuple[int, int], float]]:
    """Returns the selected numbers by their field's title. Blanks are left out, so "no limit" stays."""
    fields: dict[str, dict[tuple[int, int], float]] = {}
    for row, column in selected_cells(model, blocks):
        value, declared = model.value(row, column), model.declaration(model.rows[row], column)
        is_number = isinstance(value, float) or (model.rows[row], column) in model.varied
        if is_number and model.headings[column].editable and declared.header not in _NEVER_ADJUSTED:
            fields.setdefault(declared.title, {})[row, column] = value if isinstance(value, float) else 0.0
    return fields


def adjust(model: CellModel, blocks: Sequence[CellBlock], percent: float, fields: Collection[str]) -> None:
    chosen = (numbers for field, numbers in adjustable(model, blocks).items() if field in fields)
    model.adjust([cell for numbers in chosen for cell in numbers], percent)
