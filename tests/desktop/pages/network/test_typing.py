from PySide6.QtCore import QLocale, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox

from tests.desktop.grid_driver import LEFT_BUTTON, four_farms

JAN, FEB = 4, 5


def test_tab_and_enter_move_on_as_in_excel(grid_driver):
    grid_driver.click(0, JAN)
    grid_driver.type("7\t8\n9")
    grid_driver.press("Down")
    grid_driver.type("5")
    grid_driver.press("Esc")
    assert [row[JAN:] for row in grid_driver.rows("Farms")] == [[7, 8], [9, 10], [4, 40], [2, 20]]
    assert grid_driver.grid.view.cursor_cell == (2, JAN)
    assert grid_driver.document.undo_stack.count() == 3


def test_editing_never_rounds(grid_driver):
    grid_driver.click(0, JAN)
    grid_driver.type("0.0125\n123456.78901234567\n")
    for row in (0, 1):
        grid_driver.click(row, JAN)
        grid_driver.press("F2", "Return")
    assert grid_driver.column("Farms", JAN)[:2] == [0.0125, 123456.78901234567]
    assert grid_driver.shown(JAN)[0] == "0.0125"
    assert grid_driver.document.undo_stack.count() == 2


def test_blank_zero_and_no_limit_look_different_and_stay_different(grid_driver):
    grid_driver.open("Farm maximum")
    grid_driver.click(0, 2)
    grid_driver.type("0\n")
    grid_driver.press("Del")
    assert grid_driver.column("Farm maximum", 2) == [0, None]
    assert grid_driver.shown(2) == ["0", "no limit"]
    assert grid_driver.grid.column_totals.texts[2] == "no limit"
    grid_driver.click(1, 3)
    grid_driver.type("No limit\n")
    assert grid_driver.column("Farm maximum", 3) == [None, None]
    grid_driver.open("Farms")
    grid_driver.click(0, JAN)
    grid_driver.type("0\n")
    grid_driver.press("Del")
    assert grid_driver.shown(JAN)[:2] == ["0", ""]


def test_numbers_are_typed_shown_and_copied_in_the_users_format(grid_driver):
    QLocale.setDefault(QLocale("de_DE"))
    grid_driver.click(0, JAN)
    grid_driver.type("1.234,5\n")
    grid_driver.paste("2.000,25\r\n")
    assert grid_driver.column("Farms", JAN)[:2] == [1234.5, 2000.25]
    assert grid_driver.shown(JAN)[0] == "1.234,5"
    grid_driver.press("Ctrl+C")
    assert QApplication.clipboard().text() == "2000,25\n"


def test_control_enter_fills_a_dragged_selection(grid_driver):
    view = grid_driver.grid.view
    QTest.mousePress(view.viewport(), LEFT_BUTTON, pos=grid_driver.centre(view, 1, JAN))
    QTest.mouseMove(view.viewport(), grid_driver.centre(view, 2, FEB))
    QTest.mouseRelease(view.viewport(), LEFT_BUTTON, pos=grid_driver.centre(view, 2, FEB))
    grid_driver.type("6")
    grid_driver.press("Ctrl+Return")
    assert [row[JAN:] for row in grid_driver.rows("Farms")] == [[3, 30], [6, 6], [6, 6], [2, 20]]


def test_a_reference_is_a_drop_down_that_also_takes_typing(grid_driver):
    grid_driver.click(0, 1)
    grid_driver.press("Alt+Down")
    box = grid_driver.grid.view.findChild(QComboBox)
    assert [box.itemText(item) for item in range(box.count())] == ["Depot", "Port"]
    grid_driver.press("Down", "Return")
    grid_driver.click(1, 1)
    grid_driver.type("depot\n")
    assert grid_driver.column("Farms", 1) == ["Port", "Depot", "Depot", "Port"]


def test_a_value_being_typed_is_kept_when_the_table_is_left(grid_driver):
    grid_driver.click(0, JAN)
    grid_driver.type("77")
    grid_driver.open("Mines")
    assert grid_driver.column("Farms", JAN)[0] == 77


def test_a_problem_is_marked_as_it_is_typed_and_its_line_jumps_to_the_cell(grid_driver):
    grid_driver.click(2, FEB)
    grid_driver.type("lots\n")
    assert "lots" in grid_driver.grid.model.marks[2, FEB].message
    grid_driver.filter("Farm")
    grid_driver.open("Mines")
    panel = grid_driver.page.problems
    assert "1 error" in panel.toggle.text()
    grid_driver.press_button(panel.toggle)
    QTest.mouseClick(panel.list.viewport(), LEFT_BUTTON, pos=panel.list.visualRect(panel.model.index(0, 0)).center())
    grid_driver.type("40\n")
    assert grid_driver.document.network == four_farms()
    assert panel.toggle.text() == "No problems" and not grid_driver.grid.model.marks


def test_names_stay_in_view_and_no_column_is_cut_in_two(grid_driver):
    grid_driver.page.resize(480, 640)
    grid_driver.page.setFixedWidth(400)
    grid_driver.click(0, 0)
    view = grid_driver.grid.view
    edges = [view.columnViewportPosition(column) + view.columnWidth(column) for column in range(FEB + 1)]
    assert view.viewport().width() in edges[:-1]
    grid_driver.press("End")
    assert view.horizontal_bar.value() > 0 and view.columnViewportPosition(0) == 0 < view.columnWidth(0)
    assert view.viewport().rect().contains(view.visualRect(view.currentIndex()))


def test_headers_explain_their_column_and_unit(grid_driver):
    grid_driver.open("Manufacturers")
    tip = grid_driver.grid.model.headerData(3, Qt.Orientation.Horizontal, Qt.ItemDataRole.ToolTipRole)
    assert "Warehouse capacity (t)" in tip and "Blank means no limit" in tip


def test_settings_are_read_by_their_own_rules(grid_driver):
    grid_driver.open("Settings")
    grid_driver.click(0, 1)
    grid_driver.type("007\nEUR\n50%\n")
    network = grid_driver.document.network
    assert [network.setting(name) for name in ("Name", "Currency", "Cost weight")] == ["007", "EUR", 0.5]
    assert "EUR per truck-km" in grid_driver.shown(2)
