"""Reminders above the page that a scenario is on view, or that months are being kept."""

from PySide6.QtWidgets import QFrame, QHBoxLayout, QToolButton, QVBoxLayout, QWidget

from pfscm_desktop import theme
from pfscm_desktop.editing.workspace import Workspace
from pfscm_desktop.pages.network.line_label import LineLabel
from pfscm_desktop.tables.number_format import counted
from pfscm_engine.data.scenarios.change import changes_of
from pfscm_engine.data.scenarios.month_words import span_of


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
        self._workspace, self._shows_scenario, self._shows_plan = workspace, True, False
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

    def suit_page(self, *, shows_scenario: bool, shows_plan: bool) -> None:
        """Some pages show many scenarios at once, and need no reminder of the one on view."""
        self._shows_scenario, self._shows_plan = shows_scenario, shows_plan
        self._refresh()

    def _refresh(self) -> None:
        self.scenario.say(self._on_view() if self._shows_scenario else "")
        self.scenario.button.setVisible(self._workspace.document.scenario is not None)
        self.kept.say(self._keeping())
        self.setVisible(bool(self.scenario.said or self.kept.said))

    def _on_view(self) -> str:
        workspace, name = self._workspace, self._workspace.document.scenario
        if (
            self._shows_plan
            and workspace.plan
            and workspace.plan.run.scenario != name
            and workspace.plan_is_out_of_date
        ):
            whose, wanted = (f'"{each}"' if each else "the base" for each in (workspace.plan.run.scenario, name))
            return f"This plan is for {whose}. Run to get the plan for {wanted}."
        if name is None:
            return ""
        count = counted(len(changes_of(self._workspace.network, name)), "change")
        return f'Scenario "{name}" has {count}. Edits are recorded in it, and the base stays as it is.'

    def _keeping(self) -> str:
        if (keep := self._workspace.keep) is None:
            return ""
        months = span_of(keep.plan.model.months, range(keep.month_count(keep.plan.network)))
        return f"Runs and comparisons keep {months} exactly as in {self._workspace.kept_from}, and plan the rest."
