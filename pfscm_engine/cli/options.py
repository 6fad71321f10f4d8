"""Declares and reads the arguments that several commands share: the network, the method and the search's settings."""

import argparse
import math
from dataclasses import fields
from pathlib import Path
from typing import Any

import pfscm_engine as engine
from pfscm_engine.cli import console
from pfscm_engine.data.problems import Severity


def load_network(path: Path) -> engine.Network:
    """Reads a network and prints its warnings. Raises InputError with every error."""
    from pfscm_engine.excel.network_reader import open_workbook

    opened = open_workbook(path)
    problems = opened.all_problems()
    # Warnings come first, so that the errors are what stays on the screen.
    console.print_problems(problem for problem in problems if problem.severity is Severity.WARNING)
    if errors := [problem for problem in problems if problem.severity is Severity.ERROR]:
        raise engine.InputError(errors)
    return opened.network


def add_run_options(parser: argparse.ArgumentParser, method: str) -> None:
    add = parser.add_argument
    add("--method", metavar="M", choices=engine.METHODS, default=method, help="see below (default: %(default)s)")
    add("--no-finish", dest="finish", action="store_false", help="leave out the exact finish after the search")
    add("--thorough", action="store_true", help="spend minutes more on the plan and its proof, where they are in doubt")
    add("--seed", metavar="N", type=_seed, default=engine.DEFAULT_SEED, help="the search's seed (default: %(default)s)")
    add_search_options(parser)
    add("--time-limit", metavar="SECONDS", type=_seconds, help="stop a run then, and keep its best plan so far")
    add("--keep", metavar="PLAN.xlsx", type=Path, help="an earlier plan, whose first months stay as they are")
    add("--through", metavar="MONTH", help="the last month to keep: a label, or a number from 1")
    add_counted_option(parser)
    add("--json", action="store_true", help="print the result as one JSON object")
    listed = (f"  {name:<12}{about}" for name, about in engine.METHODS.items())
    parser.epilog = "methods:\n" + "\n".join(listed)


def add_counted_option(parser: argparse.ArgumentParser) -> None:
    about = "the stock counted at the end of that month: a workbook or CSV file with Site, Item and Tons"
    parser.add_argument("--counted", metavar="FILE", type=Path, help=about)


def run_options(options: argparse.Namespace, network: engine.Network) -> dict[str, Any]:
    """Returns the options as keywords for `solve`, `compare` and `sweep`."""
    keywords = {name: getattr(options, name) for name in ("method", "seed", "finish", "thorough", "time_limit")}
    if settings := given_settings(options):
        if options.method == "exact":
            flag = settings_flag(options)
            raise engine.InputError(f"{flag} changes nothing in an exact run. Choose a --method, or leave it out.")
        keywords["settings"] = settings
    return {**keywords, "keep": _keep(options, network)}


def _keep(options: argparse.Namespace, network: engine.Network) -> "engine.Keep | None":
    if options.keep is None and options.through is None:
        if options.counted:
            raise engine.InputError("--counted needs the month of the count. Add --keep PLAN.xlsx --through MONTH.")
        return None
    if options.keep is None:
        raise engine.InputError("--through needs the plan to keep. Add --keep PLAN.xlsx.")
    if options.through is None:
        raise engine.InputError("--keep needs the last month to keep. Add --through MONTH.")
    return load_keep(options.keep, options.through, options.counted, network)


def load_keep(plan: Path, through: str, counted: Path | None, network: engine.Network) -> "engine.Keep":
    """Reads the plan whose first months are done, and any stock that was counted after them."""
    from pfscm_engine.excel.counted_stock import read_counted_stock
    from pfscm_engine.excel.kept_plan import read_plan_to_keep

    stock, warnings = read_counted_stock(counted, network) if counted else ((), [])
    console.print_problems(warnings)
    return engine.Keep(read_plan_to_keep(plan, network), through, stock)


def _seed(text: str) -> int:
    if not (text.isascii() and text.isdigit()):
        raise argparse.ArgumentTypeError(f'"{text}" is not a seed. Give a whole number from 0.')
    return int(text)


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not 0 < seconds < math.inf:
        raise argparse.ArgumentTypeError(f'"{text}" is not a time. Give seconds above 0, such as 30 or 2.5.')
    return seconds


def add_search_options(parser: argparse.ArgumentParser) -> None:
    tuned, paper = (
        as_option(settings).replace(",", ", ")
        for settings in (engine.SearchSettings.tuned(), engine.SearchSettings.paper())
    )
    about = f"search with the paper's settings ({paper}), in place of the default ones ({tuned})"
    parser.add_argument("--paper-settings", action="store_true", help=about)
    about = "search with these settings, and the paper's for those that are left out"
    parser.add_argument("--search", metavar="NAME=VALUE,...", type=_settings, help=about)


def given_settings(options: argparse.Namespace) -> engine.SearchSettings | None:
    return options.search or (engine.SearchSettings.paper() if options.paper_settings else None)


def settings_flag(options: argparse.Namespace) -> str:
    return "--search" if options.search else "--paper-settings"


def as_option(settings: engine.SearchSettings) -> str:
    return ",".join(f"{name.replace('_', '-')}={value}" for name, value in vars(settings).items())


def _settings(text: str) -> engine.SearchSettings:
    known = {setting.name.replace("_", "-"): setting for setting in fields(engine.SearchSettings)}
    values = {}
    for part in text.split(","):
        name, _, typed = (piece.strip() for piece in part.partition("="))
        setting = known.get(name.replace("_", "-").lower())
        if setting is None:
            raise argparse.ArgumentTypeError(f'There is no setting "{name}". Choose from {", ".join(known)}.')
        try:
            values[setting.name] = int(typed) if isinstance(setting.default, int) else float(typed)
        except ValueError:
            raise argparse.ArgumentTypeError(f'{name} is "{typed}". Give it as in {name}={setting.default}.') from None
    try:
        return engine.SearchSettings(**values)  # type: ignore[arg-type]
    except engine.InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
