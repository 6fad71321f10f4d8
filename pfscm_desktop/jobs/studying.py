"""What the Studies page asks of the engine on a worker. Nothing here touches a widget."""

import time
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from pfscm_desktop.jobs.job import Task
from pfscm_desktop.tables.number_format import format_number
from pfscm_engine import Network, Plan, SearchSettings
from pfscm_engine.data.scenarios.checking import scenario_network
from pfscm_engine.studies.catalogue import run_study
from pfscm_engine.studies.findings import Findings
from pfscm_engine.studies.running.journal import Journal
from pfscm_engine.studies.running.trial import Keys, Trial
from pfscm_engine.studies.study import Study, Subject

_KEPT_SECONDS = 60 * 24 * 3600
"""How long the runs of a study that was never finished stay on disk."""


@dataclass(frozen=True, eq=False)
class StudyOrder:
    study: Study
    base: Network
    scenario: str | None
    settings: SearchSettings
    plan: Plan | None
    jobs: int


def conduct(order: StudyOrder, folder: Path, task: Task) -> Findings:
    """Finished runs are kept in `folder` until the study is whole."""
    network = scenario_network(order.base, order.scenario)[0] if order.scenario else order.base
    subject = Subject(network, order.settings, order.plan, order.scenario, format_number)
    _tidy(folder)
    journal = Journal(folder / f"{order.study.title} {Keys().of(Trial('', network))[:16]}.runs")
    findings = run_study(
        order.study, subject, jobs=order.jobs, journal=journal, on_progress=task.report, stop=task.stop
    )
    if not findings.unfinished:
        journal.discard()
    elif journal.fault:
        findings = replace(findings, unfinished=f"{findings.unfinished} {journal.fault}")
    return findings


def write_report(findings: Findings, path: Path) -> None:
    from pfscm_engine.excel.study_writer import write_study  # Would slow the page's opening.

    write_study(findings, path)


def _tidy(folder: Path) -> None:
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        for old in folder.glob("*.runs"):
            if time.time() - old.stat().st_mtime > _KEPT_SECONDS:
                old.unlink()
