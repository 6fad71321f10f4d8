import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pfscm_engine import Network, check_network, write_network
from pfscm_engine.data.limits import passed_limits
from pfscm_engine.data.problems import errors_in
from pfscm_engine.data.scales import scales_used
from pfscm_engine.data.table import Table
from pfscm_engine.excel.network_reader import open_workbook
from tests.company import COMPANY, ROWS, company, lane, made, typed
from tests.networks import tiny_network

INF = float("inf")


def said(network, severity):
    return [str(problem) for problem in check_network(network) if problem.severity == severity]


def test_the_company_has_no_problems_and_its_blanks_have_their_meanings():
    assert check_network(COMPANY) == []
    assert COMPANY["Production"].monthly.min() == COMPANY["Mines"].monthly[0, 0] == INF
    assert COMPANY["Farms"].numbers("Priority").tolist() == [INF, 1]
    assert COMPANY["Orders"].numbers("Firm share").tolist() == [1, 0.5]
    assert COMPANY.holding_costs().tolist() == [[1, 1, 1], [1.5, 1.5, 1.5]]
    assert (COMPANY.text("Whole amounts"), COMPANY.text("Shortage rule")) == ("yes", "fewest tons")


def test_by_month_keeps_the_tables_value_for_a_blank_and_a_later_row_wins():
    network = company(By_month=[("Suppliers", None, "sulfur", None, "price", None, None, 130)])
    assert network.by_month("Suppliers", "Price").tolist() == [[90, 100, 130], [600, 600, 600]]
    assert network.by_month("Lanes", "Cost per ton")[1:3].tolist() == [[10, 10, 10], [6, INF, 6]]
    assert network.by_month("Production", "Set-up cost")[:, 0].tolist() == [0, 500, 500, 500]


def test_blank_weights_and_scales_follow_the_orders():
    def weights(network):
        return [network.number(f"{name} weight") for name in ("Cost", "Yield", "PUE")]

    assert weights(COMPANY) == [1, 0, 0]
    assert weights(company(Farms=[("Other", "Depot", 36.2, 50.6, 0, 0, 0)])) == [0.5, 0.3, 0.2]
    acid = 80 + 3 * 50 + 100
    making = (25 + 0.55 * acid + 35 + 0.55 * acid) / 2
    assert list(scales_used(COMPANY).values()) == pytest.approx([3.5 * 260 * making, 260, 260])


