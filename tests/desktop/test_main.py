import os
import subprocess
import sys
from pathlib import Path

import pytest

from pfscm_desktop.app import system

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="only Linux can lack a screen or Qt's libraries")

LAUNCH = """
import sys
from pfscm_desktop.main import launch
from pfscm_desktop.app.system import create_application

app = create_application()
window = launch(app, example="starter")
print(sorted({"highspy", "numba", "openpyxl", "pandas", "scipy", "xlsxwriter"} & set(sys.modules)))
window.workspace.replaced.connect(lambda: (print(window.workspace.title), window.close()))
sys.exit(app.exec())
"""


def python(*arguments, **variables):
    inherited = {name: value for name, value in os.environ.items() if "DISPLAY" not in name and "QPA" not in name}
    return subprocess.run(
        [sys.executable, *arguments],
        env={**inherited, **variables},
        cwd=Path(__file__).parents[2],
        capture_output=True,
        text=True,
        timeout=300,
    )


def test_the_window_comes_up_without_the_heavy_libraries_and_ends_cleanly():
    ended = python("-c", LAUNCH, QT_QPA_PLATFORM="offscreen")
    assert (ended.returncode, ended.stdout.split()) == (0, ["[]", "starter"]), ended.stderr
    assert "Traceback" not in ended.stderr


@linux_only
def test_with_no_screen_it_says_so():
    ended = python("-m", "pfscm_desktop", "--example", "starter")
    assert ended.returncode == system.NO_SCREEN
    assert "no screen" in ended.stderr and "pfscm solve" in ended.stderr


@linux_only
def test_a_missing_library_is_named_by_its_package_instead_of_aborting():
    script = """
from pfscm_desktop.app import system
system._loads = lambda library: library != "libxcb-cursor.so.0"
system.create_application()
"""
    ended = python("-c", script, QT_QPA_PLATFORM="one-that-cannot-load")
    assert ended.returncode == system.LIBRARIES_MISSING
    assert "sudo apt install libxcb-cursor0\n" in ended.stderr


def test_an_unknown_example_is_bad_usage():
    ended = python("-m", "pfscm_desktop", "--example", "nothing")
    assert ended.returncode == 2 and "case-study" in ended.stderr
