"""The clipboard, filling, clearing and adjusting."""

import pytest
from PySide6.QtCore import QMimeData, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from pfscm_desktop.widgets.grid.clipboard import EXCEL_FORMAT
from tests.desktop.typist import LEFT_BUTTON, four_farms

JAN, FEB = 4, 5


def months(typist):
    return {row[0]: row[JAN:] for row in typist.rows("Farms")}


def test_every_command_hits_the_rows_shown_while_filtered_and_sorted(typist):
    typist.filter("farm")
    typist.sort(0)
    assert typist.shown(0) == ["Farm 1", "Farm 2", "Farm 10"]
    assert typist.grid.column_totals.texts == {JAN: "6", FEB: "60"}
    assert typist.grid.row_totals.sums.tolist() == [22, 11, 33]
    hidden = {"Hill": [4, 40]}

    typist.click(1, JAN)
    typist.paste("5\t6\r\n7\t8\r\n")
    assert months(typist) == {"Farm 1": [2, 20], "Farm 2": [5, 6], "Farm 10": [7, 8], **hidden}
    typist.select(0, JAN, 2, JAN)
    typist.press("Ctrl+C")
    assert QApplication.clipboard().text() == "2\n5\n7\n"
    typist.press("Ctrl+D")
    assert months(typist) == {"Farm 1": [2, 20], "Farm 2": [2, 6], "Farm 10": [2, 8], **hidden}
    typist.select(0, JAN, 1, FEB)
    typist.press("Ctrl+R")
    assert months(typist) == {"Farm 1": [2, 2], "Farm 2": [2, 2], "Farm 10": [2, 8], **hidden}
    typist.select(1, FEB, 2, FEB)
    typist.press("Ctrl+J")
    typist.type("10\n")
    assert months(typist) == {"Farm 1": [2, 2], "Farm 2": [2, 2.2], "Farm 10": [2, 8.8], **hidden}
    typist.click(0, JAN)
    typist.press("Del", "Ctrl+Shift+D")
    assert months(typist)["Farm 1"] == months(typist)["Farm 1 copy"] == [None, 2]
    typist.click(2, JAN)
    typist.press("Ctrl+-")
    assert list(months(typist)) == ["Farm 2", "Hill", "Farm 1", "Farm 1 copy"]

    for _ in range(7):
        typist.document.undo()
    assert typist.document.network == four_farms() and not typist.document.undo_stack.canUndo()


def test_pasting_past_the_end_adds_rows_and_spares_hidden_ones(typist):
    typist.filter("Hill")
    typist.click(1, 0)
    typist.paste(
        "Farm\tDistributor\tLatitude\tLongitude\tJan\tFeb\n=North\tport\t35\t52\t1,200 t\t5\n007\tPort\t35\t52\t\t6"
    )
    assert typist.rows("Farms") == [
        *four_farms()["Farms"].cells.tolist(),
        ["=North", "Port", 35, 52, 1200, 5],
        ["007", "Port", 35, 52, None, 6],
    ]
    assert typist.shown(0) == ["Hill", "=North", "007"]
    assert typist.document.undo_stack.count() == 1


@pytest.mark.parametrize(
    ("text", "complaint"), [("1\t2\t3", "there is room for 2"), ("Feb\tJan\n1\t2", '"Feb" column falls on "Jan"')]
)
def test_a_block_that_does_not_fit_is_refused_whole(typist, text, complaint):
    typist.click(0, JAN)
    typist.paste(text)
    assert complaint in typist.note and typist.document.network == four_farms()


def test_one_value_fills_the_column_that_a_click_on_its_header_selects(typist):
    titles = typist.grid.view.titles
    QTest.mouseClick(titles.viewport(), LEFT_BUTTON, pos=titles.sort_button(FEB).center() + titles.rect().topLeft())
    assert typist.shown(FEB) == ["10", "20", "30", "40"]
    QTest.mouseClick(titles.viewport(), LEFT_BUTTON, pos=titles.sort_button(FEB).translated(20, 0).center())
    typist.paste("9")
    assert typist.column("Farms", FEB) == [9] * 4


def test_excels_exact_numbers_win_over_its_rounded_text(typist):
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
    typist.click(0, JAN)
    typist.press("Ctrl+V")
    assert typist.column("Farms", JAN)[0] == 0.0125


def test_a_name_stays_text_on_the_clipboard_and_in_the_window(typist):
    typist.click(0, 0)
    typist.type("<b>x</b>\n=North\n")
    typist.select(0, 0, 1, 0)
    typist.press("Ctrl+C")
    html = QApplication.clipboard().mimeData().html()
    assert "x:str>&lt;b&gt;x&lt;/b&gt;<" in html and "x:str>=North<" in html
    assert QApplication.clipboard().text() == "<b>x</b>\n=North\n"
    title = typist.page.editor.details.title
    assert (title.text(), title.textFormat()) == ("<b>x</b>", Qt.TextFormat.PlainText)


def test_the_selection_is_summed(typist):
    lines = []
    typist.page.selection_summary.connect(lines.append)
    typist.select(0, JAN, 1, FEB)
    assert lines[-1].split() == ["Sum:", "44", "Average:", "11", "Min:", "1", "Max:", "30", "Count:", "4"]


def test_adjusting_whole_rows_changes_the_months_and_leaves_no_limit_alone(typist):
    typist.open("Mines")
    typist.click(0, 0)
    typist.press("Shift+Space", "Ctrl+J")
    typist.type("much\n")
    assert "Type a percentage" in typist.dialog.error_label.text()
    typist.press("Ctrl+A")
    typist.type("-25%\n")
    assert typist.rows("Mines") == [["Mine", 35, 50, 80, 750, 750]]
    typist.open("Farm maximum")
    typist.press("Ctrl+A", "Ctrl+J")
    typist.type("10\n")
    assert typist.rows("Farm maximum")[0] == ["Hill", "SSP", 550, None]


def test_pasting_other_names_over_sites_says_that_it_renamed_them(typist):
    typist.click(1, 0)
    typist.paste("East\nWest\n")
    assert "renamed 2 farms" in typist.note and "Farm maximum" in typist.note
    assert typist.column("Farm maximum", 0) == ["West", "East"]


def test_undo_goes_to_the_cell_that_it_changes(typist):
    typist.click(2, FEB)
    typist.type("1\n")
    typist.open("Mines")
    typist.document.undo()
    assert (typist.page.editor.sheet, typist.grid.view.cursor_cell) == ("Farms", (2, FEB))


def test_a_bulk_edit_under_a_filter_spares_longer_names(typist):
    typist.filter("Farm 1")
    typist.click(0, JAN)
    typist.press("Ctrl+Space")
    typist.paste("9")
    assert typist.column("Farms", JAN) == [3, 1, 4, 9]
