"""What the product's sources must avoid, to run on Windows and on its embeddable Python."""

import ast
import re
from pathlib import Path

PROJECT = Path(__file__).parents[2]
SOURCES = [path for package in ("pfscm_engine", "pfscm_desktop") for path in (PROJECT / package).rglob("*.py")]
NOT_THERE = {"curses", "ensurepip", "fcntl", "grp", "pip", "pty", "pwd", "resource", "termios", "tkinter", "venv"}


def imported(path):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            yield node.module.partition(".")[0]


def test_no_module_that_the_windows_build_lacks():
    modules = {module: path for path in SOURCES for module in imported(path)}
    assert "numpy" in modules
    assert {module: modules[module] for module in NOT_THERE & modules.keys()} == {}


def test_no_call_or_date_format_that_windows_lacks():
    posix = re.compile(r"os\.(?:fork|gete?uid|killpg|nice|setsid)\b|SIG(?:ALRM|HUP|KILL|PIPE)\b|%-[dmHI]\b|[\"']fork")
    assert [path for path in SOURCES if posix.search(path.read_text(encoding="utf-8"))] == []
