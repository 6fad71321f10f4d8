import pytest

from pfscm_engine import Change, InputError, Scenario, check_network
from pfscm_engine.data.edits.months import drop_months, insert_month
from pfscm_engine.data.edits.renames import rename, rename_material
from pfscm_engine.data.edits.rows import duplicate_rows, remove_rows
from pfscm_engine.data.edits.site_lanes import COST, lanes_of, set_lane_cells
from pfscm_engine.data.lanes import distance_costs
from pfscm_engine.data.problems import EditError
from pfscm_engine.data.scenarios import managing, questions
from pfscm_engine.data.scenarios.applying import apply_changes
from pfscm_engine.data.scenarios.change import changes_of
from pfscm_engine.data.scenarios.checking import check_scenarios, scenario_network
from pfscm_engine.data.scenarios.differences import edits_between, same_inputs
from pfscm_engine.data.scenarios.recording import record
from pfscm_engine.data.scenarios.wording import describe, effect_of
from tests.company import COMPANY, company, typed
from tests.networks import tiny_network

INF = float("inf")
SULFUR = ("Suppliers", "Imports", "Sulfur", "Price")


def after(*changes, base=COMPANY):
    return scenario_network(base, Scenario("Trial", changes))[0]


@pytest.mark.parametrize(
    ("changes", "prices"),
    [
        ([(None, None, "multiply", 2)], [180, 200, 240]),
        ([(None, None, "set", 7)], [7, 7, 7]),
        ([(2, 3, "add", "10%")], [90, 110, 132]),
        ([(2, 2, "set", 50), (None, None, "add", 1)], [91, 51, 121]),
        ([(None, None, "add", 1), (1, 2, "multiply", 2), (2, 3, "add", 1)], [182, 203, 122]),
        ([(2, 2, "set", 50), (None, None, "set", 8)], [8, 8, 8]),
    ],
)
def test_a_change_acts_on_each_months_value(changes, prices):
    network = after(*(Change(*SULFUR, *change) for change in changes))
    assert network.by_month("Suppliers", "Price").tolist() == [prices, [600] * 3]


def test_rows_that_share_a_line_or_a_pair_keep_their_own_values():
    network = after(
        Change("Production", "Works", "DAP", "Production cost", 2, 2, "multiply", 2, detail="Granulator"),
        Change("Lanes", "Port", "Works", "Cost per ton", 2, 3, "add", 1),
    )
    assert network.by_month("Production", "Production cost")[1:].tolist() == [[30, 60, 30], [20, 40, 20], [35] * 3]
    assert network.by_month("Lanes", "Cost per ton")[1:3].tolist() == [[10, 11, 11], [6, INF, 7]]


def test_a_blank_is_changed_from_what_it_means():
    base = company(By_month=[("Distributors", "Port", None, None, "Holding cost", None, 4)])
    network = after(
        Change("Storage", "Port", None, "Holding cost", None, None, "multiply", 2),
        Change("Lanes", "Works", "Depot", "Capacity", 1, 1, "set", 40),
        Change("Lanes", "Works", "Depot", "Cost per ton", 3, 3, "multiply", 2),
        Change("Distributors", "Port", None, "Throughput", 2, 2, "set", None),
        Change("Production", "Works", "MAP", "Months", 1, 1, "multiply", 0),
        Change("Production", "Works", None, "Months", None, None, "multiply", 0.5),
        base=base,
    )
    assert network.holding_costs()[0].tolist() == [2, 8, 2]
    assert network.by_month("Lanes", "Capacity")[-1].tolist() == [40, INF, INF]
    assert network.by_month("Lanes", "Cost per ton")[-1, 2] == 2 * distance_costs(base, [("Works", "Depot")])[0]
    assert network.by_month("Distributors", "Throughput")[1].tolist() == [2000, INF, 2000]
    assert network["Production"].monthly[2:].tolist() == [[INF] * 3, [0, INF, INF]]


def test_scaling_what_has_no_limit_warns():
    change = Change("Production", None, None, "Months", None, None, "multiply", 0.5)
    (warning,) = scenario_network(COMPANY, Scenario("Trial", (change,)))[1]
    assert "changes nothing" in warning.message


