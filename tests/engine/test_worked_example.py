import pytest

from pfscm_engine import Status, solve
from tests import worked_example as on_paper


@pytest.mark.parametrize("method", ["exact", "h-woa-vns"])
def test_the_plan_is_the_one_worked_out_on_paper(method):
    plan = solve(on_paper.worked_network(), method=method)

    assert plan.status is Status.COMPLETE
    assert plan.flows.production.ravel().tolist() == [64, 96]
    assert plan.flows.deliveries.ravel().tolist() == [40, 120]
    assert plan.figures.costs == pytest.approx(on_paper.COSTS)
    assert plan.objective == pytest.approx(on_paper.OBJECTIVE, abs=1e-9)
    assert plan.lower_bound <= on_paper.OBJECTIVE + 1e-9
