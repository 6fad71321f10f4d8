import subprocess
import sys
from pathlib import Path

import pytest

from pfscm_desktop import user_files
from pfscm_desktop.app import recovery
from pfscm_engine import read_network
from tests.networks import tiny_network, with_cells

CRASH = """
import os, sys
from pathlib import Path
from pfscm_desktop import user_files
from pfscm_desktop.document.recovery_file import RecoveryFile, UnsavedEdits
from pfscm_desktop.document.workspace import WorkbookFile, digest_of
from tests.networks import tiny_network, with_cells

path, file = Path(sys.argv[1]), RecoveryFile.new(user_files.recovery_folder())
edited = with_cells(tiny_network(), "Mines", "Mine", "Price", 0.1 + 0.2)
file.write(UnsavedEdits(edited, "spring", WorkbookFile(path, digest_of(path)), ()))
os._exit(0)
"""


@pytest.fixture(autouse=True)
def keep_at_once(monkeypatch):
    monkeypatch.setattr(recovery, "AUTOSAVE_MS", 1)


def kept():
    return list(user_files.recovery_folder().glob("*.jsonl"))


def offers(driver):
    driver.window.recovery_controller.offer_abandoned()
    return [topic for topic, message in driver.messages.items() if "Recover" in message.buttons]


def test_edits_are_kept_until_saved_and_no_other_window_takes_them(driver, new_driver):
    driver.edit()
    driver.wait_until(kept)
    other = new_driver()
    assert offers(other) == []
    other.do("Ctrl+Q")
    assert kept()
    driver.do("Ctrl+S")
    driver.wait_until(lambda: not kept())


def test_edits_that_were_given_up_are_not_offered(driver):
    driver.edit()
    driver.wait_until(kept)
    driver.do("Ctrl+Q", "Don't save")
    driver.wait_until(lambda: not driver.window.isVisible())
    assert not kept()


def test_edits_are_offered_after_a_crash_until_the_offer_is_answered(new_driver, workbook):
    subprocess.run([sys.executable, "-c", CRASH, workbook], cwd=Path(__file__).parents[3], check=True)
    ignoring, driver = new_driver(), new_driver()
    assert len(offers(ignoring)) == 1
    assert offers(driver) == []
    ignoring.do("Ctrl+Q")
    (topic,) = offers(driver)
    driver.take_offer(topic, "Recover")
    assert driver.window.isWindowModified() and len(kept()) == 1
    driver.do("Ctrl+S")
    assert read_network(workbook) == with_cells(tiny_network(), "Mines", "Mine", "Price", 0.1 + 0.2)
    driver.wait_until(lambda: not kept())


def test_a_damaged_copy_gets_a_message_and_can_be_discarded(new_driver):
    user_files.recovery_folder().mkdir()
    (user_files.recovery_folder() / "cut.jsonl").write_text('{"format": 1, "na')
    driver = new_driver()
    (topic,) = offers(driver)
    driver.take_offer(topic, "Recover")
    assert "damaged" in driver.messages["open"].text
    driver.take_offer(topic, "Discard", "Discard")
    assert not kept()
