"""Lays out the Scenarios page. Its tabs are built when it is first shown, so that they do not slow the launch."""

from collections.abc import Mapping
from functools import cached_property

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFormLayout, QProgressBar, QPushButton, QTabWidget, QToolButton, QWidget

from pfscm_desktop.document.workspace import Workspace
from pfscm_desktop.pages.run.method import QUICK_METHOD, method_captions
from pfscm_desktop.pages.scenarios.changes_tab import ChangesTab
from pfscm_desktop.pages.scenarios.commands import ScenarioCommands
from pfscm_desktop.pages.scenarios.comparison_tab import ComparisonTab
from pfscm_desktop.pages.scenarios.history_tab import HistoryTab
from pfscm_desktop.pages.scenarios.selectors import ScenarioList
from pfscm_desktop.pages.scenarios.sweep_tab import SweepTab
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.cards import ElidedLabel
from pfscm_desktop.widgets.fields import drop_down, refill
from pfscm_desktop.widgets.layouts import STRETCH, button_row, hbox, vbox
from pfscm_engine import Change, Progress
from pfscm_engine.facade.scenarios import BASE, scenario_names


class ScenariosPage(QWidget):
    compare_requested = Signal()
    stop_requested = Signal()
    runs_chosen = Signal(list)
    sweep_requested = Signal(object)
    comparison_export_requested = Signal()
    sweep_export_requested = Signal()
    plan_wanted = Signal(object)
    cell_wanted = Signal(str, int, int)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._document = workspace, workspace.document
        self._results: Mapping[str, str] = {}
        self.commands, self.list = ScenarioCommands(self, self._document), ScenarioList(self._document)
        self.list.addActions(self.commands.managing)
        self.against, self.method = drop_down("Against"), drop_down("Method")
        for name, caption in method_captions().items():
            self.method.addItem(caption, name)
        self.method.setCurrentIndex(self.method.findData(QUICK_METHOD))
        self.method.setToolTip("A search takes its seed and settings from the Run page, and so does the time limit.")
        self.compare_button, self.stop_button = theme.primary_button("Compare ticked"), QPushButton("Stop")
        self.activity, self.bar = ElidedLabel("muted"), QProgressBar(textVisible=False)
        self.tabs = QTabWidget()
        hbox(self._side_panel(), (self.tabs, 1), parent=self, margins=(10, 6, 12, 8), spacing=12)
        self.compare_button.clicked.connect(self.compare_requested)
        self.stop_button.clicked.connect(self.stop_requested)
        workspace.changed.connect(self._refresh)
        self._document.scenario_picked.connect(self._follow_pick)
        self.show_progress(None)

    @cached_property
    def changes(self) -> ChangesTab:
        tab = ChangesTab(self._document, self.commands)
        tab.cell_wanted.connect(self.cell_wanted)
        tab.sweep_wanted.connect(self._offer_sweep)
        return tab

    @cached_property
    def comparison(self) -> ComparisonTab:
        tab = ComparisonTab()
        tab.compare_requested.connect(self.compare_requested)
        tab.export_requested.connect(self.comparison_export_requested)
        tab.plan_wanted.connect(self.plan_wanted)
        return tab

    @cached_property
    def sweep(self) -> SweepTab:
        tab = SweepTab(self._document)
        tab.sweep_requested.connect(self.sweep_requested)
        tab.export_requested.connect(self.sweep_export_requested)
        return tab

    @cached_property
    def history(self) -> HistoryTab:
        tab = HistoryTab(self._workspace)
        tab.compare_requested.connect(self.runs_chosen)
        tab.plan_wanted.connect(self.plan_wanted)
        return tab

    @property
    def reference(self) -> str | None:
        """The scenario to compare with, or None for the base."""
        return self.against.currentText() if self.against.currentIndex() > 0 else None

    def set_reference(self, name: str | None) -> None:
        refill(self.against, [BASE, *scenario_names(self._document.base)], name or BASE)

    def show_results(self, results: Mapping[str, str]) -> None:
        self._results = results
        self._refresh()

    def show_progress(self, progress: Progress | None) -> None:
        """Shows a job's progress, or with None the Compare button."""
        for widget in (self.activity, self.bar, self.stop_button):
            widget.setVisible(progress is not None)
        self.compare_button.setVisible(progress is None)
        if progress:
            self.activity.show_text(progress.phase)
            self.bar.setValue(round(100 * progress.fraction))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if not self.tabs.count():
            tabs = {"Changes": self.changes, "Comparison": self.comparison, "Sweep": self.sweep}
            for title, tab in {**tabs, "Run history": self.history}.items():
                self.tabs.addTab(tab, title)
        self._refresh()

    def _side_panel(self) -> QWidget:
        panel, form, commands = QWidget(), QFormLayout(), self.commands
        panel.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 33) + 20)
        top = hbox(button_row([commands.new, commands.questions.menuAction()]), STRETCH)
        below = button_row(commands.managing, captions=False)
        if isinstance(button := below.widgetForAction(commands.apply), QToolButton):
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        form.addRow("A&gainst", self.against)
        form.addRow("Me&thod", self.method)
        vbox(
            top,
            (self.list, 1),
            below,
            form,
            self.activity,
            self.bar,
            self.compare_button,
            self.stop_button,
            parent=panel,
        )
        return panel

    def _refresh(self) -> None:
        self.commands.set_available(self._workspace.is_open)
        self.set_reference(self.reference)
        if self.isVisible():
            self.list.refresh(self._results)

    def _follow_pick(self) -> None:
        if self.tabs.count():
            self.comparison.select(self._document.scenario)

    def _offer_sweep(self, change: Change) -> None:
        self.tabs.setCurrentWidget(self.sweep)
        self.sweep.fields.show_change(change)
