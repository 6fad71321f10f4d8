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


def test_save_writes_the_edits_and_clears_the_mark(planner, workbook):
    edited = planner.edit()
    assert planner.window.isWindowModified()
    planner.do("Ctrl+S")
    assert read_network(workbook) == edited
    assert not planner.window.isWindowModified()
    planner.do("Ctrl+Z")
    assert planner.window.isWindowModified()
    planner.do("Ctrl+Y")
    assert not planner.window.isWindowModified()


def test_save_as_leaves_the_first_file_and_always_ends_in_xlsx(planner, workbook):
    edited = planner.edit()
    planner.do("Ctrl+Shift+S", workbook.with_name("budget 1.2"))
    assert read_network(workbook) == tiny_network()
    assert read_network(workbook.with_name("budget 1.2.xlsx")) == edited
    assert planner.workspace.title == "budget 1.2.xlsx"


def test_an_edit_made_while_saving_is_still_unsaved(planner, workbook, held_save):
    first = planner.edit(1)
    planner.press("Ctrl+S")
    planner.edit(2)
    held_save.set()
    planner.wait()
    assert read_network(workbook) == first
    assert planner.window.isWindowModified()


def test_closing_waits_for_a_save_in_hand(planner, workbook, held_save):
    edited = planner.edit()
    planner.press("Ctrl+S")
    planner.press("Ctrl+Q")
    assert planner.window.isVisible()
    held_save.set()
    planner.wait_until(lambda: not planner.window.isVisible())
    assert read_network(workbook) == edited


@pytest.mark.parametrize(("answer", "closes", "saves"), [("Save", 1, 1), ("Don't save", 1, 0), ("Cancel", 0, 0)])
def test_closing_asks_about_unsaved_edits(planner, workbook, qtbot, answer, closes, saves):
    edited = planner.edit()
    planner.do("Ctrl+Q", answer)
    qtbot.wait(20)
    planner.wait_until(lambda: planner.window.isVisible() != closes)
    assert (read_network(workbook) == edited) == saves


def test_an_import_is_never_saved_over(planner, workbook):
    book = openpyxl.load_workbook(workbook)
    book.create_sheet("My sums")["A1"] = "mine"
    book.save(workbook)
    before, copy = workbook.read_bytes(), workbook.with_name("copy.xlsx")
    planner.open(workbook)
    edited = planner.edit()
    planner.do("Ctrl+S", "Save as…", workbook, "Choose another name…", copy)
    assert "My sums" in planner.asked[0]
    assert workbook.read_bytes() == before
    assert read_network(copy) == edited
    edited = planner.edit(7)
    planner.do("Ctrl+S")
    assert read_network(copy) == edited


@pytest.mark.parametrize("answer", ["Cancel", "Overwrite", "Reload"])
def test_a_file_changed_on_disk_is_not_overwritten_unasked(planner, workbook, answer):
    mine = planner.edit()
    write_network(THEIRS, workbook)
    planner.do("Ctrl+S", answer)
    assert read_network(workbook) == (mine if answer == "Overwrite" else THEIRS)
    assert planner.workspace.network == (THEIRS if answer == "Reload" else mine)


def test_a_change_on_disk_brings_an_offer_to_reload(planner, workbook):
    write_network(THEIRS, workbook)
    planner.wait_until(lambda: "disk" in planner.messages)
    planner.take_offer("disk", "Reload")
    assert planner.workspace.network == THEIRS
    assert "disk" not in planner.messages


def test_a_failed_save_can_be_tried_again(planner, workbook, monkeypatch):
    failures = [OSError(errno.ENOSPC, "The disk is full")]

    def write_once_there_is_room(network, path):
        if failures:
            raise failures.pop()
        write_network(network, path)

    monkeypatch.setattr(pfscm_engine, "write_network", write_once_there_is_room)
    edited = planner.edit()
    planner.do("Ctrl+S", "Retry")
    assert "The disk is full" in planner.asked[0]
    assert read_network(workbook) == edited


def test_a_failed_save_keeps_the_window_open_and_offers_another_name(planner, workbook):
    workbook.chmod(0o444)
    edited = planner.edit()
    planner.do("Ctrl+Q", "Save", "Cancel")
    assert "read-only" in planner.asked[-1]
    assert planner.window.isVisible() and planner.window.isWindowModified()
    planner.do("Ctrl+S", "Save as…", workbook.with_name("other.xlsx"))
    assert read_network(workbook.with_name("other.xlsx")) == edited


def test_work_with_errors_is_saved_and_reopened(planner, workbook):
    mistaken = with_cells(planner.workspace.network, "Mines", "Mine", "Price", "ask Sara")
    planner.workspace.document.apply("Edit", mistaken)
    planner.do("Ctrl+S")
    planner.do("Ctrl+N")
    planner.open(workbook)
    assert planner.workspace.network == mistaken


def test_a_labelled_workbook_is_saved_under_a_new_name(planner, workbook):
    book = openpyxl.load_workbook(workbook)
    book.custom_doc_props.append(StringProperty(name="MSIP_Label_0123_Name", value="Confidential"))
    book.save(workbook)
    before = workbook.read_bytes()
    planner.open(workbook)
    planner.edit()
    planner.do("Ctrl+S", "Save as…", workbook.with_name("copy.xlsx"))
    assert "a sensitivity label" in planner.asked[0]
    assert workbook.read_bytes() == before


def test_a_file_that_cannot_be_read_again_does_not_hide_its_change(planner, workbook, monkeypatch):
    def refuse(_path):
        raise PermissionError(errno.EACCES, "Access is denied")

    def says(words):
        return "disk" in planner.messages and words in planner.messages["disk"].text

    planner.edit()
    with monkeypatch.context() as locked:
        locked.setattr(f"{digest_of.__module__}.open_shared", refuse)
        write_network(THEIRS, workbook)
        planner.wait_until(lambda: says("may have changed"))
        planner.do("Ctrl+S", "Cancel")
        assert "cannot tell whether it has changed" in planner.asked[-1]
    assert read_network(workbook) == THEIRS
    planner.wait_until(lambda: says("has changed on disk"))
