"""The base class of the Plan page's tabs, and the tabs that show tables."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from pfscm_desktop.widgets.layouts import as_widget, hbox, scrolling, vbox
from pfscm_desktop.widgets.plots.bars import RowBars
from pfscm_desktop.widgets.reports.chart_card import ChartCard
from pfscm_desktop.widgets.reports.view import ReportChooser, ReportView
from pfscm_engine import Plan
from pfscm_engine.facade import plans
from pfscm_engine.facade.plans import Bottleneck, Report, cost_table, distributor_cost_to_serve, farm_cost_to_serve

RELIEVE = "Try relieving it"
RELIEF_TIP = "Makes the scenario that relieves this limit. The base network stays as it is."
_TABLES = {
    "Production": plans.production,
    "Deliveries": plans.deliveries,
    "Inventory": plans.inventory,
    "Purchases": plans.purchases,
    "Shipments": plans.shipments,
}
_LIMITS, _FARMS = "Limits that bind", "Marginal cost by farm"


class PlanTab(QWidget):
    """The base class of the tabs. Each is kept from plan to plan, so that its filters and choices stay."""

    relief_wanted = Signal(object)

    def __init__(self, *, scrolls: bool = False) -> None:
        """Creates the empty `body`. With `scrolls`, a small window gives it a scroll bar."""
        super().__init__()
        self.body = vbox(margins=(0, 8, 0, 0), spacing=8)
        self.setLayout(vbox(scrolling(as_widget(self.body))) if scrolls else self.body)

    def show_plan(self, plan: Plan) -> None:
        raise NotImplementedError


class _ChooserTab(PlanTab):
    def __init__(self, *titles: str) -> None:
        super().__init__()
        self.chooser = ReportChooser(titles)
        self.row = hbox((self.chooser, 2))
        self.body.addLayout(self.row)


class TablesTab(_ChooserTab):
    def __init__(self) -> None:
        super().__init__(*_TABLES, "Costs")

    def show_plan(self, plan: Plan) -> None:
        makers = {title: partial(table, plan.model, plan.solution) for title, table in _TABLES.items()}
        makers["Costs"] = partial(cost_table, plan.model, plan.figures, plan.currency)
        self.chooser.show_reports(makers, "This plan has none in any month.")


class CostToServeTab(_ChooserTab):
    def __init__(self) -> None:
        super().__init__("Distributors", "Farms")

    def show_plan(self, plan: Plan) -> None:
        farms = farm_cost_to_serve(plan.model, plan.solution, plan.currency)
        by_distributor = partial(distributor_cost_to_serve, farms)
        self.chooser.show_reports({"Distributors": by_distributor, "Farms": lambda: farms}, "")


class BottlenecksTab(_ChooserTab):
    def __init__(self) -> None:
        super().__init__(_LIMITS, _FARMS)
        self._bottlenecks: tuple[Bottleneck, ...] = ()
        self._bars = RowBars()
        self.card = ChartCard(self._bars)
        self.row.addWidget(self.card, 1)
        self.chooser.view.action_wanted.connect(self._ask_for_relief)
        self.chooser.choices.changed.connect(self._follow_choice)

    def show_plan(self, plan: Plan) -> None:
        self._bottlenecks = plan.proof.bottlenecks
        makers = {_LIMITS: partial(plans.bottlenecks, plan), _FARMS: partial(plans.marginal_costs, plan)}
        if plan.model.farms.has_orders.all():
            del makers[_FARMS]
        self.chooser.choices.setVisible(len(makers) > 1)
        if plan.proof.farm_marginal_cost is None:
            empty = "Marginal values are not known for this plan. They come with a run that ends."
        else:
            empty = "No limit binds: more capacity anywhere would not improve the plan."
            empty += f" {plans.DECISIONS_NOTE}" * plan.model.has_decisions
        self.chooser.show_reports(makers, empty)
        worthiest = plans.worthiest_limits(plan)
        self._bars.show_report(worthiest)
        self.card.caption(f"{worthiest.title} ({worthiest.measures[0].unit})", worthiest)
        self._follow_choice()

    def _follow_choice(self) -> None:
        shows_limits = self.chooser.choices.current == _LIMITS
        self.chooser.view.offer_action(RELIEVE if shows_limits else "")
        self.card.setVisible(shows_limits and bool(self._bottlenecks))

    def _ask_for_relief(self, row: int) -> None:
        self.relief_wanted.emit(self._bottlenecks[row])


class _ListTab(PlanTab):
    def __init__(self) -> None:
        super().__init__()
        self.view = ReportView()
        self.body.addWidget(self.view)


class BrokenRulesTab(_ListTab):
    def show_plan(self, plan: Plan) -> None:
        self.view.show_report(plans.broken_rules(plan))


class WarningsTab(_ListTab):
    def show_plan(self, plan: Plan) -> None:
        self.view.show_report(Report.of("Warnings", {"Warning": plan.warnings}, []))