def test_set_adds_a_row_that_storage_or_orders_lacks():
    network = after(
        Change("Storage", "depot", "dap", "Safety stock", None, None, "set", 20),
        Change("Orders", "Hill", "MAP", "Months", 2, 2, "set", 5),
        Change("Orders", "Hill", None, "Price", None, None, "set", 650),
    )
    assert network["Storage"].columns("Site", "Item", "Safety stock")[-1] == ("Depot", "DAP", 20)
    assert network["Orders"].monthly[-1].tolist() == [0, 5, 0]
    assert network["Orders"].numbers("Price").tolist() == [650, 720, 650]
    with pytest.raises(InputError, match=r'no product "MAPP"\. Did you mean "MAP"'):
        after(Change("Orders", "Hill", "MAPP", "Price", None, None, "set", 1))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (Change("Lanes", "Port", "Works", "Lead time", 1, 2, "set", 1), "Scenarios!G2: Lead time takes no range"),
        (Change(*SULFUR, 2, 2, "add", -500), "Scenarios!J2: With this change, at By month!G5: Price is -400"),
        (Change(*SULFUR, None, None, "add", 5, detail="Rail"), "Scenarios!E2: This change matches nothing"),
    ],
)
def test_a_faulty_change_names_its_cell(change, message):
    (problem,) = check_scenarios(managing.add_scenario(COMPANY, "Trial", [change]))
    assert str(problem).startswith(message)


def test_a_format_1_scenario_may_use_months_unless_two_things_would_become_one():
    change = Change("Mines", None, None, "Price", 2, 2, "add", 5)
    assert after(change, base=tiny_network()).by_month("Mines", "Price").tolist() == [[80, 85]]
    shared = tiny_network(Suppliers=[("Supplier", "SSP", 35.0, 51.0, 60, 1000, 1000)])
    with pytest.raises(InputError, match='A material is also called "SSP"'):
        after(change, base=shared)


def test_changes_are_worded_with_their_detail_and_months():
    rail = Change("Lanes", "Port", "Works", "Capacity", 2, 3, "set", 50, detail="Rail")
    words = "Capacity of the lane from Port to Works (Rail) in Feb–Mar 2027: set to 50 t per month"
    assert describe(rail, COMPANY.months) == words
    assert list(edits_between(COMPANY, apply_changes(COMPANY, [rail]).network)) == [f"{words}, was 300"]
    dearer = Change(*SULFUR, 2, 3, "add", 1)
    assert effect_of(COMPANY, [dearer]) == "2 values change. Before: 100 to 120. After: 101 to 121."


@pytest.mark.parametrize(
    "edit",
    [
        ("Lanes", 1, "Cost per ton", 11),
        ("Production", 1, "Rate", 9),
        ("Production", 2, "Feb 2027", 70),
        ("Distributors", 0, "Optional", "closed"),
        ("By month", 0, "Feb 2027", 95),
        ("By month", 1, "Feb 2027", None),
    ],
)
def test_an_edit_in_a_scenario_is_recorded_for_its_row_alone(edit):
    base = managing.add_scenario(COMPANY, "Trial")
    edited = typed(base, *edit)
    recorded = record(base, "Trial", edited)
    result = apply_changes(recorded, changes_of(recorded, "Trial")).network
    assert same_inputs(recorded, base) and len(changes_of(recorded, "Trial")) == 1
    assert list(edits_between(edited, result)) == [] != list(edits_between(base, result))


def test_notes_are_no_input_and_outlive_edits_to_their_scenario():
    base = managing.add_scenario(COMPANY, "Trial", [Change(*SULFUR, None, None, "add", 1)])
    noted = typed(typed(base, "Scenarios", 0, "Notes", "From the broker"), "Mines", 0, "Notes", "Old pit")
    assert same_inputs(base, noted)
    assert managing.rename_scenario(noted, "Trial", "Dear")["Scenarios"].names("Notes") == ["From the broker"]
    with pytest.raises(EditError, match="Notes are the same in every scenario"):
        record(base, "Trial", noted)


def test_the_ready_questions():
    def asked(question, *arguments):
        return after(*question(COMPANY, *arguments).changes)

    assert asked(questions.line_down, "Works", "Granulator", [1])["Lines"].monthly[:, 1].tolist() == [600, 0]
    assert asked(questions.late_vessel, "Port", "Sulfur", 0)["In transit"].monthly.tolist() == [[0, 650, 0]]
    assert asked(questions.late_vessel, "Port", "Sulfur", 1, 2)["In transit"].monthly.tolist() == [[400, 0, 0]]
    closed = asked(questions.lane_closed, "Port", "Works", [0, 2], "Rail")
    assert closed.by_month("Lanes", "Cost per ton")[1:3].tolist() == [[10] * 3, [INF] * 3]
    assert asked(questions.lane_closed, "Depot", "Hill", [1]).by_month("Lanes", "Cost per ton")[-1, 1] == INF
    assert asked(questions.moved_by, Change(*SULFUR, 3, 3), 50).by_month("Suppliers", "Price")[0, 2] == 180
    demand = asked(questions.moved_by, Change("Farms", "Hill", None, "Months"), 10)
    assert demand["Orders"].monthly.tolist() == [[11, 22, 33], [100, 0, 100]]
    assert asked(questions.moved_by, Change("Production", "Works", None, "Months"), -50)["Lines"].monthly[0, 0] == 300


