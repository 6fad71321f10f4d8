"""Numbers as text, units, names that look like something else, and formulas."""

import pytest
import xlsxwriter

from pfscm_engine.excel.network_reader import open_workbook
from tests.networks import with_cells
from tests.workbooks import (
    CLEAN,
    errors_of,
    only_error,
    opens_clean,
    part_of,
    patch,
    plain_book,
    saved,
    warnings_of,
    with_values,
)


@pytest.mark.parametrize(
    "values",
    [
        {"Mines!F2": "1,234.5", "Mines!E2": "1,200"},
        {"Mines!F2": "1.234,5", "Mines!E2": "1.200"},
        {"Mines!F2": "1 234,5", "Mines!G2": "1\u202f300"},
        {"Mines!F2": "۱٬۲۳۴٫۵", "Mines!E2": "١٢٠٠"},
        {"Mines!D2": "$85", "Products!E2": "30%", "Mines!E2": "1200 t", "Farms!F3": "–", "Settings!B5": "50 %"},
        {"Mines!E2": "1.200", "Settings!B12": "1,3"},
    ],
    ids=str,
)
def test_numbers_stored_as_text(tmp_path, values):
    opens_clean(saved(with_values(values), tmp_path))


@pytest.mark.parametrize("evidence", [{}, {"Mines!F2": "1234.5", "Settings!B12": "1,3"}], ids=["none", "conflicting"])
def test_a_lone_mark_is_ambiguous_without_evidence(tmp_path, evidence):
    error = only_error(saved(with_values({"Mines!E2": "1,200", **evidence}), tmp_path))
    assert error.startswith('Mines!E2: "1,200" is ambiguous')


def test_a_dash_is_ambiguous_where_a_blank_means_no_limit(tmp_path):
    assert "0 or no limit" in only_error(saved(with_values({"Farm maximum!D2": "-"}), tmp_path))


def test_a_dash_for_a_price_is_pointed_out(tmp_path):
    opened = opens_clean(saved(with_values({"Mines!D2": "-"}), tmp_path), with_cells(CLEAN, "Mines", [], "Price", 0))
    assert "Mines!D2: The dash is read as 0" in warnings_of(opened)


@pytest.mark.parametrize(
    "values",
    [
        {"Manufacturers!D1": "Warehouse capacity (kt)", "Manufacturers!D2": 5},
        {"Manufacturers!D1": "Warehouse capacity ['000 t]", "Manufacturers!D2": "5"},
        {"Manufacturers!D1": "Warehouse capacity (kilo tonnes)", "Manufacturers!D2": 5},
        {"Mines!F1": "Feb 2027 (kg)", "Mines!F2": 1_234_500},
        {"Mines!D1": "Price (USD/kg)", "Mines!D2": 0.085},
        {"Products!C1": "Production loss (%)", "Products!C2": 53, "Products!C3": "40%"},
        {"Recipes!C1": "Tons per ton (kg/t)", "Recipes!C2": 640, "Recipes!C3": 370, "Recipes!C4": 230},
        {"Settings!A11": "Truck size (kg)", "Settings!B11": 25_000},
    ],
    ids=str,
)
def test_other_units_are_converted(tmp_path, values):
    assert "converted" in opens_clean(saved(with_values(values), tmp_path)).import_reasons[0]


def test_percentages_under_a_percent_header(tmp_path):
    book = with_values({"Products!C1": "Production loss (%)"})
    assert all("may be a share already" in error for error in errors_of(saved(book, tmp_path)))
    book["Products"]["C2"].number_format = book["Products"]["C3"].number_format = "0%"
    opens_clean(saved(book, tmp_path))


@pytest.mark.parametrize(
    ("address", "header"),
    [
        ("Manufacturers!D1", "Warehouse capacity (bags)"),
        ("Manufacturers!D1", "Warehouse capacity (Mt)"),
        ("Manufacturers!D1", "Warehouse capacity (short tons)"),
        ("Manufacturers!D1", "Warehouse capacity (10^3 t)"),
        ("Manufacturers!D1", "Warehouse capacity (100 kg)"),
        ("Manufacturers!D1", "Warehouse capacity (t or kg)"),
        ("Manufacturers!E1", "Holding cost (per t-year)"),
        ("Mines!D1", "Price (EUR per t)"),
        ("Mines!D1", "Price (per 50 kg)"),
        ("Mines!E1", "Jan 2027 (t/day)"),
        ("Settings!A14", "Mine freight (per t-km)"),
    ],
)
def test_units_that_cannot_be_converted_are_refused(tmp_path, address, header):
    assert only_error(saved(with_values({address: header}), tmp_path)).startswith(f'{address}: "{header}"')


def test_an_unknown_word_in_a_header_is_pointed_out(tmp_path):
    assert "Mines!D1" in warnings_of(opens_clean(saved(with_values({"Mines!D1": "Price (FOB)"}), tmp_path)))


