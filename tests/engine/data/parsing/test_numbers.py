"""The parser that reading, typing and pasting share."""

from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pfscm_engine.data.parsing.cells import parse_cell
from pfscm_engine.data.parsing.numbers import decimal_mark_of
from pfscm_engine.data.sheets import SHEETS

NAME, LATITUDE, LONGITUDE, PRICE = SHEETS["Mines"].columns[:4]
TONS, LIMIT = SHEETS["Mines"].months, SHEETS["Farm maximum"].months
SHARE, FREIGHT = SHEETS["Products"].columns[4], SHEETS["Lanes"].columns[4]
STYLES = [(".", ","), (".", ""), (".", "'"), (".", " "), (",", "."), (",", ""), (",", "\xa0"), ("٫", "٬")]
DIGITS = ["0123456789", "۰۱۲۳۴۵۶۷۸۹", "٠١٢٣٤٥٦٧٨٩"]


@settings(max_examples=500, derandomize=True)
@given(
    st.integers(-(10**10), 10**10) | st.integers(0, 10**6),
    st.integers(0, 4),
    st.sampled_from(STYLES),
    st.sampled_from(DIGITS),
    st.sampled_from(
        [("{}", TONS, 0), (" {} t", TONS, 0), ("{}kg", TONS, -3), ("${}", PRICE, 0), ("{} €/kg", PRICE, 3)]
    ),
)
def test_the_right_value_or_an_error(whole, places, style, digits, dressing):
    value, (mark, separator), (template, column, power) = Decimal(whole).scaleb(-places), style, dressing
    spelling = str.maketrans({".": mark, ",": separator} | dict(zip(DIGITS[0], digits, strict=True)))
    text = template.format(f"{value:,f}".translate(spelling))
    expected = float(value.scaleb(power))
    assert parse_cell(text, column, "." if mark == "٫" else mark) == expected
    unaided = parse_cell(text, column, None)
    assert unaided == expected or (isinstance(unaided, str) and decimal_mark_of([text]) is None)


@settings(max_examples=300, derandomize=True)
@given(st.text("0123456789.,-+eE %()$tk/'", max_size=10) | st.text(max_size=5), st.sampled_from([".", ",", None]))
def test_any_text_gives_a_finite_number_or_comes_back(text, mark):
    cell = parse_cell(text, PRICE, mark)
    assert not isinstance(cell, float) or abs(cell) < float("inf")
    assert not isinstance(cell, str) or parse_cell(cell, PRICE, mark) == cell


@pytest.mark.parametrize(
    ("text", "column", "expected"),
    [
        ("1,23,456.5", TONS, 123456.5),
        ("0,123", TONS, 0.123),
        ("1234,567", TONS, 1234.567),
        ("1.234E+03", TONS, 1234),
        (".5", TONS, 0.5),
        ("(12)", TONS, -12),
        ("１，２３４．５", TONS, 1234.5),
        ("−3", TONS, -3),
        ("15-", TONS, -15),
        ("1.234,5 −", TONS, -1234.5),
        ("15- kg", TONS, -0.015),
        ("15 kg-", TONS, -0.015),
        ("$15.50-", PRICE, -15.5),
        ("7%-", SHARE, -0.07),
        ("1.200,-", PRICE, 1200),
        ("15.– $", PRICE, 15),
        ("1.5 kt", TONS, 1500),
        ("-", TONS, 0),
        ("-", LATITUDE, None),
        ("USD 85", PRICE, 85),
        ("7%", SHARE, 0.07),
        ("35.123", LATITUDE, 35.123),
        ("7.5° W", LONGITUDE, -7.5),
        ("CLOSED", FREIGHT, "closed"),
        (" 007 ", NAME, "007"),
        ("\xa0", TONS, None),
    ],
)
def test_forms(text, column, expected):
    assert parse_cell(text, column, None) == expected


@pytest.mark.parametrize(
    "text",
    [
        "1,234",
        "1.234",
        "12 34",
        "1,2,3",
        "1.2.2027",
        "10-20",
        "1/2",
        "nan",
        "inf",
        "1e999",
        "1_000",
        "30%",
        "$5",
        "5 bags",
        "--5",
        "-5-",
        "(5-)",
        "5+",
        "5--",
        "<5",
        "~5",
        "12 m",
        "5²",
        "0x10",
        "t5",
        "5 x",
        "3 months",
    ],
)
def test_text_that_is_no_amount_of_tons(text):
    assert parse_cell(text, TONS, None) == text


def test_what_depends_on_the_column_or_the_settings():
    assert [parse_cell("-", column, ".") for column in (LIMIT, FREIGHT)] == ["-", "-"]
    assert parse_cell("1,5", TONS, ".") == "1,5"
    assert parse_cell("€85", PRICE, ".", currency="USD") == "€85"
    assert parse_cell("€85", PRICE, ".", currency="EUR") == 85
