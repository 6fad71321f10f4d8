"""The scenario that relieves a bottleneck, for every kind of limit."""

import numpy as np
import pytest

from pfscm_engine import solve
from pfscm_engine.data.scenarios.applying import apply_changes
from pfscm_engine.data.scenarios.change import changes_of
from pfscm_engine.model.build import build_model
from pfscm_engine.model.explanations import Bottleneck
from pfscm_engine.rules import LIMITS
from pfscm_engine.whatif.relieving import with_relief
from tests.company import ROWS, lane
from tests.orders import LINEAR, linear

NETWORK = linear(
    Mines=[("Mine", 35.0, 50.0, 50, 5000, 5000, 9000)],
    Production=[
        *ROWS["Production"],
        {"Manufacturer": "Works", "Product": "DAP", "Production cost": 50, "Months": [5, 5, 5]},
    ],
    Lanes=[*LINEAR["Lanes"][:1], lane("Port", "Works", 10, Capacity=40), *LINEAR["Lanes"][2:]],
    By_month=[
        ("Lanes", "Port", "Works", "Rail", "Capacity", None, 0, 70),
        ("Distributors", "Depot", None, None, "Throughput", None, 500),
        ("Distributors", "Depot", None, None, "Warehouse capacity", None, 30),
        ("Storage", "Works", "Sulfur", None, "Capacity", None, 400),
    ],
)


@pytest.fixture(scope="module")
def plan():
    return solve(NETWORK, method="exact")


@pytest.mark.parametrize("limit", LIMITS.values(), ids=LIMITS)
def test_a_relief_raises_its_own_row_in_its_month_and_no_other_row(plan, limit):
    before = limit.usage(plan.model)
    rows = np.flatnonzero(np.isfinite(before.capacity[:, 1]))
    assert len(rows)
    for row in rows:
        finding = Bottleneck(limit.name, limit.cells(before.keys()[row], (1,)), before.capacity[row, 1], 1.0)
        network, name = with_relief(NETWORK, plan, finding)
        applied = apply_changes(network, changes_of(network, name))
        after = limit.usage(build_model(applied.network))
        assert not applied.problems
        assert after.keys() == before.keys()
        assert after.capacity[row, 1] > before.capacity[row, 1]
        assert np.flatnonzero((after.capacity != before.capacity).any(axis=1)).tolist() == [row]


def test_a_limit_that_varies_by_month_is_eased_only_where_it_binds(plan):
    cells = LIMITS["Lane"].cells(("Lanes", "Port", "Works", "Rail"), (2,))
    network, name = with_relief(NETWORK, plan, Bottleneck("Lane", cells, 70, 1.0))
    relieved = solve(network, method="exact", scenario=name).model
    assert relieved.lanes.capacity[relieved.lane_keys.index(("Port", "Works", "Rail"))].tolist() == [300, 0, 77]
