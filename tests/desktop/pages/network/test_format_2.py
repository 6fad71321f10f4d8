"""Editing what format 2 adds: the new sheets, cells that vary by month, lanes and notes."""

import pytest
from PySide6.QtWidgets import QApplication

from pfscm_desktop.widgets import dialogs
from pfscm_engine import Change, Problem
from pfscm_engine.data.scenarios.change import changes_of
from pfscm_engine.data.scenarios.managing import add_scenario
from pfscm_engine.excel.reading.side_content import not_read
from pfscm_engine.facade.tables import Severity
from tests.company import COMPANY, typed
from tests.desktop.grid_driver import four_farms
from tests.networks import tiny_network

PRICE = 4


@pytest.fixture
def company(grid_driver):
    grid_driver.document.load(COMPANY)
    grid_driver.restore_focus()
    return grid_driver


def titles(grid):
    return [heading.title for heading in grid.model.headings]


def prices(driver):
    return driver.document.network.by_month("Suppliers", "Price").tolist()


def test_an_order_under_a_farm_starts_format_2_and_renames_a_clashing_material(grid_driver):
    grid_driver.document.load(tiny_network(Recipes=[("SSP", "SSP", 0.1)], Suppliers=[("S", "SSP", 35, 50, 9, 1, 1)]))
    grid_driver.open("Farms")
    grid_driver.click(0, 0, grid=grid_driver.open_details("Orders"))
    grid_driver.type("SSP\t")
    network = grid_driver.document.network
    assert network["Orders"].columns("Farm", "Product") == [(network["Farms"].cells[0, 0], "SSP")]
    assert network.format_version == 2 and 'is now "SSP material"' in grid_driver.note


@pytest.mark.parametrize(("answer", "version"), [("Go to format 2", 2), (dialogs.CANCEL, 1)])
def test_format_2_is_asked_about_where_the_workbook_has_its_own_orders(grid_driver, monkeypatch, answer, version):
    asked = []
    monkeypatch.setattr(dialogs, "ask", lambda _parent, _question, detail, _answers: asked.append(detail) or answer)
    own = Problem(not_read('The sheet "Orders"'), "Orders", severity=Severity.WARNING)
    grid_driver.document.load(four_farms(), [own])
    grid_driver.open("Storage")
    grid_driver.click(0, 0)
    grid_driver.type("Plant\t")
    assert len(asked) == 1 and 'The sheet "Orders"' in asked[0]
    assert grid_driver.document.network.format_version == version


def test_a_cells_months_are_opened_typed_adjusted_and_cleared(company):
    company.open("Suppliers")
    assert company.shown(PRICE) == ["90 – 120", "600"]
    company.click(1, PRICE)
    company.press("Ctrl+Shift+M")
    company.paste("610\t\t-1")
    company.press_button(company.dialog.confirm)
    assert "Mar 2027" in company.dialog.error_label.text()
    company.click(0, 3, grid=company.dialog.grid)
    company.type("650")
    company.press_button(company.dialog.confirm)
    assert prices(company)[1] == [610, 600, 650] and company.shown(PRICE)[1] == "600 – 650"

    company.press("Ctrl+J")
    company.type("10\n")
    assert prices(company) == [[90, 100, 120], [671, 660, 715]]
    company.type("5\t")
    assert "counts only in the months that have none" in company.note
    company.click(1, PRICE)
    company.press("F2")
    company.press_button(company.dialog.same)
    company.press_button(company.dialog.confirm)
    assert prices(company)[1] == [5, 5, 5] and company.document.network["By month"] == COMPANY["By month"]


