from PySide6.QtCore import QLocale, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox

from tests.desktop.typist import LEFT_BUTTON, four_farms

JAN, FEB = 4, 5


def test_tab_and_enter_move_on_as_in_excel(typist):
    typist.click(0, JAN)
    typist.type("7\t8\n9")
    typist.press("Down")
    typist.type("5")
    typist.press("Esc")
    assert [row[JAN:] for row in typist.rows("Farms")] == [[7, 8], [9, 10], [4, 40], [2, 20]]
    assert typist.grid.view.cursor_cell == (2, JAN)
    assert typist.document.undo_stack.count() == 3


def test_editing_never_rounds(typist):
    typist.click(0, JAN)
    typist.type("0.0125\n123456.78901234567\n")
    for row in (0, 1):
        typist.click(row, JAN)
        typist.press("F2", "Return")
    assert typist.column("Farms", JAN)[:2] == [0.0125, 123456.78901234567]
    assert typist.shown(JAN)[0] == "0.0125"
    assert typist.document.undo_stack.count() == 2


def test_blank_zero_and_no_limit_look_different_and_stay_different(typist):
    typist.open("Farm maximum")
    typist.click(0, 2)
    typist.type("0\n")
    typist.press("Del")
    assert typist.column("Farm maximum", 2) == [0, None]
    assert typist.shown(2) == ["0", "no limit"]
    assert typist.grid.column_totals.texts[2] == "no limit"
    typist.click(1, 3)
    typist.type("No limit\n")
    assert typist.column("Farm maximum", 3) == [None, None]
    typist.open("Farms")
    typist.click(0, JAN)
    typist.type("0\n")
    typist.press("Del")
    assert typist.shown(JAN)[:2] == ["0", ""]


def test_numbers_are_typed_shown_and_copied_in_the_users_format(typist):
    QLocale.setDefault(QLocale("de_DE"))
    typist.click(0, JAN)
    typist.type("1.234,5\n")
    typist.paste("2.000,25\r\n")
    assert typist.column("Farms", JAN)[:2] == [1234.5, 2000.25]
    assert typist.shown(JAN)[0] == "1.234,5"
    typist.press("Ctrl+C")
    assert QApplication.clipboard().text() == "2000,25\n"


def test_control_enter_fills_a_dragged_selection(typist):
    view = typist.grid.view
    QTest.mousePress(view.viewport(), LEFT_BUTTON, pos=typist.centre(view, 1, JAN))
    QTest.mouseMove(view.viewport(), typist.centre(view, 2, FEB))
    QTest.mouseRelease(view.viewport(), LEFT_BUTTON, pos=typist.centre(view, 2, FEB))
    typist.type("6")
    typist.press("Ctrl+Return")
    assert [row[JAN:] for row in typist.rows("Farms")] == [[3, 30], [6, 6], [6, 6], [2, 20]]


def test_a_reference_is_a_drop_down_that_also_takes_typing(typist):
    typist.click(0, 1)
    typist.press("Alt+Down")
    box = typist.grid.view.findChild(QComboBox)
    assert [box.itemText(item) for item in range(box.count())] == ["Depot", "Port"]
    typist.press("Down", "Return")
    typist.click(1, 1)
    typist.type("depot\n")
    assert typist.column("Farms", 1) == ["Port", "Depot", "Depot", "Port"]


def test_a_value_being_typed_is_kept_when_the_table_is_left(typist):
    typist.click(0, JAN)
    typist.type("77")
    typist.open("Mines")
    assert typist.column("Farms", JAN)[0] == 77


def test_a_problem_is_marked_as_it_is_typed_and_its_line_jumps_to_the_cell(typist):
    typist.click(2, FEB)
    typist.type("lots\n")
    assert "lots" in typist.grid.model.marks[2, FEB].message
    typist.filter("Farm")
    typist.open("Mines")
    panel = typist.page.problems
    assert "1 error" in panel.toggle.text()
    typist.press_button(panel.toggle)
    QTest.mouseClick(panel.list.viewport(), LEFT_BUTTON, pos=panel.list.visualRect(panel.model.index(0, 0)).center())
    typist.type("40\n")
    assert typist.document.network == four_farms()
    assert panel.toggle.text() == "No problems" and not typist.grid.model.marks


def test_names_stay_in_view_and_no_column_is_cut_in_two(typist):
    typist.page.resize(480, 640)
    typist.page.setFixedWidth(400)
    typist.click(0, 0)
    view = typist.grid.view
    edges = [view.columnViewportPosition(column) + view.columnWidth(column) for column in range(FEB + 1)]
    assert view.viewport().width() in edges[:-1]
    typist.press("End")
    assert view.horizontal_bar.value() > 0 and view.columnViewportPosition(0) == 0 < view.columnWidth(0)
    assert view.viewport().rect().contains(view.visualRect(view.currentIndex()))


def test_headers_explain_their_column_and_unit(typist):
    typist.open("Manufacturers")
    tip = typist.grid.model.headerData(3, Qt.Orientation.Horizontal, Qt.ItemDataRole.ToolTipRole)
    assert "Warehouse capacity (t)" in tip and "Blank means no limit" in tip


def test_settings_are_read_by_their_own_rules(typist):
    typist.open("Settings")
    typist.click(0, 1)
    typist.type("007\nEUR\n50%\n")
    network = typist.document.network
    assert [network.setting(name) for name in ("Name", "Currency", "Cost weight")] == ["007", "EUR", 0.5]
    assert "EUR per truck-km" in typist.shown(2)
