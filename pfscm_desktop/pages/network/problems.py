"""The Problems list: what it holds, its table model, and its panel at the foot of the page."""

from collections.abc import Sequence

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, Qt, Signal
from PySide6.QtGui import QIcon, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QTableView, QToolButton, QWidget

from pfscm_desktop.document.document import Document
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.cards import ElidedLabel
from pfscm_desktop.widgets.formatting import counted
from pfscm_desktop.widgets.grid.model import Index
from pfscm_desktop.widgets.layouts import hbox, vbox
from pfscm_engine import Network, Problem
from pfscm_engine.facade.tables import Severity, follow_problems

_ROOT = QModelIndex()
_Role = Qt.ItemDataRole
_MEASURED_ROWS = 30
_WIDEST_PLACE = 240
_LEAST_ROWS, _SHARE_OF_PAGE = 3, 0.22


class ProblemCollector(QObject):
    """Combines the document's problems with the shortages that a worker finds later."""

    changed = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._shortages: Sequence[Problem] = ()
        self._examined = document.network
        document.problems_changed.connect(self.changed)
        document.loaded.connect(self._reset)

    @property
    def problems(self) -> list[Problem]:
        errors = self._document.errors
        return [*errors, *self._standing_shortages(), *self._document.problems[len(errors) :]]

    def show_shortages(self, network: Network, shortages: Sequence[Problem]) -> None:
        before, self._examined, self._shortages = self._shortages, network, shortages
        if before or shortages:
            self.changed.emit()

    def _standing_shortages(self) -> list[Problem]:
        """Returns the last shortages found. They stay until the next come, so that the list does not flicker."""
        if self._document.errors:
            return []
        return [p for p in follow_problems(self._shortages, self._examined, self._document.network) if p]

    def _reset(self) -> None:
        self._shortages = ()


def severity_icon(severity: Severity) -> QIcon:
    return theme.icon(severity.value, severity.value)


def tally(problems: Sequence[Problem]) -> str:
    counts = {severity: sum(problem.severity is severity for problem in problems) for severity in Severity}
    return ", ".join(counted(count, severity.value) for severity, count in counts.items() if count)


def cell_in_words(network: Network, problem: Problem) -> str:
    """Names a problem's cell by its row and column, as in "Plant 2 · DAP · Mar"."""
    if problem.sheet is None or problem.row is None or problem.row >= len(network[problem.sheet]):
        return ""
    table = network[problem.sheet]
    titles = [*(column.header for column in table.sheet.columns), *network.months]
    names = [name for name in table.cells[problem.row, : table.sheet.keys] if isinstance(name, str)]
    column = problem.column or 0
    return " · ".join([*names, *titles[max(column, table.sheet.keys) : column + 1]])


class ProblemListModel(QAbstractTableModel):
    def __init__(self, network: Network, parent: QObject) -> None:
        super().__init__(parent)
        self.problems: Sequence[Problem] = ()
        self._network = network

    def show_problems(self, network: Network, problems: Sequence[Problem]) -> None:
        self.beginResetModel()
        self._network, self.problems = network, problems
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.problems)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else 3

    def data(self, index: Index, role: int = _Role.DisplayRole) -> str | QIcon | None:
        problem, column = self.problems[index.row()], index.column()
        if role == _Role.DecorationRole and column == 0:
            return severity_icon(problem.severity)
        if role == _Role.DisplayRole:
            place = problem.place or "Network"
            return (place, cell_in_words(self._network, problem), problem.message)[column]
        if role == _Role.ToolTipRole:
            return theme.tooltip(f"{problem.severity.capitalize()}: {problem}")
        return None


class ProblemsPanel(QWidget):
    chosen = Signal(Problem)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.model = ProblemListModel(document.network, self)
        self._position, self._if_none = -1, ""
        self.toggle = theme.switch()
        self.toggle.setToolTip("Show or hide the list. F8 goes to the next problem.")
        theme.set_role(self.toggle, "fold")
        self._line = ElidedLabel("muted")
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
        top = hbox(self.toggle, (self._line, 1), self.dismiss)
        vbox(top, self.list, parent=self, spacing=2)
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
