"""Files that are no network, too large, or hold more than a network."""

import random
import struct
import zipfile

import openpyxl
import pytest
from openpyxl.comments import Comment

from pfscm_engine.data.network import Network
from pfscm_engine.data.problems import InputError
from pfscm_engine.excel.network_reader import open_workbook
from tests.networks import with_rows
from tests.workbooks import CLEAN, ROWS, only_error, opens_clean, part_of, patch, plain_book, saved, with_values

COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (b"", "is empty"),
        (b"Farm,Demand\nA,1\n", "not an Excel workbook"),
        (b"%PDF-1.7", "not an Excel workbook"),
        (b"PK\x03\x04" + bytes(200), "damaged"),
        (COMPOUND_FILE + bytes(600), "damaged"),
        (COMPOUND_FILE + bytes(600) + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
    ],
    ids=range(6),
)
def test_files_that_are_no_workbook(tmp_path, content, expected):
    (tmp_path / "file.xlsx").write_bytes(content)
    assert expected in only_error(tmp_path / "file.xlsx")


def test_a_missing_file_and_a_folder(tmp_path):
    assert "There is no file" in only_error(tmp_path / "absent.xlsx")
    assert "is a folder" in only_error(tmp_path)


def test_a_sheet_that_is_cut_off(tmp_path):
    path = patch(saved(plain_book(), tmp_path), part_of("Farms"), lambda xml: xml[: xml.index(b'<row r="4"')])
    assert "damaged" in only_error(path)


def test_damage_anywhere_gives_a_message_or_the_right_network(tmp_path):
    path, chance = saved(plain_book(), tmp_path), random.Random(1)
    whole, refused = path.read_bytes(), 0
    for _ in range(60):
        damaged = bytearray(whole)
        damaged[chance.randrange(len(whole))] ^= 1 << chance.randrange(8)
        path.write_bytes(damaged)
        try:
            assert open_workbook(path).network == CLEAN
        except InputError:
            refused += 1
    assert refused > 20


def test_a_plan_and_an_unrelated_workbook(tmp_path):
    book = openpyxl.Workbook()
    assert "not a PFSCM network" in only_error(saved(book, tmp_path))
    for title in ("Summary", "Production plan", "Purchases", "Deliveries"):
        book.create_sheet(title)
    assert "is a plan, not a network" in only_error(saved(book, tmp_path))


def test_a_newer_format_is_refused_before_anything_else(tmp_path):
    error = only_error(saved(with_values({"Settings!B2": 3, "Farms!A1": "Holding"}), tmp_path))
    assert error.startswith("Settings!B2: This workbook has format version 3, which is newer")


def test_notes_and_macros_make_an_import(tmp_path):
    book = plain_book()
    book["Farms"]["A2"].comment = Comment("Call first", "")
    path = patch(saved(book, tmp_path, "macros.xlsm"), "xl/vbaProject.bin", lambda _: b"macro")
    reasons = opens_clean(path).import_reasons
    assert reasons == (
        'Its name ends in ".xlsm", and PFSCM saves .xlsx.',
        "It holds macros.",
        "It holds notes on cells.",
    )


def test_too_many_farms(tmp_path):
    row = b'<row r="%d"><c r="A%d"><v>%d</v></c></row>'
    for count in (19_998, 100_000):
        rows = b"".join(row % (number, number, number) for number in range(5, 5 + count)) + b"</sheetData>"
        path = saved(plain_book(), tmp_path)
        patch(path, part_of("Farms"), lambda xml, rows=rows: xml.replace(b"</sheetData>", rows))
        assert "more than 20,000 farms" in only_error(path)


def test_too_many_products_months_or_decisions(tmp_path):
    products = with_rows(CLEAN, "Products", *((f"P{number}", *ROWS["Products"][0][1:]) for number in range(199)))
    assert "more than 200 products" in only_error(saved(plain_book(products), tmp_path))
    months = [f"Month {number}" for number in range(1, 62)]
    assert "the limit is 60 months" in only_error(saved(plain_book(Network.from_rows(months, ROWS)), tmp_path))
    sites = {name: [(f"{name} {number}",) for number in range(200)] for name in ("Manufacturers", "Distributors")}
    large = Network.from_rows(months[:60], ROWS | sites)
    assert "decisions, and the limit is" in only_error(saved(plain_book(large), tmp_path))


def test_too_large_unpacked(tmp_path):
    path = saved(plain_book(), tmp_path)
    content = bytearray(path.read_bytes())
    struct.pack_into("<I", content, content.rindex(b"PK\x01\x02") + 24, 600_000_000)
    path.write_bytes(content)
    assert "the limit is 500 MB" in only_error(path)


def test_too_many_cells(tmp_path):
    row = '<table:table-row table:number-rows-repeated="1000000"><table:table-cell office:value-type="float" '
    row += 'office:value="1" table:number-columns-repeated="1000"/></table:table-row>'
    with zipfile.ZipFile(tmp_path / "full.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        names = " ".join(f'xmlns:{at}="urn:oasis:names:tc:opendocument:xmlns:{at}:1.0"' for at in ("table", "office"))
        archive.writestr("content.xml", f'<table:table {names} table:name="Farms">{row}</table:table>')
    assert "filled cells, which is the limit" in only_error(tmp_path / "full.ods")
