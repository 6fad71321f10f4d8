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
from pfscm_engine import write_network
from tests.desktop.planner import Planner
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
def new_planner(qtbot):
    planners = []

    def make():
        planners.append(Planner(qtbot))
        return planners[-1]

    yield make
    for planner in planners:
        planner.leave()


@pytest.fixture
def workbook(tmp_path):
    path = tmp_path / "spring.xlsx"
    write_network(tiny_network(), path)
    return path


@pytest.fixture
def planner(new_planner, workbook):
    """With the workbook open."""
    planner = new_planner()
    planner.open(workbook)
    assert planner.workspace.network == tiny_network()
    return planner
