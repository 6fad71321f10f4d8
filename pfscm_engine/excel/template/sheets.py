"""Refreshes one of our sheets inside the template, and keeps what the company has added to it."""

import re
from collections.abc import Iterator
from copy import copy
from typing import Any

from openpyxl.formula.translate import Translator
from openpyxl.utils import get_column_letter, range_boundaries
from openpyxl.worksheet.table import TableColumn

from pfscm_engine.excel.template.references import AxisChange, Labels, TableChange
from pfscm_engine.reports.report import TOTAL

_LISTS = (("Figure", "Value"), ("Setting", "Value"))
_OUR_NUMBER_FORMAT = re.compile(r'General|#,##0(\.0+)?(%|;.*"?–"?)')
_PAGE_SET_UP = ("page_margins", "print_options", "HeaderFooter", "sheet_properties", "views", "sheet_format")


def value_at(sheet: Any, row: int, column: int) -> Any:
    """Returns a cell's value. Asking openpyxl would create the cell."""
    cell = sheet._cells.get((row, column))
    return None if cell is None else cell.value


def first_headers(sheet: Any) -> tuple[str, str]:
    return str(value_at(sheet, 1, 1) or ""), str(value_at(sheet, 1, 2) or "")


def has_our_footer(sheet: Any) -> bool:
    return sheet.oddFooter.right.text == "Page &P of &N" and (sheet.oddFooter.left.text or "").startswith("&A")


def is_blank(sheet: Any) -> bool:
    return all(cell.value is None for cell in sheet._cells.values())


