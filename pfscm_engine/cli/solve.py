"""Plan a network and write the plan to a workbook. Ctrl+C keeps the best plan so far."""

import argparse
import json
from functools import partial
from pathlib import Path

import pfscm_engine as engine
from pfscm_engine.cli import console, plan_report
from pfscm_engine.cli.console import ExitStatus, stop_on_interrupt
from pfscm_engine.cli.destination import Destination, add_output_options
from pfscm_engine.cli.options import add_run_options, load_network, run_options
from pfscm_engine.cli.pdf import check_pdf, write_pdf
from pfscm_engine.cli.progress import run_with_progress

_MOST_LINES = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("network", metavar="NETWORK.xlsx", type=Path, help="the network to plan")
    add("--out", metavar="PLAN.xlsx", type=Path, required=True, help="the plan to write; replaces only a plan")
    add("--scenario", metavar="NAME", help="plan this scenario of the Scenarios sheet, not the base")
    add_output_options(parser)
    add_run_options(parser, "h-woa-vns")


def run(options: argparse.Namespace) -> ExitStatus:
    destination = Destination.checked(options, "PLAN")
    check_pdf(options.pdf)
    network = load_network(options.network)
    keywords = {"scenario": options.scenario, **run_options(options, network)}
    with stop_on_interrupt() as stop:
        try:
            plan = run_with_progress(partial(engine.solve, network, **keywords), stop)
        except engine.Stopped:
            return _report_no_plan(options, interrupted=stop.is_set())
        written = destination.write(partial(engine.write_plan, plan))

    console.err(*(f"warning: {warning}" for warning in plan.warnings))
    status = plan_report.exit_status(plan)
    report = [*plan_report.headline(plan), *plan_report.quality(plan), *plan_report.faults(plan, _MOST_LINES)]
    report += plan_report.what_changed(plan, _MOST_LINES)
    console.print_result(options.json and plan_report.as_json(plan), report, written)
    if options.json and status is ExitStatus.NOT_MET:
        console.err(*report)
    return status if write_pdf(plan, options.pdf) and written == options.out else ExitStatus.FAILED


def _report_no_plan(options: argparse.Namespace, *, interrupted: bool) -> ExitStatus:
    if options.json:
        console.out(json.dumps({"status": "no plan", **dict.fromkeys(plan_report.ALWAYS_IN_JSON), "stopped": True}))
    if interrupted:
        console.err("Stopped before there was any plan. Nothing was written.")
        return ExitStatus.INTERRUPTED
    console.err("The time ran out before there was any plan. Nothing was written. Give a longer --time-limit.")
    return ExitStatus.NOT_MET
