"""The options that every command which plans has in common."""

import argparse
import math
from pathlib import Path
from typing import Any

import pfscm_engine as engine
from pfscm_engine.cli.search_option import add_search_option


def add_run_options(parser: argparse.ArgumentParser, method: str) -> None:
    add = parser.add_argument
    add("--method", metavar="M", choices=engine.METHODS, default=method, help="see below (default: %(default)s)")
    add("--no-finish", dest="finish", action="store_false", help="leave out the exact finish after the search")
    add("--seed", metavar="N", type=_seed, default=engine.DEFAULT_SEED, help="the search's seed (default: %(default)s)")
    add_search_option(parser)
    add("--time-limit", metavar="SECONDS", type=_seconds, help="stop a run then, and keep its best plan so far")
    add("--keep", metavar="PLAN.xlsx", type=Path, help="an earlier plan, whose first months stay as they are")
    add("--through", metavar="MONTH", help="the last month to keep: a label, or a number from 1")
    add("--json", action="store_true", help="print the result as one JSON object")
    listed = (f"  {name:<12}{about}" for name, about in engine.METHODS.items())
    parser.epilog = "methods:\n" + "\n".join(listed)


def run_options(options: argparse.Namespace, network: engine.Network) -> dict[str, Any]:
    """As keywords for `solve`, `compare` and `sweep`."""
    keywords = {name: getattr(options, name) for name in ("method", "seed", "finish", "time_limit")}
    if options.search:
        if options.method == "exact":
            raise engine.InputError("--search changes nothing in an exact run. Choose a --method, or leave it out.")
        keywords["settings"] = options.search
    return {**keywords, "keep": _keep(options, network)}


def _keep(options: argparse.Namespace, network: engine.Network) -> "engine.Keep | None":
    if options.keep is None and options.through is None:
        return None
    if options.keep is None:
        raise engine.InputError("--through needs the plan to keep. Add --keep PLAN.xlsx.")
    if options.through is None:
        raise engine.InputError("--keep needs the last month to keep. Add --through MONTH.")
    from pfscm_engine.excel.kept_plan import read_plan_to_keep

    return engine.Keep(read_plan_to_keep(options.keep, network), options.through)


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
