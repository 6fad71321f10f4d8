"""Desktop tests run offscreen, in one locale, with user folders of their own.

pytest-qt fails a test on an exception in a slot, and `unexpected_errors` on one that is logged or raised in a thread.
"""

import gc
import logging
import threading

import pytest
from PySide6.QtCore import QEvent, QLocale

from pfscm_desktop.app.system import use_offscreen_platform
from pfscm_desktop.widgets import theme
from pfscm_engine import example, write_network
from tests.desktop.window_driver import WindowDriver
from tests.networks import tiny_network

use_offscreen_platform()


@pytest.fixture(autouse=True)
def desktop(qapp, tmp_path_factory, monkeypatch):
    monkeypatch.setenv("PFSCM_HOME", str(tmp_path_factory.mktemp("home")))
    QLocale.setDefault(QLocale("en_US"))
    theme.apply_theme(qapp, "light")
    yield
    qapp.clipboard().clear()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    # Widgets left in cycles must die here, not in a later test's worker thread.
    gc.collect(1)


@pytest.fixture(autouse=True)
def unexpected_errors(monkeypatch):
    """A test that expects one takes it off this list."""
    errors = []
    handler = logging.Handler(logging.ERROR)
    handler.emit = lambda record: errors.append(handler.format(record))
    monkeypatch.setattr(threading, "excepthook", lambda failure: errors.append(repr(failure.exc_value)))
    logger = logging.getLogger("pfscm_desktop")
    logger.addHandler(handler)
    yield errors
    logger.removeHandler(handler)
    assert not errors, "\n".join(errors)


@pytest.fixture
def new_driver(qtbot):
    drivers = []

    def make():
        drivers.append(WindowDriver(qtbot))
        return drivers[-1]

    yield make
    for driver in drivers:
        driver.leave()


@pytest.fixture
def workbook(tmp_path):
    path = tmp_path / "spring.xlsx"
    write_network(tiny_network(), path)
    return path


@pytest.fixture
def driver(new_driver, workbook):
    """With the workbook open."""
    driver = new_driver()
    driver.open(workbook)
    assert driver.workspace.network == tiny_network()
    return driver


@pytest.fixture
def starter(new_driver, tmp_path):
    """A window with the starter's workbook open."""
    write_network(example("starter"), tmp_path / "starter.xlsx")
    driver = new_driver()
    driver.open(tmp_path / "starter.xlsx")
    return driver
