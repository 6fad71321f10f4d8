import ctypes
import sys
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from pfscm_desktop.app import responsiveness


@pytest.fixture(autouse=True)
def usual_interval():
    before = sys.getswitchinterval()
    yield
    sys.setswitchinterval(before)


@pytest.mark.parametrize(("platform", "microseconds", "timer_calls"), [("win32", 1000, 1), ("linux", 200, 0)])
def test_windows_waits_a_whole_millisecond_on_a_fine_timer(monkeypatch, platform, microseconds, timer_calls):
    stand_in = SimpleNamespace(platform=platform, setswitchinterval=sys.setswitchinterval)
    monkeypatch.setattr(responsiveness, "sys", stand_in)
    monkeypatch.setattr(ctypes, "windll", libraries := Mock(), raising=False)
    responsiveness.shorten_gil_waits()
    assert round(sys.getswitchinterval() * 1e6) == microseconds
    assert [call.args for call in libraries.winmm.timeBeginPeriod.call_args_list] == [(1,)] * timer_calls


@pytest.mark.skipif(sys.platform != "win32", reason="calls Windows itself")
def test_the_real_call_works_on_windows():
    responsiveness.shorten_gil_waits()
    assert round(sys.getswitchinterval() * 1e6) == 1000
    assert ctypes.windll.winmm.timeEndPeriod(1) == 0
