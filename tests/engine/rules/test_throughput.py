"""A limit's declaration is all that its bottlenecks, capacity use, causes and reliefs need."""

import pytest

from pfscm_engine import Status, read_network, solve, write_network
from pfscm_engine.model.build import build_model
from pfscm_engine.reports.capacity import capacity_use
from pfscm_engine.verify.check import broken_rules
from pfscm_engine.whatif.relieving import relief
from tests.networks import tiny_network, with_cells


def limited(sheet, site, tons):
    return with_cells(
        tiny_network({"Cost scale": 1e5, "Yield scale": 400, "PUE scale": 400}), sheet, site, "Throughput", tons
    )


def test_it_binds_and_is_a_bottleneck_worth_what_one_more_ton_saves():
    plan, looser = (solve(limited("Manufacturers", "Plant", tons), method="exact") for tons in (70, 71))
    assert plan.shipments.to_numpy().tolist() == [[50, 70]]
    (found,) = (each for each in plan.proof.bottlenecks if each.kind == "Throughput")
    assert (found.limit.name, found.limit.field, found.limit.months) == ("Plant", "Throughput", (1,))
    assert found.worth == pytest.approx((plan.objective - looser.objective) * plan.model.weights.money_scale, rel=1e-3)
    assert capacity_use(plan.model, plan.solution).of_kinds("Throughput").used.tolist() == [[50, 70]]


def test_it_is_named_as_the_cause_of_a_shortage_and_its_relief_works():
    network = limited("Distributors", "Depot", 60)
    plan = solve(network, method="exact")
    assert "Throughput is used up at Depot in Feb" in plan.proof.causes[0].sentence
    assert solve(network, method="exact", scenario=relief(plan, plan.proof.causes[0])).status is Status.COMPLETE


def test_the_check_finds_it_broken():
    plan = solve(tiny_network(), method="exact")
    broken = broken_rules(build_model(limited("Distributors", "Depot", 60)), plan.solution)
    assert [(each.rule, each.site, each.month) for each in broken] == [("Throughput", "Depot", "Feb")]


def test_it_is_saved_in_format_2_and_the_search_does_not_ignore_it(tmp_path):
    write_network(limited("Distributors", "Depot", 60), tmp_path / "network.xlsx")
    network = read_network(tmp_path / "network.xlsx")
    plan = solve(network, finish=False)
    assert (network.format_version, plan.status, plan.run.method) == (2, Status.SHORTFALL, "exact")
    assert plan.warnings == ("The search cannot hold Throughput in Distributors, so this is the exact plan.",)
