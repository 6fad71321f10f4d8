"""Writes cells through XlsxWriter, keeping every digit and treating all text as text."""

import contextlib
import os
import tempfile
from collections.abc import Iterator
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.format import Format
from xlsxwriter.utility import xl_rowcol_to_cell_fast
from xlsxwriter.worksheet import Worksheet

from pfscm_engine.data.problems import cell_address
from pfscm_engine.excel.atomic import replacing, save_error

_LONGEST_TEXT = 32_767
_LAST_ROW = 1_048_575


class _Unwritable(ValueError):
    """A cell that Excel cannot hold, which XlsxWriter would cut short or drop without a word."""


class _Exact(float):
    """A float that is written in full. XlsxWriter formats numbers to 16 digits, and some need 17."""

    def __format__(self, _: str) -> str:
        return float.__repr__(self).removesuffix(".0")


class _QuickSheet(Worksheet):
    """A worksheet that writes formatted numbers directly, since XlsxWriter's way takes most of a save."""

    def _write_cell(self, row: int, col: int, cell: Any) -> None:
        if cell.format and type(cell).__name__ == "Number":
            place, style = xl_rowcol_to_cell_fast(row, col), cell.format._get_xf_index()
            self.fh.write(f'<c r="{place}" s="{style}"><v>{cell.number:.16G}</v></c>')
        else:
            super()._write_cell(row, col, cell)


@contextlib.contextmanager
def new_workbook(path: str | os.PathLike[str]) -> Iterator[Workbook]:
    """Yields a workbook that replaces `path` when the block ends. Write each sheet's rows from the top down."""
    with replacing(path) as temporary, tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        book = Workbook(temporary, {"constant_memory": True, "tmpdir": scratch})
        book.worksheet_class = _QuickSheet
        try:
            yield book
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None
        except _Unwritable as error:
            raise save_error(path, str(error)) from None
        finally:
            for sheet in book.worksheets():
                with contextlib.suppress(OSError):
                    sheet.row_data_fh.close()


def write_number(sheet: Worksheet, row: int, column: int, value: float, style: Format | None = None) -> None:
    sheet.write_number(row, column, _Exact(value), style)


def write_text(sheet: Worksheet, row: int, column: int, text: str, style: Format | None = None) -> None:
    if len(text) > _LONGEST_TEXT or row > _LAST_ROW:
        place = cell_address(sheet.name, row + 1, column + 1)
        raise _Unwritable(f"{place} is past Excel's limit on rows, or on a cell's text. Shorten it.")
    if not text.isascii():
        text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would copy this into the file as its own markup.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], *([style] if style else []))
    else:
        sheet.write_string(row, column, text, style)
