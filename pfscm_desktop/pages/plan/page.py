"""The Plan page: notices about the whole plan, above its tabs."""

import sys

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTabWidget, QToolButton, QWidget

from pfscm_desktop.pages.plan.charts import CapacityTab, MonthlyChartsTab
from pfscm_desktop.pages.plan.map_tab import MapTab
from pfscm_desktop.pages.plan.operations import LinesTab, LogisticsTab, MarginTab, ServiceTab
from pfscm_desktop.pages.plan.overview import OverviewTab
from pfscm_desktop.pages.plan.shortfall import ShortfallTab
from pfscm_desktop.pages.plan.tabs import (
    BottlenecksTab,
    BrokenRulesTab,
    CostToServeTab,
    PlanTab,
    TablesTab,
    WarningsTab,
)
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.cards import NoticeBar
from pfscm_desktop.widgets.formatting import counted, format_number
from pfscm_desktop.widgets.layouts import as_widget, hbox, placeholder_page, stacked, vbox
from pfscm_engine import Plan, Status
from pfscm_engine.facade.plans import Sentences, line_reports, logistics_reports, margin_reports, service_reports

_BROKEN, _SHORTFALL, _WARNINGS = "Broken rules", "Shortfall", "Warnings"
_BOTTLENECKS = "Bottlenecks"
TABS: dict[str, type[PlanTab]] = {
    "Overview": OverviewTab,
    _BROKEN: BrokenRulesTab,
    _SHORTFALL: ShortfallTab,
    "Margin": MarginTab,
    "Service": ServiceTab,
    "Lines": LinesTab,
    "Logistics": LogisticsTab,
    "Charts": MonthlyChartsTab,
    "Capacity": CapacityTab,
    "Map": MapTab,
    "Tables": TablesTab,
    "Cost to serve": CostToServeTab,
    _BOTTLENECKS: BottlenecksTab,
    _WARNINGS: WarningsTab,
}
_REPORTS = {"Margin": margin_reports, "Service": service_reports, "Lines": line_reports, "Logistics": logistics_reports}
"""The tabs that show only where the plan has such reports."""
_PLACEHOLDER = "Run the network to see what to buy, make, ship and store, and what it costs."
_WIDEST_SUBJECT = 320


