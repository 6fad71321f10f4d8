"""Plan a network over a range of one value, to see where more of it stops paying."""

import argparse
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pfscm_engine as engine
from pfscm_engine.cli.comparison_run import run_and_report
from pfscm_engine.cli.console import ExitStatus
from pfscm_engine.cli.destination import Destination, add_output_options
from pfscm_engine.cli.options import add_run_options, load_network, run_options
from pfscm_engine.cli.pdf import check_pdf
from pfscm_engine.data.scenarios.change import MONTHS
from pfscm_engine.reports.comparison.difference import MARGIN, REVENUE, TOTAL_COST
from pfscm_engine.reports.comparison.sweeps import Sweep, label
from pfscm_engine.reports.comparison.verdict import Verdict


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("network", metavar="NETWORK.xlsx", type=Path, help="the network to plan")
    add("--out", metavar="REPORT.xlsx", type=Path, required=True, help="the report to write; replaces only a report")
    add("--table", required=True, help="the sheet that holds the value, as in the Scenarios sheet")
    add("--name", help="the row's first name, or the setting (default: every row)")
    add("--item", help="the row's second name (default: every row)")
    add("--field", help=f"the column's header (default: {MONTHS}, or the sheet's only value)")
    add("--months", metavar=("FROM", "TO"), nargs=2, default=(None, None), help="the months to vary (default: all)")
    ends = parser.add_mutually_exclusive_group(required=True).add_argument
    ends("--percent", metavar=("FROM", "TO"), nargs=2, type=float, help="move the value by these percentages")
    ends("--set", metavar=("FROM", "TO"), nargs=2, type=float, help="set the value to these numbers")
    add("--points", metavar="N", type=int, default=9, help="how many values to try (default: %(default)s)")
    add("--scenario", metavar="NAME", help="a scenario to apply first")
    add_output_options(parser)
    add_run_options(parser, "exact")


def run(options: argparse.Namespace) -> ExitStatus:
    from pfscm_engine.data.scenarios.targets import ChangeError, sheet_of
    from pfscm_engine.whatif.sweeping import evenly

    destination = Destination.checked(options, "COMPARISON")
    check_pdf(options.pdf)
    first, last = options.percent or options.set
    values = evenly(first, last, options.points)
    network = load_network(options.network)
    try:
        field = options.field or (MONTHS if sheet_of(engine.Change(options.table)).months else None)
    except ChangeError as error:
        raise engine.InputError(f"--table: {error}") from error
    cells = engine.Change(options.table, options.name, options.item, field, *options.months)
    keywords = {"percent": options.percent is not None, "within": options.scenario, **run_options(options, network)}
    return run_and_report(options, destination, partial(engine.sweep, network, cells, values, **keywords), _lines)


def _lines(sweep: Sweep) -> Iterator[str]:
    names = [MARGIN, REVENUE, TOTAL_COST] if sweep.has_revenue else [TOTAL_COST]
    heading = "".join(f"{name:>20}" for name in names)
    yield from (sweep.subject, "", f"{'':12}{heading}  Against no change")
    for value, outcome in zip(sweep.values, sweep.comparison.outcomes, strict=True):
        figures = "no plan"
        if outcome.plan:
            difference = sweep.comparison.difference(outcome.plan)
            verdict = Verdict(difference)
            figures = "".join(f"{verdict.money(difference[name].value):>20}" for name in names) + f"  {verdict.brief}"
            if outcome.plan.missing_tons and "missing" not in verdict.brief:
                figures += f", {verdict.tons(outcome.plan.missing_tons)} missing"
        yield f"{label(value, sweep.unit):>10}  {figures}"
    yield from ("", sweep.verdict())
