"""The tabs that chart the plan by month."""

from PySide6.QtWidgets import QGridLayout

from pfscm_desktop.pages.plan.tabs import PlanTab
from pfscm_desktop.widgets.fields import ButtonBar
from pfscm_desktop.widgets.plots.bars import MonthBars
from pfscm_desktop.widgets.plots.heat_map import HeatMap
from pfscm_desktop.widgets.reports.chart_card import ChartCard
from pfscm_engine import Plan
from pfscm_engine.facade import plans
from pfscm_engine.facade.plans import cost_table

_COSTS = "Costs"
_TITLES = {
    plans.PRODUCTION: "Production by month",
    plans.DELIVERIES: "Deliveries by month",
    plans.STOCK: "Stock at each month's end",
    _COSTS: "Costs by month",
}


class MonthlyChartsTab(PlanTab):
    def __init__(self) -> None:
        super().__init__(scrolls=True)
        self._charts = {name: MonthBars(stacked=True) for name in _TITLES}
        self.cards = {name: ChartCard(chart) for name, chart in self._charts.items()}
        grid = QGridLayout()
        for position, card in enumerate(self.cards.values()):
            grid.addWidget(card, *divmod(position, 2))
        for line in (0, 1):
            grid.setRowStretch(line, 1)
            grid.setColumnStretch(line, 1)
        self.body.addLayout(grid)

    def show_plan(self, plan: Plan) -> None:
        reports = {**plans.by_product(plan), _COSTS: cost_table(plan.model, plan.figures, plan.currency)}
        for name, report in reports.items():
            self._charts[name].show_report(report)
            self.cards[name].caption(f"{_TITLES[name]} ({report.unit})", report)


class CapacityTab(PlanTab):
    def __init__(self) -> None:
        super().__init__()
        self._use: plans.CapacityUse | None = None
        self.choices, self.heat_map = ButtonBar(plans.LIMIT_GROUPS), HeatMap()
        self.card = ChartCard(self.heat_map)
        self.body.addWidget(self.choices)
        self.body.addWidget(self.card, 1)
        self.choices.changed.connect(self._show_choice)

    def show_plan(self, plan: Plan) -> None:
        self._use = use = plans.capacity_use(plan.model, plan.solution)
        self.choices.offer([name for name, kinds in plans.LIMIT_GROUPS.items() if len(use.of_kinds(*kinds).table)])
        self._show_choice()

    def _show_choice(self) -> None:
        assert self._use is not None
        choice = self.choices.current
        use = self._use.of_kinds(*plans.LIMIT_GROUPS[choice])
        self.heat_map.show_use(use)
        self.card.caption(f"{choice}: {'share of capacity used' if len(use.table) else 'there are none'}", use.table)
