"""Plan a network and write the plan to a workbook. Ctrl+C keeps the best plan so far."""

import argparse
import json
import math
import threading
from pathlib import Path

import pfscm_engine as engine
from pfscm_engine.cli import console, destination, plan_report
from pfscm_engine.cli.exit_status import ExitStatus
from pfscm_engine.cli.interrupt import off_main_thread, stop_on_interrupt
from pfscm_engine.cli.network_input import load_network
from pfscm_engine.cli.progress_bar import progress_bar

_MOST_LINES = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("network", metavar="NETWORK.xlsx", type=Path, help="the network to plan")
    add("--out", metavar="PLAN.xlsx", type=Path, required=True, help="the plan to write; replaces only a plan")
    add("--method", metavar="M", choices=engine.METHODS, default="h-woa-vns", help="see below (default: %(default)s)")
    add("--no-finish", dest="finish", action="store_false", help="leave out the exact finish after the search")
    add("--seed", metavar="N", type=_seed, default=engine.DEFAULT_SEED, help="the search's seed (default: %(default)s)")
    add("--time-limit", metavar="SECONDS", type=_seconds, help="stop then, and keep the best plan so far")
    add("--json", action="store_true", help="print the result as one JSON object")
    listed = (f"  {name:<12}{about}" for name, about in engine.METHODS.items())
    parser.epilog = "methods:\n" + "\n".join(listed)


def run(options: argparse.Namespace) -> ExitStatus:
    destination.require_room_for_plan(options.out, options.network)
    network = load_network(options.network)
    with stop_on_interrupt() as stop:
        try:
            plan = _solve(network, options, stop)
        except engine.Stopped:
            return _report_no_plan(options, interrupted=stop.is_set())
        written = _write(plan, options)

    console.tell(*(f"warning: {warning}" for warning in plan.warnings))
    status = plan_report.exit_status(plan)
    report = [*plan_report.headline(plan), *plan_report.standing(plan), *plan_report.faults(plan, _MOST_LINES)]
    if options.json:
        console.say(json.dumps({**plan_report.as_json(plan), "out": written and str(written)}, allow_nan=False))
        if status is ExitStatus.NOT_MET:
            console.tell(*report)
    else:
        console.say(*report, *(["", f"Wrote {written}"] if written else []))
    return status if written == options.out else ExitStatus.FAILED


def _solve(network: engine.Network, options: argparse.Namespace, stop: threading.Event) -> engine.Plan:
    with progress_bar() as show:
        return off_main_thread(
            lambda: engine.solve(
                network,
                method=options.method,
                seed=options.seed,
                finish=options.finish,
                time_limit=options.time_limit,
                on_progress=show,
                stop=stop,
            )
        )


def _write(plan: engine.Plan, options: argparse.Namespace) -> Path | None:
    """--out may have been opened in Excel, or saved over, during the run. The plan then goes beside it."""
    try:
        destination.require_room_for_plan(options.out, options.network)
        engine.write_plan(plan, options.out)
        return options.out
    except (OSError, engine.InputError) as error:
        console.tell(f"error: {error}")
    beside = destination.unused_name(options.out)
    try:
        engine.write_plan(plan, beside)
    except (OSError, engine.InputError):
        return None
    console.tell(f"The plan is in {beside} instead.")
    return beside


def _report_no_plan(options: argparse.Namespace, *, interrupted: bool) -> ExitStatus:
    if options.json:
        console.say(json.dumps({"status": "no plan", **dict.fromkeys(plan_report.ALWAYS_IN_JSON), "stopped": True}))
    if interrupted:
        console.tell("Stopped before there was any plan. Nothing was written.")
        return ExitStatus.INTERRUPTED
    console.tell("The time ran out before there was any plan. Nothing was written. Give a longer --time-limit.")
    return ExitStatus.NOT_MET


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
