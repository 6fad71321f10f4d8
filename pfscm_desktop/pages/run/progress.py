"""Shows a run's progress or its result: its figures, its live plot and the time left."""

import math
import time
from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QGridLayout, QProgressBar, QWidget

from pfscm_desktop.pages.run.method import method_captions
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.cards import Card
from pfscm_desktop.widgets.formatting import format_number
from pfscm_desktop.widgets.layouts import hbox, vbox
from pfscm_desktop.widgets.plots.convergence import ConvergencePlot
from pfscm_desktop.widgets.reports.chart_card import ChartCard
from pfscm_engine import Plan, Progress, Status
from pfscm_engine.facade.plans import Report, Sentences, Weights, convergence, rounded_up

UNKNOWN = "–"
OBJECTIVE, GAP, MISSING, TRIED = CAPTIONS = ("Objective", "From the best, at most", "Missing tons", "Plans tried")
_PACE_SECONDS = 5.0
_LEAST_EVIDENCE = 0.5
REDRAW_MS = 100
COMPILING = "Compiling"
_BAR_STEPS = 1000
_MOST_REMARKS = 3
_PLOT_TITLE = "How the plan improves"
_TONES = {Status.COMPLETE: "", Status.SHORTFALL: "warning", Status.BROKEN: "error"}


def duration(seconds: float) -> str:
    if seconds < 60:
        return f"{format_number(seconds, 1 if seconds < 10 else 0)} s"
    minutes, seconds = divmod(round(seconds), 60)
    return f"{format_number(minutes, 0)} min {seconds} s"


def seconds_left(history: Sequence[Progress], elapsed: float, time_limit: float | None) -> float | None:
    """Estimates the time left from the last few seconds' pace, as phases differ. None until there is a pace."""
    latest = history[-1]
    earlier = next((step for step in reversed(history) if latest.seconds - step.seconds >= _PACE_SECONDS), history[0])
    spent, done = latest.seconds - earlier.seconds, latest.fraction - earlier.fraction
    if spent < _LEAST_EVIDENCE or done <= 0:
        return None
    left = (1 - latest.fraction) * spent / done - (elapsed - latest.seconds)
    return min(left, (time_limit or math.inf) - elapsed) if left > 0 else None


def clock(elapsed: float, left: float | None) -> str:
    so_far = f"{duration(elapsed)} so far"
    if left is None or left <= 0:
        return so_far
    return f"{so_far} · about {f'{math.ceil(left)} s' if left < 90 else f'{round(left / 60)} min'} left"


def live_figures(step: Progress, weights: Weights | None, currency: str) -> dict[str, str]:
    gap = UNKNOWN
    # A plan that misses tons cannot be compared with the bound until the run has shown that they must be missing.
    if (
        weights
        and weights.cost
        and step.objective is not None
        and step.lower_bound is not None
        and not step.missing_tons
    ):
        money = (step.objective - step.lower_bound) * weights.money_scale
        gap = f"{format_number(*rounded_up(money))} {currency}" if money >= 1 else UNKNOWN
    return {
        OBJECTIVE: UNKNOWN if step.objective is None else format_number(step.objective, 6),
        GAP: gap,
        MISSING: UNKNOWN if step.missing_tons is None else f"{format_number(math.ceil(step.missing_tons), 0)} t",
        TRIED: format_number(step.evaluations, 0) if step.evaluations else UNKNOWN,
    }


def final_figures(plan: Plan) -> dict[str, str]:
    words = Sentences(plan, format_number)
    return {
        OBJECTIVE: words.money(plan.margin) if plan.network.is_for_orders else format_number(plan.objective, 6),
        GAP: words.gap_amount or words.gap_percent or "not proven",
        MISSING: words.tons(plan.missing_tons),
        TRIED: format_number(plan.run.evaluations, 0) if plan.run.evaluations else UNKNOWN,
    }


