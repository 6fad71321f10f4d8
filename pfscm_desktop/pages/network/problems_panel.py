"""The list of problems at the foot of the page. Folded, it still shows their count and the first of them."""

from collections.abc import Sequence

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QHBoxLayout, QTableView, QToolButton, QVBoxLayout, QWidget

from pfscm_desktop import theme
from pfscm_desktop.editing.document import Document
from pfscm_desktop.pages.network.line_label import LineLabel
from pfscm_desktop.pages.network.problem_list import ProblemList, tally
from pfscm_engine.data.problems import Problem

_MEASURED_ROWS = 30
_WIDEST_PLACE = 240
_LEAST_ROWS, _SHARE_OF_PAGE = 3, 0.22


class ProblemsPanel(QWidget):
    chosen = Signal(Problem)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.model = ProblemList(document.network, self)
        self._position, self._if_none = -1, ""
        self.toggle = theme.switch()
        self.toggle.setToolTip("Show or hide the list. F8 goes to the next problem.")
        theme.set_role(self.toggle, "fold")
        self._line = LineLabel("muted")
        self.dismiss = QToolButton()
        self.dismiss.setText("I have checked this")
        self.dismiss.setToolTip("Found while reading the file. Take it off the list once the tables are right.")
        self.list = theme.named(QTableView(showGrid=False), "Problems")
        self.list.setTabKeyNavigation(False)
        self.list.setModel(self.model)
        self.list.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.list.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.list.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.horizontalHeader().setStretchLastSection(True)
        self.list.horizontalHeader().setResizeContentsPrecision(_MEASURED_ROWS)
        self.list.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        for header in (self.list.horizontalHeader(), self.list.verticalHeader()):
            header.hide()
        top = QHBoxLayout()
        top.addWidget(self.toggle)
        top.addWidget(self._line, 1)
        top.addWidget(self.dismiss)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addLayout(top)
        layout.addWidget(self.list)
        self.toggle.toggled.connect(self._arrange)
        self.list.clicked.connect(self._choose)
        self.list.activated.connect(self._choose)
        self.dismiss.clicked.connect(self._dismiss)
        self._arrange()

    def show_problems(self, problems: Sequence[Problem], if_none: str = "No problems") -> None:
        self._if_none = if_none
        if problems != self.model.problems:
            scrolled, current = self.list.verticalScrollBar().value(), self._current()
            self.model.show_problems(self._document.network, problems)
            if current in problems:
                self._position = problems.index(current)
                self.list.selectRow(self._position)
            elif current:
                # The one just mended has gone, so the next has moved up into its place.
                self._position -= 1
            self.list.verticalScrollBar().setValue(scrolled)
        self._arrange()

    def go_to_next(self) -> None:
        if self.model.problems:
            self.toggle.setChecked(True)
            index = self.model.index((self._position + 1) % len(self.model.problems), 0)
            self.list.setCurrentIndex(index)
            self._choose(index)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._arrange()

    def _current(self) -> Problem | None:
        index = self.list.currentIndex()
        return self.model.problems[index.row()] if index.isValid() else None

    def _arrange(self) -> None:
        problems = self.model.problems
        unfolded = self.toggle.isChecked() and bool(problems)
        self.toggle.setText(f"Problems: {tally(problems)}" if problems else self._if_none)
        kind = problems[0].severity.value if problems else "good"
        theme.set_icon(self.toggle, kind, kind)
        first = str(problems[0]) if problems else ""
        self._line.show_text("Click one to go to its cell." if unfolded else first)
        self.list.setVisible(unfolded)
        self.dismiss.setVisible(unfolded and self._current() in self._document.reading_problems)
        if unfolded:
            self._fit_list()

    def _fit_list(self) -> None:
        listed, page = self.list, self.parentWidget()
        listed.resize(self.width(), listed.height())
        for column in (0, 1):
            listed.setColumnWidth(column, min(listed.sizeHintForColumn(column) + 12, _WIDEST_PLACE))
        line = listed.verticalHeader().defaultSectionSize()
        rows = range(min(len(self.model.problems), _MEASURED_ROWS))
        for row in rows:
            listed.setRowHeight(row, max(listed.sizeHintForRow(row), line))
        most = max(_LEAST_ROWS, int((page.height() if page else 0) * _SHARE_OF_PAGE) // line) * line
        listed.setFixedHeight(min(sum(map(listed.rowHeight, rows)), most) + 2 * listed.frameWidth())

    def _choose(self, index: QModelIndex) -> None:
        self._position = index.row()
        problem = self.model.problems[index.row()]
        self.dismiss.setVisible(problem in self._document.reading_problems)
        self.chosen.emit(problem)

    def _dismiss(self) -> None:
        if problem := self._current():
            self._document.dismiss(problem)
