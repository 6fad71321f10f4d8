"""One table from a sheet or a CSV file."""

from dataclasses import replace

import pytest

from pfscm_engine.data.problems import InputError
from pfscm_engine.excel.table_import import column_titles, guess_mapping, import_table, read_source, sheet_titles
from tests.networks import with_cells
from tests.workbooks import CLEAN, plain_book, saved

FARMS = """Farm,Distributor,Latitude,Longitude,Jan-27,Feb-27,Mar-27
Café,Tehran,35.9,51.1,10,20,30
East,tehran,35.5,51.9,11,-,31
South,Fars,29.1,52.2,12,22,32
"""


@pytest.fixture
def source(tmp_path):
    def read(text, codec="utf-8", **options):
        (tmp_path / "table.csv").write_bytes(text.encode(codec))
        return read_source(tmp_path / "table.csv", **options)

    return read


def imported(source, sheet, update=False, **changes):
    return import_table(CLEAN, sheet, source, replace(guess_mapping(source, CLEAN, sheet), **changes), update)


def said(result):
    return "\n".join(map(str, result.problems))


@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(("delimiter", "mark"), [(",", "."), (";", ","), ("\t", ",")])
def test_encodings_and_separators(source, codec, delimiter, mark):
    text = "Spring figures\r\n\r\n" + FARMS.replace(",", delimiter).replace(".", mark).replace("\n", "\r\n")
    result = imported(source(text, codec), "Farms")
    assert result.network == CLEAN
    assert ("encoding is taken to be" in said(result)) == (codec == "cp1252")


@pytest.mark.parametrize(("name", "codec"), [("مزرعه شمال", "cp1256"), ("Северная ферма", "cp1251")])
def test_code_pages_of_other_alphabets(source, name, codec):
    read = source(FARMS.replace("Café", name), codec)
    assert (read.encoding, read.encoding_is_guess, read.preview()[1][0]) == (codec, True, name)


def test_a_chosen_encoding(source):
    read = source(FARMS.replace("Café", "Łódź"), "cp1250", encoding="cp1250")
    assert (read.preview()[1][0], read.encoding_is_guess) == ("Łódź", False)
    with pytest.raises(InputError, match="not written in Unicode"):
        source(FARMS, "cp1252", encoding="utf-8")


def test_any_sheet_of_a_workbook(tmp_path):
    book = plain_book()
    book["Mines"].title = "Q1 offers"
    book["Q1 offers"]["A1"], book["Q1 offers"]["D2"] = "Seller", 90
    path = saved(book, tmp_path)
    assert "Q1 offers" in sheet_titles(path)
    read = read_source(path, "Q1 offers")
    assert column_titles(read, 1)[4] == "Price (per t)"
    assert imported(read, "Mines").network == with_cells(CLEAN, "Mines", [], "Price", 90)


def test_replacing_counts_what_it_removes(source):
    result = imported(source(FARMS.replace("South", "West")), "Farms")
    assert (result.added, result.updated, result.removed) == (1, 2, 1)
    assert result.network["Farms"].names("Farm") == ["Café", "East", "West"]


def test_updating_changes_only_what_is_mapped(source):
    result = imported(source("Farm,2027-02 (kg)\nSOUTH,99000\n"), "Farms", update=True)
    assert result.network == with_cells(CLEAN, "Farms", "South", "Feb 2027", 99)
    assert (result.added, result.updated, result.removed) == (0, 1, 0)


def test_a_mapping_chosen_by_hand(source):
    read = source("a,b,c\n7,x,Fars\n")
    result = imported(read, "Distributors", update=True, header_row=1, columns=(3, None, None, None, 1))
    assert result.network == with_cells(CLEAN, "Distributors", "Fars", "Holding cost", 7)


def test_months_as_rows(source):
    text = "Farm,Month,Demand\nEast,2027-03,1\nSouth,Jan 2027,2\nEast,Jan 2027,3\n"
    monthly = imported(source(text), "Farms", update=True).network["Farms"].monthly
    assert monthly.tolist() == [[10, 20, 30], [3, 0, 1], [2, 22, 32]]


def test_months_down_the_side(source):
    read = source("Month,East,South\nJanuary,1,4\nFebruary,x,5\nMarch,3,6\n").transposed()
    result = imported(read, "Farms", update=True)
    assert result.table.in_format(1).cells[:, 4:].tolist() == [[1, "x", 3], [4, 5, 6]]
    assert 'table.csv!B3: "x" is not a number' in said(result)


def test_settings_are_updated_by_name(source):
    assert imported(source("Setting;Value\ntruck size (kg);30000\n"), "Settings").network == CLEAN.with_settings(
        {"Truck size": 30}
    )


def test_an_ambiguous_number_waits_for_the_decimal_mark(source):
    read = source("Mine;Price\nMine Yazd;1,234\n")
    assert "ambiguous" in said(imported(read, "Mines", update=True))
    assert imported(read, "Mines", update=True, decimal_mark=",").network["Mines"].numbers("Price") == [1.234]


def test_no_limit_never_comes_about_in_silence(source):
    assert "no limit" in said(imported(source("Distributor,Holding cost\nNew,1\n"), "Distributors", update=True))
    assert "clear 1" in said(imported(source("Distributor,Warehouse capacity\nTehran,\n"), "Distributors", update=True))


@pytest.mark.parametrize(
    ("text", "sheet", "update", "expected"),
    [
        ("Distributor,Holding cost\nNew,1\n", "Distributors", False, "holds Warehouse capacity"),
        (FARMS.replace("Mar-27", "Apr-27"), "Farms", False, "Choose the columns for Mar 2027"),
        (FARMS.replace("10,", "1,000,"), "Farms", False, "table.csv!A2: This row has 8 fields"),
        (FARMS.replace("East", '"East'), "Farms", False, "quotation mark"),
        (FARMS.replace("East", "south"), "Farms", True, "table.csv!A4: This row is a duplicate of table.csv!A3"),
        ("Farm,Month,Demand\nEast,Jan,1\nEast,Jan,2\n", "Farms", True, "earlier row for the same name"),
        ("Farm,Month,Demand\nEast,Jul 2027,1\n", "Farms", True, "not one of the months"),
        ("Mine,Price (per bag)\nMine Yazd,3\n", "Mines", True, "cannot be converted"),
        ("Mine,Price\n", "Mines", True, "no rows"),
        ("", "Mines", True, "empty"),
    ],
)
def test_refusals(source, text, sheet, update, expected):
    with pytest.raises(InputError, match=expected):
        imported(source(text), sheet, update)


@pytest.mark.parametrize(("delimiter", "mark"), [(",", "."), (";", ",")])
def test_a_total_row_whose_sums_are_text(source, delimiter, mark):
    text = FARMS + "All farms total,,100.5,155.2,33,42,93\n"
    result = imported(source(text.replace(",", delimiter).replace(".", mark)), "Farms")
    assert (result.network, result.problems) == (CLEAN, ())


def test_months_that_lost_their_date_format(source):
    assert imported(source(FARMS.replace("Jan-27,Feb-27,Mar-27", "46388,46419,46447")), "Farms").network == CLEAN


def test_a_stray_byte_does_not_spoil_the_rest_of_a_utf_8_file(tmp_path):
    (tmp_path / "table.csv").write_bytes("Farm\nMüller\nСевер\n".encode() + "Café\n".encode("cp1252"))
    read = read_source(tmp_path / "table.csv")
    assert (read.preview(), read.encoding_is_guess) == ([["Farm"], ["Müller"], ["Север"], ["Café"]], True)
