"""Starts and stops studies, and acts on their findings. A study works on the network as it stood."""

import time
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from pfscm_desktop import user_files
from pfscm_desktop.context import AppContext, Controller
from pfscm_desktop.jobs import Job, JobHandle, precompute_figures
from pfscm_desktop.pages.exporting import Exporter
from pfscm_desktop.pages.run.controller import RunController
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
class StudyRequest:
    study: Study
    base: Network
    scenario: str | None
    settings: SearchSettings | None
    plan: Plan | None
    jobs: int


def run_study_job(request: StudyRequest, folder: Path, task: JobHandle) -> StudyResult:
    """Runs a study on a worker. Its finished runs are kept in `folder` until it is complete."""
    network = scenario_network(request.base, request.scenario)[0] if request.scenario else request.base
    subject = Subject(network, request.settings, request.plan, request.scenario, format_number)
    _remove_old_journals(folder)
    checkpoint = Checkpoint(folder / f"{request.study.title} {TrialKeys().of(Trial('', network))[:16]}.runs")
    findings = run_study(
        request.study, subject, jobs=request.jobs, checkpoint=checkpoint, on_progress=task.report, stop=task.stop
    )
    if not findings.unfinished:
        checkpoint.discard()
    elif checkpoint.write_error:
        findings = replace(findings, unfinished=f"{findings.unfinished} {checkpoint.write_error}")
    return findings


def write_report(findings: StudyResult, path: Path) -> None:
    from pfscm_engine.facade.results import write_study  # Would slow the page's opening.

    write_study(findings, path)


def _remove_old_journals(folder: Path) -> None:
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        for old in folder.glob("*.runs"):
            if time.time() - old.stat().st_mtime > _KEPT_SECONDS:
                old.unlink()


@dataclass(frozen=True, eq=False)
class _StudyInputs:
    request: StudyRequest
    shown: Network


