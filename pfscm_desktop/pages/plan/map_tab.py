"""The Map tab, with its choice of legs, item and month, and the plan of the site that is clicked."""

from PySide6.QtCore import QStringListModel, Qt
from PySide6.QtGui import QIcon, QPixmap
from PySide6.QtWidgets import QCheckBox, QComboBox, QCompleter, QLineEdit, QPushButton, QSplitter

from pfscm_desktop.pages.plan.tabs import PlanTab
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.fields import refill
from pfscm_desktop.widgets.formatting import counted
from pfscm_desktop.widgets.layouts import STRETCH, as_widget, scrolling, vbox
from pfscm_desktop.widgets.plots.flow_map import FlowMap, leg_colour
from pfscm_desktop.widgets.reports.chart_card import ChartCard
from pfscm_desktop.widgets.reports.grid import ReportGrid
from pfscm_engine import Plan
from pfscm_engine.facade.plans import LEACHATE, LEG_ORIGINS, LEGS, PlanMap, listed

_PANEL_WIDTH = 190
_MOST_UNPLACED = 6


class MapTab(PlanTab):
    def __init__(self) -> None:
        super().__init__()
        self._shown: PlanMap | None = None
        self.map = FlowMap()
        self.card = ChartCard(self.map)
        self.legs = {leg: QCheckBox(leg) for leg in LEG_ORIGINS}
        # Every farm sends leachate to the one centre, which would hide the other legs at first sight.
        for leg, box in self.legs.items():
            box.setChecked(leg != LEGS[-1])
        self.item, self.month = theme.named(QComboBox(), "Product or material"), theme.named(QComboBox(), "Month")
        self.finder = QLineEdit(placeholderText="Find a site", clearButtonEnabled=True)
        self._site_names = QStringListModel(self)
        completer = QCompleter(self._site_names, self)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        self.finder.setCompleter(completer)
        self.fit_button, self.note = QPushButton("Show all"), theme.label(role="warning", wrap=True)
        hint = theme.label("Click a site for its plan. Drag to move, and turn the wheel to zoom.", "muted", wrap=True)
        self.site_title, self.site_grid = theme.label(role="heading"), ReportGrid()

        self._site_panel = as_widget(vbox(self.site_title, self.site_grid))
        self._site_panel.hide()
        column = vbox(
            self.item, self.month, *self.legs.values(), self.finder, self.fit_button, self.note, hint, STRETCH
        )
        controls = scrolling(as_widget(column))
        controls.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        controls.setFixedWidth(max(_PANEL_WIDTH, *(box.sizeHint().width() + 36 for box in self.legs.values())))
        splitter = QSplitter(childrenCollapsible=False, handleWidth=8)
        for part in (controls, self.card, self._site_panel):
            splitter.addWidget(part)
        splitter.setSizes([_PANEL_WIDTH, 1100, 900])
        self.body.addWidget(splitter)

        for box in self.legs.values():
            box.clicked.connect(self._show_lanes)
        self.item.activated.connect(self._choose_item)
        self.month.activated.connect(self._show_lanes)
        self.finder.textChanged.connect(self._find)
        self.fit_button.clicked.connect(self.map.fit)
        self.map.site_clicked.connect(self.finder.setText)
        self._colour_legs()
        theme.on_change(self._colour_legs)

    def show_plan(self, plan: Plan) -> None:
        self._shown = shown = PlanMap(plan)
        refill(self.item, ["All items", *shown.items])
        refill(self.month, ["All months", *plan.model.months])
        for leg, box in self.legs.items():
            box.setEnabled(leg in shown.legs)
            box.setVisible(leg in shown.legs or (leg in LEGS and plan.network.format_version == 1))
        self._site_names.setStringList(list(shown.sites.names))
        self.map.show_sites(shown.sites)
        unplaced = shown.sites.unplaced
        names = listed(unplaced, _MOST_UNPLACED) if unplaced else ""
        self.note.setText(
            f"Not drawn, for lack of coordinates: {counted(len(unplaced), 'site')} ({names}), with any lanes there."
        )
        self.note.setToolTip(theme.tooltip(", ".join(unplaced[: 20 * _MOST_UNPLACED])))
        self.note.setVisible(bool(unplaced))
        self._show_lanes()
        self._find()

    def _choose_item(self) -> None:
        if self.item.currentText() == LEACHATE:
            self.legs[LEGS[-1]].setChecked(True)
        self._show_lanes()

    def _show_lanes(self) -> None:
        assert self._shown is not None
        item = self.item.currentText() if self.item.currentIndex() else None
        month = self.month.currentIndex() - 1 if self.month.currentIndex() else None
        lanes = self._shown.lanes([leg for leg, box in self.legs.items() if box.isChecked()], item, month)
        self.map.show_lanes(lanes)
        self.card.caption(
            f"{item or 'All flows'}, {'all months' if month is None else self.month.currentText()}", lanes
        )

    def _find(self) -> None:
        assert self._shown is not None
        site = self._shown.find(self.finder.text())
        self.map.choose(site or "")
        self._site_panel.setVisible(site is not None)
        if site is not None:
            self.site_title.setText(f"{site}: {self._shown.kinds[site].lower()}, in tons")
            self.site_grid.show_report(self._shown.site_plan(site))

    def _colour_legs(self) -> None:
        for leg, box in self.legs.items():
            swatch = QPixmap(14, 4)
            swatch.fill(leg_colour(leg))
            box.setIcon(QIcon(swatch))
