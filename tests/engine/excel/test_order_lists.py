"""An ERP's list of orders: its headers, its dates, and names and months that the network lacks."""

from dataclasses import replace

import pytest

from pfscm_engine import InputError, check_network
from pfscm_engine.data.edits.first_steps import new_network
from pfscm_engine.excel.table_import import guess_mapping, import_table, read_source
from tests.company import COMPANY

YEAR = new_network("Jan 2027", 12, "EUR", orders=True)
HEADER = "Customer;Product;Date;Tons"


def imported(folder, lines, network=YEAR, declare=False, **choices):
    (folder / "list.csv").write_text("\n".join(lines), encoding="utf-8")
    source = read_source(folder / "list.csv")
    mapping = replace(guess_mapping(source, network, "Orders"), **choices)
    return import_table(network, "Orders", source, mapping, True, declare)


def dated(*dates):
    return [HEADER, *(f"Hill;DAP;{date};{10**power}" for power, date in enumerate(dates))]


def messages(result):
    return " ".join(problem.message for problem in result.problems)


@pytest.mark.parametrize(
    "dates",
    [
        ("05.01.2027", "10.01.2027", "03.02.2027"),
        ("05/01/2027", "20/01/2027", "03/02/2027"),
        ("1/5/2027", "1/20/2027 08:30", "2/3/27"),
        ("20270105", "20270110", "20270203"),
    ],
)
def test_many_dates_in_one_month_stay_in_it(tmp_path, dates):
    assert imported(tmp_path, dated(*dates)).table.monthly.tolist() == [[11, 100, *[0] * 10]]


def test_dates_that_can_be_read_both_ways_are_refused_or_told(tmp_path):
    lines = dated("05/01/2027", "10/01/2027", "03/02/2027")
    with pytest.raises(InputError, match=r"C2.*may be in Jan 2027 or May 2027.*year first"):
        imported(tmp_path, lines)
    in_a_quarter = imported(tmp_path, lines, COMPANY)
    assert in_a_quarter.table.monthly.tolist() == [[11, 100, 30]]
    assert '"05/01/2027" is taken to be in Jan 2027' in messages(in_a_quarter)
    assert imported(tmp_path, dated("2/1/2027", "3/1/2027")).table.monthly[0, :3].tolist() == [0, 1, 10]


def test_a_date_written_the_other_way_round_is_named(tmp_path):
    with pytest.raises(InputError, match=r'C4.*"01/25/2027" is no date'):
        imported(tmp_path, dated("20/01/2027", "21/01/2027", "01/25/2027"))


def test_the_delivery_date_and_the_quantity_are_found_among_other_dates_and_amounts(tmp_path):
    header = "Sold-to party;Material;Date;Requested delivery date;Open quantity;Amount"
    result = imported(tmp_path, [header, "Hill;DAP;2027-01-04;2027-02-15;30;21000"])
    assert result.table.monthly[0, :2].tolist() == [0, 30]


def test_order_lines_with_no_month_chosen_are_not_to_be_removed(tmp_path):
    with pytest.raises(InputError, match="choose its column as the row's month"):
        imported(tmp_path, ["Customer;Product;Termin;Menge", "Hill;DAP;2027-01-04;5", "Hill;DAP;2027-02-04;6"])


def test_other_months_are_left_out_only_when_asked(tmp_path):
    lines = dated("2026-12-20", "2027-01-15", "2028-01-15")
    with pytest.raises(InputError, match="Leave out other months"):
        imported(tmp_path, lines)
    result = imported(tmp_path, lines, skips_other_months=True)
    assert result.table.monthly.tolist() == [[10, *[0] * 11]]
    assert "2 rows from here, of 101 t, are outside" in messages(result)
    with pytest.raises(InputError, match='"soon" is not one of the months'):
        imported(tmp_path, dated("2027-01-15", "soon"), skips_other_months=True)


def test_new_customers_and_products_are_added_once_and_only_when_asked(tmp_path):
    names = ("Dale;DAP", "dale;TSP", "HILL;tsp", "Works;DAP")
    lines = [HEADER, *(f"{pair};Jan 2027;5" for pair in names)]
    assert imported(tmp_path, lines, COMPANY).network["Farms"] == COMPANY["Farms"]
    result = imported(tmp_path, lines, COMPANY, declare=True)
    assert list(result.network["Farms"].names("Farm")) == ["Hill", "Co-op", "Dale"]
    assert list(result.network["Products"].names("Product")) == ["DAP", "MAP", "TSP"]
    assert result.table.columns("Farm", "Product")[1:3] == [("Dale", "TSP"), ("Hill", "TSP")]
    assert "Added to Farms: Dale. Added to Products: TSP." in messages(result)
    assert any('"Works"' in each.message and each.sheet == "Orders" for each in check_network(result.network))
