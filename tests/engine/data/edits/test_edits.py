import numpy as np
import pytest

from pfscm_engine import check_network
from pfscm_engine.data.edits.cells import set_cells
from pfscm_engine.data.edits.months import drop_months, insert_month, label_after, rename_months
from pfscm_engine.data.edits.renames import rename, rename_material
from pfscm_engine.data.edits.rows import add_row, duplicate_rows, remove_rows
from pfscm_engine.data.edits.tracking import follow_problems
from pfscm_engine.data.numeric import adjusted
from pfscm_engine.data.problems import EditError
from pfscm_engine.model.build import build_model
from pfscm_engine.model.obvious_causes import obvious_causes
from tests.networks import tiny_network, with_cells, with_rows

NETWORK = tiny_network(
    Distributors=[("Depot", 36.0, 50.5, 100, 2.5), ("Port", 35.0, 52.0, None, 2)],
    Farm_minimum=[("Farm", "SSP", 1, 2)],
    Opening_stock=[("Plant", "SSP", 5)],
    Closing_stock=[("Plant", "SSP", 1)],
    Lanes=[("Plant", "Depot", 7), ("Mine", "Plant", 3)],
    Scenarios=[
        ("Overhaul", "production", "plant", "SSP", "Months", 2, 2, "set", 0),
        ("Reroute", "Farms", "Farm", None, "Distributor", None, None, "set", "Port"),
        ("Dear acid", "Suppliers", None, "Acid", "Price", None, None, "multiply", 2),
        ("By label", "Farms", None, None, "Months", "Feb", "Feb", "add", 1),
        ("By field", "Mines", None, None, "Feb", None, None, "add", 1),
    ],
)


def texts(network):
    return [cell.casefold() for table in network.tables.values() for cell in table.cells.flat if isinstance(cell, str)]


def errors(network):
    return [problem for problem in check_network(network) if problem.severity == "error"]


@pytest.mark.parametrize(
    ("sheet", "name"),
    [("Manufacturers", "Plant"), ("Distributors", "Port"), ("Farms", "Farm"), ("Products", "SSP"), ("Mines", "Mine")],
)
def test_a_rename_leaves_the_old_name_nowhere(sheet, name):
    renamed = rename(NETWORK, sheet, name, "=New")
    assert texts(renamed).count("=new") == texts(NETWORK).count(name.casefold()) > 1
    assert name.casefold() not in texts(renamed) and not errors(renamed)
    assert set_cells(NETWORK, sheet, {(NETWORK[sheet].cells[:, 0].tolist().index(name), 0): "=New"}) == renamed


def test_a_material_is_renamed_in_recipes_suppliers_and_scenarios():
    assert texts(rename_material(NETWORK, "Acid", "Sulphur")).count("sulphur") == 3


@pytest.mark.parametrize(
    "edit",
    [
        lambda: rename(NETWORK, "Farms", "Farm", "depot"),
        lambda: rename(NETWORK, "Products", "SSP", "Phosphate"),
        lambda: set_cells(NETWORK, "Manufacturers", {(0, 0): None}),
        lambda: add_row(NETWORK, "Recycling"),
        lambda: drop_months(NETWORK, [0, 1]),
        lambda: rename_months(NETWORK, ["May", "may"]),
    ],
)
def test_an_edit_that_would_confuse_names_is_refused(edit):
    with pytest.raises(EditError):
        edit()


def test_names_that_only_change_rows_are_not_renames():
    swapped = set_cells(NETWORK, "Distributors", {(0, 0): "Port", (1, 0): "Depot"})
    assert swapped["Farms"] == NETWORK["Farms"] and swapped["Lanes"] == NETWORK["Lanes"]


def test_a_removal_counts_what_goes_with_it():
    removal = remove_rows(NETWORK, "Manufacturers", [0])
    assert removal.also_removed == {"Production": 1, "Opening stock": 1, "Closing stock": 1, "Lanes": 2, "Scenarios": 1}
    assert removal.scenarios == ("Overhaul",) and "plant" not in texts(removal.network)
    assert remove_rows(NETWORK, "Distributors", [1]).scenarios == ("Reroute",)


def test_a_copy_takes_its_lines_and_lanes_but_no_stock_on_hand():
    copied = duplicate_rows(NETWORK, "Manufacturers", [0])
    assert copied["Production"].in_format(1).cells[-1].tolist() == ["Plant copy", "SSP", 110, 200, 200]
    assert copied["Lanes"].in_format(1).cells[2:].tolist() == [["Plant copy", "Depot", 7], ["Mine", "Plant copy", 3]]
    assert copied["Opening stock"] == NETWORK["Opening stock"] and not errors(copied)


def test_scenarios_keep_their_months_however_they_name_them():
    def february_changes(network):
        return network["Scenarios"].in_format(1).cells[[0, 3, 4], 4:7].tolist()

    inserted = insert_month(NETWORK, 0, "Dec", like=1)
    assert inserted["Farms"].monthly.tolist() == [[20, 10, 20]]
    assert february_changes(inserted) == [["Months", 3, 3]] * 3
    assert february_changes(drop_months(NETWORK, [0]).network) == [["Months", 1, 1]] * 3
    assert february_changes(rename_months(NETWORK, ["Feb", "Mar"])) == [["Months", 2, 2]] * 3
    assert drop_months(NETWORK, [1]).scenarios == ("Overhaul", "By label", "By field")


@pytest.mark.parametrize(
    ("label", "following"), [("Dec 2027", "Jan 2028"), ("2027-09", "2027-10"), ("M09", "M10"), ("Dec", "Jan (2)")]
)
def test_month_labels_go_on(label, following):
    assert label_after(label, ["Jan"]) == following


def test_a_percentage_adds_no_floating_point_noise():
    assert adjusted(1.1, 10) == 1.21


def test_a_problem_follows_its_cell_until_that_changes():
    before = with_rows(NETWORK, "Farms", ("Hill", "Depot", 36, 50, 1, -1))
    moved = insert_month(remove_rows(before, "Farms", [0]).network, 0, "Dec")
    (followed,) = follow_problems(errors(before), before, moved)
    assert moved["Farms"].cells[followed.row, followed.column] == -1
    assert follow_problems(errors(before), before, with_cells(before, "Farms", "Hill", "Feb", 1)) == [None]


def test_a_plain_shortage_is_placed_on_a_cell_that_would_relieve_it():
    capped = tiny_network(Farm_maximum=[("Farm", "SSP", np.float64(500), 8)])
    (warning,) = (cause.as_warning(capped) for cause in obvious_causes(build_model(capped)))
    assert warning.place == "Farm maximum!D2"
