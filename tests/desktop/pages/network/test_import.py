import openpyxl
import pytest
from PySide6.QtTest import QTest

from tests.desktop.grid_driver import four_farms


@pytest.fixture
def settle(qtbot, jobs):
    return lambda: qtbot.waitUntil(lambda: not jobs.busy)


@pytest.fixture
def preview(grid_driver, settle, tmp_path):
    def open_on(content, name="demand.csv"):
        if content is not None:
            (tmp_path / name).write_bytes(content)
        grid_driver.page.import_file(tmp_path / name)
        grid_driver.restore_focus()
        settle()
        return grid_driver.dialog

    return open_on


def told(dialog):
    return "\n".join(dialog.outcome.problems.item(row).text() for row in range(dialog.outcome.problems.count()))


def test_rows_are_updated_by_name_through_columns_that_the_planner_maps(grid_driver, preview, settle):
    dialog = preview("Forecast\n\nName;Early;Feb\nhill;1.234,5;7\nFarm 1;2,5;8\n".encode("utf-16"))
    assert [box.currentText() for box in dialog.columns.boxes] == ["Farm", "Leave out", "Feb"]
    assert '"Early" is not imported' in told(dialog)
    QTest.keyClicks(dialog.columns.boxes[1], "Jan")
    assert not dialog.confirm.isEnabled()
    settle()
    assert grid_driver.shown(4, dialog.outcome.grid) == ["1,234.5", "2.5"]
    assert "2 updated" in dialog.outcome.heading.text() and grid_driver.document.network == four_farms()
    grid_driver.press_button(dialog.confirm)
    assert [row[4:] for row in grid_driver.rows("Farms")] == [[3, 30], [1, 10], [1234.5, 7], [2.5, 8]]
    grid_driver.document.undo()
    assert grid_driver.document.network == four_farms()


def test_replacing_says_what_it_removes_and_breaks(grid_driver, preview, settle):
    dialog = preview(b"Farm,Distributor,Latitude,Longitude,Jan,Feb\nHill,Depot,36,50,1,2\n")
    dialog.replacing.click()
    settle()
    assert "3 removed" in dialog.outcome.heading.text()
    assert "Afterwards, Farm maximum" in told(dialog) and "Farm 2" in told(dialog)
    grid_driver.press_button(dialog.confirm)
    assert grid_driver.rows("Farms") == [["Hill", "Depot", 36, 50, 1, 2]]


def test_months_may_come_as_rows_on_any_sheet(grid_driver, preview, settle, tmp_path):
    book = openpyxl.Workbook()
    sheet = book.create_sheet("Export")
    for row in (("Farm", "Month", "Tons"), ("Hill", "February", 9), ("Hill", "January", 8)):
        sheet.append(row)
    book.save(tmp_path / "long.xlsx")
    dialog = preview(None, "long.xlsx")
    assert "is empty" in told(dialog) and not dialog.confirm.isEnabled()
    QTest.keyClicks(dialog.options.title, "Export")
    settle()
    grid_driver.press_button(dialog.confirm)
    assert grid_driver.rows("Farms")[2][4:] == [8, 9]


def test_the_planner_settles_what_the_file_leaves_in_doubt(grid_driver, preview, settle):
    dialog = preview("Farm\tJan\nŁąka\t1,234\n".encode("cp1250"))
    assert "ambiguous" in told(dialog) and "Check the names" in told(dialog)
    QTest.keyClicks(dialog.options.encoding, "Central")
    QTest.keyClicks(dialog.options.mark, "Comma")
    settle()
    grid_driver.press_button(dialog.confirm)
    assert grid_driver.rows("Farms")[-1] == ["Łąka", None, None, None, 1.234, None]


def test_a_file_that_cannot_be_imported_says_why_and_changes_nothing(grid_driver, preview):
    dialog = preview(b"Farm,Jan\nHill,1\nHill,2\n")
    assert "duplicate" in told(dialog)
    grid_driver.press("Return", "Esc")
    assert "missing.csv" in told(preview(None, "missing.csv"))
    grid_driver.press("Esc")
    assert grid_driver.document.network == four_farms()
