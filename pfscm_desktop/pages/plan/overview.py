"""The Overview tab: the headline figures, their charts and the proof."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QPushButton

from pfscm_desktop.pages.plan.tabs import PlanTab
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.cards import FigureCard, TextCard
from pfscm_desktop.widgets.formatting import counted, format_number
from pfscm_desktop.widgets.layouts import hbox
from pfscm_desktop.widgets.plots.bars import MonthBars, RowBars
from pfscm_desktop.widgets.reports.chart_card import ChartCard
from pfscm_engine import Plan, Status
from pfscm_engine.facade import plans
from pfscm_engine.facade.plans import Sentences, ceiling_to_offer, cost_shares, uptake_table

_FIGURES = {
    "Margin": "Revenue less total cost, over all months.",
    "Service": "The share of the ordered tons that is delivered. Tons above an order make up for no other.",
    "Revenue": "The orders' prices on every ton that is delivered.",
    "Total cost": "All that is bought, made, stored and carried, over all months.",
    "Crop yield": "The extra crop that the delivered fertilizer gives.",
    "PUE": "Phosphorus use efficiency: the tons that crops take up or that can be recovered, less production losses.",
    "Phosphate recycled": "The share of the plants' phosphate that comes from the recycling centre.",
    "Demand met": "The share of what farms must get that is delivered, farm by farm and month by month.",
    "Firm orders met": "The share of the orders' firm tons that is delivered, customer by customer and month by month.",
    "Proven gap": "No plan can be better than this one by more.",
}
_DEMAND_COLOURS = {"Demanded": "outline", "Asked": "outline", "Delivered": "accent", "Missing": "error"}


def _figures_for(plan: Plan) -> list[str]:
    """Returns the figures that say something about this kind of network."""
    farms = plan.model.farms
    left_out = set() if farms.price.any() else {"Margin", "Revenue"}
    if plan.model.only_orders:
        left_out |= {"Crop yield", "PUE", "Phosphate recycled", "Demand met"}
    else:
        left_out |= {"Firm orders met", "Revenue"} | ({"Phosphate recycled"} if farms.has_orders.any() else set())
    if not farms.has_orders.any():
        left_out.add("Service")
    return [name for name in _FIGURES if name not in left_out]


class OverviewTab(PlanTab):
    ceiling_requested = Signal(float)
    limits_requested = Signal()
    service_requested = Signal()

    def __init__(self) -> None:
        super().__init__(scrolls=True)
        self._ceiling: float | None = None
        self._tiles = {name: FigureCard(name, meaning) for name, meaning in _FIGURES.items()}
        self.tiles: dict[str, FigureCard] = {}
        """Those that are shown."""
        self._margin, self._costs = RowBars(), RowBars()
        self._orders, self._uptake = MonthBars(stacked=False), MonthBars(stacked=False)
        self.margin_card, self.cost_card = ChartCard(self._margin), ChartCard(self._costs)
        self.orders_card, self.uptake_card = ChartCard(self._orders), ChartCard(self._uptake)
        self.proof, self.limits, self.service, self.advice = TextCard(), TextCard(), TextCard(), TextCard()
        self.service_button = QPushButton("See every order")
        self.service_button.clicked.connect(self.service_requested)
        self.service.column.addWidget(self.service_button, alignment=Qt.AlignmentFlag.AlignLeft)
        self.ceiling_button, self.limits_button = QPushButton(), QPushButton()
        self.ceiling_button.clicked.connect(self._request_ceiling)
        self.limits_button.clicked.connect(self.limits_requested)
        self.advice.column.addWidget(self.ceiling_button, alignment=Qt.AlignmentFlag.AlignLeft)
        self.limits.column.addWidget(self.limits_button, alignment=Qt.AlignmentFlag.AlignLeft)

        figures = hbox(*((tile, 1) for tile in self._tiles.values()))
        charts = hbox((self.margin_card, 4), (self.cost_card, 4), (self.orders_card, 5), (self.uptake_card, 5))
        remarks = hbox((self.proof, 1), (self.limits, 1), (self.service, 1), (self.advice, 1))
        self.body.addLayout(figures)
        self.body.addLayout(charts, 1)
        self.body.addLayout(remarks)

    def show_plan(self, plan: Plan) -> None:
        words = Sentences(plan, format_number)
        self._show_figures(plan, words)
        self._show_charts(plan, words)
        self.proof.set_message(
            words.gap,
            words.gap_caution,
            words.verdict if plan.status is Status.COMPLETE else "",
            words.closures,
            words.provenance,
            words.making,
        )
        self._show_limits(plan, words)
        self.service.set_message("Orders", words.service)
        self.service.setVisible(bool(words.service))
        self.advice.setVisible(not plan.model.only_orders)
        over_delivers = plan.achievement.over_delivers
        self.advice.set_message("Farms get far more than they ask for" if over_delivers else "Uptake", words.uptake)
        self._ceiling = ceiling_to_offer(plan.model, plan.achievement)
        self.ceiling_button.setVisible(self._ceiling is not None)
        if self._ceiling is not None:
            self.ceiling_button.setText(f"Set the uptake ceiling to {format_number(self._ceiling)} × demand")
        theme.set_role(self.advice, "info-note" if over_delivers else "card")

    def _show_charts(self, plan: Plan, words: Sentences) -> None:
        has_prices, only_orders = bool(plan.model.farms.price.any()), plan.model.only_orders
        self.margin_card.setVisible(has_prices)
        self.cost_card.setVisible(only_orders or not has_prices)
        self.orders_card.setVisible(bool(words.service))
        self.uptake_card.setVisible(not only_orders)
        if has_prices:
            self._margin.show_report(margin := plans.margin_bars(plans.margins(plan), "Product"))
            self.margin_card.caption(f"{margin.title} ({plan.currency})", margin)
        self._costs.show_report(costs := cost_shares(plan.figures, plan.currency, plan.model))
        self.cost_card.caption(f"{costs.title} ({plan.currency})", costs)
        self._orders.show_report(orders := words.served.by_month(), _DEMAND_COLOURS)
        self.orders_card.caption("Deliveries against orders (t)", orders)
        self._uptake.show_report(uptake := uptake_table(plan.model, plan.achievement), _DEMAND_COLOURS)
        self.uptake_card.caption("Uptake delivered against uptake demanded (t)", uptake)

    def _show_limits(self, plan: Plan, words: Sentences) -> None:
        worthiest = plans.main_bottleneck(plan, words)
        if plan.proof.causes:
            self.limits.set_message("The main cause", plan.proof.causes[0].sentence)
        elif worthiest:
            self.limits.set_message(f"The main bottleneck: {worthiest[0]}", worthiest[1])
        elif plan.proof.farm_marginal_cost is None:
            self.limits.set_message("Bottlenecks", "They are not known for this plan. They come with a run that ends.")
        else:
            self.limits.set_message(
                "No bottleneck",
                "More capacity anywhere would not improve the plan.",
                plans.DECISIONS_NOTE * plan.model.has_decisions,
            )
        self.limits_button.setText("See the causes" if plan.proof.causes else "See the bottlenecks")
        self.limits_button.setVisible(bool(plan.proof.causes or worthiest))

    def _show_figures(self, plan: Plan, words: Sentences) -> None:
        achieved, figures, tiles = plan.achievement, plan.figures, self._tiles
        self.tiles = {name: tiles[name] for name in _figures_for(plan)}
        for name, tile in tiles.items():
            tile.setVisible(name in self.tiles)
        weighted = " It counts yield and PUE at their weights." * plans.weighs_agronomy(plan)
        tiles["Proven gap"].setToolTip(theme.tooltip(_FIGURES["Proven gap"] + weighted))

        def per_ton(figure: float, decimals: int, unit: str) -> str:
            value = achieved.per_ton(figure)
            return (
                "nothing is delivered" if value is None else f"{format_number(value, decimals)} {unit} per t delivered"
            )

        of_revenue = (
            f"{words.percent(plan.margin / plan.revenue)} of revenue" if plan.revenue else "there is no revenue"
        )
        tiles["Margin"].show_figure(words.money(plan.margin), of_revenue, "error" if plan.margin < 0 else "muted")
        filled = f"{words.tons(words.served.filled_tons)} of {words.tons(words.served.asked_tons)}"
        tiles["Service"].show_figure(words.service_share, filled)
        tiles["Revenue"].show_figure(words.money(plan.revenue), per_ton(plan.revenue, 2, plan.currency))
        tiles["Total cost"].show_figure(words.money(plan.total_cost), per_ton(plan.total_cost, 2, plan.currency))
        tiles["Crop yield"].show_figure(words.tons(figures.crop_yield), per_ton(figures.crop_yield, 3, "t"))
        tiles["PUE"].show_figure(words.tons(figures.pue), per_ton(figures.pue, 3, "t"))
        if achieved.recycled_share is None:
            tiles["Phosphate recycled"].show_figure("–", "no phosphate is used")
        else:
            amounts = f"{words.tons(achieved.recycled_tons)} of {words.tons(achieved.phosphate_tons)}"
            tiles["Phosphate recycled"].show_figure(words.percent(achieved.recycled_share), amounts)
        met = tiles["Firm orders met" if plan.model.only_orders else "Demand met"]
        if plan.missing_tons:
            short, missing = words.served.short_farms, f"{words.tons(plan.missing_tons)} missing"
            if plan.network.format_version > 1:
                missing += f", {counted(short, 'farm')} short" if short else ", no farm short of a batch"
            met.show_figure(words.demand_met, missing, "error" if short else "muted")
        else:
            met.show_figure(words.demand_met, "nothing is missing", "good")
        if plan.gap is None:
            tiles["Proven gap"].show_figure("Not proven", "rules are broken" if plan.broken_rules else "no bound")
        elif plan.is_proven_best:
            tiles["Proven gap"].show_figure("None", "proven the best possible", "good")
        else:
            share = words.gap_percent if words.gap_amount and words.gap_percent else "from the best"
            tiles["Proven gap"].show_figure(f"≤ {words.gap_amount or words.gap_percent or '?'}", share)

    def _request_ceiling(self) -> None:
        self.ceiling_requested.emit(self._ceiling)
