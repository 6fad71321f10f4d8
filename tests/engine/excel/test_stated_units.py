"""Units that are given beside the figures, and not in their headers."""

import pytest

from pfscm_engine.data.problems import InputError
from pfscm_engine.excel.table_import import guess_mapping, import_table, read_source
from tests.networks import with_cells
from tests.workbooks import CLEAN, only_error, opens_clean, plain_book, rewrite, saved, warnings_of, with_values


@pytest.mark.parametrize(
    ("values", "place", "expected"),
    [
        ({"Farms!H1": "Unit", "Farms!H2": "t", "Farms!H3": "KG", "Farms!H4": "KG"}, "Farms!H3", "is not tons"),
        ({"Farms!H1": "UoM", "Farms!H2": "'000 t"}, "Farms!H2", "is not tons"),
        ({"Farms!H1": "Unit of measure", "Farms!H4": "50 kg bag"}, "Farms!H4", "is not tons"),
        ({"Recipes!D1": "Unit", "Recipes!D2": "kg/t"}, "Recipes!D2", "is not tons"),
        ({"Lanes!D1": "Price unit", "Lanes!D2": "USD/kg"}, "Lanes!D2", "is not tons"),
        ({"Distributors!F1": "Unit", "Distributors!F2": "pallets"}, "Distributors!F2", "is not tons"),
        ({"Settings!C1": "Unit", "Settings!C11": "kg"}, "Settings!C11", "is not tons"),
        ({"Suppliers!I1": "Currency", "Suppliers!I2": "USD", "Suppliers!I3": "EUR"}, "Suppliers!I3", "than USD"),
        ({"Mines!H1": "Currency", "Mines!H2": "€"}, "Mines!H2", "than USD"),
        ({"Farms!A7": "All figures in thousand tons"}, "Farms!A7", "other than tons"),
        ({"Mines!A5": "Note: prices are in EUR at the gate"}, "Mines!A5", "than USD"),
    ],
    ids=str,
)
def test_another_unit_is_refused(tmp_path, values, place, expected):
    error = only_error(saved(with_values(values), tmp_path))
    assert error.startswith(f"{place}: ") and expected in error


@pytest.mark.parametrize(
    "values",
    [
        {"Farms!H1": "Unit", "Farms!H2": "t", "Farms!H3": "tonnes", "Farms!H4": "MT"},
        {"Farms!H1": "Business unit", "Farms!H2": "North", "Farms!H3": 1000},
        {"Farms!H1": "Currency", "Farms!H2": "EUR"},
        {"Mines!H1": "Unit", "Mines!H2": "USD/t", "Mines!I1": "Currency", "Mines!I2": "$"},
        {"Mines!A5": "Note: prices in USD (agreed in 2026)"},
        {"Lanes!C1": "Cost per ton (USD/kg)", "Lanes!C2": 0.0125, "Lanes!D1": "Unit", "Lanes!D2": "USD/kg"},
    ],
    ids=str,
)
def test_words_that_change_no_figure(tmp_path, values):
    opens_clean(saved(with_values(values), tmp_path))


def test_an_export_with_a_row_a_month_and_a_unit_column(tmp_path):
    (tmp_path / "demand.csv").write_text("Farm,Month,Quantity,Unit\nEast,2027-01,11,t\nEast,2027-02,9000,kg\n")
    source = read_source(tmp_path / "demand.csv")
    with pytest.raises(InputError, match=r'D3: The unit "kg" is not tons'):
        import_table(CLEAN, "Farms", source, guess_mapping(source, CLEAN, "Farms"), update=True)


def with_column(sheet, header, cells, network=CLEAN):
    book = plain_book(network)
    column = book[sheet].max_column + 1
    for row, cell in enumerate([header, *cells], start=1):
        book[sheet].cell(row, column, cell)
    return book


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        *(("BUn", "KG"), ("ME", "Kg."), (None, "kg"), ("Ед. изм.", "кг"), ("单位", "公斤"), ("UM", "KGM"), ("x", "LB")),
        *(("Basis", "t/ha"), ("Base", "t P2O5"), ("UN", "50 KG BAG"), ("ME", "dt"), ("Scale", "thousand t")),
        *(
            ("BUn", "EA"),
            ("ME", "kg/Monat"),
            ("ME", "t/a"),
            ("BUn", "G"),
            ("UM", "sacos"),
            ("量", "万吨"),
            ("Notes", "in kg"),
        ),
    ],
)
def test_a_column_of_weights_under_any_header(tmp_path, header, unit):
    error = only_error(saved(with_column("Farms", header, ["TO", unit, unit]), tmp_path))
    assert error.startswith(f'Farms!H3: The unit "{unit}" is not tons')


@pytest.mark.parametrize(
    "money",
    ["EUR", "eur/t", "PLN", "KES", "TRY", "zł", "руб.", "元/吨", "R$", "TEUR", "Euro pro Tonne", "Swiss francs"],
)
def test_a_column_of_currencies_under_any_header(tmp_path, money):
    error = only_error(saved(with_column("Suppliers", "W", ["USD", money]), tmp_path))
    assert error.startswith(f'Suppliers!I3: "{money}" names another currency than USD')