ERRORS = {
    'Recipes!B[247]: The recipe of "\\w+" needs itself': company(Recipes=[("Acid", "DAP", 0.1)]),
    'Production!D5: "MAP" has no recipe "Wet"': typed(COMPANY, "Production", 3, "Recipe", "Wet"),
    'Production!D6: Recipe is blank, but "TSP" has only named': company(
        Products=[("TSP",)],
        Recipes=[{"Product": "TSP", "Material": "Acid", "Recipe": "Wet", "Tons per ton": 1}],
        Production=[made("TSP", "Granulator", None, 1, 1)],
    ),
    "Production!F2: A row with a Line needs a Rate": typed(COMPANY, "Production", 0, "Rate", None),
    'Production!C6: There is no line "Kiln"': company(Production=[made("MAP", "Kiln", None, 1, 1)]),
    'Production!C6: "Annex" has no line "Reactor"': company(
        Manufacturers=[("Annex", 35.4, 50.4)],
        Production=[made("Acid", "Reactor", None, 1, 1) | {"Manufacturer": "Annex"}],
    ),
    'Production!A6: "Works" with "MAP" with "Granulator" is a duplicate': company(
        Production=[made("MAP", "Granulator", None, 1, 1)]
    ),
    "Lanes!E3: Cost per ton is blank, and the lane cannot be priced": typed(COMPANY, "Lanes", 1, "Cost per ton", None),
    "Lanes!F6: Lanes into farms have no lead time": typed(COMPANY, "Lanes", 4, "Lead time", 1),
    "Lanes!F2: Lead time is 0.5, but it must be a whole": typed(COMPANY, "Lanes", 0, "Lead time", 0.5),
    'Lanes!A7: Nothing is carried from "Works" in Manufacturers to "Works"': company(Lanes=[lane("Works", "Works", 1)]),
    "Lanes!G7: A leachate lane has only a cost": company(
        Recycling=[("Centre", 35.8, 50.5, 20)], Lanes=[lane("Hill", "Centre", 1, Capacity=5)]
    ),
    'Closing stock!A2: "Depot" is optional': typed(
        company(Closing_stock=[("Depot", "DAP", 5)]), "Distributors", 0, "Optional", "yes"
    ),
    'Distributors!I2: Optional cannot be "maybe"': typed(COMPANY, "Distributors", 0, "Optional", "maybe"),
    'Opening stock!B3: "Depot" does not store the material': company(Opening_stock=[("Depot", "Acid", 5)]),
    'In transit!B3: "Depot" cannot store "Sulfur"': company(In_transit=[("Depot", "Sulfur", 5)]),
    "Storage!F3: The Cost below safety comes to 0": typed(COMPANY, "Storage", 1, "Holding cost", 0),
    "Contracts!G2: A Minimum needs a Penalty": typed(COMPANY, "Contracts", 0, "Penalty", None),
    "Contracts!E2: The Minimum is above the Maximum": typed(COMPANY, "Contracts", 0, "Maximum", 10),
    "Contracts!D2: The plan has only 3 months": typed(COMPANY, "Contracts", 0, "To month", 4),
    'Contracts!B2: "Imports" does not sell "Acid"': typed(COMPANY, "Contracts", 0, "Material", "Acid"),
    'Orders!A3: No lane can bring "MAP" to "Co-op" from': typed(COMPANY, "Lanes", 4, "Item", "DAP"),
    "Orders!A4: No lane can bring .* nobody makes": company(Products=[("TSP",)], Orders=[("Hill", "TSP", 1, 1, 5)]),
    'Farm minimum!A2: "Hill" has orders': company(Farm_minimum=[("Hill", "DAP", 1)]),
    "Products!D2: A product with a Recyclable share needs": typed(COMPANY, "Products", 0, "Recyclable share", 0.1),
    'By month!B5: This row matches nothing.*Did you mean "Imports"': company(
        By_month=[("Suppliers", "Improts", None, None, "Price", 1)]
    ),
    "By month!D5: This row matches nothing": company(By_month=[("Lanes", "Port", "Works", "Vessel", "Capacity", 1)]),
    'By month!E5: "Lead time" of Lanes cannot vary': company(By_month=[("Lanes", None, None, None, "Lead time", 1)]),
    "By month!E5: The months are read in the unit of": company(
        By_month=[("Mines", None, None, None, "Price (per kg)", 1)]
    ),
    'By month!G5: "closed" is not a number': company(By_month=[("Mines", None, None, None, "Price", 1, "closed")]),
    "By month!F5: Rate is 0, but it must be above 0": company(By_month=[("Production", None, None, None, "Rate", 0)]),
}


@pytest.mark.parametrize("expected", ERRORS)
def test_each_error_names_its_cell(expected):
    (error,) = said(ERRORS[expected], "error")
    assert re.match(expected, error)


def test_a_saved_error_stands_at_the_cell_that_was_named(tmp_path):
    network = typed(company(Closing_stock=[("Depot", "DAP", -5)]), "Products", 1, "Uptake", 7)
    network = typed(network, "Manufacturers", 0, "Throughput", None)
    network = typed(typed(network, "Recipes", 0, "Tons per ton", -1), "Farms", 0, "Feb 2027", -1)
    write_network(network, tmp_path / "network.xlsx")
    assert said(open_workbook(tmp_path / "network.xlsx").network, "error") == said(network, "error")
    assert len(said(network, "error")) == 4


WARNINGS = {
    "Production!I3: The Minimum run of 2,001 t fits in no month": typed(COMPANY, "Production", 1, "Minimum run", 2001),
    "Lines!D2: Hours is blank": typed(COMPANY, "Lines", 0, "Feb 2027", None),
    "Lanes!C7: .* their ordinary lane is gone": company(Lanes=[lane("Works", "Depot", None, Mode="Rail")]),
    "Lanes!D7: .* their ordinary lane is gone": company(Lanes=[lane("Works", "Depot", 3, Item="DAP")]),
    "Orders!A3: Every way .* is closed": company(
        By_month=[("Lanes", None, "Co-op", None, "Cost per ton", *["closed"] * 3)]
    ),
    "Lanes!J4: The Minimum load is above": typed(COMPANY, "Lanes", 2, "Minimum load", 301),
}


@pytest.mark.parametrize("expected", WARNINGS)
def test_each_warning_names_its_cell(expected):
    (warning,) = check_network(WARNINGS[expected])
    assert warning.severity == "warning" and re.match(expected, str(warning))


