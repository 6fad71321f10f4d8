import threading

from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent

from pfscm_desktop.app.opening import LoadedNetwork
from pfscm_desktop.widgets import theme
from pfscm_engine import example
from tests.networks import tiny_network


def drop(qapp, window, path):
    dragged = QMimeData()
    dragged.setUrls([QUrl.fromLocalFile(path)])
    details = (
        QPointF(5, 5),
        Qt.DropAction.CopyAction,
        dragged,
        Qt.MouseButton.LeftButton,
        Qt.KeyboardModifier.NoModifier,
    )
    entering = QDragEnterEvent(*details)
    qapp.sendEvent(window, entering)
    if entering.isAccepted():
        qapp.sendEvent(window, QDropEvent(*details))
    return entering.isAccepted()


def test_the_welcome_page_opens_an_example(new_driver, qtbot):
    driver = new_driver()
    window = driver.window
    assert window.welcome_page.isVisible() and not window.run_controller.run_action.isEnabled()
    qtbot.mouseClick(window.welcome_page.example_tiles["starter"], Qt.MouseButton.LeftButton)
    driver.wait()
    assert driver.workspace.network == example("starter")
    assert window.network_page.isVisible() and window.run_controller.run_action.isEnabled()


def test_the_next_window_has_the_recent_files_the_size_and_the_look(driver, new_driver, workbook, qtbot):
    driver.window.resize(driver.window.width(), 640)
    driver.window.showNormal()
    height = driver.window.height()
    driver.window.appearance_controller.looks["dark"].trigger()
    driver.do("Ctrl+Q")
    driver.wait_until(lambda: not driver.window.isVisible())
    later = new_driver()
    assert later.window.appearance_controller.looks["dark"].isChecked() and theme.colours().dark
    assert later.window.height() == height
    qtbot.mouseClick(later.window.welcome_page.recent_tiles[0], Qt.MouseButton.LeftButton)
    later.wait()
    assert later.workspace.source.path == workbook


def test_a_dropped_workbook_opens(new_driver, workbook, qapp):
    driver = new_driver()
    assert not drop(qapp, driver.window, workbook.with_suffix(".pdf"))
    assert drop(qapp, driver.window, workbook)
    driver.wait_until(lambda: driver.workspace.network == tiny_network())


def test_a_bad_file_gets_a_message_and_the_edits_stay(driver, tmp_path):
    damaged = tmp_path / "damaged.xlsx"
    damaged.write_text("not a workbook")
    edited = driver.edit()
    driver.open(damaged, "Don't save")
    assert driver.messages["open"].text.startswith("damaged.xlsx was not opened.")
    assert driver.workspace.network is edited and driver.workspace.modified


def test_an_edit_made_while_another_file_is_read_is_asked_about(driver):
    release = threading.Event()
    driver.window.open_controller.open("slow", lambda: release.wait() and LoadedNetwork(example("starter"), "slow"))
    edited = driver.edit()
    release.set()
    driver.expect("Cancel")
    driver.wait()
    assert driver.workspace.network is edited
