"""What each chart draws is held against the plan's own tables."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QFileDialog, QMessageBox, QToolTip

from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.plots.chart import NameAxis
from pfscm_desktop.widgets.plots.flow_map import WIDEST_LANE
from tests.plans import oddly_named_plan, short_plan, starter_plan, worked_plan
from tests.worked_example import COSTS

LEFT = Qt.MouseButton.LeftButton


def heights(chart):
    return {entry.name: bar.opts["height"].tolist() for entry, bar in zip(chart.legend(), chart.bars, strict=True)}


def hover(qtbot, chart, x, y):
    point = chart.pixel_of(x, y).toPoint()
    for step in (point + QPoint(1, 0), point):
        qtbot.mouseMove(chart.viewport(), step)
    return QToolTip.text()


@pytest.mark.parametrize(
    ("card", "table"), [("Production", "production"), ("Deliveries", "deliveries"), ("Stock", "inventory")]
)
def test_monthly_bars_are_the_tables_sums_stacked(tab_of, card, table):
    chart = tab_of(starter_plan(), "Charts").cards[card].chart
    sums = getattr(starter_plan(), table).groupby(level=-1).sum()
    drawn = heights(chart)
    assert drawn.keys() == set(sums.index)
    for item, tons in drawn.items():
        assert tons == pytest.approx(sums.loc[item].tolist())
    assert chart.bars[-1].opts["y0"] + chart.bars[-1].opts["height"] == pytest.approx(sums.sum().to_numpy())


def test_cost_bars_are_the_six_costs(tab_of):
    assert tab_of(worked_plan(), "Overview").cost_card.chart.bars.opts["width"] == pytest.approx(list(COSTS.values()))
    by_month = heights(tab_of(worked_plan(), "Charts").cards["Costs"].chart)
    assert {part: sum(months) for part, months in by_month.items()} == pytest.approx(COSTS)


def test_uptake_bars_show_what_is_missing(tab_of):
    drawn = heights(tab_of(worked_plan(deliveries=[40, 100]), "Overview").uptake_card.chart)
    assert drawn == {"Demanded": [9.5, 30], "Delivered": [10, 25], "Missing": [0, 5]}


def test_bottleneck_bars_are_the_tables_sums(tab_of):
    tab = tab_of(starter_plan(), "Bottlenecks")
    worths = tab.chooser.view.shown.to_frame().iloc[:, -1].groupby(level=["Kind", "Site", "Item"]).sum()
    assert tab.card.chart.bars.opts["width"] == pytest.approx(sorted(worths, reverse=True)[:10])


def test_hovering_gives_the_values_with_names_as_text(qtbot, tab_of):
    plan = oddly_named_plan()
    text = hover(qtbot, tab_of(plan, "Charts").cards["Deliveries"].chart, 1, 1)
    assert f"&lt;s&gt;Feb\n&lt;i&gt;SSP&lt;/i&gt;: {plan.deliveries['<s>Feb'].sum():,.0f} t" in text


def test_the_heat_map_gives_tons_and_marks_what_is_full(qtbot, tab_of):
    tab = tab_of(worked_plan(), "Capacity")
    qtbot.mouseClick(tab.choices.buttons["Warehouses"], LEFT)
    assert "Depot · warehouse\nJan: 9 t of 100 t (9%)" in hover(qtbot, tab.heat_map, 0, 1)
    picture = tab.heat_map.grab().toImage()
    full, empty = (picture.pixelColor(tab.heat_map.pixel_of(month - 0.4, 0).toPoint()) for month in (0, 1))
    assert full.name() == theme.series_colour(1).name() != empty.name()


def test_a_card_shows_the_numbers_behind_its_chart(qtbot, tab_of):
    card = tab_of(worked_plan(), "Charts").cards["Production"]
    qtbot.mouseClick(card.table_button, LEFT)
    assert [card.grid.cells.text(0, at) for at in range(4)] == ["SSP", "64", "96", "160"]
    tab_of(starter_plan(), "Charts")
    assert card.grid.cells.report.numbers("Total").sum() == starter_plan().production.to_numpy().sum()


def test_save_as_image_writes_the_chart(qtbot, tab_of, tmp_path, monkeypatch):
    card = tab_of(starter_plan(), "Overview").cost_card
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "costs"), ""))
    qtbot.mouseClick(card.save_button, LEFT)
    image = QImage(str(tmp_path / "costs.png"))
    middle = [image.pixelColor(image.width() // 3, y).name() for y in range(image.height())]
    assert image.width() > 2 * card.chart.width()
    assert theme.series_colour(0).name() in middle

    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "gone" / "costs.png"), ""))
    qtbot.mouseClick(card.save_button, LEFT)
    assert "Choose another folder" in card.findChild(QMessageBox).text()


def test_a_scrolled_heat_map_is_saved_whole(page, tab_of):
    page.resize(1280, 300)
    tab = tab_of(starter_plan(), "Capacity")
    assert tab.heat_map.scroll_bar.maximum() > 0
    whole = tab.heat_map.whole()
    assert (whole.scroll_bar.maximum(), whole.use) == (0, tab.heat_map.use)
    whole.deleteLater()


@pytest.mark.parametrize(
    ("names", "crowded"),
    [(["Month 1", "Month 2", "Month 3"], ["Month 1", "2", "3"]), (["Jan 2027", "Feb 2027"], ["Jan 2027", "Feb"])],
)
def test_crowded_months_lose_only_the_words_that_they_share(names, crowded):
    axis = NameAxis("bottom")
    axis.set_names(names)
    for slot, expected in ((200, names), (48, crowded)):
        [(_, ticks)] = axis.tickValues(-0.5, len(names) - 0.5, slot * len(names))
        assert axis.tickStrings(ticks, 1, 1) == expected


def test_a_lanes_width_is_its_tons_for_the_chosen_item_and_month(qtbot, tab_of):
    plan = starter_plan()
    tab = tab_of(plan, "Map")
    qtbot.keyClicks(tab.item, "TSP")
    qtbot.keyClicks(tab.month, "Apr")
    qtbot.mouseClick(tab.legs["Distributor to farm"], LEFT, pos=QPoint(8, 8))
    shipped = plan.shipments.xs("TSP", level="Product")["Apr"]
    shipped = shipped[shipped > 0]
    assert [tuple(row[1:]) for row in tab.map.lanes.labels] == list(shipped.index)
    assert tab.map.widths == pytest.approx(WIDEST_LANE * shipped.to_numpy() / shipped.max())


def test_clicking_a_site_shows_its_plan(qtbot, tab_of):
    plan = short_plan()
    tab = tab_of(plan, "Map")
    qtbot.mouseClick(tab.map.viewport(), LEFT, pos=tab.map.pixel_of(50.4, 34.9).toPoint())
    assert tab.site_title.text().startswith("Valley Plant")
    made = tab.site_grid.cells.report.where("Activity", "Makes")
    np.testing.assert_equal(made.values[:, 1:], plan.production.loc["Valley Plant"].to_numpy())
    qtbot.mouseClick(tab.map.viewport(), LEFT, pos=QPoint(90, 20))
    assert not tab.site_grid.isVisible()


def test_sites_with_no_coordinates_are_counted_and_can_still_be_found(qtbot, tab_of):
    tab = tab_of(worked_plan(), "Map")
    assert "4 sites" in tab.note.text()
    qtbot.keyClicks(tab.finder, "farm")
    tab.finder.completer().popup().hide()
    assert tab.site_title.text().startswith("Farm: farm")


def test_the_map_knows_land_from_sea(qapp, tab_of):
    chart = tab_of(starter_plan(), "Map").map
    chart.box.setRange(xRange=(45, 60), yRange=(30, 44))
    picture = chart.grab().toImage()
    caspian, desert = (picture.pixelColor(chart.pixel_of(*place).toPoint()).name() for place in ((51, 40), (57, 33)))
    assert (caspian, desert) == (theme.colours().info_fill, theme.colours().stripe)
