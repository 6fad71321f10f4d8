"""What helps a planner to read and check a table: its map, the line that explains a cell, and typical figures."""

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QPushButton

from pfscm_engine import example
from tests.desktop.typist import LEFT_BUTTON
from tests.networks import tiny_network


def shown_map(typist):
    if not typist.page.editor.map.isVisible():
        typist.press("Ctrl+M")
    return typist.page.editor.map


def test_the_map_follows_edits_and_a_click_selects_a_site_that_the_filter_hid(typist):
    site_map = shown_map(typist)
    hill, port = site_map.point_of("Hill"), site_map.point_of("Port")
    assert hill.x() < port.x() and hill.y() < port.y()
    typist.filter("Farm")
    QTest.mouseClick(site_map, LEFT_BUTTON, pos=hill.toPoint())
    assert site_map.selected == typist.page.editor.details.title.text() == "Hill"
    typist.click(2, 3)
    typist.type("60\t")
    assert site_map.point_of("Hill").x() > site_map.point_of("Port").x()
    assert site_map.rect().contains(site_map.point_of("Hill").toPoint())
    typist.click(2, 2)
    typist.type("95\t")
    assert site_map.point_of("Hill") is None and site_map.places.tied_to("Depot") == [(50.6, 36.1)]


def test_the_map_gives_way_to_months_until_it_is_asked_for(typist):
    typist.document.load(example("sd5"))
    typist.open("Manufacturers")
    assert typist.page.editor.map.isVisible()
    typist.open("Farms")
    assert not typist.page.editor.map.isVisible()
    typist.press("Ctrl+M")
    typist.document.load(example("sd5"))
    typist.open("Farms")
    assert typist.page.editor.map.isVisible()


def test_the_line_above_the_grid_explains_the_cell_or_its_problem(typist):
    line = typist.page.tabs.line
    typist.click(0, 4)
    assert line.text().startswith("Demand (t): The phosphorus uptake")
    typist.type("-3\n")
    typist.press("Up")
    assert line.text() == "Demand is -3, but it cannot be negative."


def test_a_sum_says_how_many_cells_have_no_limit(typist, qtbot):
    said = []
    typist.page.selection_summary.connect(said.append)
    typist.open("Farm maximum")
    typist.select(0, 2, 1, 3)
    assert said[-1].startswith("Sum: 1,200") and said[-1].endswith("With no limit: 1")


def test_typical_fertilizers_are_offered_to_an_empty_network(typist):
    typist.document.load(example("template"))
    typist.come_back()
    offer = next(each for each in typist.page.editor.findChildren(QPushButton) if each.text().startswith("Typical"))
    typist.press_button(offer)
    typist.press_button(typist.dialog.confirm)
    assert "Tick" in typist.dialog.error_label.text()
    QApplication.processEvents()
    labels = typist.dialog.findChildren(QLabel)
    assert [each.text() for each in labels if each.height() < each.heightForWidth(each.width())] == []
    typist.dialog.products["TSP"].click()
    typist.press_button(typist.dialog.confirm)
    assert typist.rows("Products") == [["TSP", 1, 0.38, 0.1, 0.32, 0.27, 0.24]]
    assert typist.rows("Recipes") == [["TSP", "Phosphate", 0.4], ["TSP", "Phosphoric acid", 0.34]]
    assert typist.page.guide.next_sheet == "Mines"


def test_the_guide_waits_for_unsold_materials_and_blank_months_until_they_are_skipped(typist):
    recipes = [("SSP", "Acid", 0.4), ("SSP", "Lime", 0.1)]
    typist.document.load(tiny_network(Recipes=recipes, Suppliers=[("Seller", "Acid", 35, 50, 9, None, None)], Farms=[]))
    typist.come_back()
    guide = typist.page.guide
    assert typist.page.editor.sheet == "Suppliers" and '"Seller" is still blank' in guide.advice.text()
    typist.click(0, 5)
    typist.type("70\t")
    typist.press_button(guide.button)
    assert typist.rows("Suppliers")[0][5:] == [70, 70]
    assert guide.advice.text() == 'The recipes still need a seller of "Lime".'
    typist.press_button(guide.skip)
    assert typist.page.editor.sheet == "Farms" and not guide.skip.isVisible()
