"""What is read off a plan: its tables, capacity, map, bottlenecks and sentences."""

from dataclasses import replace

import numpy as np
import pytest

from pfscm_engine.model.explanations import Bottleneck, CellRange
from pfscm_engine.reports import proof_tables
from pfscm_engine.reports.achievement import ceiling_to_offer
from pfscm_engine.reports.capacity import capacity_use
from pfscm_engine.reports.geography import LEGS, PlanMap
from pfscm_engine.reports.plan import Proof, Run
from pfscm_engine.reports.sentences import Sentences
from tests.networks import tiny_network, with_cells
from tests.plans import plan_of, short_plan, worked_plan
from tests.worked_example import OBJECTIVE, worked_network

MONEY_PER_OBJECTIVE = 200_000


def rows_of(report):
    return {tuple(names): values for names, values in zip(report.labels.tolist(), report.values.tolist(), strict=True)}


def test_the_tables_hold_the_plans_tons_and_leave_out_empty_rows():
    plan = worked_plan()
    assert plan.purchases.T.to_dict("list") == {
        ("Near mine", "Plant", "Phosphate"): [38.4, 49.6],
        ("Supplier", "Plant", "Acid"): [25.6, 38.4],
        ("Centre", "Plant", "Phosphate"): [0, 8],
    }
    stock = {("Plant", "SSP"): [15, 0], ("Depot", "SSP"): [9, 0], ("Centre", "Phosphate"): [8, 24]}
    assert plan.inventory.T.to_dict("list") == stock
    assert plan.shortfall.empty


def test_capacity_use_is_tons_over_capacity():
    plan = worked_plan()
    rows = rows_of(capacity_use(plan.model, plan.solution).table)
    assert rows["Production line", "Plant", "SSP"] == pytest.approx([0.64, 0.96, 0.8])
    assert rows["Mine", "Near mine", "Phosphate"] == pytest.approx([0.768, 0.992, 0.88])
    assert rows["Warehouse", "Plant", "All products"] == pytest.approx([1, 0, 0.5])


def test_a_warehouse_with_no_limit_has_no_share():
    plan = plan_of(with_cells(worked_network(), "Distributors", "Depot", "Warehouse capacity", None), shipments=5)
    assert np.isnan(rows_of(capacity_use(plan.model, plan.solution).table)["Warehouse", "Depot", "All products"]).all()


def test_the_map_has_every_leg_and_leachate_by_its_own_weight():
    shown = PlanMap(worked_plan())
    tons = {leg: values[0] for (leg, _, _), values in rows_of(shown.lanes()).items()}
    assert tons == pytest.approx(dict(zip(LEGS, (88, 64, 8, 160, 160, 320), strict=True)))
    assert rows_of(shown.lanes(item="Phosphate", month=0)) == {("Mine to plant", "Near mine", "Plant"): [38.4]}
    assert not len(shown.lanes(legs=[]))


def test_a_sites_plan_balances():
    rows = rows_of(PlanMap(worked_plan()).site_plan("Depot"))
    assert rows["From Plant", "SSP"] == [160, 49, 111]
    assert rows["To Farm", "SSP"] == [160, 40, 120]
    np.testing.assert_equal(rows["Stores", "SSP"], [np.nan, 9, 0])


def test_a_limits_worth_is_added_over_its_months():
    def binding(kind, table, name, item, month, worth):
        return Bottleneck(kind, CellRange(table, name, item, "Months", (month,)), 50, worth)

    found = (
        binding("Production line", "Production", "Plant", "SSP", 1, 9),
        binding("Mine", "Mines", "Near mine", None, 0, 7),
        binding("Mine", "Mines", "Near mine", None, 1, 5),
    )
    plan = replace(worked_plan(), proof=Proof(bottlenecks=found))
    assert list(rows_of(proof_tables.worthiest_limits(plan)).items()) == [
        (("Near mine",), [12]),
        (("Plant · SSP",), [9]),
    ]
    assert proof_tables.bottlenecks(plan).labels[1].tolist() == ["Mine", "Near mine", "Phosphate", "Jan"]


def test_marginal_values_come_with_their_caveats():
    note = proof_tables.bottlenecks(worked_plan()).note
    assert "as if tons and batches need not be whole" in note
    assert "yield and PUE at their weights" in note
    assert "miss the same tons" not in note
    assert "miss the same tons" in proof_tables.marginal_costs(short_plan()).note


@pytest.mark.parametrize(
    ("money", "said"),
    [
        (0, "proven to be the best possible"),
        (123.4, "In net cost, this plan is at most 130 USD (0.39% of total cost) from the best possible"),
        (-50, "is not proven"),
    ],
)
def test_the_gap_is_rounded_up_and_a_bound_above_the_plan_proves_nothing(money, said):
    plan = replace(worked_plan(), proof=Proof(lower_bound=OBJECTIVE - money / MONEY_PER_OBJECTIVE))
    assert said in plan.gap_sentence


def test_a_broken_plan_claims_no_gap():
    plan = replace(worked_plan(production=[64, 196]), proof=Proof(lower_bound=0.1))
    assert plan.gap_money is None
    assert Sentences(plan).verdict.startswith("Do not use this plan")


def test_a_tiny_shortage_reads_neither_as_nothing_nor_as_all_met():
    say = Sentences(plan_of(tiny_network(Farms=[("Farm", "Depot", 36.1, 50.6, 10.002, 20)]), deliveries=[40, 80]))
    assert say.demand_met == "99.9%"
    assert "0.0020 t of uptake" in say.verdict


def test_the_least_shortage_is_rounded_down():
    plan = replace(plan_of(tiny_network()), proof=Proof(least_missing_tons=12.38))
    assert Sentences(plan).least_missing == "Every possible plan misses at least 12.3 t."
    assert "not proven" in Sentences(plan_of(tiny_network())).least_missing


def test_the_search_and_the_finish_each_get_their_due():
    run = Run("h-woa-vns", 1, evaluations=7000, search_objective=OBJECTIVE + 0.01, finished_exactly=True)
    said = Sentences(replace(worked_plan(), run=run)).provenance
    assert f"reached an objective of {OBJECTIVE + 0.01:.6f} in 7,000 evaluations" in said
    assert "worth 2,000 USD" in said
    assert "search's own" in Sentences(replace(worked_plan(), run=replace(run, finished_exactly=False))).provenance


@pytest.mark.parametrize(
    ("settings", "tons", "offer"),
    [({}, [60, 120], 1.05), ({}, [41, 81], None), ({"Uptake ceiling": 2}, [60, 120], None)],
)
def test_a_ceiling_is_offered_only_where_it_would_help_and_none_is_set(settings, tons, offer):
    plan = plan_of(tiny_network(settings), deliveries=tons)
    assert ceiling_to_offer(plan.model, plan.achievement) == offer
