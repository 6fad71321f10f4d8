import errno
import threading

import openpyxl
import pytest
from openpyxl.packaging.custom import StringProperty

import pfscm_engine
from pfscm_desktop.document.workspace import digest_of
from pfscm_engine import read_network, write_network
from tests.networks import tiny_network, with_cells

THEIRS = tiny_network({"Name": "Changed in Excel"})


@pytest.fixture
def held_save(monkeypatch):
    """Saving waits until this event is set."""
    release = threading.Event()

    def write_later(network, path):
        release.wait()
        write_network(network, path)

    monkeypatch.setattr(pfscm_engine, "write_network", write_later)
    yield release
    release.set()


def test_save_writes_the_edits_and_clears_the_mark(driver, workbook):
    edited = driver.edit()
    assert driver.window.isWindowModified()
    driver.do("Ctrl+S")
    assert read_network(workbook) == edited
    assert not driver.window.isWindowModified()
    driver.do("Ctrl+Z")
    assert driver.window.isWindowModified()
    driver.do("Ctrl+Y")
    assert not driver.window.isWindowModified()


def test_save_as_leaves_the_first_file_and_always_ends_in_xlsx(driver, workbook):
    edited = driver.edit()
    driver.do("Ctrl+Shift+S", workbook.with_name("budget 1.2"))
    assert read_network(workbook) == tiny_network()
    assert read_network(workbook.with_name("budget 1.2.xlsx")) == edited
    assert driver.workspace.title == "budget 1.2.xlsx"


def test_an_edit_made_while_saving_is_still_unsaved(driver, workbook, held_save):
    first = driver.edit(1)
    driver.press("Ctrl+S")
    driver.edit(2)
    held_save.set()
    driver.wait()
    assert read_network(workbook) == first
    assert driver.window.isWindowModified()


def test_closing_waits_for_a_save_in_hand(driver, workbook, held_save):
    edited = driver.edit()
    driver.press("Ctrl+S")
    driver.press("Ctrl+Q")
    assert driver.window.isVisible()
    held_save.set()
    driver.wait_until(lambda: not driver.window.isVisible())
    assert read_network(workbook) == edited


@pytest.mark.parametrize(("answer", "closes", "saves"), [("Save", 1, 1), ("Don't save", 1, 0), ("Cancel", 0, 0)])
def test_closing_asks_about_unsaved_edits(driver, workbook, qtbot, answer, closes, saves):
    edited = driver.edit()
    driver.do("Ctrl+Q", answer)
    qtbot.wait(20)
    driver.wait_until(lambda: driver.window.isVisible() != closes)
    assert (read_network(workbook) == edited) == saves


def test_an_import_is_never_saved_over(driver, workbook):
    book = openpyxl.load_workbook(workbook)
    book.create_sheet("My sums")["A1"] = "mine"
    book.save(workbook)
    before, copy = workbook.read_bytes(), workbook.with_name("copy.xlsx")
    driver.open(workbook)
    edited = driver.edit()
    driver.do("Ctrl+S", "Save as…", workbook, "Choose another name…", copy)
    assert "My sums" in driver.asked[0]
    assert workbook.read_bytes() == before
    assert read_network(copy) == edited
    edited = driver.edit(7)
    driver.do("Ctrl+S")
    assert read_network(copy) == edited


@pytest.mark.parametrize("answer", ["Cancel", "Overwrite", "Reload"])
def test_a_file_changed_on_disk_is_not_overwritten_unasked(driver, workbook, answer):
    mine = driver.edit()
    write_network(THEIRS, workbook)
    driver.do("Ctrl+S", answer)
    assert read_network(workbook) == (mine if answer == "Overwrite" else THEIRS)
    assert driver.workspace.network == (THEIRS if answer == "Reload" else mine)


def test_a_change_on_disk_brings_an_offer_to_reload(driver, workbook):
    write_network(THEIRS, workbook)
    driver.wait_until(lambda: "disk" in driver.messages)
    driver.take_offer("disk", "Reload")
    assert driver.workspace.network == THEIRS
    assert "disk" not in driver.messages


def test_a_failed_save_can_be_tried_again(driver, workbook, monkeypatch):
    failures = [OSError(errno.ENOSPC, "The disk is full")]

    def write_once_there_is_room(network, path):
        if failures:
            raise failures.pop()
        write_network(network, path)

    monkeypatch.setattr(pfscm_engine, "write_network", write_once_there_is_room)
    edited = driver.edit()
    driver.do("Ctrl+S", "Retry")
    assert "The disk is full" in driver.asked[0]
    assert read_network(workbook) == edited


def test_a_failed_save_keeps_the_window_open_and_offers_another_name(driver, workbook):
    workbook.chmod(0o444)
    edited = driver.edit()
    driver.do("Ctrl+Q", "Save", "Cancel")
    assert "read-only" in driver.asked[-1]
    assert driver.window.isVisible() and driver.window.isWindowModified()
    driver.do("Ctrl+S", "Save as…", workbook.with_name("other.xlsx"))
    assert read_network(workbook.with_name("other.xlsx")) == edited


def test_work_with_errors_is_saved_and_reopened(driver, workbook):
    mistaken = with_cells(driver.workspace.network, "Mines", "Mine", "Price", "ask Sara")
    driver.workspace.document.apply("Edit", mistaken)
    driver.do("Ctrl+S")
    driver.start_new()
    driver.open(workbook)
    assert driver.workspace.network == mistaken


def test_a_labelled_workbook_is_saved_under_a_new_name(driver, workbook):
    book = openpyxl.load_workbook(workbook)
    book.custom_doc_props.append(StringProperty(name="MSIP_Label_0123_Name", value="Confidential"))
    book.save(workbook)
    before = workbook.read_bytes()
    driver.open(workbook)
    driver.edit()
    driver.do("Ctrl+S", "Save as…", workbook.with_name("copy.xlsx"))
    assert "a sensitivity label" in driver.asked[0]
    assert workbook.read_bytes() == before


def test_a_file_that_cannot_be_read_again_does_not_hide_its_change(driver, workbook, monkeypatch):
    def refuse(_path):
        raise PermissionError(errno.EACCES, "Access is denied")

    def says(words):
        return "disk" in driver.messages and words in driver.messages["disk"].text

    driver.edit()
    with monkeypatch.context() as locked:
        locked.setattr(f"{digest_of.__module__}.open_shared", refuse)
        write_network(THEIRS, workbook)
        driver.wait_until(lambda: says("may have changed"))
        driver.do("Ctrl+S", "Cancel")
        assert "cannot tell whether it has changed" in driver.asked[-1]
    assert read_network(workbook) == THEIRS
    driver.wait_until(lambda: says("has changed on disk"))
