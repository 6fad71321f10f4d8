"""Editing in the whole window."""

from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QLabel

from pfscm_engine import Status
from tests.desktop.typist import LEFT_BUTTON, PLAIN, Typist
from tests.networks import tiny_network


def typist_at(planner, qtbot):
    return Typist(qtbot, planner.window.network_page, planner.workspace.document)


def test_a_new_user_follows_the_guide_from_the_template_to_a_plan(new_planner, qtbot):
    planner = new_planner()
    qtbot.mouseClick(planner.window.welcome_page.new_button, LEFT_BUTTON)
    planner.wait()
    typist = typist_at(planner, qtbot)
    guide, method = typist.page.guide, planner.window.run_page.method.method
    method.setCurrentIndex(method.findData("exact"))
    assert typist.page.problems.toggle.text() == "No problems so far"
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
        assert typist.page.editor.sheet == sheet
        typist.type(keys)
        if not keys.endswith("\n"):
            typist.press("Tab")
            assert "is blank from Month 2 on" in guide.advice.text()
            typist.press_button(guide.button)
        typist.press_button(guide.button)
    planner.wait()
    plan = planner.workspace.plan
    assert plan.status is Status.COMPLETE and plan.network["Farms"].monthly.sum() == 120


def test_undo_and_redo_keys_say_what_they_did_and_take_back_unfinished_typing(planner, qtbot):
    typist, undoing = typist_at(planner, qtbot), planner.window.undo_controller
    typist.open("Farms")
    typist.click(0, 4)
    typist.paste("1\t2")
    pasted = planner.workspace.network
    assert undoing.undo_action.text() == "&Undo: Paste"
    typist.type("9")
    undoing.undo_action.trigger()
    assert planner.workspace.network == pasted
    typist.press("Ctrl+Z")
    assert not planner.workspace.modified and not undoing.undo_action.isEnabled()
    assert "Undone: Paste" in planner.window.context.status.activity.text()
    typist.press("Ctrl+Y")
    assert planner.workspace.network == pasted


def test_work_with_problems_is_saved_and_reopened_but_not_run(planner, new_planner, workbook, qtbot):
    typist = typist_at(planner, qtbot)
    typist.open("Farms")
    typist.click(0, 1)
    typist.type("Nowhere\t\t\tlots\t-3")
    planner.do("Ctrl+S")
    later = new_planner()
    later.open(workbook)
    assert later.workspace.network["Farms"].cells.tolist() == [["Farm", "Nowhere", 36.1, 50.6, "lots", -3]]
    assert later.window.network_page.editor.sheet == "Farms"
    later.do("F6")
    assert later.workspace.plan is None and "3 errors" in later.messages["refusal"].text


def test_a_table_is_imported_by_its_key_or_by_dropping_a_csv_file(planner, qtbot, tmp_path):
    typist, path = typist_at(planner, qtbot), tmp_path / "plants.csv"
    path.write_text("Manufacturer,Holding cost\nPlant,9\n")
    planner.do("Ctrl+I", path)
    typist.press_button(typist.dialog.confirm)
    assert typist.rows("Manufacturers") == [["Plant", 35.5, 50.5, 500, 9]]
    typist.press("Ctrl+Z")

    mime, copy = QMimeData(), Qt.DropAction.CopyAction
    mime.setUrls([QUrl.fromLocalFile(path)])
    QApplication.sendEvent(planner.window, QDragEnterEvent(QPointF(9, 9), copy, mime, LEFT_BUTTON, PLAIN))
    QApplication.sendEvent(planner.window, QDropEvent(QPointF(9, 9), copy, mime, LEFT_BUTTON, PLAIN))
    planner.wait_until(lambda: typist.dialog)
    typist.dialog.reject()  # While its worker is still at the file.
    planner.wait()
    assert planner.workspace.network == tiny_network()


def test_help_lists_the_keys_of_the_menus(planner):
    planner.press("Ctrl+/")
    dialog = next(each for each in QApplication.topLevelWidgets() if each.windowTitle() == "Keys")
    assert {"Fill down", "Ctrl+D", "Quick run", "F6"} <= {label.text() for label in dialog.findChildren(QLabel)}
    dialog.close()
