"""Months are matched by what their labels mean, or refused. They are never shifted."""

from datetime import date

import pytest

from pfscm_engine.data.network import Network
from pfscm_engine.excel.network_reader import open_workbook
from tests.workbooks import (
    MONTHLY,
    ROWS,
    errors_of,
    only_error,
    opens_clean,
    plain_book,
    rewrite,
    saved,
    set_months,
    warnings_of,
)

SPELLINGS = [
    [date(2027, 1, 1), date(2027, 2, 1), date(2027, 3, 1)],
    [date(2027, 1, 31), date(2027, 2, 28), date(2027, 3, 31)],
    [46388, 46419, 46447],
    ["Jan-27", "Feb-27", "Mar-27"],
    ["2027-01", "2027-02", "2027-03"],
    ["01/01/2027", "02/01/2027", "03/01/2027"],
    ["01.01.2027", "01.02.2027", "01.03.2027"],
    [202701, 202702, 202703],
    ["janvier", "Fevrier", "mars"],
    ["Jan", "Feb", "Mrz"],
    ["Январь", "Февраль", "Март"],
    ["ژانویه", "فوریه", "مارس"],
    ["2027年1月", "2027年2月", "2027年3月"],
    [1, 2, 3],
    ["Month 1", "Month 2", "Month 3"],
    ["ماه ۱", "ماه ۲", "ماه ۳"],
]


def book_with(everywhere, **sheets):
    book = plain_book()
    for title in MONTHLY:
        set_months(book, title, sheets.get(title, everywhere))
    return book


@pytest.mark.parametrize("labels", SPELLINGS, ids=lambda labels: str(labels[0]))
def test_any_spelling_in_any_order_on_either_sheet(tmp_path, labels):
    book = book_with(SPELLINGS[3], Mines=labels)
    rewrite(book["Mines"], lambda rows: [[*row[:4], row[5], row[6], row[4]] for row in rows])
    opens_clean(saved(book, tmp_path))
    opens_clean(saved(book_with(SPELLINGS[4], Farms=labels), tmp_path))


def test_dates_become_labels(tmp_path):
    assert open_workbook(saved(book_with(SPELLINGS[1]), tmp_path)).network.months == (
        "Jan 2027",
        "Feb 2027",
        "Mar 2027",
    )


def test_labels_of_the_planners_own(tmp_path):
    book = book_with(["Sowing", "Growth", "Harvest"])
    rewrite(book["Mines"], lambda rows: [[*row[:4], *row[:3:-1]] for row in rows])
    book["Farms"]["H1"], book["Farms"]["H2"] = "Area", 40
    assert opens_clean(saved(book, tmp_path)).network.months == ("Sowing", "Growth", "Harvest")


def test_the_solar_hijri_calendar_is_not_the_gregorian(tmp_path):
    solar = ["فروردین", "اردیبهشت", "خرداد"]
    opens_clean(saved(book_with(solar, Mines=["1406/01", "1406/02", "1406/03"]), tmp_path))
    assert only_error(saved(book_with(solar, Mines=["Jan", "Feb", "Mar"]), tmp_path)).startswith("Mines!E1")


@pytest.mark.parametrize(
    "labels",
    [
        ["Feb-27", "Mar-27", "Apr-27"],
        ["Jan-28", "Feb-28", "Mar-28"],
        ["Jan-27", "Feb-27", None],
        ["Jan-27", "Feb-27", "Mar-27", "Apr-27"],
        ["Jan-27", "Jan-27", "Mar-27"],
        [2, 3, 4],
        ["Q1", "Q2", "Q3"],
    ],
    ids=str,
)
def test_months_that_disagree_are_refused(tmp_path, labels):
    assert only_error(saved(book_with(SPELLINGS[3], Mines=labels), tmp_path)).startswith("Mines!")


def test_numbers_against_a_plan_that_starts_in_april(tmp_path):
    spring = ["Apr", "May", "Jun"]
    assert opens_clean(saved(book_with(spring, Mines=[4, 5, 6]), tmp_path)).problems == ()
    opened = opens_clean(saved(book_with(spring, Mines=[1, 2, 3]), tmp_path))
    assert '"1" here is taken to be "Apr"' in warnings_of(opened)


def long_book(labels):
    rows = {name: ROWS[name] for name in ("Products", "Manufacturers", "Distributors")}
    values = list(range(len(labels)))
    rows |= {"Farms": [("F", "Fars", 30, 50, *values)], "Production": [("Plant", "SSP", 1, *values)]}
    return plain_book(Network.from_rows(labels, rows))


YEAR = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


def test_numbers_that_could_count_either_the_plan_or_the_year(tmp_path):
    book = long_book(YEAR[3:] + YEAR[:3])
    set_months(book, "Production", range(1, 13))
    assert "first month of the plan or of the year" in only_error(saved(book, tmp_path))


def test_names_come_round_again_after_a_year(tmp_path):
    network = open_workbook(saved(long_book(YEAR + YEAR[:2]), tmp_path)).network
    assert network.months[-3:] == ("Dec", "Jan (2)", "Feb (2)")
    assert network["Production"].monthly.tolist() == [list(range(14))]


def test_years_that_excel_took_for_days(tmp_path):
    book = book_with([date(2026, 11, 27), date(2026, 12, 27), date(2026, 1, 28)])
    assert "their years do not" in only_error(saved(book, tmp_path))


def test_a_misspelt_last_month_is_not_dropped(tmp_path):
    errors = errors_of(saved(book_with(["January", "February", "Marhc"]), tmp_path))
    assert errors[0].startswith('Farms!G1: It is not clear whether "Marhc" is a month')


def test_a_quarter_that_adds_up_is_no_month(tmp_path):
    book = plain_book()
    for title in ("Farms", "Production"):
        rewrite(book[title], lambda rows: [[*rows[0], "Q1"], *([*row, sum(row[-3:])] for row in rows[1:])])
    opens_clean(saved(book, tmp_path))
