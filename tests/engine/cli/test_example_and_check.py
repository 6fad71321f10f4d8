import openpyxl
import pytest

from pfscm_engine import example, read_network, write_network
from tests.networks import with_cells
from tests.worked_example import worked_network


@pytest.mark.parametrize("name", ["starter", "sd3"])
def test_an_example_is_written_whole_and_passes_the_check(pfscm, name):
    assert pfscm("example", name, "--out", "new.xlsx").status == 0
    assert read_network("new.xlsx") == example(name)
    checked = pfscm("check", "new.xlsx")
    assert (checked.status, checked.err) == (0, "")
    assert "no errors: 2 products" in checked.out


def test_the_template_says_what_to_fill_in(pfscm):
    assert pfscm("example", "template", "--out", "new.xlsx").status == 0
    checked = pfscm("check", "new.xlsx")
    assert checked.status == 2
    assert all(sheet in checked.err for sheet in ("Products", "Manufacturers", "Farms"))


def test_an_example_never_replaces_a_file(pfscm, files):
    pfscm("example", "starter", "--out", "starter.xlsx")
    before = files()
    assert pfscm("example", "starter", "--out", "starter.xlsx").status == 0
    refused = pfscm("example", "starter", "--out", "network.xlsx")
    assert (refused.status, files()) == (2, before)
    assert "Give another name" in refused.err


@pytest.mark.parametrize("command", [["check"], ["solve", "--out", "plan.xlsx"]])
def test_every_error_is_listed_with_its_cell_and_nothing_is_written(pfscm, files, command):
    network = with_cells(worked_network(), "Farms", "Farm", "Distributor", "Depto")
    write_network(with_cells(network, "Production", "Plant", "Feb", -5), "network.xlsx")
    before = files()
    ended = pfscm(*command, "network.xlsx")
    assert (ended.status, ended.out, files()) == (2, "", before)
    assert "error: Farms!B2" in ended.err
    assert "error: Production!E2" in ended.err


@pytest.mark.parametrize("name", ["absent.xlsx", "text.xlsx", "."])
def test_what_is_not_a_workbook_is_bad_input(pfscm, folder, name):
    (folder / "text.xlsx").write_text("Farm,Demand")
    for arguments in (["check", name], ["check", "network.xlsx", name], ["solve", name, "--out", "plan.xlsx"]):
        ended = pfscm(*arguments)
        assert (ended.status, ended.err[:7]) == (2, "error: ")


def test_a_warning_is_told_and_does_not_fail_the_check(pfscm):
    write_network(with_cells(worked_network(), "Mines", "Near mine", "Jan", None), "network.xlsx")
    checked = pfscm("check", "network.xlsx")
    assert checked.status == 0
    assert "warning: Mines!E2" in checked.err


def test_an_obvious_shortage_is_named_before_any_run(pfscm):
    write_network(with_cells(worked_network(), "Lanes", "Depot", "Cost per ton", "closed"), "network.xlsx")
    checked = pfscm("check", "network.xlsx")
    assert checked.status == 3
    assert all(word in checked.out.partition("No plan can meet")[2] for word in ("Farm", "lane"))


def test_a_plan_is_checked_against_the_network_as_it_is_now(pfscm):
    pfscm("solve", "network.xlsx", "--out", "plan.xlsx", "--method", "exact")
    checked = pfscm("check", "network.xlsx", "plan.xlsx")
    assert (checked.status, checked.err) == (0, "")
    assert "32,165 USD" in checked.out

    network = with_cells(worked_network(), "Production", "Plant", "Feb", 90)
    write_network(with_cells(network, "Farms", "Farm", "Jan", 12), "network.xlsx")
    checked = pfscm("check", "network.xlsx", "plan.xlsx")
    assert checked.status == 3
    assert "Production capacity: Plant, SSP, Feb: 6 t more" in checked.out
    assert "Farm, Jan: 2.0 t of uptake" in checked.out


def test_an_edit_to_the_plan_in_excel_is_caught(pfscm):
    pfscm("solve", "network.xlsx", "--out", "plan.xlsx", "--method", "exact")
    book = openpyxl.load_workbook("plan.xlsx")
    book["Deliveries"]["D2"] = 42
    book.save("plan.xlsx")
    checked = pfscm("check", "network.xlsx", "plan.xlsx")
    assert checked.status == 3
    assert "Whole batches: Farm, SSP, Jan: 2 t" in checked.out
    assert "Stock balance: Depot" in checked.out
