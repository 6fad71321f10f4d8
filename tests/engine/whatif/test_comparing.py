import threading

import numpy as np
import pytest

from pfscm_engine import Change, Scenario, compare, example, solve, sweep
from pfscm_engine.reports.comparison.difference import Difference
from pfscm_engine.reports.comparison.moves import Moves
from pfscm_engine.reports.comparison.verdict import Verdict
from pfscm_engine.whatif.relieving import with_relief
from tests.networks import tiny_network
from tests.worked_example import worked_network

STARTER = example("starter")


def scenario(name, *cells):
    return Scenario(name, (Change(*cells),))


MORE_ACID = scenario("More acid", "Suppliers", "Harbour Acid", None, "Months", None, None, "set", 300)
TYPO = scenario("Typo", "Mines", "No such mine", None, "Price", None, None, "set", 1)
DEARER = scenario("Dearer", "Mines", None, None, "Price", None, None, "add", 10)


def test_differences_and_moves_on_the_network_worked_out_on_paper():
    """With phosphate to spare in February, only the 20 t that must be are made ahead: 4 t less, saving 4 × 2.5."""
    more = scenario("More", "Mines", "Near mine", None, "Months", 2, 2, "add", 10)
    comparison = compare(worked_network(), [more])
    plan = comparison.outcomes[0].plan
    difference = Difference(comparison.base, plan)
    assert (difference["Total cost"].change, difference["Holding"].change) == pytest.approx((-10, -10))
    assert difference["Total cost"].is_real
    assert not difference["Production"].is_real
    assert set(Moves(comparison.base, plan).sentences()["Production"]) == {
        "Plant makes 4.0 t less SSP in Jan.",
        "Plant makes 4.0 t more SSP in Feb.",
    }


def test_a_change_that_does_not_matter_moves_nothing_where_plans_tie():
    twins = tiny_network(
        Manufacturers=[(name, 35.5, 50.5, 500, 1.5) for name in ("Plant", "Twin")],
        Production=[(name, "SSP", 110, 200, 200) for name in ("Plant", "Twin")],
    )
    roomier = [scenario(name, "Production", name, None, "Months", None, None, "add", 50) for name in ("Plant", "Twin")]
    comparison = compare(twins, roomier)
    assert len(comparison.planned) == 2
    for _, plan in comparison.planned:
        assert Moves(comparison.base, plan).largest(5) == []
        assert str(Verdict(Difference(comparison.base, plan))).startswith("No real difference")


def test_one_failing_scenario_does_not_stop_the_others():
    failed, planned = compare(STARTER, [TYPO, MORE_ACID]).outcomes
    assert failed.plan is None
    assert "No such mine" in failed.failure
    assert planned.plan.run.scenario == "More acid"


def test_results_do_not_depend_on_how_many_run_at_once():
    alone, together = (compare(STARTER, [MORE_ACID, DEARER], threads=threads) for threads in (1, 2))
    assert len(alone.planned) == 2
    for (name, one), (same_name, other) in zip(alone.planned, together.planned, strict=True):
        assert name == same_name
        assert np.array_equal(one.flows.purchases, other.flows.purchases)


def test_stop_keeps_the_scenarios_that_are_done():
    stop = threading.Event()
    done, overtaken = compare(
        STARTER, [MORE_ACID, DEARER], threads=1, on_outcome=lambda _: stop.set(), stop=stop
    ).outcomes
    assert done.plan
    assert overtaken.stopped


def test_a_sweep_shows_where_more_capacity_stops_paying():
    """Beyond 120 t, February's line makes all of February's need."""
    network = worked_network()
    found = sweep(network, Change("Production", "Plant", None, "Months"), [60, 80, 120, 160], percent=False)
    assert [plan.missing_tons for _, plan in found.comparison.planned] == pytest.approx([9.5, 0, 0, 0])
    assert found.stops_paying_at == 120


def test_a_bottlenecks_relief_is_a_scenario_that_lowers_net_cost():
    base = solve(STARTER, method="exact")
    network, name = with_relief(STARTER, base, base.proof.bottlenecks[0])
    net = Difference(base, solve(network, method="exact", scenario=name))["Net cost"]
    assert net.is_real
    assert net.change < 0
    assert with_relief(network, base, base.proof.bottlenecks[0]) == (network, name)
