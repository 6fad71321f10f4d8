"""Lays a block from the clipboard over a grid, or says why it does not fit."""

import re
from collections.abc import Sequence

import numpy as np

from pfscm_desktop.widgets.formatting import counted, decimal_mark
from pfscm_desktop.widgets.grid.clipboard import PastedCell, pasted_value
from pfscm_desktop.widgets.grid.heading import ColumnHeading
from pfscm_desktop.widgets.grid.model import CellModel
from pfscm_desktop.widgets.grid.selection import CellBlock, selected_cells
from pfscm_engine.facade import tables
from pfscm_engine.facade.tables import Cell, EditError, Number

_USE_IMPORT = "Import… can match the columns by their headers."
_NO_HEADER = re.compile(r"[#=].*|\W*\d[\d.,]*\D*|n\W?[adv]\W?|nan|null|none|tb[acd]|no limit")
"""An error, a formula, an amount in an unknown unit, or a word for a missing value."""
_LEAST_NUMBERED_MONTHS = 3
_ROUNDING = 0.005
"""How far a total may be from the sum of figures that are shown rounded."""


def paste(model: CellModel, blocks: Sequence[CellBlock], pasted: Sequence[Sequence[PastedCell]]) -> CellBlock | None:
    """Returns the cells written. As in Excel, a block repeats over a selection that is a multiple of its size."""
    if not pasted:
        raise EditError("The clipboard holds no cells. Copy some in Excel or here, then paste.")
    if len(blocks) > 1:
        if len(pasted) > 1 or len(pasted[0]) > 1:
            raise EditError("A block cannot be pasted into separate selections. Select its top left cell.")
        _write(model, dict.fromkeys(selected_cells(model, blocks), pasted[0][0]))
        return None
    rows, columns = blocks[0]
    pasted = _without_headers(model, columns.start, _fitted(model.headings, columns.start, pasted))
    pasted, totals = _without_totals(model, columns.start, pasted)
    height, width = len(pasted), len(pasted[0])
    rows = range(rows.start, max(min(rows.stop, len(model.rows)), rows.start + 1))
    down, across = (
        selected if selected % size == 0 else size for selected, size in ((len(rows), height), (len(columns), width))
    )
    target = CellBlock(range(rows.start, rows.start + down), range(columns.start, columns.start + across))
    cells = {
        (row, column): pasted[i % height][j % width]
        for i, row in enumerate(target.rows)
        for j, column in enumerate(target.columns)
    }
    if not _write(model, cells):
        return None
    if totals:
        left_out = (
            f'The row "{totals[0]}" was' if len(totals) == 1 else f'{len(totals)} rows, such as "{totals[0]}", were'
        )
        model.warned.emit(f"{left_out} left out as a total. If that is a real name, paste its row by itself.")
    return target


def _without_totals(
    model: CellModel, left: int, pasted: Sequence[Sequence[PastedCell]]
) -> tuple[Sequence[Sequence[PastedCell]], list[str]]:
    """Returns the rows of data, and the labels of the totals. "Total Agro" is one only if it adds up its neighbours."""
    headings = model.headings[left : left + len(pasted[0])]
    names = [at for at in range(min(model.frozen - left, len(headings))) if not headings[at].numeric]
    groups = {
        row: (line[at].text.strip(), at, group)
        for row, line in enumerate(pasted)
        for at in reversed(names)
        if (group := tables.totalled_group(line[at].text)) is not None
    }
    if len(groups) in (0, len(pasted)):
        return pasted, []
    summed = [(at, heading.column) for at, heading in enumerate(headings) if heading.summed]
    cells = [[tables.parse_cell(line[at].text, column, decimal_mark()) for at, column in summed] for line in pasted]
    tons = np.array([[cell if isinstance(cell, float) else 0.0 for cell in line] for line in cells])
    data, totals = np.array([row not in groups for row in range(len(pasted))]), {}
    for row, (label, at, group) in groups.items():
        known = [*model.cells[:, left + at].tolist(), *(model.choices(left + at) or ())]
        runs = (tons[:row][data[:row]][::-1], tons[row:][data[row:]])
        # A subtotal of one row equals it, as a customer's figures may by chance, so its label must name that row.
        is_named = row > 0 and any(group in tables.fold(cell.text) for cell in pasted[row - 1])
        sums = (run.cumsum(axis=0)[0 if is_named else 1 :] for run in runs)
        adds_up = tons[row].any() and any(np.isclose(each, tons[row], _ROUNDING).all(axis=1).any() for each in sums)
        if label not in known and (not group or adds_up):
            totals[row] = label
    return [line for row, line in enumerate(pasted) if row not in totals], list(totals.values())


