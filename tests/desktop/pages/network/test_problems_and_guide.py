"""What helps a planner to read and check a table: its map, the line that explains a cell, and typical figures."""

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QPushButton

from pfscm_engine import example
from tests.desktop.grid_driver import LEFT_BUTTON
from tests.networks import tiny_network


def shown_map(grid_driver):
    if not grid_driver.page.editor.map.isVisible():
        grid_driver.press("Ctrl+M")
    return grid_driver.page.editor.map


def test_the_map_follows_edits_and_a_click_selects_a_site_that_the_filter_hid(grid_driver):
    site_map = shown_map(grid_driver)
    hill, port = site_map.point_of("Hill"), site_map.point_of("Port")
    assert hill.x() < port.x() and hill.y() < port.y()
    grid_driver.filter("Farm")
    QTest.mouseClick(site_map, LEFT_BUTTON, pos=hill.toPoint())
    assert site_map.selected == grid_driver.page.editor.details.title.text() == "Hill"
    grid_driver.click(2, 3)
    grid_driver.type("60\t")
    assert site_map.point_of("Hill").x() > site_map.point_of("Port").x()
    assert site_map.rect().contains(site_map.point_of("Hill").toPoint())
    grid_driver.click(2, 2)
    grid_driver.type("95\t")
    assert site_map.point_of("Hill") is None and site_map.places.tied_to("Depot") == [(50.6, 36.1)]


def test_the_map_gives_way_to_months_until_it_is_asked_for(grid_driver):
    grid_driver.document.load(example("sd5"))
    grid_driver.open("Manufacturers")
    assert grid_driver.page.editor.map.isVisible()
    grid_driver.open("Farms")
    assert not grid_driver.page.editor.map.isVisible()
    grid_driver.press("Ctrl+M")
    grid_driver.document.load(example("sd5"))
    grid_driver.open("Farms")
    assert grid_driver.page.editor.map.isVisible()


def test_the_line_above_the_grid_explains_the_cell_or_its_problem(grid_driver):
    line = grid_driver.page.tabs.line
    grid_driver.click(0, 4)
    assert line.text().startswith("Demand (t): The phosphorus uptake")
    grid_driver.type("-3\n")
    grid_driver.press("Up")
    assert line.text() == "Demand is -3, but it cannot be negative."


def test_a_sum_says_how_many_cells_have_no_limit(grid_driver, qtbot):
    said = []
    grid_driver.page.selection_summary.connect(said.append)
    grid_driver.open("Farm maximum")
    grid_driver.select(0, 2, 1, 3)
    assert said[-1].startswith("Sum: 1,200") and said[-1].endswith("With no limit: 1")


def test_typical_fertilizers_are_offered_to_an_empty_network(grid_driver):
    grid_driver.document.load(example("template"))
    grid_driver.restore_focus()
    offer = next(
        each for each in grid_driver.page.editor.findChildren(QPushButton) if each.text().startswith("Typical")
    )
    grid_driver.press_button(offer)
    grid_driver.press_button(grid_driver.dialog.confirm)
    assert "Tick" in grid_driver.dialog.error_label.text()
    QApplication.processEvents()
    labels = grid_driver.dialog.findChildren(QLabel)
    assert [each.text() for each in labels if each.height() < each.heightForWidth(each.width())] == []
    grid_driver.dialog.products["TSP"].click()
    grid_driver.press_button(grid_driver.dialog.confirm)
    assert grid_driver.rows("Products") == [["TSP", 1, 0.38, 0.1, 0.32, 0.27, 0.24]]
    assert grid_driver.rows("Recipes") == [["TSP", "Phosphate", 0.4], ["TSP", "Phosphoric acid", 0.34]]
    assert grid_driver.page.guide.next_sheet == "Mines"


def test_the_guide_waits_for_unsold_materials_and_blank_months_until_they_are_skipped(grid_driver):
    recipes = [("SSP", "Acid", 0.4), ("SSP", "Lime", 0.1)]
    grid_driver.document.load(
        tiny_network(Recipes=recipes, Suppliers=[("Seller", "Acid", 35, 50, 9, None, None)], Farms=[])
    )
    grid_driver.restore_focus()
    guide = grid_driver.page.guide
    assert grid_driver.page.editor.sheet == "Suppliers" and '"Seller" is still blank' in guide.advice.text()
    grid_driver.click(0, 5)
    grid_driver.type("70\t")
    grid_driver.press_button(guide.button)
    assert grid_driver.rows("Suppliers")[0][5:] == [70, 70]
    assert guide.advice.text() == 'The recipes still need a seller of "Lime".'
    grid_driver.press_button(guide.skip)
    assert grid_driver.page.editor.sheet == "Farms" and not guide.skip.isVisible()
