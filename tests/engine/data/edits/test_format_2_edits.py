import pytest

from pfscm_engine import Change, check_network, write_network
from pfscm_engine.data.edits.by_month import vary
from pfscm_engine.data.edits.first_steps import confirm_freight, first_steps, needs_guide, new_network
from pfscm_engine.data.edits.notes import with_notes, with_scenario_notes
from pfscm_engine.data.edits.site_lanes import COST, add_lane, lanes_of, set_lane_cells
from pfscm_engine.data.problems import EditError, errors_in
from pfscm_engine.data.scenarios import managing
from pfscm_engine.data.scenarios.change import changes_of
from pfscm_engine.data.scenarios.checking import check_scenario
from pfscm_engine.data.scenarios.levers import LEVERS, levers_for, setting_names
from pfscm_engine.excel.network_reader import open_workbook
from tests.company import COMPANY, company, typed
from tests.networks import tiny_network


def saved_and_opened(network, folder):
    write_network(network, folder / "network.xlsx")
    return open_workbook(folder / "network.xlsx").network


def test_an_empty_network_of_orders_stays_one_through_a_save(tmp_path):
    network = saved_and_opened(new_network("Nov 2027", 3, "EUR", orders=True), tmp_path)
    assert network.is_for_orders and needs_guide(network)
    assert (network.months[-1], network.text("Shortage rule")) == ("Jan 2028", "fair shares")
    assert not first_steps(network, [])[-1].done and first_steps(confirm_freight(network), [])[-1].done
    assert not new_network("Nov 2027", 3, "EUR", orders=False).is_for_orders
    assert not tiny_network().with_settings({"Cost weight": 1, "Yield weight": 0, "PUE weight": 0}).is_for_orders


def test_a_customer_with_no_orders_is_told_so_and_not_asked_for_uptake():
    network = company(Farms=[("New", "Depot", 36.2, 50.7)])
    (warning,) = (problem.message for problem in check_network(network) if problem.sheet == "Farms")
    assert warning.startswith('"New" has no orders') and network.is_for_orders
    assert not typed(network, "Products", 0, "Yield gain", 0.3).is_for_orders


def test_levers_cover_the_new_fields_and_leave_out_agronomy():
    titles = {lever.title for lever in levers_for(COMPANY, LEVERS)}
    assert titles >= {"Line hours", "Lane capacity", "Lanes: Lead time", "Storage: Safety stock", "Contracts: Minimum"}
    assert not titles & {"Demand", "Products: Yield gain"} and "PUE weight" not in setting_names(COMPANY)


def test_varying_one_row_leaves_the_others_of_a_shared_row():
    shared = company(By_month=[("Suppliers", None, None, None, "Price", None, 555, 556)])
    varied = vary(shared, "Suppliers", "Price", {0: [91.0, None, 556.0]})
    assert varied.by_month("Suppliers", "Price").tolist() == [[91, 100, 556], [600, 555, 556]]
    cleared = vary(COMPANY, "Suppliers", "Price", {0: [None] * 3})
    assert len(cleared["By month"]) == len(COMPANY["By month"]) - 1
    with pytest.raises(EditError, match="Imports · Sulfur, Feb 2027: Price is -1"):
        vary(COMPANY, "Suppliers", "Price", {0: [None, -1.0, None]})


def test_a_lanes_months_stay_its_own_when_it_gets_a_mode_or_a_neighbour():
    varied = vary(COMPANY, "Lanes", "Cost per ton", {4: [None, "closed", None]})
    beside = add_lane(varied, {"From": "Works", "To": "Co-op", "Mode": "Rail", "Cost per ton": 8.0})
    assert beside.by_month("Lanes", "Cost per ton")[4:, 1].tolist() == [float("inf"), 8]
    assert typed(beside, "Lanes", 4, "Mode", "Road").by_month("Lanes", "Cost per ton")[4, 1] == float("inf")


def test_a_second_mode_keeps_the_ordinary_lane_even_when_its_cost_is_cleared():
    network = add_lane(tiny_network(), {"From": "Plant", "To": "Depot", "Mode": "Rail", "Cost per ton": 2.0})
    assert network["Lanes"].columns("Mode", "Cost per ton") == [(None, None), ("Rail", 2)]
    assert not errors_in(check_network(network))
    road = next(lane for lane in lanes_of(network, "Distributors", "Depot") if lane.row == 0)
    assert set_lane_cells(network, {(road, COST): None}) == network


@pytest.mark.parametrize(
    ("cells", "complaint"),
    [
        ({"From": "Works", "To": "Depot"}, "already a lane"),
        ({"From": "Port", "To": "Works", "Mode": "rail", "Cost per ton": 1.0}, "already a lane"),
        ({"From": "Hill", "To": "Works"}, "starts from"),
        ({"From": "Port", "To": "Hill"}, "cannot be priced by distance"),
        ({"From": "Works", "To": "Hill", "Lead time": 1.0}, "no lead time"),
        ({"From": "Works", "To": "Hill", "Item": "Gold"}, "Gold"),
    ],
)
def test_a_lane_that_cannot_be_is_refused(cells, complaint):
    with pytest.raises(EditError, match=complaint):
        add_lane(COMPANY, cells)


def test_notes_on_the_network_and_a_scenario_survive_edits_and_a_save(tmp_path):
    change = Change("Mines", "Mine", None, "Price", None, None, "set", 5)
    network = managing.add_scenario(with_notes(tiny_network(), "=Budget\n\n 007 "), "Dear", [change])
    network = with_scenario_notes(network, "Dear", "From sales.\nNot agreed.")
    network = managing.with_changes(network, "Dear", [change, change])
    network = managing.duplicate_scenario(managing.rename_scenario(network, "Dear", "Cheap"), "Cheap", "Copy")
    opened = saved_and_opened(network, tmp_path)
    assert (opened, opened.notes, opened.format_version) == (network, ("=Budget", "007"), 1)
    assert managing.scenario_notes(opened, "Copy") == "From sales.\nNot agreed."
    assert changes_of(opened, "Copy") == [change, change] and not check_scenario(opened, "Copy")
