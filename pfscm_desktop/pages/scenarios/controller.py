"""Wires the Scenarios page, its toolbar picker and its commands into the main window."""

from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from pfscm_desktop.context import Controller, Desk
from pfscm_desktop.pages.network.page import NetworkPage
from pfscm_desktop.pages.plan.page import PlanPage
from pfscm_desktop.pages.run.controller import Running
from pfscm_desktop.pages.run.page import RunPage
from pfscm_desktop.pages.scenarios.comparison_controller import Comparing
from pfscm_desktop.pages.scenarios.job_queue import TOPIC, WhatIfQueue
from pfscm_desktop.pages.scenarios.page import ScenariosPage
from pfscm_desktop.pages.scenarios.selectors import ContextBar, ScenarioPicker
from pfscm_desktop.pages.scenarios.sweep_controller import Sweeping
from pfscm_engine import Plan
from pfscm_engine.facade.scenarios import scenario_names


class WhatIf(Controller):
    def __init__(
        self, desk: Desk, page: ScenariosPage, network: NetworkPage, run: RunPage, plan: PlanPage, running: Running
    ) -> None:
        super().__init__(desk)
        self._network_page, self._run_page, self._plan_page = network, run, plan
        self.picker, self.bar = ScenarioPicker(desk.workspace), ContextBar(desk.workspace)
        queue = WhatIfQueue(desk, page, run.method, running)
        self.comparing, self.sweeping = Comparing(desk, page, queue), Sweeping(desk, page, queue)
        commands = page.commands
        self.menu: list[QAction | QMenu | None] = [commands.new, commands.questions, None, *commands.managing]
        self.menu += [None, self.comparing.action]
        commands.noticed.connect(desk.status.notify)
        commands.refused.connect(partial(desk.messages.post, TOPIC, "error"))
        page.plan_wanted.connect(self._open_plan)
        page.cell_wanted.connect(self._show_cell)
        plan.relief_wanted.connect(self.comparing.relieve)
        desk.pages.currentChanged.connect(self._on_page_turned)
        desk.workspace.replaced.connect(partial(desk.messages.withdraw, TOPIC, "keep", "comparison", "sweep"))

    def _open_plan(self, plan: Plan) -> None:
        name = plan.run.scenario
        self._workspace.document.pick(name if name in scenario_names(self._workspace.network) else None)
        self._workspace.set_plan(plan)
        self._desk.pages.go_to(self._plan_page)

    def _show_cell(self, sheet: str, row: int, column: int) -> None:
        self._desk.pages.go_to(self._network_page)
        self._network_page.show_cell(sheet, row, column)

    def _on_page_turned(self) -> None:
        own_pages = (self._network_page, self._run_page, self._plan_page)
        page = self._desk.pages.currentWidget()
        self.bar.suit_page(shows_scenario=page in own_pages, shows_plan=page is self._plan_page)
