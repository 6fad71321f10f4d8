"""Saves a network as a workbook."""

import os
from collections.abc import Sequence
from pathlib import Path

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from pfscm_engine.data.edits.renames import upgrade
from pfscm_engine.data.network import Network
from pfscm_engine.data.sheets import sheets_of
from pfscm_engine.excel.atomic import save_error
from pfscm_engine.excel.cell_writing import new_workbook, write_text
from pfscm_engine.excel.guide_sheets import ABOUT, HELP, LISTS, checksum, checksum_property, help_rows
from pfscm_engine.excel.workbook_kind import RESULTS_PROPERTY
from pfscm_engine.excel.writing.styles import NetworkStyles
from pfscm_engine.excel.writing.table_sheet import write_table
from pfscm_engine.excel.writing.validation import DropDowns

_OTHER_FORMATS = (".xlsm", ".xls", ".xlsb", ".ods", ".csv")


def write_network(network: Network, path: str | os.PathLike[str]) -> None:
    """Saves a network, mistakes and all. Raises SaveError, and leaves any earlier file whole, if it cannot."""
    write_network_naming(network, path, "")


def write_network_naming(network: Network, path: str | os.PathLike[str], results_name: str) -> None:
    """Saves a network, with the name of its results file as a document property, so that a lost one is noticed."""
    if Path(path).suffix.lower() in _OTHER_FORMATS:
        raise save_error(path, "PFSCM saves .xlsx workbooks. Choose a name that ends in .xlsx.")
    if (version := network.format_version) > 1:
        network = upgrade(network)[0]
    with new_workbook(path) as book:
        if results_name:
            book.set_custom_property(RESULTS_PROPERTY, results_name)
        styles, drop_downs = NetworkStyles(book), DropDowns(network)
        if network.notes:
            _write_texts(book.add_worksheet(ABOUT), [[ABOUT], *([note] for note in network.notes)], [120], styles)
        for name in sheets_of(version):
            write_table(book.add_worksheet(name), network, network[name], styles, drop_downs)
        _write_guide(book, HELP, help_rows(version), [16, 38, 70, 40, 20], styles)
        _write_guide(book, LISTS, drop_downs.list_rows(), [], styles).hide()


def _write_guide(
    book: Workbook, title: str, rows: list[list[str]], widths: Sequence[int], styles: NetworkStyles
) -> Worksheet:
    sheet = book.add_worksheet(title)
    _write_texts(sheet, rows, widths, styles)
    book.set_custom_property(checksum_property(title), checksum(text for row in rows for text in row))
    return sheet


def _write_texts(sheet: Worksheet, rows: list[list[str]], widths: Sequence[int], styles: NetworkStyles) -> None:
    sheet.freeze_panes(1, 0)
    for position, width in enumerate(widths):
        sheet.set_column(position, position, width)
    for number, row in enumerate(rows):
        starts_section = sheet.name == HELP and row[0]
        style = styles.name_header if number == 0 else styles.heading if starts_section else styles.paragraph
        for position, text in enumerate(row):
            if text:
                write_text(sheet, number, position, text, style)
