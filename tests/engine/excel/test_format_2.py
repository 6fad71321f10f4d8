import openpyxl
import pytest

from pfscm_engine import InputError, read_network, write_network
from pfscm_engine.excel.network_reader import open_workbook
from pfscm_engine.excel.table_import import guess_mapping, import_table, read_source
from tests.company import COMPANY, typed
from tests.networks import tiny_network
from tests.workbooks import CLEAN, errors_of, only_error, plain_book, saved, warnings_of, with_values


def test_a_company_comes_back_unchanged(tmp_path):
    network = typed(typed(COMPANY, "Orders", 0, "Notes", "=By phone,\nnot signed"), "Settings", 3, "Notes", "Agreed")
    write_network(network, tmp_path / "company.xlsx")
    opened = open_workbook(tmp_path / "company.xlsx")
    assert (opened.network, opened.all_problems(), opened.import_reasons) == (network, [], ())


def test_new_columns_and_sheets_may_be_absent_and_words_take_any_case(tmp_path):
    book = with_values({"Distributors!I2": "YES", "Mines!E2": "No Limit", "Settings!B21": "Fair Shares"}, COMPANY)
    book["Products"].delete_cols(3, 5)
    book["Manufacturers"].delete_cols(6, 4)
    del book["Recycling"]
    opened = open_workbook(saved(book, tmp_path))
    assert opened.all_problems() == []
    assert opened.network == typed(COMPANY, "Distributors", 0, "Optional", "yes").with_settings(
        {"Shortage rule": "fair shares"}
    )


def test_format_1_leaves_what_is_new_unread_and_says_how_to_read_it(tmp_path):
    book = with_values({"Distributors!F1": "Throughput", "Distributors!F2": 5, "Settings!A30": "Whole amounts"})
    book["Settings"]["B30"] = "no"
    book.create_sheet("Orders").append(["My own list"])
    opened = open_workbook(saved(book, tmp_path))
    assert (opened.network, opened.network.format_version) == (CLEAN, 1)
    assert warnings_of(opened).count("set Format version to 2") == len(opened.import_reasons) == 3


def test_a_new_word_does_not_take_a_format_1_workbook_to_format_2(tmp_path):
    path = saved(with_values({"Mines!E2": "no limit"}), tmp_path)
    assert open_workbook(path).network.format_version == 1
    assert only_error(path).startswith("Mines!E2: This word belongs to format 2")


@pytest.mark.parametrize(("header", "value", "version"), [("Notes", "Leased", 1), ("Throughput", 50, 2)])
def test_a_network_is_saved_as_format_1_until_it_uses_something_new(tmp_path, header, value, version):
    network = typed(CLEAN, "Distributors", 0, header, value)
    write_network(network, tmp_path / "network.xlsx")
    book = openpyxl.load_workbook(tmp_path / "network.xlsx")
    assert (book["Settings"]["B2"].value, "Orders" in book) == (version, version == 2)
    opened = open_workbook(tmp_path / "network.xlsx")
    assert (opened.network["Distributors"], opened.import_reasons) == (network["Distributors"], ())


def test_a_note_does_not_make_a_row(tmp_path):
    opened = open_workbook(saved(with_values({"Mines!H1": "Notes", "Mines!H2": 7, "Mines!H3": "Ask Yazd"}), tmp_path))
    assert opened.network["Mines"].names("Notes") == ["7"]
    assert opened.import_reasons == ("It holds notes on rows that are not read on Mines.",)


def test_the_new_columns_have_their_units(tmp_path):
    values = {"Production!F1": "Rate (kg/h)", "By month!F2": "$95/t", "Distributors!H1": "Fixed cost (k USD/month)"}
    network = read_network(saved(with_values(values | {"Distributors!H2": 3}, COMPANY), tmp_path))
    assert network["Production"].numbers("Rate")[0] == 0.002
    assert network.by_month("Suppliers", "Price")[0, 0] == 95
    assert network["Distributors"].numbers("Fixed cost")[0] == 3000
    wrong = {"Production!F1": "Rate (t per month)", "Lanes!F1": "Lead time (days)", "By month!F2": "€95"}
    places = {error.split(":")[0] for error in errors_of(saved(with_values(wrong, COMPANY), tmp_path))}
    assert places == wrong.keys()