class StudiesController(Controller):
    def __init__(
        self,
        context: AppContext,
        page: StudiesPage,
        plan_page: QWidget,
        method: MethodCard,
        run_controller: RunController,
    ) -> None:
        super().__init__(context)
        self._page, self._plan_page, self._method, self._run_controller = page, plan_page, method, run_controller
        self._panel = panel = page.panel
        self._job: Job | None = None
        self._is_stopping = False
        self._clicks = 0
        self._started: dict[str, _StudyInputs] = {}
        self._exporter = Exporter(context, "report", self._write_report)
        panel.start_button.clicked.connect(self.start)
        panel.stop_button.clicked.connect(self.stop)
        panel.tabs.currentChanged.connect(self._refresh)
        page.shown.connect(self._refresh)
        run_controller.stop_action.triggered.connect(self.stop)
        self._workspace.changed.connect(self._refresh)
        self._workspace.replaced.connect(self._reset)

    def start(self) -> None:
        context, document, panel = self._context, self._workspace.document, self._panel
        document.commit_typing()
        if self._job:
            return
        context.messages.withdraw(_TOPIC, "refusal")
        if errors := document.errors:
            text = f"No study can start until you mend {counted(len(errors), 'error')} in the Problems list."
            context.messages.post("refusal", "error", text)
            self._run_controller.refused.emit()
            return
        name = panel.current
        panel.forms[name].commit_typing()
        panel.jobs.interpretText()
        study, settings = panel.forms[name].study(), self._method.options().settings
        plan = self._plan_to_stress() if study.takes_plan else None
        request = StudyRequest(study, document.base, document.scenario, settings, plan, int(panel.jobs.value()))
        started, ignores_kept = (
            _StudyInputs(request, document.network),
            self._workspace.keep is not None and plan is None,
        )

        def on_findings(findings: StudyResult) -> None:
            self._show(name, started, replace(findings, caveats=(*findings.caveats, *[_IGNORES_KEPT] * ignores_kept)))

        def on_failed(error: Exception) -> None:
            context.messages.post(_TOPIC, "error", f"The study was not run. {error}")

        self._is_stopping, show = False, partial(self._show_progress, study.title)
        self._job = context.jobs.start(
            partial(run_study_job, request, user_files.home() / "studies"),
            self._if_still_open(on_findings),
            on_failed,
            show,
        )
        self._job.ended.connect(self._on_ended)
        self._run_controller.add_stoppable_job(self._job)
        show(None)

    def stop(self) -> None:
        if self._job:
            self._job.stop()
            self._is_stopping = True

    def take(self, name: str, point: Point) -> None:
        """Applies a point's weights as one undo step, and takes its plan if that still fits."""
        context, document = self._context, self._workspace.document
        document.commit_typing()
        if self._is_out_of_date(name):
            context.messages.post(
                _TOPIC, "warning", "That plan is for the network as it was. Run the study again first."
            )
            return
        context.messages.withdraw(_TOPIC)
        document.apply("Take the weights of a study", document.network.with_settings(point.weights))
        if self._workspace.keep:
            context.messages.post(
                _TOPIC, "info", f"The weights are now {point.name}. A quick run plans around the kept months."
            )
            self._run_controller.quick_run()
            return
        self._clicks += 1
        click, scenario = self._clicks, document.scenario

        def on_plan(plan: Plan) -> None:
            if click == self._clicks:
                self._workspace.set_plan(plan)
                words = Sentences(plan, format_number)
                cost = words.money(plan.total_cost)
                text = f"The weights are now {point.name}, and the plan costs {cost}. {words.verdict}"
                offers = {"See the plan": partial(context.pages.go_to, self._plan_page)}
                context.messages.post(_TOPIC, "info", text, offers)

        activity, on_result = "Working out the plan's bottlenecks…", self._if_still_open(on_plan)
        context.start_job(activity, lambda task: precompute_figures(point.plan(scenario, task.stop)), on_result)

    def apply_settings(self, settings: SearchSettings) -> None:
        self._method.show_settings(settings)
        self._context.status.notify(
            "The next search uses the winner's settings. They are under Advanced on the Run page."
        )
        self._refresh()

    def _plan_to_stress(self) -> Plan | None:
        workspace, plan = self._workspace, self._workspace.plan
        fits = plan and not workspace.plan_is_out_of_date and plan.run.scenario == workspace.document.scenario
        return plan if plan and fits and not plan.broken_rules else None

    def _show(self, name: str, started: _StudyInputs, findings: StudyResult) -> None:
        if not findings.reports:
            self._context.messages.post(_TOPIC, "info", findings.unfinished)
            return
        view, self._started[name] = FindingsView(findings), started
        view.run_requested.connect(self.start)
        view.export_requested.connect(partial(self._export, name, findings))
        view.point_chosen.connect(partial(self.take, name))
        view.winner_chosen.connect(self.apply_settings)
        self._panel.show_findings(name, view)
        self._workspace.unexported_studies.pop(STUDIES[name].title, None)
        if not findings.unfinished:
            self._workspace.unexported_studies[STUDIES[name].title] = partial(self._export, name, findings)
        self._context.status.notify(f"{STUDIES[name].title}: {'stopped' if findings.unfinished else 'finished'}.")
        self._refresh()

    def _export(self, name: str, findings: StudyResult) -> None:
        self._exporter.ask(findings, STUDIES[name].title.lower(), is_out_of_date=self._is_out_of_date(name))

    def _write_report(self, findings: StudyResult, path: Path) -> None:
        write_report(findings, path)
        for name, view in list(self._panel.views.items()):
            if view.findings is findings:
                self._workspace.unexported_studies.pop(STUDIES[name].title, None)

    def _show_progress(self, title: str, progress: StudyProgress | None) -> None:
        if self._job:
            self._panel.show_progress(title, progress, is_stopping=self._is_stopping)
            told = ", ".join(filter(None, (title, progress.time_left if progress else "")))
            self._context.status.set_activity(_TOPIC, told, progress.done / progress.total if progress else None)

    def _on_ended(self) -> None:
        self._job = None
        self._panel.show_idle()
        self._context.status.end_activity(_TOPIC)

    def _reset(self) -> None:
        self.stop()
        self._started.clear()
        self._workspace.unexported_studies.clear()
        self._context.messages.withdraw(_TOPIC)
        for name in STUDIES:
            self._panel.show_findings(name, None)

    def _is_out_of_date(self, name: str) -> bool:
        """Tells whether the network has changed since a study. A change of weights does not date the weights study."""
        started, document = self._started[name], self._workspace.document
        shown = document.network
        if self._panel.views[name].findings.points:
            shown = shown.with_settings({weight: started.shown.setting(weight) for weight in weights_of(shown)})
        if document.scenario != started.request.scenario or not same_inputs(shown, started.shown):
            return True
        return document.scenario is not None and not same_inputs(document.base, started.request.base)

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
            budget = format_number((self._method.options().settings or SearchSettings.tuned()).budget, 0)
            return f"{said}A search tries {budget} plans, as set under Advanced on the Run page."
        if self._plan_to_stress():
            return f"{said}The plan on the Plan page is the one that is stressed."
        return f"{said}There is no usable plan yet, so a quick run's is stressed."
