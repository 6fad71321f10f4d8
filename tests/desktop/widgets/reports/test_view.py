"""A report under real keys and clicks."""

import numpy as np
import pytest
from PySide6.QtCore import QLocale, QPoint, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication

from pfscm_desktop.widgets.reports.view import ReportView
from pfscm_engine.reports.report import Measure, Report

LEFT = Qt.MouseButton.LeftButton
LABELS = {"Site": ["Plant 10", "Plant 2", "Plant 1", "Plant 1"], "Product": ["SSP", "=North", "SSP", "<b>x</b>"]}
TONS = np.array([[5, 0], [1000.25, 2], [30, 40], [7, 0.01]])


@pytest.fixture
def view(qtbot):
    view = ReportView()
    qtbot.addWidget(view)
    view.resize(800, 300)
    view.show_report(Report.monthly("Made", LABELS, ("Jan", "Feb"), TONS, Measure("", "t")))
    view.show()
    return view


def column(model, at):
    return [model.index(row, at).data() for row in range(model.rowCount())]


def click_cell(qtbot, grid, row, at, modifier=Qt.KeyboardModifier.NoModifier):
    qtbot.mouseClick(grid.viewport(), LEFT, modifier, grid.visualRect(grid.cells.index(row, at)).center())


def click_header(qtbot, grid, at):
    header = grid.horizontalHeader()
    qtbot.mouseClick(header.viewport(), LEFT, pos=QPoint(header.sectionViewportPosition(at) + 20, 8))


def test_zero_and_a_little_look_different(view):
    assert column(view.grid.cells, 3) == ["–", "2", "40", "<1"]


def test_totals_and_groups_are_those_of_the_rows_that_match(qtbot, view):
    qtbot.keyClicks(view.filter, "plant 1")
    assert column(view.grid.totals, 2) == ["37"]
    assert view.count.text().startswith("2 of 4 rows match")
    qtbot.keyClick(view.grouping, Qt.Key.Key_Down)
    assert (view.shown.labels.tolist(), view.shown.values[0, 0]) == ([["Plant 1"]], 37)
    qtbot.keyClick(view.grouping, Qt.Key.Key_End)
    assert view.shown.headers == ("Month", "SSP", "<b>x</b>", "Total")


@pytest.mark.parametrize("grouping", range(4))
def test_a_filter_that_matches_nothing_shows_no_tons(qtbot, view, grouping):
    view.grouping.setCurrentIndex(grouping)
    qtbot.keyClicks(view.filter, "zz")
    assert not view.shown.values.any()
    assert view.count.text().startswith("0 of 4")


def test_a_header_sorts_one_way_then_the_other_then_not_at_all(qtbot, view):
    orders = []
    for _ in range(3):
        click_header(qtbot, view.grid, 2)
        orders.append(column(view.grid.cells, 2))
    assert orders == [["1,000", "30", "7", "5"], ["5", "7", "30", "1,000"], ["5", "1,000", "30", "7"]]
    click_header(qtbot, view.grid, 0)
    assert column(view.grid.cells, 0) == ["Plant 1", "Plant 1", "Plant 2", "Plant 10"]


def test_copy_keeps_every_digit_in_the_users_format_and_names_as_text(qtbot, view):
    QLocale.setDefault(QLocale("de_DE"))
    click_cell(qtbot, view.grid, 1, 1)
    click_cell(qtbot, view.grid, 2, 2, Qt.KeyboardModifier.ShiftModifier)
    qtbot.keySequence(view.grid, QKeySequence("Ctrl+C"))
    assert QApplication.clipboard().text() == "'=North\t1000,25\nSSP\t30\n"


def test_copy_table_has_the_headers_the_rows_shown_and_their_total(qtbot, view):
    qtbot.keyClicks(view.filter, "SSP")
    qtbot.mouseClick(view.copy_button, LEFT)
    assert QApplication.clipboard().text().splitlines() == [
        "Site\tProduct\tJan\tFeb\tTotal",
        "Plant 10\tSSP\t5\t0\t5",
        "Plant 1\tSSP\t30\t40\t70",
        "Total\t\t35\t40\t75",
    ]


def test_a_selection_is_summed_without_counting_its_total_twice(qtbot, view):
    click_cell(qtbot, view.grid, 2, 0)
    assert view.sum.text() == ""
    click_cell(qtbot, view.grid, 2, 4, Qt.KeyboardModifier.ShiftModifier)
    assert view.sum.text() == "Sum: 70 t"
    qtbot.keyClicks(view.filter, "Plant 2")
    assert view.sum.text() == ""


def test_stock_is_summed_down_a_month_but_not_across_months(qtbot, view):
    view.show_report(Report.monthly("Stock", LABELS, ("Jan", "Feb"), TONS, Measure("", "t"), total=False))
    click_cell(qtbot, view.grid, 2, 2)
    click_cell(qtbot, view.grid, 3, 2, Qt.KeyboardModifier.ShiftModifier)
    assert view.sum.text() == "Sum: 37 t"
    click_cell(qtbot, view.grid, 3, 3, Qt.KeyboardModifier.ShiftModifier)
    assert view.sum.text() == ""


def test_a_link_names_the_right_row_while_filtered_and_sorted(qtbot, view):
    wanted = []
    view.action_wanted.connect(wanted.append)
    view.offer_action("Try")
    qtbot.keyClicks(view.filter, "SSP")
    click_header(qtbot, view.grid, 2)
    click_cell(qtbot, view.grid, 0, 5)
    qtbot.keyClick(view.grid, Qt.Key.Key_Down)
    qtbot.keyClick(view.grid, Qt.Key.Key_Return)
    assert wanted == [2, 0]


def test_the_last_row_scrolls_clear_of_the_totals(qtbot, view):
    names = {"Farm": [f"Farm {number}" for number in range(200)]}
    view.show_report(Report.monthly("Many", names, ("Jan",), np.ones((200, 1)), Measure("", "t")))
    grid = view.grid
    click_cell(qtbot, grid, 0, 1)
    QApplication.processEvents()
    qtbot.keyClick(grid, Qt.Key.Key_End, Qt.KeyboardModifier.ControlModifier)
    assert grid.currentIndex().row() == 199
    for _ in range(30):
        qtbot.keyClick(grid, Qt.Key.Key_Up)
    for _ in range(25):
        qtbot.keyClick(grid, Qt.Key.Key_Down)
        assert grid.visualRect(grid.currentIndex()).bottom() <= grid.viewport().height() - grid.rowHeight(0)