def _write(model: CellModel, cells: dict[tuple[int, int], PastedCell]) -> bool:
    entries: dict[tuple[int, int], Cell] = {}
    for (row, column), cell in cells.items():
        heading = model.headings[column]
        if not heading.editable and not heading.numeric and row < len(model.rows):
            # Values copied beside other names, or in another order, would land on the wrong rows.
            own = str(model.value(row, column) or "")
            if tables.fold(cell.text) != tables.fold(own):
                raise EditError(f'Nothing was pasted: "{cell.text}" falls on "{own}", which cannot be changed here.')
        declared = model.declaration(model.source(row), column)
        is_number = heading.editable and isinstance(declared.kind, Number)
        entries[row, column] = pasted_value(cell, declared, model.currency) if is_number else cell.text
    return model.write("Paste", entries)


def _fitted(
    headings: Sequence[ColumnHeading], left: int, pasted: Sequence[Sequence[PastedCell]]
) -> list[Sequence[PastedCell]]:
    """Cuts off blank cells that hang over the last column. Raises EditError if any others do."""
    room = len(headings) - left
    if any(cell.text.strip() for line in pasted for cell in line[room:]):
        raise EditError(
            f"Nothing was pasted: the block has {counted(len(pasted[0]), 'column')}, and there is room for {room} "
            f"from {headings[left].title}. Start further left, add months first, or copy fewer columns."
        )
    return [line[:room] for line in pasted]


def _without_headers(
    model: CellModel, left: int, pasted: Sequence[Sequence[PastedCell]]
) -> Sequence[Sequence[PastedCell]]:
    """Drops a first row of headers that fall on their own columns, and raises EditError for any other headers.

    A row that only looks like headers is refused and never dropped, since that would move every row below it up.
    """
    if len(pasted) == len(pasted[0]) == 1:
        return pasted
    lines = [[cell.text.strip() for cell in line] for line in pasted]
    headings = model.headings[left : left + len(lines[0])]
    if skipped := int(_names_columns(model, headings, lines[0])):
        _check_headers(model, left, lines[0])
    if len(lines) == skipped:
        raise EditError("Nothing was pasted: the clipboard holds only headers. Copy the rows below them too.")
    for number, line in enumerate(lines[skipped:], start=skipped + 1):
        is_first = number == skipped + 1 < len(lines)
        if (len(line) > 1 and _names_columns(model, headings, line)) or (
            is_first and _looks_like_headers(model, headings, line)
        ):
            raise EditError(
                f'Nothing was pasted: row {number} of the block, with "{next(filter(None, line))}", looks like '
                f"headers. Copy the figures without it, and that row by itself if it is data. {_USE_IMPORT}"
            )
    return pasted[skipped:]


def _is_label(text: str, heading: ColumnHeading, currency: str) -> bool:
    """Tells whether text that falls on a number column is a word or a month, and no amount or missing value."""
    if not isinstance(value := tables.parse_cell(text, heading.column, decimal_mark(), currency), str):
        return False
    if value in getattr(heading.column.kind, "words", ()) or _NO_HEADER.fullmatch(tables.fold(value)):
        return False
    return bool(
        re.fullmatch(r"\D*[^\W\d]\D*", tables.split_unit(value)[0])
        or (heading.month and tables.read_months([value])[0])
    )


