import itertools
from dataclasses import replace

import numpy as np
import pytest

from pfscm_engine import Keep, Network, example, solve
from pfscm_engine.data.scenarios.checking import Scenario
from pfscm_engine.data.scenarios.questions import site_down
from pfscm_engine.studies import statistics
from pfscm_engine.studies.catalogue import run_study
from pfscm_engine.studies.methods import PAPERS_MOVES, MethodsStudy
from pfscm_engine.studies.running.trial import Trial, run_trial
from pfscm_engine.studies.stress.sampling import Risks, draw_future
from pfscm_engine.studies.stress.study import StressStudy
from pfscm_engine.studies.study import Subject
from pfscm_engine.studies.trade_off import Point, dominated_by
from pfscm_engine.studies.tuning import L9, TaguchiDesign, TuningStudy, main_effects
from pfscm_engine.studies.weights import WeightsStudy
from pfscm_engine.verify.check import Rank
from tests.engine.search.searching import SHORT
from tests.plans import starter_plan
from tests.workbooks import MONTHS, ROWS

STARTER = example("starter")


def column(findings, title, header):
    report = findings[title]
    values = report.values[:, [measure.header for measure in report.measures].index(header)]
    return list(zip(report.labels[:, 0], values, strict=True))


def test_each_run_of_the_methods_study_can_be_made_again_from_its_seed():
    network = example("sd4")
    findings = run_study(MethodsStudy(runs=2, seed=5), Subject(network, SHORT), jobs=1)
    means = dict(column(findings, "Methods", "Mean"))
    assert len(means) == 8
    assert max(means, key=means.get) == "Heuristic"
    assert means[PAPERS_MOVES] != means["H-WOA-VNS"]
    again = [solve(network, method="ga", seed=seed, finish=False, settings=SHORT).objective for seed in (5, 6)]
    assert [value for name, value in column(findings, "Runs", "Objective") if name == "GA"] == again
    assert means["GA"] == pytest.approx(np.mean(again))
    assert set(findings["Improvement"].labels[:, 1]) == {"Too few runs to tell"}


def test_the_weights_study_covers_the_grid_and_a_point_gives_its_own_plan():
    findings = run_study(WeightsStudy(), Subject(example("sd1")), jobs=1)
    assert len(findings.points) == 36
    cheapest = min(findings.points, key=lambda point: point.record.cost)
    assert cheapest.record.cost == pytest.approx(findings.points[0].record.cost)
    assert findings.points[0].weights == {"Cost weight": 1, "Yield weight": 0, "PUE weight": 0}
    for point in findings.points:
        if rival := dominated_by(point, findings.points):
            assert rival.record.cost <= point.record.cost + 1e-3
    point = findings.points[-1]
    assert point.plan().total_cost == pytest.approx(point.record.cost)


@pytest.mark.parametrize(("dearer_by", "is_beaten"), [(20, False), (20_000, True)])
def test_a_plan_is_not_beaten_by_rounding_alone(dearer_by, is_beaten):
    trial = Trial("Point", STARTER)
    record = run_trial(trial)
    points = [Point(trial, replace(record, monthly_cost=[850e6 + more])) for more in (0, dearer_by)]
    assert [dominated_by(point, points) for point in points] == [None, points[0] if is_beaten else None]


def test_tuning_confirms_its_winner_on_fresh_seeds_at_the_same_budget():
    findings = run_study(TuningStudy(runs=1), Subject(example("sd4"), SHORT), jobs=1)
    seeds = column(findings, "Runs", "Seed")
    assert {seed for name, seed in seeds if name.startswith("Row")} == {1}
    assert {seed for name, seed in seeds if name == "Winner"} == {2, 3}
    assert SHORT.budget - 7 < findings.winner.budget <= SHORT.budget


def test_the_design_is_orthogonal_and_recovers_additive_effects():
    for one, other in itertools.combinations(L9.T, 2):
        assert len(set(zip(one, other, strict=True))) == 9
    effects = np.array([[0, 1, -1], [2, 0, -2], [-1, -1, 2], [0, 3, -3]])
    found = main_effects(effects[np.arange(4), L9].sum(axis=1))
    assert found == pytest.approx(effects)
    assert TaguchiDesign(SHORT).best_levels(found) == [1, 0, 2, 1]


