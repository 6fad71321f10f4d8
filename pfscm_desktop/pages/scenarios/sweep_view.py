"""A sweep's verdict and its two charts."""

from PySide6.QtWidgets import QHBoxLayout, QStackedLayout, QVBoxLayout, QWidget

from pfscm_desktop import theme
from pfscm_desktop.pages.scenarios.parts import invitation
from pfscm_desktop.plots.curve import Curves
from pfscm_desktop.reports.card import ChartCard
from pfscm_desktop.tables.number_format import format_number
from pfscm_engine.reports.comparison.sweeps import Sweep

_INVITATION = "Choose a value and a range. Each point is planned, and cost and missing tons are plotted against it."
_NET_COST = "Net cost also counts the worth of yield and PUE, so it is the line that shows what pays."
_SHORT = "Where tons are missing, a lower cost is no saving."


class SweepView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.verdict, self.subject = theme.label(role="heading", wrap=True), theme.label(role="muted", wrap=True)
        self.cost, self.missing = Curves(), Curves()
        self._cards = (ChartCard(self.cost), ChartCard(self.missing))
        content, charts = QWidget(), QHBoxLayout()
        charts.addWidget(self._cards[0], 3)
        charts.addWidget(self._cards[1], 2)
        column = QVBoxLayout(content)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.verdict)
        column.addWidget(self.subject)
        column.addLayout(charts, 1)
        self._faces = QStackedLayout(self)
        self._faces.addWidget(invitation("Where does more stop paying?", _INVITATION))
        self._faces.addWidget(content)

    def show_sweep(self, sweep: Sweep | None, *, is_whole: bool = True) -> None:
        """Part of a range says nothing of where gains end, so it gets no verdict."""
        self._faces.setCurrentIndex(int(sweep is not None))
        if sweep is None:
            return
        self.verdict.setText(sweep.verdict(format_number) if is_whole else "Sweeping…")
        costs, missing = sweep.cost_curves(), sweep.missing_curve()
        has_net_cost = len(costs.measures) > 2
        is_short = any(plan.missing_tons for _, plan in sweep.points)
        notes = (f"Across: {sweep.subject}, {sweep.axis}.", _NET_COST * has_net_cost, _SHORT * is_short)
        self.subject.setText(" ".join(filter(None, notes)))
        enough = sweep.stops_paying_at if is_whole else None
        mark = None if enough is None else (enough, "More stops paying")
        self.cost.show_report(costs, mark, 10 * sweep.widest_gap + 1)
        self.missing.show_report(missing)
        for card, report in zip(self._cards, (costs, missing), strict=True):
            card.caption(report.title, report)
