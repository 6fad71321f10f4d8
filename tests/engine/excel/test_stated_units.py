"""Units that are given beside the figures, and not in their headers."""

import pytest

from pfscm_engine.data.problems import InputError
from pfscm_engine.excel.table_import import guess_mapping, import_table, read_source
from tests.workbooks import CLEAN, only_error, opens_clean, saved, with_values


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
        {"Farms!H1": "Notes", "Farms!H2": "likes bags"},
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
