"""Sites, products and months, and the rows that other tables hold for them."""

import pytest

from pfscm_engine.model.build import build_model
from tests.desktop.typist import four_farms


def test_a_site_is_added_and_named_from_the_keyboard(typist):
    typist.press("Ctrl+=")
    typist.type("Vale\tPort\t35\t52\t1\t2\n")
    assert typist.rows("Farms")[-1] == ["Vale", "Port", 35, 52, 1, 2]
    assert not typist.document.problems


def test_a_rename_follows_and_a_taken_name_is_refused(typist):
    typist.click(0, 1)
    typist.press("Shift+F2")
    typist.type("hill\n")
    assert "already a farm" in typist.dialog.error_label.text()
    typist.press("Ctrl+A")
    typist.type("North\n")
    assert typist.column("Distributors", 0) == ["North", "Port"]
    assert typist.column("Farms", 1) == ["North", "Port", "North", "Port"]


def test_a_removal_says_what_goes_with_it(typist):
    typist.open("Manufacturers")
    typist.press("Ctrl+-")
    said = " ".join(label.text() for label in typist.dialog.findChildren(type(typist.dialog.error_label)))
    assert '"Plant"' in said and "1 production line" in said and "1 opening stock row" in said
    typist.press("Esc")
    assert typist.document.network == four_farms()
    typist.press("Ctrl+-", "Return")
    assert typist.rows("Manufacturers") == typist.rows("Production") == typist.rows("Opening stock") == []


def test_a_removed_distributors_farms_go_to_the_one_chosen(typist):
    typist.open("Distributors")
    typist.press("Ctrl+-")
    typist.dialog.new_distributor.setFocus()
    typist.press("Down", "Return")
    assert typist.column("Farms", 1) == ["Port"] * 4


def test_the_details_follow_the_selected_site_and_edit_its_own_rows(typist):
    typist.sort(0)
    typist.click(1, 0)
    details = typist.open_details("Farm maximum")
    assert typist.shown(1, details) == ["300"]
    typist.click(0, 1, grid=details)
    typist.type("310\n")
    typist.click(0, 0)
    typist.click(0, 0, grid=details)
    typist.type("ssp\t70\n")
    assert typist.rows("Farm maximum") == [
        ["Hill", "SSP", 500, None],
        ["Farm 2", "SSP", 310, 400],
        ["Farm 1", "SSP", 70, None],
    ]
    typist.document.undo()
    assert typist.page.editor.sheet == "Farms" and typist.shown(1, details) == ["no limit"]


def test_a_sites_lanes_show_the_models_costs_and_can_be_overridden_or_closed(typist):
    typist.open("Manufacturers")
    lanes = typist.open_details("Lanes")
    row = typist.shown(1).index("Port")
    planned = build_model(typist.document.network).shipping[0, 1]
    assert lanes.model.value(row, 3) == pytest.approx(planned, abs=5e-5)
    typist.click(row, 4, grid=lanes)
    typist.type("12.5\n")
    assert typist.rows("Lanes") == [["Plant", "Port", 12.5]]
    typist.click(row, 0, grid=lanes)
    typist.press_button(typist.page.tools.buttons.widgetForAction(typist.page.commands.close_lanes))
    assert typist.rows("Lanes") == [["Plant", "Port", "closed"]]
    typist.click(row, 4, grid=lanes)
    typist.press("Del")
    assert typist.document.network == four_farms()


def test_months_are_added_renamed_and_dropped(typist):
    commands = typist.page.commands
    commands.add_months.trigger()
    typist.come_back()
    typist.press("Up", "Return")
    assert typist.document.network.months == ("Jan", "Feb", "Mar", "Apr")
    assert typist.rows("Farms")[0][4:] == [3, 30, 30, 30]
    commands.rename_months.trigger()
    typist.come_back()
    typist.type("Nov 2027")
    typist.press_button(typist.dialog.continue_button)
    typist.press_button(typist.dialog.confirm)
    typist.click(0, 4)
    commands.drop_months.trigger()
    typist.come_back()
    typist.press("Return")
    assert typist.document.network.months == ("Dec 2027", "Jan 2028", "Feb 2028")
    assert typist.rows("Farm maximum")[1] == ["Farm 2", "SSP", 400, 400, 400]
