"""Shows one study's findings: its sentences, charts and tables."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QPushButton, QStackedWidget, QWidget

from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.cards import Card, ElidedLabel, NoticeBar
from pfscm_desktop.widgets.fields import ButtonBar, drop_down
from pfscm_desktop.widgets.layouts import hbox, scrolling, vbox
from pfscm_desktop.widgets.plots.bars import RowBars
from pfscm_desktop.widgets.plots.lines import SeriesPlot
from pfscm_desktop.widgets.reports.chart_card import ChartCard
from pfscm_desktop.widgets.reports.view import ReportView
from pfscm_engine.facade.plans import Bars, Plot
from pfscm_engine.facade.studies import KEY, StudyResult

CHARTS, TABLES = "Findings", "Tables"
_TAKE = "Take this plan"
_HINT = "Click a point to take its weights and its plan. Undo brings your weights back."


class FindingsView(QWidget):
    run_requested = Signal()
    export_requested = Signal()
    point_chosen = Signal(object)
    winner_chosen = Signal(object)

    def __init__(self, findings: StudyResult) -> None:
        super().__init__()
        self.findings, self._points = findings, {point.name: point for point in findings.points}
        self._reports = (*findings.tables, *findings.runs)
        self.choices, title = ButtonBar((CHARTS, TABLES)), ElidedLabel("heading")
        title.show_text(findings.title)
        self.apply_button, self.export_button = QPushButton("Apply the winner"), QPushButton("Export report…")
        self.apply_button.setToolTip("Puts these settings under Advanced on the Run page.")
        self.notice = NoticeBar("warning")
        self.cards = [self._card(chart) for chart in findings.charts]
        self.table, self.table_choice = ReportView(), drop_down("Table", [each.title for each in self._reports], 18)
        self.table.tools.insertWidget(0, self.table_choice)
        self._body = QStackedWidget()
        self._body.addWidget(self._charts())
        self._body.addWidget(self.table)

        top = hbox((title, 1), self.choices, self.apply_button, self.export_button)
        vbox(top, self.notice, (self._body, 1), parent=self)
        self.apply_button.setVisible(findings.winner is not None)

        self.choices.changed.connect(self._show_choice)
        self.table_choice.currentIndexChanged.connect(self._show_choice)
        self.table.action_wanted.connect(lambda row: self.point_chosen.emit(findings.points[row]))
        self.apply_button.clicked.connect(lambda: self.winner_chosen.emit(findings.winner))
        self.export_button.clicked.connect(self.export_requested)
        self.notice.button.clicked.connect(self.run_requested)
        self.set_out_of_date(False)

    def set_out_of_date(self, is_out_of_date: bool) -> None:
        if is_out_of_date:
            said = f"Out of date: the network has changed since this study. {self.findings.unfinished}"
            self.notice.set_message(said.strip(), "Run again")
        else:
            self.notice.set_message(self.findings.unfinished, "Go on")

    def mark_taken(self, name: str | None) -> None:
        for card in self.cards:
            if isinstance(plot := card.chart, SeriesPlot) and self._is_clickable(plot.plot):
                names = plot.plot.report.names(KEY).tolist()
                if plot.ringed != (row := names.index(name) if name in names else None):
                    plot.ring(row)
                    card.caption(plot.plot.title, plot.plot.report)

    def _is_clickable(self, plot: Plot) -> bool:
        return bool(self._points) and KEY in plot.report.keys

    def _card(self, chart: Bars | Plot) -> ChartCard:
        drawn: RowBars | SeriesPlot
        if isinstance(chart, Plot):
            drawn = SeriesPlot(chart, clickable=self._is_clickable(chart))
            drawn.row_clicked.connect(partial(self._choose_point, chart))
        else:
            drawn = RowBars()
            drawn.show_report(chart.report)
        card = ChartCard(drawn)
        card.caption(chart.title, chart.report)
        card.setMinimumHeight(20 * self.fontMetrics().height())
        return card

    def _choose_point(self, plot: Plot, row: int) -> None:
        self.point_chosen.emit(self._points[plot.report.names(KEY)[row]])

    def _charts(self) -> QWidget:
        words, findings = Card(), self.findings
        words.column.setSpacing(5)
        sentences = [*((each, "") for each in findings.verdict), *((each, "muted") for each in findings.caveats)]
        for text, role in sentences + [(_HINT, "heading")] * bool(self._points):
            label = theme.label(text, role, wrap=True)
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            words.column.addWidget(label)
        content = QWidget()
        grid = QGridLayout(content)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(words, 0, 0, 1, 2)
        words.setVisible(bool(sentences))
        for position, card in enumerate(self.cards):
            row, column = divmod(position, 2)
            grid.addWidget(card, row + 1, column, 1, 2 if not column and card is self.cards[-1] else 1)
            grid.setColumnStretch(column, 1)
            grid.setRowStretch(row + 1, 1)
        grid.setRowStretch(1, 1)
        return scrolling(content)

    def _show_choice(self) -> None:
        shows_table = self.choices.current == TABLES and bool(self._reports)
        if shows_table:
            position = self.table_choice.currentIndex()
            self.table.filter.clear()
            self.table.offer_action(_TAKE if self._points and not position else "")
            self.table.show_report(self._reports[position])
        self._body.setCurrentIndex(int(shows_table))
