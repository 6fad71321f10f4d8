import tempfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pfscm_engine import Change, InputError, Scenario, example, read_network, solve, write_network
from pfscm_engine.data.edits.renames import rename
from pfscm_engine.data.scenarios import managing, questions
from pfscm_engine.data.scenarios.change import changes_of, scenario_names
from pfscm_engine.data.scenarios.checking import scenario_network
from pfscm_engine.model.build import build_model
from tests.networks import networks, with_cells

STARTER, LINE = example("starter"), ("River Plant", "TSP")
HALF_IN_SPRING = Change("Production", *LINE, "Months", 3, 4, "multiply", 0.5)


def applied(*changes, network=STARTER):
    return scenario_network(network, Scenario("Trial", changes))[0]


def test_a_scenario_plans_as_the_same_edits_made_directly():
    direct = with_cells(with_cells(STARTER, "Production", LINE, "Mar", 450), "Production", LINE, "Apr", 450)
    network = managing.add_scenario(STARTER, "Spring", [HALF_IN_SPRING])
    plan = solve(network, method="exact", scenario="spring")
    assert plan.run.scenario == "Spring"
    assert plan.network["Production"] == direct["Production"]
    assert plan.objective == solve(direct, method="exact").objective


def test_changes_apply_in_order_and_a_blank_name_means_every_row():
    prices = applied(
        Change("Mines", None, None, "Price", None, None, "add", 8),
        Change("Mines", "Hill Mine", None, "Price", None, None, "multiply", 2),
    )["Mines"].numbers("Price")
    assert prices.tolist() == [(82 + 8) * 2, 94 + 8]


def test_a_scenario_keeps_the_bases_automatic_scales():
    base = example("sd3").with_settings({"Cost scale": None, "Yield scale": None, "PUE scale": None})
    more = Scenario("More", (Change("Farms", None, None, "Months", None, None, "multiply", 1.1),))
    assert solve(base, method="exact", scenario=more).model.weights == build_model(base).weights


@settings(max_examples=25)
@given(networks())
def test_an_empty_scenario_changes_nothing(network):
    base = solve(network, method="exact")
    empty = solve(managing.add_scenario(network, "Empty"), method="exact", scenario="Empty")
    assert all(np.array_equal(tons, vars(empty.solution)[name]) for name, tons in vars(base.solution).items())
    assert empty.objective == base.objective


@settings(max_examples=40)
@given(networks(), st.sampled_from(["Production", "Mines", "Suppliers"]), st.floats(0.5, 50))
def test_more_capacity_never_makes_the_bound_worse(network, table, tons):
    table = table if len(network[table]) else "Production"
    more = Scenario("More", (Change(table, None, None, "Months", None, None, "add", tons),))
    base, plan = (solve(network, method="exact", scenario=each) for each in (None, more))
    assert plan.proof.least_missing_tons <= base.missing_tons + 1e-6
    if plan.missing_tons >= base.missing_tons:
        # Each bound is only within its gap of its own optimum.
        assert plan.lower_bound <= base.lower_bound + base.gap + 1e-7


changes = st.builds(
    Change,
    st.just("Production"),
    st.sampled_from([None, "River Plant"]),
    st.sampled_from([None, "TSP"]),
    st.just("Months"),
    st.sampled_from([None, 1, 3]),
    st.sampled_from([None, 4]),
    st.sampled_from(["set", "multiply", "add"]),
    st.floats(0, 1e6),
)


@settings(max_examples=20)
@given(st.dictionaries(st.sampled_from(["=A1", "007", "بهار", "Dry spring"]), st.lists(changes, max_size=3)))
def test_scenarios_survive_save_and_open(scenarios):
    network = STARTER
    for name, listed in scenarios.items():
        network = managing.add_scenario(network, name, listed)
    with tempfile.TemporaryDirectory() as folder:
        write_network(network, Path(folder, "network.xlsx"))
        opened = read_network(Path(folder, "network.xlsx"))
    assert {name: changes_of(opened, name) for name in scenario_names(opened)} == scenarios


def test_a_change_that_matches_nothing_names_its_row():
    wrong = Change("Production", "Rivr Plant", None, "Months", None, None, "set", 0)
    network = managing.add_scenario(STARTER, "Typo", [HALF_IN_SPRING, wrong])
    with pytest.raises(InputError, match=r'Scenarios!C3: .*"Rivr Plant".*Did you mean "River Plant"'):
        solve(network, method="exact", scenario="Typo")
    assert solve(network, method="exact").objective == solve(STARTER, method="exact").objective


def test_an_unknown_scenario_gets_a_suggestion():
    with pytest.raises(InputError, match=r'no scenario "Sprng"\. Did you mean "Spring"'):
        solve(managing.add_scenario(STARTER, "Spring"), method="exact", scenario="Sprng")


def test_a_renamed_site_keeps_its_scenarios_working():
    network = rename(
        managing.add_scenario(STARTER, "Spring", [HALF_IN_SPRING]), "Manufacturers", "River Plant", "Delta Plant"
    )
    plan = solve(network, method="exact", scenario="Spring")
    assert plan.production.loc[("Delta Plant", "TSP"), "Apr"] == 450


def test_applying_a_scenario_to_the_base_takes_it_off_the_list():
    network = managing.apply_to_base(managing.add_scenario(STARTER, "Spring", [HALF_IN_SPRING]), "Spring")
    assert scenario_names(network) == []
    assert network["Production"] == applied(HALF_IN_SPRING)["Production"]


def test_each_ready_question_does_what_it_asks():
    def plan(scenario):
        return solve(STARTER, method="exact", scenario=scenario)

    base = plan(None)
    assert base.production.loc["Valley Plant", "Feb"].sum() > 0
    assert plan(questions.site_down(STARTER, "Valley Plant", [1])).production.loc["Valley Plant", "Feb"].sum() == 0
    dearer = plan(questions.moved_by(STARTER, Change("Mines", None, None, "Price"), 50))
    assert dearer.network["Mines"].numbers("Price").tolist() == [123, 141]
    assert base.flows.shipments[0, 0].any()
    assert not plan(questions.lane_closed(STARTER, "River Plant", "North Depot")).flows.shipments[0, 0].any()
    assert base.flows.recycled.any()
    assert not plan(questions.recycling_stops(STARTER)).flows.recycled.any()
