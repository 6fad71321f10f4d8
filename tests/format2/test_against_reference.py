"""Small networks with any mix of format 2's rules break none, and reach the optimum of an independent MILP."""

import pytest

from pfscm_engine import Network, Status, solve
from tests.format2.generator import draw_tables
from tests.format2.reference import INF, SLACK, PlainMilp

SEEDS = range(30)
CASES = [(seed, False) for seed in SEEDS] + [(seed, True) for seed in SEEDS[::2]]

TONS, MONEY = 2e-3, 0.05
FAIR_SHARES = 1.02 * 1.0023
"""Within 2% of the least, which the reference underrates a little."""


def tons_of(plan, reference):
    """Returns constraints that hold the reference to the plan's tables."""
    tons = {}
    for table in ("production", "purchases", "shipments", "deliveries"):
        frame = plan.in_detail(table)
        for names, amounts in zip(frame.index, frame.to_numpy(), strict=True):
            detail = {level: name or None for level, name in zip(frame.index.names, names, strict=True)}
            key = (
                ("made", *names[:2], detail.get("Line"), detail.get("Recipe"))
                if table == "production"
                else ("sent", *names[:2], detail.get("Mode"), names[2])
            )
            tons |= {(*key, month): amount for month, amount in enumerate(amounts) if abs(amount) > 1e-8}
    assert tons.keys() <= {*reference.flows, *reference.runs}, "The plan uses a lane or a row that does not exist."
    tons |= {("open", site): site not in plan.closed_sites for site in reference.optional}
    keys = (*reference.flows, *reference.runs, *(("open", site) for site in reference.optional))
    return [({key: 1}, tons.get(key, 0), tons.get(key, 0)) for key in keys]


@pytest.mark.parametrize(("seed", "decisions"), CASES)
def test_the_plan_is_the_best_that_the_reference_allows(seed, decisions):
    tables = draw_tables(seed, decisions)
    plan, reference = solve(Network.from_rows(*tables), method="exact"), PlainMilp(*tables)
    if reference.least({}) is None:
        assert plan.status is Status.BROKEN
        return
    assert plan.broken_rules == ()

    shorts = {short: 1 for needs in reference.needs.values() for short, _ in needs}
    audited = reference.least(reference.cost | shorts, tons_of(plan, reference))
    assert audited, "The plan breaks a rule of the reference."
    missed = {short: audited[1][short] for short in shorts}
    cost = audited[0] - sum(missed.values())
    assert reference.objective_of(cost) == pytest.approx(plan.objective, abs=10 * MONEY / reference.money)
    assert sum(missed.values()) == pytest.approx(plan.missing_tons, abs=TONS)

    as_served = []
    for priority, needs in sorted(reference.needs.items()):
        own = {short: missed[short] for short, _ in needs}
        if tables.settings["Shortage rule"] == "fair shares":
            if squares := sum(own[short] ** 2 / needed for short, needed in needs):
                assert squares <= FAIR_SHARES * reference.least_squares(priority, as_served) + TONS
            as_served += [({short: 1}, -INF, tons + 3 * SLACK) for short, tons in own.items()]
        else:
            least = reference.least_missing(priority, as_served) if any(own.values()) else 0.0
            assert sum(own.values()) == pytest.approx(least, abs=TONS)
            as_served.append((dict.fromkeys(own, 1), -INF, least + SLACK))

    best = reference.objective_of(reference.least(reference.cost, as_served)[0])
    assert (plan.objective - best) * reference.money == pytest.approx(0, abs=MONEY + 1e-5 * plan.total_cost)
    assert plan.lower_bound is None or (plan.lower_bound - best) * reference.money <= MONEY + 1e-5 * plan.total_cost


def test_the_seeds_draw_every_sheet_and_both_shortage_rules():
    drawn = [draw_tables(seed) for seed in SEEDS]
    sheets = {sheet for tables in drawn for sheet in tables.rows}
    assert sheets >= {"Orders", "Lines", "Storage", "In transit", "Contracts", "By month", "Recycling", "Closing stock"}
    assert {tables.settings["Shortage rule"] for tables in drawn} == {"fewest tons", "fair shares"}
