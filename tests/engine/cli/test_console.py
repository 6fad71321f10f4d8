import io
import os
import subprocess
import sys
from pathlib import Path

import pytest

import pfscm_engine
from pfscm_engine import Progress, write_network
from pfscm_engine.cli import console
from pfscm_engine.cli.main import main
from pfscm_engine.cli.progress import progress_bar
from tests.networks import with_cells
from tests.worked_example import worked_network


def as_a_process(*arguments, stdout=subprocess.PIPE, **variables):
    environment = {**os.environ, "PYTHONPATH": str(Path(pfscm_engine.__file__).parents[1]), **variables}
    command = [sys.executable, "-m", "pfscm_engine", *arguments]
    return subprocess.run(command, stdout=stdout, stderr=subprocess.PIPE, env=environment)


def test_version_help_and_no_command(pfscm):
    assert pfscm("--version")[:2] == (0, f"pfscm {pfscm_engine.__version__}\n")
    assert "case-study" in pfscm("example", "--help").out
    assert all(method in pfscm("solve", "--help").out for method in pfscm_engine.METHODS)
    assert pfscm().status == 2


def test_a_name_in_another_script_is_escaped_on_a_cp1252_console():
    write_network(with_cells(worked_network(), "Farms", "Farm", "Distributor", "قم"), "قم.xlsx")
    refused = as_a_process("check", "قم.xlsx", PYTHONIOENCODING="cp1252")
    assert (refused.returncode, rb"\u0642\u0645" in refused.stderr) == (2, True)
    written = as_a_process("example", "sd1", "--out", "یزد.xlsx", PYTHONIOENCODING="cp1252")
    assert (written.returncode, written.stdout.strip()) == (0, rb"Wrote \u06cc\u0632\u062f.xlsx")


def test_a_closed_pipe_changes_nothing():
    reader, writer = os.pipe()
    os.close(reader)
    ended = as_a_process("check", "network.xlsx", stdout=writer)
    os.close(writer)
    assert (ended.returncode, ended.stderr) == (0, b"")


def test_it_solves_with_no_console_at_all(folder):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "stdout", None)
        patch.setattr(sys, "stderr", None)
        assert main(["solve", "network.xlsx", "--out", "plan.xlsx", "--method", "exact"]) == 0
    assert (folder / "plan.xlsx").exists()


def test_a_name_cannot_steer_the_terminal(capsys):
    console.out("Farm\x1b[2J\r1")
    assert capsys.readouterr().out == "Farm\\x1b[2J\\x0d1\n"


def test_a_terminal_gets_a_bar(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    with progress_bar() as show:
        show(Progress("VNS", 0.5, objective=0.4625))
    assert "\rVNS  50%|" in terminal.getvalue()
    assert "best 0.462500" in terminal.getvalue()


def test_a_log_gets_a_line_for_each_phase_and_each_tenth(capsys):
    with progress_bar() as show:
        for phase, fraction in [("WOA", 0.11), ("WOA", 0.15), ("WOA", 0.21), ("VNS", 0.22)]:
            show(Progress(phase, fraction))
    assert capsys.readouterr().err == " 11% WOA\n 21% WOA\n 22% VNS\n"
