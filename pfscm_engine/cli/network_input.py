"""Reads the network that a command was given."""

from pathlib import Path

from pfscm_engine import InputError, Network
from pfscm_engine.cli import console
from pfscm_engine.data.problems import Severity


def load_network(path: Path) -> Network:
    """Tells every warning. Raises InputError with every error."""
    from pfscm_engine.excel.network_reader import open_workbook

    opened = open_workbook(path)
    problems = opened.all_problems()
    # Warnings come first, so that the errors are what stays on the screen.
    console.tell_problems(problem for problem in problems if problem.severity is Severity.WARNING)
    if errors := [problem for problem in problems if problem.severity is Severity.ERROR]:
        raise InputError(errors)
    return opened.network
