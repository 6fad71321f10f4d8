"""The Shortfall tab: the tons that are missing, and their causes."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QPushButton, QScrollArea, QSplitter, QWidget

from pfscm_desktop.pages.plan.tabs import RELIEF_TIP, RELIEVE, PlanTab
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.formatting import counted, format_number
from pfscm_desktop.widgets.layouts import as_widget, hbox, vbox
from pfscm_desktop.widgets.reports.view import ReportView
from pfscm_engine import Plan
from pfscm_engine.facade.plans import Cause, Sentences

_MOST_CAUSES = 30
_SHARE_PER_ROW, _MOST_SHARE = 100, 450
"""Thousandths of the tab's height for the causes."""
_RANKED = "Why, ranked by the tons that each would restore. Each is judged alone, so they do not add up."
_UNKNOWN = "No cause is known for this plan. Run again, to the end, to find one."


class CauseRow(QFrame):
    """Shows one cause of a shortage, with a button to relieve it if it names a limit."""

    def __init__(self, cause: Cause, restored: str) -> None:
        super().__init__()
        theme.set_role(self, "card")
        self.restored, self.sentence = theme.label(restored, "heading"), theme.label(cause.sentence, wrap=True)
        self.restored.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.restored.setMinimumWidth(self.fontMetrics().horizontalAdvance("0,000,000 t"))
        self.sentence.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.button = QPushButton(RELIEVE)
        self.button.setToolTip(RELIEF_TIP)
        hbox(self.restored, (self.sentence, 1), self.button, parent=self, margins=(8, 6, 8, 6), spacing=14)
        self.button.setHidden(cause.limit is None)


class ShortfallTab(PlanTab):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[CauseRow] = []
        self.heading = theme.label(role="heading", wrap=True)
        self._list, self.view = QScrollArea(widgetResizable=True), ReportView()
        self._list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._list.setAccessibleName("Causes")
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=8)
        for heading, content in ((self.heading, self._list), (theme.label("What is missing", "heading"), self.view)):
            splitter.addWidget(as_widget(vbox(heading, (content, 1))))
        self._splitter = splitter
        self.body.addWidget(splitter)

    def show_plan(self, plan: Plan) -> None:
        words, causes = Sentences(plan, format_number), plan.proof.causes
        content = QWidget()
        column = vbox(parent=content, margins=(0, 0, 4, 0), spacing=4)
        self.rows = []
        for cause in causes[:_MOST_CAUSES]:
            row = CauseRow(cause, words.tons(cause.tons_restored) if cause.tons_restored else "")
            row.button.clicked.connect(partial(self._ask_for_relief, cause))
            column.addWidget(row)
            self.rows.append(row)
        if more := len(causes) - len(self.rows):
            column.addWidget(theme.label(f"The exported plan lists {counted(more, 'smaller cause')} too.", "muted"))
        column.addStretch()
        # A button of the old list may be what brought this plan, so it must outlive its own click.
        if old := self._list.takeWidget():
            old.deleteLater()
        self._list.setWidget(content)
        share = min(_SHARE_PER_ROW * (len(self.rows) + 1), _MOST_SHARE)
        self._splitter.setSizes([share, 1000 - share])
        self.heading.setText(_RANKED if causes else _UNKNOWN)
        self.view.show_report(words.served.shortfall(), "No tons are missing.")

    def _ask_for_relief(self, cause: Cause, *_: object) -> None:
        self.relief_wanted.emit(cause)
