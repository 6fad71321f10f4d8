"""Files and layouts that other programs export: odd packages, headers of two rows, and pivot tables."""

import zipfile
from datetime import date

import pytest
import xlsxwriter
from babel import Locale
from babel.numbers import get_territory_currencies

from pfscm_engine import InputError, write_network
from pfscm_engine.data.parsing.currencies import CURRENCIES
from pfscm_engine.excel.network_reader import open_workbook
from pfscm_engine.excel.table_import import guess_mapping, import_table, read_source
from tests.networks import with_cells, with_rows
from tests.peer_readers import differences
from tests.workbooks import (
    CLEAN,
    MONTHS,
    errors_of,
    only_error,
    opens_clean,
    part_of,
    patch,
    plain_book,
    rewrite,
    saved,
    warnings_of,
    with_values,
)

STRICT = {
    b"schemas.openxmlformats.org/spreadsheetml/2006/main": b"purl.oclc.org/ooxml/spreadsheetml/main",
    b"schemas.openxmlformats.org/officeDocument/2006/rel": b"purl.oclc.org/ooxml/officeDocument/rel",
}


def imported(path, sheet, title=None):
    source = read_source(path, title)
    return import_table(CLEAN, sheet, source, guess_mapping(source, CLEAN, sheet), update=True)


@pytest.mark.parametrize(
    ("rename", "replacements"),
    [
        (lambda name: name.removeprefix("xl/"), {b'"xl/': b'"', b'"/xl/': b'"/'}),
        (lambda name: name.replace("xl/", "book/"), {b"xl/": b"book/"}),
        (lambda name: name.replace("/", "\\"), {}),
        (lambda name: name.replace("/", "\\"), {b"/xl/worksheets/": b"worksheets\\", b'"xl/w': b'"xl\\w'}),
        (lambda name: "/" + name.upper(), {}),
        (str, STRICT),
    ],
    ids=["flat", "moved", "backslashes", "backslashed links", "capitals", "strict"],
)
def test_packages_of_any_layout(tmp_path, rename, replacements):
    with zipfile.ZipFile(saved(plain_book(), tmp_path)) as old, zipfile.ZipFile(tmp_path / "new.xlsx", "w") as new:
        for name in old.namelist():
            content, entry = old.read(name), zipfile.ZipInfo()
            for text, other in replacements.items():
                content = content.replace(text, other)
            entry.filename = rename(name)
            new.writestr(entry, content)
    opens_clean(tmp_path / "new.xlsx")


def test_styles_that_openpyxl_refuses(tmp_path):
    odd = b'<fill/><fill><patternFill patternType="solid"><fgColor rgb="red"/></patternFill></fill></fills>'
    opens_clean(patch(saved(plain_book(), tmp_path), "xl/styles.xml", lambda xml: xml.replace(b"</fills>", odd)))


@pytest.mark.parametrize(
    "cell",
    [
        b't="inlineStr"><v>1200.0</v><is><t>1200</t></is>',
        b't="inlineStr"><is><r><t>12</t></r><r><t>00</t></r></is><v>0</v>',
        b't="n"><v>1200</v><is><t>1200</t></is>',
    ],
)
def test_a_value_and_inline_text_are_not_joined(tmp_path, cell):
    opens_clean(
        patch(saved(plain_book(), tmp_path), part_of("Mines"), lambda xml: xml.replace(b't="n"><v>1200</v>', cell))
    )


def test_a_value_that_is_called_inline_text_is_kept_though_other_readers_drop_it(tmp_path):
    path = saved(plain_book(), tmp_path)
    opens_clean(patch(path, part_of("Mines"), lambda xml: xml.replace(b't="n"><v>1200<', b't="inlineStr"><v>1200<')))
    assert differences(path.read_bytes(), tmp_path / "scratch") == [(("Mines", 2, 5), "1200", [None, None])]


