from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QTextDocumentFragment
from PySide6.QtWidgets import QLabel, QScrollArea

from pfscm_desktop.pages.plan.page import TABS
from pfscm_desktop.widgets import theme
from pfscm_engine.reports.plan import Run
from tests.networks import tiny_network
from tests.plans import oddly_named_plan, plan_of, short_plan, starter_plan, worked_plan

LEFT = Qt.MouseButton.LeftButton


def titles(page):
    return [page.tabs.tabText(at) for at in range(page.tabs.count()) if page.tabs.isTabVisible(at)]


def current(page):
    return page.tabs.tabText(page.tabs.currentIndex())


def test_with_no_plan_the_page_offers_a_run(qtbot, page):
    assert not page.tabs.isVisible()
    with qtbot.waitSignal(page.run_requested):
        qtbot.mouseClick(page.run_button, LEFT)


def test_the_overview_has_the_headline_figures(page, tab_of):
    tiles = tab_of(worked_plan(), "Overview").tiles
    assert {name: tile.figure.text() for name, tile in tiles.items()} == {
        "Total cost": "32,165 USD",
        "Crop yield": "48.0 t",
        "PUE": "36.0 t",
        "Phosphate recycled": "8.3%",
        "Demand met": "100%",
        "Proven gap": "Not proven",
    }
    assert not page.alarm.isVisible()
    assert "Shortfall" not in titles(page)


def test_the_shortfall_tab_follows_a_plan_that_comes_while_the_page_is_hidden(page):
    for plan, has_room in ((starter_plan(), False), (short_plan(), True), (starter_plan(), False)):
        page.hide()
        page.show_plan(plan)
        page.show()
        assert page.tabs.tabBar().tabRect(list(TABS).index("Shortfall")).isEmpty() != has_room


def test_over_delivery_is_said_and_the_ceiling_offered(qtbot, page, tab_of):
    overview = tab_of(plan_of(tiny_network(), deliveries=[60, 120]), "Overview")
    assert "50% more than they ask for" in overview.advice.text.text()
    with qtbot.waitSignal(page.ceiling_requested) as asked:
        qtbot.mouseClick(overview.ceiling_button, LEFT)
    assert asked.args == [1.05]
    assert not tab_of(starter_plan(), "Overview").ceiling_button.isVisible()


def test_a_shortage_leads_to_its_causes_and_their_relief(qtbot, page, tab_of):
    plan = short_plan()
    tab_of(plan, "Tables")
    assert page.alarm.text.text().startswith("Demand is not met")
    qtbot.mouseClick(page.alarm.button, LEFT)
    assert current(page) == "Shortfall"
    tab = page.open_tab("Shortfall")
    assert [row.sentence.text() for row in tab.rows] == [cause.sentence for cause in plan.proof.causes]
    assert tab.view.shown.totals[-1] == pytest.approx(plan.missing_tons)
    with qtbot.waitSignal(page.relief_wanted) as asked:
        qtbot.mouseClick(tab.rows[0].button, LEFT)
    assert asked.args == [plan.proof.causes[0]]
    page.show_plan(starter_plan())
    assert (current(page), page.alarm.isVisible()) == ("Overview", False)


def test_broken_rules_are_listed(qtbot, page, tab_of):
    plan = worked_plan(production=[64, 196])
    tab_of(plan, "Overview")
    qtbot.mouseClick(page.alarm.button, LEFT)
    assert current(page) == "Broken rules"
    assert page.open_tab("Broken rules").view.shown.labels[:, 0].tolist() == list(map(str, plan.broken_rules))


def test_a_filtered_bottleneck_asks_for_its_own_relief(qtbot, page, tab_of):
    qtbot.mouseClick(tab_of(starter_plan(), "Overview").limits_button, LEFT)
    assert current(page) == "Bottlenecks"
    view = page.open_tab("Bottlenecks").chooser.view
    qtbot.keyClicks(view.filter, "Valley Plant, Apr")
    view.grid.setCurrentIndex(view.grid.cells.index(0, 0))
    with qtbot.waitSignal(page.relief_wanted) as asked:
        qtbot.keyClick(view.grid, Qt.Key.Key_Return)
    assert (asked.args[0].limit.name, asked.args[0].limit.months) == ("Valley Plant", (3,))


def test_each_table_is_the_plans_and_follows_the_next_plan(qtbot, tab_of):
    for plan in (starter_plan(), short_plan()):
        chooser = tab_of(plan, "Tables").chooser
        for title in ("Production", "Deliveries", "Inventory", "Purchases", "Shipments"):
            qtbot.mouseClick(chooser.choices.buttons[title], LEFT)
            assert chooser.view.shown.to_frame().equals(getattr(plan, title.lower()))


def test_a_scenario_and_an_old_plan_are_marked_on_every_tab(page, tab_of):
    tab_of(replace(worked_plan(), run=Run("exact", 1, scenario="Dear acid")), "Tables")
    page.set_out_of_date(True)
    assert (page.subject.text(), page.out_of_date.isVisible()) == ("Scenario: Dear acid", True)
    tab_of(worked_plan(), "Tables")
    assert (page.subject.text(), page.out_of_date.isVisible()) == ("", False)


def test_names_are_never_read_as_markup(page, tab_of):
    for title in TABS:
        tab_of(oddly_named_plan(), title)
    page.open_tab("Map").finder.setText("<b>x</b>")
    marked = [label for label in page.findChildren(QLabel) if "<" in label.text()]
    rich = [label.text() for label in marked if label.textFormat() != Qt.TextFormat.PlainText]
    assert any("<b>x</b>" in label.text() for label in marked)
    assert any("<i>SSP</i>" in QTextDocumentFragment.fromHtml(text).toPlainText() for text in rich)
    assert not [text for text in rich if any(tag in text for tag in ("<b>", "<i>", "<u>", "<s>"))]


def nothing_asked_for():
    farms, plants = [("Farm", "Depot", None, None, 0, 0)], [("Plant", None, None, None, 1)]
    depots, lanes = [("Depot", None, None, None, 1)], [("Plant", "Depot", 1), ("Depot", "Farm", 1)]
    bare = {"Recipes": [], "Mines": [], "Suppliers": [], "Recycling": []}
    weights = {"Cost weight": 1, "Yield weight": 0, "PUE weight": 0}
    return plan_of(tiny_network(weights, Farms=farms, Manufacturers=plants, Distributors=depots, Lanes=lanes, **bare))


@pytest.mark.parametrize("plan", [short_plan, nothing_asked_for])
def test_every_tab_draws_and_fits_a_small_screen_in_the_dark(qapp, page, tab_of, plan):
    theme.apply_theme(qapp, "dark")
    shown = plan()
    for title in TABS:
        tab = tab_of(shown, title)
        assert tab.grab().toImage().pixelColor(tab.width() // 2, 2).lightness() < 100
        assert (page.width(), page.height()) == (1280, 600)
        if title in ("Overview", "Charts"):
            area = tab.findChild(QScrollArea)
            assert area.verticalScrollBar().maximum() == area.horizontalScrollBar().maximum() == 0
