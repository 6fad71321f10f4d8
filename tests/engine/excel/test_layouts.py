"""Sheets, headers and rows as planners lay them out."""

import pytest
from openpyxl.formatting.rule import DataBarRule
from openpyxl.styles import Font, PatternFill

from pfscm_engine.excel.network_reader import open_workbook, read_network
from tests.networks import with_cells, with_rows
from tests.workbooks import (
    CLEAN,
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


def test_a_clean_workbook_opens_with_nothing_to_say(tmp_path):
    opened = open_workbook(saved(plain_book(), tmp_path))
    assert (opened.network, opened.all_problems(), opened.import_reasons) == (CLEAN, [], ())


def test_case_and_spaces_do_not_matter(tmp_path):
    book = with_values(
        {
            "Farms!B2": " TEHRAN\xa0",
            "Suppliers!A3": "CHEM",
            "Suppliers!B2": "sulfuric  ACID",
            "Recipes!B2": "phosphate",
            "Lanes!C3": "Closed ",
            "Settings!A5": "cost\xa0WEIGHT ",
        }
    )
    for sheet in book:
        sheet.title = f" {sheet.title.upper()} "
        for cell in sheet[1]:
            cell.value = cell.value.lower().replace(" ", "\xa0") + " "
    opens_clean(saved(book, tmp_path))


def test_columns_and_sheets_in_another_order(tmp_path):
    book = plain_book()
    for index, sheet in enumerate(book.worksheets):
        rewrite(sheet, lambda rows: [row[::-1] for row in rows])
        book.move_sheet(sheet, -index)
    assert opens_clean(saved(book, tmp_path)).network.months == CLEAN.months


def test_titles_offsets_and_empty_rows(tmp_path):
    book = plain_book()
    for sheet in book:
        top = [["Farm"], ["Figures agreed in March (draft)"], []]
        rewrite(sheet, lambda rows, top=top: top + [spaced for row in rows for spaced in ([None, None, *row], [])])
    assert (
        "It holds a title or notes above the header on Settings." in opens_clean(saved(book, tmp_path)).import_reasons
    )
    book["Farms"]["D8"] = "Tehrn"
    assert only_error(saved(book, tmp_path)) == 'Farms!D8: There is no distributor "Tehrn". Did you mean "Tehran"?'


def test_extra_columns_and_sheets(tmp_path):
    book = plain_book()
    extra = [("Region", "Area (ha)"), ("N", 4), ("E", 5), ("S", 6)]
    rewrite(book["Farms"], lambda rows: [[*row[:4], a, *row[4:], b] for row, (a, b) in zip(rows, extra, strict=True)])
    book.create_sheet("Budget")["A1"] = 12
    opened = opens_clean(saved(book, tmp_path))
    assert 'It holds the sheet "Budget".' in opened.import_reasons
    assert 'Farms!I1: "Area" is not a column' in warnings_of(opened)


@pytest.mark.parametrize("label", ["Total", "TOTAL:", "Grand total", "جمع", "All farms total"])
def test_total_rows_and_columns(tmp_path, label):
    book, noted = plain_book(), CLEAN
    for title, fixed in (("Farms", 4), ("Mines", 4), ("Production", 3)):

        def add_totals(rows, fixed=fixed):
            sums = [sum(column) for column in zip(*(row[fixed:] for row in rows[1:]), strict=True)]
            body = [*rows[1:], [label, *[None] * (fixed - 1), *sums]]
            return [[*rows[0], "Total", "Notes"], *([*row, sum(row[fixed:]), "ok"] for row in body)]

        rewrite(book[title], add_totals)
        noted = with_cells(noted, title, [], "Notes", "ok")
    opened = opens_clean(saved(book, tmp_path), noted)
    assert opened.problems == ()
    assert "It holds a Total row on Farms." in opened.import_reasons


def test_a_site_may_be_called_total(tmp_path):
    network = with_rows(CLEAN, "Mines", ("Total", 30.0, 50.0, 90, 5, 5, 5))
    opens_clean(saved(plain_book(network), tmp_path), network)


def test_a_note_below_the_table_and_a_repeated_header(tmp_path):
    book = plain_book()
    rewrite(book["Distributors"], lambda rows: [*rows[:2], rows[0], rows[2], [], ["Checked in May"]])
    assert "Distributors!A6: This row is taken for a note" in warnings_of(opens_clean(saved(book, tmp_path)))


def test_merged_names_and_coordinates_hold_for_each_row(tmp_path):
    book = plain_book()
    for title, cells in (("Farms", "B2:B3"), ("Suppliers", "A2:A3"), ("Suppliers", "C2:C3"), ("Suppliers", "D2:D3")):
        book[title].merge_cells(cells)
    opens_clean(saved(book, tmp_path))


def test_a_header_of_two_merged_rows(tmp_path):
    book = plain_book()
    rewrite(book["Farms"], lambda rows: [[*rows[0][:4], "Demand (t)"], [None] * 4 + rows[0][4:], *rows[1:]])
    for cells in ("A1:A2", "B1:B2", "C1:C2", "D1:D2", "E1:G1"):
        book["Farms"].merge_cells(cells)
    opens_clean(saved(book, tmp_path))
    book["Farms"]["E1"] = "Demand (kg)"
    assert only_error(saved(book, tmp_path)).startswith('Farms!E1: "Demand (kg)" names a unit other than tons')


def test_merged_tons_are_ambiguous(tmp_path):
    book = plain_book()
    book["Suppliers"].merge_cells("F2:G2")
    errors = errors_of(saved(book, tmp_path))
    assert [error.split(":")[0] for error in errors] == ["Suppliers!F2", "Suppliers!G2"]
    assert "merged" in errors[0]


def test_hidden_rows_columns_and_sheets_are_read_and_reported(tmp_path):
    book = plain_book()
    book["Farms"].row_dimensions[3].hidden = True
    book["Mines"].column_dimensions["D"].hidden = True
    book["Lanes"].sheet_state = "hidden"
    path = saved(book, tmp_path)
    assert [problem.place for problem in opens_clean(path).problems] == ["Farms!A3", "Mines!D1", "Lanes"]
    with pytest.warns(UserWarning, match="hidden|Hidden"):
        read_network(path)


@pytest.mark.parametrize(("title", "typed"), [("Lanes", "Lane"), ("Farm maximum", "Farm max"), ("Farms", "Frams")])
def test_a_misspelt_sheet_is_refused(tmp_path, title, typed):
    book = plain_book()
    book[title].title = typed
    assert only_error(saved(book, tmp_path)).startswith(f'{typed}: There is no sheet "{title}"')


def test_a_copy_or_a_renamed_sheet_is_not_skipped_in_silence(tmp_path):
    book = plain_book()
    book.copy_worksheet(book["Farms"]).title = "Farms (2)"
    book["Lanes"].title = "Routes"
    said = warnings_of(open_workbook(saved(book, tmp_path)))
    assert '"Farms (2)" is not read' in said
    assert '"Routes" is not read, but has the columns of "Lanes"' in said


@pytest.mark.parametrize(
    ("address", "typed", "expected"),
    [
        ("Distributors!D1", "Warehouse capcity", 'Did you mean "Warehouse capacity"?'),
        ("Distributors!E1", "Holding costs", 'Did you mean "Holding cost"?'),
        ("Farms!C1", "Lat", 'Did you mean "Latitude"?'),
        ("Settings!A13", "Uptake celing", None),
        ("Settings!A12", "Road facter", 'Did you mean "Road factor"?'),
        ("Settings!A12", "Truck size", "duplicate of Settings!A11"),
    ],
)
def test_a_misspelt_header_or_setting_is_refused(tmp_path, address, typed, expected):
    book = with_values({address: typed} | ({} if expected else {"Settings!B13": 1.1}))
    error = only_error(saved(book, tmp_path))
    assert error.startswith(address)
    assert (expected or "Uptake ceiling") in error


def test_missing_columns(tmp_path):
    book = plain_book()
    book["Distributors"].delete_cols(5)
    assert '"Holding cost" is missing. It is taken as 0' in warnings_of(open_workbook(saved(book, tmp_path)))
    book["Distributors"].delete_cols(4)
    assert '"Warehouse capacity" is missing' in only_error(saved(book, tmp_path))


def test_two_columns_with_one_header(tmp_path):
    assert only_error(saved(with_values({"Lanes!D1": "cost per ton"}), tmp_path)).startswith("Lanes!D1: Two columns")


def test_optional_sheets_may_be_absent_but_not_required_ones(tmp_path):
    book = plain_book()
    del book["Lanes"], book["Farm maximum"]
    assert len(read_network(saved(book, tmp_path))["Lanes"]) == 0
    del book["Products"]
    assert 'The sheet "Products" is missing' in only_error(saved(book, tmp_path))


def test_every_problem_is_listed_at_once(tmp_path):
    mistakes = {"Settings!B11": 0, "Products!E2": 30, "Mines!D1": "Prise", "Production!E3": "many", "Farms!E4": -1}
    errors = errors_of(saved(with_values(mistakes), tmp_path))
    assert [error.split(":")[0] for error in errors] == list(mistakes)


def test_scenarios_never_block_the_base(tmp_path):
    opened = open_workbook(saved(with_values({"Scenarios!B2": "Nowhere", "Scenarios!I1": "Valeu"}), tmp_path))
    assert {problem.severity for problem in opened.all_problems()} == {"warning"}
    assert "It holds scenarios that could not be read." in opened.import_reasons


def test_a_wrong_declared_size_is_ignored(tmp_path):
    opens_clean(patch(saved(plain_book(), tmp_path), part_of("Farms"), lambda xml: xml.replace(b"A1:G4", b"A1")))


def test_a_sheet_formatted_to_the_last_row(tmp_path):
    empty = b'<row r="%d" s="0" customFormat="1"><c r="A%d" s="0"/></row>'
    rows = b"".join(empty % (number, number) for number in range(5, 1_048_576))
    last = b'<row r="1048576"><c r="XFD1048576" t="inlineStr"><is><t>end</t></is></c></row></sheetData>'
    path = patch(saved(plain_book(), tmp_path), part_of("Farms"), lambda xml: xml.replace(b"</sheetData>", rows + last))
    assert opens_clean(path).import_reasons == ("It holds cells outside the table on Farms.",)


def test_a_struck_row_is_read_and_reported(tmp_path):
    book = plain_book()
    book["Farms"]["A3"].font = Font(strike=True)
    assert "Farms!A3: This row has cells that are struck through" in warnings_of(opens_clean(saved(book, tmp_path)))


def test_highlights_in_the_data_make_an_import_but_a_coloured_header_does_not(tmp_path):
    book, yellow = plain_book(), PatternFill("solid", fgColor="FFFF00")
    book["Farms"]["A1"].fill = yellow
    assert opens_clean(saved(book, tmp_path)).import_reasons == ()
    book["Farms"]["E3"].fill = yellow
    book["Mines"].conditional_formatting.add("E2:G2", DataBarRule("min", None, "max", None, "00AA00"))
    assert opens_clean(saved(book, tmp_path)).import_reasons == (
        "It holds conditional formats on Mines.",
        "It holds coloured cells on Farms.",
    )
