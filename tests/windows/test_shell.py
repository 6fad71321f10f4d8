"""The calls to Windows itself, with its libraries stood in for."""

import ctypes
import sys
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from pfscm_desktop import main
from pfscm_desktop.app import system


@pytest.fixture
def windows(monkeypatch):
    """As under pythonw."""
    monkeypatch.setattr(system, "sys", SimpleNamespace(platform="win32", stderr=None))
    monkeypatch.setattr(ctypes, "windll", libraries := Mock(), raising=False)
    monkeypatch.setattr(main, "create_application", Mock())
    return libraries


def test_the_taskbar_button_is_claimed_unless_the_shortcut_gives_it(windows):
    claim = windows.shell32.SetCurrentProcessExplicitAppUserModelID
    main.main(["--check-screen", "--from-shortcut"])
    claim.assert_not_called()
    main.main(["--check-screen"])
    claim.assert_called_once_with("PFSCM.Planner")


def test_a_failure_at_the_start_is_shown_in_a_box(windows, monkeypatch):
    monkeypatch.setattr(main, "launch", Mock(side_effect=ImportError("DLL load failed")))
    with pytest.raises(ImportError):
        main.main([])
    assert "DLL load failed" in windows.user32.MessageBoxW.call_args.args[1]


def test_bad_usage_is_shown_in_a_box_only_where_there_is_no_console(windows):
    for stream in (None, sys.stderr):
        system.sys.stderr = stream
        with pytest.raises(SystemExit):
            main.main(["one.xlsx", "two.xlsx"])
    (box,) = windows.user32.MessageBoxW.call_args_list
    assert "two.xlsx" in box.args[1]