def test_in_a_scenario_months_become_changes_that_show_and_can_be_reverted(company):
    company.document.apply_to_base("New", add_scenario(COMPANY, "Dear"), "Dear")
    company.open("Suppliers")
    company.click(1, PRICE)
    company.press("Ctrl+Shift+M", "Right")
    company.type("700")
    company.press_button(company.dialog.confirm)
    assert changes_of(company.document.base, "Dear") == [
        Change("Suppliers", "Trader", "DAP", "Price", 2, 2, "set", 700)
    ]
    assert company.grid.model.changed_from(1, PRICE) == "600"
    company.press("Ctrl+Backspace")
    assert prices(company)[1] == [600] * 3 and not changes_of(company.document.base, "Dear")


def test_adjusting_a_lane_in_a_scenario_leaves_its_closed_month_closed(company):
    company.document.apply_to_base("New", add_scenario(COMPANY, "Dear"), "Dear")
    company.open("Lanes")
    company.click(2, titles(company.grid).index("Cost per ton"))
    company.press("Ctrl+J")
    company.type("50\n")
    assert company.document.network.by_month("Lanes", "Cost per ton")[2].tolist() == [9, float("inf"), 9]


def test_a_problem_in_each_new_sheet_has_a_cell_to_go_to(company):
    for sheet in ("Orders", "Lines", "In transit", "By month", "Storage", "Contracts"):
        header = {"Storage": "Capacity", "Contracts": "Maximum"}.get(sheet, "Feb 2027")
        company.document.apply("Edit", typed(COMPANY, sheet, 0, header, "lots"))
        company.page.go_to(company.document.errors[0])
        assert company.page.editor.sheet == sheet and company.grid.model.value(*company.grid.view.cursor_cell) == "lots"


def test_a_blank_month_on_a_line_and_the_words_no_limit_total_no_limit(company):
    for sheet in ("Production", "Mines"):
        company.open(sheet)
        january = titles(company.grid).index("Jan 2027")
        assert company.shown(january)[0] == company.grid.column_totals.texts[january] == "no limit"


def test_a_site_lists_every_lane_and_takes_a_new_one(company):
    company.open("Distributors")
    company.click(1, 0)
    lanes = company.open_details("Lanes")
    assert company.shown(2)[:3] == ["Vessel", "", "Rail"]
    company.click(1, titles(lanes).index("Capacity"), grid=lanes)
    company.type("250\n")
    company.press("Ctrl+=")
    company.type("Depot")
    company.dialog.fields["Cost per ton"].setText("4")
    company.dialog.confirm.click()
    listed = company.document.network["Lanes"].columns("From", "To", "Cost per ton", "Capacity")
    assert (listed[1], listed[-1]) == (("Port", "Works", 10, 250), ("Port", "Depot", 4, None))


def test_a_pasted_total_is_left_out_but_a_customer_called_total_is_not(grid_driver):
    grid_driver.click(4, 0)
    rows = ("A\tPort\t35\t52\t1\t2", "Total Agro\tPort\t35\t52\t4\t4", "B\tPort\t35\t52\t2\t2", "Total\t\t\t\t7\t8")
    grid_driver.paste("\n".join(rows))
    assert grid_driver.column("Farms", 0)[4:] == ["A", "Total Agro", "B"] and '"Total"' in grid_driver.note
    grid_driver.click(7, 0)
    grid_driver.paste("C\tPort\t35\t52\t1\t2\nD\tPort\t35\t52\t1\t2\nPort total\t\t\t\t2\t4")
    assert grid_driver.column("Farms", 0)[7:] == ["C", "D"]


def test_notes_are_typed_on_a_row_a_setting_and_the_network(grid_driver):
    page = grid_driver.page
    for sheet in ("Farms", "Settings"):
        grid_driver.open(sheet)
        grid_driver.click(1, 0)
        page.row_note.trigger()
        grid_driver.type("Ask Sales\n")
        assert grid_driver.document.network[sheet].names("Notes").count("Ask Sales") == 1
    page.notes.trigger()
    QApplication.activeModalWidget().text.setPlainText("Budget")
    QApplication.activeModalWidget().confirm.click()
    assert (grid_driver.document.network.notes, grid_driver.document.network.format_version) == (("Budget",), 1)
