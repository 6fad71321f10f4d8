"""The fill handle, and sums typed into cells."""

from PySide6.QtCore import QLocale, QPoint

from tests.desktop.grid_driver import four_farms

JANUARY, FEBRUARY = 4, 5


def test_dragging_the_handle_repeats_the_selection_over_the_rows_shown(grid_driver):
    grid_driver.filter("Farm")
    grid_driver.sort(JANUARY)
    grid_driver.select(0, JANUARY, 0, FEBRUARY)
    grid_driver.drag_handle(2, FEBRUARY)
    assert [row[JANUARY:] for row in grid_driver.rows("Farms")] == [[1, 10], [1, 10], [4, 40], [1, 10]]
    grid_driver.document.undo()
    assert grid_driver.document.network == four_farms()


def test_the_handle_fills_sideways_and_upwards_and_escape_calls_it_off(grid_driver):
    grid_driver.click(3, JANUARY)
    grid_driver.drag_handle(0, JANUARY, before_release=["Esc"])
    assert grid_driver.document.network == four_farms()
    grid_driver.drag_handle(3, FEBRUARY)
    assert grid_driver.column("Farms", FEBRUARY) == [30, 10, 40, 2]
    grid_driver.select(2, JANUARY, 3, JANUARY)
    grid_driver.drag_handle(0, JANUARY)
    assert grid_driver.column("Farms", JANUARY) == [4, 2, 4, 2]


def test_a_double_click_fills_down_only_on_a_handle_that_was_already_there(grid_driver):
    view = grid_driver.grid.view
    grid_driver.double_click(view.visualRect(view.cells.index(1, JANUARY)).bottomRight() - QPoint(2, 2))
    assert grid_driver.document.network == four_farms()
    grid_driver.press("Esc")
    grid_driver.double_click(view.fill_handle.square().center())
    assert grid_driver.column("Farms", JANUARY) == [3, 1, 1, 1]


def test_a_sum_is_worked_out_in_a_number_cell_and_stays_text_in_a_name(grid_driver):
    grid_driver.click(0, 0)
    grid_driver.type("=1+1\t\t\t\t=1200*1.1\t=1/0\n")
    assert grid_driver.rows("Farms")[0] == ["=1+1", "Depot", 36.1, 50.6, 1320, "=1/0"]
    assert [(error.row, error.column) for error in grid_driver.document.errors] == [
        (0, grid_driver.grid.model.table_columns[FEBRUARY])
    ]
    QLocale.setDefault(QLocale("de_DE"))
    grid_driver.click(1, JANUARY)
    grid_driver.type("=1,5*3\t=1.200*2\n")
    assert grid_driver.rows("Farms")[1][JANUARY:] == [4.5, "=1.200*2"]
