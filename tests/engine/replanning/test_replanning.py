import numpy as np
import pytest

from pfscm_engine import METHODS, InputError, Keep, Status, example, solve
from pfscm_engine.verify.check import broken_rules
from tests.engine.search.searching import SHORT
from tests.networks import with_cells
from tests.plans import starter_plan

STARTER, LINE = example("starter"), ("River Plant", "TSP")


def assert_keeps(plan, months):
    for name, tons in vars(starter_plan().flows).items():
        assert np.array_equal(vars(plan.flows)[name][..., :months], tons[..., :months]), name


@pytest.mark.parametrize("method", METHODS)
def test_kept_months_stay_and_the_rest_starts_from_their_stock(method):
    edited = with_cells(STARTER, "Production", LINE, "May", 500)
    assert starter_plan().production.loc[LINE, "May"] > 500
    plan = solve(edited, method=method, finish=method == "exact", settings=SHORT, keep=Keep(starter_plan(), "Mar"))
    assert_keeps(plan, 3)
    assert broken_rules(plan.model, plan.solution) == []
    assert plan.status is Status.COMPLETE
    assert plan.lower_bound <= plan.objective


def test_with_no_change_a_replan_is_as_good_as_the_kept_plan():
    plan = solve(STARTER, method="exact", keep=Keep(starter_plan(), 2))
    assert plan.objective == pytest.approx(starter_plan().objective, abs=starter_plan().gap + 1e-9)
    assert plan.warnings == ()


def test_a_kept_month_stands_with_a_warning_where_the_network_now_disagrees():
    plan = solve(with_cells(STARTER, "Production", LINE, "Feb", 0), method="exact", keep=Keep(starter_plan(), 3))
    assert_keeps(plan, 3)
    assert not plan.broken_rules
    assert any("River Plant" in warning and "Feb" in warning for warning in plan.warnings)


@pytest.mark.parametrize(
    ("name", "through", "words"),
    [
        ("sd3", 2, "Keep a plan that was made for this network"),
        ("starter", "Jul", 'no month "Jul"'),
        ("starter", 6, "Jun is the last month"),
    ],
)
def test_what_cannot_be_kept_is_refused_with_its_cause(name, through, words):
    with pytest.raises(InputError, match=words):
        solve(example(name), method="exact", keep=Keep(starter_plan(), through))
