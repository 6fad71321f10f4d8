"""Editing in the whole window."""

from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QLabel

from pfscm_engine import Status
from tests.desktop.grid_driver import LEFT_BUTTON, PLAIN, GridDriver
from tests.networks import tiny_network


def typist_at(driver, qtbot):
    return GridDriver(qtbot, driver.window.network_page, driver.workspace.document)


def test_a_new_user_follows_the_guide_to_a_plan_for_uptake(new_driver, qtbot):
    driver = new_driver()
    qtbot.mouseClick(driver.window.welcome_page.new_button, LEFT_BUTTON)
    dialog = QApplication.activeModalWidget()
    dialog.first_month.setText("Month 1")
    dialog.uptake.click()
    dialog.confirm.click()
    driver.wait()
    grid_driver = typist_at(driver, qtbot)
    guide, method = grid_driver.page.guide, driver.window.run_page.method.method
    method.setCurrentIndex(method.findData("exact"))
    assert grid_driver.page.problems.toggle.text() == "No problems so far"
    rows = {
        "Products": "SSP\t1\t0.5\t0.1\t0.25\t0.3\t0.2\n",
        "Recipes": "SSP\tPhosphate\t0.6\n",
        "Mines": "Mine\t35\t50\t80\t1000",
        "Manufacturers": "Plant\t35.5\t50.5\n",
        "Production": "Plant\tSSP\t110\t200",
        "Distributors": "Depot\t36\t50.5\n",
        "Farms": "Farm\tDepot\t36.1\t50.6\t10",
    }
    for sheet, keys in rows.items():
        assert grid_driver.page.editor.sheet == sheet
        grid_driver.type(keys)
        if not keys.endswith("\n"):
            grid_driver.press("Tab")
            assert "is blank from Month 2 on" in guide.advice.text()
            grid_driver.press_button(guide.button)
        grid_driver.press_button(guide.button)
    driver.wait()
    plan = driver.workspace.plan
    assert plan.status is Status.COMPLETE and plan.network["Farms"].monthly.sum() == 120


def test_undo_and_redo_keys_say_what_they_did_and_take_back_unfinished_typing(driver, qtbot):
    grid_driver, undoing = typist_at(driver, qtbot), driver.window.undo_controller
    grid_driver.open("Farms")
    grid_driver.click(0, 4)
    grid_driver.paste("1\t2")
    pasted = driver.workspace.network
    assert undoing.undo_action.text() == "&Undo: Paste"
    grid_driver.type("9")
    undoing.undo_action.trigger()
    assert driver.workspace.network == pasted
    grid_driver.press("Ctrl+Z")
    assert not driver.workspace.modified and not undoing.undo_action.isEnabled()
    assert "Undone: Paste" in driver.window.context.status.activity.text()
    grid_driver.press("Ctrl+Y")
    assert driver.workspace.network == pasted


def test_work_with_problems_is_saved_and_reopened_but_not_run(driver, new_driver, workbook, qtbot):
    grid_driver = typist_at(driver, qtbot)
    grid_driver.open("Farms")
    grid_driver.click(0, 1)
    grid_driver.type("Nowhere\t\t\tlots\t-3")
    driver.do("Ctrl+S")
    later = new_driver()
    later.open(workbook)
    assert later.workspace.network["Farms"].in_format(1).cells.tolist() == [["Farm", "Nowhere", 36.1, 50.6, "lots", -3]]
    assert later.window.network_page.editor.sheet == "Farms"
    later.do("F6")
    assert later.workspace.plan is None and "3 errors" in later.messages["refusal"].text


def test_a_table_is_imported_by_its_key_or_by_dropping_a_csv_file(driver, qtbot, tmp_path):
    grid_driver, path = typist_at(driver, qtbot), tmp_path / "plants.csv"
    path.write_text("Manufacturer,Holding cost\nPlant,9\n")
    driver.do("Ctrl+I", path)
    grid_driver.press_button(grid_driver.dialog.confirm)
    assert grid_driver.rows("Manufacturers") == [["Plant", 35.5, 50.5, 500, 9]]
    grid_driver.press("Ctrl+Z")

    mime, copy = QMimeData(), Qt.DropAction.CopyAction
    mime.setUrls([QUrl.fromLocalFile(path)])
    QApplication.sendEvent(driver.window, QDragEnterEvent(QPointF(9, 9), copy, mime, LEFT_BUTTON, PLAIN))
    QApplication.sendEvent(driver.window, QDropEvent(QPointF(9, 9), copy, mime, LEFT_BUTTON, PLAIN))
    driver.wait_until(lambda: grid_driver.dialog)
    grid_driver.dialog.reject()  # While its worker is still at the file.
    driver.wait()
    assert driver.workspace.network == tiny_network()


def test_help_lists_the_keys_of_the_menus(driver):
    driver.press("Ctrl+/")
    dialog = next(each for each in QApplication.topLevelWidgets() if each.windowTitle() == "Keys")
    assert {"Fill down", "Ctrl+D", "Quick run", "F6"} <= {label.text() for label in dialog.findChildren(QLabel)}
    dialog.close()