def test_an_outage_is_a_surprise():
    study = StressStudy(part="outages", outage_from="Mar", outage_months=2)
    findings = run_study(study, Subject(STARTER, plan=starter_plan()), jobs=1)
    missing = column(findings, "Outages", "Extra missing")
    assert len(missing) == 6
    assert [tons for _, tons in missing] == sorted((tons for _, tons in missing), reverse=True)
    down = site_down(STARTER, "River Plant", [2, 3])
    surprised, foreseen = (
        solve(STARTER, method="exact", scenario=down, keep=keep) for keep in (Keep(starter_plan(), 2), None)
    )
    assert dict(missing)["River Plant"] == pytest.approx(surprised.missing_tons, rel=2e-3)
    assert surprised.missing_tons > foreseen.missing_tons


def test_with_no_spread_every_future_costs_what_the_plan_does():
    baseline = StressStudy(part="futures", runs=3, demand_spread=0, price_spread=0, outage_chance=0)
    findings = run_study(baseline, Subject(STARTER, plan=starter_plan()), jobs=1)
    assert dict(column(findings, "Cost spread", "Total cost"))["Mean"] == pytest.approx(starter_plan().total_cost, 1e-4)
    assert dict(column(findings, "Chances", "Chance")) == {"A shortage": 0}
    assert "knows its own future" in findings.caveats[0]


def test_futures_have_the_spreads_that_were_asked_for():
    futures = [draw_future(STARTER, 2, Risks(0.1, 0.2, 0.25, 2), seed) for seed in range(1500)]
    for name, spread in (("Wheat Farm", 0.1), ("Hill Mine", 0.2)):
        factors = [c.value for each in futures for c in each.changes if c.name == name and c.operation == "multiply"]
        assert (np.mean(factors), np.std(factors)) == pytest.approx((1, spread), abs=0.015)
    assert np.mean([len(each.outages) for each in futures]) == pytest.approx(6 * 0.25, abs=0.1)
    assert min(months.start for each in futures for _, months in each.outages) == 2


def test_the_statistics_give_textbook_values():
    good, bad = ([Rank(0, 0, first + step) for step in range(5)] for first in (0, 10))
    assert statistics.rank_test(good, bad) == pytest.approx((2 / 252, 1))
    assert statistics.rank_test([Rank(0, 1, -99)] * 5, bad)[1] == 0
    assert statistics.holm([0.04, 0.01, 0.03]) == pytest.approx([0.06, 0.03, 0.06])
    assert statistics.mean([1, 2, 3]) == pytest.approx((2, 2 - 4.3027 / 3**0.5, 2 + 4.3027 / 3**0.5), abs=1e-3)
    assert statistics.chance([False] * 100) == pytest.approx((0, 0, 1 - 0.025**0.01))


def test_the_stress_studys_demand_counts_minimums():
    farms = [(*row[:4], 0, 0, 0) for row in ROWS["Farms"]]
    limits = {"Farm minimum": [("Café", "SSP", 5, 6, 40)], "Farm maximum": [("Café", "SSP", None, 6, None)]}
    network = Network.from_rows(MONTHS, ROWS | limits | {"Farms": farms})
    futures = [draw_future(network, 1, Risks(0.3, 0, 0, 1), seed) for seed in range(6)]
    assert min(each.demand_change for each in futures) < 0 < max(each.demand_change for each in futures)
    for future in futures:
        plan = solve(network, method="exact", scenario=Scenario("Future", future.changes))
        factor = 1 + future.demand_change
        assert plan.network["Farm minimum"].monthly[0] == pytest.approx([5, min(6 * factor, 6), 40 * factor])
    findings = run_study(StressStudy(part="outages", outage_months=1), Subject(network), jobs=1)
    assert MONTHS[2] in findings["Outages"].note