class ProgressPanel(QWidget):
    plan_requested = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.heading, self.clock = theme.label("", "heading"), theme.label("", "muted")
        self.bar = theme.named(QProgressBar(textVisible=False, maximum=_BAR_STEPS), "Progress")
        self.figures = {caption: theme.label("", "figure") for caption in CAPTIONS}
        self.first_caption = theme.label(OBJECTIVE, "muted")
        self.plot = ConvergencePlot()
        self.chart = ChartCard(self.plot)
        self.outcome, self.provenance = theme.label(wrap=True), theme.label(role="muted", wrap=True)
        self.see_plan = theme.primary_button("See the plan")
        self.see_plan.clicked.connect(self.plan_requested)
        tiles = QGridLayout()
        top = hbox((self.heading, 1), self.clock)
        tiles.setVerticalSpacing(0)
        for position, (caption, figure) in enumerate(self.figures.items()):
            tiles.addWidget(self.first_caption if caption == OBJECTIVE else theme.label(caption, "muted"), 0, position)
            tiles.addWidget(figure, 1, position)
            tiles.setColumnStretch(position, 1)
        self.remarks = theme.label(wrap=True)
        words = vbox(self.outcome, self.remarks, self.provenance, spacing=3)
        bottom = hbox((words, 1), self.see_plan)
        card = Card()
        card.column.addLayout(top)
        card.column.addWidget(self.bar)
        card.column.addLayout(tiles)
        card.column.addLayout(bottom)
        vbox(card, (self.chart, 1), parent=self, spacing=10)

        self._history: list[Progress] = []
        self._reported_at = 0.0
        self._stopping = False
        self._weights: Weights | None = None
        self._currency = ""
        self._time_limit: float | None = None
        self._redraw = QTimer(self, interval=REDRAW_MS)
        self._redraw.timeout.connect(self._show_progress)
        self.show_plan(None, out_of_date=False)

    def begin(self, currency: str, time_limit: float | None) -> None:
        self.show_plan(None, out_of_date=False)
        self._history, self._reported_at, self._stopping = [Progress()], time.perf_counter(), False
        self._weights, self._currency, self._time_limit = None, currency, time_limit
        self.outcome.setText("You can go on editing meanwhile. Stop keeps the best plan so far.")
        self._redraw.start()
        self._show_progress()

    def set_weights(self, weights: Weights) -> None:
        """Sets the weights of the running network, which turn the objective into money."""
        self._weights = weights

    def add(self, step: Progress) -> None:
        # The run's clock starts again after compiling.
        if COMPILING in (step.phase, self._history[-1].phase):
            self._history = []
        self._history.append(step)
        self._reported_at = time.perf_counter()

    def set_stopping(self) -> None:
        self._stopping = True
        self._show_progress()

    def show_plan(self, plan: Plan | None, *, out_of_date: bool) -> None:
        self._redraw.stop()
        self.bar.setMaximum(_BAR_STEPS)
        self.bar.setValue(_BAR_STEPS if plan and not plan.run.stopped else 0)
        self.see_plan.setVisible(plan is not None)
        self.chart.table_button.setEnabled(plan is not None)
        self._show_figures(final_figures(plan) if plan else {})
        self.first_caption.setText("Margin" if plan and plan.network.is_for_orders else OBJECTIVE)
        # The run's own line, on why it did not search, comes after any warnings about a scenario.
        self.remarks.setText("\n".join(plan.warnings[-_MOST_REMARKS:]) if plan else "")
        self.remarks.setVisible(bool(self.remarks.text()))
        if plan is None:
            self.heading.setText("No plan yet")
            self.clock.clear()
            self.provenance.clear()
            self.outcome.setText("Run (F5) plans by the chosen method. Quick run (F6) suits trying out an edit.")
            theme.set_role(self.outcome, "muted")
            self.plot.show_history(())
            self.chart.table_button.setChecked(False)
            self.chart.caption(_PLOT_TITLE, Report.of(_PLOT_TITLE, {"Phase": []}, []))
            return
        run, words = plan.run, Sentences(plan, format_number)
        ended = "Stopped early, with the best plan so far" if run.stopped else "Finished"
        ended = ended if run.history else "A saved plan"
        self.heading.setText("Out of date: the network has changed since this run" if out_of_date else ended)
        self.clock.setText(f"{method_captions().get(run.method, run.method)} · {duration(run.seconds)}")
        self.outcome.setText(f"{words.verdict} {words.gap}".strip())
        self.provenance.setText(words.provenance.strip())
        theme.set_role(self.outcome, _TONES[plan.status] or ("muted" if out_of_date else ""))
        if self.plot.history is not run.history:
            self.plot.show_history(run.history, run.search_objective)
            self.chart.caption(_PLOT_TITLE, convergence(plan))

    def _show_progress(self) -> None:
        latest = self._history[-1]
        elapsed = latest.seconds + time.perf_counter() - self._reported_at
        is_compiling = latest.phase == COMPILING
        doing = "Preparing the search for this computer, the first time only" if is_compiling else latest.phase
        self.heading.setText("Stopping…" if self._stopping else f"Running: {doing}" if doing else "Starting…")
        self.clock.setText(clock(elapsed, seconds_left(self._history, elapsed, self._time_limit)))
        self.bar.setMaximum(0 if is_compiling else _BAR_STEPS)
        self.bar.setValue(round(latest.fraction * _BAR_STEPS))
        self._show_figures(live_figures(latest, self._weights, self._currency))
        if self.isVisible():
            self.plot.show_history([*self._history, replace(latest, seconds=elapsed)])

    def _show_figures(self, figures: dict[str, str]) -> None:
        for caption, figure in self.figures.items():
            figure.setText(figures.get(caption, UNKNOWN))
