"""The Sweep tab, which tries one value over a range, and plots cost and missing tons against it."""

from contextlib import suppress

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFormLayout, QLineEdit, QPushButton, QSpinBox, QWidget

from pfscm_desktop.document.document import Document
from pfscm_desktop.pages.scenarios.fields import ValueFields
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.cards import Card, NoticeBar
from pfscm_desktop.widgets.fields import drop_down, refill, typed_number
from pfscm_desktop.widgets.formatting import format_exact, format_number
from pfscm_desktop.widgets.layouts import hbox, placeholder_page, stacked, vbox
from pfscm_desktop.widgets.plots.lines import CurvePlot
from pfscm_desktop.widgets.reports.chart_card import ChartCard
from pfscm_engine import InputError
from pfscm_engine.facade.scenarios import (
    BASE,
    LEVERS,
    MOST_POINTS,
    Sweep,
    SweepRequest,
    evenly,
    present_values,
    scenario_names,
)
from pfscm_engine.facade.tables import EditError

_PLACEHOLDER = "Choose a value and a range. Each point is planned, and money and missing tons are plotted against it."


class SweepView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.verdict, self.subject = theme.label(role="heading", wrap=True), theme.label(role="muted", wrap=True)
        self.cost, self.missing = CurvePlot(), CurvePlot()
        self._cards = (ChartCard(self.cost), ChartCard(self.missing))
        content = QWidget()
        charts = hbox((self._cards[0], 3), (self._cards[1], 2))
        vbox(self.verdict, self.subject, (charts, 1), parent=content)
        self._stack = stacked(placeholder_page("Where does more stop paying?", _PLACEHOLDER), content, parent=self)

    def show_sweep(self, sweep: Sweep | None, *, is_whole: bool = True) -> None:
        """Plots a sweep. Part of a range says nothing of where gains end, so it gets no verdict."""
        self._stack.setCurrentIndex(int(sweep is not None))
        if sweep is None:
            return
        self.verdict.setText(sweep.verdict(format_number) if is_whole else "Sweeping…")
        costs, missing = sweep.cost_curves(), sweep.missing_curve()
        self.subject.setText(f"Across: {sweep.subject}, {sweep.axis}. {sweep.note}".strip())
        enough = sweep.stops_paying_at if is_whole else None
        mark = None if enough is None else (enough, "More stops paying")
        self.cost.show_report(costs, mark, 10 * sweep.widest_gap + 1)
        self.missing.show_report(missing)
        for card, report in zip(self._cards, (costs, missing), strict=True):
            card.caption(report.title, report)


class SweepTab(QWidget):
    sweep_requested = Signal(object)
    export_requested = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        what, how = QFormLayout(), QFormLayout()
        self.fields = ValueFields(what, [lever for lever in LEVERS if lever.is_number], document.base)
        self.way = drop_down("Way", ["Move it by a percentage", "Set it to a value"])
        self.first, self.last = theme.named(QLineEdit("-50"), "From"), theme.named(QLineEdit("50"), "To")
        self.points = theme.named(QSpinBox(minimum=2, maximum=MOST_POINTS, value=11, suffix=" points"), "Points")
        self.within = drop_down("On top of")
        self.start, self.export = theme.primary_button("Sweep"), QPushButton("Export…")
        self.hint, self.out_of_date, self.view = theme.label(role="muted", wrap=True), NoticeBar("warning"), SweepView()
        self.export.setEnabled(False)

        card = Card(compact=True)
        ends = hbox(self.first, theme.label("to"), self.last, self.points)
        buttons = hbox((self.hint, 1), self.export, self.start)
        how.addRow("&How", self.way)
        how.addRow("From", ends)
        how.addRow("&On top of", self.within)
        how.addRow(buttons)
        forms = hbox(spacing=24)
        for form in (what, how):
            form.setSpacing(6)
            forms.addLayout(form, 1)
        card.column.addLayout(forms)
        vbox(card, self.out_of_date, (self.view, 1), parent=self, margins=(0, 8, 0, 0))

        for signal in (self.start.clicked, self.out_of_date.button.clicked, self.last.returnPressed):
            signal.connect(self._request)
        self.export.clicked.connect(self.export_requested)
        self.fields.changed.connect(self._show_values)
        self.within.currentIndexChanged.connect(self._show_values)
        self.way.currentIndexChanged.connect(self._clear_range)
        document.changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def set_out_of_date(self, is_out_of_date: bool) -> None:
        self.out_of_date.set_out_of_date(is_out_of_date, "sweep", "Sweep again")

    def show_request(self, request: SweepRequest) -> None:
        """Fills in the form as it was for a saved sweep, so that "Sweep again" repeats it."""
        refill(self.within, [BASE, *scenario_names(self._document.base)], request.within or BASE)
        self.fields.show_network(self._document.base)
        self.fields.show_change(request.cells)
        self.way.setCurrentIndex(0 if request.percent else 1)
        self.first.setText(format_exact(request.values[0]))
        self.last.setText(format_exact(request.values[-1]))
        self.points.setValue(len(request.values))

    def show_error(self, message: str) -> None:
        self.hint.setText(message)
        theme.set_role(self.hint, "error")

    def _refresh(self) -> None:
        if self.isVisible():
            refill(self.within, [BASE, *scenario_names(self._document.base)])
            self.fields.show_network(self._document.base)

    @property
    def _within(self) -> str | None:
        return self.within.currentText() if self.within.currentIndex() > 0 else None

    def _show_values(self) -> None:
        values = ""
        with suppress(EditError):
            values = present_values(self._document.base, self._within, self.fields.cells())
        self.hint.setText(f"It is now {values}." if values else "")
        theme.set_role(self.hint, "muted")

    def _clear_range(self, way: int) -> None:
        """Resets the range when its kind changes, so that percentages do not pass for tons."""
        self.first.setText("" if way else "-50")
        self.last.setText("" if way else "50")

    def _request(self) -> None:
        self._show_values()
        try:
            first, last = (
                typed_number(end, "Type a number for each end of the range.") for end in (self.first, self.last)
            )
            values = evenly(first, last, self.points.value())
            request = SweepRequest(self.fields.cells(), values, self.way.currentIndex() == 0, self._within)
        except (EditError, InputError) as error:
            self.show_error(str(error))
        else:
            self.sweep_requested.emit(request)
