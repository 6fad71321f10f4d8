import logging
import sys

import pytest

import pfscm_engine
from pfscm_desktop import user_files
from pfscm_desktop.app.errors import catch_unexpected_errors
from pfscm_engine import read_network


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_error_is_logged_and_the_edits_live_on(driver, workbook, monkeypatch, unexpected_errors):
    log = logging.getLogger("pfscm_desktop")
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    monkeypatch.setattr(pfscm_engine, "solve", lambda *_, **__: 1 / 0)
    catch_unexpected_errors(driver.window.context.messages)
    log_file = log.handlers[-1]
    try:
        edited = driver.edit()
        driver.do("F6")
        driver.wait_until(lambda: "unexpected" in driver.messages)
    finally:
        log.removeHandler(log_file)
        log_file.close()
    assert "Traceback" not in driver.messages["unexpected"].text
    assert "ZeroDivisionError" in user_files.log_file().read_text()
    assert "ZeroDivisionError" in unexpected_errors.pop()
    assert driver.window.run_controller.run_action.isEnabled()
    driver.do("Ctrl+S")
    assert read_network(workbook) == edited
