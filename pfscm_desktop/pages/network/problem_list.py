"""Problems as the rows of a list."""

from collections.abc import Sequence

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, Qt
from PySide6.QtGui import QIcon

from pfscm_desktop import theme
from pfscm_desktop.tables.cell_model import Index
from pfscm_desktop.tables.number_format import counted
from pfscm_engine.data.network import Network
from pfscm_engine.data.problems import Problem, Severity

_ROOT = QModelIndex()
_Role = Qt.ItemDataRole


def severity_icon(severity: Severity) -> QIcon:
    return theme.icon(severity.value, severity.value)


def tally(problems: Sequence[Problem]) -> str:
    counts = {severity: sum(problem.severity is severity for problem in problems) for severity in Severity}
    return ", ".join(counted(count, severity.value) for severity, count in counts.items() if count)


def cell_in_words(network: Network, problem: Problem) -> str:
    """As in "Plant 2 · DAP · Mar", which a planner knows better than a cell's address."""
    if problem.sheet is None or problem.row is None or problem.row >= len(network[problem.sheet]):
        return ""
    table = network[problem.sheet]
    titles = [*(column.header for column in table.sheet.columns), *network.months]
    names = [name for name in table.cells[problem.row, : table.sheet.keys] if isinstance(name, str)]
    column = problem.column or 0
    return " · ".join([*names, *titles[max(column, table.sheet.keys) : column + 1]])


class ProblemList(QAbstractTableModel):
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
