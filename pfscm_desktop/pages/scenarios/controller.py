"""Wires the Scenarios page, its toolbar picker and its commands into the main window."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from pfscm_desktop.pages.run.replan import Replanning
from pfscm_desktop.pages.scenarios.comparison_controller import Comparing
from pfscm_desktop.pages.scenarios.job_queue import TOPIC, WhatIfQueue
from pfscm_desktop.pages.scenarios.selectors import ContextBar, ScenarioPicker
from pfscm_desktop.pages.scenarios.sweep_controller import Sweeping
from pfscm_engine import Plan
from pfscm_engine.facade.scenarios import scenario_names

if TYPE_CHECKING:
    from pfscm_desktop.app.main_window import MainWindow


class WhatIf(QObject):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        desk, page, recent = window.desk, window.scenarios_page, window.recent
        self._window, self._workspace = window, desk.workspace
        self.picker, self.bar = ScenarioPicker(desk.workspace), ContextBar(desk.workspace)
        queue = WhatIfQueue(desk, page, window.run_page.method, window.running)
        self.comparing, self.sweeping = Comparing(desk, recent, page, queue), Sweeping(desk, recent, page, queue)
        self.replanning = Replanning(desk, recent, window.running)
        commands = page.commands
        self.menu: list[QAction | QMenu | None] = [commands.new, commands.questions, None, *commands.managing]
        self.menu += [None, self.comparing.action]
        commands.noticed.connect(desk.status.notify)
        commands.refused.connect(partial(desk.messages.post, TOPIC, "error"))
        page.plan_wanted.connect(self._open_plan)
        page.cell_wanted.connect(self._show_cell)
        window.plan_page.relief_wanted.connect(self.comparing.relieve)
        desk.pages.currentChanged.connect(self._on_page_turned)
        desk.workspace.replaced.connect(partial(desk.messages.withdraw, TOPIC, "keep", "comparison", "sweep"))

    def _open_plan(self, plan: Plan) -> None:
        name = plan.run.scenario
        self._workspace.document.pick(name if name in scenario_names(self._workspace.network) else None)
        self._workspace.set_plan(plan)
        self._window.desk.pages.go_to(self._window.plan_page)

    def _show_cell(self, sheet: str, row: int, column: int) -> None:
        self._window.desk.pages.go_to(self._window.network_page)
        self._window.network_page.show_cell(sheet, row, column)

    def _on_page_turned(self) -> None:
        window = self._window
        own_pages = (window.network_page, window.run_page, window.plan_page)
        page = window.desk.pages.currentWidget()
        self.bar.suit_page(shows_scenario=page in own_pages, shows_plan=page is window.plan_page)
