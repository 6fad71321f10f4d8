"""Lists the studies by name, and runs any of them."""

import threading
from collections.abc import Callable, Iterator
from dataclasses import fields, replace

from pfscm_engine.data.checks import check_network
from pfscm_engine.data.network import Network
from pfscm_engine.data.problems import InputError, errors_in
from pfscm_engine.model.build import build_model
from pfscm_engine.model.stages import obstacle_to_search
from pfscm_engine.reports.report import Report
from pfscm_engine.studies.methods import MethodsStudy
from pfscm_engine.studies.running.checkpoint import Checkpoint
from pfscm_engine.studies.running.runner import Runner, StudyProgress
from pfscm_engine.studies.running.trial import code_version
from pfscm_engine.studies.running.workers import open_workers
from pfscm_engine.studies.sizes import SizesStudy
from pfscm_engine.studies.stress.study import StressStudy
from pfscm_engine.studies.study import Study, StudyResult, Subject
from pfscm_engine.studies.tuning import TuningStudy
from pfscm_engine.studies.weights import WeightsStudy

STUDIES: dict[str, type[Study]] = {
    "stress": StressStudy,
    "weights": WeightsStudy,
    "methods": MethodsStudy,
    "sizes": SizesStudy,
    "tuning": TuningStudy,
}
FAILED_RUNS = "Failed runs"


def run_study(
    study: Study,
    subject: Subject,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    checkpoint: Checkpoint | None = None,
    on_progress: Callable[[StudyProgress], object] | None = None,
    stop: threading.Event | None = None,
) -> StudyResult:
    """Runs a study. After `stop`, the result covers the finished runs and says so. Raises InputError for bad input."""
    if errors := errors_in(check_network(subject.network)):
        raise InputError(errors)
    if study.searches:
        _check_searchable(subject.network)
    with open_workers(jobs, scheduler) as workers:
        runner = Runner(workers, checkpoint, on_progress, stop)
        findings = study.run(subject, runner)
    names, reasons = zip(*runner.failures, strict=True) if runner.failures else ((), ())
    failed = Report.of(FAILED_RUNS, {"Run": names, "Why": reasons}, [], "These runs are in no figure of this report.")
    return replace(
        findings,
        title=f"{study.title}: {subject.name}",
        tables=tuple(table for table in (*findings.tables, failed) if len(table)),
        runs=tuple(table for table in findings.runs if len(table)),
        charts=tuple(chart for chart in findings.charts if len(chart.report)),
        set_up=tuple(_set_up(study, subject, runner)),
        unfinished=_unfinished(runner),
    )


def _check_searchable(network: Network) -> None:
    """Refuses a network that a search would plan without some of its rules."""
    if (obstacle := obstacle_to_search(network)) and not build_model(network).has_decisions:
        raise InputError(
            f"This study runs the search, which cannot hold {obstacle}, and has no set-up, load or optional site to "
            "decide here. Such a network is planned exactly: the stress study and the weights study's quick run apply."
        )


def _set_up(study: Study, subject: Subject, runner: Runner) -> Iterator[tuple[str, str]]:
    for name, about, _ in study.options():
        if name not in study.unused_options:
            yield about.label, about.text(getattr(study, name))
    if study.takes_plan:
        yield "Plan", f"Yours, costing {subject.money(subject.plan.total_cost)}" if subject.plan else "The exact plan"
    for setting in fields(subject.settings) if study.searches else ():
        yield setting.metadata["label"], str(getattr(subject.settings, setting.name))
    resumed = f", of which {runner.resumed} were kept from an earlier start" if runner.resumed else ""
    yield "Runs finished", f"{runner.done} of {runner.total}{resumed}"
    yield "Version", code_version()


def _unfinished(runner: Runner) -> str:
    if runner.done == runner.total:
        return ""
    why = runner.abort_reason or "It was stopped." * runner.is_aborted
    if runner.failures:
        name, reason = runner.failures[0]
        why += f" {len(runner.failures):,} failed. {name}: {reason}"
    return f"This study is unfinished, with {runner.done:,} of its {runner.total:,} runs made. {why.strip()}"