class PlanPage(QWidget):
    """Shows a plan in tabs. Each is built, and given the plan, only when it is on view."""

    run_requested = Signal()
    export_requested = Signal()
    ceiling_requested = Signal(float)
    relief_wanted = Signal(object)
    """Emitted with the Bottleneck or the Cause that the user wants to try relieving."""

    def __init__(self) -> None:
        super().__init__()
        self.plan: Plan | None = None
        self._built: dict[str, PlanTab] = {}
        self._filled: set[str] = set()
        self.alarm, self.warning, self.out_of_date = NoticeBar("error"), NoticeBar("warning"), NoticeBar("warning")
        self.crumbs = NoticeBar("warning")
        self.tabs = QTabWidget()
        for title in TABS:
            self.tabs.addTab(as_widget(vbox()), title)
        self.export_button = QToolButton(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.export_button.setText("Export to Excel…")
        theme.set_icon(self.export_button, "export")
        self.subject = theme.label(role="heading")
        corner = as_widget(hbox(self.subject, self.export_button))
        self.tabs.setCornerWidget(corner)
        self.run_button = theme.primary_button("Run")

        content = as_widget(
            vbox(self.alarm, self.crumbs, self.out_of_date, self.warning, self.tabs, margins=(12, 6, 12, 10), spacing=4)
        )
        self._stack = stacked(placeholder_page("No plan yet", _PLACEHOLDER, self.run_button), content, parent=self)

        self.tabs.currentChanged.connect(self._fill_current)
        self.alarm.button.clicked.connect(self._show_trouble)
        self.crumbs.button.clicked.connect(self._show_trouble)
        self.warning.button.clicked.connect(self._show_warnings)
        self.out_of_date.button.clicked.connect(self.run_requested)
        self.run_button.clicked.connect(self.run_requested)
        self.export_button.clicked.connect(self.export_requested)

    def show_plan(self, plan: Plan | None) -> None:
        self.plan = plan
        self._filled.clear()
        self._stack.setCurrentIndex(int(plan is not None))
        self.set_out_of_date(False)
        if plan is None:
            self.tabs.setCurrentIndex(0)
            return
        words = Sentences(plan, format_number)
        # Which what-if this is must show on every tab, or its tons could be taken for the base plan's.
        subject = f"Scenario: {plan.run.scenario}" if plan.run.scenario else ""
        self.subject.setText(
            self.subject.fontMetrics().elidedText(subject, Qt.TextElideMode.ElideRight, _WIDEST_SUBJECT)
        )
        self.subject.setToolTip(theme.tooltip(subject))
        trouble = "" if plan.status is Status.COMPLETE else f"{words.verdict} {words.least_missing}".strip()
        is_grave = bool(plan.broken_rules or words.served.short_farms)
        self.alarm.set_message(trouble * is_grave, "See which" if plan.broken_rules else "See why")
        self.crumbs.set_message(trouble * (not is_grave), "See why")
        others = f" ({counted(len(plan.warnings), 'warning')} in all)" if len(plan.warnings) > 1 else ""
        self.warning.set_message(plan.warnings[0] + others if plan.warnings else "", "See all" if others else "")
        applies = {_BROKEN: plan.broken_rules, _SHORTFALL: plan.missing_tons or plan.proof.causes, _WARNINGS: others}
        applies |= {title: bool(reports(plan)) for title, reports in _REPORTS.items()}
        if not applies.get(self.tabs.tabText(self.tabs.currentIndex()), True):
            self.tabs.setCurrentIndex(0)
        for title, reason in applies.items():
            # A call that changes nothing makes Qt forget the layout that an earlier call asked for.
            if self.tabs.isTabVisible(at := list(TABS).index(title)) != bool(reason):
                self.tabs.setTabVisible(at, bool(reason))
        self._fill_current()

    def set_out_of_date(self, is_out_of_date: bool) -> None:
        self.out_of_date.set_out_of_date(is_out_of_date, "plan", "Run again")

    def open_tab(self, title: str) -> PlanTab:
        """Brings one of `TABS` to the front."""
        self.tabs.setCurrentIndex(list(TABS).index(title))
        return self._fill(title)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        try:
            self._fill_current()
        except Exception as error:
            # On Python 3.11, PySide crashes on an error from C, such as numpy's, that leaves an event handler uncaught.
            sys.excepthook(type(error), error, error.__traceback__)

    def _fill_current(self) -> None:
        if self.plan is not None and self.isVisible():
            self._fill(list(TABS)[self.tabs.currentIndex()])

    def _fill(self, title: str) -> PlanTab:
        is_new = title not in self._built
        if is_new:
            self._built[title] = TABS[title]()
            self._built[title].relief_wanted.connect(self.relief_wanted)
        tab = self._built[title]
        if is_new and isinstance(tab, OverviewTab):
            tab.ceiling_requested.connect(self.ceiling_requested)
            tab.limits_requested.connect(self._show_limits)
            tab.service_requested.connect(self._show_service)
        if self.plan is not None and title not in self._filled:
            tab.show_plan(self.plan)
            self._filled.add(title)
        if is_new:
            self.tabs.widget(list(TABS).index(title)).layout().addWidget(tab)  # type: ignore[union-attr]
        return tab

    def _show_trouble(self) -> None:
        self.open_tab(_BROKEN if self.plan and self.plan.broken_rules else _SHORTFALL)

    def _show_limits(self) -> None:
        self.open_tab(_SHORTFALL if self.plan and self.plan.proof.causes else _BOTTLENECKS)

    def _show_service(self) -> None:
        self.open_tab("Service")

    def _show_warnings(self) -> None:
        self.open_tab(_WARNINGS)
