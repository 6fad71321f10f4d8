"""What is missing, and why."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QSplitter, QVBoxLayout, QWidget

from pfscm_desktop import theme
from pfscm_desktop.pages.plan.tab import PlanTab
from pfscm_desktop.reports.view import ReportView
from pfscm_desktop.tables.number_format import format_number
from pfscm_engine import Plan
from pfscm_engine.results import tables
from pfscm_engine.results.explanations import Cause
from pfscm_engine.results.sentences import Sentences


class ShortfallTab(PlanTab):
    def __init__(self) -> None:
        super().__init__()
        self._causes: tuple[Cause, ...] = ()
        self.heading = theme.label(role="heading", wrap=True)
        self.causes, self.view = QListWidget(), ReportView()
        self.causes.setWordWrap(True)
        self.causes.setSpacing(3)
        self.causes.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.causes.setAccessibleName("Causes")
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=8)
        for heading, content in ((self.heading, self.causes), (theme.label("What is missing", "heading"), self.view)):
            part = QWidget()
            column = QVBoxLayout(part)
            column.setContentsMargins(0, 0, 0, 0)
            column.addWidget(heading)
            column.addWidget(content, 1)
            splitter.addWidget(part)
        splitter.setSizes([300, 600])
        self.body.addWidget(splitter)

    @property
    def current_cause(self) -> Cause | None:
        row = self.causes.currentRow()
        return None if row < 0 else self._causes[row]

    def show_plan(self, plan: Plan) -> None:
        say, self._causes = Sentences(plan, format_number), plan.proof.causes
        self.causes.clear()
        for rank, cause in enumerate(self._causes, start=1):
            restores = f" Relieving this would restore {say.tons(cause.tons_restored)}." if cause.tons_restored else ""
            self.causes.addItem(f"{rank}.  {cause.sentence}{restores}")
        self.causes.setVisible(bool(self._causes))
        ranked, unknown = "Why, ranked by the tons that each cause would restore", "No cause is known for this plan."
        self.heading.setText(ranked if self._causes else f"{unknown} Run again, to the end, to find one.")
        self.view.show_report(tables.shortfall(plan.model, plan.figures), "No tons are missing.")
