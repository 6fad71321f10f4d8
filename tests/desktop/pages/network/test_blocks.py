"""The clipboard, filling, clearing and adjusting."""

import pytest
from PySide6.QtCore import QMimeData, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from pfscm_desktop.widgets.grid.clipboard import EXCEL_FORMAT
from tests.desktop.grid_driver import LEFT_BUTTON, four_farms

JAN, FEB = 4, 5


def months(grid_driver):
    return {row[0]: row[JAN:] for row in grid_driver.rows("Farms")}


def test_every_command_hits_the_rows_shown_while_filtered_and_sorted(grid_driver):
    grid_driver.filter("farm")
    grid_driver.sort(0)
    assert grid_driver.shown(0) == ["Farm 1", "Farm 2", "Farm 10"]
    assert grid_driver.grid.column_totals.texts == {JAN: "6", FEB: "60"}
    assert grid_driver.grid.row_totals.sums.tolist() == [22, 11, 33]
    hidden = {"Hill": [4, 40]}

    grid_driver.click(1, JAN)
    grid_driver.paste("5\t6\r\n7\t8\r\n")
    assert months(grid_driver) == {"Farm 1": [2, 20], "Farm 2": [5, 6], "Farm 10": [7, 8], **hidden}
    grid_driver.select(0, JAN, 2, JAN)
    grid_driver.press("Ctrl+C")
    assert QApplication.clipboard().text() == "2\n5\n7\n"
    grid_driver.press("Ctrl+D")
    assert months(grid_driver) == {"Farm 1": [2, 20], "Farm 2": [2, 6], "Farm 10": [2, 8], **hidden}
    grid_driver.select(0, JAN, 1, FEB)
    grid_driver.press("Ctrl+R")
    assert months(grid_driver) == {"Farm 1": [2, 2], "Farm 2": [2, 2], "Farm 10": [2, 8], **hidden}
    grid_driver.select(1, FEB, 2, FEB)
    grid_driver.press("Ctrl+J")
    grid_driver.type("10\n")
    assert months(grid_driver) == {"Farm 1": [2, 2], "Farm 2": [2, 2.2], "Farm 10": [2, 8.8], **hidden}
    grid_driver.click(0, JAN)
    grid_driver.press("Del", "Ctrl+Shift+D")
    assert months(grid_driver)["Farm 1"] == months(grid_driver)["Farm 1 copy"] == [None, 2]
    grid_driver.click(2, JAN)
    grid_driver.press("Ctrl+-")
    assert list(months(grid_driver)) == ["Farm 2", "Hill", "Farm 1", "Farm 1 copy"]

    for _ in range(7):
        grid_driver.document.undo()
    assert grid_driver.document.network == four_farms() and not grid_driver.document.undo_stack.canUndo()


def test_pasting_past_the_end_adds_rows_and_spares_hidden_ones(grid_driver):
    grid_driver.filter("Hill")
    grid_driver.click(1, 0)
    grid_driver.paste(
        "Farm\tDistributor\tLatitude\tLongitude\tJan\tFeb\n=North\tport\t35\t52\t1,200 t\t5\n007\tPort\t35\t52\t\t6"
    )
    assert grid_driver.rows("Farms") == [
        *four_farms()["Farms"].in_format(1).cells.tolist(),
        ["=North", "Port", 35, 52, 1200, 5],
        ["007", "Port", 35, 52, None, 6],
    ]
    assert grid_driver.shown(0) == ["Hill", "=North", "007"]
    assert grid_driver.document.undo_stack.count() == 1


@pytest.mark.parametrize(
    ("text", "complaint"), [("1\t2\t3", "there is room for 2"), ("Feb\tJan\n1\t2", '"Feb" column falls on "Jan"')]
)
def test_a_block_that_does_not_fit_is_refused_whole(grid_driver, text, complaint):
    grid_driver.click(0, JAN)
    grid_driver.paste(text)
    assert complaint in grid_driver.note and grid_driver.document.network == four_farms()