def _holds_labels(model: CellModel, headings: Sequence[ColumnHeading], line: Sequence[str]) -> bool:
    """Tells whether the row's number columns hold nothing but labels and blanks."""
    cells = ((text, heading) for text, heading in zip(line, headings, strict=True) if text and heading.numeric)
    return all(text == heading.month or _is_label(text, heading, model.currency) for text, heading in cells)


def _names_columns(model: CellModel, headings: Sequence[ColumnHeading], line: Sequence[str]) -> bool:
    """Tells whether the row spells out this table's headers. One may be a site's name, as "Mine" can be."""
    if not any(re.search(r"[^\d.,\s]", text) for text in line):
        return False
    found = [column for columns in _named_columns(model, line) for column in columns[:1]]
    # Months may be labelled 1, 2, 3, which a row of figures can match by chance.
    in_words = sum(not model.headings[column].title.replace(".", "").isdigit() for column in found)
    return in_words > 1 or (in_words == 1 and len(found) >= min(2, len(line)) and _holds_labels(model, headings, line))


def _named_columns(model: CellModel, line: Sequence[str]) -> list[list[int]]:
    """Returns, for each text, the columns that it is the header of. "January" and "Jan-27" name the month "Jan"."""
    keys = [tables.fold_title(tables.split_unit(heading.title)[0]) for heading in model.headings]
    texts = (tables.fold_title(tables.split_unit(text)[0]) for text in line)
    named = [[column for column, key in enumerate(keys) if key == text] for text in texts]
    months = [column for column, heading in enumerate(model.headings) if heading.month]
    # Only a row without figures is read as months, which is slow.
    if months and not any(re.fullmatch(r"[\d.,]{1,5}", text) for text in line):
        same = tables.same_months(line, [model.headings[column].title for column in months])
        named = [columns or [months[at] for at in alike] for columns, alike in zip(named, same, strict=True)]
    return named


def _check_headers(model: CellModel, left: int, line: Sequence[str]) -> None:
    """Raises EditError unless each header falls on its own column, in that column's unit."""
    for column, (text, named) in enumerate(zip(line, _named_columns(model, line), strict=True), start=left):
        heading, unit = model.headings[column], tables.fold(tables.split_unit(text)[1])
        if named and column not in named:
            fault = f'the copied "{model.headings[named[0]].title}" column falls on "{heading.title}"'
        elif not text or text == heading.title or (named and unit in ("", tables.fold(heading.column.unit))):
            continue
        else:  # Another unit, as in "Price (per kg)", needs converting, and another header may be other figures.
            fault = f'"{text}" falls on "{heading.month or heading.column.title}"'
        raise EditError(f"Nothing was pasted: {fault}. {_USE_IMPORT}")


def _looks_like_headers(model: CellModel, headings: Sequence[ColumnHeading], line: Sequence[str]) -> bool:
    """Tells whether the row has words where numbers belong, as other headers have, or numbers the months."""
    cells = [(text, heading) for text, heading in zip(line, headings, strict=True) if text and heading.numeric]
    months = [text for text, heading in cells if heading.month]
    if len(months) >= _LEAST_NUMBERED_MONTHS and (
        months == [heading.month for _, heading in cells if heading.month]
        or (len(months) >= 2 * _LEAST_NUMBERED_MONTHS and months == [str(at + 1) for at in range(len(months))])
        or (len(set(months)) == len(months) and all(re.fullmatch(r"20\d\d\.?(0[1-9]|1[0-2])", text) for text in months))
    ):
        return True
    labels = sum(_is_label(text, heading, model.currency) for text, heading in cells)
    return labels > 0 and (_holds_labels(model, headings, line) or labels == len(cells) - len(months) > 1)