@pytest.mark.parametrize(
    ("declared", "referred", "name"),
    [
        ("007", "007", "007"),
        (101, "101", "101"),
        ("101", 101.0, "101"),
        ("NA", "NA", "NA"),
        ("None", "none", "None"),
        ("Cafe\u0301 2", "Caf\xe9 2", "Caf\xe9 2"),
        ("کرج یک", "\u200fكرج يك", "کرج یک"),
    ],
)
def test_names_that_look_like_something_else(tmp_path, declared, referred, name):
    expected = with_cells(with_cells(CLEAN, "Farms", "East", "Farm", name), "Farm response", "East", "Farm", name)
    opens_clean(saved(with_values({"Farms!A3": declared, "Farm response!A2": referred}), tmp_path), expected)


def test_zeros_that_are_only_a_format(tmp_path):
    book = with_values({"Farms!A3": "007", "Farm response!A2": 7})
    assert 'Did you mean "007"?' in only_error(saved(book, tmp_path))
    book["Farm response"]["A2"].number_format = "000"
    assert open_workbook(saved(book, tmp_path)).all_problems() == []


def test_a_formula_is_read_by_its_saved_value(tmp_path):
    path = saved(with_values({"Manufacturers!D2": "=50*100"}), tmp_path)
    assert only_error(path).startswith("Manufacturers!D2: This formula has no saved value")
    patch(path, part_of("Manufacturers"), lambda xml: xml.replace(b"</f><v />", b"</f><v>5000</v>"))
    assert opens_clean(path).import_reasons == ("It holds formulas on Manufacturers.",)


def test_the_zero_that_stands_in_for_an_uncalculated_formula(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "generated.xlsx") as book:
        for source in with_values({"Farms!E2": "=5*2"}):
            sheet = book.add_worksheet(source.title)
            for number, row in enumerate(source.values):
                sheet.write_row(number, 0, row)
    assert only_error(tmp_path / "generated.xlsx").startswith("Farms!E2: This formula has no saved value")


@pytest.mark.parametrize("address", ["Distributors!D3", "Farm maximum!D2", "Farms!B2", "Settings!B13"])
@pytest.mark.parametrize("error", ["#REF!", "#N/A"])
def test_an_error_is_never_a_blank(tmp_path, address, error):
    found = only_error(saved(with_values({address: error}), tmp_path))
    assert found.startswith(f"{address}: The cell holds the error {error}")


def test_a_date_or_a_truth_value_is_no_number(tmp_path):
    book = with_values({"Mines!E2": True})
    book["Mines"]["F2"].number_format = "d-mmm"
    assert [error[:8] for error in errors_of(saved(book, tmp_path))] == ["Mines!E2", "Mines!F2"]


def test_a_blank_demand_is_zero_with_a_warning(tmp_path):
    book = plain_book()
    book["Farms"]["F3"] = None
    (problem,) = open_workbook(saved(book, tmp_path)).all_problems()
    assert (str(problem), problem.severity) == ("Farms!F3: Demand is blank, so it is taken as 0.", "warning")


def formatted(tmp_path, header, value, number_format):
    book = with_values({"Manufacturers!D1": f"Warehouse capacity ({header})", "Manufacturers!D2": value})
    book["Manufacturers"]["D2"].number_format = number_format
    return saved(book, tmp_path)


@pytest.mark.parametrize(
    ("header", "value", "number_format"),
    [
        ("t", 5000, '#,##0 "t"'),
        ("t", 5000, '0.0,"kt"'),
        ("t", 5000, "#,##0,"),
        ("t", 5000, '0.000,,"M"'),
        ("t", 5000, '_("$"* #,##0.00_)'),
        ("kg", 5_000_000, r"0\ \k\g"),
        ("kg", 5_000_000, '0, "t"'),
    ],
)
def test_a_number_format_that_agrees_with_the_header(tmp_path, header, value, number_format):
    opens_clean(formatted(tmp_path, header, value, number_format))


@pytest.mark.parametrize(
    ("header", "number_format"), [("t", '0 "kg"'), ("t", '0 "lb"'), ("kt", "#,##0,"), ("kg", '0 "t"')]
)
def test_a_number_format_that_shows_another_amount_is_refused(tmp_path, header, number_format):
    error = only_error(formatted(tmp_path, header, 5000, number_format))
    assert error.startswith("Manufacturers!D2: This cell is formatted to show another amount")


def test_another_currency_is_refused_where_the_setting_is_blank_or_rare(tmp_path):
    assert "is not in USD" in only_error(saved(with_values({"Settings!B4": None, "Mines!D2": "€85"}), tmp_path))
    assert "is not in KES" in only_error(saved(with_values({"Settings!B4": "KES", "Mines!D2": "$85"}), tmp_path))