def test_a_misspelt_new_column_is_an_error(tmp_path):
    book = plain_book(COMPANY)
    book["Distributors"]["F1"] = "Thruput"
    assert 'Did you mean "Throughput"' in only_error(saved(book, tmp_path))


def imported(folder, text, sheet, update=False, network=COMPANY):
    (folder / "list.csv").write_text(text, encoding="utf-8")
    source = read_source(folder / "list.csv")
    return import_table(network, sheet, source, guess_mapping(source, network, sheet), update)


@pytest.mark.parametrize(
    ("header", "months"),
    [
        ("customer,product,month,tons", ("Jan 2027", "Jan 2027", "Mar 2027", "Feb 2027")),
        ("Ship-to party,Material,Delivery date,Qty", ("2027-01-04", "2027-01-20", "2027-03-31", "2027-02-01")),
    ],
)
def test_orders_come_from_an_erps_long_list(tmp_path, header, months):
    text = header + "\nhill,DAP,{},5\nHill,DAP,{},2.5\nHill,dap,{},4\nCo-op,DAP,{},9\n".format(*months)
    result = imported(tmp_path, text, "Orders")
    orders = result.network["Orders"]
    assert orders.columns("Farm", "Product", "Price") == [("Hill", "DAP", 700), ("Co-op", "DAP", None)]
    assert orders.monthly.tolist() == [[7.5, 0, 4], [0, 9, 0]]
    assert (result.added, result.updated, result.removed) == (1, 1, 1)
    assert "added up" in result.problems[0].message


def test_prices_that_differ_by_month_keep_the_lists_revenue(tmp_path):
    lines = ("Jan 2027,30,700", "Jan 2027,10,740", "Mar 2027,5,760")
    text = "customer,product,month,tons,price\n" + "".join(f"Hill,DAP,{line}\n" for line in lines)
    result = imported(tmp_path, text, "Orders", update=True)
    # February is not in the file, so its 20 t keep their price.
    assert result.network.by_month("Orders", "Price")[0].tolist() == [710, 700, 760]
    assert any("weighted by tons" in problem.message for problem in result.problems)

    flat = "customer,product,month,tons,price\nHill,DAP,Jan 2027,1,650\nHill,DAP,Mar 2027,1,650\n"
    again = imported(tmp_path, flat, "Orders", update=True, network=result.network).network
    assert again.by_month("Orders", "Price")[0].tolist() == [650, 700, 650]
    for text in (flat, flat.replace("Hill", "Co-op")):
        assert imported(tmp_path, text, "Orders", network=result.network).network["By month"] == COMPANY["By month"]


def test_an_import_tells_lanes_apart_by_mode(tmp_path):
    lanes = imported(tmp_path, "From,To,Mode,Cost per ton\nPort,Works,,9\nPort,Works,rail,5\n", "Lanes", True).network
    assert lanes["Lanes"].columns("Mode", "Cost per ton", "Capacity")[1:3] == [(None, 9, None), ("Rail", 5, 300)]
    with pytest.raises(InputError, match="Choose the column that holds Mode"):
        imported(tmp_path, "From,To,Cost per ton\nPort,Works,9\n", "Lanes", True)


def test_a_format_1_product_may_still_be_called_phosphate(tmp_path):
    network = tiny_network(
        Products=[("Phosphate", 1, 0.5, 0.1, 0.25, 0.3, 0.2)],
        Recipes=[("Phosphate", "Phosphate", 0.6), ("Phosphate", "Acid", 0.4)],
        Production=[("Plant", "Phosphate", 110, 200, 200)],
    )
    opened = read_network(saved(plain_book(network), tmp_path))
    assert (opened, opened.format_version) == (network, 1)