@pytest.mark.parametrize("codec", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    ("text", "name"),
    [
        (
            '<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">',
            "XML Spreadsheet 2003",
        ),
        ('\r\n<HTML xmlns:x="urn:schemas-microsoft-com:office:spreadsheet"><table>', "a web page"),
        ("<table><tr><td>Farm,Month</td></tr></table>", "a web page"),
        ('MIME-Version: 1.0\r\nContent-Type: multipart/related; boundary="a"', "single-file web page"),
        ("ID;PWXL;N;E\r\nP;PGeneral\r\n", "SYLK"),
    ],
)
def test_text_formats_under_the_name_xls_are_named(tmp_path, text, name, codec):
    (tmp_path / "export.xls").write_text(text, codec, newline="")
    assert name in only_error(tmp_path / "export.xls")
    with pytest.raises(InputError, match=f"{name}.*Save As"):
        read_source(tmp_path / "export.xls")


def test_a_csv_file_may_start_like_sylk(tmp_path):
    (tmp_path / "mines.csv").write_text("ID;Price;Mine\nB;85;Mine Yazd\n")
    assert imported(tmp_path / "mines.csv", "Mines").network == CLEAN


def test_a_trailing_minus(tmp_path):
    expected = with_cells(CLEAN, "Mines", [], "Longitude", -55.6)
    opens_clean(saved(with_values({"Mines!C2": "55.6-"}), tmp_path), expected)


@pytest.mark.parametrize(
    "header", ["Warehouse capacity（kt）", "Warehouse capacity 【kt】", "Warehouse capacity［ｋｔ］"]
)
def test_full_width_brackets(tmp_path, header):
    opens_clean(saved(with_values({"Manufacturers!D1": header, "Manufacturers!D2": 5}), tmp_path))


FIXED, GAP = ["Farm", "Distributor", "Latitude", "Longitude"], [None] * 4


@pytest.mark.parametrize(
    ("sheet", "upper", "lower"),
    [
        ("Farms", [*FIXED, "Demand (t)"], [*GAP, *MONTHS]),
        ("Farms", [*FIXED, *["Demand"] * 3], [*GAP, "Jan", "Feb", "Mar"]),
        ("Farms", [*FIXED, 2027], [*GAP, "Jan", "Feb", "Mar"]),
        ("Farms", [*FIXED, "Month"], [*GAP, 1, 2, 3]),
        ("Farms", [*FIXED, *MONTHS], [*GAP, "t", "(t)", "Demand"]),
        ("Farms", [*GAP, "Demand (t)"], [*FIXED, *MONTHS]),
        ("Mines", ["Mine", "Place", None, "Price", "Capacity"], [None, *FIXED[2:], "USD/t", *MONTHS]),
        ("Distributors", [*FIXED[1:], "Warehouse", "Holding"], [None, None, None, "capacity (t)", "cost"]),
        ("Distributors", [None, None, None, "Warehouse", "Holding"], [*FIXED[1:], "capacity (t)", "cost"]),
    ],
    ids=str,
)
def test_a_header_of_two_rows_that_are_not_merged(tmp_path, sheet, upper, lower):
    book = plain_book()
    rewrite(book[sheet], lambda rows: [upper, lower, *rows[1:]])
    path = saved(book, tmp_path)
    opens_clean(path)
    result = imported(path, sheet, sheet)
    assert (result.network, result.problems) == (CLEAN, ())


def test_a_unit_in_either_row_of_the_header_is_never_lost(tmp_path):
    book = plain_book()
    rewrite(book["Manufacturers"], lambda rows: [[*FIXED[2:], "Warehouse capacity", "Holding cost"], [], rows[1][1:]])
    rewrite(book["Manufacturers"], lambda rows: [["Manufacturer", *rows[0]], [*GAP[1:], "kt"], ["Plant", *rows[2]]])
    book["Manufacturers"]["D3"] = 5
    opens_clean(saved(book, tmp_path))
    for heading in ("Demand (kg)", "Demand KG"):
        book = plain_book()
        rewrite(book["Farms"], lambda rows, heading=heading: [[*FIXED, heading], [*GAP, *MONTHS], *rows[1:]])
        assert only_error(saved(book, tmp_path)).startswith(f'Farms!E1: "{heading}" names a unit other than tons')


