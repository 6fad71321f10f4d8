"""The whole job, under those conditions of a Windows desktop that Linux can be made to have."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the guards imitate Windows through /proc")

PROJECT = Path(__file__).parents[2]


@pytest.fixture
def user(tmp_path):
    (folder := tmp_path / "Zoë & فرهاد 100%").mkdir()
    return folder


def python(user, *arguments):
    variables = {
        "PYTHONPATH": os.pathsep.join([str(Path(__file__).with_name("guards")), str(PROJECT)]),
        "PYTHONDONTWRITEBYTECODE": "1",
        "PYTHONWARNDEFAULTENCODING": "1",
        "PYTHONIOENCODING": "cp1252",
        "QT_QPA_PLATFORM": "offscreen",
        "QT_SCALE_FACTOR": "1.5",
        **dict.fromkeys(("WRITABLE", "TMPDIR", "PFSCM_HOME", "PFSCM_CACHE"), str(user)),
    }
    command = [sys.executable, *arguments]
    ended = subprocess.run(command, env=os.environ | variables, cwd=user, capture_output=True, timeout=600)
    breaches = user / "breaches.txt"
    ended.breaches = breaches.read_text(encoding="utf-8") if breaches.exists() else ""
    return ended


@pytest.mark.parametrize(
    ("script", "breach"),
    [
        ("import os; file = open('a', 'wb'); open('b', 'wb').close(); os.replace('b', 'a')", "a is open"),
        ("open('/nowhere.txt', 'wb')", "is read-only"),
        ("open('a', 'w').close()", "default encoding"),
    ],
)
def test_the_guards_notice(user, script, breach):
    assert breach in python(user, "-c", script).breaches


def test_the_self_test_passes(user):
    ended = python(user, "-m", "pfscm_engine", "selftest", "--quick")
    assert (ended.returncode, ended.breaches) == (0, ""), ended.stderr
    assert ended.stdout.count(b"\nok ") == 5
    assert b"This installation works." in ended.stdout


WITHOUT_CONSOLE = """
import sys
sys.stdout = sys.stderr = sys.__stdout__ = sys.__stderr__ = None
import pfscm_engine as engine
from pfscm_desktop import selftest

for _ in range(2):
    engine.write_network(engine.example("starter"), "network.xlsx")
    network = engine.read_network("network.xlsx")
    engine.write_plan(engine.solve(network, method="exact"), "plan.xlsx")
    engine.read_plan("plan.xlsx", network)
sys.exit(selftest.main("network.xlsx", "plan.xlsx"))
"""


def test_files_are_replaced_and_the_window_opens_with_no_console(user):
    ended = python(user, "-c", WITHOUT_CONSOLE)
    assert (ended.returncode, ended.breaches) == (0, "")
