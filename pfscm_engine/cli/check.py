"""List every problem in a network; with a plan, every rule that the plan breaks."""

import argparse
from collections.abc import Sized
from pathlib import Path

import pfscm_engine as engine
from pfscm_engine.cli import console, plan_report
from pfscm_engine.cli.console import ExitStatus
from pfscm_engine.cli.destination import add_pdf_option
from pfscm_engine.cli.options import load_network
from pfscm_engine.cli.pdf import check_pdf, write_pdf
from pfscm_engine.data.problems import errors_in
from pfscm_engine.data.scenarios.checking import check_scenarios
from pfscm_engine.model.build import build_model
from pfscm_engine.model.obvious_causes import obvious_causes


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("network", metavar="NETWORK.xlsx", type=Path, help="the network to check")
    parser.add_argument("plan", metavar="PLAN.xlsx", type=Path, nargs="?", help="a plan to test against it")
    add_pdf_option(parser)


def run(options: argparse.Namespace) -> ExitStatus:
    if options.pdf and options.plan is None:
        raise engine.InputError("--pdf needs a plan to report on. Give its workbook after the network's.")
    check_pdf(options.pdf)
    network = load_network(options.network)
    model = build_model(network)
    counts: dict[str, Sized] = {
        "product": model.products,
        "manufacturer": network["Manufacturers"],
        "distributor": network["Distributors"],
        "farm": network["Farms"],
        "month": model.months,
    }
    sheets = {"line": "Lines", "order row": "Orders", "contract": "Contracts"}
    counts |= {noun: network[sheet] for noun, sheet in sheets.items() if len(network[sheet])}
    size = ", ".join(console.counted(len(names), noun) for noun, names in counts.items())
    console.print_problems(in_scenarios := check_scenarios(network))
    whole = (
        f"{options.network} has errors in its scenarios, but its base" if errors_in(in_scenarios) else options.network
    )
    console.out(f"{whole} has no errors: {size}.")

    causes = [cause.sentence for cause in obvious_causes(model)]
    if options.plan is None:
        status = ExitStatus.NOT_MET if causes else ExitStatus.DONE
        status = ExitStatus.BAD_INPUT if errors_in(in_scenarios) else status
    else:
        plan = engine.read_plan(options.plan, network)
        console.err(*(f"warning: {warning}" for warning in plan.warnings))
        console.out(*plan_report.headline(plan), *plan_report.faults(plan))
        status = plan_report.exit_status(plan) if write_pdf(plan, options.pdf) else ExitStatus.FAILED
    console.out(*plan_report.section("No plan can meet all that this network asks:", causes))
    return status
