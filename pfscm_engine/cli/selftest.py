"""Test this installation: solve the starter, check and export its plan, and open the window off screen."""

import argparse
import math
import multiprocessing
import platform
import tempfile
import traceback
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pfscm_engine as engine
from pfscm_engine.cli import console
from pfscm_engine.cli.console import ExitStatus
from pfscm_engine.cli.pdf import lay_out, run_off_screen

STARTER_OBJECTIVE = 0.506267
"""The best that the starter allows. Another figure means that a library computes wrongly here."""

_EXACT_TOLERANCE, _SEARCH_TOLERANCE = 1e-4, 0.02


class _Failure(Exception):
    """A step ran, but its result is wrong."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--quick", action="store_true", help="leave out the search, which compiles on its first run")


def run(options: argparse.Namespace) -> ExitStatus:
    console.out(f"PFSCM {engine.__version__}, Python {platform.python_version()}, {platform.platform()}")
    console.out(f"Installed in {Path(engine.__file__).parents[1]}")
    # A name with a space and another script, as users' folders have.
    with tempfile.TemporaryDirectory(prefix="pfscm test آزمون ", ignore_cleanup_errors=True) as name:
        network, plan = Path(name, "starter.xlsx"), Path(name, "plan.xlsx")
        steps: dict[str, Callable[[], None]] = {
            "Save and open the starter": lambda: _save_and_open(network),
            "Solve it exactly, export the plan and check it": lambda: _solve_and_export(plan),
            "Solve it in a worker process": _solve_in_worker,
            **({} if options.quick else {"Compile and run the search": _search}),
            "Open the window off screen, on the starter and its plan": lambda: _open_window(network, plan),
            "Lay out the plan's report as a PDF": lambda: _lay_out_report(plan),
        }
        failures = sum(not _passes(title, step) for title, step in steps.items())
    console.out(f"{console.counted(failures, 'step')} failed." if failures else "This installation works.")
    return ExitStatus.FAILED if failures else ExitStatus.DONE


def _passes(title: str, step: Callable[[], None]) -> bool:
    try:
        step()
    except Exception as error:
        console.out(f"FAILED  {title}")
        console.err(*(str(error) if isinstance(error, _Failure) else traceback.format_exc()).splitlines())
        return False
    console.out(f"ok      {title}")
    return True


def _save_and_open(path: Path) -> None:
    engine.write_network(starter := engine.example("starter"), path)
    if engine.read_network(path) != starter:
        raise _Failure("The workbook came back with other figures.")


def _solve_and_export(path: Path) -> None:
    starter = engine.example("starter")
    engine.write_plan(engine.solve(starter, method="exact"), path)
    _require_best(engine.read_plan(path, starter), _EXACT_TOLERANCE)


def _solve_exactly() -> None:
    _require_best(engine.solve(engine.example("starter"), method="exact"), _EXACT_TOLERANCE)


def _solve_in_worker() -> None:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as worker:
        worker.submit(_solve_exactly).result()


def _search() -> None:
    console.err("The search is next. If it must compile first, that takes about a minute.")
    _require_best(engine.solve(engine.example("starter"), finish=False), _SEARCH_TOLERANCE)


def _require_best(plan: "engine.Plan", tolerance: float) -> None:
    if plan.status is not engine.Status.COMPLETE:
        raise _Failure(f'The plan\'s status is "{plan.status}".')
    if not math.isclose(plan.objective, STARTER_OBJECTIVE, rel_tol=tolerance):
        raise _Failure(f"The plan's objective is {plan.objective:.6f}, and should be {STARTER_OBJECTIVE}.")


def _open_window(network: Path, plan: Path) -> None:
    """Opens the window in another process, since the engine never loads Qt, and without the user's settings."""
    ended = run_off_screen("pfscm_desktop.selftest", network, plan, home=network.parent)
    if ended.returncode:
        raise _Failure(f"{ended.stderr}The window ended with status {ended.returncode}.")


def _lay_out_report(plan: Path) -> None:
    if b"/FontFile" not in lay_out(engine.read_plan(plan, engine.example("starter"))):
        raise _Failure("The report has no font, so its text would be missing.")
