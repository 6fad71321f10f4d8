"""Workbooks for tests, made with another library than the one that saves ours, and then made untidy."""

import zipfile

import openpyxl
import pytest
from openpyxl.packaging.custom import StringProperty

from pfscm_engine.data.network import Network
from pfscm_engine.data.problems import InputError
from pfscm_engine.data.sheets import SETTINGS, sheets_of
from pfscm_engine.excel.network_reader import open_workbook, read_network

MONTHS = ("Jan 2027", "Feb 2027", "Mar 2027")
ROWS = {
    "Products": [("SSP", 1, 0.53, 0.09, 0.3, 0.25, 0.2), ("DAP", 2, 0.4, 0.1, 0.35, 0.3, 0.15)],
    "Recipes": [("SSP", "Phosphate", 0.64), ("SSP", "Sulfuric acid", 0.37), ("DAP", "Ammonia", 0.23)],
    "Mines": [("Mine Yazd", 31.8, 55.6, 85, 1200, 1234.5, 1300)],
    "Suppliers": [
        ("Chem", "Sulfuric acid", 34.4, 47.1, 60, 500, 500, 700),
        ("Chem", "Ammonia", 34.4, 47.1, 300, 400, 410, 420),
    ],
    "Manufacturers": [("Plant", 33.0, 52.9, 5000, 1.5)],
    "Production": [("Plant", "SSP", 110, 900, 910, 920), ("Plant", "DAP", 150, 300, 310, 320)],
    "Distributors": [("Tehran", 35.7, 51.4, 800, 2.5), ("Fars", 29.6, 52.5, None, 2)],
    "Farms": [
        ("Café", "Tehran", 35.9, 51.1, 10, 20, 30),
        ("East", "Tehran", 35.5, 51.9, 11, 0, 31),
        ("South", "Fars", 29.1, 52.2, 12, 22, 32),
    ],
    "Farm response": [("East", "SSP", 0.28, None, 0.21)],
    "Farm minimum": [("Café", "SSP", 5, 6, 7)],
    "Farm maximum": [("Café", "SSP", 100, None, 120)],
    "Opening stock": [("Plant", "SSP", 50), ("Centre", "Phosphate", 20)],
    "Closing stock": [("Tehran", "DAP", 10)],
    "Recycling": [("Centre", 34.3, 50.3, 20, 3000, 2)],
    "Lanes": [("Plant", "Fars", 12.5), ("South", "Centre", "closed")],
    "Scenarios": [("Dear acid", "Suppliers", None, "Sulfuric acid", "Price", None, None, "multiply", 1.2)],
}
CLEAN = Network.from_rows(MONTHS, ROWS, {"Name": "Spring", "Cost scale": 1e6, "Yield scale": 500, "PUE scale": 500})
MONTHLY = [name for name, sheet in sheets_of(1).items() if sheet.months]


def plain_book(network=CLEAN):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name in sheets_of(network.format_version):
        table, sheet = network[name].in_format(network.format_version), book.create_sheet(name)
        sheet.append(
            [column.title for column in table.sheet.columns] + list(network.months if table.sheet.months else ())
        )
        for index, row in enumerate(table.cells.tolist()):
            sheet.append([SETTINGS[index].title, row[1]] if name == "Settings" else row)
    return book


def saved(book, folder, name="network.xlsx"):
    book.save(folder / name)
    return folder / name


def with_values(values, network=CLEAN):
    """`values` maps addresses such as "Farms!E2" to what the cells should hold."""
    book = plain_book(network)
    for address, value in values.items():
        title, cell = address.split("!")
        book[title][cell] = value
    return book


def set_months(book, title, labels):
    first = len(CLEAN[title].sheet.headers_of(1)) + 1
    for index, label in enumerate(labels):
        book[title].cell(1, first + index).value = label


def rewrite(sheet, change):
    """Replaces a sheet's rows with `change(rows)`."""
    rows = change([list(row) for row in sheet.values])
    sheet.delete_rows(1, sheet.max_row)
    for number, row in enumerate(rows, start=1):
        for column, value in enumerate(row, start=1):
            sheet.cell(number, column).value = value


def patch(path, part, change):
    """Changes the bytes of one part of a saved file, or adds the part."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    changed = change(parts.get(part, b""))
    assert changed != parts.get(part)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in (parts | {part: changed}).items():
            archive.writestr(name, content)
    return path


def part_of(title):
    return f"xl/worksheets/sheet{list(sheets_of(1)).index(title) + 1}.xml"


def opens_clean(path, expected=CLEAN):
    """Opens a workbook that must give the expected tables, and no error."""
    opened = open_workbook(path)
    for name, table in expected.tables.items():
        assert opened.network[name].cells.tolist() == table.cells.tolist()
    assert [str(problem) for problem in opened.all_problems() if problem.severity == "error"] == []
    return opened


def errors_of(path):
    with pytest.raises(InputError) as caught:
        read_network(path)
    return [str(problem) for problem in caught.value.problems]


def only_error(path):
    (error,) = errors_of(path)
    return error


def warnings_of(opened):
    return "\n".join(map(str, opened.problems))


def give_label(path):
    """Gives a workbook a sensitivity label, as Excel does."""
    book = openpyxl.load_workbook(path)
    book.custom_doc_props.append(StringProperty(name="MSIP_Label_0123_Enabled", value="true"))
    book.save(path)
