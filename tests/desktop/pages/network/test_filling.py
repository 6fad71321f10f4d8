"""The fill handle, and sums typed into cells."""

from PySide6.QtCore import QLocale, QPoint

from tests.desktop.typist import four_farms

JANUARY, FEBRUARY = 4, 5


def test_dragging_the_handle_repeats_the_selection_over_the_rows_shown(typist):
    typist.filter("Farm")
    typist.sort(JANUARY)
    typist.select(0, JANUARY, 0, FEBRUARY)
    typist.drag_handle(2, FEBRUARY)
    assert [row[JANUARY:] for row in typist.rows("Farms")] == [[1, 10], [1, 10], [4, 40], [1, 10]]
    typist.document.undo()
    assert typist.document.network == four_farms()


def test_the_handle_fills_sideways_and_upwards_and_escape_calls_it_off(typist):
    typist.click(3, JANUARY)
    typist.drag_handle(0, JANUARY, before_release=["Esc"])
    assert typist.document.network == four_farms()
    typist.drag_handle(3, FEBRUARY)
    assert typist.column("Farms", FEBRUARY) == [30, 10, 40, 2]
    typist.select(2, JANUARY, 3, JANUARY)
    typist.drag_handle(0, JANUARY)
    assert typist.column("Farms", JANUARY) == [4, 2, 4, 2]


def test_a_double_click_fills_down_only_on_a_handle_that_was_already_there(typist):
    view = typist.grid.view
    typist.double_click(view.visualRect(view.cells.index(1, JANUARY)).bottomRight() - QPoint(2, 2))
    assert typist.document.network == four_farms()
    typist.press("Esc")
    typist.double_click(view.fill_handle.square().center())
    assert typist.column("Farms", JANUARY) == [3, 1, 1, 1]


def test_a_sum_is_worked_out_in_a_number_cell_and_stays_text_in_a_name(typist):
    typist.click(0, 0)
    typist.type("=1+1\t\t\t\t=1200*1.1\t=1/0\n")
    assert typist.rows("Farms")[0] == ["=1+1", "Depot", 36.1, 50.6, 1320, "=1/0"]
    assert [(error.row, error.column) for error in typist.document.errors] == [(0, FEBRUARY)]
    QLocale.setDefault(QLocale("de_DE"))
    typist.click(1, JANUARY)
    typist.type("=1,5*3\t=1.200*2\n")
    assert typist.rows("Farms")[1][JANUARY:] == [4.5, "=1.200*2"]
