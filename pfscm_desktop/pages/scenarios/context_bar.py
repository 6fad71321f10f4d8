"""Reminders above the page that a scenario is on view, or that months are being kept."""

from PySide6.QtWidgets import QFrame, QHBoxLayout, QToolButton, QVBoxLayout, QWidget

from pfscm_desktop import theme
from pfscm_desktop.editing.workspace import Workspace
from pfscm_desktop.pages.network.line_label import LineLabel
from pfscm_desktop.tables.number_format import counted
from pfscm_engine.model.scenarios.change import changes_of
from pfscm_engine.model.scenarios.month_words import span_of


class Reminder(QFrame):
    def __init__(self, way_out: str) -> None:
        super().__init__()
        theme.set_role(self, "info-note")
        self.said, self._label, self.button = "", LineLabel(), QToolButton()
        self.button.setText(way_out)
        self.button.setStyleSheet("padding: 1px 6px; text-decoration: underline;")
        row = QHBoxLayout(self)
        row.setContentsMargins(10, 2, 4, 2)
        row.addWidget(self._label, 1)
        row.addWidget(self.button)

    def say(self, text: str) -> None:
        self.said = text
        self._label.show_text(text)
        self.setVisible(bool(text))


class ContextBar(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._shows_scenario = workspace, True
        self.scenario, self.kept = Reminder("Back to base"), Reminder("Plan all months again")
        column = QVBoxLayout(self)
        column.setContentsMargins(10, 5, 10, 0)
        column.setSpacing(3)
        column.addWidget(self.scenario)
        column.addWidget(self.kept)
        self.scenario.button.clicked.connect(lambda: workspace.document.pick(None))
        self.kept.button.clicked.connect(lambda: workspace.set_keep(None))
        workspace.changed.connect(self._refresh)
        self._refresh()

    def set_shows_scenario(self, shows: bool) -> None:
        """Off on a page that shows many scenarios at once."""
        self._shows_scenario = shows
        self._refresh()

    def _refresh(self) -> None:
        self.scenario.say(self._on_view() if self._shows_scenario else "")
        self.kept.say(self._keeping())
        self.setVisible(bool(self.scenario.said or self.kept.said))

    def _on_view(self) -> str:
        if (name := self._workspace.document.scenario) is None:
            return ""
        count = counted(len(changes_of(self._workspace.network, name)), "change")
        return f'Scenario "{name}" has {count}. Edits are recorded in it, and the base stays as it is.'

    def _keeping(self) -> str:
        if (keep := self._workspace.keep) is None:
            return ""
        months = span_of(keep.plan.model.months, range(keep.month_count(keep.plan.network)))
        return f"Runs and comparisons keep {months} exactly as in {self._workspace.kept_from}, and plan the rest."
