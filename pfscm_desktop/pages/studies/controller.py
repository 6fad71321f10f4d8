"""Starts and stops studies, and acts on their findings. A study works on the network as it stood."""

import time
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from pfscm_desktop import user_files
from pfscm_desktop.context import Controller, Desk
from pfscm_desktop.jobs import Job, Task, ready_to_show
from pfscm_desktop.pages.exporting import Exporter
from pfscm_desktop.pages.run.controller import Running
from pfscm_desktop.pages.run.method import MethodCard
from pfscm_desktop.pages.studies.findings_view import FindingsView
from pfscm_desktop.pages.studies.page import StudiesPage
from pfscm_desktop.widgets.formatting import counted, format_number
from pfscm_engine import Network, Plan, SearchSettings
from pfscm_engine.facade.plans import Sentences
from pfscm_engine.facade.scenarios import same_inputs, scenario_network
from pfscm_engine.facade.studies import (
    STUDIES,
    Checkpoint,
    Point,
    Study,
    StudyProgress,
    StudyResult,
    Subject,
    Trial,
    TrialKeys,
    name_of,
    run_study,
    weights_of,
)

_KEPT_SECONDS = 60 * 24 * 3600
"""How long the runs of a study that was never finished stay on disk."""
_TOPIC = "study"
_IGNORES_KEPT = "This study plans every month afresh. It does not keep the months that your runs keep."


@dataclass(frozen=True, eq=False)
class StudyOrder:
    study: Study
    base: Network
    scenario: str | None
    settings: SearchSettings
    plan: Plan | None
    jobs: int


def conduct(order: StudyOrder, folder: Path, task: Task) -> StudyResult:
    """Finished runs are kept in `folder` until the study is whole."""
    network = scenario_network(order.base, order.scenario)[0] if order.scenario else order.base
    subject = Subject(network, order.settings, order.plan, order.scenario, format_number)
    _tidy(folder)
    checkpoint = Checkpoint(folder / f"{order.study.title} {TrialKeys().of(Trial('', network))[:16]}.runs")
    findings = run_study(
        order.study, subject, jobs=order.jobs, checkpoint=checkpoint, on_progress=task.report, stop=task.stop
    )
    if not findings.unfinished:
        checkpoint.discard()
    elif checkpoint.write_error:
        findings = replace(findings, unfinished=f"{findings.unfinished} {checkpoint.write_error}")
    return findings


def write_report(findings: StudyResult, path: Path) -> None:
    from pfscm_engine.facade.studies import write_study  # Would slow the page's opening.

    write_study(findings, path)


def _tidy(folder: Path) -> None:
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        for old in folder.glob("*.runs"):
            if time.time() - old.stat().st_mtime > _KEPT_SECONDS:
                old.unlink()


@dataclass(frozen=True, eq=False)
class _Started:
    order: StudyOrder
    shown: Network


