"""Run a study of many plans and write its report. After Ctrl+C or a crash, the same command goes on from there."""

import argparse
from functools import partial
from pathlib import Path
from typing import Any

import pfscm_engine as engine
from pfscm_engine.cli import console, study_report
from pfscm_engine.cli.console import ExitStatus, stop_on_interrupt
from pfscm_engine.cli.destination import Destination
from pfscm_engine.cli.options import add_search_options, given_settings, load_network, settings_flag
from pfscm_engine.cli.progress import run_with_progress, study_progress
from pfscm_engine.data.scenarios.change import is_base
from pfscm_engine.data.scenarios.checking import scenario_network, scenario_of
from pfscm_engine.studies.catalogue import STUDIES, run_study
from pfscm_engine.studies.running.checkpoint import Checkpoint
from pfscm_engine.studies.study import Study, StudyResult, Subject


def add_arguments(parser: argparse.ArgumentParser) -> None:
    studies = parser.add_subparsers(title="studies", metavar="STUDY", required=True)
    for name, study in STUDIES.items():
        command = studies.add_parser(name, help=study.summary, description=study.summary, allow_abbrev=False)
        command.set_defaults(study=study, plan=None, search=None, paper_settings=False)
        add = command.add_argument
        add("network", metavar="NETWORK.xlsx", type=Path, nargs="?", help="the network (default: the case study)")
        add("--out", metavar="REPORT.xlsx", type=Path, required=True, help="the report; replaces only a study's")
        add("--scenario", metavar="NAME", help="study this scenario of the Scenarios sheet, not the base")
        _add_own_options(command, study)
        if study.takes_plan:
            add("--plan", metavar="PLAN.xlsx", type=Path, help="the plan to stress (default: the exact plan)")
        else:
            add_search_options(command)
        add("--jobs", metavar="N", type=int, help="the most runs at once (default: one for each core)")
        add("--scheduler", metavar="ADDRESS", help="make the runs on the Dask cluster at this address")
        add("--json", action="store_true", help="print the result as one JSON object")


def _add_own_options(parser: argparse.ArgumentParser, study: type[Study]) -> None:
    for name, about, default in study.options():
        told = about.help if default is None else f"{about.help} Default: {default}."
        kind: dict[str, Any]
        if about.choices:
            kind = {"choices": about.choices}
        elif about.is_month:
            kind = {"metavar": "MONTH"}
        else:
            kind = {"metavar": "PERCENT", "type": float} if about.is_percent else {"metavar": "N", "type": int}
        parser.add_argument(f"--{name.replace('_', '-')}", default=default, help=told.replace("%", "%%"), **kind)


def run(options: argparse.Namespace) -> ExitStatus:
    from pfscm_engine.excel.study_writer import write_study

    study = options.study(**{name: getattr(options, name) for name, _, _ in options.study.options()})
    destination = Destination(options.out, options.network, "STUDY")
    destination.check()
    subject, checkpoint = _subject(options), Checkpoint(options.out.with_name(f"{options.out.name}.runs"))
    if subject.given_settings and not study.searches:
        flag = settings_flag(options)
        raise engine.InputError(f"{flag} changes nothing in an exact run. Add --method h-woa-vns, or leave it out.")
    for name, _, default in study.options():
        if name in study.unused_options and getattr(study, name) != default:
            console.err(f"warning: --{name.replace('_', '-')} has no effect here: {study.why_unused}")
    where = {"jobs": options.jobs, "scheduler": options.scheduler, "checkpoint": checkpoint}
    with stop_on_interrupt() as stop:
        findings = run_with_progress(partial(run_study, study, subject, **where), stop, study_progress)
        written = destination.write(partial(write_study, findings)) if findings.runs or findings.tables else None

    console.print_result(options.json and study_report.as_json(findings), study_report.lines(findings), written)
    if written == options.out and not findings.unfinished:
        checkpoint.discard()
        return ExitStatus.DONE
    _print_how_to_resume(findings, checkpoint)
    return ExitStatus.INTERRUPTED if stop.is_set() else ExitStatus.FAILED


def _subject(options: argparse.Namespace) -> Subject:
    if options.network is None:
        console.err("No network was given, so this is a study of the built-in case study.")
    base = network = load_network(options.network) if options.network else engine.example("case-study")
    scenario = None if is_base(options.scenario) else scenario_of(base, options.scenario).name
    if scenario:
        network, warnings = scenario_network(base, scenario)
        console.print_problems(warnings)
    plan = None
    if options.plan:
        from pfscm_engine.excel.kept_plan import read_plan_to_keep

        plan = read_plan_to_keep(options.plan, base)
        console.err(*(f"warning: {options.plan}: {warning}" for warning in plan.warnings))
    return Subject(network, given_settings(options), plan, scenario)


def _print_how_to_resume(findings: StudyResult, checkpoint: Checkpoint) -> None:
    console.err(*filter(None, (findings.unfinished, checkpoint.write_error and f"warning: {checkpoint.write_error}")))
    if checkpoint.records and not checkpoint.write_error:
        console.err(f"The finished runs are kept in {checkpoint.path}. The same command goes on from them.")
