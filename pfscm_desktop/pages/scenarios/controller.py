"""Connects the Scenarios page, its toolbar picker and its commands to the other pages."""

from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from pfscm_desktop.context import AppContext, Controller
from pfscm_desktop.pages.network.page import NetworkPage
from pfscm_desktop.pages.plan.page import PlanPage
from pfscm_desktop.pages.run.controller import RunController
from pfscm_desktop.pages.run.page import RunPage
from pfscm_desktop.pages.scenarios.comparison_controller import ComparisonController
from pfscm_desktop.pages.scenarios.job_queue import TOPIC, ScenarioJobQueue
from pfscm_desktop.pages.scenarios.page import ScenariosPage
from pfscm_desktop.pages.scenarios.selectors import ReminderPanel, ScenarioPicker
from pfscm_desktop.pages.scenarios.sweep_controller import SweepController
from pfscm_engine import Plan
from pfscm_engine.facade.scenarios import scenario_names


class ScenariosController(Controller):
    def __init__(
        self,
        context: AppContext,
        page: ScenariosPage,
        network: NetworkPage,
        run: RunPage,
        plan: PlanPage,
        run_controller: RunController,
    ) -> None:
        super().__init__(context)
        self._network_page, self._run_page, self._plan_page = network, run, plan
        self.picker, self.bar = ScenarioPicker(context.workspace), ReminderPanel(context.workspace)
        queue = ScenarioJobQueue(context, page, run.method, run_controller)
        self.comparison_controller, self.sweep_controller = (
            ComparisonController(context, page, queue),
            SweepController(context, page, queue),
        )
        commands = page.commands
        self.menu: list[QAction | QMenu | None] = [commands.new, commands.questions, None, *commands.managing]
        self.menu += [None, self.comparison_controller.action]
        commands.status_message.connect(context.status.notify)
        commands.refused.connect(partial(context.messages.post, TOPIC, "error"))
        page.plan_wanted.connect(self._open_plan)
        page.cell_wanted.connect(self._show_cell)
        plan.relief_wanted.connect(self.comparison_controller.relieve)
        context.pages.currentChanged.connect(self._on_page_changed)
        context.workspace.replaced.connect(partial(context.messages.withdraw, TOPIC, "keep", "comparison", "sweep"))

    def _open_plan(self, plan: Plan) -> None:
        name = plan.run.scenario
        self._workspace.document.pick(name if name in scenario_names(self._workspace.network) else None)
        self._workspace.set_plan(plan)
        self._context.pages.go_to(self._plan_page)

    def _show_cell(self, sheet: str, row: int, column: int) -> None:
        self._context.pages.go_to(self._network_page)
        self._network_page.show_cell(sheet, row, column)

    def _on_page_changed(self) -> None:
        own_pages = (self._network_page, self._run_page, self._plan_page)
        page = self._context.pages.currentWidget()
        self.bar.set_page_kind(shows_scenario=page in own_pages, shows_plan=page is self._plan_page)