class SheetRefresher:
    """Puts the cells of `fresh` into `sheet`. With no `fresh`, it empties a table that the result does not have."""

    def __init__(self, sheet: Any, fresh: Any | None) -> None:
        self._sheet, self._fresh, self._is_new = sheet, fresh, is_blank(sheet)
        self._styles: dict[tuple[int, ...], Any] = {}
        self._is_table = fresh is None or bool(fresh.auto_filter.ref)
        self._is_list = fresh is not None and first_headers(fresh) in _LISTS and not self._is_table
        self._has_headers = fresh is None or bool(fresh.freeze_panes)
        self._height, self._width = self._old_size()
        self._keys = _key_count(fresh or sheet) if self._is_table else 1
        self._old = self._labels(self._height, self._width)
        self._size = (1, self._width) if fresh is None else (fresh.max_row, _last_column(fresh))
        self.warnings: list[str] = []

    def refresh(self) -> TableChange | None:
        """Returns how the rows and columns have changed. None for a sheet that was blank, or that is no table."""
        sheet, fresh = self._sheet, self._fresh
        if fresh is None:
            self._take_old_cells(first_row=2)
            sheet.sheet_properties.tabColor = None
            if has_our_footer(sheet):
                sheet.oddHeader = type(sheet.oddHeader)()
        else:
            rows = self._rows_as_they_were() if self._is_list else {row: row for row in range(1, fresh.max_row + 1)}
            self._size = max(rows.values()), self._size[1]
            old = self._take_old_cells()
            self._copy_cells(rows, old)
            self._copy_layout(rows)
        if self._is_new or not self._has_headers:
            return None
        new = self._labels(*self._size)
        change = TableChange(AxisChange(self._old[0], new[0]), AxisChange(self._old[1], new[1]))
        self._warn_of_typed_columns(change)
        return change

    def fit_additions(self, change: TableChange) -> None:
        """Fits the company's formula columns and Excel tables to the rows. Call it once references have moved."""
        sheet, old, new = self._sheet, change.rows.old, change.rows.new
        for column in range(max(self._width, self._size[1]) + 1, sheet.max_column + 1) if self._is_table else ():
            cells = [sheet._cells.get((row, column)) for row in range(2, old.last + 1)]
            if all(cell and cell.data_type == "f" and isinstance(cell.value, str) for cell in cells):
                self._fill_down(column, old, new)
        for table in sheet.tables.values():
            if table.ref.startswith("A1:"):
                self._fit_table(table, new)

    def _old_size(self) -> tuple[int, int]:
        """Returns the rows and columns that were ours: up to a gap, a total, or a column of formulas or notes."""
        sheet, fresh = self._sheet, self._fresh
        if not self._has_headers:
            return sheet.max_row, sheet.max_column
        ours = {cell.value for cell in fresh[1]} if fresh else set()
        width = 0
        while (header := value_at(sheet, 1, width + 1)) is not None:
            below = [cell for row in range(2, sheet.max_row + 1) if (cell := sheet._cells.get((row, width + 1)))]
            kinds = [cell.data_type for cell in below if cell.value is not None]
            is_note = fresh and width >= _key_count(fresh) and "s" in kinds and "n" not in kinds
            if header not in ours and (kinds[:1] == ["f"] or (is_note and (self._is_table or self._is_list))):
                break
            width += 1
            if header == TOTAL:
                break
        height = int(width > 0)
        while any(value_at(sheet, height + 1, column) is not None for column in range(1, width + 1)):
            height += 1
        return height, width

    def _labels(self, height: int, width: int) -> tuple[Labels, Labels]:
        def name(row: int) -> str:
            names = (value_at(self._sheet, row, column) for column in range(1, self._keys + 1))
            return ", ".join(str(each) for each in names if each is not None)

        headers = [str(value_at(self._sheet, 1, column) or "") for column in range(1, width + 1)]
        return Labels.of(["header", *map(name, range(2, height + 1))]), Labels.of(headers)

    def _rows_as_they_were(self) -> dict[int, int]:
        """Gives each figure of a list its old row, since formulas read it there. New ones go at the end."""
        assert self._fresh
        was = {name: row for row, name in enumerate(self._old[0].names, start=1)}
        rows, end = {1: 1}, max(self._height, 1)
        for row in range(2, self._fresh.max_row + 1):
            rows[row] = was.pop(str(value_at(self._fresh, row, 1)), end + 1)
            end = max(end, rows[row])
        return rows

    def _take_old_cells(self, first_row: int = 1) -> dict[tuple[int, int], Any]:
        """Removes and returns our old cells, and any of the company's that lie in the way."""
        sheet, (height, width) = self._sheet, self._size
        for merged in list(sheet.merged_cells.ranges):
            if merged.min_row <= max(height, self._height) and merged.min_col <= max(width, self._width):
                sheet.unmerge_cells(merged.coord)
        taken, lost = {}, []
        for (row, column), cell in sorted(sheet._cells.items()):
            was_ours = row <= self._height and column <= self._width and (self._has_headers or cell.data_type != "f")
            if row >= first_row and (was_ours or (row <= height and column <= width)):
                taken[row, column] = sheet._cells.pop((row, column))
                if cell.comment or cell.data_type == "f" or (cell.value is not None and not was_ours):
                    lost.append(cell.coordinate)
        if lost:
            more = f" and {len(lost) - 1:,} more cells" if len(lost) > 1 else ""
            self.warnings.append(
                f'What you put in {lost[0]}{more} of "{sheet.title}" gives way to the new figures. '
                "Keep your own cells on a sheet of your own."
            )
        return taken

    def _copy_cells(self, rows: dict[int, int], old: dict[tuple[int, int], Any]) -> None:
        sheet, fresh = self._sheet, self._fresh
        assert fresh
        keeps_look = self._is_table and self._width == self._size[1] and self._height > 1
        last_row = fresh.max_row  # openpyxl goes through every cell for this.
        has_total = value_at(fresh, last_row, 1) == TOTAL
        for (row, column), source in fresh._cells.items():
            cell = sheet.cell(rows[row], column)
            # Set past openpyxl, which would take "=North" for a formula, and round a number to 16 digits.
            cell._value = repr(source.value) if isinstance(source.value, float) else source.value
            cell.data_type = source.data_type
            was = len(self._old[0].names) if has_total and row == last_row else min(row, self._old[0].last)
            if keeps_look and (like := old.get((was, column))) and like.has_style:
                cell._style = copy(like._style)
                if _OUR_NUMBER_FORMAT.fullmatch(like.number_format.replace("\\", "")):
                    cell.number_format = source.number_format
            else:
                self._copy_style(source, cell)
        if self._is_list:
            # A figure that this result lacks keeps its name and its row, with no value.
            for row in set(range(2, self._height + 1)) - set(rows.values()):
                sheet._cells[row, 1] = old[row, 1] if (row, 1) in old else sheet.cell(row, 1)
                self._size = max(self._size[0], row), self._size[1]

    def _copy_style(self, source: Any, cell: Any) -> None:
        key = tuple(source._style or ())
        if key not in self._styles:
            for part in ("font", "fill", "border", "alignment", "number_format"):
                setattr(cell, part, copy(getattr(source, part)))
            self._styles[key] = cell._style
        cell._style = copy(self._styles[key])

    def _copy_layout(self, rows: dict[int, int]) -> None:
        sheet, fresh, (height, width) = self._sheet, self._fresh, self._size
        assert fresh
        if self._is_new:
            for part in _PAGE_SET_UP:
                setattr(sheet, part, copy(getattr(fresh, part)))
            sheet.sheet_view.tabSelected, sheet.sheet_state = False, fresh.sheet_state
            for area in fresh.conditional_formatting:
                for rule in area.rules:
                    sheet.conditional_formatting.add(str(area.sqref), rule)
        if self._is_new or (self._is_table and self._width != width):
            for part in ("orientation", "paperSize", "fitToWidth", "fitToHeight", "pageOrder", "scale"):
                setattr(sheet.page_setup, part, getattr(fresh.page_setup, part))
            sheet.print_title_rows, sheet.print_title_cols = fresh.print_title_rows, fresh.print_title_cols
        if has_our_footer(sheet):
            sheet.oddHeader, sheet.oddFooter = fresh.oddHeader, fresh.oddFooter  # They hold the date and the unit.
        sheet.sheet_properties.tabColor = fresh.sheet_properties.tabColor
        sheet.row_breaks = fresh.row_breaks
        for merged in fresh.merged_cells.ranges:
            sheet.merge_cells(merged.coord)
        self._widen_columns()
        for row, moved in rows.items():
            # A filter's hidden rows would now hide other names.
            if row in fresh.row_dimensions or moved in sheet.row_dimensions:
                sheet.row_dimensions[moved].height = fresh.row_dimensions[row].height
                sheet.row_dimensions[moved].hidden = False
        if fresh.print_area:
            beside = max(width, _last_column(sheet))
            last = height if self._is_list else fresh.print_area.rpartition("$")[2]
            sheet.print_area = f"A1:{get_column_letter(beside)}{last}" if self._has_headers else fresh.print_area
        if self._is_table and not sheet.tables:
            sheet.auto_filter = copy(fresh.auto_filter)

    def _widen_columns(self) -> None:
        """Gives each column the company's width or ours, whichever is wider."""
        assert self._fresh
        own, ours = self._sheet.column_dimensions, self._fresh.column_dimensions
        for group in [group for group in own.values() if group.min and group.min <= self._size[1]]:
            last, group.max = group.max, group.min
            for column in range(group.min + 1, min(last, self._size[1] + 1) + 1):
                single = own[get_column_letter(column)] = copy(group)
                single.index, single.min = get_column_letter(column), column
                single.max = last if column > self._size[1] else column
        for group in ours.values():
            for letter in map(get_column_letter, range(group.min, group.max + 1)):
                is_set = self._has_headers and letter in own
                own[letter].width = max(own[letter].width, group.width) if is_set else group.width
                own[letter].hidden = group.hidden or (is_set and self._width == self._size[1] and own[letter].hidden)

    def _warn_of_typed_columns(self, change: TableChange) -> None:
        if change.rows.old == change.rows.new or self._is_list:
            return
        beside = range(max(self._width, self._size[1]) + 1, self._sheet.max_column + 1)
        if typed := next(self._typed_cells(beside), None):
            self.warnings.append(
                f'What you typed beside the table on "{self._sheet.title}", from {typed}, stays in its rows, but '
                "those now hold other names. Check it."
            )

    def _typed_cells(self, columns: range) -> Iterator[str]:
        for (row, column), cell in sorted(self._sheet._cells.items()):
            if 1 < row <= self._height and column in columns and cell.value is not None and cell.data_type != "f":
                yield cell.coordinate

    def _fill_down(self, column: int, old: Labels, new: Labels) -> None:
        sheet = self._sheet
        model, total = sheet.cell(old.last, column), old.has_total and sheet._cells.pop((old.last + 1, column), None)
        for row in range(new.last + 1, old.last + 1):
            del sheet._cells[row, column]
        for row in range(old.last + 1, new.last + 1):
            cell = sheet.cell(row, column)
            cell.value = Translator(model.value, model.coordinate).translate_formula(cell.coordinate)
            cell._style = copy(model._style)
        if total:
            total.row = new.last + 1
            sheet._cells[total.row, column] = total

    def _fit_table(self, table: Any, rows: Labels) -> None:
        """Excel refuses a file in which a table's columns are not named as their header cells are."""
        _, _, last_column, last_row = range_boundaries(table.ref)
        width = max(self._size[1], last_column if last_column > self._width else 0)
        had_total = last_row > self._old[0].last
        table.ref = f"A1:{get_column_letter(width)}{rows.last + had_total}"
        table.sortState = None
        if table.autoFilter:
            table.autoFilter.ref = f"A1:{get_column_letter(width)}{rows.last + had_total - (table.totalsRowCount or 0)}"
            table.autoFilter.filterColumn, table.autoFilter.sortState = [], None
        was = {column.name: column for column in table.tableColumns}
        table.tableColumns = []
        for number in range(1, width + 1):
            name = str(value_at(self._sheet, 1, number) or f"Column{number}")
            if name.casefold() in {column.name.casefold() for column in table.tableColumns}:
                name += str(number)
            header = self._sheet.cell(1, number)
            header._value, header.data_type = name, "s"
            table.tableColumns.append(was.pop(name, None) or TableColumn(id=number, name=name))
            table.tableColumns[-1].id = number
        if was:
            self.warnings.append(
                f'The Excel table {table.displayName} no longer has the column "{next(iter(was))}". '
                "Check the formulas that name it."
            )


def _last_column(sheet: Any) -> int:
    return max((column for (_, column), cell in sheet._cells.items() if cell.value is not None), default=1)


def _key_count(sheet: Any) -> int:
    """Returns how many columns of a table hold names. Our headers of numbers stand at the right."""
    headers = sheet[1]
    return max(next((at for at, cell in enumerate(headers) if cell.alignment.horizontal == "right"), len(headers)), 1)
