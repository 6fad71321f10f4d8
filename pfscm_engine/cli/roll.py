"""Roll a network forward: drop the months that are done, open with what the plan left, and add new months."""

import argparse
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import pfscm_engine as engine
from pfscm_engine.cli import console, destination, plan_report
from pfscm_engine.cli.console import ExitStatus, stop_on_interrupt
from pfscm_engine.cli.options import add_counted_option, load_keep, load_network
from pfscm_engine.cli.progress import run_with_progress
from pfscm_engine.data.phrases import tons
from pfscm_engine.data.problems import errors_in

if TYPE_CHECKING:
    from pfscm_engine.reports.replanning.rolling import Roll

_MOST_LINES = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("network", metavar="NETWORK.xlsx", type=Path, help="the network to roll; it is left as it is")
    add("--plan", metavar="PLAN.xlsx", type=Path, required=True, help="the plan that was carried out")
    add("--through", metavar="MONTH", required=True, help="the last month that is done: a label, or a number from 1")
    add("--out", metavar="NEXT.xlsx", type=Path, required=True, help="a new workbook to write")
    add("--add", metavar="N", type=_month_count, help="how many months to add (default: as many as go)")
    add_counted_option(parser)
    add("--carry-forward", action="store_true", help="add the missed firm orders to the new first month")
    add("--new-plan", metavar="PLAN.xlsx", type=Path, help="plan it too, keeping to the old plan, and list the changes")
    add("--json", action="store_true", help="print the result as one JSON object")


def run(options: argparse.Namespace) -> ExitStatus:
    from pfscm_engine.reports.replanning.rolling import roll

    _require_free(options.out)
    new_plan = options.new_plan and _plan_destination(options)
    network = load_network(options.network)
    done = load_keep(options.plan, options.through, options.counted, network)
    rolled = roll(network, done, options.add, carry_forward=options.carry_forward)
    _require_free(options.out)
    try:
        engine.write_network(rolled.network, options.out)
    except OSError as error:
        raise engine.InputError(f"--out: {error}") from error
    errors = errors_in(engine.check_network(rolled.network))
    warnings = [*rolled.warnings, *(f"Mend this in {options.out} before you plan it: {error}" for error in errors)]
    console.err(*(f"warning: {warning}" for warning in warnings))

    record, lines = _as_json(rolled, options.carry_forward) | {"warnings": warnings}, _lines(rolled, options)
    status = ExitStatus.NOT_MET if new_plan and errors else ExitStatus.DONE
    if new_plan and not errors:
        with stop_on_interrupt() as stop:
            try:
                plan = run_with_progress(partial(engine.solve, rolled.network, method="exact", start=rolled.rest), stop)
            except engine.Stopped:
                console.err(f"Stopped before there was any plan. Wrote only {options.out}")
                return ExitStatus.INTERRUPTED
            written = new_plan.write(partial(engine.write_plan, plan))
        record["plan"] = plan_report.as_json(plan) | {"out": written and str(written)}
        lines += ["", *plan_report.headline(plan), *plan_report.faults(plan, _MOST_LINES)]
        lines += plan_report.what_changed(plan, _MOST_LINES)
        lines += ["", f"Wrote {written}"] if written else []
        status = plan_report.exit_status(plan) if written == options.new_plan else ExitStatus.FAILED
    console.print_result(record if options.json else None, lines, options.out)
    return status


def _require_free(out: Path) -> None:
    destination.require_writable(out)
    if destination.is_taken(out):
        raise engine.InputError(f'--out: "{out}" exists, and would be lost. Give the rolled network a new name.')


def _plan_destination(options: argparse.Namespace) -> destination.Destination:
    for other, what in ((options.out, "the rolled network"), (options.plan, "the record of the months that go")):
        is_same = options.new_plan.resolve() == other.resolve()
        with suppress(OSError):
            is_same = options.new_plan.samefile(other)
        if is_same:
            raise engine.InputError(f'--new-plan: "{other}" is {what}, and would be lost. Give another name.')
    place = destination.Destination(options.new_plan, options.network, "PLAN")
    try:
        place.check()
    except engine.InputError as error:
        raise engine.InputError(str(error).replace("--out", "--new-plan", 1)) from error
    return place


def _lines(rolled: "Roll", options: argparse.Namespace) -> list[str]:
    lines = [*rolled.notes, *plan_report.section("Firm orders that were missed:", list(map(str, rolled.missed)))]
    if rolled.missed and not options.carry_forward:
        offer = f"To add them to {rolled.network.months[0]}, roll again with --carry-forward."
        lines.append(f"These {tons(rolled.missed_tons)} are not in the new network. {offer}")
    return lines


def _as_json(rolled: "Roll", is_carried: bool) -> dict[str, object]:
    return {
        "months": rolled.network.months,
        "dropped": rolled.gone,
        "added": rolled.added,
        "missed_orders": [order._asdict() for order in rolled.missed],
        "carried_forward": is_carried,
        "notes": rolled.notes,
    }


def _month_count(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 10):
        raise argparse.ArgumentTypeError(f'"{text}" is not a number of months. Give a whole number from 0.')
    return int(text)