def unlimited(price=1, settings=None, **sheets):
    """A ton gains 0.3 × 0.3 + 0.2 × 0.125 = 0.115, which pays for a cost of up to 23."""
    rows = {
        "Products": [("SSP", 1, 0.5, None, 0.25, 0.3)],
        "Suppliers": [("Trader", "SSP", None, None, price, 10, "no limit")],
        "Distributors": [("Depot", None, None, None, 5)],
        "Farms": [("Farm", None, None, None, 1, 1)],
        "Lanes": [lane("Trader", "Depot", 1), lane("Depot", "Farm", 1)],
    } | {name.replace("_", " "): listed for name, listed in sheets.items()}
    scales = {"Cost scale": 100, "Yield scale": 1, "PUE scale": 1}
    return Network.from_rows(("Jan", "Feb"), rows, scales | (settings or {}))


MADE_THERE = {
    "Suppliers": [("Trader", "Acid", None, None, 10, "no limit", 0)],
    "Manufacturers": [("Plant", None, None, None, 1)],
    "Production": [("Plant", "SSP", 2, "no limit", 0)],
    "Lanes": [lane("Trader", "Plant", 0), lane("Plant", "Farm", 0)],
    "Farm_maximum": [("Farm", "SSP", 50, None)],
}


@pytest.mark.parametrize(
    ("network", "grows"),
    [
        (unlimited(20.9), True),
        (unlimited(21.1), False),
        (unlimited(settings={"Uptake ceiling": 2}), False),
        (unlimited(Farm_maximum=[("Farm", "SSP", None, 50)]), False),
        (unlimited(Farm_maximum=[("Farm", "SSP", 50, None)]), True),
        (unlimited(Contracts=[("Trader", "SSP", None, None, None, 500)]), False),
        (unlimited(Lanes=[lane("Trader", "Farm", 1, Capacity=99)]), False),
        (unlimited(Lanes=[lane("Trader", "Depot", 1, Lead_time=1), lane("Depot", "Farm", 1)]), False),
        (unlimited(Recipes=[("SSP", "Acid", 1.9)], **MADE_THERE), True),
        (unlimited(Recipes=[("SSP", "Acid", 2.05)], **MADE_THERE), False),
    ],
)
def test_a_plan_that_could_grow_without_limit_names_the_farm_and_product(network, grows):
    expected = 'Farms!A2: The plan could grow without limit: nothing limits the "SSP" that "Farm" can get'
    assert [error[: len(expected)] for error in said(network, "error")] == [expected] * grows


def test_format_1_still_refuses_what_format_2_allows_and_says_so():
    network = tiny_network(Farms=[("Farm", None, 36.1, 50.6, 10, 20)], Lanes=[("Plant", "Farm", 5)])
    assert [error.split(":")[0] for error in said(network, "error") if "set Format version to 2" in error] == [
        "Farms!B2",
        "Lanes!A2",
    ]
    assert check_network(network.with_settings({"Format version": 2})) == []


def test_orders_count_as_decisions_in_place_of_their_farms_products():
    rows = dict.fromkeys(COMPANY.tables, 0) | {"Products": 200, "Farms": 5000, "Orders": 20_000}
    assert passed_limits(rows, 12, 2, 5000) == []
    assert "decisions" in passed_limits(rows, 12, 2, 100)[0].message
    assert "200 products" in passed_limits(rows | {"Products": 201}, 12, 2, 5000)[0].message


STRAY_CELLS = [
    None,
    "",
    "x",
    "Works",
    "Hill",
    "DAP",
    "Acid",
    "Price",
    "closed",
    "no limit",
    0,
    -1,
    0.5,
    9,
    1e300,
    math.nan,
]


@settings(max_examples=250)
@given(st.lists(st.tuples(st.sampled_from(list(ROWS)), st.integers(0, 999), st.sampled_from(STRAY_CELLS)), max_size=3))
def test_stray_cells_give_errors_with_a_place_or_usable_numbers(changes):
    network = company(Farms=[("Other", "Depot", 36.2, 50.6, 0, 0, 0)])
    for name, index, value in changes:
        cells = network[name].cells.copy()
        cells.flat[index % cells.size] = value
        network = network.with_tables(Table.from_rows(network[name].sheet, 3, cells))
    problems = check_network(network)
    assert all("!" in problem.place for problem in problems)
    if not errors_in(problems):
        assert np.isfinite([*scales_used(network).values(), *network.holding_costs().flat]).all()
        assert np.isfinite(network.by_month("Production", "Rate")[network["Production"].filled("Line")]).all()
