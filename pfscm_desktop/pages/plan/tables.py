"""The tabs that list the plan."""

from functools import partial

from pfscm_desktop.pages.plan.tab import RELIEVE, PlanTab
from pfscm_desktop.reports.chooser import ReportChooser
from pfscm_desktop.reports.view import ReportView
from pfscm_engine import Plan
from pfscm_engine.results import proof_tables, tables
from pfscm_engine.results.achievement import cost_table
from pfscm_engine.results.cost_to_serve import distributor_cost_to_serve, farm_cost_to_serve
from pfscm_engine.results.explanations import Bottleneck
from pfscm_engine.results.report import Report

_TABLES = {
    "Production": tables.production,
    "Deliveries": tables.deliveries,
    "Inventory": tables.inventory,
    "Purchases": tables.purchases,
    "Shipments": tables.shipments,
}
_LIMITS, _FARMS = "Limits that bind", "Marginal cost by farm"


class _ChooserTab(PlanTab):
    def __init__(self, *titles: str) -> None:
        super().__init__()
        self.chooser = ReportChooser(titles)
        self.body.addWidget(self.chooser)


class TablesTab(_ChooserTab):
    def __init__(self) -> None:
        super().__init__(*_TABLES, "Costs")

    def show_plan(self, plan: Plan) -> None:
        makers = {title: partial(table, plan.model, plan.flows) for title, table in _TABLES.items()}
        makers["Costs"] = partial(cost_table, plan.model, plan.figures, plan.currency)
        self.chooser.show_reports(makers, "This plan has none in any month.")


class CostToServeTab(_ChooserTab):
    def __init__(self) -> None:
        super().__init__("Distributors", "Farms")

    def show_plan(self, plan: Plan) -> None:
        farms = farm_cost_to_serve(plan.model, plan.flows, plan.currency)
        makers = {"Distributors": partial(distributor_cost_to_serve, farms), "Farms": lambda: farms}
        self.chooser.show_reports(makers, "")


class BottlenecksTab(_ChooserTab):
    def __init__(self) -> None:
        super().__init__(_LIMITS, _FARMS)
        self._bottlenecks: tuple[Bottleneck, ...] = ()
        self.chooser.view.action_wanted.connect(self._ask_for_relief)
        self.chooser.choices.changed.connect(self._offer_relief)
        self._offer_relief()

    def show_plan(self, plan: Plan) -> None:
        self._bottlenecks = plan.proof.bottlenecks
        makers = {_LIMITS: partial(proof_tables.bottlenecks, plan), _FARMS: partial(proof_tables.marginal_costs, plan)}
        if plan.proof.farm_marginal_cost is None:
            empty = "Marginal values are not known for this plan. Run again, to the end, to get them."
        else:
            empty = "No limit binds: more capacity anywhere would not improve the plan."
        self.chooser.show_reports(makers, empty)

    def _offer_relief(self) -> None:
        self.chooser.view.offer_action(RELIEVE if self.chooser.choices.current == _LIMITS else "")

    def _ask_for_relief(self, row: int) -> None:
        self.relief_wanted.emit(self._bottlenecks[row])


class _ListTab(PlanTab):
    def __init__(self) -> None:
        super().__init__()
        self.view = ReportView()
        self.body.addWidget(self.view)


class BrokenRulesTab(_ListTab):
    def show_plan(self, plan: Plan) -> None:
        self.view.show_report(proof_tables.broken_rules(plan))


class WarningsTab(_ListTab):
    def show_plan(self, plan: Plan) -> None:
        self.view.show_report(Report.of("Warnings", {"Warning": plan.warnings}, []))