@pytest.mark.parametrize(
    ("sheet", "cells"),
    [
        *(("Suppliers", cells) for cells in (["SSP", "MOP"], ["MOP", "MOP"], ["ALL", "TOP"], ["Bob", "Ron"])),
        *(
            ("Suppliers", cells)
            for cells in (["RS", "MT"], ["Bauer KG", "Agro KG"], ["USD", "US$"], ["try again", "ok"])
        ),
        *(
            ("Farms", cells)
            for cells in (["TO", "T", "MT"], ["S", "M", "L"], ["min 20 t", "max 500 kg", "by 1 t"], ["Q1"] * 3)
        ),
        ("Suppliers", ["T/T 30 days", "L/C"]),
        ("Suppliers", ["FR/DE", "T/T"]),
        ("Farms", ["Long Farm", "Short Hill", "Euro Seeds"]),
    ],
    ids=str,
)
def test_ordinary_columns_raise_no_alarm(tmp_path, sheet, cells):
    assert opens_clean(saved(with_column(sheet, "Extra", cells), tmp_path)).problems == ()


@pytest.mark.parametrize(("header", "cells"), [("Country", ["KZ", "KG", "UZ"]), ("Packaging", ["bags"] * 3)])
def test_a_doubtful_column_is_a_warning(tmp_path, header, cells):
    assert "is not tons" in warnings_of(opens_clean(saved(with_column("Farms", header, cells), tmp_path)))


def test_a_unit_must_agree_with_the_headers_that_it_applies_to(tmp_path):
    book = with_column("Mines", "BUn", ["KG"])
    book["Mines"]["D1"], book["Mines"]["D2"] = "Price (USD/kg)", 0.085
    assert only_error(saved(book, tmp_path)).startswith("Mines!H2")
    for header, cell in zip(book["Mines"][1][4:7], book["Mines"][2][4:7], strict=True):
        header.value, cell.value = f"{header.value} (kg)", cell.value * 1000
    opens_clean(saved(book, tmp_path))
    book["Mines"]["H2"] = "TO"
    assert only_error(saved(book, tmp_path)).startswith("Mines!H2")


@pytest.mark.parametrize(
    ("title", "refused"),
    [
        *(
            (title, True)
            for title in ("Capacité en kg", "Menge, kg", "单位：公斤", "PLN", "Prices （EUR）", "(t per day)")
        ),
        *((title, False) for title in ("Mines in St Louis", "Bauer GmbH & Co. KG", "In tons for the year (Q1)")),
        *((title, False) for title in ("Offers in all regions (SSP)", "Prices in USD per t", "Mines in Mt Isa")),
    ],
)
def test_titles(tmp_path, title, refused):
    book = plain_book()
    rewrite(book["Mines"], lambda rows: [[title], [], *rows])
    path = saved(book, tmp_path)
    assert only_error(path).startswith("Mines!A1") if refused else opens_clean(path).problems == ()


def priced(folder, number_format, currency="USD"):
    book = with_values({"Settings!B4": currency})
    book["Mines"]["D2"].number_format = number_format
    return saved(book, folder)


@pytest.mark.parametrize(
    "number_format",
    [
        *(r"#,##0.00\ [$€-407]", "[$EUR] 0", '"€"0', "€#,##0", r"\£0", '0 "zł"', '"R" 0', "R$ 0", "[$ALL] 0"),
        *('_-* #,##0.00\\ "kr."_-;\\-* #,##0.00', '0 "EUR/t"', "[$₾-437]0"),
    ],
)
def test_a_price_formatted_in_another_currency(tmp_path, number_format):
    assert only_error(priced(tmp_path, number_format)).startswith("Mines!D2: ")


def test_the_format_is_as_foreign_as_the_text(tmp_path):
    assert '"€ 85" is not in USD' in only_error(priced(tmp_path, "[$€-2] 0"))
    assert "is not in EUR" in only_error(priced(tmp_path, "[$$-409]0", "EUR"))


@pytest.mark.parametrize(
    ("number_format", "currency"),
    [
        *(
            ("[$$-409]#,##0", "USD"),
            ("[$-409]0.00", "USD"),
            ('0 "/t"', "USD"),
            ("0 [$€-407]", "Euro"),
            ("[$EUR] 0", "€"),
        ),
        *(('0 "kr."', "DKK"), ("[$RF-487]0", "RWF"), ("[$S/-280A]0", "PEN"), ("0 [$ر.س.\u200f-401]", "SAR")),
        ('"$"#,##0_);("$"#,##0)', "EUR"),  # Built in, and shown in the computer's own currency
    ],
)
def test_a_price_formatted_in_the_networks_currency(tmp_path, number_format, currency):
    opens_clean(priced(tmp_path, number_format, currency), CLEAN.with_settings({"Currency": currency}))


def test_a_currency_column_or_format_on_import(tmp_path):
    (tmp_path / "prices.csv").write_text("Mine;Price;Wäh.\nMine Yazd;80;EUR\n", "utf-8")
    source = read_source(tmp_path / "prices.csv")
    with pytest.raises(InputError, match=r'C2: "EUR" names another currency'):
        import_table(CLEAN, "Mines", source, guess_mapping(source, CLEAN, "Mines"), update=True)
    source = read_source(priced(tmp_path, "0 [$€-407]"), "Mines")
    result = import_table(CLEAN, "Mines", source, guess_mapping(source, CLEAN, "Mines"))
    assert result.table.cells[0, 3] == "€ 85" and "is not in USD" in str(result.problems)


def test_a_note_states_no_unit(tmp_path):
    book = with_values({"Farms!H1": "Notes", "Farms!H2": "likes bags"})
    opens_clean(saved(book, tmp_path), with_cells(CLEAN, "Farms", "Café", "Notes", "likes bags"))
