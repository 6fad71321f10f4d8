"""What a saved proof is tied to, and what Demand met counts."""

from dataclasses import replace

import pytest

from pfscm_engine import Change, read_plan, solve, write_plan
from pfscm_engine.data.scales import scales_used
from pfscm_engine.data.scenarios.managing import add_scenario
from pfscm_engine.excel import plan_record
from pfscm_engine.model.arrays import Weights
from pfscm_engine.reports.fingerprint import first_release_codes
from pfscm_engine.reports.sentences import Sentences
from tests.networks import tiny_network, with_cells, with_rows
from tests.plans import starter_plan, worked_plan


def test_names_notes_and_scenarios_are_no_part_of_a_proof(tmp_path):
    plan, path = starter_plan(), tmp_path / "plan.xlsx"
    write_plan(plan, path)
    edited = replace(plan.network.with_settings({"Name": "Another"}), notes=("A note.",))
    edited = add_scenario(edited, "Dear", [Change("Mines", None, None, "Price", None, None, "multiply", 2)])
    assert read_plan(path, edited).lower_bound == plan.lower_bound
    assert read_plan(path, with_cells(edited, "Mines", "Hill Mine", "Price", 83)).lower_bound is None


def test_a_plan_that_was_saved_on_the_first_releases_scale_keeps_its_proof(tmp_path, monkeypatch):
    network = with_rows(tiny_network(), "Suppliers", ("Spot", "Acid", 35, 51, 9_999, 0, 0))
    old_scales = scales_used(network, every_price=True)
    assert old_scales["Cost scale"] > 5 * scales_used(network)["Cost scale"]
    plan = replace(solve(network.with_settings(old_scales), method="exact"), network=network)
    record = plan_record.Record(*first_release_codes(plan), plan.run, plan.proof, None)
    with monkeypatch.context() as patch:
        patch.setattr(plan_record, "Record", lambda *_: record)
        write_plan(plan, tmp_path / "plan.xlsx")
    opened = read_plan(tmp_path / "plan.xlsx", network)
    assert (opened.warnings, opened.is_proven_best) == ((), True)
    assert opened.model.weights == Weights(0.5, 0.3, 0.2, *old_scales.values())


def test_demand_met_counts_minimums():
    farm = ("Farm", "Depot", 36.1, 50.6, 0, 0)
    plan = solve(tiny_network(Farms=[farm], Farm_minimum=[("Farm", "SSP", 400, 400)]), method="exact")
    assert plan.achievement.demand_met == pytest.approx(0.5)
    assert Sentences(plan).demand_met == "50.0%"


def test_only_a_complete_plan_shows_all_demand_met():
    assert Sentences(worked_plan()).demand_met == "100%"
    assert Sentences(worked_plan(production=[0, 0])).demand_met == "n/a"
