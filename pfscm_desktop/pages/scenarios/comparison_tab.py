"""The Comparison tab, which shows one scenario at a time or all side by side."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHeaderView, QStackedWidget, QTableWidget, QTableWidgetItem, QWidget

from pfscm_desktop.pages.scenarios.figure_table import FigureTable
from pfscm_desktop.pages.scenarios.outcome_view import OutcomeView
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.cards import NoticeBar
from pfscm_desktop.widgets.fields import ButtonBar, drop_down, refill
from pfscm_desktop.widgets.formatting import format_number
from pfscm_desktop.widgets.layouts import (
    as_widget,
    button_row,
    hbox,
    make_action,
    placeholder_page,
    set_up_list_view,
    stacked,
    vbox,
)
from pfscm_desktop.widgets.reports.view import ReportView
from pfscm_engine import Status
from pfscm_engine.facade.scenarios import Comparison, Moves, Outcome, verdict_of

ONE, ALL, MOVES = "What and why", "Side by side", "Every move"
_PLACEHOLDER = "Tick the scenarios at the left and press Compare (F7), or choose two runs in the run history."


class SideBySideView(QWidget):
    outcome_chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.figures, self.verdicts = FigureTable(), QTableWidget(0, 2)
        self._legend = theme.label(role="muted", wrap=True)
        self.figures.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        set_up_list_view(self.verdicts, "Verdicts")
        self.verdicts.horizontalHeader().hide()
        self.verdicts.setVerticalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.verdicts.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.verdicts.setColumnWidth(0, self.fontMetrics().horizontalAdvance("0" * 30))
        self.verdicts.setMinimumHeight(40)
        vbox(
            (self.figures, 100),
            self._legend,
            (self.verdicts, 1),
            parent=self,
            spacing=4,
        )
        self.figures.outcome_chosen.connect(self.outcome_chosen)
        self.verdicts.activated.connect(lambda index: self.outcome_chosen.emit(index.row()))

    def show_comparison(self, comparison: Comparison) -> None:
        self.figures.show_comparison(comparison)
        self._legend.setText(f"{self.figures.legend} Double-click a scenario to see why.".lstrip())
        self.figures.setMaximumHeight(
            self.figures.whole_size().height() + self.figures.horizontalScrollBar().sizeHint().height()
        )
        self.verdicts.setRowCount(len(comparison.outcomes))
        for row, outcome in enumerate(comparison.outcomes):
            name, status = QTableWidgetItem(outcome.name), outcome.plan.status if outcome.plan else Status.BROKEN
            if status is not Status.COMPLETE:
                tone = "warning" if status is Status.SHORTFALL else "error"
                name.setIcon(theme.icon(tone, tone))
            self.verdicts.setItem(row, 0, name)
            self.verdicts.setItem(row, 1, QTableWidgetItem(verdict_of(comparison.base, outcome, format_number)))


class ComparisonTab(QWidget):
    export_requested = Signal()
    compare_requested = Signal()
    plan_wanted = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.comparison: Comparison | None = None
        self._is_waiting = False
        self._drawn: dict[str, object] = {}
        self.out_of_date, self.choices = NoticeBar("warning"), ButtonBar((ONE, ALL, MOVES))
        self.which = drop_down("Scenario shown", characters=16)
        self.one, self.all, self.moves = OutcomeView(), SideBySideView(), ReportView()
        self.open_plan = make_action(self, "Open its plan", self._open_plan, "plan")
        self.export = make_action(
            self, "Export…", self.export_requested.emit, "export", "Write the comparison to Excel"
        )
        self._views = QStackedWidget()
        for view in (self.one, self.all, self.moves):
            self._views.addWidget(view)
        top = hbox(self.choices, (self.which, 1), button_row([self.open_plan, self.export]))
        policy = self.which.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.which.setSizePolicy(policy)
        content = as_widget(vbox(self.out_of_date, top, (self._views, 1), margins=(0, 6, 0, 0)))
        self._stack = stacked(
            placeholder_page("Nothing compared yet", _PLACEHOLDER),
            content,
            placeholder_page("Planning…", "Each scenario shows here as soon as it has a plan."),
            parent=self,
        )
        self.choices.changed.connect(self._draw)
        self.which.currentIndexChanged.connect(self._draw)
        self.all.outcome_chosen.connect(self._explain)
        self.out_of_date.button.clicked.connect(self.compare_requested)

    @property
    def outcome(self) -> Outcome | None:
        outcomes = self.comparison.outcomes if self.comparison else ()
        return outcomes[self.which.currentIndex()] if outcomes else None

    def show_comparison(self, comparison: Comparison | None) -> None:
        self.comparison, self._is_waiting = comparison, False
        refill(self.which, [outcome.name for outcome in comparison.outcomes] if comparison else [])
        self._draw()

    def set_waiting(self, is_waiting: bool) -> None:
        """Hides the last comparison meanwhile, so that it is not taken for the answer."""
        self._is_waiting = is_waiting
        self._draw()

    def show_view(self, title: str) -> None:
        self.choices.buttons[title].setChecked(True)
        self._draw()

    def select(self, name: str | None) -> None:
        if name is not None and (position := self.which.findText(name)) >= 0:
            self.which.setCurrentIndex(position)

    def set_out_of_date(self, is_out_of_date: bool) -> None:
        self.out_of_date.set_out_of_date(is_out_of_date, "comparison", "Compare again")

    def _explain(self, position: int) -> None:
        self.which.setCurrentIndex(position)
        self.show_view(ONE)

    def _open_plan(self) -> None:
        self.plan_wanted.emit(self.outcome and self.outcome.plan)

    def _draw(self) -> None:
        comparison, outcome, view = self.comparison, self.outcome, self.choices.current
        self._stack.setCurrentIndex(2 if self._is_waiting else int(outcome is not None))
        if comparison is None or outcome is None or self._is_waiting:
            self._drawn.clear()
            return
        self._views.setCurrentIndex((ONE, ALL, MOVES).index(view))
        self.which.setVisible(view != ALL)
        self.open_plan.setEnabled(view != ALL and outcome.plan is not None)
        subject = comparison if view == ALL else outcome
        if self._drawn.get(view) == (comparison.base, subject):
            return
        self._drawn[view] = (comparison.base, subject)
        if view == ALL:
            self.all.show_comparison(comparison)
        elif view == ONE:
            self.one.show_outcome(comparison, outcome)
        else:
            moves = Moves(comparison.base, outcome.plan or comparison.base)
            self.moves.show_report(moves.report(), outcome.failure or "Nothing moves.")
