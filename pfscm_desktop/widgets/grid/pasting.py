"""Lays a block from the clipboard over a grid, or says why it does not fit."""

from collections.abc import Sequence

from pfscm_desktop.widgets.formatting import counted
from pfscm_desktop.widgets.grid.clipboard import Pasted
from pfscm_desktop.widgets.grid.heading import Heading
from pfscm_desktop.widgets.grid.model import CellModel
from pfscm_desktop.widgets.grid.selection import Block, selected_cells
from pfscm_engine.facade.tables import Cell, EditError, Number, fold

_USE_IMPORT = "Import… can match the columns by their headers."


def paste(model: CellModel, blocks: Sequence[Block], pasted: Sequence[Sequence[Pasted]]) -> Block | None:
    """Returns the cells written. As in Excel, a block repeats over a selection that is a multiple of its size."""
    if not pasted:
        raise EditError("The clipboard holds no cells. Copy some in Excel or here, then paste.")
    if len(blocks) > 1:
        if len(pasted) > 1 or len(pasted[0]) > 1:
            raise EditError("A block cannot be pasted into separate selections. Select its top left cell.")
        _write(model, dict.fromkeys(selected_cells(model, blocks), pasted[0][0]))
        return None
    rows, columns = blocks[0]
    pasted = _without_headers(model.headings, columns.start, _fitted(model.headings, columns.start, pasted))
    if not pasted:
        return None
    height, width = len(pasted), len(pasted[0])
    rows = range(rows.start, max(min(rows.stop, len(model.rows)), rows.start + 1))
    down, across = (
        selected if selected % size == 0 else size for selected, size in ((len(rows), height), (len(columns), width))
    )
    target = Block(range(rows.start, rows.start + down), range(columns.start, columns.start + across))
    cells = {
        (row, column): pasted[i % height][j % width]
        for i, row in enumerate(target.rows)
        for j, column in enumerate(target.columns)
    }
    return target if _write(model, cells) else None


def _write(model: CellModel, cells: dict[tuple[int, int], Pasted]) -> bool:
    entries: dict[tuple[int, int], Cell] = {}
    for (row, column), (text, number) in cells.items():
        heading = model.headings[column]
        if not heading.editable and not heading.numeric and row < len(model.rows):
            # Values copied beside other names, or in another order, would land on the wrong rows.
            own = str(model.value(row, column) or "")
            if fold(text) != fold(own):
                raise EditError(f'Nothing was pasted: "{text}" falls on "{own}", which cannot be changed here.')
        numeric = number is not None and isinstance(model.declaration(model.source(row), column).kind, Number)
        entries[row, column] = number if numeric else text
    return model.write("Paste", entries)


def _fitted(headings: Sequence[Heading], left: int, pasted: Sequence[Sequence[Pasted]]) -> list[Sequence[Pasted]]:
    """Blank cells may hang over the last column. Anything else would be lost."""
    room = len(headings) - left
    if any(cell.text.strip() for line in pasted for cell in line[room:]):
        raise EditError(
            f"Nothing was pasted: the block has {counted(len(pasted[0]), 'column')}, and there is room for {room} "
            f"from {headings[left].title}. Start further left, add months first, or copy fewer columns."
        )
    return [line[:room] for line in pasted]


def _without_headers(
    headings: Sequence[Heading], left: int, pasted: Sequence[Sequence[Pasted]]
) -> Sequence[Sequence[Pasted]]:
    """Drops a first row of headers, once they are seen to fall on their own columns."""
    positions = {_header_key(heading.title): position for position, heading in enumerate(headings)}
    named = {
        left + offset: positions[key]
        for offset, cell in enumerate(pasted[0])
        if (key := _header_key(cell.text)) in positions
    }
    # Months may be labelled 1, 2, 3, which a row of figures can match by chance.
    in_words = [position for position in named.values() if not headings[position].title.replace(".", "").isdigit()]
    if len(in_words) < min(2, len(pasted[0])) or (len(pasted) == 1 and len(pasted[0]) == 1):
        return pasted
    for falls_on, belongs in named.items():
        if falls_on != belongs:
            raise EditError(
                f'Nothing was pasted: the copied "{headings[belongs].title}" column falls on '
                f'"{headings[falls_on].title}". {_USE_IMPORT}'
            )
    for offset, cell in enumerate(pasted[0]):
        heading, text = headings[left + offset], cell.text.strip()
        if text and fold(text) not in (fold(heading.title), fold(heading.column.title)):
            # Another unit, as in "Price (per kg)", needs converting, and another header may be other figures.
            raise EditError(
                f'Nothing was pasted: "{text}" falls on "{heading.month or heading.column.title}". {_USE_IMPORT}'
            )
    return pasted[1:]


def _header_key(text: str) -> str:
    return fold(text.partition("(")[0])