class Studying(Controller):
    def __init__(self, desk: Desk, page: StudiesPage, plan_page: QWidget, method: MethodCard, running: Running) -> None:
        super().__init__(desk)
        self._page, self._plan_page, self._method, self._running = page, plan_page, method, running
        self._panel = panel = page.panel
        self._job: Job | None = None
        self._is_stopping = False
        self._clicks = 0
        self._started: dict[str, _Started] = {}
        self._exporter = Exporter(desk, "report", write_report)
        panel.start_button.clicked.connect(self.start)
        panel.stop_button.clicked.connect(self.stop)
        panel.tabs.currentChanged.connect(self._refresh)
        page.shown.connect(self._refresh)
        running.stop_action.triggered.connect(self.stop)
        self._workspace.changed.connect(self._refresh)
        self._workspace.replaced.connect(self._forget)

    def start(self) -> None:
        desk, document, panel = self._desk, self._workspace.document, self._panel
        document.commit_typing()
        if self._job:
            return
        desk.messages.withdraw(_TOPIC, "refusal")
        if errors := document.errors:
            text = f"No study can start until you mend {counted(len(errors), 'error')} in the Problems list."
            desk.messages.post("refusal", "error", text)
            self._running.refused.emit()
            return
        name = panel.current
        panel.forms[name].commit_typing()
        panel.jobs.interpretText()
        study, settings = panel.forms[name].study(), self._method.options().settings
        plan = self._plan_to_stress() if study.takes_plan else None
        order = StudyOrder(study, document.base, document.scenario, settings, plan, int(panel.jobs.value()))
        started, ignores_kept = _Started(order, document.network), self._workspace.keep is not None and plan is None

        def on_findings(findings: StudyResult) -> None:
            self._show(name, started, replace(findings, caveats=(*findings.caveats, *[_IGNORES_KEPT] * ignores_kept)))

        def on_failed(error: Exception) -> None:
            desk.messages.post(_TOPIC, "error", f"The study was not run. {error}")

        self._is_stopping, show = False, partial(self._show_progress, study.title)
        self._job = desk.jobs.start(
            partial(conduct, order, user_files.home() / "studies"), self._if_still_open(on_findings), on_failed, show
        )
        self._job.ended.connect(self._on_ended)
        self._running.also_stop(self._job)
        show(None)

    def stop(self) -> None:
        if self._job:
            self._job.stop()
            self._is_stopping = True

    def take(self, name: str, point: Point) -> None:
        """The weights are one undo step. The study's own plan is taken only where it still fits."""
        desk, document = self._desk, self._workspace.document
        document.commit_typing()
        if self._is_out_of_date(name):
            desk.messages.post(_TOPIC, "warning", "That plan is for the network as it was. Run the study again first.")
            return
        desk.messages.withdraw(_TOPIC)
        document.apply("Take the weights of a study", document.network.with_settings(point.weights))
        if self._workspace.keep:
            desk.messages.post(
                _TOPIC, "info", f"The weights are now {point.name}. A quick run plans around the kept months."
            )
            self._running.quick_run()
            return
        self._clicks += 1
        click, scenario = self._clicks, document.scenario

        def on_plan(plan: Plan) -> None:
            if click == self._clicks:
                self._workspace.set_plan(plan)
                say = Sentences(plan, format_number)
                text = (
                    f"The weights are now {point.name}, and the plan costs {say.money(plan.total_cost)}. {say.verdict}"
                )
                offers = {"See the plan": partial(desk.pages.go_to, self._plan_page)}
                desk.messages.post(_TOPIC, "info", text, offers)

        activity, on_result = "Working out the plan's bottlenecks…", self._if_still_open(on_plan)
        desk.start_job(activity, lambda task: ready_to_show(point.plan(scenario, task.stop)), on_result)

    def apply_settings(self, settings: SearchSettings) -> None:
        method = self._method
        for name, field in method.settings.items():
            field.setValue(getattr(settings, name))
        method.unfold.setChecked(True)
        self._desk.status.notify("The next search uses the winner's settings. They are under Advanced on the Run page.")
        self._refresh()

    def _plan_to_stress(self) -> Plan | None:
        workspace, plan = self._workspace, self._workspace.plan
        fits = plan and not workspace.plan_is_out_of_date and plan.run.scenario == workspace.document.scenario
        return plan if plan and fits and not plan.broken_rules else None

    def _show(self, name: str, started: _Started, findings: StudyResult) -> None:
        if not findings.reports:
            self._desk.messages.post(_TOPIC, "info", findings.unfinished)
            return
        view, self._started[name] = FindingsView(findings), started
        view.run_requested.connect(self.start)
        view.export_requested.connect(partial(self._export, name, findings))
        view.point_chosen.connect(partial(self.take, name))
        view.winner_chosen.connect(self.apply_settings)
        self._panel.show_findings(name, view)
        self._desk.status.notify(f"{STUDIES[name].title}: {'stopped' if findings.unfinished else 'finished'}.")
        self._refresh()

    def _export(self, name: str, findings: StudyResult) -> None:
        self._exporter.ask(findings, STUDIES[name].title.lower(), is_out_of_date=self._is_out_of_date(name))

    def _show_progress(self, title: str, progress: StudyProgress | None) -> None:
        if self._job:
            self._panel.show_progress(title, progress, is_stopping=self._is_stopping)
            told = ", ".join(filter(None, (title, progress.time_left if progress else "")))
            self._desk.status.set_activity(_TOPIC, told, progress.done / progress.total if progress else None)

    def _on_ended(self) -> None:
        self._job = None
        self._panel.show_idle()
        self._desk.status.end_activity(_TOPIC)

    def _forget(self) -> None:
        self.stop()
        self._started.clear()
        self._desk.messages.withdraw(_TOPIC)
        for name in STUDIES:
            self._panel.show_findings(name, None)

    def _is_out_of_date(self, name: str) -> bool:
        """The weights study tries all weights, so a change in them does not date it."""
        started, document = self._started[name], self._workspace.document
        shown = document.network
        if self._panel.views[name].findings.points:
            shown = shown.with_settings({weight: started.shown.setting(weight) for weight in weights_of(shown)})
        if document.scenario != started.order.scenario or not same_inputs(shown, started.shown):
            return True
        return document.scenario is not None and not same_inputs(document.base, started.order.base)

    def _refresh(self) -> None:
        panel, document = self._panel, self._workspace.document
        if not self._page.isVisible():
            return
        name = panel.current
        panel.forms[name].show_months(document.network.months)
        panel.basis.setText(self._basis(name))
        if view := panel.views.get(name):
            view.set_out_of_date(self._is_out_of_date(name))
            now = name_of(document.network)
            view.mark_taken(None if now == name_of(self._started[name].shown) else now)

    def _basis(self, name: str) -> str:
        scenario = self._workspace.document.scenario
        said = f'This studies the scenario "{scenario}". ' if scenario else ""
        if not STUDIES[name].takes_plan:
            budget = format_number(self._method.options().settings.budget, 0)
            return f"{said}A search tries {budget} plans, as set under Advanced on the Run page."
        if self._plan_to_stress():
            return f"{said}The plan on the Plan page is the one that is stressed."
        return f"{said}There is no usable plan yet, so a quick run's is stressed."
