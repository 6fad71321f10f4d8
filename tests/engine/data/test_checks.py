"""Each mistake gets its own message, at its cell."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pfscm_engine.data.checks import check_network
from pfscm_engine.data.checks.common import cached_by_table
from pfscm_engine.data.network import Network
from pfscm_engine.data.sheets import sheets_of
from pfscm_engine.data.table import Table
from pfscm_engine.model.build import build_model
from tests.networks import with_cells, with_rows
from tests.workbooks import CLEAN, MONTHS, ROWS


def changed(*change):
    return with_cells(CLEAN, *change)


def added(sheet, *row):
    return with_rows(CLEAN, sheet, row)


ERRORS = [
    (added("Farms", "EAST", "Fars", 30, 50, 1, 1, 1), "Farms!A5", "duplicate of Farms!A3"),
    (added("Lanes", "Plant", "Fars", 3), "Lanes!A4", "duplicate of Lanes!A2"),
    (added("Farms", "Chem", "Fars", 30, 50, 1, 1, 1), "Farms!A5", "also the name of the site at Suppliers!A2"),
    (added("Farms", None, "Fars", 30, 50, 1, 1, 1), "Farms!A5", "Farm is blank"),
    (added("Recycling", "Second", 30, 50, 1), "Recycling!A3", "at most one"),
    (changed("Farms", "East", "Distributor", "Tehrn"), "Farms!B3", 'Did you mean "Tehran"?'),
    (changed("Farms", "East", "Jan 2027", -1), "Farms!E3", "cannot be negative"),
    (changed("Farms", "East", "Jan 2027", math.nan), "Farms!E3", "not a number"),
    (changed("Farms", "East", "Jan 2027", 1e30), "Farms!E3", "above the limit"),
    (changed("Distributors", "Fars", "Warehouse capacity", math.inf), "Distributors!D3", "not a number"),
    (changed("Farms", "East", "Latitude", 95), "Farms!C3", "from -90 to 90"),
    (changed("Farms", "East", "Longitude", None), "Farms!D3", "One coordinate is blank"),
    (changed("Products", "SSP", "Uptake", 30), "Products!E2", "For 30%"),
    (changed("Products", "SSP", "Batch size", 0), "Products!B2", "above 0"),
    (changed("Products", "SSP", "Batch size", 1e-12), "Products!B2", "too small"),
    (changed("Mines", [], "Price", None), "Mines!D2", "Price is blank"),
    (changed("Farm minimum", [], "Mar 2027", 121), "Farm minimum!E2", "above the maximum of 120 t at Farm maximum!E2"),
    (changed("Suppliers", ["Chem", "Ammonia"], "Latitude", 30), "Suppliers!C3", "other coordinates at Suppliers!C2"),
    (changed("Suppliers", ["Chem", "Ammonia"], "Supplier", "CHEM"), "Suppliers!A3", "spelt differently"),
    (changed("Recipes", ["SSP", "Phosphate"], "Material", "Phosphat"), "Recipes!B2", 'Did you mean "Phosphate"?'),
    (added("Suppliers", "New", "Sulphuric acid", 30, 50, 1, 1, 1, 1), "Suppliers!B4", 'mean "Sulfuric acid"?'),
    (added("Opening stock", "Centre", "SSP", 1), "Opening stock!B4", "stores only Phosphate"),
    (added("Closing stock", "Plant", "Phosphate", 1), "Closing stock!B3", "stores only products"),
    (added("Opening stock", "East", "SSP", 1), "Opening stock!A4", "no site with a warehouse"),
    (added("Lanes", "Tehran", "Plant", 1), "Lanes!A4", "Swap From and To"),
    (added("Lanes", "Mine Yazd", "East", 1), "Lanes!A4", "Nothing is carried"),
    (added("Lanes", "Fars", "East", 1), "Lanes!A4", 'is served by "Tehran"'),
    (added("Farms", "Lost", "Fars", None, None, 1, 1, 1), "Farms!A5", "no lane from its distributor"),
    (CLEAN.with_settings({"Cost weight": 0.6}), "Settings!B5", "add up to 1"),
    (CLEAN.with_settings({"Uptake ceiling": 0.9}), "Settings!B13", "at least 1"),
    (Network.from_rows(MONTHS, ROWS | {"Production": []}), "Production!A2", "no rows"),
    (Network.from_rows(("Jan", "Feb", "JAN"), ROWS), "Farms!G1", "Two months"),
]
WARNINGS = [
    (added("Mines", "Unfound", 0, 0, 1, 1, 1, 1), "Mines!B3", "in the Atlantic"),
    (added("Farms", "Turned", "Tehran", 51.1, 35.9, 1, 1, 1), "Farms!C5", "latitude and longitude are swapped"),
    (added("Farms", "Mirrored", "Tehran", 35.9, -51.1, 1, 1, 1), "Farms!C5", "a minus sign"),
    (added("Mines", "Lost", None, None, 1, 1, 1, 1), "Mines!A3", "no lane to any"),
    (changed("Lanes", "Plant", "Cost per ton", "closed"), "Distributors!A3", "no lane from any"),
    (added("Lanes", "Tehran", "East", "closed"), "Farms!A3", "closed in Lanes"),
    (added("Recipes", "DAP", "Potash", 0.1), "Recipes!B5", "Nobody sells"),
    (changed("Products", "SSP", "Batch size", 110), "Farm minimum!C2", "No whole number of 110 t batches"),
    (CLEAN.with_settings({"Truck size": None}), "Settings!B11", "taken as 25"),
]


@pytest.mark.parametrize(("network", "place", "expected"), ERRORS, ids=[case[2] for case in ERRORS])
def test_errors(network, place, expected):
    (error,) = [problem for problem in check_network(network) if problem.severity == "error"]
    assert error.place == place
    assert expected in error.message


@pytest.mark.parametrize(("network", "place", "expected"), WARNINGS, ids=[case[2] for case in WARNINGS])
def test_warnings(network, place, expected):
    (warning,) = check_network(network)
    assert (warning.place, warning.severity) == (place, "warning")
    assert expected in warning.message


def test_a_farm_may_simply_be_far_away():
    assert check_network(added("Farms", "Abroad", "Tehran", 25.2, 67.0, 1, 1, 1)) == []


def test_one_mistake_made_many_times_is_counted():
    problems = check_network(with_rows(CLEAN, "Farms", *((f"F{number}", "Fars", 30, 50) for number in range(10))))
    assert len(problems) == 20
    assert problems[-1].message.endswith("10 more cells are like this.")


def test_only_a_changed_table_is_checked_again():
    checked = []
    check = cached_by_table(lambda table: checked.append(len(table)) or ())
    for table in (CLEAN["Farms"], CLEAN["Farms"], added("Farms", "New")["Farms"], CLEAN["Farms"]):
        check(table)
    assert checked == [3, 4]


STRAY_CELLS = [None, "", "x", "Plant", "SSP", "Phosphate", "Centre", "closed", 0, -1, 1e-300, 0.5, 1e300, math.nan]


@settings(max_examples=400, derandomize=True)
@given(
    st.lists(
        st.tuples(st.sampled_from(list(sheets_of(1))), st.integers(0, 999), st.sampled_from(STRAY_CELLS)), max_size=2
    )
)
def test_a_network_without_errors_builds_a_finite_model(changes):
    network = CLEAN
    for name, index, value in changes:
        cells = network[name].in_format(1).cells.copy()
        cells.flat[index % cells.size | (name == "Settings")] = value
        rows = [*cells, *network[name].cells[len(cells) :]]
        network = network.with_tables(Table.from_rows(network[name].sheet, len(MONTHS), rows))
    if not any(problem.severity == "error" for problem in check_network(network)):
        model = build_model(network)
        arrays = (
            model.processes.inputs,
            model.offers.price,
            model.processes.capacity,
            model.delivery_net_cost,
            model.least_batches,
        )
        assert all(np.isfinite(array).all() for array in arrays)
