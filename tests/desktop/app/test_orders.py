"""A planner with orders, from New to an exported plan."""

import re

import pytest
from PySide6.QtWidgets import QAbstractButton, QApplication, QLabel, QTabBar

from pfscm_desktop.pages.network.toolbars import cell_line
from pfscm_engine import Status, read_network, read_plan
from pfscm_engine.reports.margin import margins
from tests.desktop.grid_driver import GridDriver

ROWS = {
    "Products": "DAP\n",
    "Recipes": "DAP\tPhosphate\t1.5\n",
    "Mines": "Mine\t35\t50\t80\t1000",
    "Suppliers": None,
    "Manufacturers": "Plant\t35.5\t50.5\n",
    "Production": "Plant\tDAP\t110\t200",
    "Distributors": "Depot\t36\t50.5\n",
    "Farms": "Co-op\tDepot\t36.1\t50.6\n",
}


def words_on(page):
    texts = [each.text() for kind in (QLabel, QAbstractButton) for each in page.findChildren(kind) if each.isVisible()]
    bars = (bar for bar in page.findChildren(QTabBar) if bar.isVisible())
    return texts + [bar.tabText(tab) for bar in bars for tab in range(bar.count()) if bar.isTabVisible(tab)]


def test_from_new_to_an_exported_plan_with_no_word_of_agronomy(new_driver, qtbot, tmp_path):
    driver = new_driver()
    window, page = driver.window, driver.window.network_page
    said = words_on(window.welcome_page)
    window.open_controller.new_action.trigger()
    dialog = QApplication.activeModalWidget()
    dialog.first_month.setText("Jan 2027")
    dialog.count.setValue(2)
    dialog.currency.setText("EUR")
    dialog.confirm.click()
    driver.wait()
    typist, guide = GridDriver(qtbot, page, driver.workspace.document), page.guide
    for sheet, keys in ROWS.items():
        assert page.editor.sheet == sheet
        if keys is None:
            typist.press_button(guide.skip)
            continue
        typist.type(keys)
        if not keys.endswith("\n"):
            typist.press("Tab")
            typist.press_button(guide.button)
        typist.press_button(guide.button)

    (tmp_path / "erp.csv").write_text(
        "Customer,Material,Delivery date,Qty,Price\nCo-op,DAP,2027-01-12,40,700\nCo-op,DAP,2027-02-03,60,750\n"
    )
    assert page.editor.sheet == "Orders"
    page.import_file(tmp_path / "erp.csv")
    driver.wait()
    typist.press_button(typist.dialog.confirm)
    typist.press_button(guide.button)
    assert (page.editor.sheet, guide.button.text()) == ("Settings", "Confirm these rates")
    typist.click(typist.shown(0).index("Mine freight"), 1)
    typist.type("2")
    typist.press_button(guide.button)
    assert driver.workspace.document.problems == []

    page.more_columns.setChecked(True)
    for sheet in page.tabs.sheets:
        page.show_sheet(sheet)
        model = page.editor.grid.model
        said += [*words_on(page), *(cell_line(model, 0, column)[0] for column in range(len(model.headings)))]
        said += [str(cell) for cell in model.cells.flat]
    typist.press_button(guide.button)
    driver.wait()
    said += words_on(window.run_page)
    assert [text for text in said if re.search(r"(?i)yield|\bPUE\b|recycl|leachate|uptake", text)] == []
    assert window.run_page.progress.remarks.isVisible() and "exact plan" in window.run_page.progress.remarks.text()

    driver.do("Ctrl+E", tmp_path / "plan.xlsx")
    driver.do("Ctrl+S", tmp_path / "budget.xlsx")
    network = read_network(tmp_path / "budget.xlsx")
    plan = read_plan(tmp_path / "plan.xlsx", network)
    assert (network.months, network.text("Currency"), network.number("Mine freight")) == (
        ("Jan 2027", "Feb 2027"),
        "EUR",
        2,
    )
    assert plan.status is Status.COMPLETE and plan.revenue == pytest.approx(40 * 700 + 60 * 750)
    assert 0 < plan.margin < plan.revenue - 100 * (110 + 1.5 * 80)


def test_a_list_brings_its_customers_and_the_guide_ships_to_them_direct(new_driver, qtbot, tmp_path):
    driver = new_driver()
    driver.window.open_controller.new_action.trigger()
    dialog = QApplication.activeModalWidget()
    dialog.first_month.setText("Jan 2027")
    dialog.count.setValue(1)
    dialog.confirm.click()
    driver.wait()
    page, document = driver.window.network_page, driver.workspace.document
    typist, guide = GridDriver(qtbot, page, document), page.guide
    lines = ("Customer,Material,Delivery date,Qty,Price", "Hill,DAP,2027-01-12,40,700", "Dale,DAP,2027-01-20,5,700")
    (tmp_path / "erp.csv").write_text("\n".join((*lines, "Hill,DAP,2027-06-01,9,700")))
    page.show_sheet("Orders")
    page.import_file(tmp_path / "erp.csv")
    driver.wait()
    assert not typist.dialog.confirm.isEnabled()
    typist.dialog.skipping.click()
    driver.wait()
    typist.press_button(typist.dialog.confirm)
    page.show_sheet("Recipes")
    typist.press_button(guide.skip)
    typist.type("Trader\tDAP\t35\t50\t600\t100\n")
    typist.press_button(guide.button)
    for _ in ("Manufacturers", "Production", "Distributors"):
        typist.press_button(guide.skip)
    assert guide.advice.text().startswith('"Dale" and "Hill" have no distributor and no lane.')
    typist.press_button(guide.button)
    assert document.network["Lanes"].columns("From", "To") == [("Trader", "Dale"), ("Trader", "Hill")]
    assert guide.advice.text().startswith('"Dale" and "Hill" have no latitude and longitude.')
    for row in range(2):
        typist.click(row, 2)
        typist.type("36\t51\n")
    for _ in ("Go to Settings", "Confirm these rates", "Run the plan"):
        typist.press_button(guide.button)
    driver.wait()

    # A trader has no plant and no store, and every tab must bear that.
    driver.do("Ctrl+3")
    plan_page = driver.window.plan_page
    for at in filter(plan_page.tabs.isTabVisible, range(plan_page.tabs.count())):
        plan_page.open_tab(plan_page.tabs.tabText(at))
    plan = driver.workspace.plan
    assert plan.revenue == 45 * 700 and margins(plan).numbers("Margin").sum() == pytest.approx(plan.margin)
