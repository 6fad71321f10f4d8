import pytest

from pfscm_desktop.pages.run.progress import GAP, UNKNOWN, live_figures, seconds_left
from pfscm_engine import Progress
from pfscm_engine.model.arrays import Weights

WEIGHTS = Weights(0.5, 0.3, 0.2, cost_scale=1e6, yield_scale=1, pue_scale=1)


def test_time_left_follows_the_pace_and_the_limit():
    history = [Progress(), Progress(fraction=0.25, seconds=2)]
    assert seconds_left(history[:1], 0.1, None) is None
    assert seconds_left(history, 2.5, None) == pytest.approx(5.5)
    assert seconds_left(history, 2.5, time_limit=3) == pytest.approx(0.5)


def test_the_live_gap_is_money_rounded_up():
    step = Progress(objective=0.500601, lower_bound=0.5, missing_tons=0)
    assert live_figures(step, WEIGHTS, "USD")[GAP] == "1,300 USD"


def test_no_gap_is_claimed_for_a_plan_that_misses_demand():
    step = Progress(objective=0.500601, lower_bound=0.5, missing_tons=3)
    assert live_figures(step, WEIGHTS, "USD")[GAP] == UNKNOWN
