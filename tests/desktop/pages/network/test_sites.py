"""Sites, products and months, and the rows that other tables hold for them."""

import pytest

from tests.desktop.grid_driver import four_farms
from tests.networks import stages_of


def test_a_site_is_added_and_named_from_the_keyboard(grid_driver):
    grid_driver.press("Ctrl+=")
    grid_driver.type("Vale\tPort\t35\t52\t1\t2\n")
    assert grid_driver.rows("Farms")[-1] == ["Vale", "Port", 35, 52, 1, 2]
    assert not grid_driver.document.problems


def test_a_rename_follows_and_a_taken_name_is_refused(grid_driver):
    grid_driver.click(0, 1)
    grid_driver.press("Shift+F2")
    grid_driver.type("hill\n")
    assert "already a farm" in grid_driver.dialog.error_label.text()
    grid_driver.press("Ctrl+A")
    grid_driver.type("North\n")
    assert grid_driver.column("Distributors", 0) == ["North", "Port"]
    assert grid_driver.column("Farms", 1) == ["North", "Port", "North", "Port"]


def test_a_removal_says_what_goes_with_it(grid_driver):
    grid_driver.open("Manufacturers")
    grid_driver.press("Ctrl+-")
    said = " ".join(label.text() for label in grid_driver.dialog.findChildren(type(grid_driver.dialog.error_label)))
    assert '"Plant"' in said and "1 production line" in said and "1 opening stock row" in said
    grid_driver.press("Esc")
    assert grid_driver.document.network == four_farms()
    grid_driver.press("Ctrl+-", "Return")
    assert (
        grid_driver.rows("Manufacturers") == grid_driver.rows("Production") == grid_driver.rows("Opening stock") == []
    )


def test_a_removed_distributors_farms_go_to_the_one_chosen(grid_driver):
    grid_driver.open("Distributors")
    grid_driver.press("Ctrl+-")
    grid_driver.dialog.new_distributor.setFocus()
    grid_driver.press("Down", "Return")
    assert grid_driver.column("Farms", 1) == ["Port"] * 4


def test_the_details_follow_the_selected_site_and_edit_its_own_rows(grid_driver):
    grid_driver.sort(0)
    grid_driver.click(1, 0)
    details = grid_driver.open_details("Farm maximum")
    assert grid_driver.shown(1, details) == ["300"]
    grid_driver.click(0, 1, grid=details)
    grid_driver.type("310\n")
    grid_driver.click(0, 0)
    grid_driver.click(0, 0, grid=details)
    grid_driver.type("ssp\t70\n")
    assert grid_driver.rows("Farm maximum") == [
        ["Hill", "SSP", 500, None],
        ["Farm 2", "SSP", 310, 400],
        ["Farm 1", "SSP", 70, None],
    ]
    grid_driver.document.undo()
    assert grid_driver.page.editor.sheet == "Farms" and grid_driver.shown(1, details) == ["no limit"]


def test_a_sites_lanes_show_the_models_costs_and_can_be_overridden_or_closed(grid_driver):
    grid_driver.open("Manufacturers")
    lanes = grid_driver.open_details("Lanes")
    row = grid_driver.shown(1).index("Port")
    planned = stages_of(grid_driver.document.network).shipping[0, 1]
    assert lanes.model.value(row, 3) == pytest.approx(planned, abs=5e-5)
    grid_driver.click(row, 4, grid=lanes)
    grid_driver.type("12.5\n")
    assert grid_driver.rows("Lanes") == [["Plant", "Port", 12.5]]
    grid_driver.click(row, 0, grid=lanes)
    grid_driver.press_button(grid_driver.page.tools.buttons.widgetForAction(grid_driver.page.commands.close_lanes))
    assert grid_driver.rows("Lanes") == [["Plant", "Port", "closed"]]
    grid_driver.click(row, 4, grid=lanes)
    grid_driver.press("Del")
    assert grid_driver.document.network == four_farms()


def test_months_are_added_renamed_and_dropped(grid_driver):
    commands = grid_driver.page.commands
    commands.add_months.trigger()
    grid_driver.restore_focus()
    grid_driver.press("Up", "Return")
    assert grid_driver.document.network.months == ("Jan", "Feb", "Mar", "Apr")
    assert grid_driver.rows("Farms")[0][4:] == [3, 30, 30, 30]
    commands.rename_months.trigger()
    grid_driver.restore_focus()
    grid_driver.type("Nov 2027")
    grid_driver.press_button(grid_driver.dialog.continue_button)
    grid_driver.press_button(grid_driver.dialog.confirm)
    grid_driver.click(0, 4)
    commands.drop_months.trigger()
    grid_driver.restore_focus()
    grid_driver.press("Return")
    assert grid_driver.document.network.months == ("Dec 2027", "Jan 2028", "Feb 2028")
    assert grid_driver.rows("Farm maximum")[1] == ["Farm 2", "SSP", 400, 400, 400]


def test_a_format_2_column_shows_when_it_is_asked_for_or_used(grid_driver):
    def titles():
        return [heading.title for heading in grid_driver.grid.model.headings]

    grid_driver.open("Distributors")
    assert titles()[-1] == "Holding cost"
    grid_driver.page.tabs.more_switch.click()
    grid_driver.click(1, titles().index("Handling cost"))
    grid_driver.type("4\n")
    grid_driver.page.tabs.more_switch.click()
    assert titles()[-2:] == ["Holding cost", "Handling cost"]
    assert grid_driver.document.network["Distributors"].numbers("Handling cost").tolist() == [0, 4]