WITH_SCENARIO = managing.add_scenario(
    COMPANY,
    "Trial",
    [
        Change("Lines", "Works", "Granulator", "Months", 3, 3, "set", 0),
        Change("Lanes", "Port", "Works", "Capacity", None, None, "set", 9, detail="Rail"),
        Change("Production", "Works", "DAP", "Rate", None, None, "set", 8, detail="Granulator / Wet"),
        Change("Storage", "Port", "Sulfur", "Capacity", None, None, "set", 7),
    ],
)


def figures(network):
    result = scenario_network(network, "Trial")[0]
    columns = [("Suppliers", "Price"), ("Lanes", "Cost per ton"), ("Lanes", "Capacity"), ("Storage", "Capacity")]
    columns += [("Production", "Rate"), ("Production", "Set-up cost")]
    return [result["Lines"].monthly.tolist(), *(result.by_month(*column).tolist() for column in columns)]


@pytest.mark.parametrize(
    "renamed",
    [
        rename(WITH_SCENARIO, "Distributors", "Port", "New"),
        rename(WITH_SCENARIO, "Manufacturers", "Works", "New"),
        rename(WITH_SCENARIO, "Suppliers", "Imports", "New"),
        rename(WITH_SCENARIO, "Products", "DAP", "New"),
        rename_material(WITH_SCENARIO, "Sulfur", "New"),
        rename_material(WITH_SCENARIO, "Acid", "New"),
        typed(WITH_SCENARIO, "Lines", 1, "Line", "New"),
        typed(WITH_SCENARIO, "Lanes", 2, "Mode", "New"),
        typed(WITH_SCENARIO, "Recipes", 3, "Recipe", "New"),
    ],
)
def test_a_rename_follows_into_every_sheet(renamed):
    assert renamed != WITH_SCENARIO
    assert check_network(renamed) == check_scenarios(renamed) == []
    assert figures(renamed) == figures(WITH_SCENARIO)


def test_a_product_cannot_take_a_materials_name():
    with pytest.raises(EditError, match='already a material called "acid"'):
        rename(COMPANY, "Products", "DAP", "acid")


@pytest.mark.parametrize(
    ("sheet", "row", "also"),
    [
        ("Distributors", 1, {"Storage": 1, "In transit": 1, "Lanes": 3, "By month": 1, "Scenarios": 2}),
        ("Suppliers", 0, {"Contracts": 2, "Lanes": 1, "By month": 1}),
        ("Lines", 1, {"Production": 3, "By month": 1, "Scenarios": 2}),
        ("Lanes", 2, {"By month": 1, "Scenarios": 1}),
        ("Products", 0, {"Recipes": 2, "Suppliers": 1, "Production": 2, "Orders": 1, "Lanes": 1, "Scenarios": 1}),
    ],
)
def test_a_removal_takes_the_rows_that_name_it(sheet, row, also):
    assert remove_rows(WITH_SCENARIO, sheet, [row]).also_removed == also


def test_a_copy_takes_its_monthly_values_but_no_contract():
    network = duplicate_rows(COMPANY, "Suppliers", [0])
    assert network.by_month("Suppliers", "Price")[2].tolist() == [90, 100, 120]
    assert (network["Contracts"], check_network(network)) == (COMPANY["Contracts"], [])


def test_month_edits_follow_into_contracts_and_by_month():
    longer = insert_month(COMPANY, 0, "Dec 2026", like=0)
    assert longer["Contracts"].columns("From month", "To month") == [(3, 4), (2, 2)]
    assert longer.by_month("Suppliers", "Price")[0].tolist() == [90, 90, 100, 120]
    removal = drop_months(COMPANY, [0])
    assert removal.also_removed == {"Contracts": 1}
    assert removal.network["Contracts"].columns("From month", "To month") == [(1, 2)]
    assert removal.network.by_month("Suppliers", "Price")[0].tolist() == [100, 120]


def test_clearing_a_lanes_cost_keeps_its_other_terms():
    lanes = {lane.row: lane for lane in lanes_of(COMPANY, "Distributors", "Port")}
    network = set_lane_cells(COMPANY, {(lanes[0], COST): None, (lanes[1], COST): 3.0})
    assert network["Lanes"].columns("Cost per ton", "Lead time")[:3] == [(None, 1), (3, None), (6, None)]
