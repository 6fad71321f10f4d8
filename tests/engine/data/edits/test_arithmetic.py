import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pfscm_engine.data.edits.arithmetic import evaluate


@pytest.mark.parametrize(
    ("text", "value"),
    [("=0.1+0.2", 0.3), ("=2+3*4", 14), ("= (2 + 3) * -4", -20), ("=600/12/2", 25), ("=007-.5", 6.5), ("=1/3", 1 / 3)],
)
def test_a_sum_is_worked_out_without_floating_point_noise(text, value):
    assert evaluate(text, ".") == evaluate(text.replace(".", ","), ",") == value


@pytest.mark.parametrize(
    "text", ["1+1", "=", "=1/0", "=1,200*2", "=1 200", "=1.2.3", "=100+10%", "=2**3", "=7//2", "=2(3)", "=()", "=B2*2"]
)
def test_what_has_no_single_reading_is_not_guessed(text):
    assert evaluate(text, ".") is None


@given(st.text("0123456789.,+-*/() e", max_size=220))
def test_any_text_gives_a_number_or_nothing(text):
    value = evaluate(f"={text}", ".")
    assert value is None or math.isfinite(value)
