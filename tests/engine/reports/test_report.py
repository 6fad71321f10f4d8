import numpy as np
import pytest

from pfscm_engine.reports.report import Measure, Report

LABELS = {"Site": ["Plant 1", "Plant 1", "Plant 12", "Shiraz, East"], "Product": ["SSP", "DAP", "SSP", "SSP fine"]}
TONS = np.array([[1.0, 2], [10, 20], [100, 200], [1000, 2000]])
MADE = Report.monthly("Made", LABELS, ("Jan", "Feb"), TONS, Measure("", "t"))


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("", [0, 1, 2, 3]),
        ("plant", [0, 1, 2]),
        (" PLANT 1 ", [0, 1]),
        ("Plant 1, ssp", [0]),
        ("ss", [0, 2, 3]),
        ("shiraz, east", [3]),
        ("Plant 1,", [0, 1]),
        ("nowhere", []),
    ],
)
def test_a_filter_takes_parts_of_names_but_a_whole_name_finds_only_itself(text, rows):
    assert MADE.matching(text).tolist() == rows


def test_a_filter_never_finds_a_number_inside_a_longer_one():
    assert not len(MADE.where("Site", "Plant 12").matching("Plant 1"))


def test_groups_keep_the_totals():
    by_site = MADE.grouped("Site")
    assert by_site.values.tolist() == [[11, 22, 33], [100, 200, 300], [1000, 2000, 3000]]
    assert by_site.totals.tolist() == MADE.totals.tolist() == [1111, 2222, 3333]


def test_by_month_turns_items_into_columns():
    turned = MADE.grouped_by_month()
    assert turned.headers == ("Month", "SSP", "DAP", "SSP fine", "Total")
    assert turned.values.tolist() == [[101, 10, 1000, 1111], [202, 20, 2000, 2222]]


def test_stock_is_never_added_over_months():
    stock = Report.monthly("Stock", LABELS, ("Jan", "Feb"), TONS, Measure("", "t"), total=False)
    assert stock.headers[-1] == "Feb"
    assert np.isnan(stock.grouped_by_month().totals).all()


def test_a_ratio_of_a_group_is_the_ratio_of_its_sums():
    measures = [(Measure("Cost"), [10, 90, 5]), (Measure("Tons"), [1, 3, 0]), (Measure("Each", ratio_of=(0, 1)), None)]
    report = Report.of("Costs", {"Depot": ["A", "A", "B"], "Farm": ["x", "y", "z"]}, measures)
    np.testing.assert_equal(report.grouped("Depot").numbers("Each"), [25, np.nan])
    assert report.totals[2] == 105 / 4


def test_a_frame_has_the_months_and_no_total():
    frame = MADE.to_frame()
    assert list(frame.columns) == ["Jan", "Feb"]
    assert frame.loc[("Plant 12", "SSP"), "Feb"] == 200