def test_a_first_row_without_a_name_is_no_header(tmp_path):
    book = with_values({"Mines!E2": 1, "Mines!F2": 2, "Mines!G2": 3})
    book["Mines"]["A2"] = book["Lanes"]["A2"] = None
    assert {error.split(":")[0] for error in errors_of(saved(book, tmp_path))} == {"Mines!A2", "Lanes!A2"}


def test_the_blank_names_of_a_pivot_table(tmp_path):
    book = plain_book()
    book["Suppliers"]["A3"] = book["Recipes"]["A3"] = book["Production"]["A3"] = book["Farms"]["B3"] = None
    rewrite(book["Farms"], lambda rows: [[row[1], row[0], *row[2:]] for row in rows])
    opened = opens_clean(saved(book, tmp_path))
    assert {problem.place for problem in opened.problems} == {"Suppliers!A3", "Recipes!A3", "Production!A3", "Farms!A3"}
    assert "This row has a blank name. It is taken from above" in warnings_of(opened)


def test_other_blank_names_stay_mistakes(tmp_path):
    book = plain_book()
    book["Farms"]["B3"] = book["Recipes"]["A4"] = None
    assert {"Farms!B3", "Recipes!A4"} <= {error.split(":")[0] for error in errors_of(saved(book, tmp_path))}
    unnamed = with_rows(CLEAN, "Lanes", (None, "Tehran", 3))
    write_network(unnamed, tmp_path / "ours.xlsx")
    assert open_workbook(tmp_path / "ours.xlsx").network == unnamed


def test_a_pivot_table_on_import(tmp_path):
    text = "Distributor,Farm,Month,Quantity\nTehran,Café,Jan,10\n,,Feb,20\n,East,Jan,11\n,,Mar,31\nFars,South,Feb,22\n"
    (tmp_path / "pivot.csv").write_text(text, "utf-8")
    result = imported(tmp_path / "pivot.csv", "Farms")
    assert (result.network, result.updated) == (CLEAN, 3)
    assert "3 rows, starting with this one, have a blank name" in str(result.problems)


@pytest.mark.parametrize("line", [",,-,-", "-----,-----,-----,-----", "====="])
def test_ruled_lines_are_no_rows(tmp_path, line):
    (tmp_path / "farms.csv").write_text(f"Farm,Distributor,Jan,Feb\n{line}\nEast,Tehran,11,-\n{line}\n")
    result = imported(tmp_path / "farms.csv", "Farms")
    assert (result.network, result.problems) == (CLEAN, ())


def test_shared_strings_with_runs_escapes_and_pronunciation(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "shared.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_rich_string(0, 0, "Mine ", book.add_format({"bold": True}), "Yazd")
        sheet.write_row(0, 1, ["_x0041_", "a\rb", "東京"])
    phonetic = '東京</t><rPh sb="0" eb="2"><t>トウキョウ</t></rPh>'.encode()
    patch(tmp_path / "shared.xlsx", "xl/sharedStrings.xml", lambda xml: xml.replace("東京</t>".encode(), phonetic))
    assert read_source(tmp_path / "shared.xlsx").grid.rows == {1: {1: "Mine Yazd", 2: "_x0041_", 3: "a\rb", 4: "東京"}}


def test_every_currency_in_use_is_known():
    in_use = {
        code.lower() for land in Locale("en").territories for code in get_territory_currencies(land, date(2026, 1, 1))
    }
    assert in_use - CURRENCIES.keys() == {"ssp", "mop", "kgs", "all", "cup", "top"}
