"""Plan scenarios beside the base, and write what each costs and why. Ctrl+C keeps those that are done."""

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
from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.problems import errors_in
from pfscm_engine.data.scenarios.change import BASE, scenario_names
from pfscm_engine.data.scenarios.checking import check_scenario, check_scenarios
from pfscm_engine.reports.comparison.moves import Moves
from pfscm_engine.reports.comparison.outcomes import Comparison
from pfscm_engine.reports.comparison.reports import standing_of, verdict_of
from pfscm_engine.reports.sentences import Sentences

_MOVES_OF_A_KIND = 2


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("network", metavar="NETWORK.xlsx", type=Path, help="the network, with its Scenarios sheet")
    add("--out", metavar="REPORT.xlsx", type=Path, required=True, help="the report to write; replaces only a report")
    add("--scenario", metavar="NAME", nargs="+", action="extend", help="the scenarios to compare (default: all)")
    add("--against", metavar="NAME", help="a scenario to compare them with (default: the base)")
    add_output_options(parser)
    add_run_options(parser, "exact")


def run(options: argparse.Namespace) -> ExitStatus:
    destination = Destination.checked(options, "COMPARISON")
    check_pdf(options.pdf)
    network = load_network(options.network)
    names = options.scenario or scenario_names(network)
    _require_something_to_compare(network, names, options.against)
    keywords = {"against": options.against, **run_options(options, network)}
    return run_and_report(options, destination, partial(engine.compare, network, names, **keywords), _lines)


def _require_something_to_compare(network: engine.Network, names: list[str], against: str | None) -> None:
    errors = [errors_in(check_scenario(network, name)) for name in names if fold(name) != fold(against or BASE)]
    if not errors:
        fault = f"There is no scenario to compare with {against or 'the base'}. Add one to the Scenarios sheet."
        raise engine.InputError([*errors_in(check_scenarios(network)), engine.Problem(fault)])
    if all(errors):
        raise engine.InputError(problem for found in errors for problem in found)


def _lines(comparison: Comparison) -> Iterator[str]:
    base, words = comparison.base, Sentences(comparison.base)
    yield f"{comparison.base_name}: {standing_of(base)}. {words.verdict}"
    for outcome in comparison.outcomes:
        yield from ("", f"{outcome.name}: {verdict_of(base, outcome)}")
        if outcome.plan:
            yield from (f"  {cause.sentence}" for cause in outcome.plan.proof.causes[:1])
            for sentences in Moves(base, outcome.plan).sentences(_MOVES_OF_A_KIND).values():
                yield from (f"  {sentence}" for sentence in sentences)
