"""The widgets that choose and show the scenario on view: the toolbar's picker, the page's list and the reminder bar."""

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem, QToolButton, QWidget

from pfscm_desktop.document.document import Document
from pfscm_desktop.document.workspace import Workspace
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.cards import ElidedLabel
from pfscm_desktop.widgets.fields import drop_down, refill
from pfscm_desktop.widgets.formatting import counted
from pfscm_desktop.widgets.layouts import hbox, vbox
from pfscm_engine.facade.scenarios import BASE, changes_of, scenario_names, span_of

_WIDEST_LIST = 640
_NAME = Qt.ItemDataRole.UserRole


class ScenarioPicker(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.box = drop_down("Scenario", characters=20)
        self.box.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # After a pick with the mouse, typing goes on in the grid.
        hbox(theme.label("Scenario"), self.box, parent=self, margins=(4, 0, 4, 0))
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


class ScenarioList(QListWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._unticked: set[str] = set()
        self.setAccessibleName("Scenarios")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.setStyleSheet("QListView::item { padding: 6px 4px; }")
        self.currentRowChanged.connect(self._pick)
        self.itemChanged.connect(self._note_tick)
        document.loaded.connect(self._unticked.clear)

    @property
    def ticked(self) -> list[str]:
        return [name for name in scenario_names(self._document.base) if name not in self._unticked]

    def refresh(self, results: Mapping[str, str]) -> None:
        """Lists the scenarios again. `results` are a few words on each plan that is up to date."""
        base = self._document.base
        names = [BASE, *scenario_names(base)]
        self.blockSignals(True)
        while self.count() > len(names):
            self.takeItem(self.count() - 1)
        for row, name in enumerate(names):
            if row == self.count():
                self.addItem(QListWidgetItem())
            item = self.item(row)
            summary = counted(len(changes_of(base, name)), "change") if row else "The network as it stands"
            item.setText(f"{name}\n{results.get(name, summary)}")
            item.setToolTip(theme.tooltip(item.text()))
            item.setData(_NAME, name)
            if row:
                item.setCheckState(Qt.CheckState.Unchecked if name in self._unticked else Qt.CheckState.Checked)
        self.setCurrentRow(names.index(self._document.scenario or BASE))
        self.blockSignals(False)

    def _pick(self, row: int) -> None:
        if row >= 0:
            self._document.pick(self.item(row).data(_NAME) if row else None)

    def _note_tick(self, item: QListWidgetItem) -> None:
        note = self._unticked.discard if item.checkState() == Qt.CheckState.Checked else self._unticked.add
        note(item.data(_NAME))


class ReminderBar(QFrame):
    def __init__(self, way_out: str) -> None:
        super().__init__()
        theme.set_role(self, "info-note")
        self.text, self._label, self.button = "", ElidedLabel(), QToolButton()
        self.button.setText(way_out)
        self.button.setStyleSheet("padding: 1px 6px; text-decoration: underline;")
        hbox((self._label, 1), self.button, parent=self, margins=(10, 2, 4, 2))

    def set_message(self, text: str) -> None:
        self.text = text
        self._label.show_text(text)
        self.setVisible(bool(text))


class ReminderPanel(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._shows_scenario, self._shows_plan = workspace, True, False
        self.scenario, self.kept = ReminderBar("Back to base"), ReminderBar("Plan all months again")
        vbox(self.scenario, self.kept, parent=self, margins=(10, 5, 10, 0), spacing=3)
        self.scenario.button.clicked.connect(lambda: workspace.document.pick(None))
        self.kept.button.clicked.connect(lambda: workspace.set_keep(None))
        workspace.changed.connect(self._refresh)
        self._refresh()

    def set_page_kind(self, *, shows_scenario: bool, shows_plan: bool) -> None:
        """Sets which reminders suit the current page. One that shows many scenarios needs none of the one on view."""
        self._shows_scenario, self._shows_plan = shows_scenario, shows_plan
        self._refresh()

    def _refresh(self) -> None:
        self.scenario.set_message(self._on_view() if self._shows_scenario else "")
        self.scenario.button.setVisible(self._workspace.document.scenario is not None)
        self.kept.set_message(self._keeping())
        self.setVisible(bool(self.scenario.text or self.kept.text))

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
