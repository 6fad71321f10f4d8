"""Whatever a save would strip makes the workbook an import."""

import zipfile

import openpyxl
import pytest
from openpyxl.packaging.custom import StringProperty
from openpyxl.workbook.protection import WorkbookProtection
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.pagebreak import Break

from pfscm_engine import write_network
from pfscm_engine.excel.network_reader import open_workbook
from tests.workbooks import CLEAN, saved


def with_property(name):
    return lambda book: book.custom_doc_props.append(StringProperty(name=name, value="true"))


def with_rule(**rule):
    return lambda book: book["Farms"].add_data_validation(DataValidation(sqref="A2", **rule))


CHANGES = [
    ("a sensitivity label", with_property("MSIP_Label_0123_Enabled")),
    ('the document property "Approved"', with_property("Approved")),
    ('the document property "title"', lambda book: setattr(book.properties, "title", "Budget")),
    ("workbook protection", lambda book: setattr(book, "security", WorkbookProtection(lockStructure=True))),
    ("sheet protection on Farms", lambda book: book["Farms"].protection.enable()),
    ("sheet protection on Help", lambda book: book["Help"].protection.set_password("secret")),
    ("a header or footer on Mines", lambda book: setattr(book["Mines"].oddFooter.center, "text", "Internal")),
    ("a header or footer on Farms", lambda book: setattr(book["Farms"].firstHeader.left, "text", "Internal")),
    ("print areas or print titles", lambda book: setattr(book["Farms"], "print_title_rows", "1:1")),
    ("print settings on Farms", lambda book: setattr(book["Farms"].page_setup, "orientation", "landscape")),
    ("print settings on Farms", lambda book: book["Farms"].row_breaks.append(Break(id=2))),
    ("grouped rows or columns on Farms", lambda book: book["Farms"].column_dimensions.group("E", "F")),
    ("validation rules on Farms", with_rule(type="list", formula1='"North,South"')),
    ("validation rules on Farms", with_rule(type="decimal", operator="lessThan", formula1="9")),
    ("validation rules on Farms", with_rule(type="custom", formula1="LEN(A2)<9")),
]


@pytest.fixture
def ours(tmp_path):
    write_network(CLEAN, tmp_path / "ours.xlsx")
    return tmp_path / "ours.xlsx"


@pytest.mark.parametrize(("what", "change"), CHANGES, ids=[what for what, _ in CHANGES])
def test_each_is_named(ours, what, change):
    change(book := openpyxl.load_workbook(ours))
    opened = open_workbook(saved(book, ours.parent))
    assert (opened.network, opened.import_reasons) == (CLEAN, (f"It holds {what}.",))


def test_a_label_in_a_part_of_its_own_is_named_before_all_else(ours):
    book = openpyxl.load_workbook(ours)
    for sheet in book:
        sheet.protection.enable()
    with zipfile.ZipFile(path := saved(book, ours.parent), "a") as package:
        package.writestr("docMetadata/LabelInfo.xml", "<labelList/>")
    assert open_workbook(path).import_reasons[0] == "It holds a sensitivity label."


def test_what_programs_add_unasked_makes_no_import(ours):
    with_property("ContentTypeId")(book := openpyxl.load_workbook(ours))
    book.properties.creator = "Planning"
    assert open_workbook(saved(book, ours.parent)).import_reasons == ()
