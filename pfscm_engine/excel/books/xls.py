"""Reads the .xls files of Excel 97 to 2003."""

import io

import xlrd
from xlrd.compdoc import CompDocError

from pfscm_engine.excel.books.book import AddRow, Book
from pfscm_engine.excel.books.number_formats import number_reader, text_reader
from pfscm_engine.excel.grid import Grid, Row


class XlsBook(Book):
    """An .xls file. Raises PermissionError for one that is encrypted, and ValueError for one that is damaged."""

    def __init__(self, content: bytes) -> None:
        super().__init__()
        try:
            self._book = xlrd.open_workbook(
                file_contents=content, logfile=io.StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
            )
        except (xlrd.XLRDError, CompDocError, AssertionError) as error:
            raise (PermissionError if "encrypted" in str(error) else ValueError)(error) from error
        self.titles, self.extras = self._book.sheet_names(), ["the .xls format"]
        codes = {key: entry.format_str or "" for key, entry in self._book.format_map.items()}
        formats = [codes.get(style.format_key, "") for style in self._book.xf_list]
        self._readers = [number_reader(code, bool(self._book.datemode)) or float for code in formats]
        self._text_readers = [text_reader(code) or str for code in formats]

    def _fill(self, grid: Grid, add_row: AddRow) -> None:
        try:
            sheet = self._book.sheet_by_name(grid.title)
        except (xlrd.XLRDError, AssertionError) as error:
            raise ValueError(error) from error
        self._book.unload_sheet(grid.title)
        if sheet.visibility:
            self.hidden.add(grid.title)
        grid.merged = [(top + 1, left + 1, bottom, right) for top, bottom, left, right in sheet.merged_cells]
        grid.hidden_rows = {index + 1 for index, entry in sheet.rowinfo_map.items() if entry.hidden}
        grid.hidden_columns = {index + 1 for index, entry in sheet.colinfo_map.items() if entry.hidden}
        for index in range(sheet.nrows):
            row: Row = {}
            for column, (kind, value) in enumerate(zip(sheet.row_types(index), sheet.row_values(index), strict=True)):
                if kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                    row[column + 1] = self._readers[sheet.cell_xf_index(index, column)](value)
                elif kind == xlrd.XL_CELL_ERROR:
                    row[column + 1] = xlrd.error_text_from_code.get(value, "#ERROR!")
                elif kind == xlrd.XL_CELL_BOOLEAN:
                    row[column + 1] = "TRUE" if value else "FALSE"
                elif value:
                    row[column + 1] = self._text_readers[sheet.cell_xf_index(index, column)](value)
            if row:
                add_row(index + 1, row)
