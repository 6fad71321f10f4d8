"""A scenario's changes as the rows of a list."""

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, Qt
from PySide6.QtGui import QIcon

from pfscm_desktop import theme
from pfscm_desktop.pages.network.problem_list import severity_icon
from pfscm_desktop.tables.cell_model import Index
from pfscm_engine import Change, Network, Problem
from pfscm_engine.data.problems import Severity
from pfscm_engine.data.scenarios.applying import apply_changes
from pfscm_engine.data.scenarios.change import changes_of
from pfscm_engine.data.scenarios.checking import check_scenario
from pfscm_engine.data.scenarios.effects import values_at
from pfscm_engine.data.scenarios.targets import Target
from pfscm_engine.data.scenarios.wording import describe

_ROOT = QModelIndex()
_Role = Qt.ItemDataRole
_HEADERS = ("Change", "In the base", "Problem")


class ChangeList(QAbstractTableModel):
    """A row is put in words only when it is shown, since one paste can make thousands."""

    def __init__(self, base: Network, parent: QObject) -> None:
        super().__init__(parent)
        self.changes: list[Change] = []
        self.targets: tuple[Target | None, ...] = ()
        self.problems: dict[int | None, Problem] = {}
        """The worst of each row of the Scenarios sheet."""
        self._base = base
        self._texts: dict[int, tuple[str, str, str]] = {}

    def show_scenario(self, base: Network, name: str | None) -> None:
        self.beginResetModel()
        self._base, self._texts = base, {}
        self.changes = changes_of(base, name) if name else []
        self.targets = apply_changes(base, self.changes).targets
        found = check_scenario(base, name) if name else []
        self.problems = {each.row: each for each in sorted(found, key=lambda each: each.severity is Severity.ERROR)}
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.changes)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(_HEADERS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> str | None:
        return _HEADERS[section] if role == _Role.DisplayRole and orientation is Qt.Orientation.Horizontal else None

    def data(self, index: Index, role: int = _Role.DisplayRole) -> str | QIcon | None:
        if role == _Role.DecorationRole and index.column() == 0:
            problem = self.problems.get(self.changes[index.row()].row)
            return severity_icon(problem.severity) if problem else None
        if role == _Role.DisplayRole:
            return self._row_texts(index.row())[index.column()]
        if role == _Role.ToolTipRole:
            return theme.tooltip(self._row_texts(index.row())[index.column()])
        return None

    def _row_texts(self, row: int) -> tuple[str, str, str]:
        if row not in self._texts:
            change, target = self.changes[row], self.targets[row]
            in_base, problem = values_at(self._base, target) if target else "", self.problems.get(change.row)
            self._texts[row] = (describe(change, self._base.months), in_base, problem.message if problem else "")
        return self._texts[row]
