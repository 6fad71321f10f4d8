"""The tabs that a network with orders, lines or logistics adds."""

from collections.abc import Callable, Mapping
from typing import ClassVar

from PySide6.QtWidgets import QStackedWidget

from pfscm_desktop.pages.plan.tabs import PlanTab
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.fields import ButtonBar, drop_down, refill
from pfscm_desktop.widgets.layouts import STRETCH, as_widget, hbox, vbox
from pfscm_desktop.widgets.plots.bars import MonthBars
from pfscm_desktop.widgets.plots.campaigns import CampaignChart
from pfscm_desktop.widgets.reports.chart_card import ChartCard
from pfscm_desktop.widgets.reports.view import ReportChooser, ReportView
from pfscm_engine import Plan
from pfscm_engine.facade import plans
from pfscm_engine.facade.plans import Report, ReportMakers

_STOCK_COLOURS = {plans.STOCK: "accent", plans.SAFETY_STOCK: "outline", plans.BELOW: "error"}


class ReportsTab(PlanTab):
    """The base class of tabs that offer those of some reports that a plan has."""

    captions: ClassVar[Mapping[str, str]]
    """Each report's button, by its title."""
    reports: Callable[[Plan], ReportMakers]

    def __init__(self) -> None:
        super().__init__()
        self.chooser = ReportChooser(self.captions.values())
        self.body.addWidget(self.chooser, 3)

    def show_plan(self, plan: Plan) -> None:
        makers = {self.captions[title]: make for title, make in self.reports(plan).items()}
        self.chooser.show_reports(makers, "This plan has none.")


def _by(subject: str, detail: str) -> dict[str, str]:
    return {f"{subject} by product": "By product", f"{subject} by customer": "By customer", subject: detail}


class MarginTab(ReportsTab):
    captions = _by(plans.MARGIN, "By customer and product")
    reports = staticmethod(plans.margin_reports)


class ServiceTab(ReportsTab):
    captions: ClassVar = dict(reversed(_by(plans.SERVICE, "Every order").items()))
    reports = staticmethod(plans.service_reports)


class LogisticsTab(ReportsTab):
    captions: ClassVar = {
        title: title
        for title in (plans.SAFETY_STOCK, plans.IN_TRANSIT, plans.LOADS, plans.CONTRACTS, plans.OPTIONAL_SITES)
    }
    reports = staticmethod(plans.logistics_reports)

    def __init__(self) -> None:
        super().__init__()
        self._stores: dict[str, Report] = {}
        self.store, self._bars = drop_down("Site and item to chart"), MonthBars(stacked=False)
        self.card = ChartCard(self._bars)
        self.store.setMinimumContentsLength(24)
        self._chart = as_widget(hbox(vbox(theme.label("Chart of", "muted"), self.store, STRETCH), (self.card, 1)))
        self.body.addWidget(self._chart, 2)
        self.chooser.choices.changed.connect(self._show_store)
        self.store.activated.connect(self._show_store)

    def show_plan(self, plan: Plan) -> None:
        super().show_plan(plan)
        stock = plans.safety_stock(plan)
        pairs = dict.fromkeys(map(tuple, stock.labels[:, :2].tolist()))
        self._stores = {f"{site} · {item}": stock.where("Site", site).where("Item", item) for site, item in pairs}
        refill(self.store, list(self._stores))
        self._show_store()

    def _show_store(self) -> None:
        stock = self._stores.get(self.store.currentText())
        self._chart.setVisible(stock is not None and self.chooser.choices.current == plans.SAFETY_STOCK)
        if stock is not None:
            self._bars.show_report(stock, _STOCK_COLOURS)
            self.card.caption(f"{self.store.currentText()} (t)", stock)


class LinesTab(PlanTab):
    def __init__(self) -> None:
        super().__init__()
        self.choices, self.chart, self.view = (
            ButtonBar((plans.CAMPAIGNS, plans.LINE_HOURS)),
            CampaignChart(),
            ReportView(),
        )
        self.card, self.note = ChartCard(self.chart), theme.label(role="muted", wrap=True)
        self._stack = QStackedWidget()
        self._stack.addWidget(as_widget(vbox((self.card, 1), self.note)))
        self._stack.addWidget(self.view)
        self.body.addWidget(self.choices)
        self.body.addWidget(self._stack, 1)
        self.choices.changed.connect(self._show_choice)

    def show_plan(self, plan: Plan) -> None:
        campaigns = plans.campaigns(plan)
        self.chart.show_report(campaigns, plans.by_product(plan)[plans.PRODUCTION].names("Item").tolist())
        self.card.caption("Each line's hours by month", campaigns)
        self.note.setText(f"{campaigns.note} A shorter bar is a month with fewer hours.")
        self.view.show_report(plans.line_hours(plan))

    def _show_choice(self) -> None:
        self._stack.setCurrentIndex(int(self.choices.current == plans.LINE_HOURS))
