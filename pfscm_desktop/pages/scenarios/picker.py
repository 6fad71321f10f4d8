"""The toolbar's choice of the scenario on view."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QWidget

from pfscm_desktop import theme
from pfscm_desktop.editing.workspace import Workspace
from pfscm_desktop.pages.scenarios.fields import drop_down, refill
from pfscm_engine.data.scenarios.change import BASE, scenario_names

_WIDEST_LIST = 640


class ScenarioPicker(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.box = drop_down("Scenario", characters=20)
        self.box.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # After a pick with the mouse, typing goes on in the grid.
        row = QHBoxLayout(self)
        row.setContentsMargins(4, 0, 4, 0)
        row.addWidget(theme.label("Scenario"))
        row.addWidget(self.box)
        self.setMaximumWidth(self.sizeHint().width())
        self.box.currentIndexChanged.connect(self._pick)
        workspace.changed.connect(self._refresh)
        self._refresh()

    def _pick(self, position: int) -> None:
        self._workspace.document.pick(self.box.itemText(position) if position else None)

    def _refresh(self) -> None:
        names, on_view = scenario_names(self._workspace.network), self._workspace.document.scenario or BASE
        refill(self.box, [BASE, *names], on_view)
        self.box.setToolTip(theme.tooltip(f"The tables, Run and the plan show: {on_view}"))
        widest = max(map(self.fontMetrics().horizontalAdvance, names), default=0)
        self.box.view().setMinimumWidth(min(widest + 40, _WIDEST_LIST))
        self.setEnabled(self._workspace.is_open)
