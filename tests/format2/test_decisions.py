"""Set-ups are planned as well as trying every schedule, and the run keeps its promises."""

import itertools
import random
import threading

import pytest

from pfscm_engine import METHODS, Change, Network, Scenario, Status, compare, solve
from tests.format2.generator import draw_tables

MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul"]
HOLDING, CAPACITY = 2, 90


def lot_sizing(seed):
    """Returns a plant with one product, its orders, and the cost of a set-up."""
    draw = random.Random(seed).randint
    orders, set_up = [draw(5, 70) for _ in MONTHS], draw(60, 400)
    rows = {
        "Products": [{"Product": "MAP"}],
        "Manufacturers": [{"Manufacturer": "Works", "Holding cost": HOLDING}],
        "Production": [
            {
                "Manufacturer": "Works",
                "Product": "MAP",
                "Production cost": 0,
                "Set-up cost": set_up,
                "Months": [CAPACITY] * len(MONTHS),
            }
        ],
        "Farms": [{"Farm": "Co-op"}],
        "Orders": [{"Farm": "Co-op", "Product": "MAP", "Months": orders}],
        "Lanes": [{"From": "Works", "To": "Co-op", "Cost per ton": 0}],
    }
    settings = {"Cost weight": 1, "Yield weight": 0, "PUE weight": 0, "Whole amounts": "no"}
    return Network.from_rows(MONTHS, rows, settings), orders, set_up


def cheapest_of_all_schedules(orders, set_up):
    """With the set-ups given, it is cheapest to make each ton as late as possible."""
    costs = []
    for schedule in itertools.product((0, 1), repeat=len(orders)):
        stock = held = 0
        for runs, tons in zip(schedule[::-1], orders[::-1], strict=True):
            stock = max(stock + tons - CAPACITY * runs, 0)
            held += stock
        if stock == 0:
            costs.append(set_up * sum(schedule) + HOLDING * held)
    return min(costs)


@pytest.mark.parametrize("seed", range(4))
def test_the_quick_run_proves_the_cheapest_of_all_schedules(seed):
    network, orders, set_up = lot_sizing(seed)
    plan = solve(network, method="exact")
    assert plan.total_cost == pytest.approx(cheapest_of_all_schedules(orders, set_up))
    assert plan.is_proven_best


@pytest.mark.parametrize("method", [method for method in METHODS if method != "exact"])
def test_each_method_alone_lies_above_the_optimum_and_its_bound_below(method):
    network, orders, set_up = lot_sizing(7)
    plan, best = solve(network, method=method, finish=False), cheapest_of_all_schedules(orders, set_up)
    assert plan.status is Status.COMPLETE
    assert plan.total_cost - plan.gap_money - 1e-6 <= best <= plan.total_cost + 1e-6
    assert method == "heuristic" or plan.total_cost <= 1.1 * best


def test_a_seed_repeats_on_any_number_of_threads():
    network = Network.from_rows(*draw_tables(4, decisions=True))
    one, two = (solve(network, finish=False, seed=5, threads=threads) for threads in (1, 2))
    assert one.run.evaluations == two.run.evaluations > 0
    assert one.shipments.equals(two.shipments)


def test_stop_keeps_the_plan_that_was_shown():
    stop, shown = threading.Event(), []
    plan = solve(lot_sizing(1)[0], stop=stop, on_plan=lambda each: (shown.append(each), stop.set()))
    assert plan.run.stopped
    assert plan.status is Status.COMPLETE
    assert plan.total_cost == shown[-1].total_cost


def test_more_capacity_is_no_worse():
    network, stop = lot_sizing(2)[0], threading.Event()
    more = Scenario("More", (Change("Production", header="Capacity", operation="multiply", value=1.2),))
    base = solve(network, stop=stop, on_plan=lambda _: stop.set())
    comparison = compare(network, [more], start=base)
    assert comparison.outcomes[0].plan.total_cost <= comparison.base.total_cost <= base.total_cost
