import re
from dataclasses import replace

from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QAbstractButton, QLabel, QWidget

from pfscm_desktop.pages.plan.page import TABS
from pfscm_desktop.widgets.reports.chart_card import ChartCard
from pfscm_desktop.widgets.reports.view import ReportView
from pfscm_engine.model.build import build_model
from pfscm_engine.reports.service import Service
from tests.company import typed
from tests.orders import campaign_plan, orders_plan, short_orders_plan
from tests.plans import worked_plan

LEFT = Qt.MouseButton.LeftButton
ADDED = {"Margin", "Service", "Lines", "Logistics"}


def titles(page):
    return [title for at, title in enumerate(TABS) if page.tabs.isTabVisible(at)]


def test_an_error_on_showing_the_page_is_reported_and_does_not_crash(qtbot, page, monkeypatch):
    page.hide()
    page.show_plan(orders_plan())
    monkeypatch.setattr(Service, "by_month", lambda _self: [][0])
    with qtbot.captureExceptions() as errors:
        page.show()
    assert [kind for kind, *_ in errors] == [IndexError]


def test_the_overview_leads_with_margin_and_service(qtbot, page, tab_of):
    plan = short_orders_plan()
    overview = tab_of(plan, "Overview")
    figures = [(name, tile.figure.text()) for name, tile in overview.tiles.items() if tile.isVisible()]
    assert figures[:2] == [("Margin", f"{plan.margin:,.0f} USD"), ("Service", "76.9%")]
    assert overview.tiles["Firm orders met"].detail.text() == "10.0 t missing, 1 farm short"
    qtbot.mouseClick(overview.service_button, LEFT)
    assert page.tabs.tabText(page.tabs.currentIndex()) == "Service"
    assert page.open_tab("Service").chooser.view.shown.labels[0].tolist() == ["Co-op", "MAP", "Jan 2027", "short"]
    page.show_plan(worked_plan())
    assert (page.tabs.currentIndex(), ADDED & set(titles(page))) == (0, set())


def test_no_tab_speaks_of_agronomy(page, tab_of):
    tab_of(short_orders_plan(), "Overview")
    assert set(titles(page)) >= ADDED
    for title in titles(page):
        shown = [each for each in tab_of(page.plan, title).findChildren(QWidget) if each.isVisibleTo(page)]
        said = [each.toolTip() for each in shown]
        said += [each.text() for each in shown if isinstance(each, QLabel | QAbstractButton)]
        reports = [each.report for each in shown if isinstance(each, ChartCard)]
        reports += [each.shown for each in shown if isinstance(each, ReportView)]
        said += [f"{each.headers} {each.labels.tolist()}" for each in reports]
        assert reports
        assert not re.search("yield|PUE|uptake|recycl", " ".join(said), re.IGNORECASE), title


def test_a_crumb_raises_no_alarm(page, tab_of):
    network = typed(orders_plan().network, "Orders", 0, "Jan 2027", 10.4)
    overview = tab_of(replace(orders_plan(), network=network, model=build_model(network)), "Overview")
    assert (page.alarm.isVisible(), page.crumbs.isVisible()) == (False, True)
    assert overview.tiles["Firm orders met"].detail.text() == "0.40 t missing, no farm short of a batch"


def test_the_campaign_chart_has_each_lines_products_setups_and_idle_hours(tab_of):
    chart = tab_of(campaign_plan(), "Lines").chart
    hours = ["Works · Granulator, Feb 2027", "DAP: 5.0 h", "(set-ups): 6.0 h", "(idle): 489.0 h"]
    assert chart.describe(QPointF(1, 1)).splitlines() == hours
    colours, image = {entry.name: entry.colour.name() for entry in chart.legend()}, chart.grab().toImage()
    drawn = [image.pixelColor(chart.pixel_of(x, 0.7).toPoint()).name() for x in (-0.47, 0)]
    assert drawn == [colours["MAP"], colours["(idle)"]]


def test_logistics_offers_only_what_the_network_has(qtbot, tab_of):
    chooser = tab_of(campaign_plan(), "Logistics").chooser
    qtbot.mouseClick(chooser.choices.buttons["Optional sites"], LEFT)
    assert chooser.view.shown.names("Status").tolist() == ["open", "closed"]
    assert "The plan closes <b>Shed</b>." in tab_of(campaign_plan(), "Overview").proof.text.text()
    tab = tab_of(orders_plan(), "Logistics")
    offered = [title for title, button in chooser.choices.buttons.items() if button.isVisible()]
    assert offered == ["Safety stock", "Goods in transit", "Contracts taken"]
    assert (tab.card.isVisible(), tab.card.report.names("Figure").tolist()) == (True, ["Stock", "Safety stock"])