def test_one_value_fills_the_column_that_a_click_on_its_header_selects(grid_driver):
    titles = grid_driver.grid.view.titles
    QTest.mouseClick(titles.viewport(), LEFT_BUTTON, pos=titles.sort_button(FEB).center() + titles.rect().topLeft())
    assert grid_driver.shown(FEB) == ["10", "20", "30", "40"]
    QTest.mouseClick(titles.viewport(), LEFT_BUTTON, pos=titles.sort_button(FEB).translated(20, 0).center())
    grid_driver.paste("9")
    assert grid_driver.column("Farms", FEB) == [9] * 4


def test_excels_exact_numbers_win_over_its_rounded_text(grid_driver):
    mime = QMimeData()
    mime.setText("0.01\r\n")
    mime.setData(
        EXCEL_FORMAT,
        b'<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"'
        b' xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet"><Worksheet>'
        b'<Table ss:ExpandedColumnCount="1" ss:ExpandedRowCount="1">'
        b'<Row><Cell><Data ss:Type="Number">1.2500000000000001E-2</Data></Cell></Row></Table></Worksheet></Workbook>\0',
    )
    QApplication.clipboard().setMimeData(mime)
    grid_driver.click(0, JAN)
    grid_driver.press("Ctrl+V")
    assert grid_driver.column("Farms", JAN)[0] == 0.0125


def test_a_name_stays_text_on_the_clipboard_and_in_the_window(grid_driver):
    grid_driver.click(0, 0)
    grid_driver.type("<b>x</b>\n=North\n")
    grid_driver.select(0, 0, 1, 0)
    grid_driver.press("Ctrl+C")
    html = QApplication.clipboard().mimeData().html()
    assert "x:str>&lt;b&gt;x&lt;/b&gt;<" in html and "x:str>=North<" in html
    assert QApplication.clipboard().text() == "<b>x</b>\n=North\n"
    title = grid_driver.page.editor.details.title
    assert (title.text(), title.textFormat()) == ("<b>x</b>", Qt.TextFormat.PlainText)


def test_the_selection_is_summed(grid_driver):
    lines = []
    grid_driver.page.selection_summary.connect(lines.append)
    grid_driver.select(0, JAN, 1, FEB)
    assert lines[-1].split() == ["Sum:", "44", "Average:", "11", "Min:", "1", "Max:", "30", "Count:", "4"]


def test_adjusting_whole_rows_changes_the_months_and_leaves_no_limit_alone(grid_driver):
    grid_driver.open("Mines")
    grid_driver.click(0, 0)
    grid_driver.press("Shift+Space", "Ctrl+J")
    grid_driver.type("much\n")
    assert "Type a percentage" in grid_driver.dialog.error_label.text()
    grid_driver.press("Ctrl+A")
    grid_driver.type("-25%\n")
    assert grid_driver.rows("Mines") == [["Mine", 35, 50, 80, 750, 750]]
    grid_driver.open("Farm maximum")
    grid_driver.press("Ctrl+A", "Ctrl+J")
    grid_driver.type("10\n")
    assert grid_driver.rows("Farm maximum")[0] == ["Hill", "SSP", 550, None]


def test_pasting_other_names_over_sites_says_that_it_renamed_them(grid_driver):
    grid_driver.click(1, 0)
    grid_driver.paste("East\nWest\n")
    assert "renamed 2 farms" in grid_driver.note and "Farm maximum" in grid_driver.note
    assert grid_driver.column("Farm maximum", 0) == ["West", "East"]


def test_undo_goes_to_the_cell_that_it_changes(grid_driver):
    grid_driver.click(2, FEB)
    grid_driver.type("1\n")
    grid_driver.open("Mines")
    grid_driver.document.undo()
    assert (grid_driver.page.editor.sheet, grid_driver.grid.view.cursor_cell) == ("Farms", (2, FEB))


def test_a_bulk_edit_under_a_filter_spares_longer_names(grid_driver):
    grid_driver.filter("Farm 1")
    grid_driver.click(0, JAN)
    grid_driver.press("Ctrl+Space")
    grid_driver.paste("9")
    assert grid_driver.column("Farms", JAN) == [3, 1, 4, 9]
