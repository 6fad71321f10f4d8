import numpy as np
import pytest

from pfscm_desktop.widgets.grid.model import matching

ROWS = [
    ["Plant 1", "DAP"],
    ["Plant 10", "DAP"],
    ["Plant 1 North", "DAP fine"],
    ["Plant 21", None],
    ["Acme, Inc", "DAP"],
    ["Acme, Inc II", "DAP"],
    ["Line 2 east", "SSP"],
    ["Line 2.5 east", "SSP"],
    ["Line 20 east", "SSP"],
]


@pytest.mark.parametrize(
    ("wanted", "rows"),
    [
        ("Plant 1", [0]),
        (" PLANT  ۱ ", [0]),
        ("plant", [0, 1, 2, 3]),
        ("nt 1", [0, 2]),
        ("1", [0, 2]),
        ("Line 2", [6]),
        ("plant, dap", [0, 1]),
        ("Plant 1,", [0]),
        ("acme, inc", [4]),
        ("DAP, Acme, Inc", [4]),
        ("(", []),
        (" , ", list(range(9))),
    ],
)
def test_a_filter_finds_a_whole_name_alone_and_no_longer_number(wanted, rows):
    assert matching(np.array(ROWS, dtype=object), wanted) == rows


def test_a_declared_name_without_rows_does_not_find_longer_names():
    assert matching(np.array(ROWS, dtype=object), "Acme", ["Acme"]) == []
