"""Shows one scenario beside the base: the verdict, the figures, and what moves in the cost and the plan."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QScrollArea, QSizePolicy, QWidget

from pfscm_desktop.pages.scenarios.figure_table import FigureTable
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.cards import Card
from pfscm_desktop.widgets.formatting import format_number
from pfscm_desktop.widgets.layouts import STRETCH, hbox, vbox
from pfscm_desktop.widgets.plots.bars import WaterfallChart
from pfscm_desktop.widgets.reports.chart_card import ChartCard
from pfscm_engine import Plan, Status
from pfscm_engine.facade import scenarios
from pfscm_engine.facade.scenarios import PRODUCTION, SOURCING, STOCK, Comparison, Difference, Moves, Outcome

_MOST_CHANGES, _MOST_CAUSES, _MOVES_OF_A_KIND = 3, 1, 4


class OutcomeView(QScrollArea):
    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAsNeeded)
        self.verdict, self.changes, self.remarks = (
            _selectable_label("heading"),
            _selectable_label("muted"),
            _selectable_label(),
        )
        self.reasons, self._legend = _selectable_label(), _selectable_label("muted")
        self.figures, self.waterfall = FigureTable(), WaterfallChart()
        self.chart = ChartCard(self.waterfall)
        self.moves = {kind: _selectable_label() for kind in (PRODUCTION, SOURCING, STOCK)}
        self._head, self._body, content = QFrame(), QWidget(), QWidget()
        vbox(
            self.verdict, self.reasons, self.changes, self.remarks, parent=self._head, margins=(12, 6, 12, 6), spacing=2
        )
        self._lay_out_body()
        vbox(self._head, self._body, STRETCH, parent=content)
        self.setWidget(content)

    def show_outcome(self, comparison: Comparison, outcome: Outcome) -> None:
        base, plan = comparison.base, outcome.plan
        verdict = scenarios.verdict_on(base, outcome, format_number)
        self.verdict.setText(verdict.headline if verdict else outcome.failure)
        self.reasons.setText(verdict.reasons if verdict else "")
        self.reasons.setVisible(bool(self.reasons.text()))
        self.changes.setText(_first_few(outcome.changes, _MOST_CHANGES, "; ", "change") or "Its inputs are the same.")
        self.remarks.setText(_remarks(plan) if plan else "")
        self.remarks.setVisible(bool(self.remarks.text()))
        tones = {Status.COMPLETE: "card", Status.SHORTFALL: "warning-note", Status.BROKEN: "error-note"}
        theme.set_role(self._head, tones[plan.status] if plan else "error-note")
        self._body.setVisible(plan is not None)
        if plan is None:
            return
        self.figures.show_comparison(replace(comparison, outcomes=(outcome,)))
        self._legend.setText(self.figures.legend)
        self.figures.setFixedSize(self.figures.whole_size())
        steps = scenarios.waterfall(Difference(base, plan))
        self.waterfall.show_report(steps)
        self.chart.caption(f"{steps.title} ({base.currency})", steps)
        for kind, sentences in Moves(base, plan).sentences(_MOVES_OF_A_KIND, format_number).items():
            self.moves[kind].setText("\n".join(f"• {sentence}" for sentence in sentences) or "Nothing moves.")

    def _lay_out_body(self) -> None:
        bottom = QHBoxLayout()
        left = vbox(self.figures, self._legend, spacing=2)
        middle = hbox(left, (self.chart, 1))
        self.waterfall.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        for kind, label in self.moves.items():
            card = Card(kind, compact=True)
            card.column.addWidget(label, 1)
            bottom.addWidget(card, 1)
        vbox(middle, bottom, parent=self._body)


def _selectable_label(role: str = "") -> QLabel:
    label = theme.label(role=role, wrap=True)
    label.setAlignment(Qt.AlignmentFlag.AlignTop)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    label.setMinimumWidth(1)
    return label


def _first_few(lines: Sequence[str], most: int, between: str, noun: str) -> str:
    more = len(lines) - most
    return between.join(lines[:most]) + (f" (and {more:,} more {noun}{'s' * (more > 1)})" if more > 0 else "")


def _remarks(plan: Plan) -> str:
    causes = _first_few([cause.sentence for cause in plan.proof.causes], _MOST_CAUSES, " ", "cause")
    return "\n".join(filter(None, (causes, _first_few(plan.warnings, 1, " ", "warning"))))
