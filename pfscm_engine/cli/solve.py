"""Plan a network and write the plan to a workbook. Ctrl+C keeps the best plan so far."""

import argparse
import json
import threading
from pathlib import Path

import pfscm_engine as engine
from pfscm_engine.cli import console, destination, plan_report
from pfscm_engine.cli.exit_status import ExitStatus
from pfscm_engine.cli.interrupt import off_main_thread, stop_on_interrupt
from pfscm_engine.cli.network_input import load_network
from pfscm_engine.cli.progress_bar import progress_bar
from pfscm_engine.cli.run_options import add_run_options, run_options

_MOST_LINES = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("network", metavar="NETWORK.xlsx", type=Path, help="the network to plan")
    add("--out", metavar="PLAN.xlsx", type=Path, required=True, help="the plan to write; replaces only a plan")
    add("--scenario", metavar="NAME", help="plan this scenario of the Scenarios sheet, not the base")
    add_run_options(parser, "h-woa-vns")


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
    keywords = {"scenario": options.scenario, "stop": stop, **run_options(options, network)}
    with progress_bar() as show:
        return off_main_thread(lambda: engine.solve(network, on_progress=show, **keywords))


def _write(plan: engine.Plan, options: argparse.Namespace) -> Path | None:
    return destination.write_or_beside(
        options.out,
        lambda: destination.require_room_for_plan(options.out, options.network),
        lambda path: engine.write_plan(plan, path),
    )


def _report_no_plan(options: argparse.Namespace, *, interrupted: bool) -> ExitStatus:
    if options.json:
        console.say(json.dumps({"status": "no plan", **dict.fromkeys(plan_report.ALWAYS_IN_JSON), "stopped": True}))
    if interrupted:
        console.tell("Stopped before there was any plan. Nothing was written.")
        return ExitStatus.INTERRUPTED
    console.tell("The time ran out before there was any plan. Nothing was written. Give a longer --time-limit.")
    return ExitStatus.NOT_MET
