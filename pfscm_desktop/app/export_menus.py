"""The File menu's commands that take any result: print its report, save it as a PDF, or export it into a template."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtGui import QAction

from pfscm_desktop.app.menus import make_menu
from pfscm_desktop.context import AppContext, Controller
from pfscm_desktop.pages.exporting import Exporter
from pfscm_desktop.pages.plan.controller import PlanController
from pfscm_desktop.pages.scenarios.controller import ScenariosController

_WAYS: dict[str, Callable[..., None]] = {
    "Export &into your workbook": Exporter.ask_for_template,
    "Save report as P&DF": Exporter.ask_for_pdf,
    "Prin&t report": Exporter.ask_to_print,
}
_PLAN, _COMPARISON, _SWEEP = "&Plan…", "&Comparison…", "&Sweep…"


class ExportController(Controller):
    def __init__(self, context: AppContext, plans: PlanController, scenarios: ScenariosController) -> None:
        super().__init__(context)
        self._plans, self._scenarios = plans, scenarios
        self.actions: dict[tuple[str, str], QAction] = {
            (title, kind): context.action(kind, partial(self._export, way, kind))
            for title, way in _WAYS.items()
            for kind in (_PLAN, _COMPARISON, _SWEEP)
        }
        self.actions["Prin&t report", _PLAN].setShortcut("Ctrl+P")
        self.menus = [
            make_menu(context.window, title, (action for key, action in self.actions.items() if key[0] == title))
            for title in _WAYS
        ]
        for menu in self.menus:
            menu.aboutToShow.connect(self._enable)
        context.workspace.changed.connect(self._enable)
        self._enable()

    def _current(self, kind: str) -> tuple[Exporter[Any], object, str, bool]:
        """Returns a kind's exporter, its result if any, its files' ending, and whether it is out of date."""
        comparisons, sweeps = self._scenarios.comparison_controller, self._scenarios.sweep_controller
        if kind == _COMPARISON:
            return comparisons.exporter, comparisons.comparison, "comparison", comparisons.is_out_of_date
        if kind == _SWEEP:
            return sweeps.exporter, sweeps.sweep, "sweep", sweeps.is_out_of_date
        plan = self._workspace.plan
        ending = f"plan - {plan.run.scenario}" if plan and plan.run.scenario else "plan"
        return self._plans.exporter, plan, ending, self._workspace.plan_is_out_of_date

    def _export(self, way: Callable[..., None], kind: str) -> None:
        self._workspace.document.commit_typing()
        exporter, result, ending, is_out_of_date = self._current(kind)
        if result is not None:
            way(exporter, result, ending, is_out_of_date=is_out_of_date)

    def _enable(self) -> None:
        scenarios = self._scenarios
        results = {
            _PLAN: self._workspace.plan,
            _COMPARISON: scenarios.comparison_controller.comparison,
            _SWEEP: scenarios.sweep_controller.sweep,
        }
        for (_, kind), action in self.actions.items():
            action.setEnabled(results[kind] is not None)
