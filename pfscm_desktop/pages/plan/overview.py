"""The Overview tab: the headline figures, the costs, the uptake and the proof."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QPushButton

from pfscm_desktop.pages.plan.tabs import PlanTab
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.cards import FigureCard, TextCard
from pfscm_desktop.widgets.formatting import format_number, with_unit
from pfscm_desktop.widgets.layouts import hbox
from pfscm_desktop.widgets.plots.bars import MonthBars, RowBars
from pfscm_desktop.widgets.reports.chart_card import ChartCard
from pfscm_engine import Plan, Status
from pfscm_engine.facade.plans import Sentences, ceiling_to_offer, cost_shares, uptake_table, worthiest_limits

_FIGURES = {
    "Total cost": "Materials, production, recycling, holding and transport, over all months.",
    "Crop yield": "The extra crop that the delivered fertilizer gives.",
    "PUE": "Phosphorus use efficiency: the tons that crops take up or that can be recovered, less production losses.",
    "Phosphate recycled": "The share of the plants' phosphate that comes from the recycling centre.",
    "Demand met": "The share of the farms' uptake demand that is delivered, farm by farm and month by month.",
    "Proven gap": "No plan can be better than this one by more. It counts yield and PUE at their weights.",
}


class OverviewTab(PlanTab):
    ceiling_requested = Signal(float)
    limits_requested = Signal()

    def __init__(self) -> None:
        super().__init__(scrolls=True)
        self._ceiling: float | None = None
        self.tiles = {name: FigureCard(name, meaning) for name, meaning in _FIGURES.items()}
        self._costs, self._uptake = RowBars(), MonthBars(stacked=False)
        self.cost_card, self.uptake_card = ChartCard(self._costs), ChartCard(self._uptake)
        self.proof, self.limits, self.advice = TextCard(), TextCard(), TextCard()
        self.ceiling_button, self.limits_button = QPushButton(), QPushButton()
        self.ceiling_button.clicked.connect(self._request_ceiling)
        self.limits_button.clicked.connect(self.limits_requested)
        self.advice.column.addWidget(self.ceiling_button, alignment=Qt.AlignmentFlag.AlignLeft)
        self.limits.column.addWidget(self.limits_button, alignment=Qt.AlignmentFlag.AlignLeft)

        figures = hbox(*((tile, 1) for tile in self.tiles.values()))
        charts = hbox((self.cost_card, 4), (self.uptake_card, 5))
        remarks = hbox((self.proof, 1), (self.limits, 1), (self.advice, 1))
        self.body.addLayout(figures)
        self.body.addLayout(charts, 1)
        self.body.addLayout(remarks)

    def show_plan(self, plan: Plan) -> None:
        words = Sentences(plan, format_number)
        self._show_figures(plan, words)
        costs, uptake = cost_shares(plan.figures, plan.currency), uptake_table(plan.model, plan.achievement)
        self._costs.show_report(costs)
        self.cost_card.caption(f"The six costs ({plan.currency})", costs)
        self._uptake.show_report(uptake, {"Demanded": "outline", "Delivered": "accent", "Missing": "error"})
        self.uptake_card.caption("Uptake delivered against uptake demanded (t)", uptake)

        self.proof.set_message(
            words.gap, words.verdict if plan.status is Status.COMPLETE else "", words.provenance, words.making
        )
        self._show_limits(plan)
        over_delivers = plan.achievement.over_delivers
        self.advice.set_message("Farms get far more than they ask for" if over_delivers else "Uptake", words.uptake)
        self._ceiling = ceiling_to_offer(plan.model, plan.achievement)
        self.ceiling_button.setVisible(self._ceiling is not None)
        if self._ceiling is not None:
            self.ceiling_button.setText(f"Set the uptake ceiling to {format_number(self._ceiling)} × demand")
        theme.set_role(self.advice, "info-note" if over_delivers else "card")

    def _show_limits(self, plan: Plan) -> None:
        worthiest = worthiest_limits(plan)
        if plan.proof.causes:
            self.limits.set_message("The main cause", plan.proof.causes[0].sentence)
        elif len(worthiest):
            worth = with_unit(worthiest.values[0, 0], worthiest.measures[0])
            sentence = f"One more ton of it in every month is worth {worth}, with yield and PUE at their weights."
            self.limits.set_message(f"The main bottleneck: {worthiest.labels[0, 0]}", sentence)
        elif plan.proof.farm_marginal_cost is None:
            self.limits.set_message(
                "Bottlenecks", "They are not known for this plan. Run again, to the end, to get them."
            )
        else:
            self.limits.set_message("No bottleneck", "More capacity anywhere would not improve the plan.")
        self.limits_button.setText("See the causes" if plan.proof.causes else "See the bottlenecks")
        self.limits_button.setVisible(bool(plan.proof.causes or len(worthiest)))

    def _show_figures(self, plan: Plan, words: Sentences) -> None:
        achieved, figures, tiles = plan.achievement, plan.figures, self.tiles

        def per_ton(figure: float, decimals: int, unit: str) -> str:
            value = achieved.per_ton(figure)
            return (
                "nothing is delivered" if value is None else f"{format_number(value, decimals)} {unit} per t delivered"
            )

        tiles["Total cost"].show_figure(words.money(plan.total_cost), per_ton(plan.total_cost, 2, plan.currency))
        tiles["Crop yield"].show_figure(words.tons(figures.crop_yield), per_ton(figures.crop_yield, 3, "t"))
        tiles["PUE"].show_figure(words.tons(figures.pue), per_ton(figures.pue, 3, "t"))
        if achieved.recycled_share is None:
            tiles["Phosphate recycled"].show_figure("–", "no phosphate is used")
        else:
            amounts = f"{words.tons(achieved.recycled_tons)} of {words.tons(achieved.phosphate_tons)}"
            tiles["Phosphate recycled"].show_figure(words.percent(achieved.recycled_share), amounts)
        if plan.missing_tons:
            tiles["Demand met"].show_figure(words.demand_met, f"{words.tons(plan.missing_tons)} missing", "error")
        else:
            tiles["Demand met"].show_figure(words.demand_met, "nothing is missing", "good")
        if plan.gap is None:
            tiles["Proven gap"].show_figure("Not proven", "rules are broken" if plan.broken_rules else "no bound")
        elif plan.is_proven_best:
            tiles["Proven gap"].show_figure("None", "proven the best possible", "good")
        else:
            share = f"{words.gap_percent} from the best" if words.gap_amount and words.gap_percent else "from the best"
            tiles["Proven gap"].show_figure(f"≤ {words.gap_amount or words.gap_percent or '?'}", share)

    def _request_ceiling(self) -> None:
        self.ceiling_requested.emit(self._ceiling)
